"""The losses' entry in the list of methods, and which findings and records each kind of loss rests on."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from analytics.claim.comparison import LIKENESSES
from analytics.claim.outcome import PROMOTION, TERMINATION
from analytics.claim.rows import RowChoice
from analytics.decisions.pools import Pools
from analytics.errors import InputError, Lacking
from analytics.methods.losses.members import lost_with_decisions, paid_to_group
from analytics.methods.losses.plaintiffs import LostJob, lost_jobs, parts_of_gap
from analytics.methods.losses.pricing import Payments
from analytics.methods.losses.records import PayRecords, exit_rate_of, read_records
from analytics.methods.losses.result import STEPS, Basis, Loss, LossResult, Withheld
from analytics.methods.losses.settings import FOR_A_PAY_GAP, Kind, LossSettings
from analytics.methods.method import Inputs, Method
from analytics.methods.pay.method import PAY
from analytics.methods.pay.result import Amount
from analytics.methods.pay.settings import PayReading
from analytics.notices import Notice, Seriousness
from analytics.records.flow import Flow
from analytics.records.words import folded, listed, long_date

FINDINGS = {"pay_gap": "gap in pay", "shortfall": "shortfall"}


def _analyse(study: Inputs, settings: LossSettings) -> LossResult:
    claim = study.compared(LOSSES.section)
    flow, words = None, claim.words
    with suppress(Lacking):  # typed pay needs no records
        flow = study.flow
    records = _records(study, settings, flow) if flow else None
    is_of_pay = prices_gap_alone(study)
    jobs = _underpaid(study, settings, records) if is_of_pay else _jobs(study, flow, records)
    builders: dict[Kind, Callable[[], Loss]] = {}
    if jobs:
        builders["plaintiffs"] = partial(_plaintiffs, study, settings, jobs)
    if flow and words.has_careers and study.settings(PAY).pay:
        builders["pay_gap"] = partial(_pay_gap, study, settings, records)
    if flow and not study.is_about_pay:
        builders["shortfall"] = partial(_shortfall, study, settings, records)

    losses: dict[Kind, Loss] = {}
    withheld: dict[Kind, Withheld] = {}
    for kind, build in builders.items():
        if missing := settings.missing("pay_gap" if is_of_pay else kind, is_of_a_job=words is not PROMOTION):
            withheld[kind] = Withheld(missing)
            continue
        try:
            loss = build()
            loss.money  # noqa: B018  Refuses a table of interest that starts too late.
            losses[kind] = loss
        except InputError as error:
            withheld[kind] = Withheld(fault=error.notice)

    own_rates = {"growth": records.growth} if records and records.growth is not None else {}
    if flow and words.has_careers:
        own_rates["exit_rate"] = exit_rate_of(flow, counts_terminations=words is not TERMINATION)
    warnings = [*(records.warnings if records and losses else ())]
    if "plaintiffs" in losses:
        warnings += _unpriced(study, jobs)
    if "plaintiffs" in losses and not is_of_pay:
        warnings += _about_plaintiffs(study, settings, jobs)
        warnings += _years_without_loss(study, losses["plaintiffs"])
    if "pay_gap" in losses and (own := study.compared(PAY.section)).groups_key != claim.groups_key:
        warnings.append(
            Notice("pay-departs", f"The pay gap compares {own.groups_in_words}, unlike the case.")
        )
    for loss in losses.values():
        warnings += _about_class(loss, flow) if flow and loss.members else ()
    names = tuple(one.name for one in study.plaintiffs)
    may_overlap = words is PROMOTION and "pay_gap" in losses and not _allows_for_grade(study)
    notices, assumed = tuple(dict.fromkeys(warnings)), FOR_A_PAY_GAP if is_of_pay else tuple(STEPS)
    return LossResult(settings, losses, withheld, names, jobs, may_overlap, own_rates, notices, assumed)


def prices_gap_alone(study: Inputs) -> bool:
    """Whether the claim is about pay that the careers record, so that no job was lost."""
    pay = study.settings(PAY)
    return bool(study.is_about_pay and pay.pay and not pay.file_names and study.has_flow)


def _records(study: Inputs, settings: LossSettings, flow: Flow) -> PayRecords | None:
    """Pay is read as the Pay page reads it, unless that is from another file or another column."""
    pay = study.settings(PAY)
    reading = PayReading() if pay.file_names else pay.only(PayReading)
    if column := settings.pay_column:
        is_another = reading.pay and folded(reading.pay) != folded(column)
        reading = PayReading(pay=column) if is_another else reading.model_copy(update={"pay": column})
    if not reading.pay:
        return None
    comparison = study.compared(PAY.section)
    rules = (*comparison.protected, *comparison.reference, *reading.include)
    return study.engine.compute(read_records, flow, reading, rules)


def _jobs(study: Inputs, flow: Flow | None, records: PayRecords | None) -> tuple[LostJob, ...]:
    comparison, pools = study.case_comparison, None
    if not study.plaintiffs:
        return ()
    if flow and not comparison.words.is_adverse and not (study.log and study.log.has_only_hires):
        pools = Pools(study.timeline, comparison.keeping(["within"]))
    return study.engine.compute(lost_jobs, flow, records, pools, study.plaintiffs)


def _underpaid(study: Inputs, settings: LossSettings, records: PayRecords | None) -> tuple[LostJob, ...]:
    if not study.plaintiffs:
        return ()
    try:
        gap = _pay_gap(study, settings, records)
    except InputError as error:
        return (LostJob(note=error.cause),) * len(study.plaintiffs)
    assert gap.members
    return parts_of_gap(study.flow, gap.members, gap.share, study.plaintiffs)


def _back_pay_alone(settings: LossSettings) -> LossSettings:
    return settings.model_copy(update={"front_pay_until": None})


def _plaintiffs(study: Inputs, settings: LossSettings, jobs: tuple[LostJob, ...]) -> Loss:
    if not (known := [job.payments for job in jobs if job.payments]):
        raise InputError(" ".join(dict.fromkeys(str(job.note) for job in jobs)), _remedy(study))
    own = _back_pay_alone(settings) if prices_gap_alone(study) else settings
    return Loss("plaintiffs", own, Payments.joined(known))


def _pay_gap(study: Inputs, settings: LossSettings, records: PayRecords | None) -> Loss:
    pay = study.settings(PAY)
    if pay.file_names or records is None:
        raise InputError("Pay has a file of its own, which does not say on which days people were employed.")
    result = study.result(PAY)
    if len(result.groups) > 1:
        raise InputError("Pay compares several groups, who may overlap.", "Keep one in `pay.protected`.")
    (gap,) = result.gaps.values()
    limits = (_owed(gap.high), _owed(gap.low)) if gap.low and gap.high else None
    is_significant = gap.estimate < 0 and gap.p_two_sided is not None and gap.p_two_sided < study.significance
    basis = Basis(_owed(gap), limits, pay.level, gap.p_two_sided, is_significant)
    comparison = study.compared(PAY.section).keeping()
    members = study.engine.compute(paid_to_group, records, comparison, pay.only(RowChoice))
    return Loss("pay_gap", _back_pay_alone(settings), members.merged, False, members, basis)


def _owed(gap: Amount) -> float:
    """What is owed for each 1 that was paid: exp(−g) − 1 for a gap g in log pay, and never below 0."""
    return 0.0 if gap.percent is None else max(1 / (1 + gap.percent / 100) - 1, 0.0)


def _shortfall(study: Inputs, settings: LossSettings, records: PayRecords | None) -> Loss:
    if not (found := study.shortfall):
        raise InputError("The findings have none that comes from dated pools of people.")
    low, high = found.limits or (0, 0)
    limits = (max(low, 0.0), max(high, 0.0)) if found.limits else None
    people, level = max(found.people, 0.0), round(1 - study.significance, 10)
    basis = Basis(people, limits, level, found.p, found.is_significant, found.has_verdict)
    members = study.engine.compute(lost_with_decisions, study.flow, records, found.pools, settings.class_pay)
    return Loss("shortfall", settings, members.merged, found.pools.outcome is not PROMOTION, members, basis)


def _allows_for_grade(study: Inputs) -> bool:
    """A gap between people of one grade holds none of the pay that a promotion brings."""
    controls, grade = study.result(PAY).controls, study.promotions.grade
    return bool(grade) and folded(str(grade)) in map(folded, (*controls.within, *controls.columns))


def _unpriced(study: Inputs, jobs: tuple[LostJob, ...]) -> Iterator[Notice]:
    for plaintiff, job in zip(study.plaintiffs, jobs, strict=True):
        if job.first_day is None:
            fact = f"{plaintiff.name} is left out of the total. {job.note}"
            yield Notice("plaintiff-unpriced", fact, _remedy(study), Seriousness.SERIOUS)


def _remedy(study: Inputs) -> str | None:
    return None if prices_gap_alone(study) else "Type the pay that was lost."


def _about_plaintiffs(study: Inputs, settings: LossSettings, jobs: tuple[LostJob, ...]) -> Iterator[Notice]:
    assert settings.through
    without_earnings = []
    for plaintiff, job in zip(study.plaintiffs, jobs, strict=True):
        name = plaintiff.name
        if job.first_day is None:
            continue
        starts = f"The loss of {name} starts on {long_date(job.first_day)}"
        if job.first_day > settings.through:
            yield Notice("loss-after-valuation", f"{starts}, after back pay ends. Check the dates.")
        if settings.since and job.first_day < settings.since:
            yield Notice("loss-before-since", f"{starts}, and counts only from {long_date(settings.since)}.")
        if not plaintiff.earnings:
            without_earnings.append(name)
        elif plaintiff.earnings[0].since < plaintiff.date:
            fact = f"{starts}, but their earnings are dated before that. Only the later days are taken off."
            yield Notice("earnings-before-loss", fact)
    if without_earnings and study.case_comparison.words is not PROMOTION:
        whom = listed(without_earnings, "or")
        fact = f"No earnings are entered for {whom}, so nothing is taken off their loss."
        yield Notice("no-earnings", fact, "Type them at the foot of the page.")


def _years_without_loss(study: Inputs, loss: Loss) -> Iterator[Notice]:
    """Says why a loss stops, as it does after a later promotion or a better job."""
    priced = loss.priced
    for owner, plaintiff in enumerate(study.plaintiffs):
        years = np.unique(priced.year[(priced.rows.owner == owner) & ~priced.is_counted])
        if len(years):
            when = "Over the whole time" if loss.settings.offset_years else f"In {listed(map(str, years))}"
            fact = f"{when}, {plaintiff.name} earns at least the pay that was lost. That counts as no loss."
            yield Notice("no-loss", fact, seriousness=Seriousness.NOTE)


def _about_class(loss: Loss, flow: Flow) -> Iterator[Notice]:
    assert loss.basis and loss.members
    finding, since = FINDINGS[loss.kind], loss.settings.since
    if not loss.basis.size:
        yield Notice("nothing-lost", f"The records show no {finding} against the group, so it costs nothing.")
    elif not loss.basis.has_verdict:
        fact = f"There is no finding on the {finding}, so no test supports its total."
        yield Notice("finding-withheld", fact, "Findings says why.", Seriousness.SERIOUS)
    elif not loss.basis.is_significant:
        fact = f"The {finding} is not statistically significant, so chance alone may explain its total."
        yield Notice("finding-not-significant", fact, seriousness=Seriousness.SERIOUS)
    if loss.kind == "pay_gap" and since and not flow.window.start <= since <= flow.window.end:
        start, end = map(long_date, (flow.window.start, flow.window.end))
        yield Notice("beyond-records", f"The gap in pay is priced only within the records, {start} to {end}.")
    yield from loss.members.warnings


LOSSES = Method("losses", "losses", "Losses", LossSettings, _analyse, runs_unasked=False, honours=LIKENESSES)
