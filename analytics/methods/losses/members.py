"""The pay behind a class's loss: all that the group was paid, or what went with each decision."""

from dataclasses import dataclass

import numpy as np

from analytics.arrays import Floats, Integers
from analytics.claim.comparison import Comparison
from analytics.claim.groups import PROTECTED, Groups, rows_under
from analytics.claim.rows import RowChoice
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.methods.losses.pricing import ENDLESS, Payments
from analytics.methods.losses.records import PayRecords, days_in, hired_again
from analytics.notices import Notice, Seriousness
from analytics.records.flow import INVOLUNTARY, Flow, Window
from analytics.records.places import on_lines

TYPE_IT = "Choose `losses.pay_column`, or type `losses.class_pay`."


@dataclass(frozen=True, eq=False)
class Members:
    """The stretches of pay of which a class's loss is a share."""

    payments: Payments
    merged: Payments  # the same money in a few thousand stretches, so that a change of rate is quick
    owners: np.ndarray  # the name of each owner of `payments`
    sharers: np.ndarray  # the names of those among whom the loss is shared
    group: str  # as a phrase
    warnings: tuple[Notice, ...]
    people: Integers  # each owner's number among the people of the records
    days: Window | None = None  # of a pay gap: those of the records that are at issue


def paid_to_group(records: PayRecords, comparison: Comparison, choice: RowChoice) -> Members:
    """The protected group's pay, on each day at issue on which they were employed and in the group."""
    episodes = records.episodes
    groups = Groups.of(episodes, comparison, rows_under(comparison, episodes.table, choice))
    opens, closes = comparison.days_at_issue(episodes.window)
    first = np.maximum(np.maximum(episodes.entry + 1, opens), groups.protected_from)
    last = np.minimum(episodes.exit, closes)
    theirs = np.flatnonzero(first <= last)
    warnings = list(records.doubts(theirs))
    if not records.earnings.is_dated:
        fact = f"The pay gap takes each employee's one value of “{records.column}” for every year's pay."
        warnings.append(Notice("undated-pay", fact, "Ask for a history of pay.", Seriousness.SERIOUS))
    theirs = theirs[~np.isnan(records.earnings.actual[theirs])]
    people, example, owner = np.unique(episodes.person[theirs], return_index=True, return_inverse=True)
    first, after = (days_in(episodes.window, day[theirs]) for day in (first, last + 1))
    pay, names = records.earnings.actual[theirs], _names(episodes, theirs[example])

    changes, change = np.unique(np.concatenate([first, after]), return_inverse=True)
    payroll = np.bincount(change, np.concatenate([pay, -pay])).cumsum()
    merged = Payments.of(0, changes[:-1], payroll[:-1], after=changes[1:])
    payments = Payments.of(owner, first, pay, after=after)
    group, days = groups.names[PROTECTED].phrase, Window(*map(episodes.window.date, (opens, closes)))
    return Members(payments, merged, names, names, group, tuple(warnings), people, days)


def lost_with_decisions(flow: Flow, records: PayRecords | None, pools: Pools, typed: float | None) -> Members:
    """A stretch for each decision at issue: the protected who were terminated, or all who were chosen."""
    if not flow.is_dated:
        raise InputError("The applications have no dates, so the losses have no start.")
    decisions, timeline = pools.decisions, pools.flow
    stays = pools.stretches().between(*pools.comparison.days_at_issue(timeline.window))
    is_chosen = stays.cause == INVOLUNTARY
    if pools.outcome.is_adverse:
        is_priced = is_harmed = is_chosen & decisions.protected
    else:
        choices_faced = decisions.risk_sets.after - decisions.risk_sets.first
        is_priced, is_harmed = is_chosen, decisions.protected & (choices_faced > is_chosen)
    stay, day = stays.spell[is_priced], stays.last_day[is_priced]
    first = timeline.real_exit[stay] + 1 if pools.outcome.is_adverse else day
    pay, warnings = np.full(len(stay), typed or np.nan), list[Notice]()
    if not typed:
        pay, warnings = _pay_at_stake(records, pools, stay, first)
    if not (is_known := ~np.isnan(pay)).any():
        raise InputError(f"The records give the pay of nobody who was {pools.outcome.chosen}.", TYPE_IT)

    first, pay = days_in(timeline.window, first[is_known]), pay[is_known]
    after = np.full(len(pay), ENDLESS)
    if pools.outcome.is_adverse:  # a lost job ends with a rehire, or a second exit would count it again
        after = hired_again(flow, timeline.person[stay[is_known]], timeline.real_exit[stay[is_known]])
    days, same_days = np.unique([first, after], axis=1, return_inverse=True)
    harmed = stays.spell[is_harmed]
    return Members(
        Payments.of_lost_jobs(np.arange(len(pay)), first, pay, after),
        Payments.of_lost_jobs(0, days[0], np.bincount(same_days.ravel(), pay), days[1]),
        _names(timeline, stay[is_known]),
        _names(timeline, harmed[np.unique(timeline.person[harmed], return_index=True)[1]]),
        decisions.names[PROTECTED].phrase,
        tuple(warnings),
        timeline.person[stay[is_known]],
    )


def _pay_at_stake(
    records: PayRecords | None, pools: Pools, stay: Integers, first: Integers
) -> tuple[Floats, list[Notice]]:
    """The pay on leaving, the pay that was offered, or the raise that came with a promotion."""
    if records is None:
        raise InputError("No column of pay is chosen.", TYPE_IT)
    timeline, earnings = pools.flow, records.earnings
    if timeline.is_of_applications:
        offered = records.of_applications(timeline.lines[stay])
        return earnings.actual[offered], list(records.doubts(offered))
    before = records.in_force(timeline.person[stay], first - 1)
    if pools.outcome.is_adverse:
        return earnings.actual[before], list(records.doubts(before))
    after = records.in_force(timeline.person[stay], first)
    raises = earnings.actual[after] * (1 - earnings.full_time[before] / earnings.full_time[after])
    if not (raises > 0).any():
        raise InputError(
            f"“{records.column}” shows no raise on the day of any {pools.outcome.noun}.",
            "Type the raise as `losses.class_pay`.",
        )
    warnings = list(records.doubts(np.union1d(before, after)))
    if (is_flat := raises <= 0).any():
        fact = (
            f"“{records.column}” shows no raise on the day of {is_flat.sum():,} of the {len(raises):,} "
            f"{pools.outcome.nouns} ({timeline.where(stay[is_flat])}). They count as worth nothing."
        )
        warnings.append(Notice("no-raise", fact))
    return np.maximum(raises, 0), warnings


def _names(flow: Flow, spells: Integers) -> np.ndarray:
    """Each spell's id, or else its place in the files."""
    if flow.id_column:
        return flow.table.column(flow.id_column).to_numpy(object)[spells]
    return np.array([on_lines([line], flow.made_from) for line in flow.lines[spells]], object)
