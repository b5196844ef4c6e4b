"""The sentences of the Explanations page."""

from analytics.claim.factors import TENURE, WITHIN
from analytics.claim.outcome import Outcome
from analytics.methods.explanations.bearing import Bearing, Omitted
from analytics.methods.explanations.estimate import OddsEstimate
from analytics.methods.explanations.result import ExplanationsResult
from analytics.methods.explanations.steps import MOST_COMBINED, ExplanationStep
from analytics.methods.explanations.units import UnitByUnit
from analytics.notices import Notice
from analytics.records.words import capitalised, folded, quoted
from components.ui import wording


def step_label(result: ExplanationsResult, step: ExplanationStep) -> str:
    """What a step adds."""
    if not step.factors:
        return "Same date only" if result.is_flow and result.outcome.has_careers else "Unadjusted"
    newest = step.factors[-1]
    return f"+ same {newest.name}" if newest.key == WITHIN else f"+ {newest.name}"


def lead(result: ExplanationsResult) -> str:
    """The last step's answer, beside the unadjusted one."""
    stepwise = result.stepwise
    first, last = stepwise.steps[0].estimate, stepwise.steps[-1].estimate
    alike = f"Allowing for {wording.listed(factor.name for factor in result.factors)}"
    alike = alike if result.factors else "With no explanation allowed for"
    raw = wording.ratio(first.ratio) if first.se else wording.limits(first.ratio)
    before = f" Unadjusted, the odds ratio is {raw}." if result.factors and first.ratio else ""
    if last.ratio is None:
        return f"{alike}, the records give no odds ratio.{before}"
    reference, protected = (name.phrase for name in result.names)
    ratio = last.ratio
    if last.se:
        size, sureness = str(wording.ratio(ratio)), wording.interval(ratio)
    else:  # only one limit
        size = (
            f"at least {wording.ratio(ratio.low)}" if ratio.value else f"at most {wording.ratio(ratio.high)}"
        )
        sureness = f"{wording.setting_percent(ratio.level)} confidence; {wording.p_equals(last.p)}"
    chance = "" if last.lean else " That is not significant."
    return (
        f"{alike}, the odds of {result.outcome.event} for {protected} were {size} times those for "
        f"{reference} ({sureness}).{chance}{before}"
    )


def tests_disagree(exact: float, wald: float) -> Notice:
    """That only one of two p-values is significant, and which of them counts."""
    exactly, roughly = f"exact test ({wording.p_equals(exact)})", f"regression ({wording.p_equals(wald)})"
    passes, fails = (exactly, roughly) if exact < wald else (roughly, exactly)
    fact = (
        f"The gap is significant by the {passes}, but not by the {fails}. The finding for the whole group "
        "rests on the exact test, because the regression's test is an approximation."
    )
    return Notice("tests-disagree", fact)


def before_and_after(result: ExplanationsResult) -> str:
    """The odds ratio without and with the explanations, and no interval; empty unless both are finite."""
    first, last = result.stepwise.steps[0].estimate, result.stepwise.steps[-1].estimate
    if not (first.se and last.se):
        return ""
    reference, protected = (name.phrase for name in result.names)
    text = (
        f"With no explanation allowed for, the odds of {result.outcome.event} for {protected} were "
        f"{wording.ratio(first.ratio)} times those for {reference}."
    )
    if not result.factors:
        return text
    names = wording.listed(factor.name for factor in result.factors)
    return f"{text} Allowing for {names}, that odds ratio is {wording.ratio(last.ratio)}."


def counts(result: ExplanationsResult) -> str:
    """The count against what is expected, and how many had nobody to be compared with."""
    stepwise = result.stepwise
    last = stepwise.steps[-1].estimate
    total = wording.counted(stepwise.chosen, result.outcome.noun)
    went = "fell on" if result.outcome.is_adverse else "went to"
    text = f"Of {total} in the two groups, {stepwise.observed:,} {went} the protected group"
    if last.ratio:
        text += f", where {wording.number(stepwise.expected, 1)} would be expected at equal odds"
    if alone := stepwise.chosen - last.compared:
        return f"{text}. {alone:,} had nobody to be compared with."
    return f"{text}."


def steps_note(result: ExplanationsResult) -> str:
    """How to read the steps."""
    text = "An interval that crosses 1 is not significant."
    if result.factors:
        text = f"Each line adds to those above it, and all start from the same people. {text}"
    if result.plaintiffs:
        worse = result.outcome.worse
        text += f" A plaintiff's column is the surface's probability of {worse} odds at their age and date"
        if result.surface.baseline != "free":
            text += " (free baseline)"
        is_wider = result.factors and result.stepwise.set_aside
        text += "; it keeps rows whose only blank is in a later explanation." if is_wider else "."
    return text


def bearing(result: ExplanationsResult, one: Bearing) -> str:
    """Whether an explanation bears on the outcome, and whether the groups differ on it."""
    name, alpha = capitalised(one.factor.name), 1 - result.settings.level
    if one.outcome_p is None or one.group_p is None:
        return (
            f"{name} adds nothing: it is the same for all who are compared, or repeats another explanation."
        )
    bears, differs = (wording.p_equals(p) for p in (one.outcome_p, one.group_p))
    words = result.outcome
    if one.factor.key == WITHIN:
        spread = "differ" if one.group_p < alpha else "do not clearly differ"
        text = f"The two groups {spread} by {one.factor.name} ({differs}). "
        text += "Where the protected group is more common, "
        if one.outcome_p < alpha:
            often = "more" if one.is_against == words.is_adverse else "less"
            text += f"{words.nouns} were {often} frequent ({bears})."
        else:
            text += f"the rate of {words.nouns} is not clearly different ({bears})."
    elif one.outcome_p >= alpha:
        text = f"{name} is not clearly related to who was {words.chosen} ({bears})."
    else:
        placed = f"The protected group stands {'worse' if one.is_against else 'better'}"
        placed = placed if one.group_p < alpha else "The two groups do not clearly differ"
        text = f"{name} is related to who was {words.chosen} ({bears}). {placed} on it ({differs})."
    if len(result.factors) > 1 and one.without.ratio:
        text += (
            f" If {one.factor.name} is left out, the odds ratio is {wording.with_limits(one.without.ratio)}."
        )
    return text


def may_hide(result: ExplanationsResult) -> list[str]:
    """The warning where the protected group fares worse on something that the employer may control."""
    alpha, free = 1 - result.settings.level, set(map(folded, result.settings.beyond_control))
    columns = {WITHIN: result.comparison.within, TENURE: ()}
    names = [
        one.factor.name
        for one in result.bearings.each
        if one.is_against
        and max(one.outcome_p or 1, one.group_p or 1) < alpha
        and set(map(folded, columns.get(one.factor.key, [one.factor.key]))) - free
    ]
    if not names:
        return []
    return [
        f"Part of the gap goes with {wording.listed(names)}, which this analysis takes as given. If the "
        "employer's own decisions put the protected group at a disadvantage there, the analysis may "
        "understate the gap."
    ]


def combinations(result: ExplanationsResult) -> str:
    """The range of the odds ratio over every combination, and how many are significant."""
    estimates = [step.estimate for step in result.combinations]
    ratios = [one.ratio.value for one in estimates if one.ratio]
    above, below = (sum(one.lean == way for one in estimates) for way in (1, -1))
    sides = [
        f"{side} 1 in {'all' if count == len(estimates) else count} of them"
        for side, count in (("above", above), ("below", below))
        if count
    ]
    significant = f"significantly {' and '.join(sides)}" if sides else "significant in none of them"
    text = (
        f"The explanations can be combined in {len(estimates)} ways, which give odds ratios from "
        f"{wording.ratio(min(ratios))} to {wording.ratio(max(ratios))}. The ratio is {significant}."
    )
    if missing := len(estimates) - len(ratios):
        text += f" {missing} give no odds ratio, or are too large to fit, and are not drawn."
    if len(result.factors) > MOST_COMBINED:
        text += f" Those after the first {MOST_COMBINED} explanations are in every combination."
    return text


def omitted(result: ExplanationsResult, found: Omitted, last: OddsEstimate) -> list[str]:
    """How strong a missing factor would have to be, beside the strongest that is there."""
    group = "protected" if last.ratio and last.ratio.value >= 1 else "comparison"
    risk = "risk" if result.outcome.is_adverse else "chance"

    def factor(strength: float) -> str:
        times = f"{wording.ratio(strength)} times"
        return (
            f"a factor left out of the analysis would have to be as strong as one that is {times} as "
            f"common in the {group} group and brings {times} the {risk} of {result.outcome.event}."
        )

    if not last.lean:
        return [
            "The interval already includes 1, so there is no clear gap to explain. A missing factor "
            "could hide one."
        ]
    if found.e_value is None:
        return [f"To make the result no longer significant, {factor(found.e_value_of_limit)}"]
    texts = [
        f"To account for the whole gap, {factor(found.e_value)} To make the gap no longer significant, "
        f"{wording.ratio(found.e_value_of_limit)} times could be enough."
    ]
    if found.strongest:
        texts.append(
            f"For comparison, the strongest explanation allowed for is {found.strongest}. Measured in "
            f"the same way, its strength is {wording.ratio(found.strongest_e_value)} times."
        )
    return texts


def pattern(units: UnitByUnit, outcome: Outcome) -> str:
    """Whether the gap is common to the units."""
    differ = wording.p_equals(units.differ_p)
    if units.pattern == "common":
        text = (
            "The gap does not rest on one unit. It appears in most of them, and stays significant when "
            "any one is left out."
        )
        return f"{text} No clear difference between units is found ({differ})." if units.differ_p else text
    needed = _needed(units, outcome)
    if units.pattern == "uneven":
        return (
            f"The units differ by more than chance would give ({differ}), so one odds ratio does not "
            f"describe them all.{needed}"
        )
    if units.pattern == "unsettled":
        return f"The records do not settle whether the gap runs through all the units or only some.{needed}"
    return (
        "The units together show no clear gap against the protected group, and no clear difference "
        "between them."
    )


def _needed(units: UnitByUnit, outcome: Outcome) -> str:
    """The sentence on the units without which the gap is not significant, with a space before it."""
    names = [unit.name for unit in units.units if not unit.left_out.is_against(outcome)]
    if not names or not units.is_against:
        return ""
    if len(names) == 1:
        return f" The overall gap is no longer significant without {quoted(names)}."
    return (
        f" The overall gap is no longer significant if any one of these is left out: {quoted(names, most=3)}."
    )


def unit_counts(result: ExplanationsResult, units: UnitByUnit) -> str:
    """In how many units the protected group fared worse, and in which significantly so."""
    leaning, total = units.leaning.observed, len(units.units)
    significant = [unit.name for unit in units.units if unit.p_against < (1 - result.settings.level) / 2]
    where = f"all {total:,}" if leaning == total else f"{_how_many(leaning)} of the {total:,}"
    text = f"{capitalised(result.names[1].phrase)} fared worse than expected in {where} units."
    if leaning:
        named = f": {quoted(significant, most=3)}" if significant else ""
        text += f" Taken one unit at a time, the gap is significant in {_how_many(len(significant))}{named}."
    if units.idle:
        text += f" In {wording.counted(units.idle, 'other unit')}, there was nothing to compare."
    return text


def _how_many(count: int) -> str:
    return f"{count:,}" if count else "none"
