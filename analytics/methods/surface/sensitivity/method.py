"""The sensitivity method's entry in the list of methods."""

from collections.abc import Sequence

from analytics.claim.comparison import AS_BY_STATUTE, LIKENESSES, Comparison
from analytics.claim.parties import Plaintiff
from analytics.engine import Engine
from analytics.methods.method import Inputs, Method
from analytics.methods.surface.analyse import analyse as analyse_surface
from analytics.methods.surface.method import SURFACE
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


def _analyse(study: Inputs, settings: SensitivitySettings) -> SensitivityResult:
    surface = study.settings(SURFACE)
    return analyse(
        study.timeline, settings, surface, study.judged_plaintiffs, study.engine, study.case_comparison
    )


SENSITIVITY = Method(
    "sensitivity",
    "sensitivity",
    "Sensitivity",
    SensitivitySettings,
    _analyse,
    builds_on=SURFACE,
    concerns_age_alone=True,
    honours=LIKENESSES,
    period="shaded",
)
