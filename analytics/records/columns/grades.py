"""The order of grades that are written as labels: “GS-9”, “84P”, “Analyst II”, “Senior”."""

import math
import re
from collections.abc import Callable, Sequence

from analytics.records.words import natural_order, value_key

NUMBER = re.compile(r"\d+(?:\.\d+)?")
ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv", "xv")
UNMARKED = (
    ""  # the place in a ladder of a label with none of its words, as “Engineer” below “Senior Engineer”
)
SENIORITY = (
    "intern|trainee|apprentice",
    "entry|junior|jr",
    "assistant|asst",
    "associate|assoc",
    UNMARKED,
    "mid|intermediate",
    "senior|sr",
    "lead",
    "principal",
)
POSTS = (
    UNMARKED,
    "supervisor",
    "manager|mgr",
    "director",
    "vp|vice president",
    "svp",
    "evp",
    "chief|executive",
)
SCALES = (
    ("very low", "low", "medium|middle|mid|moderate", "high", "very high"),
    ("unsatisfactory|unacceptable", "poor", "fair", "satisfactory|average", "good", "very good", "excellent"),
    ("does not meet.*", "(below|partially meets|needs).*", "meets.*", "exceeds.*", "outstanding|exceptional"),
)


def grade_number(label: str) -> float:
    """The one number in a label, as 9 in “GS-09”; NaN if it has none or several."""
    numbers = NUMBER.findall(label)
    return float(numbers[0]) if len(numbers) == 1 else math.nan


def grade_key(label: str) -> str:
    """One spelling for “GS-09”, “GS-9” and “gs 9”."""
    return re.sub(r"(?<![\d.])0+(?=\d)|(?<=[a-z])[ _-]+(?=\d)", "", value_key(label))


def evident_order(labels: Sequence[str]) -> tuple[str, ...]:
    """The labels from the lowest grade to the highest; none unless their spelling shows one order.

    A higher number, numeral or letter is taken to be a higher grade.
    """
    keys = {label: value_key(label) for label in labels}
    ways: tuple[Callable[[list[str]], list | None], ...] = (_by_number, _by_numeral, _by_scale, _by_seniority)
    for way in ways if len(keys) > 1 else ():
        if places := way(list(keys.values())):
            place = dict(zip(keys, places, strict=True))
            return tuple(sorted(keys, key=place.__getitem__))
    return ()


def _by_number(keys: list[str]) -> list | None:
    """“M1” and “P4” are on different ladders, so all must open alike."""
    numbers = [NUMBER.search(key) for key in keys]
    if not all(numbers):
        return None
    found = [(key, number) for key, number in zip(keys, numbers, strict=True) if number]
    if len({re.sub(r"\W", "", key[: number.start()]) for key, number in found} - {""}) > 1:
        return None
    return [(float(number[0]), natural_order(key[number.end() :])) for key, number in found]


def _by_numeral(keys: list[str]) -> list | None:
    """“Clerk I” to “Clerk IV”, or “Band A” to “Band F”."""
    stems, _, ends = zip(*(key.rpartition(" ") for key in keys), strict=True)
    if len(set(stems)) > 1:
        return None
    if all(end in ROMAN for end in ends):
        return [ROMAN.index(end) for end in ends]
    return list(ends) if all(len(end) == 1 and end.isalpha() for end in ends) else None


def _by_scale(keys: list[str]) -> list | None:
    for scale in SCALES:
        places = [[at for at, words in enumerate(scale) if re.fullmatch(words, key)] for key in keys]
        if all(places):
            return places
    return None


def _by_seniority(keys: list[str]) -> list | None:
    """By the post and then the seniority in it. Two labels in one place leave the order in doubt."""
    places = [(_place(POSTS, key), _place(SENIORITY, key)) for key in keys]
    return places if len(set(places)) == len(set(keys)) else None


def _place(ladder: tuple[str, ...], key: str) -> int:
    named = [at for at, words in enumerate(ladder) if words and re.search(rf"\b({words})\b", key)]
    return max(named, default=ladder.index(UNMARKED))
