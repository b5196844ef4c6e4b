"""The chapters that only a report has."""

import platform
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from itertools import groupby

from analytics import VERSION
from analytics.case.analysis import SECTIONS
from analytics.case.methods import BY_SECTION
from analytics.case.study import Study
from analytics.errors import InputError
from analytics.methods.pay.method import PAY
from analytics.methods.surface.method import SURFACE
from analytics.records.places import line_of, table_of
from analytics.records.row_notes import MERGED, SET_ASIDE, RowNote
from analytics.records.words import capitalised
from analytics.settings import DISPLAY_ONLY
from cache.engine import NotReady
from components.exports.stamp import chosen_settings
from components.ui import wording
from components.ui.blocks import Block, Heading, Note, TableBlock, Text
from components.ui.column_meanings import KINDS
from components.ui.finding import probability_name
from components.ui.page import MethodNote
from components.ui.setting_words import changes_listed, value_in_words

MOST_RUNS_OF_LINES = 500
ABOUT_AGE, ABOUT_A_DISCLOSURE = ("sweep_from", "sweep_to", "splits"), ("count_volunteers",)
LIBRARIES = ("numpy", "scipy", "pandas", "numba", "plotly")


@dataclass(frozen=True)
class SavedScenario:
    """A scenario's name, and the study under its settings."""

    name: str
    study: Study
    case: str = ""  # the case's name, with the scenario's revision


def ledger(study: Study) -> list[Block]:
    """The account of the flow data's rows, by line number alone, so that it identifies nobody."""
    if not study.has_flow:
        return []
    account = study.intake.ledger
    read, merged, aside = account.rows_read, account.count(MERGED), account.count(SET_ASIDE)
    total = f"All {wording.counted(read, 'row')} in the records could be read."
    if merged or aside:
        total = (
            f"The records have {wording.counted(read, 'row')}. As they were read, {wording.count(aside)} "
            f"were set aside and {wording.count(merged)} merged into another, which leaves "
            f"{wording.count(account.rows_used)}."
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


def alternatives(study: Study, saved: Sequence[SavedScenario], called: str) -> list[Block]:
    """The table of any saved scenarios, and how each differs from the study, which is `called` so."""
    if not saved:
        return []
    rows = [[one.name, _difference(one.study, study), _whole_group(one.study)] for one in saved]
    columns = ["Scenario", f"How it differs from {called}", "The whole group"]
    if any(probabilities := [_probabilities(one.study) for one in saved]):
        columns.append(f"{probability_name(study.claim.words)} (surface)")
        rows = [[*row, cell or "No surface"] for row, cell in zip(rows, probabilities, strict=True)]
    note = "Every scenario that was saved in the case when this report was made, whatever it shows."
    return [TableBlock("alternatives", "Saved scenarios", columns, rows, note)]


def methods(used: Sequence[MethodNote]) -> list[Block]:
    """A paragraph for each method, and their sources."""
    blocks: list[Block] = []
    for method in used:
        blocks += [Heading(method.title), *map(Text, (method.text, *method.error_rates))]
    return [*blocks, *sources(used)]


def sources(used: Sequence[MethodNote]) -> list[Block]:
    """The methods' sources, each once, under their heading."""
    cited = sorted({source for method in used for source in method.sources})
    return [Heading("Sources"), *map(Note, cited)] if cited else []


def settings(study: Study, sections: Sequence[str], titles: Mapping[str | None, str]) -> list[Block]:
    """The software's versions, and a table of the settings of `sections`, under their pages' `titles`."""
    titles = {**{name: one.title for name, one in BY_SECTION.items()}, **titles, "flow": "Records"}
    told = {
        titles.get(one, capitalised(one)): _settings_in_words(study, one)
        for one in SECTIONS
        if one in sections
    }
    if "flow" in sections:
        told["Rounds"] = capitalised("; ".join(one.in_words for one in study.rounds))
    rows = [(part, text) for part, text in told.items() if text]
    libraries = ", ".join(f"{name} {version(name)}" for name in LIBRARIES)
    return [
        Text(
            f"Computed by Prima Facie {VERSION} on Python {platform.python_version()}, with {libraries}. "
            "All randomness comes from the seeds below. The reproduction bundle holds these settings with "
            "the data and the results, and its instructions say how to check them on another machine."
        ),
        TableBlock("settings", "Priors, seeds and other settings", ("Part", "Settings"), rows),
    ]


def _settings_in_words(study: Study, section: str) -> str:
    """Those of a section's settings that can bear on this claim's numbers."""
    try:
        values = chosen_settings(study, section)
    except InputError:  # the section's own chapter says why
        return ""
    idle = {*(() if study.claim.is_by_age else ABOUT_AGE), *(ABOUT_A_DISCLOSURE if study.has_flow else ())}
    idle |= {"outcome"} if study.is_about_pay and section == "comparison" else set()
    fields = SECTIONS[section].model_fields
    return " ".join(
        f"{fields[name].title or name}: {_value_in_words(value)}."
        for name, value in values.items()
        if name not in idle and fields[name].json_schema_extra != DISPLAY_ONLY
    )


def _value_in_words(value: object) -> str:
    """A value for each of some columns or tables follows its name, in brackets."""
    if not isinstance(value, dict):
        return value_in_words(value)
    return ", ".join(f"{name} ({value_in_words(_spaced(one))})" for name, one in value.items())


def _spaced(value: object) -> object:
    """A table's own settings, with words for their keys."""
    return {key.replace("_", " "): one for key, one in value.items()} if isinstance(value, dict) else value


def _difference(other: Study, study: Study) -> str:
    changes = other.analysis.differences(study.analysis)
    parts = [changes_listed(changes)] if changes else []
    if other.digests != study.digests:
        parts.insert(0, "other data")
    if other.analysis.plaintiffs != study.analysis.plaintiffs:
        parts.append("other plaintiffs")
    return "; ".join(parts) or "The same"


def _whole_group(study: Study) -> str:
    try:
        if study.is_about_pay:
            gaps = study.result(PAY).headlines
            return "; ".join(
                f"Gap in pay {wording.percent(one.gap, signed=True)} ({wording.p_equals(one.p)})"
                for one in gaps
            )
        found = study.pattern
    except (InputError, NotReady):
        return "No result"
    if not (found and found.lean):
        return "No finding"
    return f"Shortfall {wording.number(found.headline.shortfall, 1)} ({wording.p_equals(found.p)})"


def _probabilities(study: Study) -> str:
    if study.is_about_pay:
        return ""
    try:
        surface = study.shown(SURFACE)
    except (InputError, NotReady):
        return ""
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
