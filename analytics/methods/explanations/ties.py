"""Whether a column is tied both to the group and to being chosen, and so could make a gap or hide one."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from analytics import progress
from analytics.arrays import Floats, Integers
from analytics.claim.columns import Column, profile_columns
from analytics.claim.comparison import Comparison
from analytics.claim.factors import USUAL_TENURE_BANDS, WITHIN, factors_of
from analytics.decisions.decisions import Adapter, Decisions
from analytics.errors import InputError
from analytics.methods.explanations.estimate import estimate
from analytics.methods.explanations.regression import ConditionalLogit
from analytics.records.flow import Flow
from analytics.records.words import name_words
from analytics.stats.significance import chi_squared_p, normal_p

MOST_SCREENED = 30
FALSE_ALARMS = 0.05  # for all the screened columns together
LEAST_SHIFT = math.log(1.1)  # of the odds ratio, for a column to be worth naming
LEAST_RECORDED = 0.8
GROWS_WITH_TIME = r"grade|level|rank|title|service|tenure|seniority|experience|salary|\bpay\b|wage"
AGE_IN_OTHER_WORDS = ("generation", "birth", "born", "yob")


@dataclass(frozen=True)
class Tie:
    """How some categories are tied to the group, and to being chosen."""

    to_group: float  # p-values
    to_outcome: float
    is_against: bool  # whether the protected group is commoner where people fare worse

    def holds(self, alpha: float) -> bool:
        """Whether both ties are significant."""
        return max(self.to_group, self.to_outcome) < alpha


@dataclass(frozen=True)
class Suspect:
    """A column that the comparison ignores, and perhaps should not."""

    name: str
    comparison: Comparison  # that allows for it
    tie: Tie
    before: float  # the odds ratio, among those for whom the column is recorded
    after: float

    @property
    def shift(self) -> float:
        """How far allowing for the column moves the log odds ratio, either way."""
        return abs(math.log(self.after / self.before))


def tie_of(decisions: Decisions, codes: Integers) -> Tie:
    """The two ties of some categories, which have a code for each stretch."""
    z = _outcome_deviate(decisions, codes)
    return Tie(_group_p(decisions, codes), normal_p(z)[1], decisions.outcome.is_worse(z > 0))


def allowing_for(comparison: Comparison, column: Column) -> Comparison:
    """The comparison with one more column: within it if it looks like a unit, and else as an explanation."""
    is_unit = column.is_named("stratum") or (column.holds_categories and not column.has_few_values)
    if is_unit:
        return comparison.replace(within=(*comparison.within, column.name))
    return comparison.replace(adjust_for=(*comparison.adjust_for, column.name))


def candidates(adapter: Adapter, reserved: tuple[str, ...]) -> tuple[Column, ...]:
    """The columns that could be explanations: none that is `reserved`, a date, an id, an age or the group."""
    table, comparison = adapter.table, adapter.comparison
    taken = (*reserved, *comparison.protected, *comparison.reference)
    used = {table.name(name) for name in taken if table.has(name)}
    is_by_age = isinstance(comparison.groups_key, tuple) and isinstance(comparison.groups_key[0], int | float)
    return tuple(
        column
        for name, column in profile_columns(table).items()
        if name not in used
        and column.kind != "dates"
        and not column.is_named("count")
        and (len(column.values) > 1 or (column.kind == "numbers" and not column.values))
        and not adapter.identifies_people(name)
        and not (is_by_age and is_about_age(column))
    )


def screen(adapter: Adapter, reserved: tuple[str, ...]) -> tuple[Suspect, ...]:
    """The columns of categories, and tenure, that are tied both ways and move the odds ratio, by how far."""
    plain = adapter.comparison
    columns = [
        column
        for column in candidates(adapter, reserved)
        if column.values
        and (column.holds_categories or column.has_few_values or column.is_named("stratum"))
        and not _is_in_hindsight(adapter, column.name)
    ]
    tried: list[tuple[Column | None, Comparison]] = [
        (column, allowing_for(plain, column)) for column in columns[:MOST_SCREENED]
    ]
    if isinstance(adapter.records, Flow):
        tried.append((None, plain.replace(tenure_bands=USUAL_TENURE_BANDS)))
    everyone, suspects = adapter.decisions, []
    for place, (column, comparison) in enumerate(tried):
        progress.report(place / len(tried))
        (factor,) = factors_of(comparison)
        try:
            decisions = replace(adapter, comparison=comparison).decisions
            codes = decisions.unit if factor.key == WITHIN else decisions.covariates[factor.key].codes
            recorded = (
                decisions.exposure.sum() / everyone.exposure.sum(),
                decisions.chosen.sum() / everyone.chosen.sum(),
            )
            if min(recorded) < LEAST_RECORDED or _follows_outcome(decisions, codes, column):
                continue
            if (tie := tie_of(decisions, codes)).holds(FALSE_ALARMS / len(tried)):
                ratios = _odds_ratio(decisions, []), _odds_ratio(decisions, [factor.key])
                suspects.append(Suspect(factor.name, comparison, tie, *ratios))
        except InputError:  # a column that cannot enter a model cannot be offered
            continue
    return tuple(sorted((one for one in suspects if one.shift > LEAST_SHIFT), key=lambda one: -one.shift))


def _is_in_hindsight(adapter: Adapter, column: str) -> bool:
    """Whether a column is undated and grows while a person stays, as a grade does: a tie by itself."""
    flow = adapter.records
    if not isinstance(flow, Flow) or column in flow.dated:
        return False
    return bool(re.search(GROWS_WITH_TIME, name_words(column)))


def is_about_age(column: Column) -> bool:
    """Whether a column's name says that it gives ages, in whatever words."""
    return column.is_named("age") or any(
        word in AGE_IN_OTHER_WORDS for word in name_words(column.name).split()
    )


def _follows_outcome(decisions: Decisions, codes: Integers, column: Column | None) -> bool:
    """Whether most of those chosen have values that hardly any stayer has, as in “Eligible for rehire”."""
    if column is None:
        return False
    # A closed plant is a real explanation, unlike a holding unit to which every leaver is moved.
    most = 0.9 if column.is_named("stratum") else 0.5
    is_at_end = decisions.last_day == decisions.last_day.max()
    stayed = np.bincount(codes, np.where(is_at_end, decisions.size - decisions.chosen, 0))
    chosen = np.bincount(codes, decisions.chosen)
    return bool(chosen[stayed <= 0.05 * chosen].sum() > most * chosen.sum())


def _odds_ratio(decisions: Decisions, keys: list[str]) -> float:
    """NaN unless it is finite."""
    found = estimate(ConditionalLogit.of(decisions, keys), 0.95)
    return found.ratio.value if found.ratio and found.se else math.nan


def _group_p(decisions: Decisions, codes: Integers) -> float:
    """Pearson's test of group against category, counting each person once, by their longest stretch."""
    order = np.lexsort((decisions.entry - decisions.last_day, decisions.person))
    once = order[np.unique(decisions.person[order], return_index=True)[1]]
    size = np.bincount(codes[once], decisions.size[once])
    protected = np.bincount(codes[once], (decisions.size * decisions.protected)[once])[size > 0]
    size, share = size[size > 0], protected.sum() / size.sum()
    if len(size) < 2 or share in (0, 1):
        return 1.0
    statistic = ((protected - share * size) ** 2 / size).sum() / (share * (1 - share))
    return chi_squared_p(statistic, len(size) - 1)


def _outcome_deviate(decisions: Decisions, codes: Integers) -> float:
    """By how many standard deviations those chosen came from categories richer in the protected group.

    They are set against their own group on the same date, so a real gap between the groups is no tie. The
    variance is exact under permutation, however many and small the categories are.
    """
    tally = decisions.tally(False, codes)
    category = codes[tally.example][tally.kind]
    place = np.unique(tally.risk_set * (codes.max() + 1) + category, return_inverse=True)[1]
    side = 2 * tally.risk_set + tally.protected

    def total(values: Floats | Integers, by: Integers = side) -> Floats:
        return np.bincount(by, values).astype(float)[by]

    protected = tally.size * tally.protected
    overall = total(protected, tally.risk_set) / total(tally.size, tally.risk_set)
    # The share among a person's colleagues, with one more of average make-up in their own place.
    share = (total(protected, place) - tally.protected + overall) / total(tally.size, place)
    size, chosen = total(tally.size), total(tally.chosen)
    excess = share - total(tally.size * share) / size
    variance = (tally.size * excess**2 * chosen * (size - chosen) / (size * np.maximum(size - 1, 1))).sum()
    return float(tally.chosen @ excess / math.sqrt(variance)) if variance > 1e-12 else 0.0
