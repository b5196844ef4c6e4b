"""The chapters that only a report has."""

import platform
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.metadata import version
from itertools import groupby

from analytics import VERSION
from analytics.case.analysis import SECTIONS
from analytics.case.study import Study
from analytics.errors import InputError
from analytics.methods.surface.method import SURFACE
from analytics.records.places import line_of, table_of
from analytics.records.row_notes import MERGED, SET_ASIDE, RowNote
from analytics.records.words import capitalised
from cache.engine import NotReady
from components.exports.stamp import chosen_settings, written
from components.ui import wording
from components.ui.blocks import Block, Heading, Note, TableBlock, Text
from components.ui.column_meanings import KINDS
from components.ui.finding import probability_name
from components.ui.page import MethodNote

MOST_RUNS_OF_LINES = 500
LIBRARIES = ("numpy", "scipy", "pandas", "numba", "plotly")


@dataclass(frozen=True)
class SavedScenario:
    """A scenario's name, and the study under its settings."""

    name: str
    study: Study


def ledger(study: Study) -> list[Block]:
    """The account of the flow data's rows, by line number alone, so that it identifies nobody."""
    if not study.has_flow:
        return []
    account, kind = study.intake.ledger, "the records" if study.is_about_hiring else "flow data"
    total = (
        f"Of {wording.counted(account.rows_read, 'row')} of {kind}, {wording.count(account.rows_used)} "
        f"were used, {wording.count(account.count(MERGED))} merged into another row, and "
        f"{wording.count(account.count(SET_ASIDE))} set aside."
    )
    rows = [
        (
            entry.outcome.capitalize(),
            str(entry.cause),
            wording.count(len(entry.lines)),
            _places(entry),
        )
        for entry in account.entries
    ]
    columns = ("Outcome", "Cause", "Rows", "Lines in the file")
    return [
        Text(total),
        *([TableBlock("ledger", "Rows set aside, merged or noted", columns, rows)] if rows else []),
    ]


def columns(study: Study, sections: Sequence[str]) -> list[Block]:
    """What each column in use was taken to mean. It quotes no value but the marks for unknown."""
    rows = [
        (
            one.name,
            capitalised(KINDS[one.kind]),
            "Set" if one.is_set else "Guessed",
            wording.listed(["Blank", *(f"“{mark}”" for mark in one.unknown[:10])]),
        )
        for one in study.meanings(sections)
    ]
    headings = ("Column", "Read as", "Kind was", "Taken as unknown")
    return [TableBlock("columns", "What the columns were taken to mean", headings, rows)] if rows else []


def alternatives(study: Study, saved: Sequence[SavedScenario]) -> list[Block]:
    """The table of saved scenarios and how each differs from the report; nothing if there are none."""
    if not saved:
        return []
    rows = [(one.name, _difference(one.study, study), _probabilities(one.study)) for one in saved]
    columns = (
        "Scenario",
        "How it differs from this report",
        f"{probability_name(study.claim.words)} (surface)",
    )
    note = "Every scenario that was saved in the case when this report was made, whatever it shows."
    return [TableBlock("alternatives", "Saved scenarios", columns, rows, note)]


def methods(used: Sequence[MethodNote]) -> list[Block]:
    """A paragraph for each method, and their sources."""
    blocks: list[Block] = []
    for method in used:
        blocks += [Heading(method.title), Text(method.text)]
    cited = sorted({source for method in used for source in method.sources})
    return [*blocks, Heading("Sources"), *map(Note, cited)] if cited else blocks


def settings(study: Study, sections: Sequence[str]) -> list[Block]:
    """The software's versions, and a table of the settings of `sections`."""
    rows = [
        (f"{section}.{name}", SECTIONS[section].model_fields[name].title or name, written(value))
        for section in SECTIONS
        if section in sections
        for name, value in _settings_or_none(study, section).items()
    ]
    if "flow" in sections:
        rows += [("rounds", "Round of terminations", capitalised(one.in_words)) for one in study.rounds]
    libraries = ", ".join(f"{name} {version(name)}" for name in LIBRARIES)
    return [
        Text(
            f"Computed by Prima Facie {VERSION} on Python {platform.python_version()}, with {libraries}. "
            "All randomness comes from the seeds below. The reproduction bundle holds these settings with "
            "the data and the results, and its instructions say how to check them on another machine."
        ),
        TableBlock("settings", "Priors, seeds and other settings", ("Name", "Meaning", "Value"), rows),
    ]


def _settings_or_none(study: Study, section: str) -> dict[str, object]:
    try:
        return chosen_settings(study, section)
    except InputError:  # the section's own chapter says why
        return {}


def _difference(other: Study, study: Study) -> str:
    changes = other.analysis.differences(study.analysis)
    parts = [f"{name} = {'automatic' if v is None else written(v)}" for name, v in changes.items()]
    if _digests(other) != _digests(study):
        parts.insert(0, "other data")
    if other.analysis.plaintiffs != study.analysis.plaintiffs:
        parts.append("other plaintiffs")
    return "; ".join(parts) or "The same"


def _digests(study: Study) -> set[str]:
    return {file.digest for name, file in study.files.items() if name in study.analysis.file_names}


def _probabilities(study: Study) -> str:
    try:
        surface = study.shown(SURFACE)
    except (InputError, NotReady):
        return "No surface"
    each = (f"{one.name}: {wording.probability(one.probability)}" for one in surface.plaintiffs)
    return "; ".join(each) + (" (MCMC)" if surface.method == "mcmc" else "") or "No plaintiffs"


def _places(entry: RowNote) -> str:
    """Such as "a.csv: 3, 7–9; b.csv: 4", or the lines alone where there is one table."""
    if not entry.tables:
        return _runs(entry.lines.tolist())
    tables, lines = table_of(entry.lines), line_of(entry.lines)
    return "; ".join(
        f"{name}: {_runs(sorted(set(lines[tables == position].tolist())))}"
        for position, name in enumerate(entry.tables)
        if position in tables
    )


def _runs(lines: Sequence[int]) -> str:
    """Such as "3, 7–9"."""
    runs = [[line for _, line in run] for _, run in groupby(enumerate(lines), lambda pair: pair[1] - pair[0])]
    text = ", ".join(
        str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs[:MOST_RUNS_OF_LINES]
    )
    left_out = sum(map(len, runs[MOST_RUNS_OF_LINES:]))
    return f"{text}, and {wording.count(left_out)} more in the Data page's download" if left_out else text
