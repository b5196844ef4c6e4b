"""The chance method's entry in the list of methods."""

from analytics.claim.comparison import LIKENESSES
from analytics.methods.chance.analyse import analyse
from analytics.methods.chance.result import ChanceResult
from analytics.methods.chance.settings import ChanceSettings
from analytics.methods.method import Inputs, Method
from analytics.methods.surface.method import SURFACE


def _analyse(study: Inputs, settings: ChanceSettings) -> ChanceResult:
    surface = study.settings(SURFACE)
    return analyse(study.flow, settings, surface, study.plaintiffs, study.engine, study.case_comparison)


CHANCE = Method(
    "chance",
    "chance",
    "Chance",
    ChanceSettings,
    _analyse,
    builds_on=SURFACE,
    concerns_age_alone=True,
    honours=LIKENESSES,
)
