"""The losses' entry in the list of methods, and which findings and records each kind of loss rests on."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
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
TYPE_PAY = "Type the pay that was lost."


def _analyse(study: Inputs, settings: LossSettings) -> LossResult:
    claim = study.compared(LOSSES.section)
    flow, words = None, claim.words
    with suppress(Lacking):  # typed pay needs no records
        flow = study.flow
    records = _records(study, settings, flow) if flow else None
    of_claim = _of_pay if prices_gap_alone(study) else _of_decisions
    result = of_claim(study, settings, flow, records)

    own_rates = {"growth": records.growth} if records and records.growth is not None else {}
    if flow and words.has_careers:
        own_rates["exit_rate"] = exit_rate_of(flow, counts_terminations=words is not TERMINATION)
    warnings = [*(records.warnings if records and result.losses else ()), *result.warnings]
    if "pay_gap" in result.losses and (own := study.compared(PAY.section)).groups_key != claim.groups_key:
        warnings.append(
            Notice("pay-departs", f"The pay gap compares {own.groups_in_words}, unlike the case.")
        )
    for loss in result.losses.values():
        warnings += _about_class(loss) if loss.members else ()
    return replace(result, own_rates=own_rates, warnings=tuple(dict.fromkeys(warnings)))


def prices_gap_alone(study: Inputs) -> bool:
    """Whether the claim is about pay, so that no job was lost. A case without records has only typed pay."""
    return study.is_about_pay and bool(study.has_flow or study.settings(PAY).pay)


def _of_pay(
    study: Inputs, settings: LossSettings, flow: Flow | None, records: PayRecords | None
) -> LossResult:
    """The gap, and each plaintiff's own part of it."""
    gap = _pay_gap(study, settings, records)
    found: dict[Kind, Loss | Withheld] = {}
    jobs, warnings = (LostJob(),) * len(study.plaintiffs), list[Notice]()
    if jobs and isinstance(gap, Withheld):
        found["plaintiffs"] = gap
    elif jobs and isinstance(gap, Loss):
        assert flow and gap.members and settings.since
        jobs = parts_of_gap(flow, gap.members, gap.share, settings.since, study.plaintiffs)
        found["plaintiffs"] = _attempt((), partial(_plaintiffs, gap.settings, jobs, None))
        warnings += _unpriced(study, jobs, None) if isinstance(found["plaintiffs"], Loss) else ()
    found["pay_gap"] = gap
    return LossResult(settings, found, _names(study), jobs, FOR_A_PAY_GAP, tuple(warnings))


def _of_decisions(
    study: Inputs, settings: LossSettings, flow: Flow | None, records: PayRecords | None
) -> LossResult:
    """The plaintiffs' jobs and the class's shortfall, beside any gap in pay."""
    words, jobs = study.case_comparison.words, _jobs(study, flow, records)
    missing = partial(settings.missing, is_of_a_job=words is not PROMOTION)
    found: dict[Kind, Loss | Withheld] = {}
    if jobs:
        found["plaintiffs"] = _attempt(missing("plaintiffs"), partial(_plaintiffs, settings, jobs, TYPE_PAY))
    if flow and words.has_careers and study.settings(PAY).pay:
        found["pay_gap"] = _pay_gap(study, settings, records)
    if flow:
        found["shortfall"] = _attempt(missing("shortfall"), partial(_shortfall, study, settings, records))
    warnings: list[Notice] = []
    if isinstance(own := found.get("plaintiffs"), Loss):
        warnings += _unpriced(study, jobs, TYPE_PAY)
        warnings += [*_about_plaintiffs(study, settings, jobs), *_years_without_loss(study, own)]
    assumed = tuple(name for name in STEPS if name != "mitigation" or words is not PROMOTION)
    may_overlap = (
        words is PROMOTION and isinstance(found.get("pay_gap"), Loss) and not _allows_for_grade(study)
    )
    return LossResult(settings, found, _names(study), jobs, assumed, tuple(warnings), may_overlap)


def _names(study: Inputs) -> tuple[str, ...]:
    return tuple(one.name for one in study.plaintiffs)


def _attempt(missing: tuple[str, ...], build: Callable[[], Loss]) -> Loss | Withheld:
    """A loss, unless some settings are missing or the records cannot give it."""
    if missing:
        return Withheld(missing)
    try:
        loss = build()
        loss.money  # noqa: B018  Refuses a table of interest that starts too late.
    except InputError as error:
        return Withheld(fault=error.notice)
    return loss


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


def _plaintiffs(settings: LossSettings, jobs: tuple[LostJob, ...], remedy: str | None) -> Loss:
    if not (known := [job.payments for job in jobs if job.payments]):
        raise InputError(" ".join(dict.fromkeys(str(job.note) for job in jobs)), remedy)
    return Loss("plaintiffs", settings, Payments.joined(known))


def _pay_gap(study: Inputs, settings: LossSettings, records: PayRecords | None) -> Loss | Withheld:
    """Records that can never give a total are refused before any date or rate is asked for."""
    pay = study.settings(PAY)
    if pay.pay and (pay.file_names or records is None or not study.case_comparison.words.has_careers):
        fact = "The file of pay does not say on which days people were employed."
        return Withheld(fault=InputError(fact, "Take pay from a job history instead.").notice)
    if records is None:
        return Withheld(fault=InputError("No column of pay is chosen.", "Choose `pay.pay`.").notice)
    missing = settings.missing("pay_gap", is_of_a_job=False)
    return _attempt(missing, partial(_priced_gap, study, settings, records))


def _priced_gap(study: Inputs, settings: LossSettings, records: PayRecords) -> Loss:
    pay, result = study.settings(PAY), study.result(PAY)
    if len(result.groups) > 1:
        raise InputError("Pay compares several groups, who may overlap.", "Keep one in `pay.protected`.")
    ((column, gap),) = result.gaps.items()
    limits = (_owed(gap.high), _owed(gap.low)) if gap.low and gap.high else None
    is_significant = gap.estimate < 0 and gap.p_two_sided is not None and gap.p_two_sided < study.significance
    has_verdict = not result.why_no_finding(column, study.significance)
    basis = Basis(_owed(gap), limits, pay.level, gap.p_two_sided, is_significant, has_verdict)
    comparison = study.compared(PAY.section).keeping()
    members = study.engine.compute(paid_to_group, records, comparison, pay.only(RowChoice))
    back_pay_alone = settings.model_copy(update={"front_pay_until": None})
    return Loss("pay_gap", back_pay_alone, members.merged, False, members, basis)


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


def _unpriced(study: Inputs, jobs: tuple[LostJob, ...], remedy: str | None) -> Iterator[Notice]:
    for plaintiff, job in zip(study.plaintiffs, jobs, strict=True):
        if job.first_day is None:
            fact = f"{plaintiff.name} is left out of the total. {job.note}"
            yield Notice("plaintiff-unpriced", fact, remedy, Seriousness.SERIOUS)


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
        if job.taken_on:
            what = "was hired again" if study.case_comparison.words.has_careers else "got an offer"
            fact = f"{name} {what} on {long_date(job.taken_on)}, and that pay is taken off their loss."
            yield Notice("taken-on", fact, seriousness=Seriousness.NOTE)
        elif not plaintiff.earnings:
            without_earnings.append(name)
        if plaintiff.earnings and plaintiff.earnings[0].since < plaintiff.date:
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


def _about_class(loss: Loss) -> Iterator[Notice]:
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
    if (days := loss.members.days) and since and not days.start <= since <= days.end:
        start, end = map(long_date, (days.start, days.end))
        yield Notice("beyond-records", f"The gap in pay can be priced only from {start} to {end}.")
    yield from loss.members.warnings


LOSSES = Method("losses", "losses", "Losses", LossSettings, _analyse, runs_unasked=False, honours=LIKENESSES)
