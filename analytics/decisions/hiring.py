"""The adapter for hiring. A pool is the applications that share the comparison's units, whatever their dates.

So the timeline puts a pool on one day, that of its last application, and moves each birth by as many days
as the application moved. Everyone then keeps the age that they had on applying.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from analytics.arrays import Integers, Mask, numbered
from analytics.claim.comparison import Comparison
from analytics.claim.groups import NO_AGES
from analytics.claim.parties import Plaintiff
from analytics.claim.rejected import Applicant, applications_of
from analytics.claim.rules import Categories
from analytics.decisions.decisions import Adapter, Decisions
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.records.applicants.log import Log
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, Flow
from analytics.records.words import counted

STRETCH_ARRAYS = ("entry", "last_day", "size", "protected", "person", "unit")
ONLY_HIRES = "The file lists only those who were hired, so they can be set only against the labour market."


def as_pooled(log: Log, comparison: Comparison) -> Flow:
    """The timeline of offers. Someone who withdrew before an offer is not in it."""
    if log.has_only_hires:
        raise InputError(ONLY_HIRES)
    return _timeline(log, comparison, log.flow.cause != OTHER_EXIT, log.flow.cause == INVOLUNTARY)


@dataclass(frozen=True, eq=False)
class _Stage(Adapter[Flow]):
    """One stage's decisions, already formed."""

    formed: Decisions = field(kw_only=True)

    def identifies_people(self, column: str) -> bool:
        return self.table.name(column) == self.records.id_column

    def read(self) -> Decisions:
        return self.formed


def each_stage(log: Log, comparison: Comparison) -> Iterator[Adapter]:
    """The decisions at each stage but the last, among those who reached it and did not withdraw at it.

    To go on is to be chosen. The groups and the pools are formed once, for every application.
    """
    pools = Pools(_timeline(log, comparison, np.ones(len(log.reached), bool), log.reached > 0), comparison)
    everyone = pools.read()
    spell = pools.stretches().between(*comparison.days_at_issue(log.flow.window)).spell
    application = pd.Index(log.flow.lines).get_indexer(pools.flow.lines)[spell]
    reached, withdrew = log.reached[application], log.flow.cause[application] == OTHER_EXIT
    for stage in range(len(log.stages) - 1):
        has_passed = reached > stage
        counts = has_passed | ((reached == stage) & ~withdrew)
        own = {name: getattr(everyone, name)[counts] for name in STRETCH_ARRAYS}
        covariates = {key: replace(one, codes=one.codes[counts]) for key, one in everyone.covariates.items()}
        formed = replace(everyone, **own, chosen=has_passed[counts].astype(np.int64), covariates=covariates)
        yield _Stage(pools.records, comparison, formed=formed)


def check_dates(log: Log, comparison: Comparison) -> None:
    """Raises an InputError if the comparison needs dates or ages that the log lacks."""
    if (comparison.since or comparison.until) and not log.flow.is_dated:
        raise InputError("The file has no dates, so there can be no period at issue.", "Clear its dates.")
    if comparison.is_by_age and np.isnat(log.flow.birth).all():
        raise InputError(*NO_AGES)


def pool_days(flow: Flow, comparison: Comparison) -> Integers:
    """The day of each application's pool. Applications outside the period at issue are pooled apart."""
    first, last = comparison.days_at_issue(flow.window)
    period = np.searchsorted([first, last + 1], flow.exit, "right")
    table = flow.table
    pool = numbered(period, *(Categories.of(table, name).codes for name in comparison.within))[0]
    days = np.zeros(pool.max() + 1, np.int64)
    np.maximum.at(days, pool, flow.exit)
    return days[pool]


def _timeline(log: Log, comparison: Comparison, in_pool: Mask, is_chosen: Mask) -> Flow:
    check_dates(log, comparison)
    flow, assumptions = log.flow, log.flow.assumptions
    if comparison.is_by_age and (ageless := in_pool & np.isnat(flow.birth)).any():
        left_out = counted(int(ageless.sum()), "application")
        assumptions += (f"Left out for want of an age: {left_out} ({flow.where(ageless)}).",)
        in_pool = in_pool & ~ageless
    days = pool_days(flow, comparison)
    moved = replace(flow, birth=flow.birth + (days - flow.exit))
    # A leap day between the two dates can carry someone across a birthday.
    slip = np.where(np.isnat(flow.birth), 0, moved.age_on(days) - flow.age_on(flow.exit))
    return replace(
        flow,
        person=flow.person[in_pool],
        birth=(moved.birth + 2 * slip)[in_pool],
        hire=days[in_pool],
        exit=days[in_pool],
        cause=np.where(is_chosen, np.int8(INVOLUNTARY), np.int8(CENSORED))[in_pool],
        lines=flow.lines[in_pool],
        columns=flow.columns[in_pool].reset_index(drop=True),
        assumptions=assumptions,
    )


def on_their_pools_days(
    flow: Flow, comparison: Comparison, plaintiffs: tuple[Plaintiff, ...]
) -> tuple[Plaintiff, ...]:
    """The plaintiffs, entered by their applications, with the day of each one's pool and the same age."""
    days, judged = pool_days(flow, comparison), []
    for plaintiff in plaintiffs:
        found = applications_of(flow, plaintiff)[0]
        if len(found):
            plaintiff = Applicant(
                **dict(plaintiff) | {"date": flow.window.date(days[found[0]])},
                applied=flow.window.date(flow.exit[found[0]]),
                lines=tuple(flow.lines[found].tolist()),
            )
        judged.append(plaintiff)
    return tuple(judged)
