"""A first guess at the level columns, to be offered and never assumed."""

import re
from typing import Any

import pandas as pd

from analytics.claim.columns import Column
from analytics.methods.timing.settings import MOST_LEVELS
from analytics.records.words import name_words

LEVEL_WORDS = r"grade|level|band|rank|degree|educ"


def guess_levels(texts: pd.Series) -> list[str]:
    """A column's values, lowest level first; none if there are too few or too many.

    They go by number where every value has one; otherwise the commonest first, as grades thin out upwards.
    """
    values = texts[texts != ""].value_counts().index.tolist()
    if not 2 <= len(values) <= MOST_LEVELS:
        return []
    numbers = {value: [float(part) for part in re.findall(r"\d+(?:\.\d+)?", value)] for value in values}
    return sorted(values, key=numbers.__getitem__) if all(numbers.values()) else values


def guess_level_columns(columns: dict[str, Column]) -> dict[str, Any]:
    """Settings for a roster, or nothing when no column is evidently a level."""
    for name, column in columns.items():
        word = re.search(LEVEL_WORDS, name_words(name))
        if word and column.kind != "dates" and 2 <= len(column.values) <= MOST_LEVELS:
            origin = "birth" if word[0] in ("degree", "educ") else "hire"
            hint = word[0] if origin == "birth" else f"{word[0]}|promot"
            dates = [
                d.name for d in columns.values() if d.kind == "dates" and re.search(hint, name_words(d.name))
            ]
            return {"level": name, "level_date": dates[0] if dates else None, "origin": origin}
    return {}
