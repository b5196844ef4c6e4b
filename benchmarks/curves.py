"""The curves method: speed beside R's survfit, a large employer, and how often the limits are right.

Name some of its functions as arguments to run only those.
"""

import tempfile
import time
from datetime import date
from itertools import count
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from analytics.case.study import Study
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.methods.curves.analyse import analyse
from analytics.methods.curves.bootstrap import resample
from analytics.methods.curves.groups import both_groups
from analytics.methods.curves.method import CURVES
from analytics.methods.curves.settings import CurveBootstrapSettings, CurvesSettings
from analytics.progress import reported_to
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, Flow, Window
from analytics.simulation import simulated_employer
from benchmarks.confounded import allowing_for, confounded_employer
from benchmarks.measuring import (
    ARGUMENTS,
    CASES,
    median_seconds,
    numbers_from_r,
    peak_gigabytes,
    processor_seconds,
    show,
    sized,
)

FAIR_EMPLOYERS = sized(400, 2)
RESAMPLES = sized(1000, 200)
CONFOUNDERS = ("department", "rating")
COVERAGE = CurvesSettings(bandwidth=365, resamples=sized(400, 200))


def case_k() -> None:
    study = Study.load(CASES / "reference" / "curves-k.toml", Engine())
    flow, (plaintiff,) = study.flow, study.result(CURVES).plaintiffs
    ours = median_seconds(
        lambda: resample(Pools(flow), CurveBootstrapSettings(resamples=RESAMPLES)), repeats=15
    )
    theirs, *r_limits = _bootstrap_in_r("curves.R", Pools(flow), flow.window.day(plaintiff.date))
    show("Case K: 1,000 resamples, ms", 1000 * ours)
    show("Case K: 1,000 resamples with R survfit, ms", 1000 * theirs)
    show("Case K: times faster than R", theirs / ours, at_least=50)
    assert plaintiff.odds_ratio.pointwise
    for side, own, other in zip(
        ("lower", "upper"), plaintiff.odds_ratio.pointwise.log_limits, r_limits, strict=True
    ):
        show(f"Case K: {side} limit of the plaintiff's log odds ratio", own)
        show(f"Case K: {side} limit from R's resamples", other)
    show("Case K: a new bandwidth with its limits, ms", _bandwidth_ms(flow, study.engine, 348), at_most=100)


def adjusted_beside_r() -> None:
    flow = confounded_employer(CONFOUNDERS, employees=sized(900, 200), departments=sized(6, 2)).flow
    pools, settings = Pools(flow, allowing_for(CONFOUNDERS)), CurvesSettings(resamples=RESAMPLES)
    ours = median(processor_seconds(resample, pools, settings) for _ in range(sized(5, 1)))
    theirs, *r_limits = _bootstrap_in_r("curves_adjusted.R", pools, flow.window.days)
    show("Adjusted, 900 employees: 1,000 resamples, ms", 1000 * ours)
    show("  times faster than the same in R", theirs / ours, at_least=50)
    ratio = analyse(flow, settings, (), Engine(), pools.comparison).end.odds_ratio.pointwise
    assert ratio
    for side, own, other in zip(("lower", "upper"), ratio.log_limits, r_limits, strict=True):
        show(f"  {side} limit of the last day's log odds ratio", own)
        show(f"  {side} limit from R's resamples", other)


def adjusted_coverage() -> None:
    """How often the 95% limits of the hazard ratio on the middle day hold the truth."""
    for name, truth in (("blind", 0.0), ("doubled", np.log(2))):
        held = []
        for seed in range(sized(500, 1)):
            flow = confounded_employer(CONFOUNDERS, truth, seed, sized(900, 200), waves=False).flow
            result = analyse(flow, COVERAGE, (), Engine(), allowing_for(CONFOUNDERS))
            ratios = (one.middle.hazard_ratio.pointwise for one in (result, result.unadjusted) if one)
            held.append([bool(one and one.low <= np.exp(truth) <= one.high) for one in ratios])
        for kind, share in zip(("adjusted", "plain"), np.mean(held, axis=0), strict=True):
            show(f"Confounded employers, {name}: {kind} limits that hold the truth, %", 100 * share)


def _bootstrap_in_r(script: str, pools: Pools, day: int) -> list[float]:
    flow, records = pools.flow, both_groups(pools)
    columns = {
        "entry": records.entry,
        "exit": records.last_day,
        "cause": records.cause,
        "group": records.value,
    }
    if pools.comparison.adjusts:
        rows = flow.columns.iloc[records.spell]
        columns |= {"unit": rows["Department"].to_numpy(), "rating": rows["Rating"].to_numpy()}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "records.csv")
        pd.DataFrame({"person": flow.person[records.spell], **columns}).to_csv(path, index=False)
        return numbers_from_r(script, path, sized(RESAMPLES, 5), day)


def _bandwidth_ms(flow: Flow, engine: Engine, near: float) -> float:
    unseen = count(near + 0.5)
    return 1000 * median_seconds(lambda: analyse(flow, CurvesSettings(bandwidth=next(unseen)), (), engine), 9)


def large_employer() -> None:
    flow, engine = simulated_employer(sized(100_000, 300)).flow, Engine()
    moments = [time.perf_counter()]
    with reported_to(lambda _: moments.append(time.perf_counter())):
        result = analyse(flow, CurvesSettings(), (), engine)
    moments.append(time.perf_counter())
    show("100,000 simulated employees: the whole analysis, s", moments[-1] - moments[0], at_most=30)
    show("100,000: longest wait for a progress report, s", np.diff(moments).max())
    peak = 1024 * peak_gigabytes()
    show("100,000: peak memory of this process, MB", peak, at_most=1000)
    milliseconds = _bandwidth_ms(flow, engine, result.hazards.bandwidth)
    show("100,000: a new bandwidth near the default, ms", milliseconds, at_most=100)


def fair_employer(random: np.random.Generator, employees: int = 400) -> Flow:
    """Case K's size and rates, with the same constant hazards at every age."""
    window = Window(date(2019, 1, 1), date(2023, 4, 4))
    birth = window.dates(-random.uniform(22, 58, employees) * 365.25)
    hire = np.where(random.random(employees) < 0.6, 1, random.integers(1, window.days, employees))
    waits = random.exponential(3800, (2, employees)).astype(np.int64)
    last = hire + waits.min(axis=0)
    cause = np.where(last > window.days, CENSORED, np.array([INVOLUNTARY, OTHER_EXIT])[waits.argmin(axis=0)])
    people = np.arange(employees)
    return Flow(window, people, birth, hire, np.minimum(last, window.days), cause.astype(np.int8), people)


def false_alarms() -> None:
    """At 95%, each test should wrongly find a difference for about 5% of fair employers."""
    random, alarms = np.random.default_rng(1), []
    for _ in range(FAIR_EMPLOYERS):
        result = analyse(fair_employer(random), CurvesSettings(), (), Engine())
        assert result.regressions.log_rank
        found = {"log-rank test": result.regressions.log_rank.p < 0.05}
        for name, curve in (("odds ratio", result.odds_ratio), ("hazard ratio", result.hazards.ratio)):
            middle = len(curve.estimate) // 2
            found[f"{name}, pointwise, middle day"] = (
                curve.pointwise.lower[middle] > 0 or curve.pointwise.upper[middle] < 0
            )
            for kind, band in (("pointwise", curve.pointwise), ("simultaneous", curve.simultaneous)):
                found[f"{name}, {kind}, any day"] = bool(band.above_zero or band.below_zero)
        alarms.append(found)
    for name, share in pd.DataFrame(alarms).mean().items():
        show(f"False alarms, %: {name}", 100 * share)


if __name__ == "__main__":
    with threadpool_limits(1):
        for part in (case_k, adjusted_beside_r, large_employer, false_alarms, adjusted_coverage):
            if part.__name__ in ARGUMENTS or not ARGUMENTS:
                part()
