"""Which rows belong to one employee, within a table and across tables."""

import numpy as np
import pandas as pd

from analytics.arrays import Integers
from analytics.records.words import NO_VALUE

NO_ID = [*NO_VALUE, "0", ".", "?", "unknown", "redacted", "[redacted]", "tbd", "#n/a"]
ROUNDED_ID = r"\d(\.\d+)?e\+\d+"  # what a spreadsheet makes of a long number
NOBODY = -1


def id_keys(ids: pd.Series | pd.Index | list[str]) -> pd.Series:
    """A text for each id that is equal for its spellings: spreadsheets add and drop zeros, and add “.0”."""
    return pd.Series(ids, dtype="str").str.strip().str.lower().str.removesuffix(".0").str.lstrip("0")


def distinct_ids(ids: pd.Series) -> tuple[Integers, pd.Series]:
    """Each row's position among the distinct keys, or NOBODY where it has no id, and those keys."""
    codes, spellings = pd.factorize(ids)
    lower = spellings.str.lower()
    keys = id_keys(spellings).mask(lower.isin(NO_ID) | lower.str.fullmatch(ROUNDED_ID))
    numbers, distinct = pd.factorize(keys)
    return numbers[codes].astype(np.int64), pd.Series(distinct, dtype="str")


def number_people(columns: list[pd.Series | None]) -> tuple[list[Integers | None], pd.Index]:
    """A number for each row's employee that holds across the tables' id columns, and each number's key."""
    found = [None if ids is None else distinct_ids(ids) for ids in columns]
    numbers, keys = pd.factorize(pd.concat([pd.Series(dtype="str"), *(one[1] for one in found if one)]))
    people: list[Integers | None] = []
    for one in found:
        own, numbers = np.split(numbers, [len(one[1]) if one else 0])
        people.append(np.append(own, NOBODY)[one[0]] if one else None)
    return people, keys
