"""From a table to checked spells, with an account of every row and every guess."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.records.careers import checks, spells
from analytics.records.careers.ledger import FAULTS, Ledger, LedgerKeeper
from analytics.records.careers.mapping import guess_columns
from analytics.records.careers.placeholders import default_birth_warnings, find_placeholders
from analytics.records.careers.reasons import Reason, ReasonColumn, check_classes, classed
from analytics.records.careers.row_dates import MISSING, OPEN, RowDates, date_of, day_of, read_dates
from analytics.records.careers.settings import ROLES, FlowSettings
from analytics.records.careers.window import settle_window
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, Flow, Window
from analytics.records.row_notes import SET_ASIDE
from analytics.records.table import Table
from analytics.records.values.prose import extract_date
from analytics.records.words import counted, mid_sentence, quoted


@dataclass(frozen=True, eq=False)
class Intake:
    flow: Flow
    ledger: Ledger
    reasons: tuple[Reason, ...]
    settings: FlowSettings  # with every guess made explicit; reading with these gives the same flow
    window_basis: str
    warnings: tuple[str, ...]
    notes: tuple[str, ...]  # what the reader skipped or assumed, where that casts no doubt

    def summary(self) -> dict[str, Any]:
        """The totals, window, columns, reasons and ledger of the reading, for the JSON."""
        return {
            **self.flow.totals,
            "start": self.flow.window.start,
            "end": self.flow.window.end,
            "window_basis": self.window_basis,
            "columns": {role: self.settings.column(role) for role in ROLES if self.settings.column(role)},
            "date_order": self.settings.date_order,
            "reasons": [reason.summary() for reason in self.reasons],
            "ledger": self.ledger.summary(),
            "assumptions": self.flow.assumptions,
            "notes": self.notes,
            "warnings": self.warnings,
        }


@dataclass
class Draft:
    """How far reading came: what to show, and to ask about, when it cannot finish."""

    settings: FlowSettings
    reasons: tuple[Reason, ...] = ()
    window_basis: str = ""
    warnings: list[str] = field(default_factory=list)
    problem: str = ""
    intake: Intake | None = None


def read_flow(table: Table, settings: FlowSettings) -> Intake:
    """The checked spells of a table, with the account of every row and guess."""
    return _read(table, Draft(settings))


def draft_flow(table: Table, settings: FlowSettings) -> Draft:
    """A draft of what `read_flow` gives, in which a failure is returned with the guesses made up to it."""
    draft = Draft(settings)
    try:
        draft.intake = _read(table, draft)
    except InputError as error:
        draft.problem = str(error)
    return draft


def _read(table: Table, draft: Draft) -> Intake:
    draft.settings, doubts = guess_columns(table, draft.settings)
    draft.warnings = [*table.warnings, *doubts]
    reasons = ReasonColumn.of(table, draft.settings.column("reason"))
    rows = np.bincount(reasons.codes, minlength=len(reasons.reasons))
    draft.reasons = tuple(classed(reasons, draft.settings, 0 * rows, rows)[1:])

    dates, window = _dates_and_window(table, reasons, draft)
    keeper = LedgerKeeper(table)
    found = _spells(table, dates, window, reasons, draft.settings, keeper)
    cause = _causes(table, found, window, dates, reasons, draft, keeper)
    ledger = keeper.close(found["row"].to_numpy())
    if found.empty:
        causes = "; ".join(f"{mid_sentence(entry.cause)}: {len(entry.lines):,}" for entry in ledger.entries)
        raise InputError(f"No employee is left to analyse ({causes}). Check `start`, `end` and the columns.")

    flow = _flow(table, found, cause, window, dates, draft.settings)
    draft.warnings += ledger.warnings + _overall_warnings(flow, ledger, dates)
    draft.settings = _with_classes(draft.settings, draft.reasons)
    notes = tuple(note for note in table.notes if note not in table.warnings)
    return Intake(
        flow, ledger, draft.reasons, draft.settings, draft.window_basis, tuple(draft.warnings), notes
    )


def _dates_and_window(table: Table, reasons: ReasonColumn, draft: Draft) -> tuple[RowDates, Window]:
    settings = draft.settings
    dates, extracted = _dates(table, reasons, settings)
    window, draft.window_basis, warnings = settle_window(settings, dates, table.prose, extracted)
    draft.settings = settings.replace(
        start=window.start, end=window.end, date_order=dates.order, age_date=dates.age_date
    )
    if dates.has_short_years and not settings.end:
        dates, _ = _dates(table, reasons, draft.settings)  # the window's end settles the centuries
    draft.warnings += dates.warnings + warnings
    return dates, window


def _dates(table: Table, reasons: ReasonColumn, settings: FlowSettings) -> tuple[RowDates, date | None]:
    """The rows' dates, and the last day of which the file can know, if it shows one."""
    dates = read_dates(table, settings)
    days = dates.days
    days["exit"], last_known, warnings = find_placeholders(
        days["hire"], days["exit"], reasons.is_silent[reasons.codes]
    )
    dates.warnings += warnings
    if "snapshot" in days and days["snapshot"].max() > MISSING:
        last_known = min(last_known, checks.periods(dates)[1].max())
    stated = extract_date(table.prose, dates.order)
    if (
        stated and (days["hire"] > day_of(stated)).mean() < 0.02
    ):  # else it dates something other than these rows
        last_known = min(last_known, day_of(stated))
    return dates, date_of(last_known) if last_known < OPEN else None


def _spells(
    table: Table,
    dates: RowDates,
    window: Window,
    reasons: ReasonColumn,
    settings: FlowSettings,
    keeper: LedgerKeeper,
) -> pd.DataFrame:
    person, has_id = checks.people(table, settings.column("id"))
    records = checks.records_of(dates, person, reasons)
    if checks.is_yearly(records, dates, settings):
        records["period_start"], records["period_end"] = checks.periods(dates)
    records = spells.usable(records, keeper, dates.births_are_exact)
    if records.empty:
        return records
    records = spells.without_duplicates(records, table.frame, has_id, keeper)
    if "rehire" in records:
        records = spells.with_rehires(records, day_of(window.start), keeper)
    found = spells.merged(records, day_of(window.end), keeper, dates.births_are_exact)
    return checks.in_unit(checks.in_window(found, window, keeper), table, settings, keeper)


def _causes(
    table: Table,
    found: pd.DataFrame,
    window: Window,
    dates: RowDates,
    reasons: ReasonColumn,
    draft: Draft,
    keeper: LedgerKeeper,
) -> np.ndarray:
    settings, reason = draft.settings, found["reason"].to_numpy()
    is_exit = (found["has_left"] & (found["exit"] <= day_of(window.end))).to_numpy()
    exits, rows = (
        np.bincount(codes, minlength=len(reasons.reasons))
        for codes in (reason[is_exit], reasons.codes[dates.days["exit"] < OPEN])
    )
    classes = classed(reasons, settings, exits, rows)
    draft.reasons = tuple(
        sorted((one for one in classes if one.rows), key=lambda one: (-one.exits, one.text))
    )
    draft.warnings += check_classes(classes, settings)
    status = table.column(settings.status_column) if settings.status_column else None
    checks.note_contradictions(found, is_exit, reasons, status, keeper)
    by_reason = np.array([INVOLUNTARY if one.involuntary else OTHER_EXIT for one in classes])
    return np.where(is_exit, by_reason[reason], CENSORED).astype(np.int8)


def _flow(
    table: Table,
    found: pd.DataFrame,
    cause: np.ndarray,
    window: Window,
    dates: RowDates,
    settings: FlowSettings,
) -> Flow:
    rows, day_zero = found["row"].to_numpy(), day_of(window.start) - 1
    exits, assumptions = found["exit"].to_numpy() - day_zero, list(dates.assumptions)
    leaves_later = found["has_left"].to_numpy() & (exits > window.days) & (exits + day_zero < OPEN)
    if settings.filter_column:
        units = quoted(settings.filter_values, most=30).replace("” and “", "” or “")
        assumptions.append(f"Only employees whose {table.name(settings.filter_column)} is {units} count.")
    return Flow(
        window,
        person=pd.factorize(found["person"])[0].astype(np.int64),
        birth=found["birth"].to_numpy().astype("datetime64[D]"),
        hire=found["hire"].to_numpy() - day_zero,
        exit=np.minimum(exits, window.days),
        cause=cause,
        lines=table.lines[rows],
        columns=table.frame.take(rows).reset_index(drop=True),
        assumptions=tuple(assumptions),
        id_column=settings.column("id"),
        date_order=dates.order,
        read_settings=table.settings,
        counts_from_1904=table.counts_from_1904,
        later_exits=np.where(leaves_later, exits, np.inf),
    )


def _overall_warnings(flow: Flow, ledger: Ledger, dates: RowDates) -> list[str]:
    warnings = default_birth_warnings(flow.birth) if dates.births_are_exact else []
    faulty = sum(len(e.lines) for e in ledger.entries if e.cause in FAULTS and e.outcome == SET_ASIDE)
    if faulty > 0.1 * ledger.rows_read:
        warnings.append(
            f"{counted(faulty, 'row')} of {ledger.rows_read:,} could not be used. Check the columns and the "
            "date order before relying on any result."
        )
    if (flow.cause != CENSORED).all():
        warnings.append("Everybody in the file left. If it lists only leavers, no rate from it is valid.")
    return warnings


def _with_classes(settings: FlowSettings, reasons: tuple[Reason, ...]) -> FlowSettings:
    involuntary, others = ([one.text for one in reasons if one.involuntary is side] for side in (True, False))
    return settings.replace(involuntary=involuntary, other_reasons=others)
