"""Uploads, for a new case or an existing one. However many files arrive together, they make one revision."""

from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import combinations
from pathlib import PureWindowsPath
from urllib.parse import unquote

from dash import html
from dash.development.base_component import Component
from flask import Response, abort, jsonify, request

from analytics.case.analysis import Analysis
from analytics.case.recognition import Kind, recognise
from analytics.case.study import Study
from analytics.errors import InputError, Unsettled
from analytics.records.formats.limits import MAX_BYTES
from analytics.records.formats.read import read_tables
from analytics.records.near_copies import holds_near_copy
from analytics.records.source import MAX_FILES, DataFile, ReadSettings
from analytics.records.table import Contents
from analytics.records.words import quoted
from cache.archive import MANIFEST
from cache.cases import Revision, new_case_id
from cache.files import MAX_DROP_BYTES
from cache.results import result_key
from components.exports.downloading import patient_study
from components.pages.case import uses
from components.pages.case.carrying import with_corrections
from components.pages.case.copies import nearly, original_of
from components.pages.case.receiving import received_files
from components.pages.case.uses import USES
from components.ui import wording
from components.ui.address import Address
from components.ui.controls import data, dropzone, labelled
from components.ui.needs import Need, current_user, current_view, current_workspace, route
from components.ui.view import View

AUTO = "auto"
PASTED = "Pasted table.txt"  # as scripts/pages/upload.js names it
MOST_COMPARED = 8  # files of one drop and one kind, each with each
# The other values of `X-Table`, which say beforehand what a file is and put it in place of the section's.
PAGE_OF_SECTION = {use.section: use.page for kind, use in USES.items() if kind is not Kind.DISCLOSURE}


def files_dropzone(url: str, invitation: str) -> list[Component]:
    """The dropzone that sends any number of files to `url`, and the box for a pasted table."""
    formats = (
        f"CSV or other text, Excel, OpenDocument, SPSS, Stata, SAS or a ZIP. Up to {MAX_BYTES >> 20} MB each."
    )
    zone = dropzone(url, invitation, formats, most_files=MAX_FILES, max_total=MAX_DROP_BYTES)
    box = html.Textarea(rows=8, spellCheck="false", wrap="off", autoComplete="off")
    paste = [
        html.Summary("Or paste a table"),
        labelled("Copied from a spreadsheet, Word or a PDF, with its headings", box),
        html.Button("Read this table", type="button", **data(sends_paste="")),
    ]
    return [zone, html.Details(paste, className="paste")]


@dataclass
class _Drop:
    """A revision as the files of one request change it."""

    revision: Revision
    files: dict[str, DataFile] = field(default_factory=dict)  # those taken, by their names in the case
    contents: dict[str, Contents | None] = field(default_factory=dict)  # None where a setting is needed
    refused: list[tuple[str, str]] = field(default_factory=list)  # each name, and why
    copies: list[tuple[str, str]] = field(default_factory=list)  # each name, and what it is nearly
    page: str = "case"
    action: str = ""  # for the history
    notice: str = ""
    needs_attention: bool = False


@route(Need.ACCOUNT, "upload", methods=("POST",))
def upload_new_case() -> Response:
    """The address to go to and what to say there, as JSON, after starting a case from the uploaded files."""
    case_id, table = new_case_id(), _table()
    with received_files() as files:
        drop = _dropped(Revision(Analysis()), files, table)
        main = next(iter(drop.revision.analysis.file_names or drop.files))
        title = _title(drop, main)
        current_workspace().create_case(
            case_id, title, drop.revision, set(drop.files.values()), current_user(), drop.action
        )
    return _answer(drop, case_id, 1)


@route(Need.EXPERT, "cases/<case_id>/upload", methods=("POST",))
def upload_table(case_id: str) -> Response:
    """The address to go to and what to say there, as JSON, after saving the files in a new revision."""
    view, table = current_view(), _table()
    try:
        with received_files() as files:
            mended = _mend(view, files)
            if table == AUTO and "X-Replaces" not in request.headers:
                files = [(name, file) for name, file in files if file.digest not in mended]
            if not files:
                return jsonify(go=view.link("case"), notice=" ".join(mended.values()), stays=False)
            drop = _dropped(view.revision, files, table, patient_study(view.saved))
            drop.notice = " ".join([*mended.values(), drop.notice]).strip()
            for file in drop.files.values():
                view.workspace.files.keep(view.case.id, file)
        if table == AUTO or "X-Replaces" in request.headers:
            drop.revision = with_corrections(view, drop.revision)
    finally:
        view.workspace.clear_if_gone(view.case.id)
    number = view.workspace.cases.save(view.case.id, drop.revision, view.user, drop.action)
    return _answer(drop, view.case.id, number)


def _mend(view: View, files: list[tuple[str, DataFile]]) -> dict[str, str]:
    """What to say, by its digest, of each file that took the place of a lost or damaged copy."""
    workspace, mended = view.workspace, {}
    names = {digest: name for name, digest in view.revision.files.items()}
    for _, file in files:
        if file.digest in names and workspace.files.mend(view.case.id, file):
            action = f"Restored “{names[file.digest]}”, whose copy on the server was missing or damaged"
            view.log(action)
            workspace.jobs.forget_refusals(view.case.id)
            mended[file.digest] = f"{action}."
    return mended


def _title(drop: _Drop, main: str) -> str:
    """A new case's name: its main file's or, for a pasted table, what it holds and when it came."""
    if main != PASTED:
        return PureWindowsPath(main).stem.strip() or "New case"
    kind = next((USES[kind].label for kind in uses.kinds_of(drop.revision.analysis, main)), "Table")
    contents, now = drop.contents.get(main), datetime.now(UTC)
    rows = sum(len(table.frame) for table in contents.tables) if contents else 0
    size = f" of {wording.counted(rows, 'row')}" if rows else ""
    return f"{kind}{size}, pasted {wording.day(now)} at {now:%H:%M} UTC"


def _table() -> str:
    table = request.headers.get("X-Table") or "flow"
    return table if table in (AUTO, *PAGE_OF_SECTION) else abort(400)


def _dropped(
    revision: Revision, files: list[tuple[str, DataFile]], table: str, case: Study | None = None
) -> _Drop:
    old = request.headers.get("X-Replaces")
    if table == AUTO and old is None:
        return _recognised(revision, files, case)
    if len(files) > 1:
        abort(400)
    [(name, file)] = files
    if old is None:
        edited, page = uses.with_table(revision, table, name, file.digest), PAGE_OF_SECTION[table]
        drop = _Drop(edited, page=page, action=f"Uploaded “{name}”")
    else:
        drop = _replacing(revision, unquote(old), name, file)
    name = next(each for each, digest in reversed(dict(drop.revision.files).items()) if digest == file.digest)
    drop.files[name], drop.contents[name] = file, _contents(file, name)
    return drop


def _replacing(revision: Revision, old: str, name: str, file: DataFile) -> _Drop:
    if old not in revision.files:
        raise InputError(f"This case has no file named “{old}”.")
    _refuse_copy(uses.without(revision, old), file)
    page = uses.page_of(revision.analysis, old)
    action = f"Replaced “{old}” with “{name}”"
    return _Drop(
        uses.replaced(revision, old, name, file.digest), page=page, action=action, notice=f"{action}."
    )


def _recognised(revision: Revision, files: list[tuple[str, DataFile]], case: Study | None) -> _Drop:
    drop = _Drop(revision)
    for given, file in files:
        name = uses.free_name(given, drop.revision.files)
        try:
            _refuse_copy(drop.revision, file)
            grown = uses.holding(drop.revision, name, file.digest)
            drop.contents[name] = _unless_a_case(_contents(file, name))
        except InputError as error:
            drop.refused.append((given, str(error)))
        else:
            drop.revision, drop.files[name] = grown, file
    if not drop.files:
        raise InputError(_refusals(drop))

    taken: dict[Kind, list[str]] = {}
    has_flow, has_log = (
        bool(one.file_names) for one in (revision.analysis.flow, revision.analysis.applicants)
    )
    held_back = {
        name: original
        for name, contents in drop.contents.items()
        if case and contents and (original := original_of(case, contents))
    }
    others = {name: contents for name, contents in drop.contents.items() if name not in held_back}
    for name, kind in recognise(others, has_flow, has_log).items():
        if kind and _has_room(kind, taken):
            taken.setdefault(kind, []).append(name)
            drop.revision = uses.used_as(drop.revision, name, kind)
    drop.page = next((use.page for kind, use in USES.items() if kind in taken), "case")
    if held_back:
        drop.page = "case"  # which offers each in its original's place
    drop.copies = [*held_back.items(), *_copies_among(drop, taken)]
    _tell(drop, taken, revision)
    return drop


def _copies_among(drop: _Drop, taken: dict[Kind, list[str]]) -> list[tuple[str, str]]:
    """Of files that came together neither is known to be the newer, so both are used, with a warning."""
    return [
        (later, earlier)
        for names in taken.values()
        for earlier, later in combinations(names[:MOST_COMPARED], 2)
        if (one := drop.contents[earlier]) and (other := drop.contents[later]) and holds_near_copy(one, other)
    ]


def _has_room(kind: Kind, taken: dict[Kind, list[str]]) -> bool:
    """Of two files in one drop that cannot both be used, the first is."""
    rivals = [other for other in taken if USES[other].section == USES[kind].section]
    return not rivals or (rivals == [kind] and USES[kind].takes_several)


def _tell(drop: _Drop, taken: dict[Kind, list[str]], before: Revision) -> None:
    used = drop.revision.analysis.file_names
    unused = [name for name in (*before.analysis.file_names, *drop.files) if name not in used]
    kinds = "; ".join(f"{quoted(names)} as {USES[kind].phrase}" for kind, names in taken.items())
    sentences = [
        f"Took {kinds}." if kinds else "",
        f"Kept in the case, but not used: {quoted(unused)}." if unused else "",
        *(nearly(*pair) for pair in drop.copies),
        "The Case page can change that.",
        _refusals(drop),
    ]
    drop.notice = " ".join(sentence for sentence in sentences if sentence)
    drop.needs_attention = bool(unused or drop.refused or drop.copies)
    drop.action = f"Uploaded {quoted(drop.files, MAX_FILES)}"
    if drop.refused:
        drop.action += f"; left out {quoted((name for name, _ in drop.refused), MAX_FILES)}"


def _refusals(drop: _Drop) -> str:
    names_by_reason: dict[str, list[str]] = {}
    for name, reason in drop.refused:
        names_by_reason.setdefault(reason, []).append(name)
    return " ".join(f"Left out {quoted(names)}. {reason}" for reason, names in names_by_reason.items())


def _refuse_copy(revision: Revision, file: DataFile) -> None:
    """A second copy would count everyone twice."""
    for name, digest in revision.files.items():
        if digest == file.digest:
            raise InputError(f"The case already has this file, as “{name}”.")


def _unless_a_case(contents: Contents | None) -> Contents | None:
    """Read as data, a case's archive would pool the files of all its revisions."""
    if contents and any(origin.member == MANIFEST for origin, _ in contents.passed_over):
        raise InputError(
            "It is a case archive.", "Drop it on the front page, under “Case from another server”."
        )
    return contents


def _contents(file: DataFile, name: str) -> Contents | None:
    """A file is refused unless it holds a table, or a setting could make it one."""
    with suppress(Unsettled):
        return read_tables(file, ReadSettings(), name)
    return None


def _answer(drop: _Drop, case_id: str, revision: int) -> Response:
    for name, contents in drop.contents.items():
        if contents:
            with suppress(Exception):  # this only spares the page a second reading
                key = result_key(case_id, read_tables, (drop.files[name], ReadSettings(), name))
                current_workspace().results.put(key, contents, case_id)
    return jsonify(
        go=Address(drop.page, case_id, revision).url, notice=drop.notice, stays=drop.needs_attention
    )
