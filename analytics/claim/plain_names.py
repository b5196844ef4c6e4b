"""Plain names for groups, such as “women”: how they are typed, and the usual ones."""

import re
from typing import Annotated, Any

from pydantic import StringConstraints

from analytics.claim.rules import Rules, Threshold
from analytics.records.words import folded, name_words

PlainName = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=60)]
SEXES = dict.fromkeys(("f", "female", "woman", "women"), "women")
SEXES |= dict.fromkeys(("m", "male", "man", "men"), "men")


def typed_names(value: Any) -> Any:
    """Names by their groups' labels, also where they were typed as “Sex: F = women; Sex: M = men”."""
    if not isinstance(value, str):
        return value
    pair = re.compile(r"([^=]+)=([^;=]+)(?:;|$)")
    if pair.sub("", value[:5000]).strip():
        raise ValueError("write each as the group, “=” and its name, such as “Sex: F = women”")
    return {label.strip(): name for label, name in pair.findall(value[:5000])}


def usual_name(rules: Rules, people: str) -> str | None:
    """What one sex or one race is usually called, where the records' own words leave no doubt."""
    if len(rules) != 1:
        return None
    ((column, rule),) = rules.items()
    if isinstance(rule, Threshold) or len(rule) != 1:
        return None
    words, value = name_words(column), rule[0].strip()
    if re.search(r"\b(sex|gender)\b", words):
        return SEXES.get(folded(value))
    if re.search(r"\b(race|ethnicity|ethnic)\b", words) and re.fullmatch(r"[A-Za-z]{5,20}", value):
        return f"{value.capitalize()} {people}"
    return None
