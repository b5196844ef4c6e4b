"""Unit by unit: whether the gap is common to the units, or local to a few."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import special

from analytics import progress
from analytics.claim.factors import Factor
from analytics.decisions.decisions import Adapter
from analytics.errors import InputError
from analytics.methods.explanations.estimate import OddsEstimate, estimate, wald
from analytics.methods.explanations.regression import ConditionalLogit, LikelihoodPoint
from analytics.methods.explanations.unit_counts import UnitCount, count_of
from analytics.methods.selection.tables import informative
from analytics.stats.ratio import Ratio
from analytics.stats.significance import bounded_p

MOST_REFITS = 12
MOST_UNITS = 5000
MOST_CHOSEN = 30_000  # in one unit; the work grows with its square
TIE = 1e-9
Pattern = Literal["common", "uneven", "unsettled", "none"]


@dataclass(frozen=True)
class Unit:
    name: str
    protected_share: float  # of its time at risk
    chosen: int  # in both groups
    exposure: int  # their days at risk; in a list of decisions, their number
    observed: int  # protected employees chosen
    expected: float
    ratio: Ratio
    p_against: float  # one-sided
    left_out: OddsEstimate  # of all the other units together


@dataclass(frozen=True)
class AgainstChance:
    observed: int  # units
    expected: float


@dataclass(frozen=True)
class UnitByUnit:
    units: tuple[Unit, ...]  # those with somebody to compare
    idle: int  # the others
    leaning: AgainstChance  # more protected employees chosen than expected
    significant: AgainstChance  # and the unit's interval lies above 1
    differ_p: float | None  # that all have one odds ratio
    is_against: bool  # whether the overall interval lies above 1
    pattern: Pattern


def unit_by_unit(adapter: Adapter, factors: tuple[Factor, ...], level: float) -> UnitByUnit | None:
    """Each unit's own result, and the result without it; None without two units to compare."""
    people = adapter.decisions
    model = ConditionalLogit.of(people, [factor.key for factor in factors])
    tally, best = model.tally, model.maximum()
    overall, numbers = estimate(model, level, best), np.unique(tally.unit[informative(tally.tables)])
    if overall.ratio is None or len(numbers) < 2:
        return None
    chosen = np.bincount(people.unit, people.chosen)
    if len(numbers) > MOST_UNITS or chosen.max() > MOST_CHOSEN:
        raise InputError(
            f"Units are shown one by one for up to {MOST_UNITS:,}, each with up to {MOST_CHOSEN:,} people "
            "chosen."
        )
    log_odds, unit_of_cell = (
        model.log_odds(model.without_group(best, bool(overall.se))),
        tally.unit[tally.risk_set],
    )
    runs = [slice(*np.searchsorted(unit_of_cell, [number, number + 1])) for number in numbers]
    counts = [count_of(tally, run, log_odds) for run in runs]
    if overall.se and len(model.scale) > 1:  # what the standard error has beyond the counts' own variance
        own = 1 / sum(count.variance(overall.ratio.log) for count in counts)
        counts = [replace(count, doubt=max(overall.se**2 - own, 0) ** 0.5) for count in counts]
    observed = np.bincount(people.unit, people.chosen * people.protected)
    times = [np.bincount(people.unit, people.exposure * who) for who in (people.protected, True)]
    left_out = _each_left_out(model, best, overall, numbers.tolist(), runs, level)
    units = tuple(
        Unit(
            people.unit_names[number],
            float(times[0][number] / times[1][number]),
            int(chosen[number]),
            int(times[1][number]),
            int(observed[number]),
            float(observed[number] - count.excess()[count.observed]),
            count.ratio(level),
            bounded_p(count.spread_chances()[count.observed :].sum()),
            rest,
        )
        for number, count, rest in zip(numbers, counts, left_out, strict=True)
    )
    leaning = _against_chance(counts, [count.excess() > TIE for count in counts])
    tails = [count.spread_chances()[::-1].cumsum()[::-1] for count in counts]
    significant = _against_chance(counts, [tail < (1 - level) / 2 for tail in tails])
    differ_p = _differ_p(counts, overall.ratio.log) if overall.se else None
    pattern: Pattern = "unsettled" if overall.lean > 0 else "none"
    if differ_p is not None and differ_p < 1 - level:
        pattern = "uneven"
    elif overall.lean > 0 and all(rest.lean > 0 for rest in left_out) and 2 * leaning.observed > len(units):
        pattern = "common"
    idle = len(np.unique(people.unit)) - len(units)
    return UnitByUnit(units, idle, leaning, significant, differ_p, overall.lean > 0, pattern)


def _against_chance(counts: list[UnitCount], outcomes: list[np.ndarray]) -> AgainstChance:
    """`outcomes` says for each unit which of its possible counts are meant."""
    pairs = list(zip(counts, outcomes, strict=True))
    return AgainstChance(
        sum(bool(meant[count.observed]) for count, meant in pairs),
        float(sum(count.spread_chances() @ meant for count, meant in pairs)),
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
    compared = tally.tables[:, [0, 2]].sum(axis=1) * informative(tally.tables)
    estimates, influence = [overall] * len(numbers), np.full(len(numbers), np.inf)
    if overall.se and overall.ratio and len(numbers) > MOST_REFITS:
        whole = model.curvature(best.expected)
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


def _inverse(curvature: np.ndarray) -> np.ndarray:
    return np.linalg.pinv(curvature, rcond=1e-9, hermitian=True)
