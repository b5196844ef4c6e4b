"""One Cox model: the effect of the records' `value`, given the adjustment terms and strata."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from analytics.decisions.stretches import Stretches
from analytics.methods.curves.covariates import Covariates
from analytics.methods.curves.incidence import Floats
from analytics.methods.curves.partial_likelihood import EventDays, Likelihood, Maximum, identified, maximise
from analytics.records.flow import INVOLUNTARY
from analytics.records.words import quoted
from analytics.stats.ratio import Ratio
from analytics.stats.significance import chi_squared_p, critical_value, normal_p

NO_TERMINATIONS = "There is no termination in the dates and rows that the model covers."
NO_CONTRAST = (
    "The effect cannot be estimated: nobody was terminated while employed alongside someone who differed "
    "in it, once the strata and adjustments are allowed for."
)
NO_CONVERGENCE = (
    "The fit did not settle. Use fewer adjustments, and look for extreme values in their columns."
)
INFINITE = (
    "The estimate is {size}, because every termination that bears on it points the same way. "
    "Its one limit and its p-value come from the score test."
)
WIDEST_LOG_RATIO = 30  # over the whole range of the values; beyond it a limit is taken to be unbounded


@dataclass(frozen=True)
class Effect:
    """A hazard ratio for each unit of the value. `note` says why a number is None."""

    terminations: int
    ratio: Ratio | None = None  # has one limit only when its value is 0 or infinite
    se: float | None = None  # of the coefficient
    p: float | None = None  # two-sided Wald test; the score test when the estimate is infinite
    likelihood_ratio_p: float | None = None
    note: str | None = None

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

    sets: EventDays
    maximum: Maximum
    scale: float  # the effect's standard deviation


@dataclass(frozen=True, eq=False)
class CoxFit:
    effect: Effect
    model: CoxModel | None = None
    warnings: tuple[str, ...] = ()


def fit_cox(records: Stretches, covariates: Covariates, level: float) -> CoxFit:
    """The fit of the records' `value`; where there is no estimate, its effect's note says why."""
    terminations = int(np.sum(records.cause == INVOLUNTARY))
    if not terminations:
        return CoxFit(Effect(0, note=NO_TERMINATIONS))
    sets = EventDays(records, covariates.stratum[records.spell])
    names, terms = covariates.terms_of(records)
    design = np.column_stack([terms, records.value])
    scales = design.std(axis=0)
    design -= design.mean(axis=0)
    design /= np.where(np.ptp(design, axis=0) > 0, scales, np.inf)
    kept = identified(sets, design)
    if len(names) not in kept:
        return CoxFit(Effect(terminations, note=NO_CONTRAST))

    design, scale = design[:, kept], float(scales[-1])
    try:
        maximum = maximise(sets, design)
        effect = _effect(sets, design, maximum, scale, level)
    except np.linalg.LinAlgError:
        return CoxFit(Effect(terminations, note=NO_CONVERGENCE))
    if effect.coefficient is None:
        return CoxFit(effect)
    return CoxFit(effect, CoxModel(sets, maximum, scale), _term_warnings(names, kept[:-1], maximum))


def _effect(sets: EventDays, design: Floats, maximum: Maximum, scale: float, level: float) -> Effect:
    terminations, estimate = len(sets.events), float(maximum.coefficients[-1])
    reach, widest = critical_value(level), WIDEST_LOG_RATIO / float(np.ptp(design[:, -1]))

    ratio_p = chi_squared_p(2 * (maximum.likelihood.log - _held_at(0.0, sets, design).log), 1)
    if maximum.diverging[-1]:
        # At the boundary the likelihood ratio overstates the evidence; the score test much less so.
        def statistic(held: float) -> float:
            likelihood = _held_at(held, sets, design)
            return float(likelihood.score() @ np.linalg.solve(likelihood.information(), likelihood.score()))

        limit = _crossing(lambda held: statistic(held) - reach**2, np.sign(estimate) * widest / 100, widest)
        if limit is None:
            return Effect(terminations, note=NO_CONTRAST)
        limits = (limit / scale, np.inf) if estimate > 0 else (-np.inf, limit / scale)
        note = INFINITE.format(size="infinite" if estimate > 0 else "a ratio of zero")
        ratio = Ratio.of_logs(math.copysign(math.inf, estimate), *limits, level)
        return Effect(terminations, ratio, None, chi_squared_p(statistic(0.0), 1), ratio_p, note)

    variance = np.linalg.inv(maximum.likelihood.information())[-1, -1]
    if not maximum.converged:
        return Effect(terminations, note=NO_CONVERGENCE)
    if not 0 < variance < (10 * widest) ** 2:
        return Effect(terminations, note=NO_CONTRAST)
    coefficient, se = estimate / scale, float(np.sqrt(variance)) / scale
    return Effect(
        terminations, Ratio.wald(coefficient, se, level), se, normal_p(coefficient / se)[1], ratio_p
    )


def _held_at(held: float, sets: EventDays, design: Floats) -> Likelihood:
    """With the effect held at one value and the other terms at their best."""
    others = maximise(sets, design[:, :-1], held * design[:, -1])
    if not others.converged:
        raise np.linalg.LinAlgError
    return Likelihood(sets, design, design @ np.append(others.coefficients, held))


def _crossing(excess: Callable[[float], float], stride: float, widest: float) -> float | None:
    """Where `excess`, which falls in the direction of `stride`, is zero. Far from 0 the fits are fragile."""
    from scipy.optimize import brentq  # slow to import

    positive = excess(0.0) > 0
    near, far = 0.0, stride if positive else -stride
    while (excess(far) > 0) == positive:
        if not positive and abs(far) > widest:
            return None
        near, far = far, 2 * far
    return float(brentq(excess, near, far, xtol=1e-8))


def _term_warnings(names: tuple[str, ...], kept: list[int], maximum: Maximum) -> tuple[str, ...]:
    warnings = []
    if dropped := [name for term, name in enumerate(names) if term not in kept]:
        warnings.append(
            f"Left out of the Cox model, as the strata or other terms fix them: {quoted(dropped)}."
        )
    if extreme := [
        names[term] for term, diverging in zip(kept, maximum.diverging, strict=False) if diverging
    ]:
        warnings.append(
            f"The Cox coefficient of {quoted(extreme)} is infinite, as when a category has no terminations. "
            "The estimate shown then rests on the other employees."
        )
    return tuple(warnings)
