"""Comparing and quoting the text of a file."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date

from analytics.direction import in_reading_order

NO_VALUE = frozenset(
    ("", "na", "n/a", "n.a", "nan", "nat", "null", "(null)", "none", "nil", "<na>", "\\n", "-", "--", "---")
) | {"–", "—", "(blank)", "not applicable"}
BLANK = NO_VALUE - {"none", "nil", "not applicable"} | {"#n/a"}  # "None" is a real answer to "Degree"
UNCALCULATED = "#UNCALCULATED FORMULA"  # in place of a result that no spreadsheet has worked out
SPREADSHEET_ERRORS = frozenset(
    ("#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", UNCALCULATED.lower())
)
A_DATE = r"\d{1,4}[-/. ]\w{1,9}[-/. ]\d{2,4}\b|[A-Za-z]{3,9}\.? \d{1,2},? \d{4}"
UNIT_NAME = r"\b(dept|department|unit|division|location|site|stratum)\b"  # in the name of a column of units
STILL_EMPLOYED = frozenset(
    ("active", "still active", "current", "present", "employed", "still employed", "currently employed")
) | {"current employee", "ongoing", "open", "to date", "not terminated", "n/a-stillemployed", "on leave"}


def folded(text: str) -> str:
    """A key shared by spellings that differ only in case, spacing, letter width or a final period."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(". ")


def value_key(text: str) -> str:
    """A key that is the same for spellings of one value, such as "F" and " f", or "1" and "1.0"."""
    key = folded(text)
    whole = re.fullmatch(r"(-?\d+)\.0+", key)
    return whole[1] if whole else key


def natural_order(key: str) -> list[str]:
    """Puts "grade 2" before "grade 10"."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", key)]


def name_words(name: str) -> str:
    """A column's name as plain words: “DateofHire”, “HIRE_DT” and “D.O.B.” become easy to match."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    plain = re.sub(r"\b(\w)\.(?=\w\b)", r"\1", plain).replace("#", " no ")
    return " ".join(re.findall("[a-z]+|[0-9]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", plain).lower()))


def quoted(texts: Iterable[str], most: int = 12) -> str:
    """The first `most` texts as a phrase, each in quotes and cut if long, with a count of the rest."""
    items = [f"“{text if len(text) <= 60 else text[:59] + '…'}”" for text in texts]
    return with_more(items[:most], len(items) - most)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """A count with its noun, such as "1 row" or "1,200 rows"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    """The items as a phrase, such as "a, b and c"."""
    *others, last = list(items) or [""]
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def with_more(items: list[str], more: int) -> str:
    """The items as a phrase that ends with a count of those not shown."""
    return listed([*items, f"{more:,} more"] if more > 0 else items)


def mid_sentence(text: str) -> str:
    """The text with a small first letter, to follow other words."""
    return text[:1].lower() + text[1:]


def capitalised(text: str) -> str:
    """The text with a capital first letter, and the rest as it is."""
    return text[:1].upper() + text[1:]


def probability_in_words(chance: float, decimals: int = 0) -> str:
    """A chance as a percentage, never 0% or 100%: no model is certain."""
    step = 0.01 / 10**decimals
    beyond = "over " if chance > 1 - step else "under " if chance < step else ""
    return f"{beyond}{100 * min(max(chance, step), 1 - step):.{decimals}f}%"


def long_date(when: date) -> str:
    """A date as "3 June 1992"."""
    return f"{when.day} {when:%B %Y}"


def without_codes(text: str) -> str:
    """The text with a space for each unprintable letter, so that users' text sends a terminal no codes."""
    return in_reading_order("".join(one if one.isprintable() or one == "\n" else " " for one in text))


def with_article(noun: str) -> str:
    """A plain noun after "a" or "an"."""
    return f"{'an' if noun[0] in 'aeiou' else 'a'} {noun}"
