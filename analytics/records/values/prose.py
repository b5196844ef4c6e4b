"""Dates in the text around a table: the period it covers, and the day it was extracted."""

import re
from datetime import date

from analytics.records.values.spelling import ORDERS, Order, spell

DATE = (
    r"\b(?:\d{1,2}[-/.]\d{1,2}[-/.]\d{4}|\d{4}[-/.]\d{1,2}[-/.]\d{1,2}"
    r"|\d{1,2}[- ][A-Za-z]{3,9}[- ]\d{4}|[A-Za-z]{3,9}\.? \d{1,2},? \d{4})(?!\d)"
)
PERIOD = re.compile(rf"({DATE})\s*(?:-|–|—|to|through|thru|until|and)\s*({DATE})", re.I)
OF_EMPLOYMENT = re.compile(r"period|employ|window|cover|range|from|between|headcount|separation", re.I)
EXTRACTED = re.compile(
    rf"\b(?:as of|as at|run|export|extract|generated|printed|created)\D{{0,20}}?({DATE})", re.I
)


def dates_in(text: str, order: Order | None) -> list[date]:
    """The dates that can be read in a text, in the order in which they stand."""
    return [when for match in re.findall(DATE, text) if (when := _date(match, order))]


def stated_period(prose: str, order: Order | None) -> tuple[date, date] | None:
    """The period, if the text states just one."""
    periods = {
        (_date(match[1], order), _date(match[2], order))
        for match in PERIOD.finditer(prose)
        if OF_EMPLOYMENT.search(prose, max(match.start() - 100, 0), match.start())
    }
    if len(periods) != 1:
        return None
    start, end = periods.pop()
    return (start, end) if start and end and start < end else None


def extract_date(prose: str, order: Order | None) -> date | None:
    """The earliest date on which the text says that the data were extracted; None if it gives none."""
    return min(filter(None, (_date(text, order) for text in EXTRACTED.findall(prose))), default=None)


def _date(text: str, order: Order | None) -> date | None:
    readings = spell(text)
    possible = {value for value in readings if value > 0}
    if len(possible) > 1 and order:
        possible &= {readings[ORDERS.index(order)]}
    if len(possible) != 1:
        return None
    value = possible.pop()
    return date(value // 10_000, value // 100 % 100, value % 100)
