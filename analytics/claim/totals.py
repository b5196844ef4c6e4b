"""Rows of totals in a table of head counts, which would count their people twice."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from analytics.arrays import Integers, Mask
from analytics.claim.people import PEOPLE
from analytics.claim.rows import Rows
from analytics.records.words import folded, name_words, quoted

TOTAL = re.compile(
    r"(.*\W)?((grand|sub)[ -]?)?totals?:?|all|overall|sum|both|combined|everyone|head ?count|gesamt|insgesamt"
    rf"|(all|both|total)( of| number of| for)? (?!other|reward|quality|comp)({PEOPLE}|\w+s|head ?count)"
)
DERIVED = r"percent|\b(pct|rate|ratio|share|average|avg|mean|median|row|line|index)\b|^$"
MOST_VALUES = 30  # a column with more is not searched for a total that its name does not show
LEAST_PEOPLE = 20  # fewer may add up by chance


def without_totals(
    rows: Rows,
    counts: Collection[str],
    people: Integers,
    with_a_rest: Sequence[str],
    named: Collection[tuple[str, str]],
) -> Integers:
    """The people whom each row adds. A total that adds nobody is set aside in `rows`.

    In the columns `with_a_rest`, a total stands for those whom it has beyond the rows that it sums: beside
    “Laid off”, “All” gives those who were kept. `named` holds each column and folded value that a rule names.
    """
    frame = rows.table.frame
    labels = [name for name in frame if name not in counts and not re.search(DERIVED, name_words(name))]
    labels = [name for name in labels if name in with_a_rest or not _is_a_measure(frame[name])]
    people, is_live = people.copy(), np.ones(len(people), bool)
    for name in [*(name for name in labels if name not in with_a_rest), *with_a_rest]:
        others = [other for other in labels if other != name]
        cell = frame.groupby(others).ngroup().to_numpy() if others else np.zeros(len(frame), np.int64)
        values = [text for text in _totals_in(frame[name], cell, people) if (name, folded(text)) not in named]
        is_total = frame[name].isin(values).to_numpy()
        if not is_total.any() or is_total.all():
            continue
        summed = np.bincount(cell, people * (is_live & ~is_total))[cell].astype(np.int64)
        has_rest = is_total & is_live & (summed < people) & (name in with_a_rest) & (len(values) == 1)
        people[has_rest] -= summed[has_rest]
        is_live &= ~is_total | has_rest
        total = f"{quoted(values, most=3)} in “{name}”"
        rows.drop(is_total & ~has_rest, f"{total} is a total of other rows")
        rows.note(has_rest, f"{total} is a total, so only its people beyond the other rows were counted")
    return people


def _is_a_measure(texts: pd.Series) -> bool:
    """A second column of counts or amounts differs between a total and its parts, and labels no row."""
    is_numeric = texts.str.fullmatch(r"[-$]?[\d.,]+%?").all()
    return bool(is_numeric and 2 * texts.nunique() > len(texts))


def _totals_in(texts: pd.Series, cell: Integers, people: Integers) -> list[str]:
    """The values that are named as totals, or else one that always holds the sum of the others."""
    codes, values = pd.factorize(texts)
    if worded := [text for text in values.tolist() if TOTAL.fullmatch(folded(text))]:
        return worded
    if not 2 < len(values) <= MOST_VALUES:
        return []
    return [text for code, text in enumerate(values.tolist()) if _sums_the_rest(codes == code, cell, people)]


def _sums_the_rest(is_value: Mask, cell: Integers, people: Integers) -> bool:
    own, rest = np.bincount(cell, people * is_value), np.bincount(cell, people * ~is_value)
    has_parts = np.bincount(cell, (people > 0) & ~is_value) > 1
    return bool((own == rest).all() and has_parts.sum() > 1 and own.sum() >= LEAST_PEOPLE)
