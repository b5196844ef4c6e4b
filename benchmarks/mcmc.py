"""The surface's sampler on Case W, beside mgcv's `gam.mh`."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.methods.surface.grid import Grid
from analytics.methods.surface.mcmc.analyse import analyse_mcmc, warm_up
from analytics.methods.surface.model import informative_counts
from analytics.methods.surface.settings import SurfaceSettings
from analytics.stats.diagnostics import bulk_ess
from benchmarks.measuring import numbers_from_r, show, sized
from benchmarks.surface import PLAINTIFFS, case_w

WALK_SCALES = (0.25, 0.07)  # gam.mh's default, and the 2.38² / coefficients that theory advises


def mgcv_rate(grid: Grid, cell: int, walk_scale: float) -> float:
    """Effective draws a second of one cell's log odds ratio. The fit that gam.mh starts from is not timed."""
    counts = informative_counts(grid.at_risk, grid.terminated, "free")  # mgcv is spared the single dates
    period, band = np.divmod(counts.cells, grid.bands)
    contrast = np.zeros(grid.at_risk.shape)
    contrast[cell // grid.bands, ~grid.protected] = -grid.reference_shares[cell // grid.bands]
    contrast.flat[cell] = 1
    columns = {"x": counts.terminated, "n": counts.at_risk, "contrast": contrast.flat[counts.cells]}
    columns |= {"period": period, "t": period / (grid.periods - 1), "a": band / (grid.bands - 1)}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cells.csv")
        pd.DataFrame(columns).to_csv(path)
        seconds, *draws = numbers_from_r("mcmc.R", path, walk_scale, sized(20_000, 200))
    return bulk_ess([draws]) / seconds


def main() -> None:
    flow = case_w()
    start, start_cpu = time.perf_counter(), time.process_time()
    result = analyse_mcmc(
        Pools(flow),
        sized(SurfaceSettings(), SurfaceSettings(draws=500, period_days=182)),
        PLAINTIFFS,
        Engine(),
    )
    result.summary()
    seconds, cpu_seconds = time.perf_counter() - start, time.process_time() - start_cpu
    w1, convergence = result.plaintiffs[0], result.posterior.convergence
    effective = convergence.quantities[0].bulk_ess
    show("A whole default run, with every cell's summary and the diagnostics (s)", seconds, at_most=20)
    show("  in processor time (s)", cpu_seconds)
    show("Largest R-hat", convergence.r_hat, at_most=1.01)
    show("Monte Carlo error of W1's probability", result.error_of(w1), at_most=0.005)
    show("Effective draws of W1's log odds ratio", effective)
    show("  a second", effective / seconds)
    cell = result.cell_of(w1)
    assert cell is not None
    rates = [mgcv_rate(result.grid, cell, scale) for scale in WALK_SCALES]
    for scale, rate in zip(WALK_SCALES, rates, strict=True):
        show(f"mgcv's gam.mh with rw.scale = {scale}: effective draws a second", rate)
    show("Ours over the better of those", effective / seconds / max(rates), at_least=5)
    show("  for each second of processor time", effective / cpu_seconds / max(rates), at_least=5)


if __name__ == "__main__":
    with threadpool_limits(1):
        warm_up()
        main()
