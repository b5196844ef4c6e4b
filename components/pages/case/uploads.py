"""Receiving a data file, for a new case or for one of a case's tables."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import PureWindowsPath
from urllib.parse import unquote

from dash import dcc, html
from dash.development.base_component import Component
from flask import Response, abort, jsonify, request

from analytics.case.analysis import Analysis
from analytics.case.methods import METHODS
from analytics.errors import InputError, Unsettled
from analytics.records.formats.limits import MAX_BYTES, check_bytes
from analytics.records.formats.read import read_table
from analytics.records.source import DataFile, ReadSettings
from cache.cases import MAX_NAME, Revision, new_case_id
from cache.results import result_key
from components.ui.address import Address
from components.ui.controls import dropzone, labelled_options
from components.ui.needs import Need, current_user, current_view, current_workspace, route

# A section that reads a table: what people call that table, and the page that opens after its upload.
TABLES = {
    "flow": ("Flow data (birth, hire, exit, reason)", "data"),
    **{method.section: (method.own_table, method.name) for method in METHODS if method.own_table},
}


def table_kinds() -> Component:
    """The radio buttons that ask what an uploaded file holds."""
    options = labelled_options({section: label for section, (label, _) in TABLES.items()})
    kinds = dcc.RadioItems(options, "flow", id="table-kind", inline=True, className="table-kind")
    return html.Fieldset([html.Legend("What does the file hold?", className="label"), kinds])


def table_dropzone(url: str) -> list[Component]:
    """The choice of what a file holds, and the dropzone that sends it to `url`."""
    formats = f"CSV or other text, Excel, OpenDocument, SPSS, Stata or SAS, up to {MAX_BYTES >> 20} MB."
    return [table_kinds(), dropzone(url, "Drop the file here, as the employer produced it.", formats)]


@route(Need.ACCOUNT, "upload", methods=("POST",))
def upload_new_case() -> Response:
    """The address to go to, as JSON, after starting a case from the uploaded table."""
    workspace, case_id = current_workspace(), new_case_id()
    section, name = _table_and_name()
    with _readable_upload(case_id) as file:
        first = _with_table(Revision(Analysis()), section, name, file)
        title = PureWindowsPath(name).stem.strip() or "New case"
        workspace.create_case(case_id, title, first, [file], current_user(), f"Uploaded “{name}”")
    return jsonify(go=Address(TABLES[section][1], case_id, 1).url)


@route(Need.EXPERT, "cases/<case_id>/upload", methods=("POST",))
def upload_table(case_id: str) -> Response:
    """The address to go to, as JSON, after saving the uploaded table in a new revision of the case."""
    view = current_view()
    section, name = _table_and_name()
    try:
        with _readable_upload(view.case.id) as file:
            view.workspace.files.keep(view.case.id, file)
    finally:
        view.workspace.clear_if_gone(view.case.id)
    edited = _with_table(view.revision, section, name, file)
    number = view.workspace.cases.save(view.case.id, edited, view.user, f"Uploaded “{name}”")
    return jsonify(go=Address(TABLES[section][1], view.case.id, number).url)


def _table_and_name() -> tuple[str, str]:
    section = request.headers.get("X-Table") or "flow"
    if section not in TABLES:
        abort(400)
    name = PureWindowsPath(unquote(request.headers.get("X-File-Name", ""))).name
    printable = "".join(letter for letter in name if letter.isprintable()).strip(" .")
    return section, printable[-MAX_NAME:] or "data"


@contextmanager
def _readable_upload(case_id: str) -> Iterator[DataFile]:
    """The request's body as a scratch file, refused unless it is a table or a setting can make it one."""
    check_bytes(request.content_length or 0)
    workspace = current_workspace()
    with workspace.files.received(request.stream, MAX_BYTES) as file:
        if request.content_length not in (None, file.path.stat().st_size):
            raise InputError("The upload was cut off, and nothing was changed. Try again.")
        arguments, table = (file, ReadSettings()), None
        with suppress(Unsettled):
            table = read_table(*arguments)
        yield file
    if table is not None:
        with suppress(Exception):  # this only spares the page a second reading
            workspace.results.put(result_key(case_id, read_table, arguments), table, case_id)


def _with_table(revision: Revision, section: str, name: str, file: DataFile) -> Revision:
    """New flow data is read afresh and must be confirmed again. Other sections keep their settings."""
    others = {table: getattr(revision.analysis, table).file for table in TABLES if table != section}
    files = {used: revision.files[used] for used in others.values() if used}
    name = _free_name(name, file.digest, files)
    kept = {} if section == "flow" else revision.analysis.given().get(section, {})
    settings = {key: value for key, value in kept.items() if key not in ReadSettings.model_fields}
    analysis = revision.analysis.replace(**{section: settings | {"file": name}})
    confirmed = revision.confirmed and section != "flow"
    return replace(revision, analysis=analysis, files=files | {name: file.digest}, confirmed=confirmed)


def _free_name(name: str, digest: str, files: Mapping[str, str]) -> str:
    taken = any(
        used.casefold() == name.casefold() and (used, held) != (name, digest) for used, held in files.items()
    )
    return _free_name(f"another {name}", digest, files) if taken else name
