"""Different spellings of one value in a column, as where two systems' records were merged.

Those beyond doubt are read as one. The rest are only pointed out. All texts here are `value_key`s.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import combinations

from analytics.records.columns.grades import grade_key

MOST_COMPARED = 2_000
WORDS = r"[^\W_]+|[+-]$"
# Words of one meaning, and the letters that stand for them where one of the words is also present.
SYNONYMS = (
    ({"female", "females", "woman", "women", "fem"}, {"f", "w"}),
    ({"male", "males", "man", "men"}, {"m"}),
    ({"yes", "true"}, {"y", "t", "1"}),
    ({"no", "false"}, {"n", "f", "0"}),
)
KINDRED = (
    r"black|african american|aa|b",
    r"white|caucasian",
    r"hispanic|latin[oaxe]",
    r"(american indian|native american)",
    r"f|female|femme|mujer|weiblich|femenino",
    r"m|male|homme|hombre|mannlich|masculino",
    r"x|y|yes|true|1|oui|si|ja",
    r"n|no|false|0|non|nein",
    r"laid off|lay ?off|rif|reduction in force",
    r"rejected|not (hired|selected)",
)


def same_values(keys: Collection[str], are_grades: bool = False) -> dict[str, str]:
    """For each key that is surely another spelling of an earlier one, that earlier key.

    A leading zero makes no other grade, though it may make another code.
    """
    if len(keys) > MOST_COMPARED:
        return {}
    meaning = {key: _without_punctuation(grade_key(key) if are_grades else key) for key in keys}
    has_other_numbers = any(key.isdecimal() and key not in ("0", "1") for key in keys)
    for words, letters in SYNONYMS:
        if not words.isdisjoint(keys):
            short = {key for key in letters if not (key.isdecimal() and has_other_numbers)}
            meaning |= {key: min(words) for key in words | short if meaning.get(key) == key}
    first: dict[str, str] = {}
    return {key: first[meaning[key]] for key in keys if first.setdefault(meaning[key], key) != key}


def _without_punctuation(key: str) -> str:
    """The key without accents or the marks between words. Those in “a-” and “1-2” are kept."""
    plain = key if key.isascii() else re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", key))
    return re.sub(r"(?<=[a-z])[-–_.,/ ]+(?=[a-z0-9])", "", re.sub(r" ?& ?", " and ", plain))


def lookalikes(keys: Collection[str]) -> Iterator[tuple[str, str]]:
    """The pairs that may be one value: “eng” and “engineering”, “black” and “african american”."""
    if len(keys) > MOST_COMPARED / 4:
        return
    families = defaultdict(list)
    for key in filter(None, keys):
        families[key.lstrip("0")[:1]].append(key)
    words = {key: re.findall(WORDS, key) for key in keys}
    # Keys of several words, as “r-101” is, can be alike only if they have the same numbers.
    numbers = {key: [word for word in words[key] if not word.isalpha()] for key in keys}
    unpadded = {key: grade_key(key) for key in keys}
    for family in families.values():
        for one, other in combinations(family, 2):
            may_be = numbers[one] == numbers[other] or len(words[one]) == 1 or len(words[other]) == 1
            if unpadded[one] == unpadded[other] or (may_be and _shortens(*sorted((one, other), key=len))):
                yield one, other
    for pattern in KINDRED:
        kin = [key for key in keys if all(re.fullmatch(pattern, part) for part in re.split(" or |/", key))]
        yield from (pair for pair in combinations(kin, 2) if max(map(len, pair)) > 1)


def _shortens(short: str, long: str) -> bool:
    if short.isdecimal() or long.isdecimal():
        return short.lstrip("0") == long.lstrip("0")
    ours, theirs = re.findall(WORDS, short), re.findall(WORDS, long)
    if len(ours) == 1 < len(theirs):
        initials = "".join(word[0] for word in theirs if word not in ("of", "and", "or"))
        return ours[0] == initials or (len(short) == 1 and theirs[0].isalpha() and len(theirs[0]) > 2)
    return len(ours) == len(theirs) and ours != theirs and all(map(_is_same_word, ours, theirs))


def _is_same_word(one: str, other: str) -> bool:
    """Whether one word abbreviates or misspells the other. Numbers, Roman ones too, must be equal."""
    short, long = sorted((one, other), key=len)
    if short == long or not (short + long).isalpha() or re.fullmatch("[ivx]+", long) or len(long) < 3:
        return short == long
    is_contracted = (len(short) <= 4 and short[-1] == long[-1]) or not re.search("[aeiou]", short[1:])
    is_slip = len(long) > 5 and len(long) - len(short) == 1
    if len(short) == len(long):
        return len(long) > 5 and sorted(short) == sorted(long)
    letters = iter(long)
    is_within = short[0] == long[0] and all(letter in letters for letter in short)
    return long.startswith(short) or (is_within and (is_contracted or is_slip))
