"""How each explanation bears on being chosen, and how the groups differ on it."""

import math
from dataclasses import dataclass

import numpy as np

from analytics import progress
from analytics.arrays import Floats, Integers
from analytics.claim.factors import WITHIN, Factor
from analytics.decisions.decisions import Adapter, Covariate, Decisions
from analytics.methods.explanations.estimate import OddsEstimate, estimate
from analytics.methods.explanations.omitted import Omitted, omitted_factor
from analytics.methods.explanations.regression import ConditionalLogit, LikelihoodPoint
from analytics.methods.explanations.steps import estimate_under
from analytics.methods.explanations.ties import tie_of
from analytics.stats.ratio import Ratio
from analytics.stats.significance import chi_squared_p, normal_p


@dataclass(frozen=True)
class Value:
    """A category, or a column of numbers as a whole."""

    label: str
    protected: float  # the category's share of the group's time at risk, or the number's mean
    reference: float
    ratio: Ratio | None  # against the base category, or for `per` more; None if undetermined
    is_base: bool = False
    per: float | None = None  # for a number


@dataclass(frozen=True)
class Bearing:
    factor: Factor
    outcome_p: float | None  # that it has no bearing on who is chosen
    group_p: float | None  # that the groups are alike on it, as far as it has a bearing
    is_against: bool  # whether the protected group has more of what goes with being chosen
    without: OddsEstimate  # the odds ratio with all the others, and not this one
    values: tuple[Value, ...] = ()


@dataclass(frozen=True)
class Bearings:
    each: tuple[Bearing, ...]
    omitted: Omitted | None


def weigh_factors(adapter: Adapter, factors: tuple[Factor, ...], level: float) -> Bearings:
    """Each factor's bearing in the model that has them all, and how strong a missing one must be."""
    people, keys = adapter.decisions, [factor.key for factor in factors]
    model = ConditionalLogit.of(people, keys)
    best = model.maximum()
    errors, each = model.errors(best), []
    for place, factor in enumerate(factors):
        progress.report(place / len(factors))
        without = estimate_under(people, [other for other in factors if other != factor], level)
        if factor.key == WITHIN:
            tie = tie_of(people, people.unit)
            each.append(Bearing(factor, tie.to_outcome, tie.to_group, tie.is_against, without))
            continue
        covariate, own = people.covariates[factor.key], np.array(model.owners) == factor.key
        logs, spreads = (best.coefficients / model.scale)[own], (errors / model.scale)[own]
        risk = covariate.terms @ logs
        if covariate.labels:  # a category in which nobody was chosen has run off to infinity
            risk = np.clip(risk, -5, 5)
        z = _difference(people, risk[covariate.codes], people.unit * (WITHIN in keys))
        values = _values(people, covariate, logs, spreads, level)
        p = _likelihood_ratio_p(model, best, factor.key)
        each.append(Bearing(factor, p, None if p is None else normal_p(z)[1], z > 0, without, values))
    dropped = {one.factor.name: one.without for one in each}
    return Bearings(tuple(each), omitted_factor(model.tally, estimate(model, level, best), dropped))


def _likelihood_ratio_p(model: ConditionalLogit, best: LikelihoodPoint, key: str) -> float | None:
    """None where the factor adds nothing to what the others and the units say."""
    others = np.array(model.owners) != key
    if not (df := model.rank() - model.rank(others)):
        return None
    return chi_squared_p(2 * (best.log_likelihood - model.maximum(None, others).log_likelihood), df)


def _difference(people: Decisions, values: Floats, unit: Integers) -> float:
    """The protected group's excess within units, in standard errors that are clustered by person."""
    exposure = people.exposure.astype(float)

    def centred(column: Floats) -> Floats:
        return column - np.bincount(unit, exposure * column)[unit] / np.bincount(unit, exposure)[unit]

    products = exposure * centred(values) * centred(people.protected.astype(float))
    # A row that stands for several people is as many clusters.
    variance = (np.bincount(people.person, products / np.sqrt(people.size)) ** 2).sum()
    return float(products.sum() / math.sqrt(variance)) if variance > 1e-12 else 0.0


def _values(
    people: Decisions, covariate: Covariate, logs: Floats, errors: Floats, level: float
) -> tuple[Value, ...]:
    times = [
        np.bincount(covariate.codes, people.exposure * who, len(covariate.terms))
        for who in (people.protected, ~people.protected)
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
    values = []
    for term, (name, column) in enumerate(zip(covariate.names, covariate.terms.T, strict=True)):
        if covariate.explanation.unrecorded is not None and name != covariate.explanation.name:
            values.append(Value(name, protected @ column, reference @ column, ratio(term)))
            continue
        per = 10.0 ** math.floor(math.log10(np.ptp(column) / 2 or 1))
        per = max(per, 1.0) if (column == column.round()).all() else per
        values.append(Value(name, protected @ column, reference @ column, ratio(term, per), per=per))
    return tuple(values)
