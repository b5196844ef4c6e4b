"""Finds the roles of one table's columns, whether it is a roster, a history or a list of leavers."""

import re

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.notices import Notice
from analytics.records.careers.mapping import LEAVING, RoleEvidence, guess_columns
from analytics.records.careers.production.actions import suggest_action
from analytics.records.careers.settings import ROLES, FlowSettings, TableUse
from analytics.records.table import Table
from analytics.records.values.dates import split_names
from analytics.records.words import name_words

# For each role, patterns from the surest to the weakest.
EFFECTIVE = (
    r"\beff(ective|dt|date)?\b|\bbegda\b|valid from|date from|from date|^from$",
    r"(action|event|transaction|change|review|apprais\w+|rating|evaluation)\w* (date|dt|year|period)"
    r"|date of (action|event|change|review)|(job|position|assignment|grade) (start|begin|entry)",
    r"\bas ?of\b|^(date|dt|year|period)$",
    r"start|begin",
)
ACTION = (
    r"action|\bevent|business process|movement|\bmass[ne]|\bnoa|change type|\bactivity",
    r"^(\w+ )?(type|change)$",
)
PLAINLY_THE_ACTION = r"^(job |personnel |hr )?action( code| type)?$"
STATUS = (r"status",)  # a history of statuses is one of actions
NOT_THE_ACTION = r"reason|\brsn\b|\bdate|\bdt\b|\bid\b|\bseq"
NOT_EFFECTIVE = r"\b(end|to|until|thru|through|seq\w*|birth)\b"
SEQUENCE = r"\b(eff)?seq(uence|nr|no)?\b"
JOB = (
    r"\b(rcd|concurrent)\b|\b(empl\w*|job|assignment) (rec|record|instance)\b"
    r"|^(assignment|appointment) (id|no|number)$"
)
JOB_IN_A_ROSTER = (
    r"^(job|position|record) (id|no|nbr|num|number|seq\w*)$|\b(primary|secondary) (job|position)"
)
LEAVERS = re.compile(LEAVING + r"|former|inactive|lay ?off|laid off|\brif\b")
REPEATS = 0.1  # the share of rows that must repeat an employee before a table counts as a history


def find_roles(
    table: Table, settings: FlowSettings, use: TableUse, is_alone: bool
) -> tuple[dict[str, str], list[Notice]]:
    """The column of each role that the table has, and warnings about the guesses."""
    given = _own(table, settings, use, is_alone)
    guessed, warnings = guess_columns(table, given)
    if use.part in (None, "dated") and (history := _as_history(table, given, guessed, is_alone)):
        return history
    if is_alone and guessed.decision_column and not (guessed.exit_column or given.decision_column):
        # Where nothing else dates the exits, a “Layoff Notice Date” has to.
        guessed, warnings = guess_columns(table, given.replace(decision_column=""))
    roles = {role: guessed.column(role) for role in ROLES if guessed.column(role)}
    roles.pop("action", None)
    if not is_alone:
        roles = _among_others(table, roles, given)
    free = [RoleEvidence(table, name) for name in table.frame if name not in roles.values()]
    may_be_dated = "hire" in roles and "snapshot" not in roles and given.effective_column is None
    if may_be_dated and _repeats(table, roles.get("id"), roles["hire"]):
        roles["effective"] = effective_date(free, EFFECTIVE[:2])
    if roles.get("effective") and given.sequence_column is None:
        roles["sequence"] = _named(free, SEQUENCE)
    # Among stacked rosters, only two rows of one day show that someone holds two jobs at once.
    day = None if table.stated.face_value else roles.get("snapshot")
    if given.job_column is None and _repeats(table, roles.get("id"), day, share=0):
        roles["job"] = _named(free, JOB) or ("" if roles.get("effective") else _named(free, JOB_IN_A_ROSTER))
    return {role: name for role, name in roles.items() if name}, warnings


def effective_date(columns: list[RoleEvidence], patterns: tuple[str, ...] = EFFECTIVE) -> str:
    """The column whose name says best that its dates are those of the rows; "" if there is none."""
    for pattern in patterns:
        for column in columns:
            if (
                column.is_named(pattern)
                and not column.is_named(NOT_EFFECTIVE)
                and (column.holds_dates or column.should_hold_dates)
            ):
                return column.name
    return ""


def _own(table: Table, settings: FlowSettings, use: TableUse, is_alone: bool) -> FlowSettings:
    """Among several tables, a setting that names a column of another says nothing about this one."""
    changes: dict[str, str | None] = {}
    for role in () if is_alone else ROLES:
        try:
            split_names(table, settings.column(role) or str(table.frame.columns[0]))
        except InputError:
            changes[f"{role}_column"] = None
    named = {"id_column": use.id_column, "effective_column": use.date_column}
    changes |= {key: name and table.name(name) for key, name in named.items() if name is not None}
    return settings.replace(**changes)


def _as_history(
    table: Table, given: FlowSettings, guessed: FlowSettings, is_alone: bool
) -> tuple[dict[str, str], list[Notice]] | None:
    columns = [RoleEvidence(table, name) for name in table.frame]
    has_own_dates = all(_is_plain(table, guessed.column(role), role) for role in ("hire", "exit"))
    action = given.action_column
    if action is None:
        hire = guessed.hire_column if has_own_dates else None
        needs_repeats = is_alone or _is_plain(table, guessed.column("hire"), "hire")
        if needs_repeats and not _repeats(table, guessed.id_column, hire):
            return None
        action = _action(columns, bool(guessed.exit_column), given)
    if not action:
        return None
    # A start and an end with a reason make a segment of a job; an action has only its one date.
    free = [one for one in columns if not (one.name == guessed.hire_column and one.rank("hire") in (0, 1))]
    free = [one for one in free if one.name != guessed.decision_column]
    effective = given.effective_column or effective_date(free)
    if not effective and given.action_column:
        raise InputError("A history needs the date of each action.", "Set `effective_column`.")
    if not effective or (guessed.snapshot_column and has_own_dates and not given.action_column):
        return None
    fixed = {"action": table.name(action), "effective": table.name(effective), "snapshot": "", "status": ""}
    for role, pattern in (("sequence", SEQUENCE), ("job", JOB)):
        if getattr(given, f"{role}_column") is None:
            fixed[role] = _named(columns, pattern)
    guessed, warnings = guess_columns(
        table, given.replace(**{f"{r}_column": name for r, name in fixed.items()})
    )
    roles = {role: guessed.column(role) for role in ROLES if guessed.column(role)}
    for role in ("hire", "exit"):  # a mere start or end is the row's, not the employee's
        if not (given.column(role) or _is_plain(table, roles.get(role, ""), role)):
            roles.pop(role, None)
    return roles, warnings


def _action(columns: list[RoleEvidence], has_ends: bool, given: FlowSettings) -> str:
    """A column so named with an exit among its values, or else one plainly called the action.

    Where the rows have ends of their own, a column of only starts or only exits merely explains those.
    """
    for pattern in ACTION if has_ends else ACTION + STATUS:
        for column in columns:
            if (
                not column.is_named(pattern)
                or column.is_named(NOT_THE_ACTION)
                or column.sample.nunique() > 500
            ):
                continue
            labels = column.table.value_labels.get(column.name, {})
            texts = column.table.frame[column.name].unique().tolist()
            sides = {given.actions.get(text) or suggest_action(labels.get(text, text)) for text in texts}
            sides &= {"start", "exit"}
            is_plain = column.is_named(PLAINLY_THE_ACTION)
            is_enough = not has_ends and (is_plain or ("exit" in sides and pattern == ACTION[0]))
            if len(sides) == 2 or is_enough or (is_plain and not sides):
                return column.name
    return ""


def _is_plain(table: Table, name: str, role: str) -> bool:
    """Whether a column's name says hire or termination, and not just start or end."""
    return name in table.frame and RoleEvidence(table, name).rank(role) in (
        (0, 1) if role == "hire" else (0,)
    )


def _among_others(table: Table, roles: dict[str, str], given: FlowSettings) -> dict[str, str]:
    """A list of leavers may call its exits just “Date”, and a table without exits has no reasons for them."""
    reason = RoleEvidence(table, roles["reason"]) if "reason" in roles else None
    if "exit" not in roles and given.exit_column != "":
        title = " ".join(map(name_words, (table.origin.name, table.prose)))
        says_so = LEAVERS.search(title) or (
            reason and (reason.rank("reason") == 0 or reason.reason_fit(())[1])
        )
        dates = [
            name
            for name in table.frame
            if name not in roles.values() and RoleEvidence(table, name).holds_days
        ]
        if says_so and len(dates) == 1 and not _repeats(table, roles.get("id"), share=0.25):
            return {role: name for role, name in roles.items() if role != "effective"} | {"exit": dates[0]}
    if reason and "exit" not in roles and reason.rank("reason") != 0 and not given.reason_column:
        del roles["reason"]
    return roles


def _named(columns: list[RoleEvidence], pattern: str) -> str:
    return next((one.name for one in columns if one.is_named(pattern) and not one.is_named(r"\bdate")), "")


def _repeats(table: Table, id_column: str | None, along: str | None = None, share: float = REPEATS) -> bool:
    """Whether more than a share of the rows repeat an id, and with it any column named `along`."""
    if not id_column or id_column not in table.frame:
        return False
    codes, ids = pd.factorize(table.frame[id_column])
    has_id = np.asarray(ids != "")[codes]
    if along in table.frame and len(ids) < len(codes):
        codes = codes + len(ids) * pd.factorize(table.frame[along])[0]
    return has_id.sum() - len(pd.unique(codes[has_id])) > share * len(codes)
