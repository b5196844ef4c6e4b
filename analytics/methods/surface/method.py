"""The surface method's entry in the list of methods."""

from analytics.claim.comparison import LIKENESSES
from analytics.methods.method import Inputs, Method
from analytics.methods.surface.analyse import analyse, warm_up
from analytics.methods.surface.mcmc.analyse import warm_up as warm_up_sampler
from analytics.methods.surface.result import SurfaceResult
from analytics.methods.surface.settings import SurfaceSettings


def _analyse(study: Inputs, settings: SurfaceSettings) -> SurfaceResult:
    return analyse(study.timeline, settings, study.judged_plaintiffs, study.engine, study.case_comparison)


SURFACE = Method(
    "surface",
    "surface",
    "Surface",
    SurfaceSettings,
    _analyse,
    preview=lambda study, settings: _analyse(study, settings.replace(method="live")),
    concerns_age_alone=True,
    honours=LIKENESSES,
    warm_up=warm_up,
    warm_up_sampler=warm_up_sampler,
    period="shaded",
)
