"""One Cox model: the effect of the records' `value`, given the adjustment terms and strata."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from analytics.arrays import Integers, Mask
from analytics.claim.outcome import Outcome
from analytics.decisions.pools import Pools
from analytics.decisions.stretches import Stretches
from analytics.errors import InputError
from analytics.methods.curves.incidence import Floats
from analytics.methods.curves.partial_likelihood import Likelihood, Maximum, RiskSetSums, identified, maximise
from analytics.notices import Notice
from analytics.records.flow import INVOLUNTARY
from analytics.records.words import quoted
from analytics.stats.design import Term
from analytics.stats.ratio import Ratio
from analytics.stats.significance import chi_squared_p, critical_value, normal_p

MOST_TERMS = 30
NO_CONVERGENCE = Notice(
    "cox-not-converged",
    "The fit did not settle.",
    "Use fewer adjustments, and look for extreme values in their columns.",
)
WIDEST_LOG_RATIO = 30  # over the whole range of the values; beyond it a limit is taken to be unbounded


@dataclass(frozen=True, eq=False)
class Covariates:
    """The comparison's strata and explanations. Arrays have a row for each episode of the flow."""

    complete: Mask  # no chosen column is blank
    stratum: Integers
    terms: list[Term]
    adjustments: tuple[str, ...]  # how each column entered, in words
    warnings: tuple[Notice, ...]

    def usable(self, stretches: Stretches) -> Stretches:
        """The stretches of the complete episodes."""
        return stretches.where(self.complete[stretches.spell])

    def terms_of(self, stretches: Stretches) -> tuple[tuple[str, ...], Floats]:
        """The terms' names, and their values for each of the usable stretches, shape (stretches, terms)."""
        columns = (values[stretches.spell] for _, values in self.terms)
        matrix = np.column_stack([np.empty((len(stretches), 0)), *columns])
        return tuple(name for name, _ in self.terms), matrix.astype(np.float64)


def read_covariates(pools: Pools) -> Covariates:
    """The covariates that the comparison names. Rows with a blank in any of them are left out."""
    comparison, table = pools.comparison, pools.flow.table
    named = set(map(table.name, (*comparison.within, *comparison.adjust_for)))
    for column in (*comparison.protected, *comparison.reference):
        if table.name(column) in named:
            raise InputError(
                f"“{column}” sets the groups, so the Cox model cannot also adjust or stratify by it."
            )
    terms: list[Term] = []
    for explanation in pools.explanations:
        terms += explanation.terms(pools.rows, MOST_TERMS - len(terms))
    told_by_curves = Pools(pools.records, comparison.keeping()).rows.account
    warnings = (
        notice.about("In the adjusted curves and the Cox models: ")
        for notice in pools.rows.account
        if notice not in told_by_curves
    )
    adjustments = tuple(each.in_words for each in pools.explanations)
    return Covariates(pools.rows.kept, pools.units.of_row, terms, adjustments, tuple(warnings))


@dataclass(frozen=True)
class Effect:
    """A hazard ratio for each unit of the value. `note` says why a number is None."""

    terminations: int
    ratio: Ratio | None = None  # has one limit only when its value is 0 or infinite
    se: float | None = None  # of the coefficient
    p: float | None = None  # two-sided Wald test; the score test when the estimate is infinite
    likelihood_ratio_p: float | None = None
    note: Notice | None = None

    @property
    def coefficient(self) -> float | None:
        """The log hazard ratio, where it is finite."""
        return self.ratio.log if self.ratio and math.isfinite(self.ratio.log) else None

    def summary(self) -> dict[str, Any]:
        """The effect for the JSON, with its coefficient and limits on the log scale."""
        numbers = {name: value for name, value in vars(self).items() if name != "ratio"}
        return numbers | {"coefficient": self.coefficient, "limits": self.ratio and self.ratio.log_limits}


@dataclass(frozen=True, eq=False)
class CoxModel:
    """A finite fit, for its diagnostics. The effect is the last term, and every term is standardised."""

    sets: RiskSetSums
    maximum: Maximum
    scale: float  # the effect's standard deviation


@dataclass(frozen=True, eq=False)
class CoxFit:
    """A model's effect, with the model itself where the effect is finite."""

    effect: Effect
    model: CoxModel | None = None
    warnings: tuple[Notice, ...] = ()


def fit_cox(records: Stretches, covariates: Covariates, level: float, outcome: Outcome) -> CoxFit:
    """Cox regression on the records' `value`. Where there is no estimate, the effect's note says why."""
    terminations = int(np.sum(records.cause == INVOLUNTARY))
    if not terminations:
        fact = f"There is no {outcome.noun} in the dates and rows that the model covers."
        return CoxFit(Effect(0, note=Notice("cox-no-events", fact)))
    sets = RiskSetSums(records, covariates.stratum[records.spell])
    names, terms = covariates.terms_of(records)
    design = np.column_stack([terms, records.value])
    scales = design.std(axis=0)
    design -= design.mean(axis=0)
    design /= np.where(np.ptp(design, axis=0) > 0, scales, np.inf)
    kept = identified(sets, design)
    if len(names) not in kept:
        return CoxFit(Effect(terminations, note=_no_contrast(outcome)))

    design, scale = design[:, kept], float(scales[-1])
    try:
        maximum = maximise(sets, design)
        effect = _effect(sets, design, maximum, scale, level, outcome)
    except np.linalg.LinAlgError:
        return CoxFit(Effect(terminations, note=NO_CONVERGENCE))
    if effect.coefficient is None:
        return CoxFit(effect)
    return CoxFit(effect, CoxModel(sets, maximum, scale), _term_warnings(names, kept[:-1], maximum, outcome))


def _effect(
    sets: RiskSetSums, design: Floats, maximum: Maximum, scale: float, level: float, outcome: Outcome
) -> Effect:
    """The last term's ratio: with Wald limits, or with the score test's one limit where it is infinite."""
    terminations, estimate = len(sets.events), float(maximum.coefficients[-1])
    critical, widest = critical_value(level), WIDEST_LOG_RATIO / float(np.ptp(design[:, -1]))

    likelihood_ratio_p = chi_squared_p(2 * (maximum.likelihood.log - _profile(0.0, sets, design).log), 1)
    if maximum.diverging[-1]:
        # At the boundary the likelihood ratio overstates the evidence; the score test much less so.
        def statistic(held: float) -> float:
            likelihood = _profile(held, sets, design)
            return float(likelihood.score() @ np.linalg.solve(likelihood.information(), likelihood.score()))

        limit = _root(lambda held: statistic(held) - critical**2, np.sign(estimate) * widest / 100, widest)
        if limit is None:
            return Effect(terminations, note=_no_contrast(outcome))
        limits = (limit / scale, np.inf) if estimate > 0 else (-np.inf, limit / scale)
        size = "infinite" if estimate > 0 else "a ratio of zero"
        note = Notice(
            "cox-infinite",
            f"The estimate is {size}, because every {outcome.noun} that bears on it points the same way. "
            "Its one limit and its p-value come from the score test.",
        )
        ratio = Ratio.of_logs(math.copysign(math.inf, estimate), *limits, level)
        return Effect(terminations, ratio, None, chi_squared_p(statistic(0.0), 1), likelihood_ratio_p, note)

    variance = np.linalg.inv(maximum.likelihood.information())[-1, -1]
    if not maximum.converged:
        return Effect(terminations, note=NO_CONVERGENCE)
    if not 0 < variance < (10 * widest) ** 2:
        return Effect(terminations, note=_no_contrast(outcome))
    coefficient, se = estimate / scale, float(np.sqrt(variance)) / scale
    return Effect(
        terminations,
        Ratio.wald(coefficient, se, level),
        se,
        normal_p(coefficient / se)[1],
        likelihood_ratio_p,
    )


def _profile(held: float, sets: RiskSetSums, design: Floats) -> Likelihood:
    """The profile likelihood: the effect is held at one value, and the other terms are maximised."""
    others = maximise(sets, design[:, :-1], held * design[:, -1])
    if not others.converged:
        raise np.linalg.LinAlgError
    return Likelihood(sets, design, design @ np.append(others.coefficients, held))


def _root(excess: Callable[[float], float], step: float, widest: float) -> float | None:
    """The root of `excess`, which falls in the direction of `step`, by Brent's method.

    The bracket grows outwards from 0, because fits far from 0 are fragile.
    """
    from scipy.optimize import brentq  # slow to import

    positive = excess(0.0) > 0
    near, far = 0.0, step if positive else -step
    while (excess(far) > 0) == positive:
        if not positive and abs(far) > widest:
            return None
        near, far = far, 2 * far
    return float(brentq(excess, near, far, xtol=1e-8))


def _no_contrast(outcome: Outcome) -> Notice:
    return Notice(
        "cox-no-contrast",
        f"The effect cannot be estimated: nobody was {outcome.chosen} while employed alongside someone who "
        "differed in it, once the strata and adjustments are allowed for.",
    )


def _term_warnings(
    names: tuple[str, ...], kept: list[int], maximum: Maximum, outcome: Outcome
) -> tuple[Notice, ...]:
    warnings = []
    if dropped := [name for term, name in enumerate(names) if term not in kept]:
        fact = f"Left out of the Cox model, as the strata or other terms fix them: {quoted(dropped)}."
        warnings.append(Notice("cox-collinear-terms", fact))
    if infinite := [names[term] for place, term in enumerate(kept) if maximum.diverging[place]]:
        fact = (
            f"The Cox coefficient of {quoted(infinite)} is infinite, as when a category has no "
            f"{outcome.nouns}. The estimate shown then rests on the other {outcome.people}."
        )
        warnings.append(Notice("cox-infinite-terms", fact))
    return tuple(warnings)
