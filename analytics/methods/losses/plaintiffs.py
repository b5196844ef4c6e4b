"""What each plaintiff lost, and what they have earned in its place."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from analytics.arrays import Integers
from analytics.claim.parties import Plaintiff
from analytics.claim.passed_over import chosen_on, in_pool, passed_over_on
from analytics.claim.plaintiffs import spells_of
from analytics.claim.rejected import applications_of
from analytics.decisions.pools import Pools
from analytics.errors import InputError
from analytics.methods.losses.members import Members
from analytics.methods.losses.pricing import ENDLESS, Payments, dates_of, day_of
from analytics.methods.losses.records import PayRecords, days_in
from analytics.records.flow import CENSORED, Flow
from analytics.records.words import counted, long_date

TYPED = "Typed"
NO_SINGLE_ROW = "No single row of the records is this plaintiff's."


@dataclass(frozen=True, eq=False)
class LostJob:
    """The job that a plaintiff lost or was not given, or why it cannot be priced."""

    first_day: date | None = None
    a_year: float | None = None
    source: str = ""  # of that pay
    payments: Payments | None = None  # with the earnings that are taken off
    note: str | None = None


def lost_jobs(
    flow: Flow | None, records: PayRecords | None, pools: Pools | None, plaintiffs: tuple[Plaintiff, ...]
) -> tuple[LostJob, ...]:
    """Each plaintiff's lost job. `pools` are given where being chosen is good, and are None for exits."""
    jobs = []
    for owner, plaintiff in enumerate(plaintiffs):
        try:
            if flow and pools and flow.is_of_applications:
                job = _not_hired(owner, plaintiff, flow, records, pools)
            elif pools:
                job = _not_promoted(owner, plaintiff, records, pools)
            else:
                job = _terminated(owner, plaintiff, flow, records)
            jobs.append(_less_earnings(job, plaintiff))
        except InputError as error:
            jobs.append(LostJob(note=error.cause))
    return tuple(jobs)


def parts_of_gap(
    flow: Flow, members: Members, owed: float, plaintiffs: tuple[Plaintiff, ...]
) -> tuple[LostJob, ...]:
    """In a claim about pay no job was lost: each plaintiff is owed the same share as the group."""
    parts = []
    for owner, plaintiff in enumerate(plaintiffs):
        people = np.unique(flow.person[spells_of(flow, plaintiff)])
        paid = members.payments.where(np.isin(members.people[members.payments.owner], people))
        if len(people) != 1:
            parts.append(LostJob(note=NO_SINGLE_ROW))
        elif not len(paid.owner):
            parts.append(LostJob(note="The records give no pay for them as a member of the group."))
        else:
            lost = Payments.of(owner, paid.first, owed * paid.a_year, after=paid.after)
            first = lost.first.argmin()
            source = f"{owed:.2%} of their own, which closes the gap"
            parts.append(LostJob(dates_of(lost.first[first]).item(), float(lost.a_year[first]), source, lost))
    return tuple(parts)


def _job(owner: int, first: int, a_year: float, source: str) -> LostJob:
    return LostJob(dates_of(first).item(), a_year, source, Payments.of_lost_jobs(owner, first, a_year))


def _given(records: PayRecords | None) -> PayRecords:
    if records is None:
        raise InputError("No column of pay is chosen.")
    return records


def _only(found: Integers) -> int:
    if len(found) != 1:
        raise InputError(NO_SINGLE_ROW)
    return int(found[0])


def _terminated(owner: int, plaintiff: Plaintiff, flow: Flow | None, records: PayRecords | None) -> LostJob:
    """The loss starts after the last day of work, though the decision may have come earlier."""
    left = day_of(plaintiff.date)
    spells = spells_of(flow, plaintiff) if flow else np.empty(0, np.int64)
    if flow and len(spells) == 1 and flow.decision_day[spells[0]] == flow.window.day(plaintiff.date):
        left = int(days_in(flow.window, flow.real_exit[spells[0]]))
    if plaintiff.pay:
        return _job(owner, left + 1, plaintiff.pay, TYPED)
    records, spell = _given(records), _only(spells)
    assert flow
    if flow.cause[spell] == CENSORED and flow.real_exit[spell] == flow.exit[spell]:
        raise InputError(f"The record ({flow.where([spell])}) shows no exit, so no job was lost.")
    (pay,) = records.known_pay(records.in_force(flow.person[[spell]], flow.exit[[spell]]))
    return _job(owner, left + 1, float(pay), "Their own, on leaving")


def _rivals(pools: Pools, stay: int, day: int) -> Integers:
    """The stays that were chosen from the same pool."""
    unit, when = pools.units.of_row, long_date(pools.flow.window.date(day))
    chosen = np.flatnonzero(chosen_on(pools.flow, day) & (unit == unit[stay]) & pools.rows.kept)
    if not (len(chosen) and pools.rows.kept[stay]):
        raise InputError(f"Nobody in this plaintiff's pool was {pools.outcome.chosen} on {when}.")
    return chosen


def _source(pools: Pools, chosen: Integers) -> str:
    whose = "That of" if len(chosen) == 1 else "The mean of"
    return f"{whose} the {counted(len(chosen), pools.outcome.person)} {pools.outcome.chosen}"


def _not_hired(
    owner: int, plaintiff: Plaintiff, flow: Flow, records: PayRecords | None, pools: Pools
) -> LostJob:
    """The loss starts on the day of the pool's last application."""
    lines = flow.lines[applications_of(flow, plaintiff)[0]]
    stays, first = np.flatnonzero(np.isin(pools.flow.lines, lines)), day_of(plaintiff.date)
    if len(stays) == 1 and flow.is_dated:
        first = int(days_in(flow.window, pools.flow.exit[stays[0]]))
    if plaintiff.pay:
        return _job(owner, first, plaintiff.pay, TYPED)
    records, stay = _given(records), _only(stays)
    chosen = _rivals(pools, stay, pools.flow.exit[stay])
    if stay in chosen:
        raise InputError(f"The record ({pools.flow.where([stay])}) shows an offer, so no job was lost.")
    pay = records.known_pay(records.of_applications(pools.flow.lines[chosen]))
    return _job(owner, first, float(pay.mean()), _source(pools, chosen))


def _not_promoted(owner: int, plaintiff: Plaintiff, records: PayRecords | None, pools: Pools) -> LostJob:
    """The higher job's pay, less the plaintiff's own as the records give it."""
    flow, first, day = pools.flow, day_of(plaintiff.date), pools.flow.window.day(plaintiff.date)
    stays = in_pool(flow, plaintiff, pools.outcome)[0]
    has_history = bool(records and records.earnings.is_dated and len(stays) == 1)
    if plaintiff.pay and not has_history:
        if not any(one.since <= plaintiff.date for one in plaintiff.earnings):
            raise InputError(
                "The records do not give this plaintiff's own pay, so it must be typed as their earnings "
                f"from {long_date(plaintiff.date)}."
            )
        return _job(owner, first, plaintiff.pay, TYPED)
    records, stay = _given(records), _only(stays)
    if plaintiff.pay:
        job = _job(owner, first, plaintiff.pay, TYPED)
    elif not has_history:
        raise InputError(f"“{records.column}” has no history, so it cannot show what a promotion paid.")
    elif not passed_over_on(flow, day)[stay]:
        raise InputError(f"The record ({flow.where([stay])}) does not show them passed over on that date.")
    else:
        chosen = _rivals(pools, stay, day)
        pay = records.known_pay(records.in_force(flow.person[chosen], np.full(len(chosen), day)))
        job = _job(owner, first, float(pay.mean()), _source(pools, chosen))
    assert job.payments
    own = _own_pay(owner, records, flow.person[stay], day, plaintiff)
    return replace(job, payments=Payments.joined([job.payments, own]))


def _own_pay(owner: int, records: PayRecords, person: int, day: int, plaintiff: Plaintiff) -> Payments:
    """Their pay from a day on, until any typed earnings. The last on record goes on, with raises."""
    episodes = records.episodes
    theirs = np.flatnonzero(episodes.person == person)
    theirs = theirs[np.argsort(episodes.entry[theirs])]
    theirs = theirs[episodes.exit[theirs] >= min(day, episodes.exit[theirs[-1]])]
    pay, first = -records.known_pay(theirs), days_in(episodes.window, episodes.entry[theirs] + 1)
    end, lost = days_in(episodes.window, episodes.exit[theirs[-1]] + 1), day_of(plaintiff.date)
    on_record = Payments.of(owner, first, pay, after=[*first[1:], end], has_benefits=True, at_risk_from=lost)
    later = Payments.of(owner, end, pay[-1], has_benefits=True, grows_from=end, at_risk_from=lost)
    typed_from = day_of(plaintiff.earnings[0].since) if plaintiff.earnings else ENDLESS
    return Payments.joined([on_record, later]).between(lost, typed_from)


def _less_earnings(job: LostJob, plaintiff: Plaintiff) -> LostJob:
    """Each entry of earnings holds until the next."""
    assert job.payments and job.first_day
    if not plaintiff.earnings:
        return job
    since, lost = [day_of(one.since) for one in plaintiff.earnings], day_of(job.first_day)
    pay, owner = [-one.a_year for one in plaintiff.earnings], job.payments.owner[0]
    earned = Payments.of(owner, since, pay, after=[*since[1:], ENDLESS], grows_from=since, at_risk_from=lost)
    return replace(job, payments=Payments.joined([job.payments, earned.between(lost, ENDLESS)]))
