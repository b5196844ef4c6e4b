"""The Explanations page: “wasn't it really X?”"""

from collections.abc import Callable
from functools import partial

from analytics.case.study import Study
from analytics.findings.at_issue import judge_pattern
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.explanations.result import AtPlaintiffs, ExplanationsResult
from analytics.notices import Notice
from cache.engine import NotReady
from components.pages.explanations import figures, tables, words
from components.pages.explanations.choosing import offer
from components.pages.explanations.controls import controls
from components.pages.explanations.download import download_button
from components.pages.explanations.finding import contribute
from components.pages.selection.words import BRESLOW_DAY
from components.ui.blocks import (
    Block,
    Details,
    Figure,
    Lead,
    Note,
    Prompt,
    Text,
    Waiting,
    Widget,
    attempt,
    cautions,
    rows_set_aside,
    spaced,
    text_of,
)
from components.ui.page import MethodNote, MethodPage

ACTIVITY = "Comparing like with like"
POOR = Notice(
    "probabilities-left-out",
    "They are left out, since the live fit is poor for these records.",
    "The Surface page has the exact model.",
)
VANDERWEELE_DING = (
    "VanderWeele, T. J. and Ding, P. (2017). Sensitivity analysis in observational research: introducing "
    "the E-value. Annals of Internal Medicine 167, 268–274."
)

NOTE = MethodNote(
    "Explanations",
    "Each person who was chosen is compared with the others who faced the same decision. Where units are "
    "allowed for, those others come from the same unit. The odds ratio is that of conditional logistic "
    "regression by the exact likelihood (Breslow and Day 1980), with Wald's interval and no prior. An "
    "infinite ratio has one limit, which comes from the chance of so one-sided an outcome. A unit's own "
    "result comes from its exact distribution, with the explanations fitted to all units. The strength of a "
    "missing factor is the E-value of the risk ratio (VanderWeele and Ding 2017).",
    (BRESLOW_DAY, VANDERWEELE_DING),
)


def answer(study: Study) -> list[Block]:
    """The odds ratio with every explanation, and what qualifies it."""
    result = study.result(EXPLANATIONS)
    blocks: list[Block] = [Lead(words.lead(result)), *cautions(result.warnings)]
    blocks += attempt(lambda: _beside_the_exact_test(study, result), activity=ACTIVITY)
    return blocks + attempt(lambda: _what_to_tick(study, result), activity="Looking through the columns")


def _beside_the_exact_test(study: Study, result: ExplanationsResult) -> list[Block]:
    """A caution where Wald's test, which this page gives, disagrees with the exact one on Findings."""
    if result.comparison.has_covariates:  # then Findings gives Wald's too
        return []
    exact = judge_pattern(study) if study.answers_claim(EXPLANATIONS.section) else None
    wald, significance = result.headline.p, study.bar.significance
    if exact is None or exact.p is None or wald is None or (exact.p < significance) == (wald < significance):
        return []
    return cautions([words.tests_disagree(exact.p, wald)])


def _what_to_tick(study: Study, result: ExplanationsResult) -> list[Block]:
    # The panel lists the candidates, and is drawn again only if the answer has waited for them.
    has_choices = bool(result.candidates) or result.is_flow
    if result.factors or not has_choices:
        return []
    prompt = Prompt("Tick the employer's explanations in the panel to allow for them.")
    return offer(study, result) or [Text(prompt)]


def exhibits(study: Study) -> list[Block]:
    """The figure of the steps, and the rest folded away."""
    result = study.result(EXPLANATIONS)
    surfaces, waiting = _surfaces(result)
    plot = figures.steps(result, surfaces)
    title = "The odds ratio as each explanation enters"
    blocks: list[Block] = [
        Figure("steps", title, plot, words.counts(result), words.steps_note(result)),
        *waiting,
    ]
    blocks += _surface_cautions(result, surfaces)
    if result.factors:
        blocks += attempt(lambda: _may_hide(result), activity="Weighing each explanation")
    has_ratio = result.headline.ratio is not None
    parts: list[tuple[str, Callable[[ExplanationsResult], list[Block]], bool]] = [
        ("What each explanation does", _bearings, bool(result.factors)),
        ("Every combination of them", _combinations, len(result.factors) > 1),
        ("Common to the units, or local?", _units, has_ratio),
        ("Could something missing explain it?", _omitted, has_ratio),
    ]
    for title, build, is_wanted in parts:
        if is_wanted:
            blocks.append(Details(title, attempt(partial(build, result), activity=ACTIVITY)))
    numbers = [
        tables.steps(result, surfaces),
        Widget(download_button()),
        *rows_set_aside(result.stepwise.set_aside),
    ]
    return [*blocks, Details("The numbers, and how to check them", numbers)]


def _may_hide(result: ExplanationsResult) -> list[Block]:
    """A caution about an explanation. The units are part of the claim, so alone they get only a note."""
    said = words.may_hide(result)
    return cautions(said) if result.comparison.adjust_for else [Note(text) for text in said]


def _surfaces(result: ExplanationsResult) -> tuple[list[AtPlaintiffs], list[Block]]:
    """The surface at each step so far. The figure does not wait for the rest."""
    surfaces: list[AtPlaintiffs] = []
    for step in result.stepwise.steps:
        try:
            surface = result.at_plaintiffs(step)
        except NotReady as pending:
            return surfaces, [Waiting(pending.job, "Fitting the surface for the plaintiffs' probabilities")]
        surfaces.append(
            AtPlaintiffs((None,) * len(result.plaintiffs), (POOR,)) if surface.is_poor else surface
        )
    return surfaces, []


def _surface_cautions(result: ExplanationsResult, surfaces: list[AtPlaintiffs]) -> list[Block]:
    """The surfaces' warnings that the answer has not given; those of earlier steps are folded away."""
    said, steps = set(result.warnings), result.stepwise.steps
    notes: dict[int, Block] = {}
    for place in reversed(range(len(surfaces))):
        if new := [text for text in surfaces[place].warnings if text not in said]:
            label = words.step_label(result, steps[place])
            told = spaced([f"About the plaintiffs' probabilities on the line “{label}”:", *new])
            # A report gives the last step's warnings with the surface itself.
            notes[place] = Note(Prompt(text_of(told)) if place == len(steps) - 1 else told)
            said.update(new)
    last = [notes.pop(len(steps) - 1)] if len(steps) - 1 in notes else []
    earlier = [notes[place] for place in sorted(notes)]
    return [*last, Details("Cautions on the earlier probabilities", earlier)] if earlier else last


def _bearings(result: ExplanationsResult) -> list[Block]:
    blocks: list[Block] = [Text(words.bearing(result, one)) for one in result.bearings.each]
    return [*blocks, *tables.values(result)]


def _combinations(result: ExplanationsResult) -> list[Block]:
    if not any(step.estimate.ratio for step in result.combinations):
        return [Text("No combination gives an odds ratio.")]
    note = (
        "Each column is one model, with its interval. The dots under it mark the explanations that it holds."
    )
    plot = figures.combinations(result)
    return [
        Figure("combinations", "The odds ratio in every combination", plot, words.combinations(result), note)
    ]


def _units(result: ExplanationsResult) -> list[Block]:
    if not result.comparison.within:
        prompt = Prompt(
            " Tick a column of units, such as a department, or choose one under “Compare within”."
        )
        return [Text(["People are not compared within units.", prompt])]
    if (found := result.units) is None:
        return [Text("Fewer than two units have anybody to compare.")]
    largest = sorted(found.units, key=lambda unit: -unit.chosen)[: figures.MOST_UNITS]
    drawn = [unit for unit in found.units if unit in largest]
    plot = figures.units(drawn, result.stepwise.steps[-1].estimate, result.outcome)
    note = "A small unit is rarely significant by itself, even where the gap is real."
    if len(largest) < len(found.units):
        note += f" Only the {len(largest)} where most were chosen are drawn."
    figure = Figure("units", "The odds ratio in each unit", plot, words.unit_counts(result, found), note)
    return [Text(words.pattern(found, result.outcome)), figure, tables.units(result, found)]


def _omitted(result: ExplanationsResult) -> list[Block]:
    found, last = result.bearings.omitted, result.stepwise.steps[-1].estimate
    return [Text(text) for text in words.omitted(result, found, last)] if found else []


PAGE = MethodPage.of(
    EXPLANATIONS,
    NOTE,
    sections=("explanations", "surface", "selection"),
    answer=answer,
    exhibits=exhibits,
    controls=controls,
    contribute=contribute,
    activity=ACTIVITY,
)
