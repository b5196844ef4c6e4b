"""Turns rows into spells of employment: one row each, several for a rehire, or a row a year.

Records are a data frame with the table's `row`, a `person`, a `job`, the days `birth`, `hire` and `exit`, a
`reason`, and `has_left`, which is false where `exit` is only the last day on which someone was seen.
"""

import numpy as np
import pandas as pd

from analytics.arrays import Integers
from analytics.records.careers.ledger import Cause, LedgerKeeper
from analytics.records.careers.row_dates import BAD, MISSING, OPEN
from analytics.records.flow import YEAR

YOUNGEST_HIRE = 14
SPELL = ["person", "hire", "job"]
CENTURY = 36_525  # days, with the leap day of 2000
DAYS_BETWEEN_JOBS = 31  # the longest gap that a transfer bridges


def usable(records: pd.DataFrame, keeper: LedgerKeeper, births_are_exact: bool) -> pd.DataFrame:
    """The records whose dates are present, readable and possible. The rest are set aside."""
    if (records["birth"] == MISSING).any():
        # Another row of the same employee may give the birth date.
        known = records["birth"].groupby(records["person"]).transform("max")
        records = records.assign(birth=records["birth"].mask(records["birth"] == MISSING, known))
    records = _in_their_century(records, keeper)
    for column, mark, cause in (
        ("birth", MISSING, Cause.NO_BIRTH),
        ("birth", BAD, Cause.BAD_BIRTH),
        ("hire", MISSING, Cause.NO_HIRE),
        ("hire", BAD, Cause.BAD_HIRE),
        ("rehire", BAD, Cause.BAD_HIRE),
        ("exit", BAD, Cause.BAD_EXIT),
        ("period_end", BAD, Cause.BAD_SNAPSHOT),
    ):
        if column in records:
            records = keeper.drop(records, records[column] == mark, cause)
    records = keeper.drop(records, records["exit"] < records["hire"], Cause.EXIT_BEFORE_HIRE)
    youngest = int((YOUNGEST_HIRE - (0 if births_are_exact else 0.5)) * YEAR)
    return keeper.drop(records, records["hire"] - records["birth"] < youngest, Cause.IMPOSSIBLE_AGE)


def _in_their_century(records: pd.DataFrame, keeper: LedgerKeeper) -> pd.DataFrame:
    """A spreadsheet that expands two-digit years puts the oldest births in the future."""
    age_at_hire = (records["hire"] - records["birth"] + CENTURY) / YEAR
    is_future = (records["birth"] > records["hire"].max()) & age_at_hire.between(YOUNGEST_HIRE, 85)
    keeper.note(records, is_future, Cause.BIRTH_CENTURY)
    return records.assign(birth=records["birth"].mask(is_future, records["birth"] - CENTURY))


def as_segments(records: pd.DataFrame) -> pd.DataFrame:
    """The records with each one that follows on another of the same hire starting on its `effective` day."""
    ordered = records.iloc[np.lexsort((records["effective"], *(records[name] for name in reversed(SPELL))))]
    gap = ordered["effective"] - ordered["exit"].shift(fill_value=OPEN)
    follows = _continues(ordered, SPELL) & gap.between(0, DAYS_BETWEEN_JOBS) & (ordered["exit"].diff() > 0)
    return records.assign(hire=records["hire"].mask(follows, records["effective"]))


def without_duplicates(
    records: pd.DataFrame, frame: pd.DataFrame, has_id: np.ndarray, keeper: LedgerKeeper
) -> pd.DataFrame:
    """The records without exact repeats of a row that has an id. Twins without one are noted and kept."""
    # Rows are compared cell by cell only where a cheap key of their dates repeats.
    key = (records["birth"] * 100_003 + records["hire"]) * 100_003 + records["exit"]
    key = key * 100_003 + records.get("period_end", 0)
    suspects = key.duplicated(keep=False).to_numpy()
    cells = frame.iloc[records["row"].to_numpy()[suspects]]
    is_known = has_id[records["row"]]
    is_repeat, has_twin = np.zeros((2, len(records)), bool)
    is_repeat[suspects], has_twin[suspects] = cells.duplicated(), cells.duplicated(keep=False)
    keeper.note(records, has_twin & ~is_known, Cause.LOOKALIKE)
    return keeper.drop(records, is_repeat & is_known, Cause.DUPLICATE)


def with_rehires(records: pd.DataFrame, first_day: int, keeper: LedgerKeeper) -> pd.DataFrame:
    """The records with rehire dates applied, and a second one where a row shows two spells.

    A rehire date starts the latest spell. An exit before it ended the earlier one.
    """
    is_rehired = records["rehire"] > records["hire"]
    has_two = is_rehired & (records["exit"] < records["rehire"])
    later = records[has_two].assign(hire=records["rehire"][has_two], exit=OPEN, reason=0, has_left=False)
    only_latest = is_rehired & ~has_two
    earlier_is_known = records["has_left"] & ~only_latest
    is_unexplained = ~earlier_is_known.groupby(records["person"]).transform("any")
    keeper.note(records, only_latest & is_unexplained & (records["rehire"] > first_day), Cause.REHIRED)
    records = records.assign(hire=records["hire"].mask(only_latest, records["rehire"]))
    return pd.concat([records, later], ignore_index=True)


def merged(
    records: pd.DataFrame, last_day: int, keeper: LedgerKeeper, births_are_exact: bool, bridges: Integers
) -> pd.DataFrame:
    """The pieces of every spell, with no employee at risk twice on one day.

    A piece has its spell's `first_hire`, and `goes_on` unless it is the last. `bridges` are the days that
    may lie between a piece and the next, by the reason for its end.
    """
    is_yearly = "period_end" in records
    is_alone = np.bincount(records["person"])[records["person"]] == 1
    records = records.assign(goes_on=False)
    if is_alone.all() and not is_yearly:
        return records.assign(first_hire=records["hire"])
    linked = records if is_yearly else records[~is_alone]
    if is_yearly:
        linked = _with_returns(linked, keeper)
    spells = _one_record_a_spell(linked, last_day, keeper, births_are_exact)
    spells = _one_birth_a_person(spells, int(records["person"].max()) + 1, keeper, births_are_exact)
    if is_yearly:
        spells = _until_last_seen(spells, int(records["period_end"].max()), last_day, keeper)
    spells = _without_overlaps(spells, keeper)
    if is_yearly:  # a return is dated only by its year, so it does not show an unbroken spell
        return spells.assign(first_hire=spells["hire"])
    return pd.concat([records.assign(first_hire=records["hire"])[is_alone], _joined(spells, bridges, keeper)])


def _joined(pieces: pd.DataFrame, bridges: Integers, keeper: LedgerKeeper) -> pd.DataFrame:
    has_next = _continues(pieces, ["person"]).shift(-1, fill_value=False)
    next_hire, bridge = pieces["hire"].shift(-1, fill_value=OPEN), bridges[pieces["reason"]]
    goes_on = has_next & pieces["has_left"] & (next_hire - pieces["exit"] - 1 <= bridge)
    is_move = (bridge > 0) | (pieces["reason"] == 0)
    keeper.note(pieces, goes_on & is_move, Cause.MOVED)
    keeper.note(pieces, goes_on & ~is_move, Cause.CONTINUED)
    first_hire = pieces["hire"].groupby((~goes_on.shift(fill_value=False)).cumsum()).transform("first")
    return pieces.assign(
        goes_on=goes_on, first_hire=first_hire, exit=pieces["exit"].mask(goes_on, next_hire - 1)
    )


def _continues(records: pd.DataFrame, columns: list[str]) -> pd.Series:
    """Whether each record has the same values as the one before."""
    return (records[columns].diff() == 0).all(axis=1)


def _with_returns(records: pd.DataFrame, keeper: LedgerKeeper) -> pd.DataFrame:
    """Someone listed as employed after an exit, under the same hire date, has come back."""
    records = records.iloc[
        np.lexsort((records["period_end"], records["job"], records["hire"], records["person"]))
    ]
    continues = _continues(records, SPELL)
    spell = (~continues).cumsum()
    left_on = records["exit"].where(records["has_left"], MISSING).groupby(spell).cummax()
    left_on = left_on.shift(fill_value=MISSING).where(continues, MISSING)
    is_back = (
        (left_on > MISSING)
        & (left_on < records["period_start"])
        & (records["period_start"] <= records["exit"])
    )
    is_return = is_back & ~(is_back.shift(fill_value=False) & (left_on.diff() == 0))
    is_after_gap = continues & (records["period_start"] > records["period_end"].shift() + 1)
    keeper.note(records, is_return, Cause.RETURNED)
    keeper.note(records, is_after_gap & ~is_return, Cause.MISSING_YEARS)
    return records.assign(
        hire=records["hire"].mask(is_return, records["period_start"]).groupby(spell).cummax()
    )


def _one_record_a_spell(
    records: pd.DataFrame, last_day: int, keeper: LedgerKeeper, births_are_exact: bool
) -> pd.DataFrame:
    is_yearly = "period_end" in records
    period = records["period_end"] if is_yearly else np.zeros(len(records))
    keys = (records["row"], records["reason"] > 0, records["exit"], period, records["has_left"])
    records = records.iloc[np.lexsort((*keys, records["job"], records["hire"], records["person"]))]
    continues = _continues(records, SPELL).to_numpy()
    is_last, spell = np.append(~continues[1:], True), (~continues).cumsum() - 1
    spells = records[is_last].reset_index(drop=True)

    def differs(column: str) -> np.ndarray:
        return records[column].to_numpy() != spells[column].to_numpy()[spell]

    has_left = records["has_left"].to_numpy()
    conflict = differs("exit") & (has_left | (not is_yearly))
    conflict |= differs("reason") & has_left & (records["reason"].to_numpy() > 0)
    keeper.note(records, conflict | (differs("birth") & births_are_exact), Cause.DISAGREE)
    if is_yearly:
        # The other columns come from the last row inside the window, not from years after it.
        is_inside = (records["period_start"] <= last_day).to_numpy()
        inside = pd.Series(records["row"].to_numpy()[is_inside]).groupby(spell[is_inside]).last()
        spells.loc[inside.index, "row"] = inside
    keeper.note(records, differs("row"), Cause.SAME_SPELL)
    return spells


def _one_birth_a_person(
    spells: pd.DataFrame, unused: int, keeper: LedgerKeeper, births_are_exact: bool
) -> pd.DataFrame:
    """An id whose spells have different births was given to two people, unless ages were rounded."""
    latest = spells["birth"].groupby(spells["person"]).transform("last")
    is_other = (spells["birth"] - latest).abs() > (0 if births_are_exact else 2 * YEAR)
    keeper.note(spells, is_other.groupby(spells["person"]).transform("any"), Cause.SHARED_ID)
    spells = spells.assign(birth=latest.mask(is_other, spells["birth"]))
    spells.loc[is_other, "person"] = unused + spells[is_other].groupby(["person", "birth"]).ngroup()
    return spells.sort_values(SPELL, ignore_index=True)


def _until_last_seen(
    spells: pd.DataFrame, last_period: int, last_day: int, keeper: LedgerKeeper
) -> pd.DataFrame:
    has_vanished = ~spells["has_left"] & (spells["period_end"] < last_period)
    keeper.note(spells, has_vanished & (spells["period_end"] < last_day), Cause.VANISHED)
    return spells.assign(
        exit=spells["exit"].mask(has_vanished, np.maximum(spells["period_end"], spells["hire"]))
    )


def _without_overlaps(spells: pd.DataFrame, keeper: LedgerKeeper) -> pd.DataFrame:
    """A job with no exit ends where it begins again. After a real exit, the next begins the day after."""
    next_hire = spells["hire"].groupby([spells["person"], spells["job"]]).shift(-1, fill_value=OPEN + 1)
    is_cut = ~spells["has_left"] & (spells["exit"] >= next_hire)
    spells = spells.assign(exit=spells["exit"].mask(is_cut, next_hire - 1))
    reached = spells["exit"].groupby(spells["person"]).cummax().shift(fill_value=MISSING)
    reached = reached.where(_continues(spells, ["person"]), MISSING)
    is_inside = spells["exit"] <= reached
    has_one_job = spells["job"].groupby(spells["person"]).transform("nunique") == 1
    keeper.note(spells, (is_cut | (has_one_job & (spells["hire"] < reached))) & ~is_inside, Cause.OVERLAP)
    keeper.note(spells, is_inside & has_one_job, Cause.INSIDE_SPELL)
    keeper.note(spells, is_inside & ~has_one_job, Cause.SECOND_JOB)
    return spells.assign(hire=np.maximum(spells["hire"], reached + 1))[~is_inside]
