"""Turns a history of dated actions into a roster with a row for each spell in each job."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analytics.arrays import Integers, Mask, moments
from analytics.notices import Notice, Remedy
from analytics.records.careers.ledger import Cause, LedgerKeeper
from analytics.records.careers.production.account import Production
from analytics.records.careers.production.actions import (
    REHIRING,
    UNDOING,
    Action,
    check_actions,
    list_actions,
)
from analytics.records.careers.production.dated import JOBS, Changes, Timeline
from analytics.records.careers.production.joining import stacked
from analytics.records.careers.production.mapped import Calendar, MappedTable, iso
from analytics.records.careers.reasons import reason_key
from analytics.records.careers.row_dates import MISSING, OPEN
from analytics.records.careers.suggestions import is_no_reason
from analytics.records.flow import YEAR
from analytics.records.words import folded, name_words

CHANGE, START, EXIT, UNDO = range(4)
KINDS = {"change": CHANGE, "start": START, "exit": EXIT, "undo": UNDO}
SAME_EVENT_DAYS = 31  # two tables that date an event this close are taken to mean the same one
NEW_COLUMNS = {"hire": "Hired (as read)", "exit": "Last day (as read)", "reason": "Reason (as read)"}


@dataclass(frozen=True, eq=False)
class History:
    """Every dated action in order. The arrays have an element for each row of the timeline."""

    timeline: Timeline
    actions: tuple[Action, ...]
    action: Integers  # the position among those
    kind: Integers  # CHANGE, START, EXIT or UNDO

    @classmethod
    def of(
        cls, tables: Sequence[MappedTable], calendar: Calendar, keeper: LedgerKeeper, made: Production
    ) -> "History":
        """The history that some tables of actions make together. An action without a class is an error."""
        mapped = tables[0] if len(tables) == 1 else stacked(list(map(calendar.plain, tables)), source=False)
        timeline, column = Timeline.of(mapped, calendar, keeper), mapped.roles["action"]
        is_first, is_last = np.zeros((2, len(mapped.row)), bool)
        is_new = np.diff(timeline.owner // JOBS) != 0
        is_first[timeline.at], is_last[timeline.at] = np.append(True, is_new), np.append(is_new, True)
        actions, codes = list_actions(mapped.table, column, is_first, is_last, calendar.settings)
        made.account.actions = actions
        made.warnings += check_actions(actions, column)
        made.settings = made.settings.replace(actions={one.text: one.counts_as for one in actions})
        kind = np.array([KINDS[one.counts_as or "change"] for one in actions])[codes[timeline.at]]
        reasons, texts = pd.factorize(mapped.cells("reason"))
        is_undoing = np.array([bool(UNDOING.search(name_words(text))) for text in texts.tolist()])
        undoes = is_undoing[reasons[timeline.at]]
        names = pd.Index([one.text for one in actions], dtype="str")
        made.actions = Changes(
            column, timeline.owner, timeline.day, codes[timeline.at], names, "job" in mapped.roles
        )
        return cls(timeline, actions, codes[timeline.at], np.where((kind == START) & undoes, UNDO, kind))

    def events(self, involuntary: Sequence[str]) -> pd.DataFrame:
        """The starts, exits and undoings.

        The action itself is the reason where there is no other, or where `involuntary` lists it.
        """
        rows, action = self.timeline.where(is_event := self.kind != CHANGE), self.action[is_event]
        reasons, names = rows.mapped.cells("reason").take(rows.at), [one.text for one in self.actions]
        spelling, texts = pd.factorize(reasons)
        is_silent = np.array([is_no_reason(text) for text in texts.tolist()], bool)[spelling]
        is_listed = np.isin(list(map(reason_key, names)), list(map(reason_key, involuntary)))[action]
        is_rehire = np.array([bool(REHIRING.search(name_words(folded(one.name)))) for one in self.actions])
        return _events(rows.mapped, rows.at, rows.owner, rows.day, self.kind[is_event]).assign(
            sequence=rows.sequence,
            is_rehire=is_rehire[action],
            reason=reasons.mask(is_silent | is_listed, pd.array(names, "str").take(action)).array,
        )


def spells_of(
    history: History, roster: MappedTable, calendar: Calendar, keeper: LedgerKeeper, made: Production
) -> MappedTable:
    """The roster with each history's spells in place of that employee's rows.

    The roster's own hires and exits fill in what the history lacks, as when it begins years after a hire.
    """
    timeline, shift = history.timeline, int(calendar.settings.exit_dates == "day-after")
    events = history.events(calendar.settings.involuntary or ())
    has_history = np.isin(roster.person, timeline.owner // JOBS)
    more, warnings = _from_roster(roster.take(has_history), events, shift, calendar, keeper)
    made.warnings += warnings
    events = _without_undone(_in_order(pd.concat([events, more], ignore_index=True)), keeper)
    events = _in_order(pd.concat([events, _missing_starts(timeline, events, keeper)], ignore_index=True))
    _note_late_changes(timeline.where(history.kind == CHANGE), events, keeper)
    found = _rows(_spells(events, shift, keeper), roster, "job" in timeline.mapped.roles)
    unchanged = roster.take(~has_history)
    return stacked([found, unchanged], source=False) if len(unchanged.row) else found


def _events(
    mapped: MappedTable, at: Integers, owner: Integers, day: Integers, kind: Integers | int
) -> pd.DataFrame:
    """Events that stand on some rows of a table."""
    where = {
        "row": mapped.row[at],
        "place": mapped.table.lines[at],
        "reason": mapped.cells("reason").array.take(at),
    }
    return pd.DataFrame({"owner": owner, "day": day, "sequence": 0, "kind": kind, "is_rehire": False} | where)


def _from_roster(
    roster: MappedTable, events: pd.DataFrame, shift: int, calendar: Calendar, keeper: LedgerKeeper
) -> tuple[pd.DataFrame, list[Notice]]:
    """The roster's hires and exits that the history does not have, as events of the first job."""
    owner, found, warnings = roster.person * JOBS, [events[:0]], []

    def next_event(kinds: list[int], day: Integers) -> pd.DataFrame:
        """For each row, the employee's first such event from a day on; its day is OPEN if there is none."""
        some = events[events["kind"].isin(kinds)]
        some = some.iloc[np.argsort(moments(some["owner"] // JOBS, some["day"]), kind="stable")]
        at = np.searchsorted(moments(some["owner"] // JOBS, some["day"]), moments(roster.person, day))
        is_theirs = np.append(some["owner"] // JOBS, -1)[at] == roster.person
        return pd.DataFrame(
            {
                "day": np.where(is_theirs, np.append(some["day"], OPEN)[at], OPEN),
                "is_rehire": is_theirs & np.append(some["is_rehire"], False)[at],
            }
        )

    def add(kind: int, day: Integers, wanted: Mask) -> None:
        found.append(_events(roster, np.flatnonzero(wanted), owner[wanted], day[wanted], kind))

    days = {
        role: calendar.days(roster.table, name)
        for role, name in roster.roles.items()
        if role in ("hire", "rehire", "exit")
    }
    leave = days.get("exit", np.full(len(owner), MISSING))
    for role in ("hire", "rehire"):
        if (hire := days.get(role)) is None:
            continue
        start, end = next_event([START], hire - SAME_EVENT_DAYS), next_event([EXIT], hire)
        is_known = (start["day"] - hire).abs().to_numpy() <= SAME_EVENT_DAYS
        has_no_end = (start["day"] < end["day"]).to_numpy() & ~((hire <= leave) & (leave < start["day"]))
        is_gap = has_no_end & start["is_rehire"].to_numpy()  # an earlier spell whose exit nobody gives
        is_new = (hire > MISSING) & ~is_known
        keeper.note_rows(roster.row[is_new & is_gap], Cause.REHIRED)
        keeper.note_rows(roster.row[is_new & has_no_end & ~is_gap], Cause.EARLIER_HIRE)
        add(START, hire, is_new & ~is_gap)
    if (has_left := leave > MISSING).any():
        theirs = next_event([EXIT], leave - SAME_EVENT_DAYS)["day"].to_numpy()
        is_known = (theirs < OPEN) & (
            theirs <= np.maximum(leave + SAME_EVENT_DAYS, next_event([START], leave)["day"])
        )
        keeper.note_rows(
            roster.row[has_left & is_known & (np.abs(theirs - leave) > 1)], Cause.OTHER_EXIT_DATE
        )
        keeper.note_rows(roster.row[has_left & ~is_known], Cause.EXIT_NOT_IN_HISTORY)
        add(EXIT, leave + shift, has_left & ~is_known)
        if not shift and (theirs - leave == 1).sum() > has_left.sum() / 2:
            fact = f"The history dates exits one day after “{roster.roles['exit']}” does."
            advice = 'If that is the last day worked, set `exit_dates` to "day-after".'
            warnings.append(
                Notice("exits-a-day-later", fact, Remedy(advice, {"flow.exit_dates": "day-after"}))
            )
    return pd.concat(found), warnings


def _in_order(events: pd.DataFrame) -> pd.DataFrame:
    """By owner, day and sequence. A day's start and exit with no sequence leave the employee as they were."""
    events = events.iloc[np.lexsort((events["kind"], events["sequence"], events["day"], events["owner"]))]
    tie = (events[["owner", "day", "sequence"]].diff() != 0).any(axis=1).cumsum().to_numpy()
    kind, owner = events["kind"].to_numpy(), events["owner"].to_numpy()
    is_both = np.logical_and(*(np.bincount(tie, kind == each)[tie] > 0 for each in (START, EXIT)))
    if is_both.any():
        before = pd.Series(np.where(is_both, np.nan, kind != EXIT)).groupby(owner).ffill().to_numpy()
        exit_first = is_both & (before == 1)
        events = events.iloc[np.lexsort((np.where(exit_first & (kind == START), UNDO + 1, kind), tie))]
    return events.reset_index(drop=True)


def _without_undone(events: pd.DataFrame, keeper: LedgerKeeper) -> pd.DataFrame:
    is_undo = events["kind"] == UNDO
    is_undone = (
        (events["kind"] == EXIT) & is_undo.shift(-1, fill_value=False) & (events["owner"].diff(-1) == 0)
    )
    keeper.note_rows(events["row"][is_undone].to_numpy(), Cause.RESCINDED)
    return events[~is_undo & ~is_undone]


def _missing_starts(history: Timeline, events: pd.DataFrame, keeper: LedgerKeeper) -> pd.DataFrame:
    """A start on the first row of each job whose history does not open with one."""
    rows = history.where(np.append(True, np.diff(history.owner) != 0)[: len(history.at)])
    first = events.drop_duplicates("owner").set_index("owner").reindex(rows.owner)
    rows = rows.where((first["kind"] != START).to_numpy())
    keeper.note_rows(rows.mapped.row[rows.at[rows.owner % JOBS == 0]], Cause.NO_START)
    return _events(rows.mapped, rows.at, rows.owner, rows.day, START).assign(sequence=-1)


def _note_late_changes(changes: Timeline, events: pd.DataFrame, keeper: LedgerKeeper) -> None:
    """They may show a return under an action that was not classed as a start."""
    before = (
        np.searchsorted(moments(events["owner"], events["day"]), moments(changes.owner, changes.day), "right")
        - 1
    )
    is_late = (events["kind"].to_numpy()[before] == EXIT) & (
        events["owner"].to_numpy()[before] == changes.owner
    )
    is_late &= changes.day - events["day"].to_numpy()[before] > YEAR / 2
    keeper.note_rows(changes.mapped.row[changes.at[is_late]], Cause.AFTER_EXIT)


def _spells(events: pd.DataFrame, shift: int, keeper: LedgerKeeper) -> pd.DataFrame:
    """The event that closes each spell, or else opens it, with the spell's `hire` and `exit`."""
    is_repeat = (events[["owner", "kind"]].diff() == 0).all(axis=1)
    is_second_exit = is_repeat & (events["kind"] == EXIT) & (events["day"].diff() > 0)
    keeper.note_rows(events["row"][is_second_exit].to_numpy(), Cause.SECOND_EXIT)
    events = events[~is_repeat]
    starts = np.flatnonzero(events["kind"] == START)
    has_left = (
        np.append(events["kind"] == EXIT, False)[starts + 1]
        & np.append(np.diff(events["owner"]) == 0, False)[starts]
    )
    spells = events.iloc[starts + has_left]
    return spells.assign(
        hire=events["day"].to_numpy()[starts],
        exit=np.where(has_left, spells["day"] - shift, OPEN),
        reason=spells["reason"].where(has_left, ""),
    )


def _rows(spells: pd.DataFrame, roster: MappedTable, has_jobs: bool) -> MappedTable:
    """A row for each spell, with the rest of its cells from the employee's latest row of the roster."""
    latest = np.zeros(roster.person.max() + 2, np.int64)
    order = np.argsort(pd.factorize(roster.cells("hire"), sort=True)[0], kind="stable")
    latest[np.maximum(roster.person[order], -1)] = order
    found = roster.take(latest[spells["owner"] // JOBS])
    found = replace(
        found, table=replace(found.table, lines=spells["place"].to_numpy()), row=spells["row"].to_numpy()
    )
    cells = {
        "hire": iso(spells["hire"].to_numpy()),
        "exit": iso(spells["exit"].to_numpy()),
        "reason": spells["reason"],
    }
    for role, column in cells.items():
        found = found.with_cells(role, column, NEW_COLUMNS[role])
    if "rehire" in found.roles:
        found = found.with_cells("rehire", found.cells(""), "")
    if has_jobs:
        found = found.with_cells("job", (spells["owner"] % JOBS).astype("str"), "Job (as read)")
    return found
