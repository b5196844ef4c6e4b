"""Staggered notice: one decision, whose exits follow in order of tenure or age.

Dated by their exits, the last to go are set against pools that the others have already left.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from analytics.claim.parties import Round, rounds_change
from analytics.decisions.bursts import propose_rounds
from analytics.findings.flaws.flaw import Examined, Flaw
from analytics.notices import Remedy
from analytics.records.flow import Flow
from analytics.records.words import long_date
from analytics.stats.significance import critical_value

TRAITS = ("tenure", "age")
CRITICAL = critical_value(0.99)


def find(case: Examined) -> Iterator[Flaw]:
    """The bursts of exits whose order follows a trait, each by itself or all together."""
    if not (case.terminations and case.careers):
        return
    bursts = [
        burst
        for burst in propose_rounds(case.careers)
        if all(burst.last_exit < one.date or one.last_exit < burst.date for one in case.rounds)
    ]
    if not bursts:
        return
    scores, variances = np.array([_order_scores(case.careers, one) for one in bursts]).transpose(1, 0, 2)
    each = np.abs(scores) / np.sqrt(variances + 1e-12)
    together = np.abs(scores.sum(axis=0)) / np.sqrt(variances.sum(axis=0) + 1e-12)
    is_ordered = (each > CRITICAL).any(axis=1) | (together > CRITICAL).any()
    if not (rounds := [burst for burst, ordered in zip(bursts, is_ordered, strict=True) if ordered]):
        return
    trait = TRAITS[np.maximum(each.max(axis=0), together).argmax()]
    exits, how = f"In {len(rounds)} bursts, the terminations", "a round for each burst"
    if len(rounds) == 1:
        exits = f"The terminations from {long_date(rounds[0].date)} to {long_date(rounds[0].last_exit)}"
        how = "one round"
    yield Flaw(
        "staggered-notice",
        "Notice periods",
        f"{exits} came in order of {trait}, as they do when one decision is followed by notice periods.",
        f"Dated as {how}",
        Remedy("Ask when they were decided.", rounds_change([*case.rounds, *rounds])),
    )


def _order_scores(careers: Flow, burst: Round) -> tuple[Floats, Floats]:
    """Spearman's statistic of the day of exit with each of TRAITS, and its variance under permutation."""
    first, last = careers.window.day(burst.date), careers.window.day(burst.last_exit)
    who = careers.ends_involuntarily & (first <= careers.real_exit) & (careers.real_exit <= last)
    if careers.decided is not None:
        who &= np.isnan(careers.decided)
    columns = careers.real_exit, careers.hire, careers.window.day_numbers(careers.birth)
    ranks = pd.DataFrame(np.column_stack(columns)[who]).rank(pct=True)
    centred = (ranks - ranks.mean()).to_numpy()
    day, traits = centred[:, 0], centred[:, 1:]
    return day @ traits, (day @ day) * (traits**2).sum(axis=0) / max(len(day) - 1, 1)
