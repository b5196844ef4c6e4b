"""One table of many results: a finding broken down by unit, year or round, with its total."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from analytics import progress
from analytics.arrays import Integers
from analytics.claim.comparison import GroupName
from analytics.claim.outcome import Outcome
from analytics.claim.parties import Round
from analytics.decisions.decisions import Adapter, Decisions
from analytics.decisions.people_counted import days_of_choice, people_by_unit, people_in_all
from analytics.decisions.repeats import design_effect
from analytics.findings.clustering import clustered
from analytics.findings.pattern import exact_headline, model_of
from analytics.methods.explanations.estimate import estimate
from analytics.methods.explanations.units import MOST_CHOSEN, UnitCount
from analytics.methods.headline import Headline
from analytics.records.flow import Flow, Window
from analytics.records.words import long_date
from analytics.stats.exact_counts import TIE, distribution_at_odds
from analytics.stats.significance import bounded_p

# A day that nobody named is a round if it has so many of those chosen, in number and as a share.
FEWEST_IN_A_ROUND, SHARE_IN_A_ROUND = 8, 0.05
SCATTERED, TOTAL = "Other dates", "Total"
NUMBERS = ("observed", "expected", "shortfall", "standard_deviations", "p", "note")


@dataclass(frozen=True)
class ResultRow:
    """One result among many. Pairs are of the protected group and then the reference group."""

    name: str
    headline: Headline
    pool: tuple[int, int]  # people, each counted once however many decisions they faced
    p_adjusted: float | None = None  # allowing for the number of rows

    @property
    def chosen(self) -> tuple[int, int]:
        """The numbers chosen."""
        observed = self.headline.observed or 0
        return observed, (self.headline.chosen_in_all or 0) - observed

    @property
    def rates(self) -> list[float | None]:
        """The shares of each group's pool that were chosen; None for an empty pool."""
        return [chosen / pool if pool else None for chosen, pool in zip(self.chosen, self.pool, strict=True)]

    def favourable_rates(self, outcome: Outcome) -> list[float | None]:
        """The shares that were kept, hired or promoted, which the four-fifths rule compares."""
        return [1 - rate if outcome.is_adverse and rate is not None else rate for rate in self.rates]

    def four_fifths_ratio(self, outcome: Outcome) -> float | None:
        """The protected group's favourable rate over the reference group's."""
        ours, theirs = self.favourable_rates(outcome)
        return ours / theirs if ours is not None and theirs else None

    def numbers(self, outcome: Outcome) -> dict[str, Any]:
        """The row for the JSON."""
        counts = {"name": self.name, "pool": self.pool[0], "reference_pool": self.pool[1]}
        rates = dict(zip(("rate", "reference_rate"), self.rates, strict=True))
        rates["four_fifths_ratio"] = self.four_fifths_ratio(outcome)
        found = {name: getattr(self.headline, name) for name in NUMBERS}
        return counts | {"reference_observed": self.chosen[1]} | found | rates


@dataclass(frozen=True)
class Breakdown:
    """Some results that share their groups and their outcome."""

    by: str  # what a row is: "unit"
    names: tuple[GroupName, GroupName]  # reference, protected
    outcome: Outcome
    rows: tuple[ResultRow, ...]
    total: ResultRow | None = None

    def summary(self) -> dict[str, Any]:
        """The rows and their total, for the JSON."""
        rows = [row.numbers(self.outcome) for row in self.rows]
        return {"by": self.by, "rows": rows, "total": self.total and self.total.numbers(self.outcome)}


def ways_to_break_down(adapter: Adapter) -> list[str]:
    """Those of "unit", "year" and "round" that these records can be broken down by."""
    if isinstance(adapter.records, Flow) and adapter.records.is_of_applications:
        return [
            *(["unit"] if adapter.comparison.within else []),
            *(["year"] if adapter.records.is_dated else []),
        ]
    is_dated = isinstance(adapter.records, Flow)
    has_units = bool(adapter.comparison.within) or not (is_dated or adapter.comparison.protected)
    return [*(["unit"] if has_units else []), *(["year", "round"] if is_dated else [])]


def break_down(adapter: Adapter, by: str, rounds: Sequence[Round], level: float) -> Breakdown:
    """A row for each unit, year or round in which somebody was chosen. The total is the pattern's to give."""
    decisions = adapter.decisions
    if by == "unit":
        names, pools = decisions.unit_names, people_by_unit(decisions)
        results = _results(adapter, lambda unit, _: unit, len(names), level)
    else:
        assert isinstance(adapter.records, Flow)
        window, days = adapter.records.window, days_of_choice(decisions)
        names, row = _years(window, days) if by == "year" else _rounds(decisions, window, rounds)
        pools = [people_in_all(decisions, days[row == number]) for number in range(len(names))]
        results = _results(adapter, lambda _, day: row[np.searchsorted(days, day)], len(names), level)
    rows = map(ResultRow, names, results, pools)
    return Breakdown(by, decisions.names, adapter.outcome, tuple(one for one in rows if any(one.chosen)))


def count_rounds(adapter: Adapter, rounds: Sequence[Round]) -> int:
    """The number of rounds, without testing any."""
    if not isinstance(adapter.records, Flow) or adapter.records.is_of_applications:
        return 0
    names, row = _rounds(adapter.decisions, adapter.records.window, rounds)
    return len(set(row.tolist()) - {len(names) - 1})


def whole_pool(adapter: Adapter) -> tuple[int, int]:
    """The protected people and the others who faced any of the decisions."""
    return people_in_all(adapter.decisions)


def _years(window: Window, days: Integers) -> tuple[list[str], Integers]:
    years, row = np.unique(window.dates(days).astype("datetime64[Y]"), return_inverse=True)
    return list(map(str, years)), row


def _rounds(decisions: Decisions, window: Window, rounds: Sequence[Round]) -> tuple[list[str], Integers]:
    """The rounds' names in order of date, and last the scattered rest's; and the row of each day."""
    days = days_of_choice(decisions)
    chosen = np.bincount(decisions.last_day, decisions.chosen)[days]
    is_busy = chosen >= max(FEWEST_IN_A_ROUND, SHARE_IN_A_ROUND * chosen.sum())
    opens = np.where(is_busy, days, np.inf)  # the first day of each day's round
    names = {}
    for one in rounds:
        first = window.day(one.date)
        opens[(first <= days) & (days <= window.day(one.last_exit))] = first
        names[first] = one.name
    firsts = np.unique(np.append(opens, np.inf))
    named = [names.get(day) or long_date(window.date(day)) for day in firsts[:-1].astype(int).tolist()]
    return [*named, SCATTERED], np.searchsorted(firsts, opens)


def _results(
    adapter: Adapter, row_of: Callable[[Integers, Integers], Integers], rows: int, level: float
) -> list[Headline]:
    """Each row's counts and test. `row_of` places the risk sets by their units and days."""
    decisions, is_adverse = adapter.decisions, adapter.outcome.is_adverse
    sets, tables = decisions.risk_sets, decisions.tables
    results: list[Headline] = []
    for own in _members(row_of(sets.unit, sets.time), rows):
        progress.report(len(results) / rows)
        results.append(exact_headline(tables[own], is_adverse))
    if decisions.covariates:
        results = _with_explanations(adapter, row_of, results, level)
    if design_effect(decisions) == 1:
        return results
    members = _members(row_of(decisions.unit, decisions.last_day), rows)
    return [clustered(one, design_effect(decisions, own)) for one, own in zip(results, members, strict=True)]


def _with_explanations(
    adapter: Adapter, row_of: Callable[[Integers, Integers], Integers], plain: list[Headline], level: float
) -> list[Headline]:
    """The explanations are fitted once, to all the decisions, so the rows add up to the total.

    A row's count then has an exact distribution, which is widened for the error of that fit.
    """
    model = model_of(adapter)
    tally, best = model.tally, model.maximum()
    overall = estimate(model, level, best)
    if overall.ratio is None:
        return [_untested(one, overall.note) for one in plain]
    log_odds, results = model.log_odds(model.without_group(best, bool(overall.se))), list(plain)
    counts: dict[int, UnitCount] = {}
    for row, own in enumerate(_members(row_of(tally.unit, tally.day)[tally.risk_set], len(plain))):
        progress.report(row / len(plain))
        chosen, protected = tally.chosen[own], tally.protected[own]
        if chosen.sum() > MOST_CHOSEN:
            results[row] = _untested(plain[row], "Too many were chosen for the exact test.")
        elif plain[row].compared:
            found = distribution_at_odds(
                tally.risk_set[own], tally.size[own], chosen, protected, log_odds[own]
            )
            counts[row] = UnitCount(found.first, found.log_weights, int(chosen @ protected) - found.first)
    fitting_se = 0.0
    if overall.se and counts:
        own_variance = 1 / sum(count.variance(overall.ratio.log) for count in counts.values())
        fitting_se = max(overall.se**2 / model.design_effect - own_variance, 0) ** 0.5
    for row, count in counts.items():
        results[row] = _tested(plain[row], replace(count, fitting_se=fitting_se), adapter.outcome)
    return results


def _tested(counts: Headline, count: UnitCount, outcome: Outcome) -> Headline:
    surplus, chances = float(count.excess()[count.observed]), count.averaged_chances()
    deviation = math.sqrt(chances @ count.excess() ** 2)
    return replace(
        counts,
        is_worse=outcome.is_worse(surplus > 0),
        expected=(counts.observed or 0) - surplus,
        shortfall=outcome.against * surplus,
        standard_deviations=outcome.against * surplus / deviation if deviation else None,
        p=bounded_p(chances[chances <= chances[count.observed] * (1 + TIE)].sum()),
        smallest_p=None,
    )


def _untested(one: Headline, why: str | None) -> Headline:
    return Headline(allowed_for="", observed=one.observed, chosen_in_all=one.chosen_in_all, note=why)


def _members(row: Integers, rows: int) -> list[Integers]:
    """The places that belong to each row, in their own order."""
    return np.split(np.argsort(row, kind="stable"), np.bincount(row, minlength=rows).cumsum()[:-1])
