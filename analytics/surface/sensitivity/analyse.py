"""How far the surface's answers depend on the prior and on the model."""

from collections.abc import Sequence

from analytics.engine import Engine
from analytics.parties import Plaintiff
from analytics.records.flow import Flow
from analytics.surface.analyse import analyse as analyse_surface
from analytics.surface.sensitivity.result import SensitivityResult
from analytics.surface.sensitivity.settings import SensitivitySettings
from analytics.surface.settings import SurfaceSettings


def analyse(
    flow: Flow,
    settings: SensitivitySettings,
    surface: SurfaceSettings,
    plaintiffs: Sequence[Plaintiff],
    engine: Engine,
) -> SensitivityResult:
    current = analyse_surface(flow, surface.replace(method="live"), plaintiffs, engine)
    return SensitivityResult(flow, settings, current, engine)
