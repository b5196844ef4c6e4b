"""The one table of many results, for every outcome: by unit, year, round, stage or group."""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

import pandas as pd

from analytics.claim.outcome import LAYOFF
from analytics.findings.breakdown import Breakdown, ResultRow
from analytics.records.words import capitalised, with_article
from components.ui import wording
from components.ui.blocks import Block, Listing, Phrase, TableBlock, text_of
from components.ui.wording import Shown

MOST_ROWS = 25
NONE = Shown("–")
Row = TypeVar("Row")
Column = Callable[[ResultRow], Phrase]


def results_table(
    key: str,
    title: str,
    found: Breakdown,
    name: Column = lambda row: row.name,
    more: Mapping[str, Column] | None = None,
    note: str = "",
) -> list[Block]:
    """The rows and their total. Many rows go in a listing, under a table of the total alone.

    `name` gives a row's first cell, and `more` any further columns.
    """
    columns = {capitalised(found.by): name} | counts(found) | tests(found) | dict(more or {})
    note = " ".join(filter(None, (_meaning(found), note)))
    return many_results(key, title, found.by, columns, found.rows, found.total, note)


def many_results(
    key: str,
    title: str,
    by: str,
    columns: Mapping[str, Callable[[Row], Phrase]],
    rows: Sequence[Row],
    total: Row | None,
    note: str,
) -> list[Block]:
    """The same table for results of any kind, such as gaps in pay. `by` says what a row is."""

    def cells(some: Sequence[Row]) -> list[list[Phrase]]:
        return [[cell(row) for cell in columns.values()] for row in some]

    last = cells([total] if total else [])
    if len(rows) <= MOST_ROWS:
        return [TableBlock(key, title, list(columns), cells(rows) + last, note)]
    each = {heading: _sortable([cell(row) for row in rows]) for heading, cell in columns.items()}
    listing = Listing(f"{key}-rows", f"Each {by}", pd.DataFrame(each), personal=False)
    return [TableBlock(key, title, list(columns), last, note), listing]


def counts(found: Breakdown) -> dict[str, Column]:
    """The columns of each group's number chosen, pool and rate."""
    reference, protected = (one.label for one in found.names)
    return {protected: lambda row: _share(row, 0), reference: lambda row: _share(row, 1)}


def tests(found: Breakdown) -> dict[str, Column]:
    """The columns that set the protected group's count against what would be expected."""
    adjusted: dict[str, Column] = {}
    if any(row.p_adjusted is not None for row in found.rows):
        adjusted["p, allowing for the number"] = lambda row: p_value(row.p_adjusted)
    return {
        "Expected": lambda row: optional(row.headline.expected, 1),
        "Shortfall": lambda row: optional(row.headline.shortfall, 1),
        "Standard deviations": lambda row: optional(row.headline.standard_deviations),
        "p": lambda row: p_value(row.headline.p),
        **adjusted,
        "Four-fifths ratio": lambda row: optional(row.four_fifths_ratio(found.outcome)),
    }


def optional(value: float | None, decimals: int = 2) -> Shown:
    """A number, or a dash where a row has none."""
    return NONE if value is None else wording.number(value, decimals)


def p_value(p: float | None) -> Shown:
    """A p-value, or a dash where a row has no test."""
    return NONE if p is None else wording.p_value(p)


def _share(row: ResultRow, side: int) -> Shown:
    if (rate := row.rates[side]) is None:
        return NONE
    return Shown(f"{row.chosen[side]:,} of {row.pool[side]:,} ({wording.percent(rate)})")


def _meaning(found: Breakdown) -> str:
    outcome = found.outcome
    favourable = outcome.passed_over if outcome.is_adverse else outcome.chosen
    counted = f"those {outcome.chosen}. A row counts each person once"
    if outcome is not LAYOFF:  # a disclosure is of one day
        counted += f", and again if they return to the pool after being {outcome.chosen}"
    if found.by == "stage":
        counted, favourable = "those who went on to the next stage", "that went on"
    elif not outcome.has_careers:
        counted = f"applications that led to {with_article(outcome.noun)}"
    return (
        f"The counts are of {counted}. A shortfall above 0 "
        f"is a disadvantage, and p is two-sided. The four-fifths ratio compares the shares {favourable}. "
        "It is unadjusted, and is not a test of significance."
    )


def _sortable(cells: Sequence[Phrase]) -> pd.Series:
    """A column of numbers as numbers, and any other as text."""
    values = [getattr(cell, "value", None) for cell in cells]
    if all(value is None for value in values):
        return pd.Series(map(text_of, cells), dtype=str)
    return pd.Series(values, dtype=float)
