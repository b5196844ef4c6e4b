"""The entry points of the covariate-timing method."""

import dataclasses

import numpy as np

from analytics.engine import Engine
from analytics.methods.timing.correction import correct
from analytics.methods.timing.durations import read_durations
from analytics.methods.timing.fits import quick_fits
from analytics.methods.timing.result import TimingResult
from analytics.methods.timing.roster import read_roster
from analytics.methods.timing.sampler import Chain
from analytics.methods.timing.settings import (
    CorrectionSettings,
    HazardSettings,
    RecordSettings,
    TimingSettings,
)
from analytics.methods.timing.simulation import SETTINGS, graded_employer
from analytics.records.flow import Flow
from analytics.records.table import Table


def preview(data: Flow | Table, settings: TimingSettings, engine: Engine) -> TimingResult:
    """Who is affected, and every fit but the corrected one. `settings.needs` says which data to pass."""
    read = read_roster if isinstance(data, Flow) else read_durations
    records = engine.compute(read, data, settings.only(RecordSettings))
    return TimingResult(records, engine.compute(quick_fits, records, settings.only(HazardSettings)), None)


def analyse(data: Flow | Table, settings: TimingSettings, engine: Engine) -> TimingResult:
    result = preview(data, settings, engine)
    correction = engine.sample(correct, result.records, settings.only(CorrectionSettings))
    return dataclasses.replace(result, correction=correction)


def warm_up_preview() -> TimingResult:
    return preview(graded_employer(100).flow, SETTINGS, Engine())


def warm_up_sampler() -> None:
    Chain(warm_up_preview().records, SETTINGS, np.random.default_rng(0)).advance(0, 1)
