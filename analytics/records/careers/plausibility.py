"""Judges a finished reading as a person would: most silent faults end in something plainly odd.

Each check names the likely cause and the setting.
"""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from analytics.arrays import Mask
from analytics.errors import InputError
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.careers.ledger import FAULTS, Ledger
from analytics.records.careers.row_dates import MISSING, RowDates, day_of
from analytics.records.careers.settings import FlowSettings
from analytics.records.flow import CENSORED, INVOLUNTARY, STATUTORY_AGE, YEAR, Flow, Window
from analytics.records.leaning import Imbalance, lean_of
from analytics.records.row_notes import SET_ASIDE
from analytics.records.table import Table, column_name, distinct_texts, once_per_column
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


def plausibility_warnings(
    flow: Flow, ledger: Ledger, given: FlowSettings, read: FlowSettings, exact_births: bool
) -> list[Notice]:
    """The warnings about a reading as a whole. `given` are the settings before anything was guessed."""
    warnings = _shared_births(flow) if exact_births else []
    faulty = sum(len(e.lines) for e in ledger.entries if e.cause in FAULTS and e.outcome == SET_ASIDE)
    if faulty > 0.1 * ledger.rows_read:
        fact = f"{counted(faulty, 'row')} of {ledger.rows_read:,} could not be used."
        advice = "Check the columns and the date order before relying on any result."
        warnings.append(Notice("many-rows-unusable", fact, advice, Seriousness.SERIOUS))
    warnings += _exits(flow, read) + _era(flow, given)
    return warnings + undated_warnings(flow, [read.filter_column] if read.filter_column else [])


def leanings(roster: Table, dates: RowDates, window: Window, unusable: Mask) -> list[Imbalance]:
    """Whether the rows that could not be used are older than the rest, or left, or share a sex or race."""
    if not unusable.any():
        return []
    birth, hire, leave = (dates.days[role] for role in ("birth", "hire", "exit"))
    first, last = day_of(window.start), day_of(window.end)
    matters = ~((hire > last) | ((leave > MISSING) & (leave < first) & (leave >= hire)))
    unusable = unusable & matters
    age = (np.where(leave > MISSING, np.minimum(leave, last), last) - birth) / YEAR
    found = [
        lean_of(
            unusable,
            age >= STATUTORY_AGE,
            matters & (birth > MISSING) & (age > 0),
            f"employees aged {STATUTORY_AGE} and over",
        ),
        lean_of(unusable, leave <= last, matters, "those who left"),
    ]
    for name, cells in roster.frame.items():
        if unusable.any() and PROTECTED_CLASS.search(name_words(str(name))):
            commonest = cells[unusable].mode()[0]
            if commonest:
                is_member = (cells == commonest).to_numpy()
                found.append(lean_of(unusable, is_member, matters, f"“{name}: {commonest}”"))
    return [lean for lean in found if lean.sentence]


def check_ids(records: pd.DataFrame, id_column: str) -> None:
    """Stops if the id column is shared by people of many different births, as a unit's code would be."""
    if id_column and (ids := records["person"].nunique()) < (births := records["birth"].nunique()) / 3 - 3:
        raise InputError(
            f"Column “{id_column}” has only {ids:,} values for {births:,} birth dates, so it does not tell "
            "employees apart.",
            'Set `id_column` to another, or to "" if each row is a different employee.',
        )


def _shared_births(flow: Flow) -> list[Notice]:
    """Systems fill in a fixed date where a birth is unknown."""
    birth = flow.birth[np.unique(flow.person, return_index=True)[1]]
    days, people = np.unique(birth, return_counts=True)
    if people.max() < max(8, 0.05 * len(birth), 10 * np.median(people)):
        return []
    fact = (
        f"{people.max():,} employees share the birth date {days[people.argmax()]}. "
        "It may stand for an unknown date."
    )
    return [Notice("shared-birth-date", fact, Remedy("ask the employer.", joined_by=": "))]


def _exits(flow: Flow, read: FlowSettings) -> list[Notice]:
    if (flow.cause == CENSORED).all():
        fact = (
            "Nobody left during the window. The leavers may be in another file or sheet, or their dates in "
            "another column."
        )
        remedy = Remedy("add it, or check `exit_column`, `start` and `end`.", joined_by=": ")
        return [Notice("no-exits", fact, remedy, Seriousness.SERIOUS)]
    warnings = []
    if not (flow.cause == INVOLUNTARY).any():
        fact = "No exit counts as involuntary, so there are no terminations to analyse."
        advice = f"Check `involuntary`, and that “{read.reason_column}” is the right `reason_column`."
        warnings.append(Notice("no-involuntary-exits", fact, advice, Seriousness.SERIOUS))
    if not (flow.exit == flow.window.days)[flow.cause == CENSORED].any():
        fact = "Everybody in the file left. If it lists only leavers, no rate from it is valid."
        remedy = Remedy("add those who stayed, or check `exit_column` and `still_employed`.", joined_by=": ")
        warnings.append(Notice("only-leavers", fact, remedy, Seriousness.SERIOUS))
    return warnings


def _era(flow: Flow, given: FlowSettings) -> list[Notice]:
    window, warnings = flow.window, []
    if window.days < SHORT_WINDOW and not (given.start and given.end):
        fact = f"The window is only {counted(window.days, 'day')} long, {window.start} to {window.end}."
        advice = (
            "If the records cover more, as when a title's dates are those of a pay period, set `start` and "
            "`end`."
        )
        warnings.append(Notice("short-window", fact, advice))
    if window.start.year < FIRST_LIKELY_YEAR and not given.start:
        fact = f"The case would begin in {window.start.year}."
        warnings.append(Notice("early-window", fact, f"{SHIFTED_DATES} Otherwise set `start`."))
    if (age := np.median(flow.age_on(flow.exit))) >= OLD_WORKFORCE:
        fact = f"Half of the employees would be {age:.0f} or older."
        advice = f"Check `birth_column`, `start` and `end`. {SHIFTED_DATES}"
        warnings.append(Notice("old-workforce", fact, advice))
    return warnings


def undated_warnings(flow: Flow, columns: Iterable[str], person: str = "employee") -> list[Notice]:
    """The warnings about using some columns as if their values had held throughout."""
    names = [name for one in columns if (name := column_name(flow.columns, one)) not in flow.dated]
    changing = [name for name in dict.fromkeys(names) if CHANGES_WITH_TIME.search(name_words(name))]
    warnings = [text for name in dict.fromkeys(names) for text in _follows_the_outcome(flow, name)]
    if changing and not flow.is_of_applications:  # an application's values are those of its own day
        fact = (
            f"The records give one undated value of {quoted(changing)} for each {person}, which may postdate "
            "the decisions. A job history would give the value at the time."
        )
        warnings.append(Notice("undated-values", fact))
    return warnings


def _follows_the_outcome(flow: Flow, name: str) -> list[Notice]:
    """Systems blank a leaver's value or move them to a holding unit, and fill in a hire's."""
    table = flow.table
    codes, texts = distinct_texts(table, name)
    if flow.is_of_applications:
        is_marked, who, when, why = flow.cause == INVOLUNTARY, "those with an offer", "after the offer", "it"
    else:
        last = np.lexsort((flow.exit, flow.person))
        last = last[np.append(np.diff(flow.person[last]) != 0, True)]
        codes, is_marked = codes[last], flow.cause[last] != CENSORED
        if flow.later_exits is not None:
            is_marked |= np.isfinite(flow.later_exits[last])
        who, when, why = "leavers", "when people left", "why they did"
    marked = int(is_marked.sum())
    if min(marked, len(codes) - marked) < 10:
        return []
    counts = np.bincount(2 * codes + is_marked, minlength=2 * len(texts))
    theirs, others = counts[1::2] / marked, counts[::2] / (len(codes) - marked)
    is_blank = _texts_without_value(table, name)
    if abs(theirs[is_blank].sum() - others[is_blank].sum()) > 0.25:
        value, at = "blank", is_blank
    elif (is_holding := (theirs > 0.4) & (others < 0.01)).any():
        value, at = quoted([texts[is_holding.argmax()]]), np.arange(len(texts)) == is_holding.argmax()
    else:
        return []
    fact = f"“{name}” is {value} for {theirs[at].sum():.0%} of {who} and {others[at].sum():.0%} of the rest."
    caveat = f"If it was filled in or cleared {when}, it cannot explain {why}."
    return [Notice("value-follows-exit", f"{fact} {caveat}")]


@once_per_column
def _texts_without_value(table: Table, name: str) -> Mask:
    return np.array([folded(text) in NO_VALUE for text in distinct_texts(table, name)[1].tolist()], bool)
