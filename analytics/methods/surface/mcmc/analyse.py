"""The surface by MCMC, set beside the live one."""

from collections.abc import Sequence
from dataclasses import replace

from analytics.claim.parties import Plaintiff
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.surface.adequacy import FitCheck
from analytics.methods.surface.live import live_posterior
from analytics.methods.surface.mcmc.result import McmcPosterior, McmcResult
from analytics.methods.surface.mcmc.run import Run, run_sampler
from analytics.methods.surface.settings import SamplerSettings, SurfaceSettings
from analytics.simulation import simulated_employer
from analytics.stats.diagnostics import Convergence, Quantity


def analyse_mcmc(
    pools: Pools, settings: SurfaceSettings, plaintiffs: Sequence[Plaintiff], engine: Engine
) -> McmcResult:
    """The sampled surface, with the plaintiffs' diagnostics and, where it can be had, the live fit."""
    run = engine.sample(run_sampler, pools, settings.only(SamplerSettings))
    try:
        live = live_posterior(pools, settings, engine)
    except InputError:
        live = None
    posterior = McmcPosterior(run, Convergence(run.quantities), live.fit if live else FitCheck(checked=False))
    result = McmcResult(pools, settings, run.draws.grid, posterior, tuple(plaintiffs), live)
    cells = [(each.name, cell) for each in result.plaintiffs if (cell := result.cell_of(each)) is not None]
    own = engine.compute(plaintiff_quantities, run, cells) if cells else ()
    return replace(result, posterior=replace(posterior, convergence=Convergence((*own, *run.quantities))))


def plaintiff_quantities(run: Run, cells: Sequence[tuple[str, int]]) -> tuple[Quantity, ...]:
    """The diagnostics of the log odds ratio in each named cell."""
    return tuple(Quantity.of(f"Log odds ratio, {name}", run.draws.of_cell(cell)) for name, cell in cells)


def warm_up() -> None:
    """Compiles the kernels, so that a run's process finds them on disk."""
    run_sampler(Pools(simulated_employer().flow), SamplerSettings(period_days=366, band_years=10, draws=100))
