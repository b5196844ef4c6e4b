"""Which rows belong to one employee, within a table and across tables."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from analytics.arrays import Integers
from analytics.records.words import NO_VALUE

NO_ID = [*NO_VALUE, "0", ".", "?", "unknown", "redacted", "[redacted]", "tbd"]
POWER = r"(\d)(?:\.(\d+))?e\+(\d+)"  # what a spreadsheet makes of a long number
SPOILT = rf"{POWER}|#(n/a|value!|ref!|div/0!|name\?|num!|null!)"
NOBODY = -1


def id_keys(ids: pd.Series | pd.Index | list[str]) -> pd.Series:
    """A text for each id that is equal for its spellings: spreadsheets add and drop zeros, and add “.0”."""
    return _plain(pd.Series(ids, dtype="str")).str.removesuffix(".0").str.lstrip("0")


def _plain(ids: pd.Series) -> pd.Series:
    plain = pd.Series(pc.utf8_normalize(pa.array(ids), "NFKC"), ids.index, "str").str.strip().str.lower()
    is_power = plain.str.contains("e+", regex=False)
    return plain.mask(is_power, plain[is_power].map(_written_out)) if is_power.any() else plain


def _written_out(text: str) -> str:
    """1.001e+03 still shows every digit of 1001; 1.23e+08 does not."""
    power = re.fullmatch(POWER, text)
    return (
        power[1] + power[2][: int(power[3])] if power and len(power[2] or "") >= int(power[3]) > 0 else text
    )


def distinct_ids(ids: pd.Series) -> tuple[Integers, pd.Series]:
    """Each row's position among the distinct keys, or NOBODY where it has no id, and those keys."""
    codes, spellings = pd.factorize(ids)
    plain = _plain(pd.Series(spellings, dtype="str"))
    keys = id_keys(plain).mask(plain.isin(NO_ID) | plain.str.fullmatch(SPOILT))
    numbers, distinct = pd.factorize(keys)
    return numbers[codes].astype(np.int64), pd.Series(distinct, dtype="str")


def number_people(columns: list[pd.Series | None]) -> tuple[list[Integers | None], pd.Index]:
    """A number for each row's employee that holds across the tables' id columns, and each number's key."""
    found = [None if ids is None else distinct_ids(ids) for ids in columns]
    if len(found) == 1 and found[0]:  # a lone table's numbers need no matching
        return [found[0][0]], pd.Index(found[0][1])
    numbers, keys = pd.factorize(pd.concat([pd.Series(dtype="str"), *(one[1] for one in found if one)]))
    people: list[Integers | None] = []
    for one in found:
        own, numbers = np.split(numbers, [len(one[1]) if one else 0])
        people.append(np.append(own, NOBODY)[one[0]] if one else None)
    return people, keys
