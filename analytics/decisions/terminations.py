"""The adapter for terminations. Each is dated by the file's own column, else by its round, else by the exit.

The pool on that day is everyone employed who has not already been chosen. So a later hire is not in it,
someone under notice is in no later pool, and someone who resigned afterwards counts as kept.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analytics.claim.parties import Round
from analytics.records.flow import INVOLUNTARY, Flow


def dated_by_rounds(flow: Flow, rounds: Sequence[Round]) -> Flow:
    """The careers with a round's date as the day of decision, for its terminations that had none."""
    decided = np.full(len(flow.exit), np.nan) if flow.decided is None else flow.decided.copy()
    for one in rounds:
        day, last = flow.window.day(one.date), flow.window.day(one.last_exit)
        is_in_round = (day <= flow.real_exit) & (flow.real_exit <= last) & (flow.hire <= day)
        decided[flow.ends_involuntarily & is_in_round & np.isnan(decided)] = day
    return replace(flow, decided=decided)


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
