"""Dates in the text around a table: the period it covers, and the day it was extracted."""

import re
from dataclasses import dataclass
from datetime import date

from analytics.records.values.spelling import ORDERS, Order, spell

_FORMS = (
    r"\b(?:\d{1,2}[-/.]\d{1,2}[-/.]YEAR|\d{4}[-/.]\d{1,2}[-/.]\d{1,2}"
    r"|\d{1,2}[- ][A-Za-z]{3,9}[- ]YEAR|[A-Za-z]{3,9}\.? \d{1,2},? \d{4})(?!\d)"
)
DATE, ANY_DATE = _FORMS.replace("YEAR", r"\d{4}"), _FORMS.replace("YEAR", r"(?:\d{4}|\d{2})")
PERIOD = re.compile(rf"({ANY_DATE})\s*(?:-|–|—|to|through|thru|until|and):?\s*({ANY_DATE})", re.I)
EXTRACTED = re.compile(
    rf"\b(?:as of|as at|run|export|extract|generated|printed|created)\D{{0,20}}?({DATE})", re.I
)
# The subject of a period is the last word before it that is not one of these.
LINKS = re.compile(
    r"from|between|for|the|of|during|in|at|any|some|time|point|on|or|is|was|were|a|all|period|dates?|range"
    r"|beginning|starting|effective|inclusive|and|this|by"
)
SAYS_COVERED = re.compile(
    r"employed|employment|worked|working|window|cover(s|ed|ing)|observation|study|analysis"
)
MAY_MEAN_COVERED = re.compile(
    r"|employees?|staff|persons|personnel|workforce|workers|active|headcount|roster|census|report(ing)?|data"
    r"|records|file|list|separations?|terminations?|terminated|exits|leavers|turnover|history|activity|class"
    r"|relevant|company|firm"
)
OF_SOMETHING_ELSE = re.compile(r"\b(pay|paid|review|benefit|insur|plan\b|hired|born|leave\b|bonus|apprais)")


@dataclass(frozen=True)
class StatedPeriod:
    """Two dates in the text around a table."""

    line: str
    days: tuple[date, date] | None  # None if they cannot be read
    is_covered: bool  # the words say that it is the period which the file covers
    may_be_covered: bool  # they allow it, as “Period:” does


def dates_in(text: str, order: Order | None) -> list[date]:
    """The dates that can be read in a text, in the order in which they stand."""
    return [when for match in re.findall(DATE, text) if (when := _date(match, order))]


def periods_in(prose: str, order: Order | None, latest_year: int) -> list[StatedPeriod]:
    """Each span of two dates in a text. Two-digit years fall in the century up to `latest_year`."""
    periods = []
    for match in PERIOD.finditer(prose):
        before = prose[max(match.start() - 200, 0) : match.start()]
        lead = before.rpartition("\n")[2]
        line = lead + match[0] + prose[match.end() :].partition("\n")[0]
        if not lead[:1].isupper():  # a sentence may run on from the line above
            lead = " ".join(before.split("\n")[-2:])
        clause = re.split(r"[.;|] ", lead.lower())[-1]
        subject = ["", *(word for word in re.findall("[a-z]+", clause) if not LINKS.fullmatch(word))][-1]
        is_ours = not OF_SOMETHING_ELSE.search(clause)
        says_so = bool(SAYS_COVERED.fullmatch(subject) or re.search(r"\bemployed (by|at|in|with)\b", clause))
        may_be = is_ours and bool(MAY_MEAN_COVERED.fullmatch(subject))
        periods.append(
            StatedPeriod(line, _span(match[1], match[2], order, latest_year), says_so and is_ours, may_be)
        )
    return periods


def _span(first: str, last: str, order: Order | None, latest_year: int) -> tuple[date, date] | None:
    """Two texts as a start and an end. Both have the same order, so either can settle it."""
    spans = {
        each: (_full(start, latest_year), _full(end, latest_year))
        for each, start, end in zip(ORDERS, spell(first), spell(last), strict=True)
        if min(start, end) > 0 and start % 100 and end % 100
    }
    possible = {spans[order]} if order in spans else {spans[each] for each in ORDERS[:2] if each in spans}
    start, end = possible.pop() if len(possible) == 1 else (date.max, date.min)
    return (start, end) if start < end else None


def extract_date(prose: str, order: Order | None) -> date | None:
    """The earliest date on which the text says that the data were extracted; None if it gives none."""
    return min(filter(None, (_date(text, order) for text in EXTRACTED.findall(prose))), default=None)


def _date(text: str, order: Order | None) -> date | None:
    readings = spell(text)
    possible = {value for value in readings if value > 0}
    if len(possible) > 1 and order:
        possible &= {readings[ORDERS.index(order)]}
    return _full(possible.pop()) if len(possible) == 1 else None


def _full(reading: int, latest_year: int = 0) -> date:
    year = reading // 10_000
    if year < 100:
        year = latest_year - (latest_year - year) % 100
    return date(year, reading // 100 % 100, reading % 100)
