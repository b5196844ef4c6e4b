"""Comparing and quoting the text of a file."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

NO_VALUE = frozenset(
    ("", "na", "n/a", "n.a", "nan", "nat", "null", "(null)", "none", "nil", "<na>", "\\n", "-", "--", "---")
) | {"–", "—", "(blank)", "not applicable"}
STILL_EMPLOYED = frozenset(
    ("active", "still active", "current", "present", "employed", "still employed", "currently employed")
) | {"current employee", "ongoing", "open", "to date", "not terminated", "n/a-stillemployed", "on leave"}


def folded(text: str) -> str:
    """The same for spellings that differ only in case, spacing, letter width or a final period."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(". ")


def name_words(name: str) -> str:
    """A column's name as plain words: “DateofHire”, “HIRE_DT” and “D.O.B.” become easy to match."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    plain = re.sub(r"\b(\w)\.(?=\w\b)", r"\1", plain).replace("#", " no ")
    return " ".join(re.findall("[a-z]+|[0-9]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", plain).lower()))


def quoted(texts: Iterable[str], most: int = 12) -> str:
    items = [f"“{text if len(text) <= 60 else text[:59] + '…'}”" for text in texts]
    return _joined(items[:most], len(items) - most)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def on_lines(lines: Sequence[int] | NDArray[np.int64], most: int = 5) -> str:
    numbers = [str(line) for line in lines[:most]]
    return ("line " if len(lines) == 1 else "lines ") + _joined(numbers, len(lines) - len(numbers))


def _joined(items: list[str], more: int) -> str:
    if more > 0:
        items = [*items, f"{more:,} more"]
    return " and ".join([", ".join(items[:-1]), items[-1]]) if len(items) > 1 else "".join(items)
