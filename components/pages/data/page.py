"""The Data page: how the flow data was read, where every row went, and the workforce it describes."""

from dash import html

from analytics.case.study import Study
from analytics.claim.comparison import AS_BY_STATUTE
from analytics.claim.overview import Overview
from analytics.errors import InputError
from analytics.records.careers.intake import Intake
from analytics.records.careers.settings import FlowSettings
from analytics.records.flow import YEAR, Flow
from analytics.records.row_notes import MERGED, SET_ASIDE
from components.pages.data import figures, tables
from components.pages.data.confirmation import confirm_button, draft_of, reason_chooser
from components.pages.data.controls import controls
from components.pages.data.note import NOTE
from components.pages.data.reuse import other_uses
from components.ui import wording
from components.ui.blocks import Block, Card, Cards, Details, Figure, Lead, Note, Problem, Widget, cautions
from components.ui.controls import row
from components.ui.page import LivePage
from components.ui.plotting.common import with_parties


def answer(study: Study) -> list[Block]:
    """What the file shows and any button to confirm it, or the decision that it still needs."""
    try:
        intake = study.intake
    except InputError as error:
        if not study.has_flow:
            raise
        return [
            Lead("The file needs a decision from you before it can be analysed."),
            Problem(plainly(str(error))),
            *([] if study.confirmed or _has_exits(study) else [Widget(other_uses())]),
        ]
    counts, window = intake.flow.totals, intake.flow.window
    overview, doubts = _overview(study)
    lead = (
        f"The file shows {wording.counted(counts['employees'], 'employee')} "
        f"between {wording.day(window.start)} and {wording.day(window.end)}, "
        f"with {wording.counted(counts['involuntary'], 'involuntary termination')} "
        f"and {wording.counted(counts['other_exits'], 'other exit')}."
    )
    invitation = html.Span(
        "Check the window, columns and exit reasons. No other page uses this reading until it is confirmed."
    )
    confirmation = Widget(
        html.Div(row(confirm_button("Confirm", "answer"), invitation), className="confirmation")
    )
    return [
        Lead(lead),
        *([] if study.confirmed else [confirmation]),
        Cards(_cards(intake, overview)),
        *cautions(map(plainly, (*intake.warnings, *doubts))),
        *map(Note, intake.flow.assumptions),
    ]


def _overview(study: Study) -> tuple[Overview, tuple[str, ...]]:
    """The groups' counts and warnings. A comparison that does not fit the file must not hide the reading."""
    try:
        overview = study.overview(study.scope("flow").own)
    except InputError as error:
        return study.overview(AS_BY_STATUTE), (
            f"The case's comparison does not fit this file, so the counts are by age. {error}",
        )
    return overview, overview.warnings


def _has_exits(study: Study) -> bool:
    try:
        return bool(draft_of(study).settings.exit_column)
    except InputError:  # it is not even a table yet
        return True


def plainly(message: str) -> str:
    """The message with settings called by their controls' labels, not their names in an analysis file."""
    for name, field in FlowSettings.model_fields.items():
        message = message.replace(f"`{name}`", f"“{field.title}”")
    return message


def _cards(intake: Intake, overview: Overview) -> list[Card]:
    ledger, counts = intake.ledger, intake.flow.totals
    unused = (
        f"{wording.count(ledger.count(SET_ASIDE))} set aside, {wording.count(ledger.count(MERGED))} merged"
    )
    share = wording.percent(overview.person_days[0] / counts["person_days"], 0)
    years = wording.number(intake.flow.window.days / YEAR, 1)
    return [
        Card(
            "Rows",
            wording.count(ledger.rows_used),
            f"used, of {wording.count(ledger.rows_read)} read",
            [unused],
        ),
        Card("Window", f"{years} years", intake.window_basis),
        Card(
            "Time employed",
            wording.count(counts["person_days"] / YEAR),
            "years in the window, in all",
            [f"{share} of it by {overview.names[0].phrase}"],
        ),
    ]


def exhibits(study: Study) -> list[Block]:
    """The reasons, columns and ledger of the reading, then the workforce, as far as the reading goes."""
    try:
        table, draft = study.table(study.analysis.flow), draft_of(study)
    except InputError:
        return []  # the answer says why
    intake, is_counted = draft.intake, any(reason.exits for reason in draft.reasons)
    chooser = [Widget(reason_chooser(draft.reasons, is_counted or bool(intake)))] if draft.reasons else []
    mapping = tables.mapping(table, draft.settings, intake.flow if intake else None)
    if intake is None:
        return [*chooser, mapping, tables.file_rows(table)]
    flow, overview = intake.flow, _overview(study)[0]
    reading: list[Block] = [*chooser, mapping, tables.ledger(intake)]
    if intake.ledger.entries or table.skipped:
        reading.append(tables.listing(intake, table))
    workforce: list[Block] = [
        *_over_time(study, flow, overview),
        tables.exits_by_group(overview),
        _careers(study, flow, overview),
    ]
    return [
        *reading,
        *workforce,
        tables.spells(flow),
        Details("How each exit reason was classed", [tables.reasons(intake.reasons)]),
    ]


def _over_time(study: Study, flow: Flow, overview: Overview) -> list[Figure]:
    window = flow.window
    people, by_month = overview.headcount.sum(axis=0), overview.terminations.sum(axis=0)
    worst = overview.months[by_month.argmax()].item()
    return [
        Figure(
            "headcount",
            "Headcount",
            with_parties(figures.headcount(overview, window), study.analysis, window),
            f"{wording.counted(people[0], 'employee')} in the two groups on the first day "
            f"and {wording.count(people[-1])} on the last.",
            half=True,
        ),
        Figure(
            "terminations",
            "Involuntary terminations",
            with_parties(figures.terminations(overview, window), study.analysis, window),
            f"The most in one month was {wording.count(by_month.max())} in the two groups, in {worst:%B %Y}."
            if by_month.any()
            else "There were none in either group.",
            half=True,
        ),
    ]


def _careers(study: Study, flow: Flow, overview: Overview) -> Figure:
    comparison = overview.comparison
    ages = sorted({comparison.reference_age, comparison.cutoff}) if comparison.is_by_age else []
    drawn, spells = len(figures.drawn_careers(flow)), len(flow.exit)
    which = "all" if drawn == spells else f"an even selection of {wording.count(drawn)} of the"
    return Figure(
        "lexis",
        "Careers by date and age",
        with_parties(figures.lexis(flow, ages), study.analysis, flow.window),
        f"A line for each spell of employment ({which} {wording.count(spells)}), rising as the employee "
        "ages. Crosses in a column are a layoff.",
        "This is a Lexis diagram." + " A dashed level line marks where a group begins or ends." * bool(ages),
        personal=True,
    )


PAGE = LivePage(
    slug="data",
    title="Data",
    sections=("flow",),
    subject="flow",
    answer=answer,
    exhibits=exhibits,
    controls=controls,
    activity="Reading the file",
    note=NOTE,
)
