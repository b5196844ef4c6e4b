"""The pattern: how the protected group as a whole fared in some decisions."""

import math

from scipy.special import ndtri

from analytics.claim.factors import factors_of
from analytics.decisions.decisions import Adapter
from analytics.methods.explanations.estimate import OddsEstimate, estimate
from analytics.methods.explanations.regression import ConditionalLogit
from analytics.methods.explanations.steps import protected_surplus
from analytics.methods.headline import Headline
from analytics.stats.exact_counts import stratified_test
from analytics.stats.significance import normal_p
from analytics.stats.two_by_two import hypergeometric_moments, informative


def pattern_of(adapter: Adapter, level: float) -> Headline:
    """The exact stratified test or, with explanations, the conditional likelihood with all of them."""
    decisions, outcome = adapter.decisions, adapter.outcome
    model = ConditionalLogit.of(decisions, [factor.key for factor in factors_of(adapter.comparison)])
    best = model.maximum()
    found = estimate(model, level, best)
    observed = int(decisions.chosen[decisions.protected].sum())
    counts = {"observed": observed, "chosen_in_all": int(decisions.chosen.sum()), "compared": found.compared}
    allowed_for = adapter.comparison.likeness_in_brief
    if found.ratio is None:
        return Headline(allowed_for=allowed_for, note=found.note, **counts)  # type: ignore[arg-type]
    surplus = protected_surplus(model, best, found)
    if decisions.covariates:
        z, p = _standard_deviations(found), found.p
    else:
        tables = model.tally.tables[informative(model.tally.tables)]
        z = surplus / math.sqrt(hypergeometric_moments(tables)[1].sum())
        exact = stratified_test(tables)
        p = exact.p_two_sided if exact else normal_p(z)[1]
    against = 1 if outcome.is_adverse else -1
    return Headline(
        allowed_for=allowed_for,
        is_worse=outcome.is_worse(found.ratio.value > 1),
        expected=observed - surplus,
        shortfall=against * surplus,
        standard_deviations=against * z,
        ratio=found.ratio,
        p=p,
        note=found.note,
        **counts,  # type: ignore[arg-type]
    )


def _standard_deviations(found: OddsEstimate) -> float:
    """Wald's z. Where the odds ratio is infinite, it is the z that has the same p-value."""
    assert found.ratio and found.p is not None
    if found.se:
        return found.ratio.log / found.se
    return math.copysign(float(-ndtri(found.p / 2)), found.ratio.log)
