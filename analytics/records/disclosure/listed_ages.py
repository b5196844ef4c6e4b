"""The ages in one cell of a disclosure: “45”, “60+”, or a list such as “39, 45 (2), 52 x3”."""

import math
import re
from functools import lru_cache

from analytics.records.values.bands import BAND, band_of, without_units
from analytics.records.words import BLANK, NO_VALUE

YOUNGEST, OLDEST = 14, 100
NOBODY = NO_VALUE | BLANK | {"0", "no one", "nobody"}
ITEM = re.compile(
    r"(?:(?P<before>\d|1[0-3]) ?(?:[x×@]|at) ?)?"
    rf"(?P<age>{BAND}|\d+(?:\.\d+)?)"
    r"(?: ?[(\[] ?[x×]? ?(?P<bracketed>\d+) ?(?:x|×|employees?|people|persons?)? ?[)\]]"
    r"| ?[x×] ?(?P<after>\d+))?"
    r"(?:(?:[ ,;/|&]|and)+|$)"
)


@lru_cache(maxsize=4096)
def ages_in(cell: str) -> tuple[tuple[str, int], ...] | None:
    """Each age or band in a cell, with the number of people who have it; None if any part is no age."""
    text, found = without_units(cell), []
    if text in NOBODY:
        return ()
    while text:
        if not (item := ITEM.match(text)) or not _is_age(item["age"]):
            return None
        found.append((item["age"], int(item["before"] or item["bracketed"] or item["after"] or 1)))
        text = text[item.end() :]
    return tuple(found)


def _is_age(text: str) -> bool:
    if re.fullmatch(r"[\d.]+", text):
        return YOUNGEST <= float(text) <= OLDEST
    low, high = band_of(text)
    return high >= YOUNGEST and low <= OLDEST and (high <= 2 * OLDEST or math.isinf(high))
