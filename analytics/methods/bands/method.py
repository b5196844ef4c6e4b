"""The band method's entry in the list of methods."""

from analytics.claim.comparison import LIKENESSES
from analytics.methods.bands.analyse import analyse
from analytics.methods.bands.result import BandsResult
from analytics.methods.bands.settings import BandsSettings
from analytics.methods.method import Inputs, Method


def _analyse(study: Inputs, settings: BandsSettings) -> BandsResult:
    return analyse(
        study.timeline, settings, study.judged_plaintiffs, study.events, study.engine, study.case_comparison
    )


BANDS = Method("bands", "bands", "Age bands", BandsSettings, _analyse, honours=LIKENESSES, period="shaded")
