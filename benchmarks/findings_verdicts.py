"""How often Findings reports a disadvantage, on simulated employers.

Arguments: the employers for each row, then the numbers of the rows to run if not all.
"""

import sys
import time
from dataclasses import dataclass, field

import numpy as np

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.claim.parties import Plaintiff
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.findings.judgement import Lean
from analytics.methods.curves.regression import regress
from analytics.methods.curves.settings import Regression
from analytics.records.flow import INVOLUNTARY, Flow
from analytics.stats.risk_sets import RiskSets
from benchmarks.confounded import CONFOUNDERS, allowing_for, confounded_employer

MOST_PLAINTIFFS = 5
# Coarser than the defaults, for speed. A share is valid on any grid and with any number of replays.
QUICK = {"surface": {"period_days": 28}, "chance": {"replays": 400}}


@dataclass(frozen=True)
class Row:
    staff: int
    waves: bool = True
    confounders: tuple[str, ...] = ()
    odds_ratio: float = 1


ROWS = (
    *(Row(staff, waves) for staff in (30, 400) for waves in (True, False)),
    *(Row(staff, confounders=CONFOUNDERS) for staff in (30, 400)),
    *(Row(staff, odds_ratio=2) for staff in (30, 400)),
)


@dataclass(frozen=True, eq=False)
class Simulated(Study):
    """A study of spells that are at hand, which saves writing and reading a file."""

    spells: Flow = field(kw_only=True)

    @property
    def flow(self) -> Flow:
        return self.spells


def plaintiffs_of(flow: Flow, seed: int) -> list[Plaintiff]:
    """A few of those terminated at 50 or more, drawn by lot."""
    rows = np.flatnonzero((flow.cause == INVOLUNTARY) & (flow.birthday(50) <= flow.exit))
    days = {
        row: int(flow.exit[row]) for row in np.random.default_rng(seed).permutation(rows)[:MOST_PLAINTIFFS]
    }
    return [
        Plaintiff(name=f"P{row}", date=flow.window.date(day), age=int(flow.age_on(day)[row]))
        for row, day in days.items()
    ]


def outcomes(row: Row, seed: int) -> dict[str, float] | None:
    """The shares of one employer's plaintiffs with each outcome; None if nobody could sue."""
    effect, comparison = np.log(row.odds_ratio), allowing_for(row.confounders)
    departments = 6 if row.staff > 100 else 2
    flow = confounded_employer(row.confounders, effect, seed, row.staff, departments, waves=row.waves).flow
    if not (plaintiffs := plaintiffs_of(flow, seed)):
        return None
    parts = {"flow": {"file": "simulated.csv"}, "comparison": comparison, "plaintiffs": plaintiffs}
    study = Simulated(Analysis.parse(parts | QUICK), {}, Engine(), all_flow_methods=False, spells=flow)
    given = [verdict.given for verdict in study.findings.verdicts]
    try:
        cox = regress(RiskSets(flow, comparison), Regression()).group
        by_cox = bool(cox.p and cox.ratio and cox.p < 0.05 and cox.ratio.value > 1)
    except InputError:
        by_cox = False
    return {
        "disadvantage": float(np.mean([one.lean is Lean.WORSE for one in given])),
        "advantage": float(np.mean([one.lean is Lean.BETTER for one in given])),
        "no verdict": float(np.mean([one.lean is None for one in given])),
        "any plaintiff": any(one.lean is Lean.WORSE for one in given),
        "70% or more": float(np.mean([(one.probability or 0) >= 0.7 for one in given])),
        "Cox": by_cox,
    }


def report(number: int, employers: int) -> None:
    """Prints a row's rates, with standard errors over employers, whose plaintiffs are not independent."""
    found: list[dict[str, float]] = []
    seed, start = number * 10**6, time.process_time()
    while len(found) < employers:
        found += filter(None, [outcomes(ROWS[number], seed := seed + 1)])
    print(f"{number}: {ROWS[number]}, {employers} employers, {time.process_time() - start:.0f} s")
    for name in found[0]:
        values = np.array([one[name] for one in found], dtype=float)
        print(f"  {name:<14}{values.mean():7.1%} ± {values.std(ddof=1) / employers**0.5:.1%}", flush=True)


if __name__ == "__main__":
    count, *chosen = [int(word) for word in sys.argv[1:]] or [400]
    for each in chosen or range(len(ROWS)):
        report(each, count)
