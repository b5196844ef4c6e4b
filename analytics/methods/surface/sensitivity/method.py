"""The sensitivity method's entry in the list of methods."""

from analytics.claim.comparison import LIKENESSES
from analytics.methods.method import Inputs, Method
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.sensitivity.analyse import analyse
from analytics.methods.surface.sensitivity.result import SensitivityResult
from analytics.methods.surface.sensitivity.settings import SensitivitySettings


def _analyse(study: Inputs, settings: SensitivitySettings) -> SensitivityResult:
    surface = study.settings(SURFACE)
    return analyse(study.flow, settings, surface, study.plaintiffs, study.engine, study.case_comparison)


SENSITIVITY = Method(
    "sensitivity",
    "sensitivity",
    "Sensitivity",
    SensitivitySettings,
    _analyse,
    builds_on=SURFACE,
    concerns_age_alone=True,
    honours=LIKENESSES,
)
