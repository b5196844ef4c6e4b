"""The surface by MCMC, set beside the live one."""

from collections.abc import Sequence

import numpy as np

from analytics.diagnostics import Convergence, Quantity
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.parties import Plaintiff
from analytics.records.flow import Flow
from analytics.simulation import simulated_employer
from analytics.surface.live import live_posterior
from analytics.surface.mcmc.result import CLOSE_TO_LIVE, Gap, McmcPosterior, McmcResult
from analytics.surface.mcmc.run import Run, cells_of_interest, run_sampler
from analytics.surface.result import SurfaceResult
from analytics.surface.settings import SamplerSettings, SurfaceSettings

CHANCE_ERRORS = 3  # the largest of many cells' gaps is often this many Monte Carlo errors


def analyse_mcmc(
    flow: Flow, settings: SurfaceSettings, plaintiffs: Sequence[Plaintiff], engine: Engine
) -> McmcResult:
    run = engine.sample(run_sampler, flow, settings.only(SamplerSettings))
    grid, parties = run.draws.grid, tuple(plaintiffs)
    placed = SurfaceResult(
        settings, grid, McmcPosterior(run, Convergence(run.quantities)), parties
    ).plaintiffs
    cells = [
        (p.name, grid.cell(p.period, p.band)) for p in placed if p.period is not None and p.band is not None
    ]
    own = engine.compute(plaintiff_quantities, run, cells) if cells else ()
    posterior = McmcPosterior(run, Convergence((*own, *run.quantities)))
    return McmcResult(settings, grid, posterior, parties, _largest_gap(run, flow, settings, engine))


def plaintiff_quantities(run: Run, cells: Sequence[tuple[str, int]]) -> tuple[Quantity, ...]:
    return tuple(Quantity.of(f"Log odds ratio, {name}", run.draws.of_cell(cell)) for name, cell in cells)


def _largest_gap(run: Run, flow: Flow, settings: SurfaceSettings, engine: Engine) -> Gap | None:
    grid = run.draws.grid
    cells = np.flatnonzero(cells_of_interest(grid))
    try:
        live = live_posterior(flow, settings, engine).probability(cells)
    except InputError:
        return None
    sampled, errors = run.probabilities[cells], run.errors[cells]
    gaps = np.abs(live - sampled)
    worst = int(gaps.argmax())
    period, band = divmod(int(cells[worst]), grid.bands)
    return Gap(
        float(gaps[worst]),
        grid.window.date(grid.last_days[period]),
        grid.band_label(band),
        float(live[worst]),
        float(sampled[worst]),
        float(errors[worst]),
        bool((gaps > CLOSE_TO_LIVE + CHANCE_ERRORS * errors).any()),
    )


def warm_up() -> None:
    """Compiles the kernels, so that a run's process finds them on disk."""
    run_sampler(simulated_employer().flow, SamplerSettings(period_days=366, band_years=10, draws=100))
