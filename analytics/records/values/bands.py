"""Numbers that are given only as a band: 60+, Under 20, 40–44."""

import math
import re

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from analytics.records.table import Table
from analytics.records.values.numbers import parse_numbers
from analytics.records.words import folded

NUMBER = r"(\d{1,3}(?:,\d{3})+|\d+(?:\.\d+)?)"
UPWARDS = r"(?:and|or|&) (?:over|older|above|up|more|greater|higher)"
DOWNWARDS = r"(?:and|or|&) (?:under|younger|below|less|lower)"
FORMS = {
    "between": rf"{NUMBER} ?(?:[-–—]|to|through) ?{NUMBER}",
    "from": rf"{NUMBER} ?(?:\+|plus|{UPWARDS})|(?:>=|≥|at least) ?{NUMBER}",
    "up to": rf"{NUMBER} {DOWNWARDS}|(?:<=|≤|up to|at most) ?{NUMBER}",
    "over": rf"(?:>|over|above|(?:older|more|greater) than) ?{NUMBER}",
    "under": rf"(?:<|under|below|(?:younger|less) than) ?{NUMBER}",
}
BAND = "|".join(f"(?:{form})" for form in FORMS.values())
FILLER = r"\b(?:age[ds]?|years? old|years? of age|years?|yrs?)\b|[$€£]"


def without_units(text: str) -> str:
    """The text in small letters, without words such as "aged" and "years"."""
    return " ".join(re.sub(FILLER, " ", folded(text)).split())


def band_of(text: str, step: float = 1) -> tuple[float, float]:
    """The least and the greatest number that a band allows; both NaN if the text is no band.

    `step` is the distance between neighbouring values: with whole years, "under 40" ends at 39.
    """
    text = without_units(text)
    for kind, form in FORMS.items():
        if found := re.fullmatch(form, text):
            ends = [float(end.replace(",", "")) for end in found.groups() if end]
            low, high = {
                "between": (ends[0], ends[-1]),
                "from": (ends[0], math.inf),
                "up to": (-math.inf, ends[0]),
                "over": (ends[0] + step, math.inf),
                "under": (-math.inf, ends[0] - step),
            }[kind]
            if low <= high:
                return low, high
    return math.nan, math.nan


def parse_bands(table: Table, column: str) -> tuple[Floats, Floats]:
    """The least and the greatest value of each row: equal for a plain number, and NaN where there is none."""
    low = parse_numbers(table, column)
    high, unread = low.copy(), np.isnan(low)
    step = 1e-6 if (low[~unread] % 1).any() else 1
    codes, texts = pd.factorize(table.column(column)[unread])
    ends = np.array([band_of(text, step) for text in texts.tolist()]).reshape(-1, 2)
    low[unread], high[unread] = ends[codes].T
    return low, high
