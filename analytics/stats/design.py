"""How a table's columns become the units and the terms of a model: the one place where that is decided.

A blank, or a mark such as “N/A”, means unknown, and its row is set aside. The time before a dated column's
first value is a category of its own. Every array has shape (rows of the whole table,).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analytics.arrays import Floats, Integers, Mask, numbered
from analytics.claim.columns import FEW_VALUES
from analytics.claim.rows import Rows
from analytics.claim.rules import Categories
from analytics.errors import InputError
from analytics.notices import Notice, Seriousness
from analytics.records.columns.meaning import Meaning, known_numbers, meaning_of
from analytics.records.flow import NOT_RECORDED, YEAR
from analytics.records.table import distinct_texts, rows_with
from analytics.records.values.dates import as_dates, date_column, latest_year, settled_order
from analytics.records.words import NO_VALUE, long_date, quoted
from analytics.stats.splines import cardinal_basis, knots_of

EVERYONE = "Everyone"
LARGEST_NUMBER = 1e30
Term = tuple[str, Floats | Mask]  # its name, and its value in each row


@dataclass(frozen=True, eq=False)
class Units:
    """The strata within which people are compared, numbered from 0."""

    names: list[str]
    of_row: Integers  # 0 for a row that is set aside


def number_units(rows: Rows, columns: Sequence[str]) -> Units:
    """The units that the columns' values make together, in natural order; without columns, a single one."""
    categories = {name: _categories(rows, name) for name in columns}
    kept = np.flatnonzero(rows.kept)
    of_row = np.zeros(len(rows.kept), dtype=np.int64)
    if not categories:
        return Units([EVERYONE], of_row)
    of_row[kept], first = numbered(*(values.codes[kept] for values in categories.values()))
    parts = (
        [f"{name} {values.labels[code]}" for code in values.codes[kept[first]].tolist()]
        for name, values in categories.items()
    )
    return Units(list(map(", ".join, zip(*parts, strict=True))), of_row)


def read_numbers(rows: Rows, name: str, spared: Mask | bool = False) -> Floats:
    """A column as numbers. The rows that hold none are set aside, but for those spared."""
    numbers = known_numbers(rows.table, name)
    rows.drop_missing(name, ~((np.abs(numbers) < LARGEST_NUMBER) | spared))
    return numbers


@dataclass(frozen=True, eq=False)
class Explanation:
    """A column that enters a model. Read them all before asking for terms, since each may set rows aside."""

    name: str
    values: Floats | Categories
    unrecorded: Mask | None = None  # among numbers, the rows before a dated column's first value
    is_tenure: bool = False  # worked out from the hire date, in completed years or in bands of them
    is_date: bool = False  # its numbers are years after the column's earliest date
    knots: Floats | None = None  # where its numbers enter as a natural spline

    @classmethod
    def read(cls, rows: Rows, name: str, as_categories: bool = False, strict: bool = False) -> "Explanation":
        """The column by its kind: amounts and ages as numbers, dates as years, the rest as categories.

        A word among numbers sets its row aside, or is an error if `strict`.
        """
        meaning = meaning_of(rows.table, name)
        if as_categories or not (meaning.is_quantity or meaning.kind == "date"):
            if meaning.is_numeric and not (as_categories or meaning.is_set):
                rows.notes.append(_codes_note(meaning))
            return cls(name, _categories(rows, name))
        text = rows.table.column(name)
        unrecorded = rows_with(rows.table, name, [NOT_RECORDED])
        if meaning.kind == "date":
            years = _years(rows, name)
            rows.drop_missing(name, np.isnan(years) & ~unrecorded, "date")
            years = np.where(unrecorded, np.nanmedian(years), years)
            return cls(name, years, unrecorded if unrecorded.any() else None, is_date=True)
        is_number = np.isfinite(known_numbers(rows.table, name))
        is_word = ~is_number & ~unrecorded & ~rows.unknown(name)
        if is_word.any():
            codes, texts = distinct_texts(rows.table, name)
            is_word &= ~texts.str.casefold().isin(NO_VALUE)[codes]
        if not is_number.any():
            raise _not_of_its_kind(meaning, "numbers")
        if strict and (is_word & rows.kept).any():
            row = int((is_word & rows.kept).argmax())
            raise InputError(
                f"“{text.name}” is mostly numbers, but {rows.table.where([row])} has "
                f"{quoted([text.iloc[row]])}.",
                "Mark it as unknown (`unknown`), or read the column as categories (`kinds`).",
            )
        if not unrecorded.any():
            return cls(name, read_numbers(rows, name))
        numbers = read_numbers(rows, name, spared=unrecorded)
        return cls(name, np.where(unrecorded, np.median(numbers[is_number]), numbers), unrecorded)

    def in_shape(self, shape: str, rows: Rows) -> "Explanation":
        """The explanation under `comparison.shape`, once every column has set its rows aside.

        A flexible number enters as a natural spline, or as categories if it has few values.
        """
        if shape != "flexible" or isinstance(self.values, Categories):
            return self
        unrecorded = np.zeros_like(rows.kept) if self.unrecorded is None else self.unrecorded
        numbers = self.values[rows.kept & ~unrecorded]
        distinct = np.unique(numbers)
        if len(distinct) <= 2:  # a line fits two values exactly
            return self
        if len(distinct) > FEW_VALUES or self.is_date:
            return replace(self, knots=knots_of(numbers))
        labels = [*map(_number_label, distinct), *([NOT_RECORDED] if unrecorded.any() else [])]
        codes = np.where(unrecorded, len(distinct), np.searchsorted(distinct[:-1], self.values))
        return replace(self, values=Categories(codes, labels, labels), unrecorded=None)

    @property
    def knot_labels(self) -> list[str]:
        """The number at each knot, in words."""
        return [] if self.knots is None else [_number_label(knot) for knot in self.knots]

    @property
    def base_knot(self) -> int:
        """The middle knot, against which a curve's height at each of the others is measured."""
        return len(self.knot_labels) // 2

    @property
    def in_words(self) -> str:
        """How the column entered, such as "Rating (as a number)"."""
        if self.knots is not None:
            return f"{'tenure' if self.is_tenure else self.name} (as a curve)"
        if self.is_tenure and isinstance(self.values, Categories):
            return f"tenure ({', '.join(self.values.labels)})"
        if self.is_date:
            return f"{self.name} (as a date, in years)"
        return f"{self.name} (as {'categories' if isinstance(self.values, Categories) else 'a number'})"

    def terms(self, rows: Rows, most: int) -> list[Term]:
        """A term for a number, or for each knot or category but the base; none for a constant."""
        name, values = self.name, self.values
        if self.unrecorded is not None and np.ptp(self.unrecorded[rows.kept].astype(int)):
            return [
                *replace(self, unrecorded=None).terms(rows, most),
                (f"{name}: {NOT_RECORDED}", self.unrecorded),
            ]
        if np.ptp((values.codes if isinstance(values, Categories) else values)[rows.kept]) == 0:
            rows.warn("constant-column", f"“{name}” is the same for everyone analysed, so it was left out.")
            return []
        if not isinstance(values, Categories):
            return [(name, values)] if self.knots is None else self._curve(values, self.knots)
        counts = np.bincount(values.codes[rows.kept], minlength=len(values.labels))
        present, base = np.flatnonzero(counts), int(counts.argmax())
        if len(present) - 1 > most:
            raise InputError(
                f"“{name}” has {len(present):,} different values, too many for this model.",
                "Group them, compare within them, or leave the column out.",
            )
        if (alone := rows.kept & (counts[values.codes] == 1)).any():
            rows.warn(
                "values-of-one-person",
                f"Some values of “{name}” belong to one {rows.person} each, who therefore add nothing to the "
                f"comparison ({rows.table.where(alone)}).",
            )
        return indicators(name, values.codes, values.labels, base, present)

    def _curve(self, numbers: Floats, knots: Floats) -> list[Term]:
        basis, labels, base = cardinal_basis(numbers, knots), self.knot_labels, self.base_knot
        return [
            (f"{self.name}: curve at {label} (against {labels[base]})", basis[:, knot])
            for knot, label in enumerate(labels)
            if knot != base
        ]


def indicators(name: str, codes: Integers, labels: Sequence[str], base: int, present: Integers) -> list[Term]:
    """Treatment coding: an indicator for each category that is present, against the base."""
    return [
        (f"{name}: {labels[code]} (against {labels[base]})", codes == code)
        for code in present
        if code != base
    ]


def _number_label(number: float) -> str:
    return f"{number:,.8g}"


def _codes_note(meaning: Meaning) -> Notice:
    fact = f"“{meaning.name}” holds labels such as {quoted(meaning.examples)}, so it enters as categories."
    return Notice("codes-as-categories", fact, seriousness=Seriousness.NOTE)


def _not_of_its_kind(meaning: Meaning, lacking: str) -> InputError:
    cause = f"“{meaning.name}” holds no {lacking}: its values are such as {quoted(meaning.examples)}."
    return InputError(cause, "Change its kind in `kinds`.")


def _years(rows: Rows, name: str) -> Floats:
    """A column of dates as years after its earliest, NaN where there is no date."""
    table = rows.table
    column = date_column(table, name)
    try:
        order = settled_order(column, table.frame, (), None)
    except InputError:
        # Swapping day and month moves a date by under a year, which seldom matters to a trend.
        if not (orders := [each for each in column.orders if each != "year-first"]):
            raise
        order = orders[0]
        rows.warn(
            "date-order-assumed",
            f"The dates in “{name}” could be read in several orders, and were taken as {order}.",
            "If that is wrong, write them as 2020-12-31.",
        )
    days = as_dates(column.read(order), latest_year(None))
    days[rows.unknown(name)] = np.datetime64("NaT")
    if np.isnat(days).all():
        raise _not_of_its_kind(meaning_of(table, name), "dates")
    earliest = days[~np.isnat(days)].min()
    fact = f"“{name}” holds dates, and enters as years after {long_date(earliest.item())}."
    rows.notes.append(Notice("dates-as-years", fact, seriousness=Seriousness.NOTE))
    return (days - earliest) / np.timedelta64(1, "D") / YEAR


def _categories(rows: Rows, name: str) -> Categories:
    categories = Categories.of(rows.table, name)
    rows.drop_missing(name, rows.unknown(name))
    rows.warnings.extend(categories.spelling_warnings(name))
    return categories
