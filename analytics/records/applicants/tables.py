"""Several tables as one log: applications one under the other, and other tables joined to them by id."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analytics.arrays import Integers, Mask
from analytics.errors import InputError
from analytics.notices import Notice
from analytics.records.applicants.guessing import NAMES, first_stage, guess_columns, is_log
from analytics.records.applicants.settings import ROLES, ApplicantSettings
from analytics.records.applicants.stages import APPLICATION, value_counts
from analytics.records.careers.ids import NOBODY, number_people
from analytics.records.careers.ledger import Cause, LedgerKeeper
from analytics.records.places import places_in
from analytics.records.table import Contents, Table
from analytics.records.values.numbers import possible_numbers
from analytics.records.words import counted, folded, listed, name_words, quoted

APPLICATIONS, HIRES, COLUMNS, MARKET, UNUSED = "applications", "hires", "columns", "availability", "unused"
AVAILABILITY = r"^(?!.*\b(date|start|source)\b).*(availab|benchmark|labou?r market)"
STEPS_JOINED = "steps-joined"
OF_HIRES = r"\bhire[ds]?\b|\bstarters\b|\boffers\b"


@dataclass(frozen=True, eq=False)
class LogTables:
    """What each table is for, and the rows of applications with every column that the others add."""

    parts: dict[str, str]  # by the table's name
    log: Table
    hires: tuple[tuple[Table, Integers], ...]  # each list of hires, and its rows' numbers in the ledger
    market: Table | None
    keeper: LedgerKeeper  # in which the log's rows come first
    warnings: tuple[Notice, ...]  # about how the tables of applications were matched


def market_columns(table: Table, settings: ApplicantSettings) -> list[str]:
    """The columns of availability figures, if this is a table of them."""
    if (given := settings.availability_column) is not None:
        return [table.name(given)] if given and table.has(given) else []
    named = [name for name in table.frame if re.search(AVAILABILITY, name_words(name))]
    if named and (is_log(table) or can_join(table)):
        return []
    return [name for name in named if np.isfinite(possible_numbers(table.frame[name])).any()] or named


def can_join(table: Table) -> bool:
    """Whether a table has ids by which it could be joined to a log."""
    return bool(guess_columns(table, ApplicantSettings()).id_column)


def put_together(contents: Contents, settings: ApplicantSettings) -> LogTables:
    """The tables by their parts. It is an error if none holds applications or hires."""
    tables = contents.tables
    if len(tables) > 1:
        names = tuple(table.origin.name for table in tables)
        tables = tuple(
            replace(table, lines=places_in(at, table.lines), made_from=names)
            for at, table in enumerate(tables)
        )
    market = next((table for table in tables if len(tables) > 1 and market_columns(table, settings)), None)
    of_people = [table for table in tables if table is not market]
    main = of_people[0]
    if len(of_people) > 1:
        main = max(of_people, key=lambda table: (_is_main(table, settings), len(table.frame)))
    warnings: list[Notice] = []
    tables = tuple(
        table if table in (main, market) else _in_terms_of(table, main, settings, warnings)
        for table in tables
    )
    parts = {table: MARKET if table is market else _part(table, main) for table in tables}
    stacked, hires, further = (
        [table for table in tables if parts[table] == part] for part in (APPLICATIONS, HIRES, COLUMNS)
    )
    used = [*stacked, *hires, *further]
    ends = np.cumsum([len(table.frame) for table in used])
    rows = {table: np.arange(end - len(table.frame), end) for table, end in zip(used, ends, strict=True)}
    keeper = LedgerKeeper(used, np.arange(ends[-1]))
    log = _stacked(stacked, main)
    for table in further:
        log = _with_columns(log, table, settings, rows[table], keeper)
    named = {table.origin.name: part for table, part in parts.items()}
    of_hires = tuple((table, rows[table]) for table in hires)
    if not any(one.code == STEPS_JOINED for one in warnings):  # steps lack the applicants' columns by design
        warnings += _columns_lacking(stacked)
    return LogTables(named, log, of_hires, market, keeper, tuple(warnings))


def _is_main(table: Table, settings: ApplicantSettings) -> tuple[bool, bool, bool]:
    stated = [settings.stage_column, *(settings.stage_columns or ()), *(settings.chosen or ())]
    has_stages = is_log(table) and bool(_roles(table, settings).get("stage"))
    return any(table.has(name) for name in stated if name), is_log(table), has_stages


def _roles(table: Table, settings: ApplicantSettings) -> dict[str, str]:
    """One table's own column for each role that it has: as set, or else guessed."""
    stated = {f"{role}_column": name for role in ROLES if table.has(name := settings.column(role)) and name}
    found = guess_columns(table, ApplicantSettings.parse(stated))
    return {role: name for role in ROLES if (name := found.column(role)) and table.has(name)}


def _in_terms_of(table: Table, main: Table, settings: ApplicantSettings, warnings: list[Notice]) -> Table:
    """A further table of applications with the main one's columns; any other table as it is."""
    own, mains, name = _roles(table, settings), _roles(main, settings), table.origin.name
    renamed = {own[role]: mains[role] for role in own if role in mains}
    renamed = {old: new for old, new in renamed.items() if not (table.has(new) or main.has(old))}
    alike = replace(table, frame=table.frame.rename(columns=renamed))
    if "stage" in mains and "stage" not in own and _has_everyone(table, own, main, mains, settings):
        first = settings.stages[0] if settings.stages else first_stage(value_counts(main, mains["stage"]))
        fact = f"Applications in “{name}” with no row in “{main.origin.name}” got no further than applying."
        warnings.append(Notice(STEPS_JOINED, fact))
        added = dict.fromkeys((column for column in main.frame if not alike.has(column)), "")
        return replace(alike, frame=alike.frame.assign(**added | {mains["stage"]: first or APPLICATION}))
    says_how_far = own.keys() & {"stage", "disposition"}
    is_alike = says_how_far and says_how_far == mains.keys() & {"stage", "disposition"}
    if not (renamed and is_alike and _part(alike, main) == APPLICATIONS):
        return table
    pairs = listed(f"“{old}” as “{new}”" for old, new in renamed.items())
    warnings.append(
        Notice("columns-matched", f"To match “{main.origin.name}”, “{name}” was read with {pairs}.")
    )
    return alike


def _has_everyone(
    table: Table, own: dict[str, str], steps: Table, theirs: dict[str, str], settings: ApplicantSettings
) -> bool:
    """Whether a table lists the applications, while another has the steps of only those who went on."""
    is_dated = re.search(NAMES["date"][0], name_words(own.get("date", "")))
    keys = {"id", "requisition"}
    if not (is_dated and "id" in own and keys & own.keys() == keys & theirs.keys()):
        return False
    went_on, applied = _people(steps, table, settings)
    return bool(np.isin(went_on, applied).mean() > 0.5 and not np.isin(applied, went_on).all())


def _columns_lacking(stacked: list[Table]) -> list[Notice]:
    """A notice for each table that lacks a column which the others have. Its rows are blank there."""
    names = list({folded(name): name for table in stacked for name in table.frame}.values())
    return [
        Notice(
            "columns-lacking",
            f"“{table.origin.name}” has no column {quoted(lacking)}, so that is blank on its "
            f"{counted(len(table.frame), 'row')}.",
            "If it goes by another name there, give it the same name in every file.",
        )
        for table in stacked
        if (lacking := [name for name in names if not table.has(name)])
    ]


def _part(table: Table, main: Table) -> str:
    if table is main:
        return APPLICATIONS
    own, mains = (guess_columns(one, ApplicantSettings()) for one in (table, main))
    says_how_far = own.stage_column or own.stage_columns or own.disposition_column
    names = [name_words(name) for name in (table.origin.name, *table.frame)]
    is_of_hires = any(re.search(OF_HIRES, name) for name in names) and not says_how_far
    is_main_of_hires = re.search(OF_HIRES, name_words(main.origin.name))
    if is_of_hires and own.id_column and mains.id_column and not is_main_of_hires:
        return HIRES
    if sum(map(table.has, main.frame)) >= 0.75 * main.frame.shape[1]:
        return APPLICATIONS
    return COLUMNS if own.id_column and mains.id_column and not own.stage_column else UNUSED


def _stacked(tables: list[Table], main: Table) -> Table:
    if len(tables) == 1:
        return main
    spelling = {folded(name): name for table in (*tables, main) for name in table.frame}
    frames = [table.frame.rename(columns=lambda name: spelling[folded(name)]) for table in tables]
    frame = pd.concat(frames, ignore_index=True).fillna("")
    return replace(main, frame=frame, lines=np.concatenate([table.lines for table in tables]))


def _people(log: Table, other: Table, settings: ApplicantSettings) -> tuple[Integers, Integers]:
    """A number for the person on each row of both tables. With requisitions in both, for the application."""
    ours, theirs = guess_columns(log, settings), guess_columns(other, ApplicantSettings())
    if not ours.id_column:
        raise InputError(
            f"“{other.origin.name}” cannot be joined without ids.", "Set `applicants.id_column`."
        )
    people = number_people([log.column(ours.id_column), other.column(theirs.column("id"))])[0]
    if ours.requisition_column and theirs.requisition_column:
        posts, known = number_people(
            [log.column(ours.requisition_column), other.column(theirs.requisition_column)]
        )
        people = [
            np.where(person == NOBODY, NOBODY, person * (len(known) + 1) + post + 1)  # type: ignore[operator]
            for person, post in zip(people, posts, strict=True)
        ]
    return people[0], people[1]  # type: ignore[return-value]


def _with_columns(
    log: Table, table: Table, settings: ApplicantSettings, rows: Integers, keeper: LedgerKeeper
) -> Table:
    """The log with another table's own columns, such as those of a self-identification form."""
    ours, theirs = _people(log, table, settings)
    is_matched = np.isin(theirs, ours) & (theirs != NOBODY)
    own_id = guess_columns(table, ApplicantSettings()).id_column
    added = table.frame[[name for name in table.frame if not log.has(name) and name != own_id]]
    distinct = added.set_axis(theirs)[is_matched].reset_index(names="\0").drop_duplicates()
    disputed = distinct["\0"][distinct["\0"].duplicated()]
    keeper.note_rows(rows[is_matched], Cause.JOINED)
    keeper.note_rows(rows[np.isin(theirs, disputed)], Cause.ANSWERS_DIFFER)
    keeper.note_rows(rows[~is_matched], Cause.NO_APPLICATION)
    latest = added.set_axis(theirs)[is_matched & ~pd.Index(theirs).duplicated(keep="last")]
    return replace(log, frame=log.frame.join(latest.reindex(ours).fillna("").reset_index(drop=True)))


def listed_as_hired(tables: LogTables, settings: ApplicantSettings, rank: Integers) -> Mask:
    """The log's rows that the lists of hires name. Of several that fit, it is the highest in `rank`."""
    is_hired, order = np.zeros(len(rank), bool), np.argsort(rank, kind="stable")
    for table, rows in tables.hires:
        ours, theirs = _people(tables.log, table, settings)
        is_matched = np.isin(theirs, ours) & (theirs != NOBODY)
        tables.keeper.note_rows(rows[is_matched], Cause.JOINED)
        tables.keeper.note_rows(rows[~is_matched], Cause.HIRE_WITHOUT_APPLICATION)
        best = order[~pd.Index(ours[order]).duplicated(keep="last")]
        is_hired[best[np.isin(ours[best], theirs[is_matched])]] = True
        if not guess_columns(table, ApplicantSettings()).requisition_column:
            several = np.isin(theirs, ours[pd.Index(ours).duplicated()])
            tables.keeper.note_rows(rows[is_matched & several], Cause.WHICH_APPLICATION)
    return is_hired
