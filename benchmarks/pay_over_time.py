"""A simulated payroll of six years beside pyfixest, and the coverage of the pooled gap's interval.

The peer is an optional extra, `pip install -e .[benchmark]`. Without it, only our own times are shown.
"""

import os
from collections.abc import Callable
from datetime import date
from importlib.util import find_spec

import numpy as np
import pandas as pd
from scipy import special
from threadpoolctl import threadpool_limits

from analytics.claim.comparison import Comparison
from analytics.methods.pay.design import Design, build_design
from analytics.methods.pay.over_time import by_person, fit_careers
from analytics.methods.pay.payroll import employed_on
from analytics.methods.pay.regression import LeastSquaresFit, fit_part
from analytics.methods.pay.settings import PayModel
from analytics.records.flow import DatedValues, Flow, Window
from benchmarks.measuring import IS_TINY, peak_gigabytes, processor_seconds, show, sized

DATES = tuple(date(year, 12, 31) for year in range(2017, 2023))
WINDOW = Window(date(2017, 1, 1), DATES[-1])
TRUE_GAP = -0.04
MODEL = PayModel(pay="Salary", qualifications=("Education", "Experience"))
BY_SEX = Comparison.parse({"protected": {"Sex": "F"}})
IN_TITLES = BY_SEX.replace(within=("Title",))


def employer(employees: int, titles: int, turnover: float, random: np.random.Generator) -> Flow:
    """Women hold more of the titles that pay less and whose pay grows less, and have less experience.

    Each person's own level of pay lasts from year to year, and its spread differs by sex.
    """
    title, years = random.integers(titles, size=employees), len(DATES)
    worth = np.linspace(-1, 1, titles)[title]
    is_woman = random.random(employees) < 0.45 - 0.3 * worth
    education, experience = random.integers(10, 21, employees), random.poisson(12 - 3 * is_woman)
    level = 10.4 + 0.3 * worth + 0.03 * education + 0.01 * experience + TRUE_GAP * is_woman
    level += random.normal(0, np.where(is_woman, 0.08, 0.12))
    growth = np.outer(0.03 + 0.01 * worth, np.arange(years))
    pay = np.exp(level[:, None] + growth + random.normal(0, 0.03, (employees, years))).round()
    codes, amounts = pd.factorize(pay.ravel().astype(np.int64))
    people, raises = np.arange(employees), [WINDOW.day(date(when.year, 1, 1)) for when in DATES]
    salary = DatedValues(
        np.repeat(people, years), np.tile(raises, employees), codes, pd.Index(amounts).astype(str)
    )
    ends = np.sort(random.integers(1, WINDOW.days, (2, employees)), axis=0)
    hire, exit_day = np.where(random.random((2, employees)) < turnover, ends, [[0], [WINDOW.days]])
    columns = {
        "Sex": np.where(is_woman, "F", "M"),
        "Title": np.char.add("Title ", title.astype(str)),
        "Education": education,
        "Experience": experience,
        "Salary": pay[:, -1].astype(np.int64),
    }
    birth, cause = np.full(employees, np.datetime64("1980-01-01")), np.zeros(employees, np.int8)
    frame = pd.DataFrame(columns).astype(str)
    return Flow(WINDOW, people, birth, hire, exit_day, cause, people + 2, frame, dated={"Salary": salary})


def pooled(flow: Flow, case: Comparison) -> Design:
    return by_person(build_design(employed_on(flow, DATES), MODEL, case))


def fitted(design: Design) -> LeastSquaresFit:
    part = fit_part("", design)
    assert part.regression, part.note
    return part.regression


def least_seconds(work: Callable[[], object]) -> float:
    return min(processor_seconds(work) for _ in range(sized(3, 1)))


def speed() -> None:
    flow = employer(sized(100_000, 200), sized(2000, 5), 0, np.random.default_rng(1))
    whole = processor_seconds(fit_careers, flow, DATES, MODEL, IN_TITLES)
    design = pooled(flow, IN_TITLES)
    ours, fit = least_seconds(lambda: fitted(design)), fitted(design)
    show("from the careers' text: each date, all together and each title, s", whole)
    show("all dates together, with clustered errors, s", ours)
    show("peak memory, GB", peak_gigabytes(), at_most=1)
    if IS_TINY or not find_spec("pyfixest"):
        return
    os.environ["RAYON_NUM_THREADS"] = "1"
    import pyfixest

    frame = pd.DataFrame(design.columns, columns=["education", "experience", "woman"])
    frame = frame.assign(pay=design.outcome, cell=design.factors[0], person=design.person)

    def peer() -> "pyfixest.estimation.Feols":
        return pyfixest.feols("pay ~ education + experience + woman | cell", frame, vcov={"CRV1": "person"})

    theirs = least_seconds(peer)
    show("pyfixest, s", theirs)
    show("  ours as a multiple of it", ours / theirs, at_most=1)
    other = peer()
    show("  difference in the gap", abs(fit.coefficients[-1] - other.coef()["woman"]), at_most=1e-8)
    show("  ratio of the standard errors", fit.se["clustered"][-1] / other.se()["woman"], 0.999, 1.001)


def coverage(employers: int) -> None:
    random, covered = np.random.default_rng(2), []
    for _ in range(employers):
        design = pooled(employer(300, 12, 0.4, random), IN_TITLES)
        adjusted, raw = fitted(design), fitted(design.without(["Title", *MODEL.qualifications]))
        critical = special.stdtrit(design.people - 1, 0.975)
        each = ((adjusted, "clustered"), (adjusted, "classical"), (raw, "clustered"))
        covered.append(
            [abs(fit.coefficients[-1] - TRUE_GAP) <= critical * fit.se[kind][-1] for fit, kind in each]
        )
    ours, unclustered, unadjusted = np.mean(covered, axis=0)
    show(f"coverage of the pooled gap's 95% interval, {employers:,} employers of 300", ours, 0.93, 0.97)
    show("  were the errors not clustered", unclustered)
    show("  were nothing allowed for", unadjusted)


if __name__ == "__main__":
    with threadpool_limits(1):
        speed()
        coverage(sized(1000, 2))
