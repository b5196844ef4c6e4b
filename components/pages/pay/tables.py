"""The tables of the Pay page."""

import pandas as pd

from analytics.methods.pay.result import Amount, Coefficient, PayResult
from analytics.records.places import line_of, place_columns, table_of
from analytics.records.table import Table
from components.pages.pay import words
from components.ui import wording
from components.ui.blocks import Block, Listing, TableBlock
from components.ui.wording import Shown

MOST_TABLE_ROWS = 40


def comparison(result: PayResult) -> TableBlock:
    """The table of each group's gap by each method, in percent and in money."""
    rows = [
        [
            group.label,
            words.METHOD_NAMES[name],
            words.percent(gap),
            words.limits(gap),
            words.money(gap.money, result, signed=True),
            wording.significant(gap.estimate, 4),
            wording.p_value(gap.p_two_sided) if gap.p_two_sided else Shown("none"),
        ]
        for group in result.groups
        for name, method in result.methods.items()
        if (gap := method.gaps.get(group.column))
    ]
    errors = "clustered" if result.settings.cluster_by else result.settings.errors
    scale = "In log pay" if result.settings.log else "Coefficient"
    columns = [
        "Group",
        "Method",
        "Gap",
        wording.interval_name(result.settings.level),
        "In money",
        scale,
        "p, two-sided",
    ]
    note = (
        f"Money is per average member of the group, in the units of “{result.settings.pay}”. Direct "
        f"regression uses {errors} standard errors, and any orthogonal interval is from a "
        "bootstrap. Reverse regression has no valid test or interval."
    )
    return TableBlock("gaps", words.dated("The gaps in numbers", result), columns, rows, note)


def coefficients(result: PayResult) -> list[Block]:
    """A table of terms for each regression that has them, or a listing where they are many."""
    interval = wording.interval_name(result.settings.level)
    clustered = ["Clustered SE"] if result.settings.cluster_by else []
    headings = {
        "direct": [
            "Classical SE",
            "Robust SE (HC1)",
            "Robust SE (HC3)",
            *clustered,
            "t",
            "p, two-sided",
            interval,
        ],
        "orthogonal": ["Bootstrap SE", interval],
        "reverse": ["Nominal SE"],
        "published_orthogonal": ["SE", "z", "p, two-sided", interval],
    }
    blocks: list[Block] = []
    for name, method in result.methods.items():
        if not method.coefficients:
            continue
        columns = ["Term", "Coefficient", *headings[name]]
        rows = [[*cells, *[""] * (len(columns) - len(cells))] for cells in map(_cells, method.coefficients)]
        facts = "; ".join(_fact(key, value) for key, value in method.statistics.items())
        outcome = (
            "the qualification index" if name == "reverse" else "log pay" if result.settings.log else "pay"
        )
        title, note = f"{words.METHOD_NAMES[name]} regression of {outcome}", f"{method.note} Fit: {facts}."
        key = name.replace("_", "-")
        if len(rows) <= MOST_TABLE_ROWS:
            blocks.append(TableBlock(key, title, columns, rows, note))
        else:
            blocks.append(
                Listing(key, title, pd.DataFrame(rows, columns=columns, dtype=str), note, personal=False)
            )
    return blocks


def influential(result: PayResult) -> TableBlock:
    """The table of the employees who move the direct fit most, with the gaps without each."""
    employees = result.employees
    rows = [
        [
            _line(employees.lines[one], employees.tables),
            words.money(employees.pay[one], result),
            words.money(float(result.in_money(employees.outcome[one] - employees.residuals[one])), result),
            wording.number(employees.studentized[one], signed=True),
            wording.number(employees.leverage[one], 3),
            wording.number(employees.cooks_distance[one], 3),
            *(
                words.percent(Amount.of(gap, group, result.settings.log))
                for gap, group in zip(employees.gaps_without[one], result.groups, strict=True)
            ),
        ]
        for one in result.influential
    ]
    columns = ["Line", "Pay", "Predicted", "Residual (SDs)", "Leverage", "Cook's distance"]
    columns += [f"Gap for {group.label} without them" for group in result.groups]
    note = "Cook's distance measures how far the whole direct fit moves when one employee is left out."
    return TableBlock("influential", "The most influential employees", columns, rows, note, personal=True)


def everyone(result: PayResult, records: Table) -> Listing:
    """The listing of each employee's actual and predicted pay."""
    employees = result.employees
    names = [
        *records.frame.columns[:1],
        *(g.column for g in result.groups if g.column in records.frame),
    ]
    unprotected = result.in_money(employees.index)
    numbers = {
        "Actual pay": employees.pay,
        "Predicted pay": result.in_money(employees.outcome - employees.residuals),
        "Predicted without the gaps": unprotected,
        "Actual minus that": employees.pay - unprotected,
    }
    frame = records.frame[list(dict.fromkeys(names))].iloc[employees.rows].reset_index(drop=True)
    places = pd.DataFrame(place_columns(employees.lines, employees.tables))
    frame = pd.concat([places, frame, pd.DataFrame(numbers).round(2)], axis=1)
    note = "Predictions are from direct regression"
    note += ", and are typical (median) pay, a little under the average." if result.settings.log else "."
    return Listing("employees", "Each employee's actual and predicted pay", frame, note)


def _line(place: int, tables: tuple[str, ...]) -> str:
    return f"{line_of(place)} of “{tables[table_of(place)]}”" if tables else str(place)


def _cells(row: Coefficient) -> list[str]:
    """The cells that the coefficient's method has."""
    numbers = (row.estimate, row.se, row.se_hc1, row.se_hc3, row.se_clustered)
    cells = [row.term, *(wording.significant(value, 5) for value in numbers if value is not None)]
    if row.t is not None:
        cells += [wording.number(row.t), wording.p_value(row.p_two_sided)]
    if row.low is not None:
        cells.append(wording.span(wording.significant(row.low), wording.significant(row.high)))
    return cells


def _fact(key: str, value: float) -> str:
    names = {"r_squared": "R²", "sigma": "residual SD", "df": "degrees of freedom"}
    shown = wording.count(value) if isinstance(value, int) else wording.significant(value, 5)
    return f"{names.get(key, key.replace('_', ' '))} {shown}"
