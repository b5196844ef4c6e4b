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
from analytics.methods.losses.records import PayRecords, days_in, hired_again
from analytics.records.flow import CENSORED, INVOLUNTARY, Flow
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
    taken_on: date | None = None  # when the same employer hired them after all, or again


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
    flow: Flow, members: Members, owed: float, since: date, plaintiffs: tuple[Plaintiff, ...]
) -> tuple[LostJob, ...]:
    """In a claim about pay no job was lost: each plaintiff is owed the same share as the group."""
    parts = []
    for owner, plaintiff in enumerate(plaintiffs):
        people = np.unique(flow.person[spells_of(flow, plaintiff)])
        paid = members.payments.where(np.isin(members.people[members.payments.owner], people))
        lost = Payments.of(owner, paid.first, owed * paid.a_year, after=paid.after)
        due = lost.between(day_of(since), ENDLESS)
        if len(people) != 1:
            parts.append(LostJob(note=NO_SINGLE_ROW))
        elif not len(due.owner):
            parts.append(
                LostJob(note="The records give no pay for them in the group on the days that count.")
            )
        else:
            first = due.first.argmin()
            source = f"{owed:.2%} of their own, which closes the gap"
            parts.append(LostJob(dates_of(due.first[first]).item(), float(due.a_year[first]), source, lost))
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
        job = _job(owner, left + 1, plaintiff.pay, TYPED)
    else:
        records, spell = _given(records), _only(spells)
        assert flow
        if flow.cause[spell] == CENSORED and flow.real_exit[spell] == flow.exit[spell]:
            raise InputError(f"The record ({flow.where([spell])}) shows no exit, so no job was lost.")
        (pay,) = records.known_pay(records.in_force(flow.person[[spell]], flow.exit[[spell]]))
        job = _job(owner, left + 1, float(pay), "Their own, on leaving")
    if not (flow and len(spells) == 1):
        return job
    (back,) = hired_again(flow, flow.person[spells], flow.real_exit[spells]).tolist()
    if back == ENDLESS:
        return job
    job = replace(job, taken_on=dates_of(back).item())
    if records is None:
        return _with_typed_earnings(job, plaintiff, dates_of(back).item())
    own = _own_pay(job, records, flow.person[spells[0]])
    return _less(job, own.between(back, _typed_from(plaintiff, back)))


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
        job = _job(owner, first, plaintiff.pay, TYPED)
    else:
        records, stay = _given(records), _only(stays)
        chosen = _rivals(pools, stay, pools.flow.exit[stay])
        if stay in chosen:
            raise InputError(f"The record ({pools.flow.where([stay])}) shows an offer, so no job was lost.")
        pay = records.known_pay(records.of_applications(pools.flow.lines[chosen]))
        job = _job(owner, first, float(pay.mean()), _source(pools, chosen))
    if not (len(stays) == 1 and flow.is_dated):
        return job
    return _less_later_offer(job, plaintiff, records, pools.flow, stays[0])


def _less_later_offer(
    job: LostJob, plaintiff: Plaintiff, records: PayRecords | None, flow: Flow, stay: int
) -> LostJob:
    """The pay of their first later offer is taken off, since every offer is taken to be accepted."""
    is_later = (flow.person == flow.person[stay]) & (flow.exit >= flow.exit[stay])
    offers = np.setdiff1d(np.flatnonzero(is_later & (flow.cause == INVOLUNTARY)), stay)
    if not len(offers):
        return job
    offer = offers[flow.exit[offers].argmin()]
    day = int(days_in(flow.window, flow.exit[offer]))
    job = replace(job, taken_on=dates_of(day).item())
    if records is None:
        return _with_typed_earnings(job, plaintiff, dates_of(day).item())
    assert job.payments
    pay = records.known_pay(records.of_applications(flow.lines[[offer]]))
    own = replace(job.payments, a_year=-pay, grows_from=np.array([float(day)]))
    return _less(job, own.between(day, _typed_from(plaintiff, day)))


def _not_promoted(owner: int, plaintiff: Plaintiff, records: PayRecords | None, pools: Pools) -> LostJob:
    """The higher job's pay less the plaintiff's own, both for the hours that the plaintiff then worked."""
    flow, first, day = pools.flow, day_of(plaintiff.date), pools.flow.window.day(plaintiff.date)
    stays = in_pool(flow, plaintiff, pools.outcome)[0]
    has_history = bool(records and records.earnings.is_dated and len(stays) == 1)
    if plaintiff.pay and not has_history:
        return _with_typed_earnings(_job(owner, first, plaintiff.pay, TYPED), plaintiff, plaintiff.date)
    records, stay = _given(records), _only(stays)
    if not has_history:
        raise InputError(f"“{records.column}” has no history, so it cannot show what a promotion paid.")
    then = records.in_force(flow.person[[stay]], np.array([day]))
    (share,) = (records.known_pay(then) / records.earnings.full_time[then]).tolist()
    if plaintiff.pay:
        job = _job(owner, first, plaintiff.pay, TYPED)
    elif not passed_over_on(flow, day)[stay]:
        raise InputError(f"The record ({flow.where([stay])}) does not show them passed over on that date.")
    else:
        chosen = _rivals(pools, stay, day)
        pay = records.known_pay(records.in_force(flow.person[chosen], np.full(len(chosen), day)), share)
        hours = "" if np.isclose(share, 1) else f", at {share:.0%} of full time"
        job = _job(owner, first, float(pay.mean()), _source(pools, chosen) + hours)
    own = _own_pay(job, records, flow.person[stay], share)
    return _less(job, own.between(first, _typed_from(plaintiff)))


def _own_pay(job: LostJob, records: PayRecords, person: int, share: float | None = None) -> Payments:
    """Their pay on record since the job was lost, as earnings. The last of it goes on, with raises."""
    assert job.payments and job.first_day
    episodes, owner, lost = records.episodes, job.payments.owner[0], day_of(job.first_day)
    theirs = np.flatnonzero(episodes.person == person)
    theirs = theirs[np.argsort(episodes.entry[theirs])]
    theirs = theirs[
        episodes.exit[theirs] >= min(episodes.window.day(job.first_day), episodes.exit[theirs[-1]])
    ]
    pay, first = -records.known_pay(theirs, share), days_in(episodes.window, episodes.entry[theirs] + 1)
    end = days_in(episodes.window, episodes.exit[theirs[-1]] + 1)
    on_record = Payments.of(owner, first, pay, after=[*first[1:], end], has_benefits=True, at_risk_from=lost)
    later = Payments.of(owner, end, pay[-1], has_benefits=True, grows_from=end, at_risk_from=lost)
    return Payments.joined([on_record, later])


def _typed_from(plaintiff: Plaintiff, earliest: int = -ENDLESS) -> int:
    """The first day of typed earnings, from the earliest on. They then take the place of the records' pay."""
    return next((day for one in plaintiff.earnings if (day := day_of(one.since)) >= earliest), ENDLESS)


def _with_typed_earnings(job: LostJob, plaintiff: Plaintiff, day: date) -> LostJob:
    """The job of someone who worked for the employer from a day on, for pay that the records lack."""
    if not any(one.since == day or (one.since < day and not job.taken_on) for one in plaintiff.earnings):
        raise InputError(
            "The records do not give this plaintiff's own pay, so it must be typed as their earnings "
            f"from {long_date(day)}."
        )
    return job


def _less(job: LostJob, earned: Payments) -> LostJob:
    assert job.payments
    return replace(job, payments=Payments.joined([job.payments, earned]))


def _less_earnings(job: LostJob, plaintiff: Plaintiff) -> LostJob:
    """Each entry of earnings holds until the next, or until the same employer takes them on."""
    assert job.payments and job.first_day
    if not plaintiff.earnings:
        return job
    since, lost = [day_of(one.since) for one in plaintiff.earnings], day_of(job.first_day)
    ends = np.array([*since, day_of(job.taken_on) if job.taken_on else ENDLESS])
    after = [ends[ends > day].min(initial=ENDLESS) for day in since]
    pay, owner = [-one.a_year for one in plaintiff.earnings], job.payments.owner[0]
    earned = Payments.of(owner, since, pay, after=after, grows_from=since, at_risk_from=lost)
    return _less(job, earned.between(lost, ENDLESS))
