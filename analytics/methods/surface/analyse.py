"""The age-by-time surface of Woodworth and Kadane (2010)."""

from collections.abc import Sequence

from analytics.claim.parties import Plaintiff
from analytics.engine import Engine
from analytics.methods.surface.live import live_posterior
from analytics.methods.surface.mcmc.analyse import analyse_mcmc
from analytics.methods.surface.result import SurfaceResult
from analytics.methods.surface.settings import SurfaceSettings
from analytics.records.flow import Flow
from analytics.simulation import simulated_employer


def analyse(
    flow: Flow, settings: SurfaceSettings, plaintiffs: Sequence[Plaintiff], engine: Engine
) -> SurfaceResult:
    if settings.method == "mcmc":
        return analyse_mcmc(flow, settings, plaintiffs, engine)
    posterior = live_posterior(flow, settings, engine)
    return SurfaceResult(settings, posterior.lattice.grid, posterior, tuple(plaintiffs))


def warm_up() -> None:
    """Compiles the kernels, so that no user waits for that."""
    employer = simulated_employer()
    settings = SurfaceSettings(period_days=366, band_years=10)
    analyse(employer.flow, settings, employer.plaintiffs(), Engine()).summary()
