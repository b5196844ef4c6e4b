"""Unit by unit: whether the gap is common to the units, or local to a few."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd
from scipy import special

from analytics import progress
from analytics.arrays import Floats, Mask
from analytics.claim.factors import Factor
from analytics.claim.outcome import Outcome
from analytics.decisions.decisions import Adapter
from analytics.decisions.repeats import design_effect
from analytics.decisions.risk_sets import Tally
from analytics.errors import InputError
from analytics.methods.explanations.estimate import OddsEstimate, estimate, wald
from analytics.methods.explanations.regression import ConditionalLogit, LikelihoodPoint
from analytics.stats.exact_counts import FARTHEST, CountDistribution, distribution_at_odds
from analytics.stats.ratio import Ratio
from analytics.stats.significance import bounded_p, widened_level, widened_tail
from analytics.stats.two_by_two import informative

MOST_REFITS = 12
MOST_UNITS = 5000
MOST_CHOSEN = 30_000  # in one unit; the work grows with its square
TIE = 1e-9
NODES, WEIGHTS = np.polynomial.hermite_e.hermegauss(15)
Pattern = Literal["common", "uneven", "unsettled", "none"]


@dataclass(frozen=True, eq=False)
class UnitCount(CountDistribution):
    """The number of one unit's protected group who were chosen, with its exact distribution."""

    observed: int  # counted from `first`
    fitting_se: float = 0.0  # the standard error that fitting the explanations adds to the log odds ratio

    def averaged_chances(self, log_odds_ratio: float = 0.0) -> Floats:
        """The chances averaged over that error, by Gauss-Hermite quadrature. Tests use these."""
        if not self.fitting_se:
            return self.chances(log_odds_ratio)
        return WEIGHTS @ self.chances(log_odds_ratio + self.fitting_se * NODES) / WEIGHTS.sum()

    def deviances(self, log_odds_ratio: float) -> Floats:
        """For each count, twice the log likelihood that it gains by an odds ratio of its own, on a grid."""
        grid = log_odds_ratio + max(self.variance(log_odds_ratio), 1) ** -0.5 * np.linspace(-12, 12, 241)
        likelihoods = special.log_softmax(self.tilted(grid), axis=1)
        return 2 * (likelihoods.max(axis=0) - likelihoods[len(grid) // 2])

    def ratio(self, level: float) -> Ratio:
        """The conditional maximum-likelihood odds ratio, with Cornfield's exact interval."""
        from scipy.optimize import brentq  # slow to import

        seen, tail = self.observed, (1 - level) / 2
        logs = []
        for rising in (
            lambda log: -self.excess(log)[seen],
            lambda log: self.averaged_chances(log)[seen:].sum() - tail,
            lambda log: tail - self.averaged_chances(log)[: seen + 1].sum(),
        ):
            if rising(-FARTHEST) > -1e-9 or rising(FARTHEST) < 1e-9:
                logs.append(-math.inf if rising(-FARTHEST) > -1e-9 else math.inf)
            else:
                logs.append(brentq(rising, -FARTHEST, FARTHEST, xtol=1e-8))
        return Ratio.of_logs(logs[0], logs[1], logs[2], level)


@dataclass(frozen=True)
class Unit:
    """One unit's counts and its own odds ratio."""

    name: str
    protected_share: float  # of its time at risk
    chosen: int  # in both groups
    exposure: int  # their days at risk; in a list of decisions, their number
    observed: int  # of the protected group, chosen
    expected: float
    ratio: Ratio
    p_against: float  # one-sided
    left_out: OddsEstimate  # of all the other units together


@dataclass(frozen=True)
class AgainstChance:
    """The number of units that show something, and the number that would by chance."""

    observed: int  # units
    expected: float


@dataclass(frozen=True)
class UnitByUnit:
    """Each unit's result, and whether the gap is common to them."""

    units: tuple[Unit, ...]  # those with somebody to compare
    idle: int  # the others
    leaning: AgainstChance  # the protected group fared worse than expected
    significant: AgainstChance  # and the unit's interval leaves out 1
    differ_p: float | None  # that all have one odds ratio
    is_against: bool  # whether the protected group fared significantly worse overall
    pattern: Pattern


def unit_by_unit(adapter: Adapter, factors: tuple[Factor, ...], level: float) -> UnitByUnit | None:
    """Each unit's own result, and the result without it; None without two units to compare."""
    decisions, outcome = adapter.decisions, adapter.outcome
    model = ConditionalLogit.of(decisions, [factor.key for factor in factors])
    tally, best = model.tally, model.maximum()
    overall, numbers = estimate(model, level, best), np.unique(tally.unit[informative(tally.tables)])
    if overall.ratio is None or len(numbers) < 2:
        return None
    chosen = np.bincount(decisions.unit, decisions.chosen)
    if len(numbers) > MOST_UNITS or chosen.max() > MOST_CHOSEN:
        raise InputError(
            f"Units are shown one by one for up to {MOST_UNITS:,}, each with up to {MOST_CHOSEN:,} people "
            "chosen."
        )
    log_odds = model.log_odds(model.without_group(best, bool(overall.se)))
    unit_of_cell = tally.unit[tally.risk_set]
    runs = [slice(*np.searchsorted(unit_of_cell, [number, number + 1])) for number in numbers]
    counts = [_count_in(tally, run, log_odds) for run in runs]
    if overall.se and len(model.scale) > 1:  # what the standard error has beyond the counts' own variance
        own = 1 / sum(count.variance(overall.ratio.log) for count in counts)
        fitting_se = max(overall.se**2 / model.design_effect - own, 0) ** 0.5
        counts = [replace(count, fitting_se=fitting_se) for count in counts]
    observed = np.bincount(decisions.unit, decisions.chosen * decisions.protected)
    exposure = np.bincount(decisions.unit, decisions.exposure)
    protected_exposure = np.bincount(decisions.unit, decisions.exposure * decisions.protected)
    left_out = _each_left_out(model, best, overall, numbers.tolist(), runs, level)
    tails = [_tails_against(count, outcome) for count in counts]
    effects = [1.0] * len(numbers)
    if model.design_effect > 1:
        members = pd.Series(decisions.unit).groupby(decisions.unit).indices
        effects = [design_effect(decisions, members[number]) for number in numbers]
    levels = [widened_level(level, effect) for effect in effects]
    units = tuple(
        Unit(
            name=decisions.unit_names[number],
            protected_share=float(protected_exposure[number] / exposure[number]),
            chosen=int(chosen[number]),
            exposure=int(exposure[number]),
            observed=int(observed[number]),
            expected=float(observed[number] - count.excess()[count.observed]),
            ratio=replace(count.ratio(widened_level(level, effect)), level=level),
            p_against=widened_tail(bounded_p(tail[count.observed]), effect),
            left_out=rest,
        )
        for number, count, tail, rest, effect in zip(numbers, counts, tails, left_out, effects, strict=True)
    )
    worse = outcome.against
    leaning = _against_chance(counts, [worse * count.excess() > TIE for count in counts])
    significant = _against_chance(
        counts, [tail < (1 - own) / 2 for tail, own in zip(tails, levels, strict=True)]
    )
    differ_p = _differ_p(counts, overall.ratio.log) if overall.se else None
    is_against = overall.is_against(outcome)
    needs_no_unit = all(rest.is_against(outcome) for rest in left_out)
    pattern: Pattern = "unsettled" if is_against else "none"
    if differ_p is not None and differ_p < 1 - level:
        pattern = "uneven"
    elif is_against and needs_no_unit and 2 * leaning.observed > len(units):
        pattern = "common"
    idle = len(np.unique(decisions.unit)) - len(units)
    return UnitByUnit(units, idle, leaning, significant, differ_p, is_against, pattern)


def _count_in(tally: Tally, cells: slice, log_odds: Floats) -> UnitCount:
    """The count over a run of whole risk sets. `log_odds` has a value for every cell of the tally."""
    chosen, protected = tally.chosen[cells], tally.protected[cells]
    found = distribution_at_odds(tally.risk_set[cells], tally.size[cells], chosen, protected, log_odds[cells])
    return UnitCount(found.first, found.log_weights, int(chosen @ protected) - found.first)


def _tails_against(count: UnitCount, outcome: Outcome) -> Floats:
    """For each possible count, the chance of one at least as bad for the protected group."""
    chances = count.averaged_chances()
    return chances[::-1].cumsum()[::-1] if outcome.is_adverse else chances.cumsum()


def _against_chance(counts: list[UnitCount], shows: list[Mask]) -> AgainstChance:
    """`shows` marks, for each unit, those of its possible counts that would show the thing."""
    pairs = list(zip(counts, shows, strict=True))
    return AgainstChance(
        sum(bool(meant[count.observed]) for count, meant in pairs),
        float(sum(count.averaged_chances() @ meant for count, meant in pairs)),
    )


def _differ_p(counts: list[UnitCount], common: float) -> float | None:
    """The likelihood-ratio test of one odds ratio for all, against a chi-squared with its exact moments.

    In small units the usual one, on K − 1 degrees of freedom, is far off. So is a score test.
    """
    statistic = mean = variance = 0.0
    for count in counts:
        chances, deviances = count.chances(common), count.deviances(common)
        statistic += deviances[count.observed]
        mean += float(chances @ deviances)
        variance += float(chances @ (deviances - chances @ deviances) ** 2)
    # The common odds ratio was fitted, which takes one unit's worth from each moment.
    scale, mean = variance / (2 * mean), mean * (1 - 1 / len(counts))
    return bounded_p(special.chdtrc(mean / scale, statistic / scale)) if scale > 1e-6 else None


def _each_left_out(
    model: ConditionalLogit,
    best: LikelihoodPoint,
    overall: OddsEstimate,
    numbers: list[int],
    runs: list[slice],
    level: float,
) -> list[OddsEstimate]:
    """One Newton step from the full fit for each unit, and a full refit for those that matter most."""
    tally = model.tally
    compared = np.where(informative(tally.tables), tally.tables[:, [0, 2]].sum(axis=1), 0)
    estimates, influence = [overall] * len(numbers), np.full(len(numbers), np.inf)
    if overall.se and overall.ratio and len(numbers) > MOST_REFITS:
        whole = model.curvature_at(best)
        variance = _inverse(whole)[0, 0]
        for place, (number, run) in enumerate(zip(numbers, runs, strict=True)):
            progress.report(place / len(numbers) / 2)
            own = model.where(tally.unit == number)
            rest = _inverse(whole - own.curvature(best.expected[run]))
            move = -rest[0] @ own.gradient(best.expected[run]) / model.scale[0]
            if (growth := rest[0, 0] / variance) > 1 - TIE:
                se, others = overall.se * growth**0.5, int(compared[tally.unit != number].sum())
                estimates[place] = wald(overall.ratio.log + move, se, level, others)
                influence[place] = abs(move) / overall.se + growth - 1
    refits = np.argsort(-influence)[: max(MOST_REFITS, np.isinf(influence).sum())]
    for done, place in enumerate(refits):
        progress.report((1 + done / len(refits)) / 2)
        rest_model = model.where(tally.unit != numbers[place])
        start = best.coefficients if overall.se else None
        estimates[place] = estimate(rest_model, level, rest_model.maximum(start))
    return estimates


def _inverse(curvature: Floats) -> Floats:
    return np.asarray(np.linalg.pinv(curvature, rcond=1e-9, hermitian=True), float)
