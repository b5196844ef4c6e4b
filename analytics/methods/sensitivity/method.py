"""The sensitivity method's entry in the list of methods."""

from analytics.claim.comparison import LIKENESSES
from analytics.methods.method import Inputs, Method
from analytics.methods.sensitivity.analyse import analyse
from analytics.methods.sensitivity.result import SensitivityResult
from analytics.methods.sensitivity.settings import SensitivitySettings
from analytics.methods.surface.method import SURFACE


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
