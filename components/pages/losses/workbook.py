"""The losses as a workbook whose sums, interest and discounting are formulas on the assumptions.

A row's formulas follow `price` in analytics/methods/losses/pricing.py. None holds anything that a user wrote.
"""

import io
from collections.abc import Iterator, Sequence

import numpy as np
from flask import Response

from analytics.errors import InputError
from analytics.methods.losses.method import LOSSES
from analytics.methods.losses.pricing import Priced, Schedule
from analytics.methods.losses.result import Loss, LossResult
from analytics.records.flow import YEAR
from cache.engine import NotReady
from components.exports import workbook
from components.exports.downloading import attachment, case_title, exported_view, patient_study
from components.exports.stamp import stamp
from components.exports.workbook import BLANK, DATE, MONEY, Sheet, formula_cell, number_cell, text_cell
from components.pages.losses import words
from components.ui.needs import Need, route

SECTIONS = ("pay", "losses")
DAYS_TO_1970 = 25569  # a spreadsheet's number for 1 January 1970
BATCH_ROWS = 10_000
RATES = ("growth", "benefits", "exit_rate", "mitigation", "discount", "interest")  # from row 2 of Assumptions
CELLS = {name: f"Assumptions!$B${row}" for row, name in enumerate((*RATES, "offset_years"), 2)}
FIRST_DATED_RATE = len(CELLS) + 2
ROW_COLUMNS = (
    *("Who", "Number", "Year", "Is front pay", "First day", "Last day", "Pay a year", "Has benefits"),
    *("Grows from", "Might end from", "Years", "Pay a year on the first day", "Its log change a year"),
    *("Log rate of interest or discount", "Paid in these days", "Worth on the day of valuation", "Counts"),
)

Row = list[str]


@route(Need.MEMBER, "cases/<case_id>/exports/losses", ("POST",))
def export_losses(case_id: str) -> Response:
    """The workbook as a download. The export is noted in the case's history."""
    view = exported_view()
    study = patient_study(view)
    try:
        result = study.result(LOSSES)
    except NotReady:
        raise InputError("The totals are not ready.", "Wait until the page shows them.") from None
    content = as_workbook(result, stamp(study, case_title(view), SECTIONS, study.scope("losses").stamp))
    view.log("Exported the workbook of losses, which lists employees")
    return attachment(io.BytesIO(content), "losses.xlsx")


def as_workbook(result: LossResult, about: Sequence[str]) -> bytes:
    """The totals, the assumptions, and for each total its rows and its periods of interest."""
    if not result.losses:
        raise InputError("There is no total yet.", "Set the dates and rates first.")
    assumptions, cells = _assumptions(result)
    sheets = [_totals(result, cells), assumptions]
    for kind, loss in result.losses.items():
        priced, title = loss.priced_by_person, words.TITLES[kind]
        if len(priced.year) >= workbook.MOST_ROWS:
            raise InputError("The class has more rows than Excel allows.", "Download its rows as CSV.")
        names = loss.members.owners if loss.members else np.array(result.names, object)
        sheets += [Sheet(title, ROW_COLUMNS, _rows(loss, priced, names)), _periods(loss, priced.schedule)]
    lines = [words.LIMITS, *words.together(result), *(one.fact for one in result.warnings), *about]
    return workbook.workbook([*sheets, Sheet("About", ["Notes"], [[[text_cell(line)] for line in lines]])])


def _day(day: float) -> str:
    return BLANK if np.isnan(day) else number_cell(int(day) + DAYS_TO_1970, DATE)


def _assumptions(result: LossResult) -> tuple[Sheet, dict[str, list[str]]]:
    """The sheet, and for each of the class's losses the cells of its finding and of any limits."""
    settings = result.settings
    rows = [[text_cell(words.label(name)), number_cell(getattr(settings, name) or 0)] for name in RATES]
    rows.append(
        [text_cell(f"{words.label('offset_years')} (1 or 0)"), number_cell(int(settings.offset_years))]
    )
    rows += [
        [text_cell(f"Interest from {one.since}"), number_cell(one.rate)] for one in settings.interest_table
    ]
    cells: dict[str, list[str]] = {}
    for kind, loss in result.losses.items():
        if not loss.basis:
            continue
        name = "Owed for each 1 paid" if kind == "pay_gap" else "Shortfall, in people"
        sizes = (loss.basis.size, *(loss.basis.limits or ()))
        for size, end in zip(sizes, ("", ": lower limit", ": upper limit"), strict=False):
            rows.append([text_cell(name + end), number_cell(size)])
            cells.setdefault(kind, []).append(f"Assumptions!$B${len(rows) + 1}")
    rows += [
        [],
        [text_cell("The rows are cut at these dates, so change them on the page and download again.")],
    ]
    for name in ("since", "through", "front_pay_until"):
        rows.append([text_cell(words.label(name)), text_cell(words.assumption(settings, name))])
    return Sheet("Assumptions", ["Assumption", "Value"], [rows]), cells


def _periods(loss: Loss, schedule: Schedule) -> Sheet:
    """As `Schedule`: the last period is that of the discount, and starts on the day after the valuation."""
    dated = np.array([one.since for one in loss.settings.interest_table], "datetime64[D]").astype(np.int64)
    rows = []
    for row, first in enumerate(schedule.first[:-1], 2):
        earlier = int(np.searchsorted(dated, first, "right"))
        rate = f"Assumptions!$B${FIRST_DATED_RATE + earlier - 1}" if earlier else CELLS["interest"]
        worth = f"C{row + 1}*(1+B{row})^((A{row + 1}-A{row})/{YEAR})"
        rows.append([_day(first), formula_cell(rate), formula_cell(worth)])
    rows.append([_day(schedule.first[-1]), formula_cell(CELLS["discount"]), number_cell(1)])
    columns = ["From", "Interest, and last the discount", "What 1 then is worth on the day of valuation"]
    return Sheet(f"{words.TITLES[loss.kind]} rates", columns, [rows])


def _rows(loss: Loss, priced: Priced, names: np.ndarray) -> Iterator[list[Row]]:
    rows, periods = priced.rows, f"'{words.TITLES[loss.kind]} rates'!"
    growth, benefits, exit_rate = (CELLS[name] for name in ("growth", "benefits", "exit_rate"))
    whose, own_year = "B:B,B{r}", "C:C,C{r},D:D,D{r}"
    counts = f"IF(IF({CELLS['offset_years']}>0,SUMIFS(P:P,{whose}),SUMIFS(O:O,{whose},{own_year}))>0,1,0)"
    opening = f"G{{r}}*(1+H{{r}}*{benefits})*IF(I{{r}}>0,(1+{growth})^((E{{r}}-I{{r}})/{YEAR}),1)"
    opening += f"*IF(J{{r}}>0,(1-{exit_rate})^((E{{r}}-J{{r}})/{YEAR}),1)"
    carried = f"{periods}$C${{p}}*EXP(-N{{r}}*(E{{r}}-{periods}$A${{p}})/{YEAR})"
    formulas = (
        formula_cell(f"(F{{r}}-E{{r}}+1)/{YEAR}"),
        formula_cell(opening, MONEY),
        formula_cell(f"IF(I{{r}}>0,LN(1+{growth}),0)+IF(J{{r}}>0,LN(1-{exit_rate}),0)"),
        formula_cell(f"LN(1+{periods}$B${{p}})"),
        formula_cell(f"L{{r}}*{_accrued('M{r}')}", MONEY),
        formula_cell(f"L{{r}}*{carried}*{_accrued('(M{r}-N{r})')}", MONEY),
        number_cell(1) if loss.members else formula_cell(counts),  # a class has no earnings to take off
    )
    template, is_front = "".join(formulas), priced.is_front
    for start in range(0, len(rows.owner), BATCH_ROWS):
        yield [
            [
                text_cell(str(names[rows.owner[at]])),
                *map(number_cell, (rows.owner[at] + 1, priced.year[at], int(is_front[at]))),
                *map(_day, (rows.first[at], rows.after[at] - 1)),
                number_cell(rows.a_year[at], MONEY),
                number_cell(int(rows.has_benefits[at])),
                *map(_day, (rows.grows_from[at], rows.at_risk_from[at])),
                template.format(r=at + 2, p=priced.period[at] + 2),
            ]
            for at in range(start, min(start + BATCH_ROWS, len(rows.owner)))
        ]


def _accrued(drift: str) -> str:
    """The sum over a row's days of 1 a year that changes at a log rate."""
    return f"IF(ABS({drift})<1E-8,K{{r}},(EXP({drift}*K{{r}})-1)/{drift})"


def _totals(result: LossResult, cells: dict[str, list[str]]) -> Sheet:
    rows: list[Row] = []
    class_totals = []

    def add(name: str, loss: Loss, total: float, size: str = "", owner: int | None = None) -> None:
        sheet, row = f"'{words.TITLES[loss.kind]}'!", len(rows) + 2
        whose = "" if owner is None else f",{sheet}B:B,{owner + 1}"
        share = f"{size}*" if size else ""
        if loss.kind == "shortfall" and loss.members:
            share += f"(1-{CELLS['mitigation']})" if loss.is_of_a_job else "1"
            share += f"/{len(loss.members.owners)}*"
        paid, back, front = (
            f"{share}SUMIFS({sheet}{column}:{column},{sheet}D:D,{is_front},{sheet}Q:Q,1{whose})"
            for column, is_front in (("O", 0), ("P", 0), ("P", 1))
        )
        parts = (paid, f"{back}-B{row}", front, f"B{row}+C{row}+D{row}")
        rows.append(
            [text_cell(name), *(formula_cell(one, MONEY) for one in parts), number_cell(total, MONEY)]
        )

    for kind, loss in result.losses.items():
        if not loss.members:
            for place, name in enumerate(result.names):
                if money := result.of_plaintiff(place):
                    add(name, loss, money.total, owner=place)
            add("All plaintiffs", loss, loss.money.total)
            continue
        class_totals.append(f"E{len(rows) + 2}")
        ends = ("", ", low end of its range", ", high end of its range")
        for end, size, total in zip(ends, cells[kind], (loss.money.total, *(loss.range or ())), strict=False):
            add(words.TITLES[kind] + end, loss, total, size)
    if (both := result.class_total) is not None:
        formula = f"MAX({','.join(class_totals)})" if result.may_overlap else "+".join(class_totals)
        rows.append(
            [
                text_cell("The class"),
                BLANK,
                BLANK,
                BLANK,
                formula_cell(formula, MONEY),
                number_cell(both, MONEY),
            ]
        )
    return Sheet("Totals", ["Loss", *words.PARTS.values(), "Total", "Total on the page"], [rows])
