"""What only a case about hiring has: its stages, its idle pools, undisclosed groups and the labour market."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import Any, Protocol

import numpy as np

from analytics import progress
from analytics.claim.comparison import Comparison
from analytics.claim.rules import Threshold, undisclosed
from analytics.decisions.hiring import as_pooled, each_stage
from analytics.decisions.pools import Pools
from analytics.decisions.repeats import design_effect
from analytics.decisions.risk_sets import RiskSets
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.findings.breakdown import Breakdown, ResultRow, whole_pool
from analytics.findings.clustering import repeats_notice
from analytics.findings.market import Benchmark, against_market
from analytics.findings.pattern import pattern_of
from analytics.findings.settings import FindingsSettings
from analytics.methods.headline import Headline
from analytics.notices import Notice
from analytics.records.applicants.log import Log
from analytics.records.flow import INVOLUNTARY, Flow
from analytics.stats.two_by_two import informative, margins

ANOTHER_GROUP = "(another group)"


class HiringStudy(Protocol):
    """What these findings may ask of their study."""

    @property
    def engine(self) -> Engine:
        """The engine that runs the slow steps."""

    @property
    def log(self) -> Log | None:
        """The confirmed reading of the applications; None unless the case is about hiring."""

    @property
    def timeline(self) -> Flow:
        """The applications in their pools."""

    @property
    def claim(self) -> Comparison:
        """The case's comparison."""

    @property
    def bar(self) -> FindingsSettings:
        """The case's significance level."""


@dataclass(frozen=True)
class IdlePools:
    """The pools that could show no difference, whatever the employer did."""

    pools: int
    one_group: int  # with offers, but with applicants of only one of the two groups
    no_choice: int  # in which nobody, or everybody, got an offer
    offers: int  # made in those pools

    @property
    def idle(self) -> int:
        """The number of pools of either kind."""
        return self.one_group + self.no_choice


@dataclass(frozen=True)
class Survey:
    """What the pools are like, whatever their outcome shows."""

    repeats: Notice | None = None
    idle_pools: IdlePools | None = None


@dataclass(frozen=True)
class Undisclosed:
    """The result at each extreme of how the applications with an unknown group could fall."""

    column: str
    applications: int
    offers: int
    least: Headline  # those with an offer are all protected, and the rest are all of the reference group
    most: Headline  # the other way round

    def summary(self) -> dict[str, Any]:
        """The counts, and each extreme's shortfall and test, for the JSON."""
        numbers = ("shortfall", "standard_deviations", "p")
        ends = {
            end: {name: getattr(getattr(self, end), name) for name in numbers} for end in ("least", "most")
        }
        return vars(self) | ends


def stages_of(study: HiringStudy) -> Breakdown | None:
    """A row for each stage that applicants had to pass; None where there is only the offer."""
    log = study.log
    if not log or len(log.stages) < 3:
        return None
    return study.engine.compute(stage_by_stage, log, study.claim, study.bar.level)


def stage_by_stage(log: Log, comparison: Comparison, level: float) -> Breakdown:
    """Each stage's pattern, among those who reached it and did not withdraw at it."""
    rows: list[ResultRow] = []
    for (stage, following), adapter in zip(pairwise(log.stages), each_stage(log, comparison), strict=True):
        progress.report(len(rows) / len(log.stages))
        name, names = f"{stage} to {following}", adapter.read().names
        try:
            rows.append(ResultRow(name, pattern_of(adapter, level), whole_pool(adapter)))
        except InputError as error:
            rows.append(ResultRow(name, Headline(allowed_for="", note=error.notice), (0, 0)))
    return Breakdown("stage", names, comparison.words, tuple(rows))


def year_by_year(log: Log, pools: Pools, level: float) -> Breakdown:
    """The pattern of the applications made in each year, since a pool can be open for many."""
    window, rows = log.flow.window, []
    first, last = map(window.date, pools.comparison.days_at_issue(window))
    for year in range(first.year, last.year + 1):
        progress.report((year - first.year) / (last.year - first.year + 1))
        period = {"since": max(first, date(year, 1, 1)), "until": min(last, date(year, 12, 31))}
        comparison = pools.comparison.model_copy(update=period)
        own = replace(pools, records=as_pooled(log, comparison), comparison=comparison)
        with suppress(InputError):  # nobody got an offer that year
            rows.append(ResultRow(str(year), pattern_of(own, level), whole_pool(own)))
    return Breakdown("year", pools.decisions.names, pools.outcome, tuple(rows))


def benchmark_of(study: HiringStudy) -> Benchmark | None:
    """The hires against the labour market; None without an availability."""
    log = study.log
    if not (log and log.market):
        return None
    return study.engine.compute(against_market, log, study.claim.keeping(), study.bar.significance)


def has_only_hires(study: HiringStudy) -> bool:
    """Whether the labour market is all that the hires can be set against."""
    return bool(study.log and study.log.has_only_hires)


def repeats_of(study: HiringStudy) -> Notice | None:
    """The notice that the findings are clustered by person, if they are."""
    return _survey_of(study).repeats


def idle_pools_of(study: HiringStudy) -> IdlePools | None:
    """The count of pools that say nothing; None without units."""
    return _survey_of(study).idle_pools if study.claim.within else None


def undisclosed_of(study: HiringStudy) -> Undisclosed | None:
    """The range of results over undisclosed groups; None where every group is known."""
    pools = _pools(study)
    return study.engine.compute(range_over_undisclosed, pools, study.bar.level) if pools else None


def _pools(study: HiringStudy) -> Pools | None:
    return Pools(study.timeline, study.claim) if study.log and not study.log.has_only_hires else None


def _survey_of(study: HiringStudy) -> Survey:
    pools = _pools(study)
    return study.engine.compute(survey, pools) if pools else Survey()


def survey(pools: Pools) -> Survey:
    """The repeat applicants and the idle pools in the period at issue."""
    decisions = pools.decisions
    sets = RiskSets.of_units(decisions.unit, len(decisions.unit_names))
    tables = sets.two_by_two(decisions.protected, decisions.size, decisions.chosen)
    tables = tables[tables.any(axis=1)]
    is_idle, has_choice = ~informative(tables), (margins(tables)[2:] > 0).all(axis=0)
    counts = (is_idle & has_choice).sum(), (~has_choice).sum(), tables[is_idle, ::2].sum()
    return Survey(
        repeats_notice(decisions, design_effect(decisions)), IdlePools(len(tables), *map(int, counts))
    )


def range_over_undisclosed(pools: Pools, level: float) -> Undisclosed | None:
    """The two extremes, where one column of values sets both groups.

    A rejected protected applicant and a chosen other one each add to their pool's shortfall, so every other
    way of placing the unknown lies between these.
    """
    flow, comparison = pools.records, pools.comparison
    rules = [*comparison.protected.items(), *comparison.reference.items()]
    values = [rule[0] for _, rule in rules if rule and not isinstance(rule, Threshold)]
    if len({flow.table.name(name) for name, _ in rules}) != 1 or len(values) != len(rules):
        return None
    name, (protected, reference) = flow.table.name(rules[0][0]), (*values, ANOTHER_GROUP)[:2]
    first, last = comparison.days_at_issue(flow.window)
    is_unknown = undisclosed(flow.table, name, blanks=not comparison.blank_means_no)
    is_unknown &= (first <= flow.exit) & (flow.exit <= last) & ~flow.columns[name].isin(values).to_numpy()
    if not is_unknown.any():
        return None
    is_chosen, ends = flow.cause == INVOLUNTARY, []
    for if_chosen, if_not in ((protected, reference), (reference, protected)):
        filled = (
            flow.columns[name].mask(is_unknown & is_chosen, if_chosen).mask(is_unknown & ~is_chosen, if_not)
        )
        placed = replace(flow, columns=flow.columns.assign(**{name: filled}))
        ends.append(pattern_of(replace(pools, records=placed), level))
    return Undisclosed(name, int(is_unknown.sum()), int(np.sum(is_unknown & is_chosen)), *ends)


def hiring_summary(study: HiringStudy) -> dict[str, Any]:
    """What a case about hiring adds to the JSON's `selection`."""
    stages = stages_of(study)
    return {
        "stages": [
            row.numbers(study.claim.words)
            | {"p_two_sided": row.headline.p, "design_effect": row.headline.design_effect}
            for row in (stages.rows if stages else ())
        ],
        "benchmark": benchmark_of(study),
        "idle_pools": idle_pools_of(study),
        "undisclosed": undisclosed_of(study),
        "repeat_applicants": repeats_of(study),
    }
