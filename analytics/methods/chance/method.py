"""The chance method's entry in the list of methods."""

from analytics.claim.comparison import LIKENESSES
from analytics.engine import Engine
from analytics.methods.bands.analyse import analyse as analyse_bands
from analytics.methods.bands.method import BANDS
from analytics.methods.bands.result import BandsResult
from analytics.methods.chance.band_model import band_chances
from analytics.methods.chance.result import ChanceResult
from analytics.methods.chance.settings import ChanceSettings, ReplaySettings
from analytics.methods.chance.share import Chance
from analytics.methods.method import Inputs, Method
from analytics.methods.surface.analyse import analyse as analyse_surface
from analytics.methods.surface.classwide.method import CLASS
from analytics.methods.surface.method import SURFACE


def _analyse(study: Inputs, settings: ChanceSettings) -> ChanceResult:
    surface = study.settings(SURFACE)
    free = surface.replace(method="live", baseline="free")
    live = analyse_surface(study.timeline, free, study.judged_plaintiffs, study.engine, study.case_comparison)

    def bands(engine: Engine) -> BandsResult | None:
        if study.compared(BANDS.section).groups_key != study.compared(SURFACE.section).groups_key:
            return None
        parties = study.judged_plaintiffs, study.events
        return analyse_bands(study.timeline, study.settings(BANDS), *parties, engine, study.case_comparison)

    is_free = surface.baseline == "free"
    exact = study.shown(SURFACE) if is_free and surface.method == "mcmc" else None
    return ChanceResult(settings, live, study.engine, study.settings(CLASS), not is_free, bands, exact)


def band_shares(study: Inputs, engine: Engine) -> tuple[Chance, ...]:
    """Each plaintiff's share by the band model, even where its groups differ from the surface's."""
    return band_chances(
        study.timeline, study.result(BANDS), study.settings(CHANCE).only(ReplaySettings), engine
    )


CHANCE = Method(
    "chance",
    "chance",
    "Chance",
    ChanceSettings,
    _analyse,
    builds_on=SURFACE,
    concerns_age_alone=True,
    honours=LIKENESSES,
    period="shaded",
)
