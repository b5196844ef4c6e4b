"""Whether a smooth surface can follow the records: observed against fitted terminations, by age and date."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from scipy.special import ndtri, xlogy

from analytics.arrays import Floats, Integers
from analytics.methods.surface.grid import Grid
from analytics.methods.surface.likelihood import GridCounts, cumulants, fitted
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.words import listed, long_date

FALSE_ALARMS = 0.05  # shared among all the ages and stretches
LEAST_VARIANCE = 0.25  # a total that can hardly vary says nothing
NAMED = 2  # misfits in the warning


@dataclass(frozen=True)
class Misfit:
    """A part of the grid whose terminations are further from the fitted number than chance explains."""

    where: str  # "at ages 48–49"
    periods: range  # with `bands`, the cells whose estimates are in doubt
    bands: range
    observed: int
    expected: float
    score: float  # in standard deviations

    @property
    def in_words(self) -> str:
        """The counts, as a clause."""
        return f"{self.observed:,} were terminated {self.where}, where it expects {self.expected:,.0f}"


@dataclass(frozen=True)
class FitCheck:
    misfits: tuple[Misfit, ...] = ()  # the worst first
    checked: bool = True
    step_age: int | None = None  # where a step would help most, if there is a misfit by age
    step_date: date | None = None  # and if there is one by date

    @property
    def adequate(self) -> bool | None:
        """Whether the check found no misfit; None if it could not be made."""
        return not self.misfits if self.checked else None

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The caution that names the worst misfits, if there are any."""
        if not self.misfits:
            return ()
        worst = "; ".join(misfit.in_words for misfit in self.misfits[:NAMED])
        fact = f"The surface does not fit these records: {worst}. It smooths over any sudden change."
        remedy = Remedy("unless you allow it a step at that age or date.", joined_by=", ")
        return (Notice("surface-misfit", fact, remedy, Seriousness.SERIOUS),)

    def caution_about(self, period: int, band: int) -> str | None:
        """The caution for an estimate in or beside a misfit."""
        near = [each.where for each in self.misfits if period in each.periods and band in each.bands]
        if not near:
            return None
        return f"Do not rely on this estimate: the surface misses the records {listed(near[:NAMED])}."

    def summary(self) -> dict[str, Any]:
        """The verdict and each misfit, for the JSON."""
        keys = ("where", "observed", "expected", "score")
        misfits = [{key: getattr(each, key) for key in keys} for each in self.misfits]
        steps = {"step_age": self.step_age, "step_date": self.step_date}
        return {"adequate": self.adequate, "misfits": misfits, "suggested": steps}


def check_fit(grid: Grid, counts: GridCounts, logits: Floats) -> FitCheck:
    """The misfits of the counts' fitted logits: by age band, and among the protected by stretch of dates.

    The variances ignore that the surface was fitted to the same records, so the check errs towards silence.
    """
    expected = fitted(counts, logits)[1]
    weights = cumulants(counts, expected)[0]
    period, band = np.divmod(counts.cells[counts.row], grid.bands)
    stretches = grid.stretches
    stretch = np.searchsorted([each.stop for each in stretches], period, side="right")
    # The last group, of those who are not protected, only completes the risk sets.
    by_date = np.where(grid.protected[band], stretch, len(stretches))
    totals = np.hstack(
        [
            _totals(counts, expected, weights, band, grid.bands),
            _totals(counts, expected, weights, by_date, len(stretches) + 1)[:, :-1],
        ]
    )
    tested = np.flatnonzero(totals[2] > LEAST_VARIANCE)
    bar = -ndtri(FALSE_ALARMS / 2 / max(len(tested), 1))
    places, found = _places(grid), {}
    for group in tested.tolist():
        observed, mean, variance = totals[:, group].tolist()
        # The root of the Poisson deviance stays near normal where few are expected.
        deviance = max(2 * (xlogy(observed, observed / mean) - observed + mean), 0)
        score = float(np.sign(observed - mean) * np.sqrt(deviance * mean / variance))
        if abs(score) > bar:
            found[group] = Misfit(*places[group], round(observed), mean, score)
    return FitCheck(
        tuple(sorted(found.values(), key=lambda each: -abs(each.score))),
        step_age=_best_age(grid, totals[0] - totals[1]) if found and min(found) < grid.bands else None,
        step_date=_best_date(grid) if found and max(found) >= grid.bands else None,
    )


def _best_age(grid: Grid, residuals: Floats) -> int:
    """The age at which the bands' running residual peaks: a smooth fit errs one way up to a step."""
    return int(grid.ages[1 + np.abs(residuals[: grid.bands - 1].cumsum()).argmax()])


def _best_date(grid: Grid) -> date | None:
    """The start of the period that best parts the older group's Mantel-Haenszel excess into two levels."""
    older = grid.ages >= (grid.step_age or grid.cutoff)
    fired, people = grid.terminated.sum(axis=1), np.maximum(grid.at_risk.sum(axis=1), 1)
    share = grid.at_risk[:, older].sum(axis=1) / people
    excess = (grid.terminated[:, older].sum(axis=1) - fired * share).cumsum()
    variance = (fired * (1 - fired / people) * share * (1 - share)).cumsum()
    parted = np.flatnonzero((variance > 0) & (variance < variance[-1]))
    if not len(parted):
        return None
    before = variance[parted] / variance[-1]
    scores = (excess[parted] - before * excess[-1]) ** 2 / (before * (1 - before))
    return grid.window.date(grid.first_days[parted[scores.argmax()] + 1])


def _totals(counts: GridCounts, expected: Floats, weights: Floats, group: Integers, groups: int) -> Floats:
    """Each group's observed and expected terminations, and their variance, shape (3, groups)."""
    by_count = counts.terminated, expected, weights
    totals = np.array([np.bincount(group, each, groups) for each in by_count], np.float64)
    if sets := len(counts.starts) - 1:  # the number terminated in a risk set is given, which leaves less
        risk_set = np.repeat(np.arange(sets), np.diff(counts.starts))
        shares = np.bincount(risk_set * groups + group, weights, sets * groups).reshape(sets, groups)
        totals[2] -= (shares**2 / shares.sum(axis=1, keepdims=True).clip(1e-300)).sum(axis=0)
    return totals


def _places(grid: Grid) -> list[tuple[str, range, range]]:
    """The words, periods and bands of each age band and then each stretch. A misfit pulls its neighbours."""
    places = [
        (f"at ages {grid.band_label(band)}", range(grid.periods), range(band - 1, band + 2))
        for band in range(grid.bands)
    ]
    for periods in grid.stretches:
        first, last = map(long_date, grid.dates_of(periods))
        places.append((f"at {grid.cutoff} or more from {first} to {last}", periods, range(grid.bands)))
    return places
