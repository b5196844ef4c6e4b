"""The pattern: how the protected group as a whole fared in some decisions."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from scipy.special import ndtri

from analytics.claim.factors import factors_of
from analytics.decisions.decisions import Adapter, Decisions
from analytics.decisions.repeats import design_effect
from analytics.findings.clustering import clustered
from analytics.findings.judgement import Judgement
from analytics.methods.explanations.estimate import NOBODY_ALIKE, OddsEstimate, estimate
from analytics.methods.explanations.regression import ConditionalLogit
from analytics.methods.explanations.steps import protected_surplus
from analytics.methods.headline import Headline
from analytics.methods.selection.settings import Inference
from analytics.methods.selection.stratified import mantel_haenszel
from analytics.methods.selection.uninformative import LONE, TOO_FEW
from analytics.stats.exact_counts import matching_ratio, stratified_test
from analytics.stats.ratio import Ratio, spelled
from analytics.stats.significance import normal_p, widened_level
from analytics.stats.two_by_two import FourCounts, hypergeometric_moments, informative

PATTERN, BACKGROUND = "pattern", "background"
SMALLEST_TAILS = 1e-8  # that an exact interval can leave out
COUNTS = ("observed", "expected", "shortfall", "standard_deviations", "chosen_in_all", "allowed_for")


@dataclass(frozen=True)
class Pattern(Judgement):
    """The judgement on the protected group as a whole, with the numbers behind it."""

    headline: Headline = field(default_factory=lambda: Headline(allowed_for=""))

    @classmethod
    def of(cls, analysis: str, headline: Headline, significance: float, noun: str = "choice") -> "Pattern":
        """A headline held to the bar. A test whose outcome is fixed by its design gives no verdict."""
        found = cls(analysis, headline=headline).by_headline(headline, significance)
        if found.p is None:
            return found
        if headline.compared == 1:
            return found.uninformative(LONE.format(noun=noun))
        is_fixed = headline.smallest_p is not None and min(found.p, headline.smallest_p) >= significance
        return found.uninformative(TOO_FEW if is_fixed else None)

    def summary(self) -> dict[str, Any]:
        """The counts, the odds ratio and the verdict, for the JSON."""
        counts = {name: getattr(self.headline, name) for name in (*COUNTS, "design_effect")}
        judged = {"p": self.p, "verdict": self.lean and self.lean.value, "note": self.note}
        return counts | spelled(self.headline.ratio, "odds_ratio", "lower", "upper") | judged


def pattern_of(adapter: Adapter, level: float) -> Headline:
    """The exact stratified test or, with explanations, the conditional likelihood with all of them."""
    decisions = adapter.decisions
    if decisions.covariates:
        found = _with_explanations(model_of(adapter), decisions, level)
    else:
        tables, effect = decisions.tables, design_effect(decisions)
        found = clustered(exact_headline(tables, decisions.outcome.is_adverse), effect)
        found = replace(found, ratio=exact_ratio(tables, level, effect))
    return replace(found, allowed_for=adapter.comparison.likeness_in_brief)


def model_of(adapter: Adapter) -> ConditionalLogit:
    """The model of the group and every explanation."""
    return ConditionalLogit.of(adapter.decisions, [factor.key for factor in factors_of(adapter.comparison)])


def exact_headline(tables: FourCounts, is_adverse: bool) -> Headline:
    """The counts and the exact test of some risk sets, shape (sets, 4), without an odds ratio."""
    useful = tables[informative(tables)]
    counts = Headline(
        allowed_for="",
        observed=int(tables[:, 0].sum()),
        chosen_in_all=int(tables[:, ::2].sum()),
        compared=int(useful[:, ::2].sum()),
    )
    if not len(useful):
        return replace(counts, note=NOBODY_ALIKE)
    expected, variance = (float(moment.sum()) for moment in hypergeometric_moments(tables))
    surplus = float(tables[:, 0].sum()) - expected
    shortfall = surplus if is_adverse else -surplus
    z = shortfall / math.sqrt(variance)
    exact = stratified_test(useful if is_adverse else useful[:, [1, 0, 3, 2]])
    return replace(
        counts,
        is_worse=shortfall > 0,
        expected=expected,
        shortfall=shortfall,
        standard_deviations=z,
        p=exact.p_two_sided if exact else normal_p(z)[1],
        smallest_p=exact.p_at_worst if exact else None,
    )


def exact_ratio(tables: FourCounts, level: float, effect: float = 1.0) -> Ratio | None:
    """The odds ratio whose interval agrees with the exact test under a design effect; None with nobody alike.

    Mantel and Haenszel's stands in where the people are too many, or the gap is far beyond doubt.
    """
    if not len(useful := tables[informative(tables)]):
        return None
    stricter = widened_level(level, effect)
    if 1 - stricter > SMALLEST_TAILS and (ratio := matching_ratio(useful, stricter)):
        return replace(ratio, level=level)
    ratio = mantel_haenszel(useful, Inference(level=level)).estimate.ratio
    return ratio and ratio.widened(effect)


def _with_explanations(model: ConditionalLogit, decisions: Decisions, level: float) -> Headline:
    best, outcome = model.maximum(), decisions.outcome
    found = estimate(model, level, best)
    observed = int(decisions.chosen[decisions.protected].sum())
    counts = Headline(
        allowed_for="",
        observed=observed,
        chosen_in_all=int(decisions.chosen.sum()),
        compared=found.compared,
        note=found.note,
    )
    if found.ratio is None:
        return counts
    surplus, against = protected_surplus(model, best, found), outcome.against
    return replace(
        counts,
        is_worse=outcome.is_worse(found.ratio.value > 1),
        expected=observed - surplus,
        shortfall=against * surplus,
        standard_deviations=against * _standard_deviations(found),
        ratio=found.ratio,
        p=found.p,
        design_effect=model.design_effect,
    )


def _standard_deviations(found: OddsEstimate) -> float:
    """Wald's z. Where the odds ratio is infinite, it is the z that has the same p-value."""
    assert found.ratio and found.p is not None
    if found.se:
        return found.ratio.log / found.se
    return math.copysign(float(-ndtri(found.p / 2)), found.ratio.log)
