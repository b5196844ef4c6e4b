"""The one owner of what a column is: its kind, and its marks for unknown. Each is as set, or else guessed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analytics.arrays import Floats, Mask
from analytics.errors import InputError
from analytics.notices import Notice, Remedy
from analytics.records.columns import names, unknown
from analytics.records.columns.distinct import ColumnValues
from analytics.records.columns.grades import evident_order
from analytics.records.columns.kinds import MOST_GRADES, guess_kind, holds_dates
from analytics.records.flow import NOT_RECORDED
from analytics.records.source import Kind, for_column
from analytics.records.table import Table, distinct_texts, once_per_column, rows_with
from analytics.records.values.numbers import parse_numbers
from analytics.records.words import NO_VALUE, UNCALCULATED, natural_order, quoted, value_key

EXAMPLES = 3
FORMULA = r"=.*[A-Z]\$?\d"  # written out, with a cell's address


@dataclass(frozen=True)
class Meaning:
    """How one column is read."""

    name: str
    kind: Kind
    unknown: tuple[str, ...]  # the marks that it holds, as written. A blank is always unknown too
    examples: tuple[str, ...]  # of its commonest other values
    is_numeric: bool  # written mostly in numbers, whatever they stand for
    is_set: bool = False  # whether the kind was set, and not guessed

    @property
    def is_quantity(self) -> bool:
        """Whether a model takes it as a number. Ages that are given only in bands are categories."""
        return self.kind == "amount" or (self.kind == "age" and self.is_numeric)

    @property
    def unknown_keys(self) -> frozenset[str]:
        """The `value_key` of each mark, and of the blank."""
        return frozenset(("", *map(value_key, self.unknown)))


@once_per_column
def meaning_of(table: Table, name: str) -> Meaning:
    """A column's kind and its marks for unknown."""
    return _read(table, name)


def better_reading(fact: str, also: Mapping[str, object] | None = None) -> Notice:
    """The notice of something that a case takes at face value, as older ones do, and need not.

    `also` are any further changes of settings that the better reading needs.
    """
    remedy = Remedy("Read the columns for what they mean.", {"columns.face_value": None, **(also or {})})
    return Notice("better-reading", fact, remedy)


def missed_at_face_value(table: Table, name: str) -> list[Notice]:
    """A notice for each way in which a column would be read otherwise, were it not taken at face value."""
    if not table.stated.face_value:
        return []
    taken = meaning_of(table, name)
    better = _read(replace(table, stated=table.stated.replace(face_value=False)), taken.name)
    facts = []
    if taken.is_quantity and not better.is_quantity:
        facts.append(f"“{taken.name}” is taken as an amount, but seems to hold labels.")
    if marks := [mark for mark in better.unknown if mark not in taken.unknown]:
        facts.append(f"In “{taken.name}”, {quoted(marks, most=4)} may mean unknown, but counts as a value.")
    if values := [mark for mark in taken.unknown if mark not in better.unknown]:
        facts.append(f"In “{taken.name}”, {quoted(values)} is taken as unknown, but seems to be a value.")
    return list(map(better_reading, facts))


def unknown_rows(table: Table, name: str) -> Mask:
    """The rows in which a column is blank or holds one of its marks for unknown."""
    return _unknown_rows(table, name).copy()


@once_per_column
def _unknown_rows(table: Table, name: str) -> Mask:
    return rows_with(table, name, ["", *meaning_of(table, name).unknown])


def known_numbers(table: Table, name: str) -> Floats:
    """A column as numbers: NaN where there is none, or where it only marks an unknown."""
    return np.where(unknown_rows(table, name), np.nan, parse_numbers(table, name))


@once_per_column
def refuse_uncalculated(table: Table, name: str) -> None:
    """Raises an InputError if a column holds formulas in place of their results."""
    first = table.column(name).head(200)
    first = first[first != ""]
    if 2 * ((first == UNCALCULATED) | first.str.match(FORMULA)).sum() > len(first):
        raise InputError(
            f"“{first.name}” holds formulas that were never calculated.",
            "Open the file in a spreadsheet, recalculate it, and save it again.",
        )


def grades_in_order(table: Table, name: str) -> tuple[str, ...]:
    """A column's grades from the lowest: as `kinds` lists them, or as their spelling shows.

    It is an error if the list leaves one out, or if there is no list and no evident order.
    """
    texts = table.column(name)[~unknown_rows(table, name)].unique().tolist()
    labels = [text for text in texts if text != NOT_RECORDED]
    stated = for_column(table.stated.kinds, table.name(name))
    if isinstance(stated, tuple):
        listed = set(map(value_key, stated))
        if left_out := [label for label in labels if value_key(label) not in listed]:
            cause = f"The order of the grades in “{name}” leaves out {quoted(left_out)}."
            raise InputError(cause, "Add them to its list in `kinds`, or mark them in `unknown`.")
        return stated
    if len(labels) < 2:
        return tuple(labels)
    if order := evident_order(labels) if len(labels) <= MOST_GRADES else ():
        return order
    raise InputError(
        f"The order of the grades in “{name}” is not evident: {quoted(sorted(labels, key=natural_order))}.",
        "List them from the lowest to the highest in `kinds`.",
    )


def grade_ranks(table: Table, name: str) -> Floats:
    """Each row's place among `grades_in_order`, from 0; NaN where the grade is unknown."""
    keys = dict.fromkeys(map(value_key, grades_in_order(table, name)))
    place = {key: at for at, key in enumerate(keys)}
    codes, texts = distinct_texts(table, name)
    return np.array([place.get(value_key(text), np.nan) for text in texts.tolist()], dtype=float)[codes]


def _read(table: Table, name: str) -> Meaning:
    settings, values = table.stated, ColumnValues.of(table, name)
    stated, given = for_column(settings.kinds, name), for_column(settings.unknown, name)
    if given is not None:
        marks = _as_written(given, values)
    else:
        marks = unknown.usual_marks(values) if settings.face_value else unknown.worded_marks(values)
        declared = () if settings.face_value else for_column(settings.declared_missing, name) or ()
        marks += [code for code in _as_written(declared, values) if code not in marks]
    # “None” among numbers is no number, but does not make the column one of words.
    counted = values.without([*marks, *(text for text, key in values.words.items() if key in NO_VALUE)])
    kind: Kind
    if stated:
        kind = "grade" if isinstance(stated, tuple) else stated
    elif holds_dates(table, name):
        kind = "date"
    elif settings.face_value:
        kind = "amount" if counted.is_mostly_numbers else "category"
    else:
        kind = guess_kind(counted)
    if given is None and not settings.face_value:
        marks += _numeric_marks(counted, kind)
    examples = tuple(values.without(marks).texts.head(EXAMPLES))
    return Meaning(name, kind, tuple(marks), examples, counted.is_mostly_numbers, bool(stated))


def _numeric_marks(values: ColumnValues, kind: Kind) -> list[str]:
    if kind == "age":
        return unknown.impossible_ages(values)
    if values.is_named(names.GROUND):
        return unknown.marks_among_codes(values)
    return unknown.outlying_marks(values) if kind == "amount" else []


def _as_written(given: tuple[str, ...], values: ColumnValues) -> list[str]:
    """The column's own spellings of the marks that were set. A code may be named by its label."""
    keys = set(map(value_key, given))
    keys |= {value_key(code) for code, label in values.labels.items() if value_key(label) in keys}
    numbers = pd.to_numeric(pd.Series(list(keys), dtype=object), errors="coerce").dropna().to_numpy(float)
    worded = [text for text, key in values.words.items() if key in keys]
    is_given = np.isin(values.numbers, numbers) | values.texts.isin([*given, *worded]).to_numpy()
    return values.texts[is_given].tolist()
