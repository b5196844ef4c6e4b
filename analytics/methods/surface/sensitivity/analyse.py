"""How far the surface's answers depend on the prior and on the model."""

from collections.abc import Sequence

from analytics.claim.comparison import AS_BY_STATUTE, Comparison
from analytics.claim.parties import Plaintiff
from analytics.engine import Engine
from analytics.methods.surface.analyse import analyse as analyse_surface
from analytics.methods.surface.sensitivity.result import SensitivityResult
from analytics.methods.surface.sensitivity.settings import SensitivitySettings
from analytics.methods.surface.settings import SurfaceSettings
from analytics.records.flow import Flow


def analyse(
    flow: Flow,
    settings: SensitivitySettings,
    surface: SurfaceSettings,
    plaintiffs: Sequence[Plaintiff],
    engine: Engine,
    case: Comparison = AS_BY_STATUTE,
) -> SensitivityResult:
    """The live surface, ready to be weighed under other priors and fitted under other models."""
    current = analyse_surface(flow, surface.replace(method="live"), plaintiffs, engine, case)
    return SensitivityResult(settings, current, case, engine)
