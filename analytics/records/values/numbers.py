"""Numbers as people write them: $1,234.50, 1.234,50 €, (12), 5%."""

import re
import unicodedata

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analytics.errors import InputError
from analytics.records.table import Table, distinct_texts, once_per_column

CURRENCY = (
    r"(?i)(?:US|CA|AU|[CAR])?\$|[€£¥₹]|\b(?:USD|EUR|GBP|CAD|AUD|CHF|NZD|MXN|BRL|INR|JPY|CNY|HKD|SGD|KRW"
    r"|PHP|SEK|NOK|DKK|PLN|CZK|HUF|ILS|AED|ZAR)\b"
)
UNITS = CURRENCY + "|%"
MARKS = {"point": (".", ","), "comma": (",", ".")}  # the decimal mark, and the one between thousands


def parse_numbers(table: Table, column: str) -> NDArray[np.float64]:
    """A column's values, NaN where blank or not a number. The decimal mark is decided from all of them."""
    return _distinct_numbers(table, column)[distinct_texts(table, column)[0]]


@once_per_column
def _distinct_numbers(table: Table, column: str) -> NDArray[np.float64]:
    texts, (codes, distinct) = table.column(column), distinct_texts(table, column)
    readings = _readings(pd.Series(distinct))
    mark = table.settings.decimal_mark or _decimal_mark(table, texts, codes, readings)
    return readings[mark]


def possible_numbers(texts: pd.Series) -> NDArray[np.float64]:
    """Distinct texts as numbers with a decimal point, or else a comma. That is enough for a guess."""
    readings = _readings(texts)
    return np.where(np.isnan(readings["point"]), readings["comma"], readings["point"])


def _readings(texts: pd.Series) -> dict[str, NDArray[np.float64]]:
    """The values of distinct texts under each decimal mark."""
    if texts.str.fullmatch(
        "[0-9]+"
    ).all():  # as in a column of grades; the patterns below are slow to compile
        return dict.fromkeys(MARKS, texts.astype("float64").to_numpy())
    if not texts.str.isascii().all():
        texts = texts.map(
            lambda text: unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
        )
    bare = texts.str.replace(UNITS, "", regex=True).str.strip()
    bare = bare.str.replace(r"^\( *([^()]*?) *\)$", r"-\1", regex=True)
    bare = bare.str.replace(r"^([^-]+)-$", r"-\1", regex=True).str.replace(r"^- +", "-", regex=True)
    readings = {}
    for name, (decimal, thousands) in MARKS.items():
        point, group = re.escape(decimal), f"[{thousands} ']"
        whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:(?:{group}[0-9]{{3}})+|(?:,[0-9]{{2}})+,[0-9]{{3}}))"
        fits = bare.str.fullmatch(
            rf"[-+]?(?:{whole}(?:{point}[0-9]*)?|{point}[0-9]+)(?:[eE][-+]?[0-9]{{1,2}})?"
        )
        if decimal == ",":
            fits &= bare.str.count(",") < 2
        plain = bare.where(fits, "nan").str.replace(group, "", regex=True).str.replace(decimal, ".")
        readings[name] = plain.astype("float64").to_numpy()
    return readings


def _marks_ruled_in(readings: dict[str, NDArray[np.float64]]) -> dict[str, NDArray[np.bool_]]:
    """For each mark, the values that are numbers under it alone."""
    point, comma = np.isfinite(readings["point"]), np.isfinite(readings["comma"])
    return {"point": point & ~comma, "comma": comma & ~point}


def _decimal_mark(
    table: Table, texts: pd.Series, codes: NDArray[np.intp], readings: dict[str, NDArray[np.float64]]
) -> str:
    def example(values: NDArray[np.bool_]) -> str:
        row = int(values[codes].argmax())
        return f"“{texts.iloc[row]}” on {table.where([row])}"

    only = _marks_ruled_in(readings)
    marks = [mark for mark in MARKS if only[mark].any()]
    if len(marks) == 2:
        raise InputError(
            f"Column “{texts.name}” mixes decimal points and commas: {example(only['point'])} and "
            f"{example(only['comma'])}.",
            "Correct the file, or set `decimal_mark` to point or comma.",
        )
    differs = np.abs(readings["point"] - readings["comma"]) > 0
    if marks or not differs.any():
        return marks[0] if marks else "point"
    if mark := _mark_from_context(table, texts):
        return mark
    raise InputError(
        f"In column “{texts.name}”, {example(differs)} could hold a decimal mark or a thousands separator.",
        "Set `decimal_mark` to point or comma.",
    )


def _mark_from_context(table: Table, texts: pd.Series) -> str | None:
    """The mark of a column such as 1,234 throughout, from its currency, the other columns or the format."""
    if texts.str.contains("[$£]").any() and not texts.str.contains(".", regex=False).any():
        return "point"
    sample = pd.Series(pd.unique(table.frame.head(200).to_numpy().ravel()), dtype="str")
    seen = [mark for mark, values in _marks_ruled_in(_readings(sample)).items() if values.any()]
    if seen:
        return seen[0] if len(seen) == 1 else None
    # Programs that separate cells with commas use a decimal point, and so do a workbook's typed numbers.
    is_typed = bool(table.sheets) and not texts.str.contains(",").any()
    return "point" if table.settings.delimiter == "comma" or is_typed else None
