"""Whether a smooth surface can follow the records: observed against fitted terminations, by age and date."""

from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from scipy.special import ndtri, xlogy

from analytics.arrays import Floats, Integers
from analytics.claim.outcome import TERMINATION
from analytics.methods.surface.grid import Grid
from analytics.methods.surface.likelihood import GridCounts, cumulants, fitted
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.words import listed, long_date

ALPHA = 0.05  # shared among all the ages and stretches (Bonferroni)
LEAST_VARIANCE = 0.25  # a total that can hardly vary says nothing
NAMED = 2  # misfits in the warning


@dataclass(frozen=True)
class Misfit:
    """A part of the grid whose terminations are further from the fitted number than chance explains."""

    where: str  # "at ages 48–49"
    periods: range  # with `bands`, the cells whose estimates are unreliable
    bands: range
    observed: int
    expected: float
    score: float  # in standard deviations
    chosen: str = TERMINATION.chosen  # the outcome's word

    @property
    def in_words(self) -> str:
        """The counts, as a clause."""
        return f"{self.observed:,} were {self.chosen} {self.where}, where it expects {self.expected:,.0f}"


@dataclass(frozen=True)
class FitCheck:
    """The outcome of the goodness-of-fit check: any misfits, and the steps that might mend them."""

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
        fact = f"The surface does not fit these records: {worst}. It smooths over any sudden change"
        in_report = f"{fact}, unless it is allowed a step at that age or date."
        remedy = Remedy("unless you allow it a step at that age or date.", joined_by=", ")
        return (Notice("surface-misfit", f"{fact}.", remedy, Seriousness.SERIOUS, in_report=in_report),)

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
    """Tests the deviance residual of each age band, and of the protected in each stretch of dates.

    `logits` are the fitted ones, shape (counts,). The variances ignore that the surface was fitted to the
    same records, so the test is conservative.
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
    critical_score = -ndtri(ALPHA / 2 / max(len(tested), 1))
    places, found = _places(grid), {}
    for group in tested.tolist():
        observed, mean, variance = totals[:, group].tolist()
        # The root of the Poisson deviance stays near normal where few are expected.
        deviance = max(2 * (xlogy(observed, observed / mean) - observed + mean), 0)
        score = float(np.sign(observed - mean) * np.sqrt(deviance * mean / variance))
        if abs(score) > critical_score:
            found[group] = Misfit(*places[group], round(observed), mean, score, grid.outcome.chosen)
    return FitCheck(
        tuple(sorted(found.values(), key=lambda each: -abs(each.score))),
        step_age=_best_age(grid, totals[0] - totals[1]) if found and min(found) < grid.bands else None,
        step_date=_best_date(grid) if found and max(found) >= grid.bands else None,
    )


def raw_log_ratios(grid: Grid, periods: range) -> Floats:
    """Each band's Mantel-Haenszel log odds ratio against the reference group over some periods.

    The shape is (bands,). It is infinite where only one side had terminations, and NaN where neither had.
    """
    people, chosen = grid.at_risk[periods], grid.terminated[periods]
    others, others_chosen = (
        table[:, grid.reference].sum(axis=1, keepdims=True) for table in (people, chosen)
    )
    everyone = np.maximum(people + others, 1)
    higher = (chosen * (others - others_chosen) / everyone).sum(axis=0)
    lower = ((people - chosen) * others_chosen / everyone).sum(axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(higher / lower)


def _best_age(grid: Grid, residuals: Floats) -> int:
    """The age at which the bands' running residual peaks: a smooth fit errs one way up to a step."""
    return int(grid.ages[1 + np.abs(residuals[: grid.bands - 1].cumsum()).argmax()])


def _best_date(grid: Grid) -> date | None:
    """The likeliest change point in the older group's Mantel-Haenszel excess, by the CUSUM statistic."""
    older = grid.ages >= (grid.step_age or grid.cutoff)
    chosen, people = grid.terminated.sum(axis=1), np.maximum(grid.at_risk.sum(axis=1), 1)
    share = grid.at_risk[:, older].sum(axis=1) / people
    excess = (grid.terminated[:, older].sum(axis=1) - chosen * share).cumsum()
    variance = (chosen * (1 - chosen / people) * share * (1 - share)).cumsum()
    splits = np.flatnonzero((variance > 0) & (variance < variance[-1]))
    if not len(splits):
        return None
    before = variance[splits] / variance[-1]
    scores = (excess[splits] - before * excess[-1]) ** 2 / (before * (1 - before))
    return grid.window.date(grid.first_days[splits[scores.argmax()] + 1])


def _totals(counts: GridCounts, expected: Floats, weights: Floats, group: Integers, groups: int) -> Floats:
    """Each group's observed and expected terminations, and their variance, shape (3, groups)."""
    by_count = counts.terminated, expected, weights
    totals = np.array([np.bincount(group, each, groups) for each in by_count], np.float64)
    if sets := len(counts.starts) - 1:  # conditioning on each risk set's total lowers the variance
        risk_set = np.repeat(np.arange(sets), np.diff(counts.starts))
        shares = np.bincount(risk_set * groups + group, weights, sets * groups).reshape(sets, groups)
        totals[2] -= (shares**2 / shares.sum(axis=1, keepdims=True).clip(1e-300)).sum(axis=0)
    return totals


def _places(grid: Grid) -> list[tuple[str, range, range]]:
    """The words, periods and bands of each age band (with its neighbours), and then of each stretch."""
    places = [
        (f"at ages {grid.band_label(band)}", range(grid.periods), range(band - 1, band + 2))
        for band in range(grid.bands)
    ]
    for periods in grid.stretches:
        first, last = map(long_date, grid.dates_of(periods))
        places.append((f"at {grid.cutoff} or more from {first} to {last}", periods, range(grid.bands)))
    return places
