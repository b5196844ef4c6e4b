"""The covariate-timing method's entry in the list of methods."""

from analytics.methods.method import Inputs, Method
from analytics.methods.timing import analyse as timing
from analytics.methods.timing.result import TimingResult
from analytics.methods.timing.settings import TimingSettings
from analytics.records.flow import Flow
from analytics.records.table import Table


def _data(study: Inputs, settings: TimingSettings) -> Flow | Table:
    return study.timeline if settings.needs == "flow" else study.table(settings)


def _analyse(study: Inputs, settings: TimingSettings) -> TimingResult:
    return timing.analyse(_data(study, settings), settings, study.engine, study.case_comparison)


def _preview(study: Inputs, settings: TimingSettings) -> TimingResult:
    return timing.preview(_data(study, settings), settings, study.engine, study.case_comparison)


TIMING = Method(
    "timing",
    "anticipatory",
    "Covariate timing",
    TimingSettings,
    _analyse,
    _preview,
    runs_unasked=False,
    concerns_terminations_alone=True,
    warm_up=timing.warm_up_preview,
    warm_up_sampler=timing.warm_up_sampler,
    period="ignored",
)
