"""Dates each termination by the file's own column of notice dates, in whichever table that stands.

Days count from 1 January 1970, as in `row_dates.py`.
"""

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from analytics.notices import Notice
from analytics.records.careers.considered import marked_as_kept, were_only_considered, were_passed_over
from analytics.records.careers.ledger import Cause, LedgerKeeper
from analytics.records.careers.production.account import Production
from analytics.records.careers.production.mapped import Calendar, MappedTable
from analytics.records.careers.roster import own_people
from analytics.records.careers.row_dates import BAD, MISSING, Days, date_of, day_of
from analytics.records.careers.window import LONGEST_NOTICE
from analytics.records.flow import Flow, Window
from analytics.records.words import counted, long_date, with_more


def days_listed(made: Production) -> Days:
    """Each row's day, MISSING or BAD, in the tables with a decision column, one table after another."""
    calendar = Calendar(made.settings, [one.table for one in made.used])
    each = [calendar.days(one.table, one.roles["decision"]) for one in made.with_decisions]
    return np.concatenate([np.empty(0, np.int64), *each])


def notice_days(
    spells: pd.DataFrame, roster: MappedTable, window: Window, made: Production, keeper: LedgerKeeper
) -> Floats:
    """For each spell that has an exit, the earliest date of notice within it; NaN if it has none.

    The rows whose dates cannot be used are entered in the ledger.
    """
    if made.settings.decision_column and not made.with_decisions:
        roster.table.name(made.settings.decision_column)  # raises the error that lists the columns
    if spells.empty or not made.with_decisions:
        return np.full(len(spells), np.nan)
    pairs = _with_spells(_notices(made, roster), spells, roster)
    if made.settings.exit_dates == "day-after":  # a notice may bear the exit's own date
        pairs["day"] -= pairs["day"] == pairs["exit"] + 1
    is_inside = pairs["day"].between(pairs["hire"], pairs["exit"])
    _note_strays(pairs[~is_inside.groupby(pairs["source"]).transform("any")], window, keeper)
    pairs = _of_the_chosen(pairs[is_inside], spells, window, made, keeper)
    keeper.note_rows(pairs["source"][~pairs["has_left"]].to_numpy(), Cause.DECISION_WITHOUT_EXIT)
    pairs = pairs[pairs["has_left"]]
    earliest = pairs["day"].groupby(pairs["spell"]).min().reindex(range(len(spells))).to_numpy(float)
    is_later = pairs["day"] > earliest[pairs["spell"]]
    keeper.note_rows(pairs["source"][is_later].to_numpy(), Cause.SECOND_DECISION)
    # A mistyped year would take a termination out of its round, or out of the window.
    is_early = ~is_later & (pairs["exit"] - pairs["day"] > LONGEST_NOTICE)
    keeper.note_rows(pairs["source"][is_early].to_numpy(), Cause.EARLY_DECISION)
    return earliest


def _notices(made: Production, roster: MappedTable) -> pd.DataFrame:
    """Each filled cell's `source` row among all the tables, its `day`, and its employee as `holder`."""
    found = pd.concat(pd.DataFrame({"source": one.row, "holder": one.person}) for one in made.with_decisions)
    found["day"] = days_listed(made)
    marks = [marked_as_kept(one.table, one.roles["decision"]) for one in made.with_decisions]
    found["is_marked_as_kept"] = np.concatenate(marks)
    found = found[found["day"] != MISSING]
    # A row without an id has its employee only through the roster.
    of_row = pd.Series(own_people(roster)).groupby(roster.row).first()
    holder = np.where(found["holder"] >= 0, found["holder"], of_row.reindex(found["source"], fill_value=-1))
    return found.assign(holder=holder)


def _with_spells(notices: pd.DataFrame, spells: pd.DataFrame, roster: MappedTable) -> pd.DataFrame:
    """Each notice beside the spell that its own row ends, or else beside each spell of its employee."""
    people, rows = own_people(roster), spells["row"].to_numpy()
    theirs = spells[["spell", "hire", "exit", "has_left", "is_termination"]].assign(
        holder=people[rows], own_row=roster.row[rows], is_only=np.bincount(people)[people[rows]] == 1
    )
    pairs = notices.merge(theirs, on="holder")
    pairs["is_own"] = (pairs["source"] == pairs["own_row"]) & pairs["has_left"]
    return pairs[pairs["is_own"] | ~pairs["is_own"].groupby(pairs["source"]).transform("any")].copy()


def _of_the_chosen(
    pairs: pd.DataFrame, spells: pd.DataFrame, window: Window, made: Production, keeper: LedgerKeeper
) -> pd.DataFrame:
    """The notices, without the dates on which people were merely considered."""
    is_kept = were_passed_over(pairs)
    keeper.note_rows(pairs["source"][is_kept].to_numpy(), Cause.CONSIDERED_AND_KEPT)
    pairs = pairs[~is_kept]
    last_known = spells["exit"][spells["has_left"]].to_numpy().max(initial=day_of(window.end))
    is_unsure = were_only_considered(pairs, last_known)
    if is_unsure.any():
        keeper.note_rows(pairs["source"][is_unsure].to_numpy(), Cause.ONLY_CONSIDERED)
        made.warnings.append(_only_considered(made.settings.column("decision"), pairs["day"][is_unsure]))
    return pairs[~is_unsure]


def _only_considered(column: str, days: pd.Series) -> Notice:
    commonest = days.value_counts().index
    dates = with_more([long_date(date_of(day)) for day in sorted(commonest[:3])], len(commonest) - 3)
    fact = (
        f"“{column}” was not used on {counted(len(days), 'row')}, dated {dates}. More of those people "
        "stayed than were terminated, so it seems to show who was considered, and not who was chosen."
    )
    return Notice("only-considered", fact, "If a layoff was decided on such a day, enter it as a round.")


def _note_strays(pairs: pd.DataFrame, window: Window, keeper: LedgerKeeper) -> None:
    """Enters the notices that lie in no spell, unless they may belong to one outside the window."""
    is_unread = pairs["day"] == BAD
    keeper.note_rows(pairs["source"][is_unread].to_numpy(), Cause.BAD_DECISION)
    is_in_window = pairs["day"].between(day_of(window.start), day_of(window.end))
    pairs = pairs[~is_unread & (pairs["is_own"] | pairs["is_only"] | is_in_window)]
    is_late = (pairs["day"] > pairs["exit"]).groupby(pairs["source"]).transform("any").astype(bool)
    keeper.note_rows(pairs["source"][is_late].to_numpy(), Cause.DECISION_AFTER_EXIT)
    keeper.note_rows(pairs["source"][~is_late].to_numpy(), Cause.DECISION_BEFORE_HIRE)


def dating_in_words(flow: Flow, column: str, other_exits: int) -> str:
    """The assumption that states the dating. `other_exits` is how many of those have a date of notice."""
    is_counted = flow.is_judged_termination
    sentences = [f"A termination is judged on the day that it was decided, which “{column}” gives."]
    if blank := int((is_counted & ~flow.has_decision_date).sum()):
        sentences.append(
            f"That date is missing or unusable for {blank:,} of {counted(is_counted.sum(), 'termination')}; "
            "the date of any round is used instead, or else the exit."
        )
    if early := int((flow.decision_day < 1).sum()):
        sentences.append(f"No test counts the {counted(early, 'termination')} decided before the window.")
    if late := int((is_counted & (flow.real_exit > flow.exit)).sum()):
        sentences.append(
            f"The tests include {counted(late, 'termination')} that took effect after the window."
        )
    if other_exits:
        sentences.append(f"The date is ignored for {counted(other_exits, 'exit')} of another kind.")
    return " ".join(sentences)
