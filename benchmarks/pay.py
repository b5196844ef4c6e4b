"""100,000 simulated employees beside statsmodels' OLS, and the coverage of the bootstrap interval."""

import numpy as np
import pandas as pd
import statsmodels.api as sm
from threadpoolctl import threadpool_limits

from analytics.arrays import Floats, Mask
from analytics.claim.comparison import AS_BY_STATUTE
from analytics.engine import Engine
from analytics.methods.pay.analyse import analyse, percentiles
from analytics.methods.pay.design import build_design
from analytics.methods.pay.fit import bootstrap, fit_design
from analytics.methods.pay.least_squares import least_squares
from analytics.methods.pay.orthogonal import resampled_moments, sample_moments
from analytics.methods.pay.payroll import Payroll
from analytics.methods.pay.regression import direct_fit
from analytics.methods.pay.settings import PaySettings
from analytics.records.source import ReadSettings
from analytics.records.table import Table
from benchmarks.measuring import median_seconds, show, sized

EMPLOYEES, QUALIFICATIONS = sized(100_000, 300), 20


def payroll() -> Payroll:
    random = np.random.default_rng(1)
    female = random.random(EMPLOYEES) < 0.45
    scores = np.round(random.normal(20, 4, (EMPLOYEES, QUALIFICATIONS)) - 0.3 * female[:, None], 1)
    pay = np.exp(6 + scores.sum(axis=1) * 0.012 - 0.05 * female + random.normal(0, 0.15, EMPLOYEES))
    frame = pd.DataFrame(scores).add_prefix("q").assign(pay=np.round(pay), sex=np.where(female, "F", "M"))
    lines = np.arange(EMPLOYEES) + 2
    return Payroll(Table(frame.astype(str), lines, "payroll", settings=ReadSettings(delimiter="comma")))


def coverage(employees: int, samples: int) -> float:
    """How often the 95% interval of the orthogonal gap holds the value that a million employees give."""
    random = np.random.default_rng(2)

    def draw(count: int) -> tuple[Floats, Floats, Mask]:
        members = random.random((count, 1)) < 0.4
        merit = random.normal(0, 0.2, (count, 1)) - 0.1 * members
        pay = (merit - 0.05 * members)[:, 0] + random.normal(0, 0.1, count)
        return pay, merit + random.normal(0, 0.2, (count, 3)), members

    pay, scores, members = draw(sized(10**6, 1000))
    index = scores @ least_squares(np.column_stack([scores, members]), pay).coefficients[1:4]
    truth = sample_moments(pay, index, members).gaps(1)[0]
    draws = (resampled_moments(*draw(employees), 500, seed).gaps(1)[:, 0] for seed in range(samples))
    return float(np.mean([low <= truth <= high for low, high in (percentiles(one, 0.95) for one in draws)]))


def main() -> None:
    table = payroll()
    settings = PaySettings(
        pay="pay", qualifications=table.table.frame.columns[:-2].tolist(), protected={"sex": "F"}
    )
    design = build_design(table, settings)
    with_constant = sm.add_constant(design.columns)

    peer = median_seconds(lambda: sm.OLS(design.outcome, with_constant).fit().bse, 9)
    direct = median_seconds(lambda: least_squares(design.columns, design.outcome), 9)
    all_four = median_seconds(lambda: fit_design(design, direct_fit(design)), 9)
    show("statsmodels OLS with classical errors, s", peer)
    show("direct fit with robust errors and leverage, s", direct)
    show("  as a multiple of statsmodels", direct / peer, at_most=1)
    show("all four fits with influence, s", all_four)
    show("  as a multiple of statsmodels", all_four / peer, at_most=1)
    show("text columns to numbers, s", median_seconds(lambda: build_design(table, settings), 3))
    show("1,000 bootstrap resamples, s", median_seconds(lambda: bootstrap(table, settings, AS_BY_STATUTE), 1))

    engine = Engine()
    analyse(table, settings, engine)
    moved = settings.replace(variance_ratio=3)
    show("another variance ratio, ms", 1000 * median_seconds(lambda: analyse(table, moved, engine)))
    show(
        "coverage of the 95% orthogonal interval, 1,000 firms of 200",
        coverage(200, sized(1000, 2)),
        at_least=0.92,
    )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
