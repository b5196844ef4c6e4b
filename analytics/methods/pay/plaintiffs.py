"""Each plaintiff's pay against the reference group's equation, and the colleagues most like them."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from analytics.arrays import Integers
from analytics.claim.comparison import Comparison
from analytics.claim.parties import Plaintiff
from analytics.claim.people import id_column
from analytics.claim.plaintiffs import link_plaintiffs
from analytics.errors import InputError
from analytics.methods.pay.design import Design, build_design
from analytics.methods.pay.payroll import Payroll, employed_on, of_date
from analytics.methods.pay.reference_equation import Equation, reference_equation
from analytics.methods.pay.settings import PayModel
from analytics.records.careers.ids import id_keys
from analytics.records.flow import Flow
from analytics.records.places import line_of, on_lines, table_of

MOST_COMPARATORS = 5
UNDATED_PAY = "Pay is undated, so colleagues who stayed may be shown with later raises."
NOT_FOUND = "No single row of the pay records is this plaintiff's."


@dataclass(frozen=True)
class Comparator:
    """A member of the reference group, or the plaintiff, as the records describe them."""

    who: str  # their id, or else their line
    line: int
    table: str | None  # among several
    pay: float
    qualifications: dict[str, str]

    def summary(self) -> dict[str, Any]:
        """The place and the pay. The JSON names no employee."""
        return {"line": self.line, "table": self.table, "pay": self.pay}


@dataclass(frozen=True)
class PlaintiffPay:
    """A plaintiff's pay and its prediction, or why there is none."""

    name: str
    day: str | None = None  # as `Payroll.dates` has it; None for a table without dates
    record: Comparator | None = None
    predicted: float | None = None
    standard_deviations: float | None = None  # of the reference group's own scatter; below 0, paid less
    comparators: tuple[Comparator, ...] = ()
    note: str | None = None


def in_table(
    payroll: Payroll, model: PayModel, case: Comparison, plaintiffs: tuple[Plaintiff, ...], flow: Flow | None
) -> tuple[PlaintiffPay, ...]:
    """The plaintiffs in one table. With `flow` it is the careers' own roster; else they are found by id.

    In a table of several dates, each is taken on their own last one.
    """
    table, column = payroll.table, id_column(payroll.table)
    found = [np.empty(0, np.int64)] * len(plaintiffs)
    if flow:
        found = [np.flatnonzero(np.isin(table.lines, lines)) for lines in _lines(flow, plaintiffs)]
    elif column:
        ids = id_keys(table.column(column))
        found = [np.flatnonzero((ids == id_keys([one.id or ""])[0]) & bool(one.id)) for one in plaintiffs]
    each = [PlaintiffPay(one.name) for one in plaintiffs]
    if payroll.date is None:
        return tuple(_compared(payroll, model, case, list(zip(each, found, strict=True))))
    last = np.array([payroll.date[rows].max(initial=-1) for rows in found])
    results = [replace(one, note=NOT_FOUND) for one in each]
    for when in np.unique(last[last >= 0]).tolist():
        places, dated = np.flatnonzero(last == when), np.flatnonzero(payroll.date == when)
        own = [
            (replace(each[place], day=payroll.dates[when]), np.flatnonzero(np.isin(dated, found[place])))
            for place in places
        ]
        for place, result in zip(places, _compared(of_date(payroll, when), model, case, own), strict=True):
            results[place] = result
    return tuple(results)


def in_careers(
    flow: Flow, model: PayModel, case: Comparison, plaintiffs: tuple[Plaintiff, ...], when: date
) -> tuple[PlaintiffPay, ...]:
    """The plaintiffs on one day. One who was not employed then is taken on the nearest day of employment."""
    results = [PlaintiffPay(one.name, note=NOT_FOUND) for one in plaintiffs]
    by_day: dict[int, dict[int, int]] = {}  # each plaintiff's place, and their person
    wanted = flow.window.day(when)
    for place, lines in enumerate(_lines(flow, plaintiffs)):
        if len(people := np.unique(flow.person[np.isin(flow.lines, lines)])) == 1:
            spells = flow.person == people[0]
            days = np.clip(wanted, flow.entry[spells] + 1, flow.exit[spells])
            by_day.setdefault(int(days[np.abs(days - wanted).argmin()]), {})[place] = people[0]
    for day, persons in by_day.items():
        payroll = employed_on(flow, [flow.window.date(day)])
        found = [
            (PlaintiffPay(plaintiffs[place].name, payroll.dates[0]), np.flatnonzero(payroll.person == one))
            for place, one in persons.items()
        ]
        for place, result in zip(persons, _compared(payroll, model, case, found), strict=True):
            is_doubtful = (
                day != wanted and not result.note and payroll.table.name(str(model.pay)) not in flow.dated
            )
            results[place] = replace(result, note=UNDATED_PAY) if is_doubtful else result
    return tuple(results)


def _lines(flow: Flow, plaintiffs: tuple[Plaintiff, ...]) -> list[tuple[int, ...]]:
    return [record.lines for record in link_plaintiffs(flow, Comparison(), plaintiffs)]


def _compared(
    payroll: Payroll, model: PayModel, case: Comparison, found: list[tuple[PlaintiffPay, Integers]]
) -> list[PlaintiffPay]:
    """`found` has each plaintiff with the rows of the payroll that may be theirs."""
    if not any(len(rows) == 1 for _, rows in found):
        return [replace(one, note=NOT_FOUND) for one, _ in found]
    payroll = replace(payroll, positions=None)
    try:
        design = build_design(payroll, model, case)
        equation = reference_equation(design)
    except InputError as error:
        return [replace(one, note=error.cause) for one, _ in found]
    return [_against(one, rows, payroll, design, equation, model.log) for one, rows in found]


def _against(
    one: PlaintiffPay, rows: Integers, payroll: Payroll, design: Design, equation: Equation, log: bool
) -> PlaintiffPay:
    if len(rows) != 1:
        return replace(one, note=NOT_FOUND)
    if rows[0] not in design.rows:
        return replace(one, note="This plaintiff's row is not among those analysed.")
    own = int(np.searchsorted(design.rows, rows[0]))
    one = replace(one, record=_described(payroll, design, own))
    if equation.reference[own]:
        return replace(one, note="This plaintiff is in the reference group.")
    if np.isnan(residual := equation.residuals[own]):
        return replace(one, note="The reference group has nobody in this unit, or with these qualifications.")
    predicted = design.outcome[own] - residual
    return replace(
        one,
        predicted=float(np.exp(predicted) if log else predicted),
        standard_deviations=float(residual / equation.sigma) if equation.sigma else None,
        comparators=tuple(_described(payroll, design, row) for row in _most_alike(design, equation, own)),
    )


def _most_alike(design: Design, equation: Equation, own: int) -> Integers:
    """The nearest in the unit: in the same large categories, then by Mahalanobis distance. Never by pay.

    Where more are equally near than can be shown, they are taken in the order of the records.
    """
    others = np.flatnonzero(equation.reference & (design.unit == design.unit[own]))
    distance = np.square(equation.basis[others] - equation.basis[own]).sum(axis=1).round(12)
    differences = np.zeros(len(others), np.int64)
    for codes in design.absorbed.values():
        differences += codes[others] != codes[own]
    return others[np.lexsort((distance, differences))[:MOST_COMPARATORS]]


def _described(payroll: Payroll, design: Design, at: int) -> Comparator:
    table, row = payroll.table, design.rows[at]
    column = id_column(table)
    who = table.column(column).iloc[row] if column else on_lines(design.lines[[at]], design.tables)
    names = filter(table.has, (*design.within, *design.qualifications))
    values = {name: str(table.column(name).iloc[row]) for name in names}
    if payroll.tenure is not None and design.controls.has_tenure:
        values["Years since hire"] = str(int(payroll.tenure[row]))
    place = design.lines[at]
    its_table = design.tables[table_of(place)] if design.tables else None
    return Comparator(str(who), int(line_of(place)), its_table, float(design.pay[at]), values)
