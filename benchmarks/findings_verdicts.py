"""How often the chance shares are small, and Findings reports a disadvantage, on simulated employers.

Arguments: the employers for each row, then the numbers of the rows to run if not all.
"""

import time
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from analytics.case.analysis import Analysis
from analytics.case.study import Study
from analytics.claim.parties import Plaintiff
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.findings.judgement import Lean
from analytics.methods.chance.method import CHANCE
from analytics.methods.curves.regression import regress
from analytics.methods.curves.settings import CoxSettings
from analytics.records.flow import INVOLUNTARY, Flow
from benchmarks.confounded import CONFOUNDERS, allowing_for, confounded_employer
from benchmarks.measuring import ARGUMENTS, sized

MOST_PLAINTIFFS = 5
ALPHAS = (0.025, 0.05, 0.25, 0.5)
# Coarser than the defaults, for speed. A share is valid on any grid and with any number of replays.
QUICK = {
    "surface": {"period_days": 28},
    "chance": {"replays": 400},
}
QUICK_OTHERS = {"bands.period_days": 28, "questions.draws": 1000}
Rates = dict[str, tuple[float, float]]  # one employer's rate of each outcome, and its weight


@dataclass(frozen=True)
class Row:
    staff: int
    waves: bool | None  # None: every second employer has them
    is_confounded: bool = False
    odds_ratio: float = 1  # from the 50th birthday on


KINDS = [(staff, waves) for staff in (30, 400) for waves in (True, False)]
ROWS = {  # by the number that their seeds follow from
    **dict(enumerate(Row(*kind) for kind in KINDS)),
    4: Row(30, None, is_confounded=True),
    6: Row(400, None, is_confounded=True),
    **dict(enumerate((Row(*kind, odds_ratio=2) for kind in KINDS), 8)),
}


@dataclass(frozen=True, eq=False)
class Simulated(Study):
    """A study of spells that are at hand, which saves writing and reading a file."""

    spells: Flow = field(kw_only=True)

    @property
    def flow(self) -> Flow:
        return self.spells


def employer(row: Row, seed: int) -> tuple[Study, int]:
    """The case of a few plaintiffs drawn by lot, and the number of terminated people who could have been one.

    They are the protected, or those of them whom the employer disfavours.
    """
    confounders, departments = CONFOUNDERS if row.is_confounded else (), 6 if row.staff > 100 else 2
    waves = seed % 2 == 1 if row.waves is None else row.waves
    flow = confounded_employer(
        confounders, np.log(row.odds_ratio), seed, row.staff, departments, waves=waves, is_sudden=True
    ).flow
    ages, ids = flow.age_on(flow.exit), flow.columns["Employee ID"]
    eligible = np.flatnonzero((flow.cause == INVOLUNTARY) & (ages >= (40 if row.odds_ratio == 1 else 50)))
    plaintiffs = [
        Plaintiff(name=ids[one], id=ids[one], date=flow.window.date(int(flow.exit[one])), age=int(ages[one]))
        for one in np.random.default_rng(seed).permutation(eligible)[:MOST_PLAINTIFFS]
    ]
    comparison = allowing_for(confounders).by_age(40)
    parts = {"flow": {"file": "simulated.csv"}, "comparison": comparison, "plaintiffs": plaintiffs}
    analysis = Analysis.parse(parts | QUICK)
    return Simulated(analysis, {}, Engine(), all_flow_methods=False, spells=flow), len(eligible)


def by_cox(study: Study, age: int) -> bool:
    """Whether the Cox test finds a disadvantage from an age up, against everyone younger."""
    with suppress(InputError):
        cox = regress(Pools(study.flow, study.case_comparison.by_age(age)), CoxSettings()).group
        return bool(cox.p and cox.ratio and cox.p < 0.05 and cox.ratio.value > 1)
    return False


def verdicts(study: Study, row: Row, people: int) -> Rates:
    """Findings' verdicts, weighted so that everyone who could have sued counts alike."""
    given = [verdict.given for verdict in study.findings.verdicts]
    leans = {"disadvantage": Lean.WORSE, "advantage": Lean.BETTER, "no verdict": None}
    rates = {name: float(np.mean([one.lean is lean for one in given])) for name, lean in leans.items()}
    rates["70% or more"] = float(np.mean([(one.probability or 0) >= 0.7 for one in given]))
    if row.odds_ratio != 1:
        rates |= {f"Cox from {age}": by_cox(study, age) for age in (40, 50)}
    weighted = {name: (float(rate), float(people)) for name, rate in rates.items()}
    by_firm = {f"{name}, firms alike": (float(rates[name]), 1.0) for name in rates if "%" not in name}
    return weighted | by_firm | {"any plaintiff": (rates["disadvantage"] > 0, 1)}


def shares(study: Study, row: Row, people: int) -> Rates:
    """How often each kind of share is at most each alpha. The adjusted band model would take too long."""
    result = study.changed(QUICK_OTHERS).result(CHANCE)

    def at_most(name: str, values: Iterable[float | None], weight: int) -> Rates:
        known = np.array([value for value in values if value is not None])
        return {
            f"{name} ≤ {alpha}": (float(np.mean(known <= alpha)), weight) for alpha in ALPHAS if len(known)
        }

    return (
        at_most("plaintiff", (one.share for one in result.plaintiffs), people)
        | at_most("plaintiff, below", (one.share_below for one in result.plaintiffs), people)
        | at_most("bands", [] if row.is_confounded else (one.share for one in result.by_bands), people)
        | at_most("highest", [result.highest.share or 1], 1)
        | at_most("class", [result.class_average.share], 1)
        | {"fit warning": (not result.surface.fit.adequate, 1)}
    )


def outcomes(row: Row, seed: int) -> Rates:
    """One employer's verdicts, if anybody could sue; and its shares, if it ignores age."""
    study, people = employer(row, seed)
    rates = verdicts(study, row, people) if people else {}
    if row.odds_ratio == 1:
        with suppress(InputError):  # nobody was terminated, or there was no choice
            rates |= shares(study, row, people)
    return rates


def report(number: int, employers: int) -> None:
    """Prints a row's rates, with standard errors over employers, whose plaintiffs are not independent."""
    row, found = ROWS[number], defaultdict[str, list[tuple[float, float]]](list)
    seed, start = number * 10**6, time.process_time()
    while len(found["disadvantage"]) < employers:
        for name, pair in outcomes(row, seed := seed + 1).items():
            found[name].append(pair)
    print(f"{number}: {row}, {employers} of {seed % 10**6} employers, {time.process_time() - start:.0f} s")
    for name, pairs in found.items():
        values, weights = np.array(pairs, float).T
        rate = np.average(values, weights=weights)
        error = np.linalg.norm(weights * (values - rate)) / weights.sum()
        print(f"  {name:<28}{rate:7.1%} ± {error:.1%}", flush=True)


if __name__ == "__main__":
    count, *chosen = [int(word) for word in ARGUMENTS] or sized([400], [1, 2, 4, 10])
    for each in chosen or ROWS:
        report(each, count)
