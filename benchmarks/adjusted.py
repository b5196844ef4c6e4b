"""The adjusted surface's speed: beside mgcv, beside the unadjusted one, and for large simulated employers.

Times are processor times, on one thread.
"""

import tempfile
import time
from dataclasses import replace
from datetime import date
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from analytics.case.study import Study
from analytics.claim.comparison import Comparison
from analytics.claim.factors import factors_of
from analytics.claim.parties import Plaintiff
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.findings.flaws.flaw import Examined
from analytics.findings.mends import find_flaws
from analytics.findings.pattern import pattern_of
from analytics.methods.explanations.steps import take_steps
from analytics.methods.surface.analyse import analyse, live_surface, warm_up
from analytics.methods.surface.grid import Grid
from analytics.methods.surface.settings import SurfaceSettings
from analytics.progress import reported_to
from analytics.records.flow import INVOLUNTARY, Flow
from benchmarks.confounded import UNADJUSTED, allowing_for, confounded_employer
from benchmarks.measuring import CASES, numbers_from_r, peak_gigabytes, processor_seconds, show, sized

DEFAULTS = SurfaceSettings(period_days=sized(7, 182))
PLAINTIFFS = (
    Plaintiff(name="A", date=date(2020, 3, 12), age=54),
    Plaintiff(name="B", date=date(2021, 2, 26), age=60),
)


def mgcv_seconds(grid: Grid) -> float:
    """The time of one REML fit of the same cells and terms."""
    alike = grid.risk_sets
    assert alike
    columns = {"x": alike.cells.chosen, "n": alike.cells.size, "risk_set": alike.cells.risk_set}
    axes = {"t": alike.period / (grid.periods - 1), "a": alike.group / (grid.bands - 1)}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "cells.csv")
        pd.DataFrame(alike.terms[alike.pattern]).add_prefix("z").assign(**columns, **axes).to_csv(path)
        return numbers_from_r("adjusted.R", path)[0]


def slider_seconds(flow: Flow, comparison: Comparison) -> tuple[float, float]:
    """The median time from a new prior to both surfaces, and that of a first sweep's checks in all."""
    engine = Engine()

    def move(roughness: float) -> object:
        result = analyse(flow, DEFAULTS.replace(roughness=roughness), PLAINTIFFS, engine, comparison)
        return result.plaintiffs, result.median, result.probability

    def check(roughness: float) -> object:
        return analyse(flow, DEFAULTS.replace(roughness=roughness), PLAINTIFFS, engine, comparison).warnings

    sweep = np.geomspace(0.01, 100, sized(41, 2)).tolist()
    return median(processor_seconds(move, value) for value in sweep * 3), sum(
        processor_seconds(check, value) for value in sweep
    )


def compare_with_mgcv(flow: Flow) -> None:
    """Shows the first fit's time beside mgcv's, and a change of prior's beside the unadjusted one's."""
    alike = allowing_for()
    ours = median(
        processor_seconds(analyse, flow, DEFAULTS, PLAINTIFFS, Engine(), alike) for _ in range(sized(5, 1))
    )
    theirs = mgcv_seconds(analyse(flow, DEFAULTS, PLAINTIFFS, Engine(), alike).grid)
    show("mgcv: one fit by REML (s)", theirs)
    show("First adjusted fit for all priors, with the unadjusted one (s)", ours)
    show("  over mgcv's", ours / theirs, at_most=1 / 3)
    plain, adjusted = (slider_seconds(flow, each) for each in (UNADJUSTED, alike))
    for name, (move, checks) in (("unadjusted", plain), ("adjusted", adjusted)):
        show(f"A change of prior, {name} (ms)", 1000 * move)
        show("  the checks over a first sweep of the slider, in all (ms)", 1000 * checks)
    show("A change of prior, adjusted over unadjusted", adjusted[0] / plain[0])


def scale_up() -> None:
    """Shows the time, the memory and the answer for ten years of 50,000 employees in 200 departments."""
    flow = confounded_employer(
        age_effect=0.3, employees=sized(50_000, 300), departments=sized(200, 3), years=sized(10, 4)
    ).flow
    show("Terminations", flow.totals["involuntary"])
    show("  in the largest layoff", np.bincount(flow.exit[flow.cause == INVOLUNTARY]).max())
    comparison, reports = allowing_for().replace(adjust_for=["Rating", "Site"]), [time.process_time()]
    with reported_to(lambda _: reports.append(time.process_time())):
        result = analyse(flow, DEFAULTS, PLAINTIFFS, Engine(), comparison)
        summary = result.summary()
    reports.append(time.process_time())
    show(
        "First fit, within departments and with three explanations (s)", reports[-1] - reports[0], at_most=30
    )
    show("  longest wait for a report of progress (s)", np.diff(reports).max())
    show("  peak memory (GB)", peak_gigabytes(), at_most=1.5)
    show("  log odds ratio at 60, where the truth is 0.3", summary["plaintiffs"][1]["log_odds_ratio"])


def salaried_employer() -> Flow:
    """Four years of 30,000 employees, nearly all with a salary of their own. Somebody goes on most days."""
    flow = confounded_employer(age_effect=0.3, employees=sized(30_000, 300)).flow
    random = np.random.default_rng(1)
    salary = np.exp(random.normal(10.6 + 0.01 * flow.age_on(1), 0.3)).round().astype(int).astype(str)
    is_alone = (flow.cause == INVOLUNTARY) & (np.bincount(flow.exit)[flow.exit] < len(salary) / 100)
    earlier = np.maximum(flow.exit - is_alone * random.integers(0, 5, len(salary)), flow.entry + 1)
    return replace(flow, exit=earlier, columns=flow.columns.assign(Salary=salary))


def with_salary() -> None:
    """Shows the time of the first fit, the pattern, the steps and the checks, where everyone differs."""
    flow = salaried_employer()
    show("Days with a termination", len(np.unique(flow.exit[flow.cause == INVOLUNTARY])))
    for shape in ("flexible", "straight"):
        comparison = UNADJUSTED.replace(adjust_for=["Salary"], shape=shape)
        first = processor_seconds(analyse, flow, DEFAULTS, PLAINTIFFS, Engine(), comparison)
        show(f"First fit of 30,000 staff with salary, {shape} (s)", first, at_most=15)
        show("  the pattern (s)", processor_seconds(pattern_of, Pools(flow, comparison), 0.95))
        steps = processor_seconds(take_steps, Pools(flow, comparison), factors_of(comparison), 0.95)
        show("  the steps of Explanations (s)", steps)
    # The dearest mend is that of the shape, which is tried here whether or not it is needed.
    checks = processor_seconds(find_flaws, Examined(Pools(flow, comparison), flow, ("Employee ID",)))
    show("Looking for flaws, over the first fit", checks / first)
    flexible = Pools(flow, comparison.replace(shape="flexible"))
    checks += processor_seconds(pattern_of, flexible, 0.95)
    checks += processor_seconds(live_surface, flexible, DEFAULTS, PLAINTIFFS, Engine())
    show("  with one mend's pattern and surface", checks / first, at_most=2)
    show("  peak memory (GB)", peak_gigabytes(), at_most=1.5)


if __name__ == "__main__":
    with threadpool_limits(1):
        warm_up()
        compare_with_mgcv(Study.load(CASES / "challenges" / "adjusted-masked.toml", Engine()).flow)
        scale_up()
        with_salary()
