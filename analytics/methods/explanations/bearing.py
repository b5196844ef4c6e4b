"""How each explanation bears on the outcome and on the groups, and how strong a missing one must be."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analytics import progress
from analytics.arrays import Floats, Integers
from analytics.claim.factors import WITHIN, Factor
from analytics.decisions.decisions import Adapter, Covariate, Decisions
from analytics.decisions.risk_sets import Tally
from analytics.methods.explanations.estimate import OddsEstimate, estimate
from analytics.methods.explanations.regression import ConditionalLogit, LikelihoodPoint
from analytics.methods.explanations.steps import estimate_under
from analytics.methods.explanations.ties import tie_of
from analytics.stats.ratio import Ratio
from analytics.stats.significance import chi_squared_p, normal_p


@dataclass(frozen=True)
class Value:
    """A category, a knot of a curve, or a column of numbers as a whole."""

    label: str
    protected: float  # the category's share of the group's time at risk, or the number's mean
    reference: float
    ratio: Ratio | None  # against the base category, or for `per` more; None if undetermined
    is_base: bool = False
    per: float | None = None  # for a number
    is_unrecorded: bool = False  # whether it marks where a number is missing; its label names the column


@dataclass(frozen=True)
class Bearing:
    """One explanation's tie to the outcome and to the group, in the model that has them all."""

    factor: Factor
    outcome_p: float | None  # that it has no bearing on who is chosen
    group_p: float | None  # that the groups are alike on it, as far as it has a bearing
    is_against: bool  # whether the protected group has more of what goes with faring worse
    without: OddsEstimate  # the odds ratio with all the others, and not this one
    values: tuple[Value, ...] = ()


@dataclass(frozen=True)
class Omitted:
    """How strong a factor that is missing from the data would have to be to account for the odds ratio.

    A factor of strength 2 doubles the risk of being chosen, and is twice as common in the group that is
    chosen more.
    """

    risk_ratio: float | None  # of the group that is chosen more; None where the odds ratio is 0 or infinite
    e_value: float | None
    e_value_of_limit: float  # to bring the interval to 1; 1 where it holds 1 already
    strongest: str | None  # the explanation whose omission moves the ratio most
    strongest_e_value: float | None  # the least strength that could move it so far


@dataclass(frozen=True)
class Bearings:
    """The bearing of each explanation, and the strength that a missing one would need."""

    each: tuple[Bearing, ...]
    omitted: Omitted | None


def weigh_factors(adapter: Adapter, factors: tuple[Factor, ...], level: float) -> Bearings:
    """Each factor's bearing in the model that has them all, and how strong a missing one must be."""
    decisions, keys = adapter.decisions, [factor.key for factor in factors]
    model = ConditionalLogit.of(decisions, keys)
    best = model.maximum()
    errors, each = model.errors(best), []
    unit = decisions.unit if WITHIN in keys else np.zeros_like(decisions.unit)
    for place, factor in enumerate(factors):
        progress.report(place / len(factors))
        without = estimate_under(decisions, [other for other in factors if other != factor], level)
        if factor.key == WITHIN:
            tie = tie_of(decisions, decisions.unit)
            each.append(Bearing(factor, tie.to_outcome, tie.to_group, tie.is_against, without))
            continue
        covariate, own = decisions.covariates[factor.key], np.array(model.owners) == factor.key
        logs, log_errors = (best.coefficients / model.scale)[own], (errors / model.scale)[own]
        risk = covariate.terms @ logs
        if covariate.labels:  # a category in which nobody was chosen has run off to infinity
            risk = np.clip(risk, -5, 5)
        z = _difference(decisions, risk[covariate.codes], unit)
        values = _values(decisions, covariate, logs, log_errors, level)
        p = _likelihood_ratio_p(model, best, factor.key)
        group_p = None if p is None else normal_p(z)[1]
        each.append(Bearing(factor, p, group_p, decisions.outcome.is_worse(z > 0), without, values))
    dropped = {one.factor.name: one.without for one in each}
    return Bearings(tuple(each), omitted_factor(model.tally, estimate(model, level, best), dropped))


def _likelihood_ratio_p(model: ConditionalLogit, best: LikelihoodPoint, key: str) -> float | None:
    """The likelihood-ratio test of one factor; None where it adds nothing to the others and the units."""
    others = np.array(model.owners) != key
    if not (df := model.rank() - model.rank(others)):
        return None
    return chi_squared_p(2 * (best.log_likelihood - model.maximum(None, others).log_likelihood), df)


def _difference(decisions: Decisions, values: Floats, unit: Integers) -> float:
    """The protected group's excess within units, in standard errors that are clustered by person."""
    exposure = decisions.exposure.astype(float)

    def centred(column: Floats) -> Floats:
        return column - np.bincount(unit, exposure * column)[unit] / np.bincount(unit, exposure)[unit]

    products = exposure * centred(values) * centred(decisions.protected.astype(float))
    # A row that stands for several people is as many clusters.
    variance = (np.bincount(decisions.person, products / np.sqrt(decisions.size)) ** 2).sum()
    return float(products.sum() / math.sqrt(variance)) if variance > 1e-12 else 0.0


def _values(
    decisions: Decisions, covariate: Covariate, logs: Floats, errors: Floats, level: float
) -> tuple[Value, ...]:
    """Each category or number of one explanation. `logs` and `errors` have shape (its terms,)."""
    times = [
        np.bincount(covariate.codes, decisions.exposure * who, len(covariate.terms))
        for who in (decisions.protected, ~decisions.protected)
    ]
    protected, reference = (time / max(time.sum(), 1) for time in times)

    def ratio(term: int, per: float = 1) -> Ratio | None:
        return None if math.isnan(errors[term]) else Ratio.wald(per * logs[term], per * errors[term], level)

    if covariate.labels is not None:
        return tuple(
            Value(
                label,
                protected[code],
                reference[code],
                ratio(row.argmax()) if row.any() else None,
                not row.any(),
            )
            for code, (label, row) in enumerate(zip(covariate.labels, covariate.terms, strict=True))
        )
    values, explanation = [], covariate.explanation
    if explanation.knots is not None:
        nearest, base = _nearest_knot(covariate, explanation.knots), explanation.base_knot
        for knot, label in enumerate(explanation.knot_labels):
            shares = protected[nearest == knot].sum(), reference[nearest == knot].sum()
            height = None if knot == base else ratio(knot - (knot > base))
            values.append(Value(f"about {label}", *shares, height, knot == base))
    for term, (name, column) in enumerate(zip(covariate.names, covariate.terms.T, strict=True)):
        if term < len(explanation.knot_labels) - 1:
            continue
        if explanation.unrecorded is not None and name != explanation.name:
            values.append(
                Value(name, protected @ column, reference @ column, ratio(term), is_unrecorded=True)
            )
            continue
        per = 10.0 ** math.floor(math.log10(np.ptp(column) / 2 or 1))
        if (column == column.round()).all():
            per = max(per, 1.0)
        values.append(Value(name, protected @ column, reference @ column, ratio(term, per), per=per))
    return tuple(values)


def _nearest_knot(covariate: Covariate, knots: Floats) -> Integers:
    """For each code of a curve, the knot nearest to its number; −1 where none is recorded."""
    explanation, rows = covariate.explanation, covariate.example
    nearest = np.searchsorted((knots[:-1] + knots[1:]) / 2, np.asarray(explanation.values)[rows])
    return nearest if explanation.unrecorded is None else np.where(explanation.unrecorded[rows], -1, nearest)


def e_value(risk_ratio: float) -> float:
    """VanderWeele and Ding's E-value: the least strength that could give a risk ratio, or its inverse."""
    ratio = max(risk_ratio, 1 / risk_ratio)
    return ratio + math.sqrt(ratio * (ratio - 1))


def omitted_factor(tally: Tally, full: OddsEstimate, dropped: Mapping[str, OddsEstimate]) -> Omitted | None:
    """The E-values of an estimate. `dropped` has the estimate without each explanation, by name."""
    if full.ratio is None:
        return None
    is_higher = full.ratio.value >= 1
    risk = _risk(tally, is_higher)

    def risk_ratio(odds_ratio: float) -> float:
        return risk + (1 - risk) * (odds_ratio if is_higher else 1 / odds_ratio)

    limit = e_value(risk_ratio(full.ratio.low if is_higher else full.ratio.high)) if full.lean else 1.0
    if full.se is None:
        return Omitted(None, None, limit, None, None)
    ratio = risk_ratio(full.ratio.value)
    strengths = {
        name: e_value(risk_ratio(one.ratio.value) / ratio)
        for name, one in dropped.items()
        if one.ratio and one.se
    }
    strongest = max(strengths, key=strengths.__getitem__, default=None)
    return Omitted(ratio, e_value(ratio), limit, strongest, strengths[strongest] if strongest else None)


def _risk(tally: Tally, of_protected: bool) -> float:
    """The share chosen among the colleagues, in group and risk set, of that group's members who were chosen.

    It is 0 where people go one at a time. In a large layoff it keeps the risk ratio under the odds ratio.
    """
    chosen, spared = (tally.tables[:, :2] if of_protected else tally.tables[:, 2:]).T
    return float(chosen @ ((chosen - 1) / np.maximum(chosen + spared - 1, 1)) / max(chosen.sum(), 1))
