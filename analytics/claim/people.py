"""Whether each row of a table is one person: ids that repeat, and columns of head counts."""

import math
import re

import numpy as np
import pandas as pd

from analytics.arrays import Mask
from analytics.errors import InputError
from analytics.records.columns.names import ID, PERSON
from analytics.records.table import Table
from analytics.records.values.numbers import parse_numbers
from analytics.records.words import BLANK, name_words

WHOLE_NAME = rf"^({PERSON} )?(full |legal )?name( last first)?$"
NAME = rf"^{PERSON}$|{WHOLE_NAME}|^({PERSON} )?e ?mail( address)?$"
FIRST_NAME = rf"^({PERSON} |legal )?(first|given|fore) ?name$"
LAST_NAME = rf"^({PERSON} |legal )?(last|family|sur) ?name$"
NAME_PART = f"{FIRST_NAME}|{LAST_NAME}"
OF_ANOTHER = r"\b(manager|mgr|supervisor|recruiter|interviewer|spouse|referr\w+)\b"
PEOPLE = r"(employees?|people|persons?|staff|workers?|applicants?|candidates?|individuals|incumbents|cases)"
SURELY_A_COUNT = (
    rf"^({PEOPLE} |total )?(count|cnt|freq|frequency|head ?count)$"
    rf"|^(no|num|number|n|count|total)( of)? {PEOPLE}$(?<!employee)(?<!applicant)|^count of "
)
MAYBE_A_COUNT = (
    rf"{SURELY_A_COUNT}|^(n|no|num|number|total|qty|quantity|weight|hc|{PEOPLE})$"
    r"|^(no|num|number|count|total) (of )?(not )?(\w+ed|laid off)$"
)


def _named(table: Table, pattern: str) -> list[str]:
    words = {name: name_words(name) for name in table.frame}
    return [name for name, its in words.items() if re.search(pattern, its) and not re.search(OF_ANOTHER, its)]


def id_column(table: Table) -> str | None:
    """The first column whose name says that it identifies each person."""
    return next(iter(_named(table, ID)), None)


def names_in(table: Table, ids: str = "") -> pd.Series | None:
    """Each row's name, whole or from its parts, and never from the column `ids`; None if there are none."""
    if whole := [name for name in _named(table, WHOLE_NAME) if name != ids]:
        return table.frame[whole[0]]
    if parts := _named(table, FIRST_NAME)[:1] + _named(table, LAST_NAME)[:1]:
        first, *last = (table.frame[name] for name in parts)
        return (first + " " + last[0]).str.strip() if last else first
    # A column "Employee" may hold names, or else numbers, or only Yes and No.
    for name in _named(table, rf"^{PERSON}$"):
        if name != ids and table.frame[name].str.fullmatch(r"\D+[ ,]\D+").mean() > 0.5:
            return table.frame[name]
    return None


def repeated_people(table: Table, kept: Mask) -> tuple[str, Mask] | None:
    """The column that shows one person on several kept rows, and the rows after each one's first."""
    ids, parts = _named(table, ID), _named(table, NAME_PART)
    names = [[name] for name in _named(table, NAME)]
    if len(parts) > 1:
        names.append(parts)
    for columns in [[name] for name in ids] or names:
        values = table.frame[columns].apply(lambda texts: texts.str.casefold())
        counted = kept & ~values.isin(BLANK).any(axis=1).to_numpy()
        repeats = np.zeros(len(kept), bool)
        repeats[counted] = values[counted].duplicated().to_numpy()
        # A few people share a name, and a column "Employee" may only say Yes or No.
        if repeats.any() if ids else 0.05 < repeats.sum() / max(counted.sum(), 1) < 0.9:
            return " and ".join(columns), repeats
    return None


def head_counts(table: Table, used: set[str]) -> tuple[str, bool] | None:
    """The column that seems to count people, and whether that is sure. `used` columns have other roles."""
    if _named(table, ID) or _named(table, NAME_PART):
        return None
    named = _named(table, MAYBE_A_COUNT)
    spare = [name for name in table.frame if name not in used]
    for name in named or (spare if len(spare) == 1 else []):
        if len(table.frame.columns) < 2 or not _could_count(table, name):
            continue
        rest = table.frame.drop(columns=name)
        is_distinct = not rest.duplicated().any()
        is_crossed = is_distinct and len(rest) >= 0.75 * math.prod(rest.nunique().tolist())
        if named or is_crossed:
            is_sure = is_crossed or (is_distinct and bool(re.search(SURELY_A_COUNT, name_words(name))))
            return name, is_sure and named == [name] and name in spare
    return None


def _could_count(table: Table, name: str) -> bool:
    try:
        numbers = parse_numbers(table, name)
    except InputError:
        return False
    given = numbers[~np.isnan(numbers)]
    is_serial = len(given) > 2 and (np.diff(np.sort(given)) == 1).all()
    is_id = len(given) > 30 and pd.Index(given).is_unique
    is_whole = ((given >= 0) & (given % 1 == 0)).all()
    return bool(2 * len(given) > len(numbers) and is_whole and given.max() > 1 and not (is_serial or is_id))
