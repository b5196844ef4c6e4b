"""The Data page: how the flow data was read, where every row went, and the workforce it describes."""

from dataclasses import replace

from dash import ALL, Input, ctx, html
from dash.development.base_component import Component

from analytics.case.recognition import Kind
from analytics.case.study import Study
from analytics.claim.comparison import AS_BY_STATUTE
from analytics.claim.overview import Overview
from analytics.decisions.terminations import round_warnings
from analytics.errors import InputError
from analytics.notices import Notice
from analytics.records.careers.intake import Intake
from analytics.records.careers.production.account import PARTS_GUESSED
from analytics.records.flow import YEAR, Flow
from analytics.records.row_notes import MERGED, SET_ASIDE
from components.pages.case.file_list import use_files
from components.pages.case.uses import USES
from components.pages.data import applicant_choices, applicants, figures, production, rounds, tables
from components.pages.data.career import career_finder
from components.pages.data.confirmation import confirm_button, reason_chooser
from components.pages.data.controls import controls
from components.pages.data.offers import offers
from components.pages.data.promotions import promotions_found
from components.pages.data.what_changes import what_changes
from components.ui import wording
from components.ui.blocks import Block, Card, Cards, Details, Figure, Lead, Note, Problem, Widget, cautions
from components.ui.controls import row
from components.ui.needs import Need, callback, current_view
from components.ui.page import LivePage, MethodNote
from components.ui.plotting.common import with_parties
from components.ui.view import View

MOST_SHOWN = 5  # tables whose rows are listed while the reading cannot finish
NOTE = MethodNote(
    "Time at risk",
    "An employee is at risk of termination on every day of the window from hire to exit, both included. "
    "Where the day of the decision is known, the termination counts on that day, and the risk ends there. "
    "A termination that counts after the window is left out. In a comparison by age, an employee joins the "
    "protected group on the birthday at the cut-off. Which reasons count as involuntary is a legal "
    "judgement, and the settings list them.",
)


def answer(study: Study) -> list[Block]:
    """What the file shows and any button to confirm it, or the decision that it still needs."""
    if study.is_about_hiring:
        return applicants.answer(study)
    try:
        intake = study.intake
    except InputError as error:
        if not study.has_flow:
            raise
        return [
            Lead("The records need a decision from you before they can be analysed."),
            Problem(error.notice),
            *_diagram(study),
            *([] if study.confirmed or _has_exits(study) else [Widget(_other_uses(), for_experts=True)]),
        ]
    counts, window = intake.flow.totals, intake.flow.window
    overview, group_warnings = _overview(study)
    lead = (
        f"The records show {wording.counted(counts['employees'], 'employee')} "
        f"between {wording.day(window.start)} and {wording.day(window.end)}, "
        f"with {_exits_in_words(counts, study)}."
    )
    invitation = html.Span(
        "Check the window, columns and exit reasons. No other page uses this reading until it is confirmed."
    )
    confirmation = Widget(
        html.Div(row(confirm_button("Confirm", "answer"), invitation), className="confirmation"),
        for_experts=True,
    )
    return [
        Lead(lead),
        *([] if study.confirmed else [confirmation]),
        Cards(_cards(intake, overview)),
        *_diagram(study),
        # The diagram shows the guessed parts better than a sentence can.
        *cautions(one for one in (*intake.warnings, *group_warnings) if one.code != PARTS_GUESSED),
        *cautions([*round_warnings(intake.flow, study.rounds), *(offers(study) or rounds.invitation(study))]),
        *map(Note, study.dated_flow.assumptions),
    ]


def _exits_in_words(counts: dict[str, int], study: Study) -> str:
    involuntary, others = counts["involuntary"], counts["other_exits"]
    if not study.claim.words.is_adverse:
        return wording.counted(involuntary + others, "exit")
    terminations = wording.counted(involuntary, "involuntary termination")
    return f"{terminations} and {wording.counted(others, 'other exit')}"


def on_screen(view: View) -> list[Block]:
    """The answer and, until the reading is confirmed, what it would change and who can confirm it."""
    lead, *rest = answer(view.study)
    if view.study.confirmed:
        return [lead, *rest]
    waits = [] if view.is_expert else [Note("No other page uses this reading until an expert confirms it.")]
    return [lead, *waits, *what_changes(view), *rest]


def _diagram(study: Study) -> list[Block]:
    try:
        return [Widget(production.diagram(study))] if study.draft.account.names else []
    except InputError:  # a file is no table, and the answer says so
        return []


def _overview(study: Study) -> tuple[Overview, tuple[Notice, ...]]:
    """The groups' counts and warnings. A comparison that does not fit the file must not hide the reading."""
    try:
        overview = study.overview(study.scope("flow").own)
    except InputError as error:
        fact = f"The case's comparison does not fit this file, so the counts are by age. {error.cause}"
        return study.overview(AS_BY_STATUTE), (Notice("comparison-does-not-fit", fact, error.remedy),)
    return overview, overview.warnings


def _has_exits(study: Study) -> bool:
    try:
        return bool(study.draft.settings.exit_column)
    except InputError:  # it is not even a table yet
        return True


def _other_uses() -> Component:
    """The buttons that take the uploaded file as another kind of table than flow data."""
    buttons = [
        html.Button(use.label, id={"use-table-for": kind.value}, type="button")
        for kind, use in USES.items()
        if kind is not Kind.FLOW
    ]
    return html.Div([html.P("If this is not flow data, use it as:", className="reading"), row(*buttons)])


@callback(Need.EXPERT, Input({"use-table-for": ALL}, "n_clicks"))
def use_table_otherwise(clicks: list[int | None]) -> None:
    """Saves the flow data's files as the clicked kind of table instead, and goes to its page."""
    if any(clicks):
        view, kind = current_view(), Kind(ctx.triggered_id["use-table-for"])
        names = list(view.revision.analysis.flow.file_names)
        if len(names) > 1 and not USES[kind].takes_several:
            raise InputError("The flow data is in several files.", "Say on the Case page what each one is.")
        use_files(view, names, kind)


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
    if study.is_about_hiring:
        return applicants.exhibits(study)
    try:
        draft, sources = study.draft, study.contents(study.analysis.flow).tables
    except InputError:
        return []  # the answer says why
    intake, account = draft.intake, draft.account
    is_counted = bool(intake) or any(reason.exits for reason in draft.reasons)
    reading: list[Block] = []
    if account.actions:
        reading.append(Widget(production.action_chooser(account.actions, study.analysis.flow)))
    # A claim about promotion has no use for the kinds of exit, unless the reading stops for them.
    is_about_exits = study.claim.words.is_adverse
    if draft.reasons and (is_about_exits or intake is None):
        reading.append(Widget(reason_chooser(draft.reasons, is_counted)))
    reading.append(tables.mapping(sources, draft.settings, intake))
    if intake is None:
        return [*reading, *map(tables.file_rows, sources[:MOST_SHOWN], range(MOST_SHOWN))]
    flow, overview = intake.flow, _overview(study)[0]
    if is_about_exits:
        reading += rounds.exhibits(study)
    reading.append(tables.ledger(intake))
    if intake.ledger.entries or intake.ledger.skipped:
        reading.append(tables.listing(intake, sources))
    if flow.id_column:
        reading.append(Widget(career_finder(study)))
    classes = [
        tables.reasons(intake.reasons),
        *([production.actions_table(account.actions)] if account.actions else []),
    ]
    headcount, terminations = _over_time(study, flow, overview)
    exits: list[Block] = [terminations, tables.exits_by_group(overview), _careers(study, flow, overview)]
    workforce = [headcount, *exits] if is_about_exits else [replace(headcount, half=False)]
    return [
        *promotions_found(study),
        *reading,
        *workforce,
        tables.spells(study.dated_flow),
        *rounds.summary(study),
        *(
            [Details("How the tables were joined", [production.parts_table(account)])]
            if account.names
            else []
        ),
        Details("How each exit reason was classed", classes),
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
    level_lines = " A dashed level line marks where a group begins or ends." if ages else ""
    which = "all" if drawn == spells else f"an even selection of {wording.count(drawn)} of the"
    return Figure(
        "lexis",
        "Careers by date and age",
        with_parties(figures.lexis(flow, ages), study.analysis, flow.window),
        f"A line for each spell of employment ({which} {wording.count(spells)}), rising as the employee "
        "ages. Crosses in a column are a layoff.",
        f"This is a Lexis diagram.{level_lines}",
        personal=True,
    )


PAGE = LivePage(
    slug="data",
    title="Data",
    sections=("flow",),
    subject="flow",
    answer=answer,
    on_screen=on_screen,
    exhibits=exhibits,
    controls=lambda view: (applicant_choices.controls if view.study.is_about_hiring else controls)(view),
    activity="Reading the file",
    note=NOTE,
)
