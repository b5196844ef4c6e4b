"""Hires against the labour market: the protected count is a sum of binomials, one for each unit."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from analytics.arrays import Floats, Integers, Mask
from analytics.claim.comparison import Comparison, GroupName
from analytics.claim.groups import Groups, rows_under
from analytics.claim.rules import Categories, describe, undisclosed
from analytics.decisions.hiring import check_dates
from analytics.errors import InputError
from analytics.methods.headline import Headline
from analytics.notices import Notice, Seriousness
from analytics.records.applicants.log import Log
from analytics.records.flow import INVOLUNTARY
from analytics.records.table import Table
from analytics.records.words import name_words
from analytics.stats.exact_counts import binomial_sum_p

HALVINGS = 20
NO_SOURCE = Notice(
    "availability-unsourced",
    "No source is given for the availability.",
    "Say where it comes from in `applicants.availability_source`.",
)
# For each ground, the words that name it, and the words and codes of each of its groups.
GROUNDS = {
    r"sex|gender": {r"females?|wom[ae]n": "f", r"males?|men": "m"},
    r"race|racial|ethn\w+|origin": {
        r"blacks?|african": "b",
        r"hispanics?|latin[oax]s?": "h",
        r"asians?": "a",
        r"(?<!non )whites?|caucasian": "w",
        r"native|indian": "",
        r"minority|minorities|non ?white": "",
    },
    r"age": {r"older|over \d\d|\d\d (plus|and over)|age \d\d": ""},
    r"military": {r"veterans?|vets?": ""},
    r"handicap": {r"disab\w+|iwd": ""},
}


@dataclass(frozen=True)
class MarketRow:
    """Some hires, and how many of the protected group the labour market would give."""

    name: str
    hires: int
    observed: int
    expected: float
    standard_deviations: float | None  # of observed less expected, so that a shortfall is below 0
    p_two_sided: float

    @classmethod
    def of(cls, name: str, hires: Integers, observed: int, shares: Floats) -> "MarketRow":
        """The exact test of some units together. Arrays have shape (units,)."""
        expected, variance = float(hires @ shares), float(hires @ (shares * (1 - shares)))
        deviations = (observed - expected) / math.sqrt(variance) if variance else None
        p = binomial_sum_p(hires, shares, observed)
        return cls(name, int(hires.sum()), observed, expected, deviations, p)

    @property
    def availability(self) -> float:
        """The protected group's share of the market, averaged over the hires."""
        return self.expected / self.hires

    @property
    def shortfall(self) -> float:
        """The hires expected, less those made."""
        return self.expected - self.observed

    def summary(self) -> dict[str, Any]:
        """The row for the JSON."""
        return vars(self) | {"availability": self.availability, "shortfall": self.shortfall}


@dataclass(frozen=True)
class Benchmark:
    """The hires of each unit and of all, against the availability that the user gave."""

    group: GroupName
    unit_column: str
    source: str
    units: tuple[MarketRow, ...]
    total: MarketRow
    turning_point: float | None  # the average availability at which the finding would change
    unknown: int  # hires whose group is not known, and who are left out
    warnings: tuple[Notice, ...]

    @property
    def headline(self) -> Headline:
        """The total's counts and test, signed as every headline is."""
        total, deviations = self.total, self.total.standard_deviations
        return Headline(
            allowed_for=self.unit_column,
            is_worse=total.shortfall > 0,
            observed=total.observed,
            expected=total.expected,
            shortfall=total.shortfall,
            standard_deviations=None if deviations is None else -deviations,
            chosen_in_all=total.hires,
            p=total.p_two_sided,
        )

    def summary(self) -> dict[str, Any]:
        """`selection.benchmark` in the JSON."""
        own = {
            name: getattr(self, name) for name in ("source", "turning_point", "unknown", "units", "warnings")
        }
        return self.total.summary() | {"name": self.group.label} | own


def against_market(log: Log, comparison: Comparison, significance: float) -> Benchmark:
    """The benchmark of the hires in the period at issue. Availability is a share of everyone, so the
    protected group is set against all the rest, whatever the comparison's reference group."""
    flow, market = log.flow, log.market
    assert market
    check_dates(log, comparison)
    first, last = comparison.days_at_issue(flow.window)
    is_hire = (flow.cause == INVOLUNTARY) & (first <= flow.exit) & (flow.exit <= last)
    is_protected, is_known = _protected(log, comparison)
    if not (counted := is_hire & is_known).any():
        raise InputError("There is no hire whose group is known in the period at issue.")
    names, unit = ["All"], np.zeros(len(counted), np.int64)
    if market.unit_column:
        values = Categories.of(flow.table, market.unit_column)
        names, unit = values.labels, values.codes
    # Spellings of one unit may have been given different figures, so a cell is a unit and a figure.
    cells, cell = np.unique(np.column_stack([unit, market.shares])[counted], axis=0, return_inverse=True)
    hires, shares = np.bincount(cell.ravel()), cells[:, 1]
    observed = np.bincount(cell.ravel(), is_protected[counted]).astype(np.int64)
    units = tuple(
        MarketRow.of(names[int(code)], hires[[at]], int(observed[at]), shares[[at]])
        for at, code in enumerate(cells[:, 0])
    )
    total = MarketRow.of("Total", hires, int(observed.sum()), shares)
    return Benchmark(
        group=comparison.names(flow.table)[1],
        unit_column=market.unit_column,
        source=market.source,
        units=units,
        total=total,
        turning_point=_turning_point(total, hires, shares, significance),
        unknown=int((is_hire & ~is_known).sum()),
        warnings=(
            *_of_another_group(market.column, comparison, flow.table),
            *(() if market.source else (NO_SOURCE,)),
        ),
    )


def _of_another_group(column: str, comparison: Comparison, table: Table) -> list[Notice]:
    """A warning if the column of availability is named for a group, and plainly not for the protected one."""
    rules = " ".join(describe(table, name, rule) for name, rule in comparison.protected.items())
    claim, heading = name_words("age" if comparison.is_by_age else rules), name_words(column)

    def says(words: str, *patterns: str) -> bool:
        return any(re.search(rf"\b({pattern})\b", words) for pattern in patterns if pattern)

    claimed = [ground for ground, groups in GROUNDS.items() if says(claim, ground, *groups)]
    for ground, groups in GROUNDS.items():
        named = {group for group in groups if says(heading, group)}
        meant = {group for group, code in groups.items() if ground in claimed and says(claim, group, code)}
        # Several races together may well be the minorities.
        is_another = len(meant) == 1 and not named & meant
        if named and claimed and (ground not in claimed or is_another):
            fact = (
                f"The availability comes from “{column}”, which seems to be another group's share: the "
                f"protected group is {comparison.names(table)[1].phrase}. If so, this result means nothing."
            )
            remedy = "Give the protected group's share in `applicants.availability`."
            return [Notice("availability-of-another-group", fact, remedy, Seriousness.SERIOUS)]
    return []


def _protected(log: Log, comparison: Comparison) -> tuple[Mask, Mask]:
    """The applications of the protected group, and those of which that can be told."""
    flow = log.flow
    if comparison.is_by_age:
        return Groups.of(flow, comparison).on(flow.exit)[1], ~np.isnat(flow.birth)
    rows = rows_under(comparison, flow.table)
    is_protected = rows.match_all(comparison.protected)
    is_known = rows.kept
    for name in comparison.protected:
        is_known = is_known & ~undisclosed(flow.table, name, blanks=False)
    return is_protected, is_known


def _turning_point(total: MarketRow, hires: Integers, shares: Floats, significance: float) -> float | None:
    """By bisection on one factor for every unit's figure. None if no availability would change the finding.

    It is where a significant surplus would stop being so, or else where a shortfall starts to be.
    """
    if not total.expected:
        return None
    is_surplus = total.shortfall < 0 and total.p_two_sided < significance

    def is_past(factor: float) -> bool:
        scaled = np.minimum(factor * shares, 1)
        is_significant = binomial_sum_p(hires, scaled, total.observed) < significance
        is_short = float(hires @ scaled) > total.observed
        return (is_short or not is_significant) if is_surplus else (is_short and is_significant)

    low, high = (0.0, 1.0) if is_past(1) else (1.0, 1 / float(shares[shares > 0].min()))
    if not is_past(high):
        return None
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        low, high = (low, middle) if is_past(middle) else (middle, high)
    return float(hires @ np.minimum(high * shares, 1)) / total.hires
