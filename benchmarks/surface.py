"""The live surface on Case W, beside mgcv, and on a simulated employer of 100,000."""

import tempfile
from datetime import date
from itertools import cycle
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from analytics.case.study import Study
from analytics.claim.parties import Plaintiff
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.methods.surface.analyse import analyse, warm_up
from analytics.methods.surface.grid import Grid, count_grid
from analytics.methods.surface.model import informative_counts
from analytics.methods.surface.result import SurfaceResult
from analytics.methods.surface.settings import SurfaceSettings
from analytics.records.flow import Flow
from analytics.simulation import simulated_employer
from benchmarks.measuring import CASES, median_seconds, numbers_from_r, show, sized

DEFAULTS = SurfaceSettings()
PLAINTIFFS = (
    Plaintiff(name="W1", date=date(1992, 6, 3), age=57),
    Plaintiff(name="W2", date=date(1991, 6, 10), age=60),
)


def case_w() -> Flow:
    return Study.load(CASES / "reference" / "surface-w.toml", Engine()).flow


def mgcv_seconds(grid: Grid) -> list[float]:
    """One fit, and one refit for another smoothing value."""
    counts = informative_counts(grid.at_risk, grid.terminated, "free")  # mgcv is spared the single dates
    period, band = np.divmod(counts.cells, grid.bands)
    axes = {"t": period / (grid.periods - 1), "a": band / (grid.bands - 1)}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cells.csv")
        pd.DataFrame({"x": counts.terminated, "n": counts.at_risk, "period": period, **axes}).to_csv(path)
        return numbers_from_r("surface.R", path)


def first_fit_seconds(flow: Flow, settings: SurfaceSettings = DEFAULTS) -> float:
    return median_seconds(lambda: analyse(flow, settings, PLAINTIFFS, Engine()), repeats=7)


def compare_with_mgcv(flow: Flow) -> None:
    engine, roughness = Engine(), cycle(np.geomspace(0.01, 100, 41))

    def next_prior() -> SurfaceResult:
        return analyse(flow, SurfaceSettings(roughness=next(roughness)), PLAINTIFFS, engine)

    def both_surfaces() -> object:
        result = next_prior()
        return result.median, result.probability

    fit, refit = mgcv_seconds(next_prior().grid)
    first, change = first_fit_seconds(flow), median_seconds(both_surfaces, 82)
    show("mgcv: one fit (ms)", 1000 * fit)
    show("mgcv: a refit for another smoothing value (ms)", 1000 * refit)
    show("First fit, basis included, for all priors (ms)", 1000 * first)
    show("  over mgcv's one fit", first / fit, at_most=1)
    show("A change of prior, to both whole surfaces (ms)", 1000 * change)
    show("  times faster than mgcv's refit", refit / change, at_least=15)
    numbers = median_seconds(lambda: next_prior().plaintiffs, 82)
    show("A change of prior, to two plaintiffs' numbers (ms)", 1000 * numbers)
    checks = median_seconds(lambda: [next_prior().warnings for _ in range(sized(41, 1))], 1)
    show("Importance-sampling checks of a first sweep of the slider, in all (ms)", 1000 * checks)
    smooth = first_fit_seconds(flow, SurfaceSettings(baseline="smooth"))
    show("First fit with the smooth baseline (ms)", 1000 * smooth)


def scale_up(flow: Flow) -> None:
    tenth, large = simulated_employer(sized(10_000, 100)).flow, simulated_employer(sized(100_000, 1000)).flow
    counting_tenth = median_seconds(lambda: count_grid(Pools(tenth), DEFAULTS))
    counting = median_seconds(lambda: count_grid(Pools(large), DEFAULTS))
    show("Counting 100,000 simulated employees (ms)", 1000 * counting)
    show("  over counting 10,000", counting / counting_tenth, at_most=12)
    fitting = first_fit_seconds(large) - counting
    show("Their first fit, without counting (ms)", 1000 * fitting)
    show("  over Case W's", fitting / first_fit_seconds(flow), at_most=2)


if __name__ == "__main__":
    with threadpool_limits(1):
        warm_up()
        compare_with_mgcv(case_w())
        scale_up(case_w())
