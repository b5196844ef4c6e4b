"""A simulated applicant log: the steps beside R's clogit, and a million applications from file to Findings.

Times are processor seconds. Our steps include forming the pools; R's are of the fits alone. A table's columns
are read once for all of a case's pages, so the steps are also timed where they are the first to read them.
"""

import multiprocessing
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np

from analytics.case.study import Study
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.methods.explanations.method import EXPLANATIONS
from analytics.methods.explanations.steps import take_steps
from analytics.records.flow import Flow
from analytics.simulated_hiring import simulated_log
from benchmarks.adjusted import slider_seconds
from benchmarks.confounded import allowing_for, confounded_employer
from benchmarks.measuring import IS_TINY, numbers_from_r, peak_gigabytes, processor_seconds, show, sized
from components.pages.findings.page import PAGE as FINDINGS
from components.ui.blocks import Problem

ANALYSIS = """
[applicants]
file = "log.csv"

[comparison]
protected = { Race = "Black" }
reference = { Race = "White" }
within = ["Requisition"]
adjust_for = ["Experience"]

[selection]

[explanations]
"""


def write_case(folder: str, applications: int, requisitions: int) -> Path:
    log = simulated_log(applications, requisitions, seed=1, race_effect=0.3)
    log.to_csv(Path(folder, "log.csv"), index=False)
    Path(folder, "case.toml").write_text(ANALYSIS)
    return Path(folder, "case.toml")


def beside_r(requisitions: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        study = Study.load(write_case(folder, sized(50_000, 400), requisitions), Engine())
        result = study.result(EXPLANATIONS)
        theirs, *estimates = numbers_from_r("hiring.R", Path(folder, "log.csv"))
    steps = [step.estimate for step in result.stepwise.steps[1:]]
    ours = np.array([(step.ratio.log, step.se) for step in steps if step.ratio], float)

    def seconds_on(timeline: Flow) -> float:
        return processor_seconds(take_steps, Pools(timeline, result.comparison), result.factors, 0.95)

    seconds = median(seconds_on(study.timeline) for _ in range(sized(3, 1)))
    unread = median(seconds_on(replace(study.timeline)) for _ in range(sized(3, 1)))
    show(f"50,000 applications in {requisitions:,} requisitions: clogit, seconds", theirs)
    show("  our steps, seconds", seconds)
    show("  as a share of clogit's time", seconds / max(theirs, 1e-3), at_most=0.1)
    show("  the same share if they also read the columns", unread / max(theirs, 1e-3))
    show(
        "  largest difference in an estimate or its error",
        np.abs(ours.ravel() - estimates).max(),
        at_most=1e-4,
    )


def change_of_prior() -> None:
    """A claim by age within units and with an explanation, for offers and for terminations."""
    with tempfile.TemporaryDirectory() as folder:
        study = Study.load(write_case(folder, sized(50_000, 400), sized(1_000, 8)), Engine())
        study = study.changed({"comparison.protected": None, "comparison.reference": None})
        offers = slider_seconds(study.timeline, study.claim)[0]
    terminations = slider_seconds(
        confounded_employer(employees=sized(900, 300), years=2).flow, allowing_for()
    )[0]
    show("A change of prior, to both whole surfaces: 50,000 applications, ms", 1000 * offers)
    show("  terminations, ms", 1000 * terminations)


def to_findings(case: Path) -> tuple[float, float, float]:
    """The seconds to the opening of Findings and to its whole page, and the most memory held."""
    start = time.process_time()
    study = Study.load(case, Engine())
    FINDINGS.opening(study)
    opened = time.process_time()
    assert not [block for block in FINDINGS.blocks(study) if isinstance(block, Problem)]
    return opened - start, time.process_time() - start, peak_gigabytes()


def large_logs() -> None:
    whole = []
    for applications in sized((250_000, 1_000_000), (400,)):
        with tempfile.TemporaryDirectory() as folder:
            case = write_case(folder, applications, applications // 50)
            if IS_TINY:
                opening, page, memory = to_findings(case)
            else:  # in a process of its own, so that the simulation's memory does not count
                with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                    opening, page, memory = pool.submit(to_findings, case).result()
        show(f"{applications:,} applications, 50 a requisition: to the verdict, seconds", opening)
        show("  to the whole of Findings, seconds", page, at_most=30)
        show("  peak memory, GB", memory, at_most=1.5)
        whole.append(page)
    show("Four times the applications, as a multiple of the time", whole[-1] / whole[0], at_most=5)


if __name__ == "__main__":
    for count in sized((1_000, 100), (8,)):
        beside_r(count)
    change_of_prior()
    large_logs()
