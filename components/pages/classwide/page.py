"""Class: the answer for a range of ages and dates, before and after an event, and for each employee."""

import math

import pandas as pd
from dash.development.base_component import Component

from analytics.case.scope import compared
from analytics.case.study import Study
from analytics.claim.outcome import Outcome
from analytics.methods.surface.classwide.method import CLASS
from analytics.methods.surface.classwide.result import ClassResult, EventContrast, SpanAverage
from analytics.methods.surface.method import SURFACE
from analytics.notices import Notice, Remedy, Seriousness
from analytics.stats.ratio import Ratio
from components.pages.classwide.figures import class_over_time
from components.pages.surface.chance import with_surface_shares
from components.pages.surface.controls import prior_sliders
from components.pages.surface.likeness import allowing, among, beside, unadjusted_line, uncompared
from components.pages.surface.mcmc import confirmation, exact_if_poor
from components.pages.surface.trend import trend_slider
from components.pages.surface.words import WOODWORTH_KADANE
from components.ui import wording
from components.ui.blocks import (
    Block,
    Card,
    Cards,
    Figure,
    Lead,
    Listing,
    Note,
    TableBlock,
    Waiting,
    cautions,
)
from components.ui.controls import Controls, event_buttons, group, row
from components.ui.finding import Contribution, probability_name
from components.ui.page import MethodNote, MethodPage
from components.ui.view import View


def answer(study: Study) -> list[Block]:
    """The probability that the class as a whole fared worse, with its cards, source and warnings."""
    is_exact = study.settings(SURFACE).method == "mcmc"
    run = confirmation(study) if is_exact else exact_if_poor(study)
    result = study.shown(CLASS)
    scope, overall, outcome = result.scope, result.overall, result.surface.grid.outcome
    lead = (
        f"There is {wording.a_probability(overall.answer.probability)} that {outcome.people} aged "
        f"{scope.ages.label}, taken together, faced {outcome.worse} odds of {outcome.event} than those "
        f"{_reference(result)}, on average from {_dates(overall)}."
    )
    comparison, other = result.surface.pools.comparison, result.unadjusted
    cards = [_card(f"Ages {scope.ages.label}", overall, other.overall if other else None, outcome)]
    if result.contrast:
        cards.append(_contrast_card(result.contrast, other.contrast if other else None, outcome))
    cards, waiting = with_surface_shares(study, cards, lambda chance: chance.of_class(result))
    return [
        Lead(among(comparison, lead) + beside(other.overall.answer.probability if other else None)),
        Cards(cards),
        *uncompared(comparison, result.surface.grid.account),
        *map(Note, scope.snapping),
        *_unfinished(result, study),
        *(block for block in run if isinstance(block, Waiting) or not is_exact),
        *cautions(result.warnings),
        *waiting,
    ]


def exhibits(study: Study) -> list[Block]:
    """The class's odds ratio over time, and the exhibits on its spans of time and its employees."""
    result = study.shown(CLASS)
    overall, outcome = result.overall, result.surface.grid.outcome
    return [
        Figure(
            "class-over-time",
            "The class over time",
            class_over_time(result, study.judged_analysis),
            f"The odds of {outcome.event} at ages {result.scope.ages.label}, divided by those "
            f"{_reference(result)}{allowing(result.surface.pools.comparison)}; 1 is no difference. From "
            f"{_dates(overall)} this odds ratio averages {wording.ratio(overall.answer.ratio)}.",
            "Among hundreds of ages and dates some will look high even at a fair employer. So a probability "
            "holds only for a class that was taken from the complaint, and not drawn around the peak.",
        ),
        _source(result),
        _spans(result),
        *([Note(result.contrast_note)] if result.contrast_note else []),
        *([_employees(result)] if outcome.is_adverse else []),  # the passed over are nearly everyone
    ]


def _source(result: ClassResult) -> Note:
    error = wording.number(100 * result.overall.answer.probability_error, 1)
    method = "the MCMC run" if result.surface.method == "mcmc" else "the live fit"
    return Note(
        f"From {wording.count(result.draws)} whole surfaces drawn by {method}; the Monte Carlo error of the "
        f"class's probability is {error} points."
    )


def _unfinished(result: ClassResult, study: Study) -> list[Block]:
    if result.surface.method == study.settings(SURFACE).method:
        return []
    return [Note("These are the live fit's. No MCMC run has finished for these settings.")]


def _reference(result: ClassResult) -> str:
    reference = result.scope.reference
    if reference.youngest == result.surface.grid.first_age:
        return f"under {reference.oldest + 1}"
    return f"aged {reference.label}"


def _dates(span: SpanAverage) -> str:
    return f"{wording.day(span.dates.start)} to {wording.day(span.dates.end)}"


def _card(title: str, span: SpanAverage, unadjusted: SpanAverage | None, outcome: Outcome) -> Card:
    odds = span.answer
    lines = [f"Average odds ratio {wording.ratio(odds.ratio)} ({wording.interval(odds.ratio)})."]
    if unadjusted:
        lines.append(unadjusted_line(unadjusted.answer.probability, unadjusted.answer.ratio))
    return Card(
        title, wording.probability(odds.probability), f"probability of {outcome.worse} odds on average", lines
    )


def _contrast_card(contrast: EventContrast, unadjusted: EventContrast | None, outcome: Outcome) -> Card:
    before, after = (wording.ratio(side.answer.ratio) for side in (contrast.before, contrast.after))
    return Card(
        f"Before and after: {contrast.event.name}",
        wording.probability(contrast.change.probability),
        f"probability that the odds ratio was {outcome.worse} from {wording.day(contrast.event.date)} on",
        [
            f"It averages {before} before and {after} after: a factor of "
            f"{wording.ratio(contrast.change.ratio)} ({wording.interval(contrast.change.ratio)}).",
            *([f"Unadjusted: {wording.probability(unadjusted.change.probability)}."] if unadjusted else []),
        ],
    )


def _spans(result: ClassResult) -> TableBlock:
    spans, contrast = {"All": result.overall}, result.contrast
    if contrast:
        spans |= {"Before": contrast.before, "After": contrast.after}
    rows = [
        [
            name,
            _dates(span),
            wording.probability(span.answer.probability),
            wording.ratio(span.answer.ratio),
            wording.limits(span.answer.ratio),
            *(wording.count(each.terminated) for each in (span.members, span.reference)),
        ]
        for name, span in spans.items()
    ]
    outcome = result.surface.grid.outcome
    counts = [f"{outcome.chosen.capitalize()} in {group}" for group in ("the class", "comparison")]
    columns = [
        "Stretch",
        "Dates",
        probability_name(outcome),
        "Average odds ratio",
        wording.interval_name(result.surface.settings.level, "credible"),
        *counts,
    ]
    note = Notice(
        "surface-softens-steps",
        "In each period the ages of a group are pooled by headcount, and periods count by the class's "
        "headcount. The credible interval holds the true ratio with the stated probability. The surface is "
        "smooth, so it softens a sudden change.",
        Remedy("the Surface page can allow a step.", joined_by="; "),
        Seriousness.NOTE,
    )
    return TableBlock("class-stretches", "The class, by stretch of time", columns, rows, note)


def _employees(result: ClassResult) -> Listing:
    rows, grid = _without_unset_limits(result.terminated), result.surface.grid
    level = wording.setting_percent(result.surface.settings.level)
    frame = pd.DataFrame(
        {"Employee": rows["employee"]} if result.flow.id_column else {"Line in the file": rows["line"]}
    ).assign(
        **{
            "Terminated on": rows["date"],
            "Age": rows["age"],
            "In the class": rows["in_class"].map({True: "yes", False: "no"}),
            # Never 0 or 100: no model is certain.
            "Probability of higher odds (%)": (100 * rows["probability"]).round().clip(1, 99).astype("Int64"),
            "Odds ratio": rows["odds_ratio"].round(2),
            f"Lower {level} limit": rows["lower"].round(2),
            f"Upper {level} limit": rows["upper"].round(2),
        }
    )
    note = (
        f"Each row compares the employee's own age band and date with employees under {grid.reference_age}"
        f"{allowing(result.surface.pools.comparison)}, as for a plaintiff; "
        "99 stands for 99% or more, and 1 for 1% or less. It describes a group's odds, not why "
        "one person was terminated. Pointwise probabilities do not license hunting for the peak. A "
        "limit that only the prior sets is left blank, and so is its odds ratio."
    )
    if rows["note"].any():
        note += f" A row is blank where nobody under {grid.reference_age} was employed."
    return Listing("class-members", f"Every terminated employee aged {grid.cutoff} or more", frame, note)


def _without_unset_limits(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows, with a blank for each limit that the records do not set, and for its odds ratio."""
    rows = rows.copy()
    for place, low, high in zip(rows.index, rows["lower"], rows["upper"], strict=True):
        if not math.isnan(low) and (known := Ratio(1, low, high, 0, "credible").one_sided):
            blank = ["odds_ratio"]
            if not known.low:
                blank.append("lower")
            if math.isinf(known.high):
                blank.append("upper")
            rows.loc[place, blank] = math.nan
    return rows


def controls(view: View) -> list[Component]:
    """The panel for the class, the ages compared with it, the event, the prior and the precision."""
    analysis, c = view.analysis, Controls(view.analysis, "questions")
    settings, comparison = analysis.of(CLASS), compared(analysis, "surface")
    chosen = None if settings.event_date else settings.event or 1
    unset = settings.reference_youngest is None
    return [
        group(
            "The class",
            row(c.number("youngest", str(comparison.cutoff)), c.number("oldest", "any")),
            row(c.date("start"), c.date("end")),
        ),
        group(
            "Compared with",
            row(
                c.number("reference_youngest", "any"),
                c.number("reference_oldest", str(comparison.reference_age - 1) if unset else "any"),
            ),
        ),
        group(
            "Before and after",
            row(*event_buttons(analysis, "questions.event", "questions.event_date", chosen)),
            c.date("event_date"),
        ),
        group("The surface's prior", *prior_sliders(analysis), *trend_slider(view), is_open=False),
        group(
            "Precision",
            row(
                Controls(analysis, "surface").number("band_years"),
                Controls(analysis, "surface").number("period_days"),
            ),
            row(c.number("draws"), c.number("seed")),
            is_open=False,
        ),
        c.reset(),
    ]


def contribute(study: Study) -> Contribution:
    """An empty contribution: the class's average restates the surface, which Findings already has."""
    return Contribution()


NOTE = MethodNote(
    "Class questions",
    "Averages over a range of ages and dates, and contrasts between ranges, are computed from seeded "
    "draws of the whole surface, so they allow for the dependence between neighbouring ages and "
    "dates.",
    (WOODWORTH_KADANE,),
)

PAGE = MethodPage.of(
    CLASS,
    NOTE,
    answer=answer,
    exhibits=exhibits,
    controls=controls,
    contribute=contribute,
    activity="Working out the class's odds",
    slug="questions",
    sections=("surface", "questions", "chance"),
)
