"""The adapter for terminations. Each is dated by the file's own column, else by its round, else by the exit.

The pool on that day is everyone employed who has not already been chosen. So a later hire is not in it,
someone under notice is in no later pool, and someone who resigned afterwards counts as kept.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from analytics.arrays import Mask
from analytics.claim.parties import Round
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.flow import INVOLUNTARY, Flow
from analytics.records.words import counted, long_date


def in_round(flow: Flow, one: Round) -> Mask:
    """The spells that a round would date: its terminations that have no day of decision yet."""
    day, last = flow.window.day(one.date), flow.window.day(one.last_exit)
    is_within = (day <= flow.real_exit) & (flow.real_exit <= last) & (flow.hire <= day)
    return flow.ends_involuntarily & is_within & ~flow.has_decision_date


def round_sizes(flow: Flow, rounds: Sequence[Round]) -> list[int]:
    """How many terminations each round dates, of careers that no round has dated yet."""
    return [int(in_round(flow, one).sum()) for one in rounds]


def dated_by_rounds(flow: Flow, rounds: Sequence[Round]) -> Flow:
    """The careers with a round's date as the day of decision, for its terminations that had none."""
    decided = np.full(len(flow.exit), np.nan) if flow.decided is None else flow.decided.copy()
    each = []
    for one in rounds:
        is_dated = in_round(flow, one)
        decided[is_dated] = flow.window.day(one.date)
        early = ", which no test counts as that is before the window" if one.date < flow.window.start else ""
        each.append(f"{counted(is_dated.sum(), 'termination')} on {long_date(one.date)}{early}")
    assumption = f"A round's terminations are judged on the day that it was decided: {'; '.join(each)}."
    return replace(flow, decided=decided, assumptions=(*flow.assumptions, assumption))


def round_warnings(flow: Flow, rounds: Sequence[Round]) -> list[Notice]:
    """A warning for each round that no test would count, of careers that no round has dated yet."""
    found = []
    for one, size in zip(rounds, round_sizes(flow, rounds), strict=True):
        if not size:
            fact = f"No termination takes its date from {one.in_words}."
            found.append(Notice("round-empty", fact, "Check its dates, or remove it."))
        elif one.date < flow.window.start:
            fact = f"No test counts {one.in_words}, since the window starts after it."
            remedy = Remedy(
                "If the file covers that day, set an earlier `start`.", {"flow.start": str(one.date)}
            )
            found.append(Notice("round-before-window", fact, remedy, Seriousness.SERIOUS))
    return found


def dating_summary(flow: Flow, rounds: Sequence[Round]) -> dict[str, Any]:
    """The rounds, and what dates the terminations, for the JSON. No round has dated `flow` yet."""
    dated, sizes = dated_by_rounds(flow, rounds), round_sizes(flow, rounds)
    is_judged, has_own_date = dated.is_judged_termination, flow.has_decision_date
    return {
        "rounds": [
            one.model_dump() | {"terminations": size} for one, size in zip(rounds, sizes, strict=True)
        ],
        "dated_by": {
            "column": int((is_judged & has_own_date).sum()),
            "round": int((is_judged & dated.has_decision_date & ~has_own_date).sum()),
            "exit": int((is_judged & ~dated.has_decision_date).sum()),
        },
    }


def as_decided(flow: Flow) -> Flow:
    """The timeline of some careers: each termination ends its spell on the day that it was decided."""
    assert flow.decided is not None
    is_chosen = flow.decided <= flow.exit  # a decision after the window is not yet made
    last = np.where(is_chosen, flow.decided, flow.exit).astype(np.int64)
    kept = np.flatnonzero(flow.entry < last)  # someone chosen before the window is in none of its pools
    timeline = flow.parts(kept, flow.entry[kept] + 1, last[kept])
    cause = np.where(is_chosen[kept], np.int8(INVOLUNTARY), timeline.cause)
    later_exits = np.where(flow.real_exit > last, flow.real_exit, np.inf)[kept]
    # A lag may reach back to values from before the window.
    dated = {name: one.until(kept, last[kept]) for name, one in flow.dated.items()}
    return replace(
        timeline, cause=cause, later_exits=later_exits, later_terminations=None, decided=None, dated=dated
    )
