"""Judges a finished reading as a person would: most silent faults end in something plainly odd.

Each check names the likely cause and the setting.
"""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from analytics.arrays import Mask
from analytics.errors import InputError
from analytics.records.careers.ledger import FAULTS, Ledger
from analytics.records.careers.row_dates import MISSING, RowDates, day_of
from analytics.records.careers.settings import FlowSettings
from analytics.records.flow import CENSORED, INVOLUNTARY, STATUTORY_AGE, YEAR, Flow, Window
from analytics.records.leaning import Imbalance, lean_of
from analytics.records.row_notes import SET_ASIDE
from analytics.records.table import Table, column_name
from analytics.records.words import NO_VALUE, counted, folded, name_words, quoted

SHORT_WINDOW = 92  # days
FIRST_LIKELY_YEAR = 1965  # the Civil Rights Act took effect
OLD_WORKFORCE = 72  # a median age
CHANGES_WITH_TIME = re.compile(
    r"dep(ar)?t|unit|division|team|org|grade|band|level|rank|rating|review|perform|score|title|job|position|role"
    r"|pay|salary|wage|location|site|office|manager|supervisor|cost cent|status"
)
PROTECTED_CLASS = re.compile(r"\b(sex|gender|race|ethnic\w*)\b")
SHIFTED_DATES = "If the dates are numbers that count from another day, set `date_format`."


def judge(
    flow: Flow, ledger: Ledger, given: FlowSettings, read: FlowSettings, exact_births: bool
) -> list[str]:
    """The warnings about a reading as a whole. `given` are the settings before anything was guessed."""
    warnings = _shared_births(flow) if exact_births else []
    faulty = sum(len(e.lines) for e in ledger.entries if e.cause in FAULTS and e.outcome == SET_ASIDE)
    if faulty > 0.1 * ledger.rows_read:
        warnings.append(
            f"{counted(faulty, 'row')} of {ledger.rows_read:,} could not be used. Check the columns and the "
            "date order before relying on any result."
        )
    return (
        warnings
        + _exits(flow, read)
        + _era(flow, given)
        + undated_warnings(flow, filter(None, [read.filter_column]))
    )


def leanings(roster: Table, dates: RowDates, window: Window, unusable: Mask) -> list[Imbalance]:
    """Whether the rows that could not be used are older than the rest, or left, or share a sex or race."""
    if not unusable.any():
        return []
    birth, hire, leave = (dates.days[role] for role in ("birth", "hire", "exit"))
    first, last = day_of(window.start), day_of(window.end)
    matters = ~((hire > last) | ((leave > MISSING) & (leave < first) & (leave >= hire)))
    unusable, age = (
        unusable & matters,
        (np.where(leave > MISSING, np.minimum(leave, last), last) - birth) / YEAR,
    )
    found = [
        lean_of(
            unusable,
            age >= STATUTORY_AGE,
            matters & (birth > MISSING) & (age > 0),
            f"employees aged {STATUTORY_AGE} and over",
        ),
        lean_of(unusable, leave <= last, matters, "those who left"),
    ]
    for name in (
        name for name in roster.frame if unusable.any() and PROTECTED_CLASS.search(name_words(name))
    ):
        cells = roster.frame[name]
        value = cells[unusable].mode()[0]
        found += [lean_of(unusable, (cells == value).to_numpy(), matters, f"“{name}: {value}”")] * bool(value)
    return [lean for lean in found if lean.sentence]


def check_ids(records: pd.DataFrame, id_column: str) -> None:
    """Stops if the id column is shared by people of many different births, as a unit's code would be."""
    if id_column and (ids := records["person"].nunique()) < (births := records["birth"].nunique()) / 3 - 3:
        raise InputError(
            f"Column “{id_column}” has only {ids:,} values for {births:,} birth dates, so it does not tell "
            'employees apart. Set `id_column` to another, or to "" if each row is a different employee.'
        )


def _shared_births(flow: Flow) -> list[str]:
    """Systems fill in a fixed date where a birth is unknown."""
    birth = flow.birth[np.unique(flow.person, return_index=True)[1]]
    days, people = np.unique(birth, return_counts=True)
    if people.max() < max(8, 0.05 * len(birth), 10 * np.median(people)):
        return []
    return [
        f"{people.max():,} employees share the birth date {days[people.argmax()]}. "
        "It may stand for an unknown date: ask the employer."
    ]


def _exits(flow: Flow, read: FlowSettings) -> list[str]:
    if (flow.cause == CENSORED).all():
        return [
            "Nobody left during the window. The leavers may be in another file or sheet, or their dates in "
            "another column: add it, or check `exit_column`, `start` and `end`."
        ]
    warnings = []
    if not (flow.cause == INVOLUNTARY).any():
        warnings.append(
            f"No exit counts as involuntary, so there is nothing to analyse. Check `involuntary`, and that "
            f"“{read.reason_column}” is the right `reason_column`."
        )
    if not (flow.exit == flow.window.days)[flow.cause == CENSORED].any():
        warnings.append(
            "Everybody in the file left. If it lists only leavers, no rate from it is valid: add those who "
            "stayed, or check `exit_column` and `still_employed`."
        )
    return warnings


def _era(flow: Flow, given: FlowSettings) -> list[str]:
    window, warnings = flow.window, []
    if window.days < SHORT_WINDOW and not (given.start and given.end):
        warnings.append(
            f"The window is only {counted(window.days, 'day')} long, {window.start} to {window.end}. If the "
            "records cover more, as when a title's dates are those of a pay period, set `start` and `end`."
        )
    if window.start.year < FIRST_LIKELY_YEAR and not given.start:
        warnings.append(
            f"The case would begin in {window.start.year}. {SHIFTED_DATES} Otherwise set `start`."
        )
    if (age := np.median(flow.age_on(flow.exit))) >= OLD_WORKFORCE:
        warnings.append(
            f"Half of the employees would be {age:.0f} or older. Check `birth_column`, `start` and `end`. "
            f"{SHIFTED_DATES}"
        )
    return warnings


def undated_warnings(flow: Flow, columns: Iterable[str], person: str = "employee") -> list[str]:
    """The doubts about using some columns as if their values had held throughout."""
    names = [name for one in columns if (name := column_name(flow.columns, one)) not in flow.dated]
    changing = [name for name in dict.fromkeys(names) if CHANGES_WITH_TIME.search(name_words(name))]
    warnings = [text for name in dict.fromkeys(names) for text in _differs_for_leavers(flow, name)]
    if changing:
        warnings.append(
            f"The records give one undated value of {quoted(changing)} for each {person}, which may postdate "
            "the decisions. A job history would give the value at the time."
        )
    return warnings


def _differs_for_leavers(flow: Flow, name: str) -> list[str]:
    """Systems blank a leaver's value, or move them to a holding unit."""
    last = np.lexsort((flow.exit, flow.person))
    last = last[np.append(np.diff(flow.person[last]) != 0, True)]
    codes, texts = pd.factorize(flow.columns[name].take(last))
    has_left = flow.cause[last] != CENSORED
    if flow.later_exits is not None:
        has_left |= np.isfinite(flow.later_exits[last])
    if min(has_left.sum(), (~has_left).sum()) < 10:
        return []
    is_blank = np.array([folded(text) in NO_VALUE for text in texts.tolist()])
    leavers, stayers = (
        np.bincount(codes[who], minlength=len(texts)) / who.sum() for who in (has_left, ~has_left)
    )
    if abs(leavers[is_blank].sum() - stayers[is_blank].sum()) > 0.25:
        fault = (
            f"is blank for {leavers[is_blank].sum():.0%} of leavers and {stayers[is_blank].sum():.0%} of the "
            "rest"
        )
    elif (is_holding := (leavers > 0.4) & (stayers < 0.01)).any():
        at = int(is_holding.argmax())
        fault = f"is {quoted([texts[at]])} for {leavers[at]:.0%} of leavers and {stayers[at]:.0%} of the rest"
    else:
        return []
    return [
        f"“{name}” {fault}. If it was filled in or cleared when people left, it cannot explain why they did."
    ]
