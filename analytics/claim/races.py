"""Values that join several races with no plain separator, such as “BW” and “Biracial (Black-White)”."""

import re
from collections.abc import Mapping, Set

from analytics.records.words import name_words

# The words for each race, by its usual letter.
RACE_WORDS = {
    "a": r"asian(?: (?:or |and )?pacific islander)?",  # one category on older forms
    "b": r"black|blk|african american",
    "h": r"hispanic|hisp|latin[oaxe]",
    "i": r"american indian|native american|alaskan? native",
    "p": r"(?:native )?hawaiian|(?:other )?pacific islander",
    "w": r"white|wht|caucasian",
}
ANY_RACE = "|".join(f"(?P<{letter}>{words})" for letter, words in RACE_WORDS.items())
IN_RACE_WORDS = rf"\b(?:{'|'.join(RACE_WORDS.values())})+\b"  # so in “blackwhite”, and not in “blackfeet”
NOT_HISPANIC = r"\b(not|non) ?(of )?(hispanic|hisp|latin[oaxe])( (or )?latin[oaxe])?( origin)?\b"
DENIAL = r"\b(non\w*|not?|neither|nor|except|excluding|other than)\b"
# Codes of one group, whose letters may happen to be codes too: “AI” is American Indian, not A and I.
ONE_GROUP = r"ai(an)?|an|na|pi|a?api|ap|hp|hl|as|hi|ha[ws]|whi|two|me(na)?|.?nh.?|nho?pi"
LONGEST_CODE = 6
MOST_LETTERS = 9  # a column with more is an alphabet of codes, in which “AB” is merely a further one


def joining(labels: Mapping[str, str], wanted: Set[str]) -> set[str]:
    """The keys of the values that join a wanted race to another. `labels` are the known values, by key."""
    words = {key: name_words(label) for key, label in labels.items()}
    codes = {key: re.sub(r"\band\b| ", "", text) for key, text in words.items()}
    sole = {key: letter for key, text in words.items() if (letter := _sole_race(text))}
    short = {code for key, code in codes.items() if key not in sole and _is_code(code)}
    joined = _joined_codes(short, set(sole.values()))
    not_hispanic = {key for key, text in words.items() if re.search(NOT_HISPANIC, text)}
    found = set()
    for key, text in words.items():
        races = _races_in(text) or joined.get(codes[key], set())
        # “Black Hispanic” is not among those who are “Black, not Hispanic”.
        fitting = wanted - not_hispanic if "h" in races else wanted
        if len(races) > 1 and any(sole.get(one, codes.get(one)) in races for one in fitting):
            found.add(key)
    return found


def _races_in(text: str) -> set[str]:
    """The letters of the races that a text names. One that denies any, but for Hispanic, names none."""
    text = re.sub(NOT_HISPANIC, "", text)
    named = "" if re.search(DENIAL, text) else " | ".join(re.findall(IN_RACE_WORDS, text))
    return {str(found.lastgroup) for found in re.finditer(ANY_RACE, named)}


def _sole_race(text: str) -> str:
    """The letter of the race that a text names in whole, as “Black Caribbean” does not; or ""."""
    races = _races_in(text)
    rest = re.sub(rf"{NOT_HISPANIC}|{IN_RACE_WORDS}|\b(or|and|alone|only)\b", "", text)
    return races.pop() if len(races) == 1 and not rest.strip() else ""


def _is_code(text: str) -> bool:
    return text.isalpha() and len(text) <= LONGEST_CODE


def _joined_codes(codes: Set[str], letters: Set[str]) -> dict[str, set[str]]:
    """The parts of each code that is made wholly of shorter ones, or of the `letters` of races in words."""
    if sum(len(code) == 1 for code in codes) > MOST_LETTERS:
        return {}
    single, joined = set(letters), {}
    for code in sorted(codes, key=len):
        parts = re.findall("|".join(sorted(single, key=len, reverse=True)), code)
        is_one_group = re.fullmatch(ONE_GROUP, code) or (code == "wh" and "bl" in codes)
        if "".join(parts) == code and len(parts) == len(set(parts)) > 1 and not is_one_group:
            joined[code] = set(parts)
        else:
            single.add(code)
    return joined
