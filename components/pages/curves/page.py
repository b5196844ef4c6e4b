"""The Curves page: how the two groups fared through time, with no prior."""

from dataclasses import replace

from analytics.case.study import Study
from analytics.methods.curves.method import CURVES
from analytics.methods.curves.result import CurvesResult
from analytics.records.words import capitalised
from components.pages.curves import figures, tables
from components.pages.curves import ratio_figures as ratios
from components.pages.curves.controls import controls
from components.pages.curves.finding import contribute
from components.pages.curves.words import NOTE, Sentences, cox_ratio
from components.ui import wording
from components.ui.blocks import (
    Block,
    Card,
    Cards,
    Caution,
    Details,
    Figure,
    Lead,
    Link,
    Note,
    Prompt,
    Text,
    cautions,
)
from components.ui.page import MethodPage
from components.ui.plotting.common import Plot


def answer(study: Study) -> list[Block]:
    """The hazard ratio in words, with its cards, the warnings and any offer of another start."""
    result = study.result(CURVES)
    say = Sentences(result)
    blocks: list[Block] = [Lead(say.lead())]
    if result.plaintiffs:
        ratio = result.plaintiffs[result.chosen].hazard_ratio
        if ratio.pointwise is not None and ratio.note:
            blocks.append(Caution(ratio.note))
    blocks += [Cards([*_plaintiff_cards(result), _cox_card(result, say)]), *cautions(result.warnings)]
    if not say.outcome.is_adverse:
        clock = f"These curves follow each {say.outcome.person} in the pool to their first {say.outcome.noun}"
        blocks.append(Note(f"{clock} in the window, or until they leave."))
    if start := result.suggested_start:
        offer = Prompt(f"Start the cumulative curves on {wording.day(start)}")
        blocks.append(Text([Link(offer, "curves", {"curves.start": start.isoformat()})]))
    return blocks


def _plaintiff_cards(result: CurvesResult) -> list[Card]:
    cards = []
    for number, reading in enumerate(result.plaintiffs):
        ratio = reading.hazard_ratio
        missing = ratio.pointwise is None
        cards.append(
            Card(
                reading.name,
                "No finite ratio" if missing else f"{wording.ratio(ratio.pointwise)}×",
                f"{result.cumulative.outcome.noun} rate around {wording.day(reading.date)}",
                [str(ratio.note) if missing else wording.interval(ratio.pointwise)],
                choose={"curves.plaintiff": number + 1},
                chosen=number == result.chosen,
            )
        )
    return cards


def _cox_card(result: CurvesResult, say: Sentences) -> Card:
    effect = result.regressions.group
    value = "No finite ratio" if effect.coefficient is None else f"{cox_ratio(effect.ratio)}×"
    lines = [f"{wording.interval(effect.ratio)}; {wording.p_equals(effect.p)}."] if effect.ratio else []
    return Card(
        "Cox model",
        value,
        f"{say.outcome.noun} rate {say.cox_scope()}",
        [*lines, *filter(None, [effect.note])],
    )


def exhibits(study: Study) -> list[Block]:
    """The curves of rates, chances and their ratios, with the Cox models, the tests and the numbers."""
    result = study.result(CURVES)
    say = Sentences(result)
    days = f"{result.hazards.bandwidth:g} days"
    noun, nouns, chosen = say.outcome.noun, say.outcome.nouns, say.outcome.chosen
    rounds, verb = ("layoff", "terminate") if say.outcome.is_adverse else ("round", "choose from")

    def drawn(key: str, title: str, plot: Plot, description: str, note: str) -> Figure:
        return Figure(
            key, title, figures.marked(plot, study.judged_analysis, result.window), description, note
        )

    curves = [
        drawn(
            "hazard-ratio",
            f"Ratio of {noun} rates (hazard ratio)",
            ratios.hazard_ratio_figure(result),
            say.hazard_ratio(),
            f"The curve draws on {days} either side of each date. It shows when the rates differed, and not "
            f"why, or the day a practice began. The line breaks where a group had no {noun} within "
            "reach. The shaded limits hold for a date fixed beforehand, and the dotted band for the whole "
            "curve.",
        ),
        drawn(
            "hazards",
            f"{capitalised(noun)} rates (smoothed hazards)",
            figures.hazard_figure(result),
            say.hazards(),
            f"Shows how fast each group was being {chosen}, drawing on {days} either side; it does not "
            f"show single {rounds}s, which are spread out. Rates in the grey stretches are too low, since "
            "part of that reach has no data.",
        ),
        drawn(
            "incidence",
            f"{capitalised(nouns)} and other exits so far (cumulative incidence)",
            figures.incidence_figure(result),
            say.incidence(),
            "Shows what became of someone employed from the start, facing each day’s rates in turn. It does "
            f"not isolate the employer’s choices: a group that resigns more has fewer left to {verb}.",
        ),
        drawn(
            "conditional",
            f"{capitalised(nouns)} among those who had not left otherwise (conditional probability)",
            figures.chance_figure(result, lambda one: one.cumulative.cp),
            say.conditional(),
            f"Shows {nouns} with resignations and retirements set aside. It does not show what would "
            "have happened to those who left, had they stayed.",
        ),
        drawn(
            "odds-ratio",
            f"Ratio of the odds of {noun} so far (conditional odds ratio)",
            ratios.odds_ratio_figure(result),
            say.odds_ratio(),
            f"Compares the two conditional probabilities as odds: the chance of {noun} over the chance "
            "of none. It adds up everything before each date, so it does not show that the difference "
            "continued.",
        ),
    ]
    models: list[Block] = [
        tables.cox_table(result, study.judged_plaintiffs, say),
        tables.tests_table(result),
    ]
    trend, coefficient = result.regressions.trend, result.regressions.group.coefficient
    if trend and coefficient is not None:
        residuals = drawn(
            "residuals",
            "Does one hazard ratio fit the whole period? (scaled Schoenfeld residuals)",
            ratios.residual_figure(result, trend, coefficient),
            say.residuals(),
            f"High dots are {nouns} in the protected group, and low dots the others. A smooth that "
            "strays from the dashed line shows a changing ratio; a flat one does not show that the groups "
            "fared alike.",
        )
        models.append(replace(residuals, personal=True))
    more: list[Block] = [
        drawn(
            "survival",
            f"Still {say.outcome.remaining} (product-limit survival)",
            figures.chance_figure(result, lambda one: one.cumulative.survival),
            say.survival(),
            f"It does not separate {nouns} from resignations, or from other exits.",
        ),
        drawn(
            "cumulative-hazard",
            f"{capitalised(noun)} rates added up (Nelson-Aalen cumulative hazard)",
            figures.cumulative_hazard_figure(result),
            say.cumulative_hazard(),
            f"Its slope is the {noun} rate with no smoothing, so each {rounds} is a step. It is not a "
            "probability.",
        ),
    ]
    first = next(one for one in curves if one.key == result.settings.curve)
    rates, so_far = ([one for one in some if one is not first] for some in (curves[:2], curves[2:]))
    return [
        first,
        *(Text(text) for text in (say.meaning(), say.likeness()) if text),
        Details("Each group's rate", rates),
        Details(f"Chances of {noun} so far", so_far),
        Details("Cox models and tests", models),
        Details("Survival and cumulative hazard", more),
        Details("The numbers behind the curves", tables.value_tables(result, say)),
        Note(
            f"The curves’ limits come from {wording.count(result.settings.resamples)} resamples of the "
            f"{say.outcome.people} (seed {result.settings.seed}). "
            "A significant difference is one that chance alone would seldom produce; it does not show the "
            "cause. The method is Tableman and Stahel’s."
        ),
    ]


PAGE = MethodPage.of(
    CURVES,
    NOTE,
    answer=answer,
    exhibits=exhibits,
    controls=controls,
    contribute=contribute,
    activity="Working out the curves",
)
