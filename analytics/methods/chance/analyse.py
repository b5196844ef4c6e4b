"""What the surface would show if the employer had drawn names from a hat."""

from collections.abc import Sequence

from analytics.claim.comparison import AS_BY_STATUTE, Comparison
from analytics.claim.parties import Plaintiff
from analytics.engine import Engine
from analytics.methods.chance.replays import replay
from analytics.methods.chance.result import ChanceResult
from analytics.methods.chance.settings import ChanceSettings
from analytics.methods.surface.analyse import analyse as analyse_surface
from analytics.methods.surface.live import LivePosterior
from analytics.methods.surface.settings import ModelSettings, SurfaceSettings
from analytics.records.flow import Flow

OTHER_BASELINE = (
    "The replays keep the number terminated in each period, so these probabilities are those of the free "
    "baseline, and differ from the Surface page's."
)


def analyse(
    flow: Flow,
    settings: ChanceSettings,
    surface: SurfaceSettings,
    plaintiffs: Sequence[Plaintiff],
    engine: Engine,
    case: Comparison = AS_BY_STATUTE,
) -> ChanceResult:
    """The replays under the surface's comparison, ready to be weighed under its prior."""
    live = analyse_surface(flow, surface.replace(method="live", baseline="free"), plaintiffs, engine, case)
    posterior = live.posterior
    assert isinstance(posterior, LivePosterior)
    model, anisotropies = live.settings.only(ModelSettings), posterior.lattice.anisotropies
    replays = engine.compute(replay, live.sets, model, anisotropies, live.parties, settings)
    return ChanceResult(settings, live, posterior, replays, (OTHER_BASELINE,) * (surface.baseline != "free"))
