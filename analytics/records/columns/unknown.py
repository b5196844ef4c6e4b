"""Guesses which of a column's values only mark that the true one is unknown: “N/A”, “U”, 999."""

import re
from collections.abc import Collection

import numpy as np

from analytics.records.columns import names
from analytics.records.columns.distinct import ColumnValues
from analytics.records.words import BLANK, SPREADSHEET_ERRORS, value_key

YOUNGEST, OLDEST = 14, 100
SURELY_UNKNOWN = re.compile(
    r"\?+|unk|unkn|unkwn|.*\b(unknown|missing|inconnu|unbekannt|desconocido)\b.*|redacted|no (data|record)"
    r"|(don.?t|do not) know|(\w+ )?not (available|known|recorded|ascertained|on file|on record)"
)
NO_ANSWER = re.compile(
    r"un(disclosed|specified|declared|reported|identified|determined|stated|answered|assigned)"
    r"|(i )?(declined?|declines|refused?|withheld|opt(ed)? out)\b.*"
    r"|.*\b(prefers?|choose|chose|rather) not\b.*"
    r"|(i )?(do|does|did)(n.?t| not) (wish|want|disclose|answer|identify|self|say|specify|respond|report).*"
    r"|no (answer|response|reply|selection|information|entry|value)( given| provided)?"
    r"|none (given|specified|selected)|(\w+ )?(not|non)[ _-]?(self[ -]?)?(answered|assigned|captured"
    r"|collected|declared|disclosed|entered|given|identified|indicated|listed|provided|reported|set"
    r"|specified|stated)|not[ _]applicable|nspec|undisc|decl|unspec|unsp|unavailable|(left )?blank"
)
SHORT_FOR_UNKNOWN = frozenset(("u", "un", "uk", "nd", "ns", "nr", "dk", "dta", "dts", "pnts"))
WORLD_REGIONS = re.compile(
    r"emea|eme?ia|apac|apj|apjc|aspac|japac|latam|lac|amer|americas|anz|mea|mena|eu|eur|europe|asia.*|dach"
    r"|intl|international"
)
NINES = re.compile(r"9*9[789](\.9+)?(\.0+)?|8{3,}|7{3,}")
NEGATIVE_MARKS = (-7, -8, -9, -77, -88, -97, -98, -99, -888, -998, -999, -9999, -99999)


def may_mean_unknown(key: str) -> bool:
    """Whether a value's words could say that the true one is unknown, in some column."""
    return bool(SURELY_UNKNOWN.fullmatch(key) or NO_ANSWER.fullmatch(key)) or key in ("u", *BLANK)


def is_na_a_place(title: str, keys: Collection[str]) -> bool:
    """Whether “NA” stands among other regions or countries, and so is North America or Namibia."""
    others = [key for key in keys if key not in BLANK]
    if any(map(WORLD_REGIONS.fullmatch, others)):
        return True
    are_codes = bool(others) and all(len(key) <= 3 and key.isalpha() for key in others)
    return are_codes and bool(re.search(names.PLACE, title))


def usual_marks(values: ColumnValues) -> list[str]:
    """The marks that mean unknown in almost any column, such as “N/A” and “-”."""
    return [text for text, key in values.words.items() if key in BLANK]


def worded_marks(values: ColumnValues) -> list[str]:
    """The words that mean unknown in this column. “Declined” does as a race, and not as an offer's fate."""
    words = values.words
    keys = set(words.values())
    blanks = BLANK - {"na"} if "na" in keys and is_na_a_place(values.title, keys) else BLANK
    marks = [text for text, key in words.items() if key in blanks or key in SPREADSHEET_ERRORS]
    has_both_sexes = {"m", "f"} <= keys or {"male", "female"} <= keys
    is_ground = values.is_named(names.GROUND) or (has_both_sexes and len(keys) <= 6)
    if not (is_ground or values.without(marks).is_mostly_numbers):
        return marks
    short: set[str] = set()
    if is_ground:
        short = {*SHORT_FOR_UNKNOWN, "n", "z"} if has_both_sexes else set(SHORT_FOR_UNKNOWN) - {"uk"}
    if has_both_sexes and values.is_named(names.SEX):
        short |= {"d", "r"}  # declined or refused. An X is an answer
    present = set(values.texts[values.texts.isin(list(values.labels))])
    meant = words | {code: value_key(label) for code, label in values.labels.items() if code in present}
    for text, key in meant.items():
        is_real_zero = value_key(text) == "0" and not is_ground  # no experience, though labelled as missing
        if (key in short or SURELY_UNKNOWN.fullmatch(key) or NO_ANSWER.fullmatch(key)) and not is_real_zero:
            marks.append(text)
    return list(dict.fromkeys(marks))


def impossible_ages(values: ColumnValues) -> list[str]:
    """The ages that no employee has, and a 99 that several have where nobody else comes near it."""
    ages = values.numbers
    is_mark = (ages < YOUNGEST) | (ages > OLDEST)
    if values.rows[ages == 99].sum() > 1 and not ((ages > 85) & (ages < 98)).any():
        is_mark |= ages == 99
    return values.texts[is_mark].tolist()


def outlying_marks(values: ColumnValues) -> list[str]:
    """Numbers such as 999 and -9, where they stand far outside the rest of a column of amounts."""
    numbers = values.numbers
    is_nines = values.texts.str.replace("[$,]", "", regex=True).str.fullmatch(NINES.pattern).to_numpy()
    if values.is_named(names.RATING) and not ((numbers > 5) & (numbers < 9)).any():
        is_nines = is_nines | (numbers == 9)
    is_negative = np.isin(numbers, NEGATIVE_MARKS)
    if values.is_named(names.NEVER_NEGATIVE) and not values.is_named(names.CHANGE):
        is_negative |= numbers == -1
    rest = numbers[~(is_nines | is_negative | np.isnan(numbers))]
    if len(rest) < 3:
        return []
    is_far = numbers > rest.max() + np.ptp(rest) / 2
    is_sure = (values.rows > 1) | (numbers > 5 * rest.max())  # one person may really have 99 of something
    return values.texts[(is_nines & is_far & is_sure) | (is_negative & (rest.min() >= 0))].tolist()


def marks_among_codes(values: ColumnValues) -> list[str]:
    """The 9 or 99 after the few codes of a sex or a race, and the 0 that ISO 5218 gives an unknown sex."""
    numbers = values.numbers
    is_mark = np.isin(numbers, (9, 99, 999, -9, -99))
    if not values.is_mostly_numbers and values.is_named(names.SEX) and len(values.words) > 1:
        return values.texts[is_mark | (numbers == 0)].tolist() if 1 not in numbers else []
    rest = numbers[~is_mark & ~np.isnan(numbers)]
    if len(rest) < 2 or rest.max() > 7 or values.labels:
        return []
    if values.is_named(names.SEX) and set(rest[:2]) == {1, 2}:
        is_mark |= numbers == 0
    return values.texts[is_mark].tolist()
