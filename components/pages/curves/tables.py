"""The tables of the Curves page."""

from collections.abc import Callable

from analytics.claim.groups import PROTECTED, REFERENCE
from analytics.claim.parties import Plaintiff
from analytics.methods.curves.cox import Effect
from analytics.methods.curves.readings import CurvesAtDate, GroupReading
from analytics.methods.curves.result import CurvesResult
from analytics.records.words import capitalised
from components.pages.curves.words import Sentences, chance, cox_ratio, rate
from components.ui import wording
from components.ui.blocks import Block, TableBlock, joined

DECADE = 10


def cox_table(result: CurvesResult, plaintiffs: tuple[Plaintiff, ...], say: Sentences) -> TableBlock:
    """The table of the Cox models' hazard ratios: for the group and, where it was fitted, for age."""
    models, within = result.regressions, result.comparison.within
    reference, protected = (name.phrase for name in result.cumulative.names)

    def row(comparison: str, effect: Effect, units: int = 1) -> list[str]:
        ratio = effect.ratio.power(units) if effect.ratio else None
        numbers = cox_ratio(ratio), wording.limits(ratio), wording.p_value(effect.p)
        return [comparison, *numbers, wording.count(effect.terminations)]

    rows = [row(f"{capitalised(protected)}, against {reference}", models.group)]
    notes = [f"Each ratio is one figure {say.cox_scope()}, and can hide a shorter episode."]
    if models.age:
        knot = result.comparison.reference_age
        rows.append(row(f"Each {DECADE} years of age above {knot}", models.age, DECADE))
        for plaintiff in plaintiffs[result.chosen :][:1]:
            if plaintiff.age > knot:
                comparison = f"Age {plaintiff.age}, as {plaintiff.name} was, against {knot} or under"
                rows.append(row(comparison, models.age, plaintiff.age - knot))
        notes.append(
            f"The age model takes the rate to change by the same factor with each year above {knot}."
        )
    if models.adjustments:
        notes.append(f"Adjusted for {wording.listed(models.adjustments)}.")
    if within:
        notes.append(f"Stratified by {wording.listed(within)}.")
    notes += dict.fromkeys(effect.note for effect in (models.group, models.age) if effect and effect.note)
    columns = ["Comparison", "Hazard ratio", say.confidence, "p (two-sided)", capitalised(say.outcome.nouns)]
    return TableBlock("cox", "Cox models", columns, rows, joined(*notes))


def tests_table(result: CurvesResult) -> TableBlock:
    """The table of the log-rank test and the two tests of a trend in the Cox ratio."""
    models, outcome = result.regressions, result.cumulative.outcome
    test, trend = models.log_rank, models.trend
    question = f"Did the groups’ {outcome.noun} rates differ?"
    if test:
        question += (
            f" The protected group had {wording.counted(test.observed, outcome.noun)}, where equal rates "
            f"would give {wording.number(test.expected, 1)}."
        )
    tests = [
        ("Log-rank", question, test.p if test else None),
        ("Linear trend", "Did the Cox ratio rise or fall steadily?", trend.linear_p if trend else None),
        ("Quadratic trend", "Did it peak or dip in the middle?", trend.quadratic_p if trend else None),
    ]
    note = (
        "A p-value is how often chance alone would give a result at least this extreme if the answer were "
        "no. It is not the chance that the answer is no, and the trend tests miss many changes."
    )
    if models.adjustments:
        note += " The log-rank test uses the strata, but not the adjustments."
    if any(p is None for *_, p in tests):
        note += (
            f" A test is not defined when too few {outcome.nouns} compare the groups; the trend tests also "
            "need a finite Cox ratio."
        )
    rows = [[name, asked, wording.p_value(p)] for name, asked, p in tests]
    return TableBlock("tests", "Tests", ["Test", "Question", "p"], rows, note)


def value_tables(result: CurvesResult, say: Sentences) -> list[Block]:
    """The tables of the curves' values and their ratios, on plaintiffs' dates and at the end."""
    readings = [*result.plaintiffs[result.chosen :][:1], result.end]
    labels = [name.label for name in result.cumulative.names]
    quantities: dict[str, Callable[[GroupReading], str]] = {
        "At risk": lambda group: wording.count(group.at_risk),
        f"Still {say.outcome.remaining}": lambda group: chance(group.survival),
        capitalised(say.outcome.chosen): lambda group: chance(group.cif),
        "Left otherwise": lambda group: chance(group.other_cif),
        "Conditional probability": lambda group: chance(group.cp),
        "Rate per 100 a year": rate,
    }
    values = [
        [wording.day(reading.date), labels[group], *(shown(value) for shown in quantities.values())]
        for reading in readings
        if result.window.start <= reading.date <= result.window.end
        for group, value in ((PROTECTED, reading.protected), (REFERENCE, reading.reference))
    ]
    ratios = [row for reading in (*result.plaintiffs, result.end) for row in _ratio_rows(reading)]
    ratio_columns = ["Date", "Measure", "Ratio", say.confidence, "Whole-curve band", "Note"]
    return [
        TableBlock("values", "Each group’s curves", ["Date", "Group", *quantities], values),
        TableBlock("ratios", "The ratios on each date", ratio_columns, ratios),
    ]


def _ratio_rows(reading: CurvesAtDate) -> list[list[str]]:
    return [
        [
            f"{wording.day(reading.date)}, {reading.name}",
            measure,
            wording.ratio(ratio.pointwise),
            wording.limits(ratio.pointwise),
            wording.limits(ratio.simultaneous),
            ratio.note or "",
        ]
        for measure, ratio in (("Hazard ratio", reading.hazard_ratio), ("Odds ratio", reading.odds_ratio))
    ]
