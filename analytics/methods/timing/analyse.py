"""The entry points of the covariate-timing method."""

import dataclasses

import numpy as np

from analytics.claim.comparison import AS_BY_STATUTE, Comparison
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.methods.timing.correction import correct
from analytics.methods.timing.durations import read_durations
from analytics.methods.timing.fits import quick_fits
from analytics.methods.timing.result import TimingResult
from analytics.methods.timing.roster import read_roster
from analytics.methods.timing.sampler import TimingChain
from analytics.methods.timing.settings import (
    CorrectionSettings,
    HazardSettings,
    RecordSettings,
    TimingSettings,
)
from analytics.methods.timing.simulation import SETTINGS, graded_employer
from analytics.records.flow import Flow
from analytics.records.table import Table


def preview(
    data: Flow | Table, settings: TimingSettings, engine: Engine, case: Comparison = AS_BY_STATUTE
) -> TimingResult:
    """A result with who is affected, and every fit but the corrected one.

    `settings.needs` says which data to pass.
    """
    comparison, reading = settings.compared(case).keeping(), settings.only(RecordSettings)
    if isinstance(data, Flow):
        records = engine.compute(read_roster, Pools(data, comparison), reading)
    else:
        records = engine.compute(read_durations, data, reading, comparison)
    quick = engine.compute(quick_fits, records, settings.only(HazardSettings))
    return TimingResult(case.words, records, quick, None)


def analyse(
    data: Flow | Table, settings: TimingSettings, engine: Engine, case: Comparison = AS_BY_STATUTE
) -> TimingResult:
    """The quick fits, and the corrected one from an MCMC run."""
    result = preview(data, settings, engine, case)
    correction = engine.sample(correct, result.records, settings.only(CorrectionSettings))
    return dataclasses.replace(result, correction=correction)


def warm_up_preview() -> TimingResult:
    """The preview of a small simulated employer, which is made to compile the quick fits' kernels."""
    return preview(graded_employer(100).flow, SETTINGS, Engine())


def warm_up_sampler() -> None:
    """Compiles the correction's kernels, by one step of a chain on a simulated employer."""
    TimingChain(warm_up_preview().records, SETTINGS, np.random.default_rng(0)).advance(0, 1)
