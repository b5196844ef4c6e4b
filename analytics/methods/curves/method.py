"""The curves method's entry in the list of methods."""

from analytics.claim.comparison import LIKENESSES
from analytics.methods.curves.analyse import analyse
from analytics.methods.curves.groups import until_first_chosen
from analytics.methods.curves.result import CurvesResult
from analytics.methods.curves.settings import CurvesSettings
from analytics.methods.method import Inputs, Method


def _analyse(study: Inputs, settings: CurvesSettings) -> CurvesResult:
    timeline = study.timeline
    if not study.case_comparison.words.is_adverse:
        timeline = study.engine.compute(until_first_chosen, timeline)
    return analyse(timeline, settings, study.judged_plaintiffs, study.engine, study.case_comparison)


CURVES = Method(
    "curves",
    "curves",
    "Curves",
    CurvesSettings,
    _analyse,
    honours=LIKENESSES,
    needs_careers=True,
    period="shaded",
)
