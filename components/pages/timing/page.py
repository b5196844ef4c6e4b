"""The Covariate timing page: does a grade recorded after the fact explain earlier terminations?"""

from analytics.case.study import Study
from analytics.methods.timing.correction import CorrectedFit
from analytics.methods.timing.guess import guess_level_columns, guess_levels
from analytics.methods.timing.method import TIMING
from analytics.methods.timing.result import FIT_NAMES, TimingResult
from analytics.methods.timing.row_checks import positions
from analytics.methods.timing.settings import MOST_LEVELS
from analytics.records.words import folded, quoted
from cache.engine import NotReady
from components.pages.timing import figures, tables, words
from components.pages.timing.controls import SECTION, controls
from components.pages.timing.finding import contribute
from components.ui import convergence as diagnostics
from components.ui import rule_editor as rules
from components.ui import wording
from components.ui.blocks import (
    Block,
    Card,
    Cards,
    Details,
    Figure,
    Heading,
    Lead,
    Link,
    Note,
    Text,
    Waiting,
    cautions,
)
from components.ui.page import MethodPage

INVITATION = "The correction works out each person's likely history of levels by MCMC, in the background."


def answer(study: Study) -> list[Block]:
    """The relative risk by each fit, with any run's progress and the warnings; or how to set the page up."""
    if setting_up := _setting_up(study):
        return [*_history_instead(study), *setting_up]
    result, waiting = _result(study)
    cards = Cards([_card(result, name) for name in words.headline_fits(result)])
    return [
        Lead(words.lead(result, study.settings(TIMING))),
        *_history_instead(study),
        cards,
        *waiting,
        *cautions(result.warnings),
    ]


def exhibits(study: Study) -> list[Block]:
    """The relative and baseline risks, who is affected, and any correction's detail; none until set up."""
    if _setting_up(study):
        return []
    result, _ = _result(study)
    terms = words.TimingWords.of(study.settings(TIMING), result.outcome)
    risk_tables = [
        tables.relative_risks(result),
        tables.baseline_risks(result, terms.duration),
        tables.cell_risks(result, terms.duration),
    ]
    return [
        *_relative_risks(result),
        Heading("Who is affected"),
        Text(words.affected(result, terms)),
        *_who_is_affected(result, terms),
        tables.affected(result, terms.events),
        _baseline(result, terms),
        Details("The risks in tables", risk_tables),
        Details("Events and years at risk, by level", [tables.occurrences(result, terms.duration)]),
        *(_correction(result.correction) if result.correction else []),
    ]


def _result(study: Study) -> tuple[TimingResult, list[Block]]:
    """The whole result if the MCMC run is done; otherwise the quick fits, and the panel that starts it."""
    try:
        return study.result(TIMING), []
    except NotReady as pending:
        if not pending.needs_a_run:
            raise
        return study.shown(TIMING), [
            Waiting(pending.job, "Correcting the timing", INVITATION, "Run the correction")
        ]


def _history_instead(study: Study) -> list[Block]:
    """A pointer to Explanations, if a job history dates the level's column and so leaves nothing to correct.

    Until a column is chosen, any dated column counts.
    """
    settings = study.settings(TIMING)
    dated = study.flow.dated if settings.needs == "flow" else {}
    names = [name for name in dated if not settings.level or folded(name) == folded(settings.level)]
    if not names:
        return []
    said = (
        f"The job history dates every change in {quoted(names, most=4)}, so no correction is needed there. "
    )
    return [Text([said, Link("Explanations", "explanations"), " uses the value in force on each day."])]


def _setting_up(study: Study) -> list[Block]:
    """What to do next, or nothing once the column has been chosen and two of its values put in order."""
    settings = study.settings(TIMING)
    frame = study.flow.columns if settings.needs == "flow" else study.table(settings).frame
    # Levels left over from another column count as no levels. A missing column is for the analysis to name.
    levels_match = (
        settings.level not in frame or (positions(frame[settings.level], settings.levels) >= 0).any()
    )
    if settings.level and len(settings.levels) > 1 and levels_match:
        return []
    blocks: list[Block] = [Lead(words.CHOOSE), Text(words.PURPOSE)]
    guess = (
        {"level": settings.level} if settings.level else guess_level_columns(rules.columns_of(study, SECTION))
    )
    if guess.get("level") not in frame:
        return blocks
    if not (levels := guess_levels(frame[guess["level"]])):
        return [*blocks, Note(f"“{guess['level']}” must hold from 2 to {MOST_LEVELS} different levels.")]
    if settings.needs == "table":
        guess = {"level": guess["level"]}
    dated = f", dated by “{guess['level_date']}”" if guess.get("level_date") else ""
    order = " to ".join(f"“{name}”" for name in levels)
    text = f"“{guess['level']}”{dated}, rising from {order}. Check the order."
    return blocks + rules.offer(SECTION, guess | {"levels": levels}, text)


def _card(result: TimingResult, name: str) -> Card:
    title, lines, fit = FIT_NAMES[name], [words.FITS_EXPLAINED[name]], result.fits.get(name)
    risk = words.main_risk(result, fit) if fit else None
    if fit is None or risk is None:
        return Card(title, "–", "these data cannot give it" if fit else "not run yet", lines)
    if fit.protected_above_one is not None:
        chance = wording.a_probability(fit.protected_above_one)
        lines.insert(0, f"There is {chance} that the risk was higher.")
    return Card(title, wording.ratio(risk.value), wording.interval(risk), lines)


def _relative_risks(result: TimingResult) -> list[Block]:
    """The groups have a figure of their own, which fits the first screen however many levels there are."""
    order = f"The levels, lowest first, are {wording.listed(f'“{name}”' for name in result.records.levels)}."
    title, levels, described = (
        "Relative risk by level",
        figures.level_risks(result),
        words.level_risks(result),
    )
    if not result.records.groups:
        return [Figure("risks", title, levels, described, f"{words.TERMS} {order}")]
    groups = figures.group_risks(result)
    return [
        Figure("risks", "Relative risk by group", groups, words.GROUP_RISKS, words.TERMS),
        Figure("levels", title, levels, described, order),
    ]


def _who_is_affected(result: TimingResult, terms: words.TimingWords) -> list[Block]:
    records = result.records
    dots = len(figures.dated_above_lowest(records))
    if not dots:
        return []
    description = (
        f"A dot for each of the {wording.count(dots)} {terms.people} with a dated level above the lowest. "
        "Face value moves every dot below the diagonal left, onto it."
    )
    note = f"A random {wording.count(figures.MOST_DOTS)} are drawn." if dots > figures.MOST_DOTS else ""
    plot = figures.who_is_affected(records, "Age" if records.from_birth else terms.duration)
    return [Figure("timing", "When each level was reached", plot, description, note, personal=True)]


def _baseline(result: TimingResult, terms: words.TimingWords) -> Figure:
    records = result.records
    who = f"{terms.people} at “{records.levels[0]}”"
    if records.groups:
        who += " outside the protected group"
    description = f"The yearly risk of {terms.event} for {who}, with 95% intervals."
    if known := [100 * each.value for each in result.quick.face_value.baseline if each]:
        ends = wording.span(wording.ratio(min(known)), wording.ratio(max(known)))
        description += f" At face value it runs from {ends} per 100 years at risk."
    title = f"Baseline risk by {terms.duration.lower()}"
    return Figure("baseline", title, figures.baseline_risks(result, terms.duration), description)


def _correction(correction: CorrectedFit) -> list[Block]:
    first = correction.process[0]
    description = (
        "What the records say about moving up. The mean wait of those who leave "
        f"“{first.level}” is {wording.ratio(first.estimate.value)} years ({first.cohort.lower()})."
    )
    plot, convergence = figures.process_posteriors(correction.process), correction.convergence
    process = Figure("process", "Posteriors of the level process", plot, description, words.PROCESS)
    checks = [
        diagnostics.verdict(convergence),
        diagnostics.convergence_table(convergence),
        diagnostics.trace_figure(convergence),
    ]
    return [
        Details("How people move up", [process, tables.process(correction.process)]),
        Details("MCMC checks", checks),
    ]


PAGE = MethodPage.of(
    TIMING,
    words.NOTE,
    answer=answer,
    exhibits=exhibits,
    controls=controls,
    contribute=contribute,
    needs="a column of grades",
    activity="Fitting",
)
