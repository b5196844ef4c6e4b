"""The age-by-time surface of Woodworth and Kadane (2010)."""

from collections.abc import Sequence
from dataclasses import replace

from analytics.claim.comparison import AS_BY_STATUTE, Comparison
from analytics.claim.parties import Plaintiff
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.surface.live import live_posterior
from analytics.methods.surface.mcmc.analyse import analyse_mcmc
from analytics.methods.surface.result import SurfaceResult
from analytics.methods.surface.settings import SurfaceSettings
from analytics.notices import Remedy
from analytics.records.flow import Flow
from analytics.simulation import simulated_employer


def analyse(
    flow: Flow,
    settings: SurfaceSettings,
    plaintiffs: Sequence[Plaintiff],
    engine: Engine,
    case: Comparison = AS_BY_STATUTE,
) -> SurfaceResult:
    """The surface under the case's comparison, by the live fit or by the sampler."""
    comparison = settings.compared(case)
    if not comparison.is_by_age:
        raise InputError(
            f"The surface concerns age alone, and the case compares {comparison.groups_in_words}."
        )
    if comparison.adjusts and settings.baseline != "free":
        raise InputError(
            f"Allowing for {comparison.likeness_in_brief} needs the free baseline, since a smooth one cannot "
            "compare people only with their like.",
            Remedy('Choose it under “Model” (`baseline = "free"`).', {"surface.baseline": "free"}),
        )
    pools = Pools(flow, comparison.by_age(comparison.cutoff, comparison.reference_age).at_any_time)
    settings = settings.model_copy(update={"cutoff": None})  # the risk sets carry it, also in cache keys
    unadjusted = None
    if comparison.adjusts:
        unadjusted = live_surface(Pools(flow, pools.comparison.keeping()), settings, plaintiffs, engine)
    result = (analyse_mcmc if settings.method == "mcmc" else live_surface)(
        pools, settings, plaintiffs, engine
    )
    return replace(result, unadjusted=unadjusted)


def live_surface(
    pools: Pools, settings: SurfaceSettings, plaintiffs: Sequence[Plaintiff], engine: Engine
) -> SurfaceResult:
    """The surface by the live fit, whatever method the settings name."""
    posterior = live_posterior(pools, settings, engine)
    return SurfaceResult(pools, settings, posterior.lattice.grid, posterior, tuple(plaintiffs))


def warm_up() -> None:
    """Compiles the kernels, so that no user waits for that."""
    employer = simulated_employer()
    settings = SurfaceSettings(period_days=366, band_years=10)
    analyse(employer.flow, settings, employer.plaintiffs(), Engine()).summary()
