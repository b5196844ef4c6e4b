"""Guesses a column's kind from its name and its values."""

import re

import numpy as np

from analytics.arrays import Floats
from analytics.records.columns import names
from analytics.records.columns.distinct import ColumnValues
from analytics.records.columns.grades import evident_order
from analytics.records.columns.unknown import OLDEST, YOUNGEST
from analytics.records.flow import NOT_RECORDED
from analytics.records.source import Kind
from analytics.records.table import Table
from analytics.records.values.bands import band_of
from analytics.records.values.dates import DateColumn
from analytics.records.words import A_DATE, BLANK, name_words

MOST_GRADES = 300
WRITTEN_DATE = (
    A_DATE
    + r"|(19|20)\d\d[-/][01]\d$|[01]?\d/(19|20)\d\d$|[A-Za-z]{3,9}[- ](19|20)?\d\d$|\d\d[A-Za-z]{3}\d{2,4}"
    + r"|(19|20)\d\d[01]\d[0-3]\d$|\d{4}-\d\d-\d\dT"
)
LETTERED = re.compile(r"[a-z]{1,3}[- ]?\d+[a-z]?|\d+-?[a-z]{1,2}\d*")  # as “e3” and “84p”


def holds_dates(table: Table, name: str) -> bool:
    """Whether most of a column's first values are written as dates, and can be read as such."""
    texts = table.frame[name]
    texts = texts[(texts != "") & (texts != NOT_RECORDED)].head(20_000)
    sample = texts[~texts.str.casefold().isin(BLANK)].head(200)
    is_named_as_date = re.search(r"\b(date|dt|dob)\b", name_words(name))
    written = rf"{WRITTEN_DATE}|\d{{6,8}}$" if is_named_as_date else WRITTEN_DATE
    if 2 * sample.str.match(written).sum() <= len(sample):
        return False
    lines = np.arange(len(sample))
    column = DateColumn.of(sample, lines, table.counts_from_1904, table.settings.date_format_of(name))
    return bool(2 * (column.readings.max(axis=1) >= 0)[column.codes].sum() > len(sample))


def guess_kind(values: ColumnValues) -> Kind:
    """The kind of a column that holds no dates, from its values without the words for unknown."""
    if values.is_named(names.ID) and len(values.texts) > 12:
        return "id"
    if values.is_named(names.AGE) and _are_ages(values):
        return "age"
    is_named_grade = values.is_named(names.GRADE) and not values.is_named(names.AMOUNT_OF_SOMETHING)
    if not values.is_mostly_numbers:
        is_ordered = is_named_grade or values.is_named(names.RATING)
        if is_ordered and len(values.texts) <= MOST_GRADES and evident_order(values.texts.tolist()):
            return "grade"
        return "category"
    numbers, words = values.distinct_numbers, values.words.values()
    if len(numbers) + len(words) < 3:  # two values give the same model either way
        return "amount"
    if is_named_grade and _is_last_word(names.GRADE, values) and len(values.texts) <= MOST_GRADES:
        is_lettered = any(np.isnan(band_of(word)[0]) for word in words)
        return "grade" if is_lettered or _are_labels(numbers) else "amount"
    if _is_named_as_codes(values):
        return "category"
    if values.is_named(names.AMOUNT) and not values.is_named(names.RATING):
        return "amount"
    if any(map(LETTERED.fullmatch, words)) and len(values.texts) <= values.rows.sum() / 4:
        return "grade"
    return "category" if _look_like_codes(values) else "amount"


def _are_ages(values: ColumnValues) -> bool:
    """“Age group” may hold the codes 1 to 5, and “Age of youngest child” is no employee's."""
    is_age = (values.numbers >= YOUNGEST) & (values.numbers <= OLDEST)
    if not values.is_mostly_numbers:
        return any(not np.isnan(band_of(text)[0]) for text in list(values.words)[:20])
    is_too_young = (values.numbers > 1) & (values.numbers < YOUNGEST)
    return bool(is_age.any() and 4 * is_too_young.sum() < is_age.sum())


def _is_last_word(pattern: str, values: ColumnValues) -> bool:
    """“Salary grade” and “Grade code” are grades, and “Grade midpoint” is not."""
    return values.is_named(rf"({pattern})( (code|cd|id|no|number|name|\d+))?$")


def _are_labels(numbers: Floats) -> bool:
    """Grades 5, 7, 9 and 11 are steps along a line. Grades 33, 85, 410 and 722 only name things."""
    if (numbers % 1).any() or len(numbers) < 3 or np.abs(numbers).max() > 1e15:
        return False
    steps = np.diff(numbers).astype(np.int64)
    return bool(steps.sum() / np.gcd.reduce(steps) > 4 * len(steps))


def _is_named_as_codes(values: ColumnValues) -> bool:
    if values.is_named(names.AMOUNT_OF_SOMETHING) or values.is_named(names.RATING):
        return False
    if values.is_named(names.CODE):
        return True
    numbers = values.distinct_numbers
    if values.is_named(r"\b(school|college)$"):  # or else the years spent there
        return bool(numbers.min() > 30)
    # Job categories 1, 2 and 3 are mostly a ladder, which published analyses take as a number.
    is_ladder = values.is_named(r"(cat|category)$") and np.ptp(numbers) < 4
    are_measured = (numbers % 1).any() and not values.is_named(names.DECIMAL_CODES)
    if values.is_named(names.CATEGORY_OR_AMOUNT) and len(numbers) > values.rows.sum() / 3:
        return False
    return values.is_named(names.CATEGORY) and not (is_ladder or are_measured)


def _look_like_codes(values: ColumnValues) -> bool:
    """Whether whole numbers have leading zeros, or are long, scattered and each shared by many people."""
    texts, numbers = values.texts[~np.isnan(values.numbers)], values.distinct_numbers
    if not texts.str.fullmatch(r"\d+(\.0)?").all() or len(numbers) > values.rows.sum() / 3:
        return False
    if texts.str.match(r"0\d\d").any():
        return True
    is_scattered = np.ptp(numbers) > 20 * len(numbers) and (numbers % 5 != 0).mean() > 0.5
    return bool(numbers.min() >= 100 and len(numbers) > 3 and is_scattered)
