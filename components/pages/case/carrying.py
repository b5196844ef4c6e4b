"""Carries an expert's corrections of the reader over to a case's new files, where they still apply.

A confirmed reading spells out every guess, and those must be made again for other files. A correction is
whatever differs from the guess that the old files would get.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from analytics.case.study import Study
from analytics.errors import InputError
from analytics.records.source import Sources
from analytics.records.words import folded
from cache.cases import Revision
from cache.engine import NotReady
from components.exports.downloading import patient_study
from components.pages.case.uses import DECIDED, DECIDED_OF_A_LOG
from components.ui.view import View

LAYOUT = ("sheet", "encoding", "delimiter", "header_line")
NOTATION = ("decimal_mark", "date_format")
NOT_GUESSED = (*DECIDED, *DECIDED_OF_A_LOG, *Sources.model_fields, "one_table", "read_on")
BY_COLUMN = ("chosen", "withdrawn")


def with_corrections(view: View, edited: Revision) -> Revision:
    """The revision, whose files are stored, with the corrections of the one in view."""
    saved = view.revision
    section = saved.analysis.records_section
    is_same_kind = edited.analysis.records_section == section
    if not (is_same_kind and all(held := [_records(saved), _records(edited)])) or held[0] == held[1]:
        return edited
    old = patient_study(view.saved)
    files = {name: view.workspace.files.get(view.case.id, digest) for name, digest in edited.files.items()}
    new = replace(old, analysis=edited.analysis, files=files)
    with suppress(InputError, NotReady):  # files that cannot be read have nothing to carry
        new = _read_as(new, _layout(old, new) | _other_reasons(old))
        new = _read_as(new, _corrections(old, new))
    return replace(edited, analysis=new.analysis)


def _records(revision: Revision) -> list[tuple[str, str]]:
    return [(name, revision.files[name]) for name in revision.analysis.records.file_names]


def _read_as(study: Study, settings: dict[str, Any]) -> Study:
    return study.changed({f"{study.analysis.records_section}.{name}": one for name, one in settings.items()})


def _headings(study: Study) -> list[tuple[str, ...]]:
    """Each table's columns; none if the files cannot be read so."""
    try:
        return [tuple(map(folded, one.frame)) for one in study.contents(study.analysis.records).tables]
    except InputError:
        return []


def _layout(old: Study, new: Study) -> dict[str, Any]:
    """How the old files are written, if a new one is written so too."""
    given, known = old.analysis.records.model_dump(mode="json"), set(_headings(old))
    layout = {name: given[name] for name in LAYOUT}
    if given.get("one_table") and len(new.analysis.records.file_names) == 1:
        layout["one_table"] = True
    told, untold = _headings(_read_as(new, layout)), _headings(new)
    notation = {name: given[name] for name in NOTATION}
    if told != untold and known.intersection(told):
        return layout | notation
    return notation if known.intersection(untold) else {}


def _other_reasons(old: Study) -> dict[str, Any]:
    """A reading that lists only the involuntary reasons has classed the old files' others too."""
    flow = old.analysis.flow
    if flow.involuntary is None or flow.other_reasons is not None:
        return {}
    return {"other_reasons": [one.text for one in old.draft.reasons if one.involuntary is False]}


def _corrections(old: Study, new: Study) -> dict[str, Any]:
    given = old.analysis.records.model_dump(mode="json", exclude=set(NOT_GUESSED))
    before, after = _guesses(_read_as(old, dict.fromkeys(given))), _guesses(new)
    columns = {name for headings in _headings(new) for name in headings}
    tables = [one.origin.name for one in new.contents(new.analysis.records).tables]
    uses = given.pop("tables", {})
    kept = {
        name: value
        for name, value in given.items()
        if value not in (None, before[name])
        # That the old files have no such column says nothing of another that the new ones bring.
        and (value or after[name] == before[name])
        and columns.issuperset(map(folded, _columns_in(name, value)))
    }
    renamed = _renamed(old, tables)
    parts = {renamed.get(name, name): use for name, use in uses.items() if use != before["tables"].get(name)}
    parts = {name: use for name, use in parts.items() if name in tables}
    return kept | ({"tables": parts} if parts and len(tables) > 1 else {})


def _renamed(old: Study, tables: list[str]) -> dict[str, str]:
    """The new name of a table that one other has taken the place of."""
    names = [one.origin.name for one in old.contents(old.analysis.records).tables]
    gone, come = [name for name in names if name not in tables], [one for one in tables if one not in names]
    return {gone[0]: come[0]} if len(gone) == len(come) == 1 else {}


def _guesses(study: Study) -> dict[str, Any]:
    return (study.log_draft if study.is_about_hiring else study.draft).settings.model_dump(mode="json")


def _columns_in(name: str, value: Any) -> Iterator[str]:
    """The columns that a setting names. A split date names several."""
    if name.endswith("_column"):
        yield from filter(None, value.split(" + "))
    elif name.endswith("_columns") or name in BY_COLUMN:
        yield from value
    elif name == "other_spells":
        yield from (column for spell in value for column in spell if column)
