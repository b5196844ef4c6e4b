"""From an employer's tables to checked spells, with an account of every row and every guess."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from analytics.arrays import Floats
from analytics.errors import InputError
from analytics.notices import Notice, Remedy
from analytics.records.careers import checks
from analytics.records.careers.decision_dates import dating_in_words, days_listed, notice_days
from analytics.records.careers.ledger import Ledger, LedgerKeeper
from analytics.records.careers.plausibility import leanings, plausibility_warnings
from analytics.records.careers.production.account import Assembly, Production
from analytics.records.careers.production.assemble import assemble
from analytics.records.careers.production.dated import actions_during, changes_between, in_force
from analytics.records.careers.production.mapped import MappedTable
from analytics.records.careers.reasons import Reason, ReasonColumn, check_classes, classed
from analytics.records.careers.roster import RosterDates, date_rows, find_spells
from analytics.records.careers.row_dates import OPEN, day_of
from analytics.records.careers.settings import ROLES, FlowSettings
from analytics.records.careers.unit import in_unit
from analytics.records.columns.meaning import refuse_uncalculated
from analytics.records.flow import CENSORED, INVOLUNTARY, OTHER_EXIT, DatedValues, Flow
from analytics.records.row_notes import joined
from analytics.records.table import Contents, Table
from analytics.records.words import mid_sentence, quoted

ABOUT_REASONS = ("no-involuntary-exits", "reasons-guessed", "reasons-unlisted", "listed-reason-absent")

RoundDates = tuple[tuple[date, date], ...]  # each round's day of decision, and its last exit


@dataclass(frozen=True, eq=False)
class Intake:
    """A finished reading: the spells, the settings that give them, and the account of every row."""

    flow: Flow
    ledger: Ledger
    reasons: tuple[Reason, ...]
    settings: FlowSettings  # with every guess made explicit; reading with these gives the same flow
    window_basis: str
    warnings: tuple[Notice, ...]
    notes: tuple[Notice, ...]  # what the reader skipped or assumed, where that casts no doubt
    account: Assembly
    own_columns: tuple[str, ...]  # those of the flow that give ids, dates and exits, and so explain nothing

    def with_all_exits_alike(self) -> "Intake":
        """The reading for a claim to which the reason for an exit does not matter."""
        return replace(self, warnings=tuple(one for one in self.warnings if one.code not in ABOUT_REASONS))

    def summary(self) -> dict[str, Any]:
        """The totals, window, columns, reasons and ledger of the reading, for the JSON."""
        return {
            **self.flow.totals,
            "start": self.flow.window.start,
            "end": self.flow.window.end,
            "window_basis": self.window_basis,
            "read_on": self.settings.read_on,
            "columns": {role: self.settings.column(role) for role in ROLES if self.settings.column(role)},
            "date_order": self.settings.date_order,
            "exit_dates": self.settings.exit_dates,
            "dated_columns": list(self.flow.dated),
            **self.account.summary(),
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
    account: Assembly = field(default_factory=Assembly)
    roster: Table | None = None  # the tables put together
    dated_columns: tuple[str, ...] = ()  # which the roster may lack
    units: tuple[str, ...] = ()  # the values of the filter's column, commonest first
    reasons: tuple[Reason, ...] = ()
    problem: Notice | None = None  # why it did not finish
    intake: Intake | None = None

    @property
    def finished(self) -> Intake:
        """The finished reading. It is an error, which says why, if there is none."""
        if self.problem:
            raise InputError(self.problem.fact, self.problem.remedy)
        assert self.intake
        return self.intake


def read_flow(contents: Contents | Table, settings: FlowSettings) -> Intake:
    """The checked spells of one or more tables, with the account of every row and guess."""
    return draft_flow(contents, settings).finished


def draft_flow(contents: Contents | Table, settings: FlowSettings, rounds: RoundDates = ()) -> Draft:
    """What `read_flow` gives, or else the failure with the guesses made up to it.

    `rounds` matter only to a filter, which goes by the unit on the day of a decision.
    """
    made = Production(settings)
    draft = Draft(settings, made.account)
    try:
        roster, keeper = assemble(Contents((contents,)) if isinstance(contents, Table) else contents, made)
        draft.roster, draft.dated_columns = roster.table, tuple(one.column for one in made.changes)
        draft.units = _values_of(settings.filter_column or "", roster, made)
        draft.intake = _read(roster, keeper, made, draft, settings, rounds)
    except InputError as error:
        draft.problem = _with_unused_tables(_with_formulas(error, contents), made.account).notice
    draft.settings = made.settings
    return draft


def _with_formulas(error: InputError, contents: Contents | Table) -> InputError:
    """The error, after the news of a column that was never calculated, which may well be its cause."""
    try:
        for table in (contents,) if isinstance(contents, Table) else contents.tables:
            for name in table.frame:
                refuse_uncalculated(table, name)
    except InputError as cause:
        return InputError(*joined("", [cause.notice, error.notice]))
    return error


def _with_unused_tables(error: InputError, account: Assembly) -> InputError:
    """The error, and any tables that were left out, since one of them may hold what is missing."""
    if not (unused := [one.name for one in account.tables if one.part == "unused"]):
        return error
    remedy = Remedy("see `tables`.", joined_by="; ")
    left_out = Notice("tables-unused", f"Not used so far: {quoted(unused)}.", remedy)
    return InputError(*joined("", [error.notice, left_out]))


def _read(
    roster: MappedTable,
    keeper: LedgerKeeper,
    made: Production,
    draft: Draft,
    given: FlowSettings,
    rounds: RoundDates,
) -> Intake:
    table, reading = roster.table, _in_terms_of(roster, made)
    keeper.follow(roster.row)
    reasons = ReasonColumn.of(table, reading.column("reason"))
    rows = np.bincount(reasons.codes, minlength=len(reasons.reasons))
    classes = classed(reasons, reading, np.zeros_like(rows), rows)
    draft.reasons = tuple(classes[1:])

    dated = date_rows(roster, reasons, reading, days_listed(made))
    dates, window = dated.dates, dated.window
    settled = {"start": window.start, "end": window.end, "age_date": dates.age_date}
    made.settings = made.settings.replace(**settled, date_order=dates.order)
    are_rosters = made.account.has_snapshots and not made.account.actions and "effective" not in roster.roles
    found, pieces = find_spells(roster, dated, reasons, reading, keeper, are_rosters)
    changes = made.changes + changes_between(
        pieces, roster, [] if "effective" in roster.roles else roster.other_columns
    )
    values = in_force(changes, pieces, len(found)) if len(found) else {}
    is_involuntary = np.array([bool(one.involuntary) for one in classes])[found["reason"].to_numpy(np.int64)]
    found = found.assign(is_termination=found["has_left"] & is_involuntary)
    found = found.assign(notice=notice_days(found, roster, window, made, keeper))
    found = in_unit(
        found.assign(decided=_days_decided(found, rounds)), table, values, window, reading, keeper
    )
    cause, class_warnings = _causes(table, found, dated, reasons, reading, draft, keeper)
    ledger = keeper.close(pieces["row"][pieces["spell"].isin(found["spell"])].to_numpy())
    if found.empty:
        causes = "; ".join(f"{mid_sentence(entry.cause)}: {len(entry.lines):,}" for entry in ledger.entries)
        raise InputError(
            f"No employee is left to analyse ({causes}).", "Check `start`, `end` and the columns."
        )

    flow = _flow(table, found, cause, dated, reading, values)
    if made.actions:
        actions = actions_during(made.actions, pieces, found["spell"].to_numpy())
        flow = replace(flow, actions=replace(actions, day=actions.day - day_of(window.start) + 1))
    if made.with_decisions:
        flow = _with_decisions(flow, found, made.settings.column("decision"))
    flow = replace(flow, assumptions=(*flow.assumptions, *_assumptions(flow, made)))
    warnings = made.warnings + dated.warnings + class_warnings + ledger.warnings
    for lean in leanings(table, dates, window, keeper.unusable()):
        (warnings if lean.is_marked else made.notes).append(lean.sentence)
    warnings += plausibility_warnings(flow, ledger, given, reading, dates.births_are_exact)
    made.settings = _with_classes(made.settings, draft.reasons)
    return Intake(
        flow,
        ledger,
        draft.reasons,
        made.settings,
        dated.basis,
        tuple(warnings),
        tuple(made.notes),
        made.account,
        _own_columns(roster, made.settings),
    )


def _days_decided(found: pd.DataFrame, rounds: RoundDates) -> Floats:
    """The day on which each spell's termination was decided; NaN if it has none, or nothing dates it."""
    days = found["notice"]
    for day, last_exit in (map(day_of, one) for one in rounds):
        days = days.mask(days.isna() & found["exit"].between(day, last_exit) & (found["hire"] <= day), day)
    return np.where(found["is_termination"], days, np.nan)


def _with_decisions(flow: Flow, found: pd.DataFrame, column: str) -> Flow:
    """The flow with its terminations' days of decision. A resignation's notice is no decision."""
    days = found["notice"].where(found["has_left"]).to_numpy() - day_of(flow.window.start) + 1
    flow = replace(flow, decided=np.where(flow.ends_involuntarily, days, np.nan))
    other_exits = int((~np.isnan(days) & (flow.cause == OTHER_EXIT)).sum())
    return replace(flow, assumptions=(*flow.assumptions, dating_in_words(flow, column, other_exits)))


def _own_columns(roster: MappedTable, settings: FlowSettings) -> tuple[str, ...]:
    names = (*roster.roles.values(), *map(settings.column, ROLES), *(settings.other_exit_columns or ()))
    return tuple(dict.fromkeys(part for name in names if name for part in (name, *name.split(" + "))))


def _values_of(name: str, roster: MappedTable, made: Production) -> tuple[str, ...]:
    dated = [pd.Series(one.texts.take(one.codes)) for one in made.changes if one.column == name]
    return tuple(pd.concat([roster.frame.get(name, pd.Series(dtype="str")), *dated]).value_counts().index)


def _in_terms_of(roster: MappedTable, made: Production) -> FlowSettings:
    """The settings by which to read the roster, whose columns may be ones that no table has."""
    columns = {f"{role}_column": roster.roles.get(role) or made.settings.column(role) for role in ROLES}
    if made.account.actions:  # the history has already given each spell its last day
        return made.settings.replace(**columns | {"exit_dates": "last-day", "status_column": ""})
    return made.settings.replace(**columns)


def _causes(
    table: Table,
    found: pd.DataFrame,
    dated: RosterDates,
    reasons: ReasonColumn,
    settings: FlowSettings,
    draft: Draft,
    keeper: LedgerKeeper,
) -> tuple[np.ndarray, list[Notice]]:
    """How each spell ends, and the warnings about the classes of the reasons."""
    reason = found["reason"].to_numpy()
    is_exit = (found["has_left"] & (found["exit"] <= day_of(dated.window.end))).to_numpy()
    exits, rows = (
        np.bincount(codes, minlength=len(reasons.reasons))
        for codes in (reason[is_exit], reasons.codes[dated.dates.days["exit"] < OPEN])
    )
    classes = classed(reasons, settings, exits, rows)
    draft.reasons = tuple(
        sorted((one for one in classes if one.rows), key=lambda one: (-one.exits, one.text))
    )
    class_warnings = check_classes(classes, settings)
    status = table.column(settings.status_column) if settings.status_column else None
    is_whole = ~found["is_cut"].to_numpy()
    checks.note_contradictions(found[is_whole], is_exit[is_whole], reasons, status, keeper)
    by_reason = np.array([INVOLUNTARY if one.involuntary else OTHER_EXIT for one in classes])
    return by_reason[reason].astype(np.int8), class_warnings


def _flow(
    table: Table,
    found: pd.DataFrame,
    cause: np.ndarray,
    dated: RosterDates,
    settings: FlowSettings,
    values: dict[str, DatedValues],
) -> Flow:
    window, rows = dated.window, found["row"].to_numpy()
    hire, start, exits = (
        found[name].to_numpy() - day_of(window.start) + 1 for name in ("hire", "start", "exit")
    )
    leaves_later = found["has_left"].to_numpy() & (exits > window.days) & (found["exit"].to_numpy() < OPEN)
    last = np.minimum(exits, window.days)
    values = {
        name: replace(one, day=one.day - day_of(window.start) + 1).until(found["spell"].to_numpy(), last)
        for name, one in values.items()
    }
    latest = {name: one.on(np.arange(len(last)), last) for name, one in values.items()}
    return Flow(
        window,
        person=pd.factorize(found["person"])[0].astype(np.int64),
        birth=found["birth"].to_numpy().astype("datetime64[D]"),
        hire=hire,
        exit=last,
        cause=np.where(found["has_left"].to_numpy() & (exits <= window.days), cause, np.int8(CENSORED)),
        lines=table.lines[rows],
        columns=table.frame.take(rows).reset_index(drop=True).assign(**latest),
        assumptions=tuple(dated.dates.assumptions),
        id_column=settings.column("id"),
        date_order=dated.dates.order,
        read_settings=table.settings,
        stated=table.stated,
        counts_from_1904=table.counts_from_1904,
        later_exits=np.where(leaves_later, exits, np.inf),
        later_terminations=leaves_later & (cause == INVOLUNTARY),
        start=None if (start == hire).all() else start,
        dated=values,
        made_from=table.made_from,
    )


def _assumptions(flow: Flow, made: Production) -> list[str]:
    settings, found = made.settings, list(made.assumptions)
    if settings.exit_dates == "day-after":
        found.append("An exit is dated the day after the last day worked.")
    elif made.account.actions:
        found.append("An exit's date is taken as the last day worked.")
    if settings.filter_column:
        name = flow.table.name(settings.filter_column)
        units = quoted(settings.filter_values, most=30).replace("” and “", "” or “")
        how_long = ", for as long as it is" if name in flow.dated else ""
        found.append(f"Only employees whose {name} is {units} count{how_long}.")
    return found


def _with_classes(settings: FlowSettings, reasons: tuple[Reason, ...]) -> FlowSettings:
    involuntary, others = ([one.text for one in reasons if one.involuntary is side] for side in (True, False))
    return settings.replace(involuntary=involuntary, other_reasons=others)
