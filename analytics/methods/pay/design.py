"""From a table of text to the numbers of a pay regression."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats
from analytics.claim.rows import Rows, SetAside
from analytics.claim.rules import Categories, Mask, describe
from analytics.errors import InputError
from analytics.methods.pay.settings import PayModel
from analytics.records.table import Table
from analytics.records.values.numbers import parse_numbers
from analytics.records.words import on_lines, quoted

MOST_TERMS = 300
MOST_CELLS = 50_000_000  # employees times terms; a fit holds about five arrays of this size
LARGEST_NUMBER = 1e30


@dataclass(frozen=True)
class Group:
    column: str
    label: str
    employees: int
    mean_pay: float
    others_mean_pay: float
    coded_high: bool  # whether the file's own coding gives this group the higher value


@dataclass(frozen=True, eq=False)
class Design:
    rows: NDArray[np.int64]  # positions in the table
    lines: NDArray[np.int64]
    pay: Floats
    outcome: Floats  # pay or its logarithm
    terms: tuple[str, ...]  # a name for each of `columns`
    columns: Floats  # (employees, terms): the qualifications, then an indicator for each group
    groups: tuple[Group, ...]
    set_aside: tuple[SetAside, ...]
    warnings: tuple[str, ...]

    @property
    def members(self) -> Mask:
        return self.columns[:, -len(self.groups) :] == 1


def build_design(table: Table, model: PayModel) -> Design:
    pay_column = _checked_pay_column(table, model)
    rows = Rows(table, model)
    pay = parse_numbers(table, pay_column)
    _drop_non_numbers(rows, pay_column, pay)
    rows.drop(pay <= 0, f"“{pay_column}” is zero or negative")
    matches = {name: rows.match(name, rule) for name, rule in model.protected.items()}
    values = {name: _qualification(rows, name, model) for name in dict.fromkeys(model.qualifications)}

    rows.note_repeated_people()
    kept = rows.kept
    pay = pay[kept]
    if np.ptp(pay) == 0:
        raise rows.error(f"Every row used has the same “{pay_column}”.")
    groups, terms = [], []
    for name, value in values.items():
        terms += _terms(rows, name, value)
    for name, found in matches.items():
        label, member = describe(table, name, model.protected[name]), found.member[kept]
        if member.all() or not member.any():
            who = "Everyone" if member.all() else "Nobody"
            raise rows.error(f"{who} analysed is in “{label}”, so there is no comparison.")
        means = float(pay[member].mean()), float(pay[~member].mean())
        groups.append(Group(name, label, int(member.sum()), *means, found.holds_last_value))
        terms.append((label, member))
    _check_size(rows, len(terms))
    return Design(
        rows=np.flatnonzero(kept),
        lines=table.lines[kept],
        pay=pay,
        outcome=np.log(pay) if model.log else pay,
        terms=tuple(name for name, _ in terms),
        columns=np.array([column for _, column in terms], dtype=float).T,
        groups=tuple(groups),
        set_aside=tuple(rows.set_aside),
        warnings=rows.account,
    )


def _checked_pay_column(table: Table, model: PayModel) -> str:
    if not model.pay:
        raise InputError(f"Choose the column that holds pay (`pay`), from {quoted(table.frame.columns, 30)}.")
    if not model.protected:
        raise InputError("Choose at least one protected group (`protected`).")
    qualifications = set(map(table.name, model.qualifications))
    if table.name(model.pay) in qualifications | set(map(table.name, model.protected)):
        raise InputError(f"“{model.pay}” is the pay, so it cannot also be a qualification or a group.")
    if stray := [name for name in model.categories if table.name(name) not in qualifications]:
        raise InputError(f"“{stray[0]}” is among the categories but not among the qualifications. Add it.")
    return model.pay


def _drop_non_numbers(rows: Rows, name: str, numbers: Floats) -> None:
    rows.drop_missing(name, ~(np.abs(numbers) < LARGEST_NUMBER))


def _qualification(rows: Rows, name: str, model: PayModel) -> Floats | Categories:
    """Numbers, unless the column is declared to hold categories or most of its entries are words."""
    table = rows.table
    if table.name(name) not in map(table.name, model.categories):
        numbers = parse_numbers(table, name)
        count = np.isfinite(numbers).sum()
        if 2 * count > len(numbers) or 2 * count > (~rows.blank(name)).sum():
            _drop_non_numbers(rows, name, numbers)
            return numbers
    categories = Categories.of(table, name)
    rows.drop_missing(name, categories.blank)
    return categories


def _terms(rows: Rows, name: str, value: Floats | Categories) -> list[tuple[str, Floats | Mask]]:
    """A number is one term. A category has an indicator for each value but the commonest."""
    data = (value.codes if isinstance(value, Categories) else value)[rows.kept]
    if np.ptp(data) == 0:
        rows.warnings.append(f"“{name}” is the same for everyone analysed, so it was left out.")
        return []
    if not isinstance(value, Categories):
        return [(name, value[rows.kept])]
    codes = value.codes[rows.kept]
    counts = np.bincount(codes)
    present, base = np.flatnonzero(counts), counts.argmax()
    if len(present) > MOST_TERMS or len(present) * len(data) > MOST_CELLS:
        raise InputError(f"“{name}” has {len(present):,} different values. Group them, or leave it out.")
    if (alone := counts[codes] == 1).any():
        rows.warnings.append(
            f"Some values of “{name}” belong to one employee each, who therefore add nothing to the gaps "
            f"({on_lines(rows.table.lines[rows.kept][alone])})."
        )
    labels = value.labels
    return [
        (f"{name}: {labels[code]} (against {labels[base]})", codes == code)
        for code in present
        if code != base
    ]


def _check_size(rows: Rows, terms: int) -> None:
    employees = int(rows.kept.sum())
    if employees < terms + 3:
        shortage = (
            f"Too few rows: {terms + 1} coefficients need {terms + 3} employees, and there are {employees}."
        )
        raise rows.error(f"{shortage} Use fewer qualifications or broader categories.")
    if terms > MOST_TERMS or terms * employees > MOST_CELLS:
        raise InputError(
            f"{terms} terms for {employees:,} employees is too large a model. The limits are {MOST_TERMS} "
            f"terms, and {MOST_CELLS:,} for terms times employees. Use fewer or broader categories."
        )
