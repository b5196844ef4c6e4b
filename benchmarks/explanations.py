"""The steps beside R's clogit, and the whole Explanations page for 50,000 simulated employees.

Times are processor seconds. Ours include forming the risk sets from the spells; R's are of the fits alone.
"""

import io
import tempfile
import zipfile
from functools import partial
from statistics import median

import numpy as np

from analytics.case.study import Study
from analytics.claim.factors import factors_of
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.methods.explanations.bearing import weigh_factors
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.explanations.steps import combine, take_steps
from analytics.methods.explanations.ties import screen
from analytics.methods.explanations.units import unit_by_unit
from benchmarks.confounded import UNADJUSTED, allowing_for, confounded_employer
from benchmarks.measuring import CASES, numbers_from_r, peak_gigabytes, processor_seconds, show, sized
from components.pages.explanations.download import archive


def beside_r() -> None:
    study = Study.load(CASES / "challenges" / "adjusted-masked.toml", Engine())
    result = study.result(EXPLANATIONS)
    ours = [
        (step.estimate.ratio.log, step.estimate.se) for step in result.stepwise.steps if step.estimate.ratio
    ]
    with tempfile.TemporaryDirectory() as folder:
        zipfile.ZipFile(io.BytesIO(archive(study, "Benchmark"))).extractall(folder)
        theirs, *estimates = numbers_from_r("explanations.R", folder)
    seconds = median(
        processor_seconds(lambda: take_steps(Pools(study.flow, result.comparison), result.factors, 0.95))
        for _ in range(5)
    )
    show("Four steps by clogit, seconds", theirs)
    show("Four steps, seconds", seconds)
    show("Four steps, as a share of clogit's time", seconds / theirs, at_most=0.2)
    show(
        "Largest difference in an estimate or its error",
        np.abs(np.array(ours, float).ravel() - estimates).max(),
        at_most=1e-4,
    )


def large_employer() -> None:
    flow = confounded_employer(
        age_effect=0.3, employees=sized(50_000, 300), departments=sized(200, 3), years=10
    ).flow
    comparison, total = allowing_for().replace(adjust_for=["Rating", "Site"]), 0.0
    show("50,000 employees, ten years, 200 units: terminations", flow.totals["involuntary"])
    for step in (take_steps, weigh_factors, combine, unit_by_unit):
        seconds = processor_seconds(partial(step, Pools(flow, comparison), factors_of(comparison), 0.95))
        show(f"  {step.__name__}, seconds", seconds)
        total += seconds
    show("  all four, seconds", total, at_most=30)
    show(
        "  looking for a column to name, seconds",
        processor_seconds(lambda: screen(Pools(flow, UNADJUSTED), ())),
    )
    show("  peak memory, GB", peak_gigabytes(), at_most=1.5)


if __name__ == "__main__":
    assert EXPLANATIONS.warm_up
    EXPLANATIONS.warm_up()
    beside_r()
    large_employer()
