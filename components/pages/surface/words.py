"""The sentences of the Surface page."""

import datetime

import numpy as np

from analytics.methods.surface.result import SurfaceEstimate, SurfaceResult
from analytics.methods.surface.settings import SurfaceSettings
from analytics.stats.ratio import ABSURD, Ratio
from components.pages.surface.likeness import allowing, among, beside, unadjusted_line
from components.pages.surface.scales import method_name
from components.ui import wording
from components.ui.blocks import Brief, Card, Changes
from components.ui.page import MethodNote

WOODWORTH_KADANE = (
    "Woodworth, G. and Kadane, J. (2010). Age- and time-varying proportional hazards models for "
    "employment discrimination. The Annals of Applied Statistics 4, 1139–1157. doi:10.1214/10-AOAS330."
)

NOTE = MethodNote(
    "The surface over age and time",
    "The {outcome.people} at risk and the {outcome.nouns} are counted by period and age band. The log odds "
    "of {outcome.noun} are a smooth surface with a thin-plate spline prior (Woodworth and Kadane 2010), "
    "whose smoothness has a gamma prior and whose anisotropy has a discrete one. With the free baseline, the "
    "model takes the number chosen from each pool as given, and weighs only who they were. An adjusted "
    "surface forms those pools within each unit, and has a term for each explanation, with a normal prior of "
    "standard deviation 2.5. A live result averages corrected Laplace approximations over a lattice of the "
    "two parameters. An MCMC result comes from the paper's reversible-jump sampler, in four seeded chains. "
    "Probabilities hold for one age and date at a time.",
    (WOODWORTH_KADANE,),
)


def choosing(place: int) -> Changes:
    """The changes that make one plaintiff's age and date the chosen point."""
    return {"surface.plaintiff": place + 1, "surface.point_date": None, "surface.point_age": None}


def finding(result: SurfaceResult, point: SurfaceEstimate) -> str:
    """The sentence that gives the probability of a disadvantage at a point, or why there is none."""
    if point.probability is None:
        return f"There is no estimate for {point.name or 'the chosen point'}. {point.note}"
    outcome = result.comparison.words
    whose = f", the age and date of {point.name}" if point.name else ""
    sentence = (
        f"There is {wording.a_probability(point.probability)} that {outcome.people} aged {point.ages} faced "
        f"{outcome.worse} odds of {outcome.event} than those under {result.grid.reference_age} on "
        f"{wording.day(point.date)}{whose}."
    )
    misfit = " But the surface does not fit the records there." if _misfits(result, point) else ""
    return among(result.comparison, sentence) + beside(point.unadjusted_probability) + misfit


def short_day(date: datetime.date) -> str:
    """A date where there is little room, such as "3 Jun 1992"."""
    return f"{date.day} {date:%b %Y}"


def threshold(result: SurfaceResult) -> str:
    """The chosen threshold of probability, as a percentage."""
    return f"{100 * result.settings.threshold:g}%"


def card(result: SurfaceResult, point: SurfaceEstimate) -> Card:
    """The card of a point's probability and odds ratio."""
    title, chosen = point.name or "Chosen point", point is result.focus
    if point.probability is None:
        return Card(title, "–", "no estimate", [point.note or ""], chosen=chosen)
    lines = [_size(result, point)]
    if not chosen and _misfits(result, point):  # the lead says so of the chosen point
        lines.append("The surface does not fit the records here.")
    if other := point.unadjusted:
        lines.append(unadjusted_line(other.probability, other.ratio))
    measure = "adjusted probability" if result.comparison.adjusts else "probability"
    label = f"{measure} of {result.grid.outcome.worse} odds · {method_name(result)}"
    return Card(title, wording.probability(point.probability), label, lines, chosen=chosen)


def _misfits(result: SurfaceResult, point: SurfaceEstimate) -> bool:
    assert point.period is not None
    assert point.band is not None
    return result.fit.caution_about(point.period, point.band) is not None


def _size(result: SurfaceResult, point: SurfaceEstimate) -> str:
    assert point.ratio
    outcome = result.comparison.words
    who = f"On {wording.day(point.date)}, {outcome.people} aged {point.ages} had"
    others = f"those under {result.grid.reference_age}"
    odds = f"{wording.ratio(point.ratio)} times the odds of {outcome.event} of {others}"
    known = point.ratio.one_sided
    if not known:
        return f"{who} an estimated {odds} ({wording.interval(point.ratio)})."
    if not has_a_limit(known):
        return "The records set no limit to the odds ratio, either way."
    chance, missing = one_sided_chance(known), "upper" if known.low else "lower"
    return f"{who} {odds}, with {chance} probability under this prior. The records set no {missing} limit."


def has_a_limit(known: Ratio) -> bool:
    """Whether the records set either limit to a ratio."""
    return bool(known.low or np.isfinite(known.high))


def one_sided_chance(known: Ratio) -> str:
    """The probability, as a percentage, that a ratio lies within the one limit that it has."""
    return wording.setting_percent((1 + known.level) / 2)


def _median(log_ratio: float) -> str:
    """An end of a range of estimates, which no records pin down beyond `ABSURD`."""
    if abs(log_ratio) <= np.log(ABSURD):
        return wording.ratio(np.exp(log_ratio))
    return f"over {ABSURD:,}" if log_ratio > 0 else f"under {1 / ABSURD:g}"


def terms(result: SurfaceResult) -> str:
    """The note on how to read an odds ratio, its credible interval and a probability."""
    outcome = result.comparison.words
    return (
        f"An odds ratio of 1 is no difference from {outcome.people} under {result.grid.reference_age}; 2 is "
        f"twice their odds of {outcome.event}. The ratio lies in its credible interval with probability "
        f"{wording.setting_percent(result.settings.level)}, "
        "given the records and the prior: what is assumed beforehand about how sharply the ratio can vary. "
        "Each probability concerns one age and date. Searching the surface for its peak overstates the "
        f"evidence, and no number here shows why anyone was {outcome.harmed}."
    )


def about_odds(result: SurfaceResult) -> str:
    """The sentence that gives the range of the estimated odds ratio at protected ages."""
    medians = _among_protected(result, result.median)
    return (
        f"For {result.comparison.words.people} aged {result.grid.cutoff} or more, the estimate runs from "
        f"{_median(medians.min())} to {_median(medians.max())} times the odds of those under "
        f"{result.grid.reference_age}{allowing(result.comparison)}."
    )


def about_probability(result: SurfaceResult) -> str:
    """The sentence on how much of the time worked at protected ages reaches the threshold."""
    above = _among_protected(result, result.probability) >= result.settings.threshold
    share = np.average(above, weights=_among_protected(result, result.grid.at_risk))
    part = {0: "none", 1: "all"}.get(share) or wording.probability(share)
    outcome = result.grid.outcome
    time = "the time worked by" if outcome.is_adverse else "the time spent in the pool by"
    whole = time if outcome.has_careers else "the"
    people, alike = result.comparison.words.people, allowing(result.comparison)
    return Brief(
        f"The probability is at least {threshold(result)} for {part} of {whole} "
        f"{people} aged {result.grid.cutoff} or more{alike}.",
        f"For each age and date, the colour gives the probability that {people} faced {outcome.worse} odds "
        f"of {outcome.event} than those under {result.grid.reference_age}{alike}.",
    )


def _among_protected(result: SurfaceResult, surface: np.ndarray) -> np.ndarray:
    return surface[result.grid.observed & result.grid.protected]


def about_slice(result: SurfaceResult, medians: np.ndarray, observed: np.ndarray, across: str) -> str:
    """The sentences on a slice's range of odds ratios, and on its value at the chosen point."""
    if not observed.any():
        return f"Nobody of this age was {result.grid.outcome.in_pool}, so the line is an extrapolation."
    low, high = (_median(end(medians[observed])) for end in (np.min, np.max))
    spread = f"is {low}" if low == high else f"runs from {low} to {high}"
    return (
        f"The odds ratio {spread} {across}{allowing(result.comparison)}. At the "
        f"chosen point it is {wording.with_limits(result.focus.ratio)}."
    )


def about_raw(result: SurfaceResult, when: str) -> str:
    """The note on a slice's raw odds ratios; an adjusted surface has none."""
    if result.comparison.adjusts:
        return ""
    outcome = result.comparison.words
    return (
        f"Circles are the records’ own odds ratios {when}, unsmoothed; with few {outcome.nouns} they scatter "
        f"widely. A triangle is off the scale, as when one side had no {outcome.noun}."
    )


def statement(settings: SurfaceSettings) -> str:
    """The elicited prior in plain words."""
    stretch = "a quarter" if settings.elicited_days == 91 else f"{settings.elicited_days} days"
    return (
        f"“The odds ratio for a {settings.elicited_years:g}-year age gap is unlikely to change more than "
        f"{settings.elicited_percent:g}% in {stretch}”, beyond its steady trend. Unlikely means a "
        f"{100 * (1 - settings.elicited_confidence):.3g}% chance."
    )


def about_prior(result: SurfaceResult) -> str:
    """The sentence that states the prior of λ, or the value at which it is held."""
    settings = result.settings
    if settings.smoothness is not None:
        return f"The smoothness λ is held at {wording.significant(settings.smoothness)}."
    source = "your statement" if settings.rates == "elicited" else "Table 3 of Woodworth and Kadane (2010)"
    scaled = "" if settings.roughness == 1 else f", multiplied by {settings.roughness:g}"
    said = f" {statement(settings)}" if settings.rates == "elicited" else ""
    return (
        f"Given ρ, λ has a gamma prior with shape {settings.shape:g} and rates from {source}{scaled}.{said}"
    )


def about_model(result: SurfaceResult) -> str:
    """The sentences on what the grid counts, and on the baseline."""
    grid, within = result.grid, wording.listed(["day", *result.comparison.within])
    outcome = result.comparison.words
    baseline = {
        "free": f"Each {within} has its own overall rate, so only who was chosen within one counts.",
        "smooth": f"One smooth surface carries the overall rate of {outcome.noun} as well.",
    }[result.settings.baseline]
    if grid.account and not grid.account.uncompared:
        baseline += f" Every {outcome.noun} in the rows used had somebody to be compared with."
    return (
        f"The model counts {wording.counted(grid.terminated.sum(), outcome.full_noun)} in "
        f"{wording.counted(grid.periods, 'period')} of {wording.counted(grid.period_days, 'day')} and "
        f"{grid.bands} age bands of {wording.counted(grid.band_years, 'year')}. {baseline}"
    )


def about_steps(result: SurfaceResult) -> str:
    """The sentences on the steps that the surface is allowed; empty if there is none."""
    settings, grid, steps = result.settings, result.grid, []
    if settings.step_age:
        steps.append(f"at age {settings.step_age}")
    if settings.step_date and (period := grid.period_of(settings.step_date)):
        first = wording.day(grid.window.date(grid.first_days[period]))
        steps.append(f"for those aged {settings.step_age or grid.cutoff} or more from the period of {first}")
    if not steps:
        return ""
    return (
        f"The surface may step {', and '.join(steps)}. No number here allows for a step having been picked "
        "after seeing the records."
    )
