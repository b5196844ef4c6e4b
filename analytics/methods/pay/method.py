"""The pay method's entry in the list of methods, and which records it reads."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

from analytics.claim.comparison import LIKENESSES, Comparison
from analytics.errors import InputError
from analytics.methods.method import Inputs, Method
from analytics.methods.pay import plaintiffs
from analytics.methods.pay.analyse import FurtherFits, analyse
from analytics.methods.pay.over_time import fit_careers, fit_dates, fit_starting
from analytics.methods.pay.payroll import Payroll, employed_on, of_date, stacked, with_tenure
from analytics.methods.pay.result import PayResult
from analytics.methods.pay.settings import PayModel, PaySettings
from analytics.notices import Notice, Seriousness
from analytics.records.flow import CENSORED, Flow
from analytics.records.words import listed, long_date, quoted

AS_OF_UNUSED = Notice(
    "as-of-unused", "`as_of` was not used: a pay file of its own has no dates of employment."
)
WITH_LEAVERS = Notice(
    "pay-of-leavers",
    "The whole roster is used, with those who have left. Their pay may be from an earlier year than the "
    "rest.",
    "Give `as_of` to use only those who were employed on one day.",
    Seriousness.NOTE,
)


def day_taken(study: Inputs, settings: PaySettings) -> date | None:
    """The day whose employees are analysed; None where a table is taken whole, as a plain roster is."""
    if settings.file or not (settings.as_of or settings.dates or study.is_production):
        return None
    window, until = study.flow.window, study.case_comparison.until if settings.has_dates else None
    return settings.as_of or min(until or window.end, window.end)


def _at_issue(settings: PaySettings, case: Comparison, day: date) -> tuple[PaySettings, list[Notice]]:
    """The settings without the dates that lie outside the period at issue, and a notice of any such."""
    dates = tuple(filter(case.is_at_issue, settings.dates))
    if not case.is_at_issue(day) or (settings.dates and not dates):
        named = "each of `dates`" if case.is_at_issue(day) else long_date(day)
        raise InputError(
            f"Pay is taken on {named}, which is outside the period at issue.",
            "Change `as_of` or `dates`, or else the period.",
        )
    if not (outside := [long_date(when) for when in settings.dates if when not in dates]):
        return settings, []
    fact = f"Pay on {listed(outside)} is left out, since it is outside the period at issue."
    return settings.replace(dates=dates), [Notice("dates-not-at-issue", fact, seriousness=Seriousness.NOTE)]


def _analyse(study: Inputs, settings: PaySettings) -> PayResult:
    if settings.dates and settings.file:
        raise InputError(
            "`dates` needs a history of pay among the flow data, and Pay has a file of its own.",
            "If that file has a row for each employee in each year, name its `date_column` instead.",
        )
    if not settings.file:
        study.contents(settings)  # says so if there is no table at all
    day, case = day_taken(study, settings), study.case_comparison
    result = _of_careers(study, settings, day) if day else _of_table(study, settings)
    has_plain_names = not settings.protected and (case.is_by_age or case.plain_name(case.protected))
    return replace(result, names=case.names()) if has_plain_names else result


def _comparison(study: Inputs, settings: PaySettings) -> Comparison:
    """The case's comparison, without any part of it that the settings replace."""
    case = study.case_comparison
    if settings.ignore_likeness:
        case = case.keeping().model_copy(update={"shape": case.shape})  # which the qualifications take
    return case.by_age(case.cutoff) if settings.protected else case


def _as_rules(study: Inputs, settings: PaySettings) -> Comparison:
    case = _comparison(study, settings)
    return study.on_table(case, settings) if settings.pay and not settings.protected else case


def _of_table(study: Inputs, settings: PaySettings) -> PayResult:
    payroll, compute, model = Payroll(study.table(settings)), study.engine.compute, settings.only(PayModel)
    case = _as_rules(study, settings)
    if case.tenure_bands and not settings.file:
        payroll = compute(with_tenure, payroll.table, study.flow)
    further = FurtherFits(warnings=(AS_OF_UNUSED,) if settings.as_of else ())
    latest = payroll
    if settings.date_column:
        payroll = compute(stacked, payroll, settings.date_column)
        over_time = compute(fit_dates, payroll, model, case)
        further = replace(further, over_time=over_time, date=payroll.dates[-1])
        latest = compute(of_date, payroll, len(payroll.dates) - 1)
    result = analyse(latest, settings, study.engine, case, further)
    flow = None
    with suppress(InputError):  # a roster whose reading is unfinished still has its ids
        flow = None if settings.file else study.flow
    if flow and not settings.date_column and (flow.cause != CENSORED).any():
        result = result.telling(WITH_LEAVERS)
    if not study.plaintiffs:
        return result
    return replace(
        result, plaintiffs=compute(plaintiffs.in_table, payroll, model, case, study.plaintiffs, flow)
    )


def _of_careers(study: Inputs, settings: PaySettings, day: date) -> PayResult:
    flow, compute, model = study.flow, study.engine.compute, settings.only(PayModel)
    period = study.case_comparison if settings.has_dates else study.case_comparison.at_any_time
    settings, left_out = _at_issue(settings, period, day)
    on_the_day = settings.replace(as_of=day)
    table = study.table(on_the_day)  # says so if nobody was employed then
    case, on_any_day = _as_rules(study, on_the_day), _comparison(study, settings)
    if case.lag_in_use:
        explanations = [name for name in (*case.within, *case.adjust_for) if name != settings.pay]
        flow = compute(Flow.lagged, flow, explanations, case.lag_days)
    further = FurtherFits(date=day.isoformat(), day=day)
    if settings.pay and settings.dates:
        further = replace(further, over_time=compute(fit_careers, flow, settings.dates, model, on_any_day))
    if settings.pay and table.name(settings.pay) in flow.dated:
        days = period.days_at_issue(flow.window)
        further = replace(further, starting=compute(fit_starting, flow, model, on_any_day, days))
    result = analyse(compute(employed_on, flow, (day,)), settings, study.engine, case, further)
    if study.plaintiffs:
        each = compute(plaintiffs.in_careers, flow, model, on_any_day, study.plaintiffs, day)
        result = replace(result, plaintiffs=each)
    return result.telling(*left_out, *filter(None, [_undated(flow, result, day)]))


def _undated(flow: Flow, result: PayResult, day: date) -> Notice | None:
    """Says which of the values are not those of their date, where the records date only some or none."""
    table, settings, controls = flow.table, result.settings, result.controls
    pay = str(settings.pay)
    undated = [
        name for name in (pay, *controls.within, *controls.columns) if table.name(name) not in flow.dated
    ]
    if not undated:
        return None
    fact = (
        f"The records give each employee one value of {quoted(undated)}, which is taken to hold throughout."
    )
    if pay in undated and (earliest := min([day, *settings.dates])) < flow.window.end:
        fact += f" It may not be what they were paid on {long_date(earliest)}."
        return Notice("undated-pay", fact, "Ask for a history of pay.", Seriousness.SERIOUS)
    return Notice("undated-values", fact, seriousness=Seriousness.NOTE)


PAY = Method("pay", "pay", "Pay", PaySettings, _analyse, runs_unasked=False, honours=LIKENESSES)
