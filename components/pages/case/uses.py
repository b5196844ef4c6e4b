"""What a case uses each of its files for, and the edits to a revision that change it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from analytics.case.analysis import READINGS, Analysis
from analytics.case.recognition import Kind
from analytics.errors import InputError
from analytics.records.source import MAX_FILES, ReadSettings
from cache.cases import Revision

OF_VALUES = ("kinds", "unknown", "face_value")
# What an expert decided about the workforce. The rest of a reading describes particular files (carrying.py).
DECIDED = (
    "start",
    "end",
    "involuntary",
    "other_reasons",
    "actions",
    "still_employed",
    "filter_column",
    "filter_values",
    "protected_age",
    "exit_dates",
    *OF_VALUES,
)
DECIDED_OF_A_LOG = ("availability", "availability_source", *OF_VALUES)


@dataclass(frozen=True)
class Use:
    """Where one kind of file goes in an analysis, and what the pages call it."""

    label: str
    phrase: str  # after "was taken as"
    section: str
    page: str  # where to go next
    takes_several: bool = False
    source: str | None = None  # where a section reads more than one kind


# After a drop of several kinds, the page of the first of them opens.
USES = {
    Kind.FLOW: Use("Flow data", "flow data", "flow", "data", takes_several=True),
    Kind.APPLICANTS: Use(
        "Applicants or hires", "applicants or hires", "applicants", "data", takes_several=True
    ),
    Kind.DISCLOSURE: Use("Disclosure list", "a disclosure list", "selection", "findings", True, "disclosure"),
    Kind.DECISIONS: Use("List of decisions", "a list of decisions", "selection", "selection", source="table"),
    Kind.PAY: Use("Pay file", "a pay file", "pay", "pay"),
    Kind.DURATIONS: Use("Table of durations", "a table of durations", "anticipatory", "timing"),
}


def files_used_as(analysis: Analysis, kind: Kind) -> tuple[str, ...]:
    """The names of the files that an analysis uses as one kind."""
    settings = analysis.sources[USES[kind].section]
    is_disclosure = getattr(settings, "source", None) == "disclosure"
    return settings.file_names if is_disclosure == (kind is Kind.DISCLOSURE) else ()


def kinds_of(analysis: Analysis, name: str) -> list[Kind]:
    """What an analysis uses a file for: mostly one thing, but it may be several or nothing."""
    return [kind for kind in USES if name in files_used_as(analysis, kind)]


def page_of(analysis: Analysis, name: str) -> str:
    """The page to open when a file has been replaced."""
    return next((USES[kind].page for kind in kinds_of(analysis, name)), "case")


def holding(revision: Revision, name: str, digest: str) -> Revision:
    """The revision with one more file, as yet unused."""
    if len(revision.files) >= MAX_FILES:
        raise InputError(f"A case holds at most {MAX_FILES} files.", "Put several in one ZIP file.")
    return replace(revision, files={**revision.files, name: digest})


def used_as(revision: Revision, name: str, kind: Kind | None) -> Revision:
    """The revision with a file put to one use, or to none. A file that it displaces stays, unused."""
    for other in kinds_of(revision.analysis, name):
        if other is not kind:
            rest = [each for each in files_used_as(revision.analysis, other) if each != name]
            revision = _reading(revision, other, rest)
    if kind is None or name in (present := files_used_as(revision.analysis, kind)):
        return revision
    return _reading(revision, kind, [*present, name] if USES[kind].takes_several else [name])


def without(revision: Revision, name: str) -> Revision:
    """The revision with a file removed."""
    return replace(used_as(revision, name, None), files=_but(revision.files, name))


def replaced(revision: Revision, old: str, name: str, digest: str) -> Revision:
    """The revision with a new file in the place of an old one, for all its uses."""
    name = free_name(name, _but(revision.files, old))
    edited = replace(revision, files=_but(revision.files, old) | {name: digest})
    for kind in kinds_of(revision.analysis, old):
        names = [name if each == old else each for each in files_used_as(revision.analysis, kind)]
        edited = _reading(edited, kind, names)
    return edited


def with_table(revision: Revision, section: str, name: str, digest: str) -> Revision:
    """The revision with a file as the only one of a section.

    Flow data is read afresh and must be confirmed again. Other sections keep their settings.
    """
    sources = revision.analysis.sources
    shared = {each for other in sources if other != section for each in sources[other].file_names}
    files = _but(revision.files, *set(sources[section].file_names) - shared)
    if files.get(name) != digest:
        name = free_name(name, files)
    settings = {} if section in READINGS else _about_no_file(revision.analysis, section)
    if settings.get("source") == "disclosure":
        settings = {}
    parts = revision.analysis.given() | {section: settings | {"file": name}}
    analysis = Analysis.parse(_about_one_kind_of_records(parts, section) if section in READINGS else parts)
    confirmed = revision.confirmed and section not in READINGS
    return replace(revision, analysis=analysis, files=files | {name: digest}, confirmed=confirmed)


def free_name(name: str, files: Mapping[str, str]) -> str:
    """The name, changed if need be so that it is not one of `files` in any capitals."""
    is_taken = name.casefold() in map(str.casefold, files)
    return free_name(f"another {name}", files) if is_taken else name


def _reading(revision: Revision, kind: Kind, names: list[str]) -> Revision:
    """Without files the section goes too, or its columns would be sought in the flow data."""
    use, parts = USES[kind], revision.analysis.given()
    parts.pop(use.section, None)
    if names:
        files = {"file": names[0]} if len(names) == 1 else {"files": names}
        kept = _still_applying(revision.analysis, kind)
        parts[use.section] = kept | files | ({"source": use.source} if use.source else {})
    if use.section in READINGS:
        parts = _about_one_kind_of_records(parts, use.section)
    confirmed = revision.confirmed and use.section not in READINGS
    return replace(revision, analysis=Analysis.parse(parts), confirmed=confirmed)


def _about_one_kind_of_records(parts: dict[str, Any], section: str) -> dict[str, Any]:
    """A case confirms one reading, so a log and flow data displace each other, and set the outcome."""
    if section in parts:
        parts = _but(parts, *(other for other in READINGS if other != section))
    comparison = parts.get("comparison", {})
    if "applicants" in parts:
        return parts | {"comparison": comparison | {"outcome": "hiring"}}
    if comparison.get("outcome") == "hiring":
        return parts | {"comparison": _but(comparison, "outcome", "within")}
    return parts


def _still_applying(analysis: Analysis, kind: Kind) -> dict[str, Any]:
    settings = _about_no_file(analysis, USES[kind].section)
    if kind is Kind.APPLICANTS:
        return {name: settings[name] for name in DECIDED_OF_A_LOG if name in settings}
    if kind is Kind.FLOW:
        decided = {name: settings[name] for name in DECIDED if name in settings}
        if decided.get("involuntary") is not None and decided.get("other_reasons") is None:
            decided["other_reasons"] = []  # or a new file's reasons would count as other exits, unasked
        return decided
    is_same_kind = (settings.get("source") == "disclosure") == (kind is Kind.DISCLOSURE)
    return settings if is_same_kind else {}


def _about_no_file(analysis: Analysis, section: str) -> dict[str, Any]:
    settings = analysis.given().get(section, {})
    return _but(settings, "file", "files", *ReadSettings.model_fields)


def _but(values: Mapping[str, Any], *names: str) -> dict[str, Any]:
    return {name: value for name, value in values.items() if name not in names}
