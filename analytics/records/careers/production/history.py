"""Turns a history of dated actions into a roster with a row for each spell in each job."""

from dataclasses import replace

import numpy as np
import pandas as pd

from analytics.arrays import Integers, Mask, moments
from analytics.records.careers.ledger import Cause, LedgerKeeper
from analytics.records.careers.production.actions import REHIRING, UNDOING, Action
from analytics.records.careers.production.dated import JOBS, Timeline
from analytics.records.careers.production.joining import stacked
from analytics.records.careers.production.mapped import Calendar, Mapped, iso
from analytics.records.careers.reasons import reason_key
from analytics.records.careers.row_dates import MISSING, OPEN
from analytics.records.careers.suggestions import is_no_reason
from analytics.records.words import folded, name_words

CHANGE, START, EXIT, UNDO = range(4)
KINDS = {"change": CHANGE, "start": START, "exit": EXIT, "undo": UNDO}
SAME_EVENT_DAYS = 31  # two tables that date an event this close are taken to mean the same one
NEW_COLUMNS = {"hire": "Hired (as read)", "exit": "Last day (as read)", "reason": "Reason (as read)"}


def kinds_of(history: Timeline, actions: tuple[Action, ...], codes: Integers) -> Integers:
    """What each row of the timeline is: CHANGE, START, EXIT or UNDO. `codes` are the table's actions."""
    kind = np.array([KINDS[one.counts_as or "change"] for one in actions])[codes[history.at]]
    reasons, texts = pd.factorize(history.mapped.cells("reason"))
    undoes = np.array([bool(UNDOING.search(name_words(text))) for text in texts.tolist()])
    return np.where((kind == START) & undoes[reasons[history.at]], UNDO, kind)


def spells_of(
    history: Timeline,
    kind: Integers,
    actions: tuple[tuple[Action, ...], Integers],
    roster: Mapped,
    calendar: Calendar,
    keeper: LedgerKeeper,
) -> tuple[Mapped, list[str]]:
    """The roster with each history's spells in place of that employee's rows, and warnings.

    The roster's own hires and exits fill in what the history lacks, as when it begins years after a hire.
    """
    settings, mapped = calendar.settings, history.mapped
    is_rehire = np.array([bool(REHIRING.search(name_words(folded(one.name)))) for one in actions[0]])
    at = history.at[is_event := kind != CHANGE]
    events = pd.DataFrame(
        {
            "owner": history.owner[is_event],
            "day": history.day[is_event],
            "sequence": history.sequence[is_event],
            "kind": kind[is_event],
            "row": mapped.row[at],
            "place": mapped.table.lines[at],
            "is_rehire": is_rehire[actions[1][at]],
        }
    )
    events["reason"] = _reasons(mapped, at, actions, settings.involuntary or ()).array
    shift = int(settings.exit_dates == "day-after")
    has_history = np.isin(roster.person, history.owner // JOBS)
    more, warnings = _from_roster(roster.take(has_history), events, shift, calendar, keeper)
    events = _without_undone(_in_order(pd.concat([events, more], ignore_index=True)), keeper)
    events = _in_order(pd.concat([events, _missing_starts(history, events, keeper)], ignore_index=True))
    found = _rows(_spells(events, shift, keeper), roster, "job" in mapped.roles)
    unchanged = roster.take(~has_history & (roster.cells("hire") != "").to_numpy())
    return (stacked([found, unchanged], source=False) if len(unchanged.row) else found), warnings


def _reasons(
    mapped: Mapped, at: Integers, actions: tuple[tuple[Action, ...], Integers], involuntary: tuple[str, ...]
) -> pd.Series:
    """The action itself is the reason where there is no other, or where the settings list it as one."""
    reasons, (listed, codes) = mapped.cells("reason").take(at).reset_index(drop=True), actions
    spelling, texts = pd.factorize(reasons)
    is_silent = np.array([is_no_reason(text) for text in texts.tolist()], bool)[spelling]
    keys = set(map(reason_key, involuntary))
    is_listed = np.array([reason_key(one.text) in keys for one in listed])[codes[at]]
    return reasons.mask(
        is_silent | is_listed, pd.Series(pd.array([one.text for one in listed], "str").take(codes[at]))
    )


def _from_roster(
    roster: Mapped, events: pd.DataFrame, shift: int, calendar: Calendar, keeper: LedgerKeeper
) -> tuple[pd.DataFrame, list[str]]:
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
        cells = {"owner": owner, "day": day, "sequence": 0, "kind": kind, "row": roster.row}
        more = pd.DataFrame(cells | {"place": roster.table.lines, "is_rehire": False})
        found.append(more.assign(reason=roster.cells("reason").array)[wanted])

    days = {
        role: calendar.days(roster.table, name)
        for role, name in roster.roles.items()
        if role in ("hire", "rehire", "exit")
    }
    leave = days.get("exit", np.full(len(owner), MISSING))
    for role in ("hire", "rehire"):
        if (hire := days.get(role)) is None:
            continue
        start, end = (next_event([kind], hire - SAME_EVENT_DAYS * (kind == START)) for kind in (START, EXIT))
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
            warnings.append(
                f"The history dates exits one day after “{roster.roles['exit']}” does. If that is the last "
                "day "
                'worked, set `exit_dates` to "day-after".'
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
    row = rows.mapped.row[rows.at]
    keeper.note_rows(row[rows.owner % JOBS == 0], Cause.NO_START)
    cells = {"owner": rows.owner, "day": rows.day, "sequence": -1, "kind": START, "row": row}
    return pd.DataFrame(cells | {"place": rows.mapped.table.lines[rows.at], "is_rehire": False}).assign(
        reason=pd.array([""] * len(row), "str")
    )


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


def _rows(spells: pd.DataFrame, roster: Mapped, has_jobs: bool) -> Mapped:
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
    return (
        found.with_cells("job", (spells["owner"] % JOBS).astype("str"), "Job (as read)")
        if has_jobs
        else found
    )
