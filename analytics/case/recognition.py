"""Tells what each of some files is, from its columns. The answer is a guess, to be shown and overruled."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from enum import StrEnum

from analytics.claim.columns import ADVERSE_WORDS, Column, guess_selection, profile_columns
from analytics.records.applicants.guessing import is_log
from analytics.records.applicants.settings import ApplicantSettings
from analytics.records.applicants.tables import can_join, market_columns
from analytics.records.careers.mapping import SAMPLE_ROWS, guess_columns
from analytics.records.careers.settings import FlowSettings
from analytics.records.disclosure.read import is_disclosure
from analytics.records.table import Contents, Table
from analytics.records.words import name_words

OF_A_HISTORY = r"action|\bevent|transaction|\beff(ective|dt)?\b|review|rating|apprais|evaluat|perform"
DURATION = r"duration|\bspell|surviv|^(follow ?up |obs\w* )?time$|\b(time|years|months) to\b"
ENDING = r"\bevent|censor|^status$|fail|ended|divorce"
HIRES = r"\b(hires|newhires|starters|joiners)\b"
FAVOUR = r"\b(hired|promoted|selected|passed|offered|accepted|interviewed)\b"


class Kind(StrEnum):
    """What a file can be used as."""

    FLOW = "flow"  # or a part of it
    APPLICANTS = "applicants"  # or hires, or the availability to set them against
    DISCLOSURE = "disclosure"
    DECISIONS = "decisions"
    PAY = "pay"
    DURATIONS = "durations"


def recognise(
    files: Mapping[str, Contents | None], has_flow: bool = False, has_log: bool = False
) -> dict[str, Kind | None]:
    """The kind of each file that arrived together, by name; None for one that has no evident use.

    A file without contents needs a setting before it can be read. `has_flow` says whether the case already
    has flow data, and `has_log` whether it has applicants. If nothing else is to be done with the files,
    they are taken as flow data.
    """
    readable = {name: contents for name, contents in files.items() if contents}
    kinds = {name: _kind_of_file(readable[name]) if name in readable else None for name in files}

    if not has_flow and all(contents and _lists_only_hires(contents) for contents in files.values()):
        return dict.fromkeys(files, Kind.APPLICANTS)
    if not has_flow and (has_log or Kind.APPLICANTS in kinds.values()):
        return {name: _beside_a_log(readable.get(name), kind) for name, kind in kinds.items()}
    kinds = {name: None if kind is Kind.APPLICANTS else kind for name, kind in kinds.items()}
    readable = {name: one for name, one in readable.items() if not any(map(_is_about_hiring, one.tables))}

    # The lists of those selected and not may each be a file, and make sense only together.
    lists = [name for name in readable if kinds[name] in (None, Kind.DISCLOSURE)]
    together = Contents(tuple(table for name in lists for table in readable[name].tables))
    if len(lists) > 1 and is_disclosure(together):
        kinds |= dict.fromkeys(lists, Kind.DISCLOSURE)

    if not (has_flow or any(kinds.values())):
        return dict.fromkeys(files, Kind.FLOW)
    if has_flow or Kind.FLOW in kinds.values():
        kinds |= {name: Kind.FLOW for name in readable if _joins(readable[name], kinds[name])}
    return kinds


def _is_about_hiring(table: Table) -> bool:
    return is_log(table) or bool(market_columns(table, ApplicantSettings()))


def _lists_only_hires(contents: Contents) -> bool:
    """Whether each table is named as one of hires, and has neither the ages nor the exits of flow data."""
    for table in contents.tables:
        read = guess_columns(table, FlowSettings())[0]
        is_named = re.search(HIRES, name_words(f"{table.origin.file} {table.origin.name} {table.prose}"))
        if not is_named or read.exit_column or read.birth_column or read.age_column:
            return False
        if not _has_groups(_columns(table)) or _kind_of_table(table):
            return False
    return bool(contents.tables)


def _beside_a_log(contents: Contents | None, kind: Kind | None) -> Kind | None:
    """A case has one kind of records, so what is not a part of the log is left unused, unless it is pay."""
    if contents is None or kind is Kind.PAY:
        return kind
    has_exits = any(guess_columns(table, FlowSettings())[0].exit_column for table in contents.tables)
    if kind is Kind.FLOW and has_exits:
        return None
    return Kind.APPLICANTS if kind in (Kind.APPLICANTS, None) or any(map(can_join, contents.tables)) else None


def _kind_of_file(contents: Contents) -> Kind | None:
    if any(map(_is_about_hiring, contents.tables)):
        return Kind.APPLICANTS
    kinds = [_kind_of_table(table) for table in sorted(contents.tables, key=lambda table: -table.frame.size)]
    if Kind.FLOW in kinds:
        return Kind.FLOW
    return Kind.DISCLOSURE if is_disclosure(contents) else next(filter(None, kinds), None)


def _kind_of_table(table: Table) -> Kind | None:
    read, columns = guess_columns(table, FlowSettings())[0], _columns(table)
    numbers = [column for column in columns.values() if column.kind == "numbers"]
    coded = [column for column in columns.values() if column.has_few_values and column.kind != "dates"]
    is_pay = any(column.is_named("pay") for column in numbers)
    if _is_of_careers(read, columns) or (read.id_column and read.birth_column and not is_pay):
        return Kind.FLOW
    if _any_named(numbers, DURATION) and _any_named(coded, ENDING):
        return Kind.DURATIONS
    is_favoured = _has_groups(columns) and _any_named(coded, FAVOUR) and not is_pay
    is_counted = any(column.is_named("count") for column in numbers)
    is_adverse = is_counted and any(column.values_like(ADVERSE_WORDS) for column in coded)
    if is_favoured or is_adverse or guess_selection(columns, date.min):
        return Kind.DECISIONS
    return Kind.PAY if is_pay else None


def _is_of_careers(read: FlowSettings, columns: dict[str, Column]) -> bool:
    """Spells of employment, or ids with exits, dated actions or reviews."""
    if read.hire_column and (read.exit_column or read.birth_column):
        return True
    is_dated = read.snapshot_column or any(
        column.kind == "dates" and name != read.hire_column for name, column in columns.items()
    )
    is_history = is_dated and _any_named(list(columns.values()), OF_A_HISTORY)
    return bool(read.id_column and (read.exit_column or is_history))


def _joins(contents: Contents, kind: Kind | None) -> bool:
    """Beside flow data, ids are a part of it if they come with birth or hire dates, or have no other use."""
    if kind is Kind.PAY and not any(_has_groups(_columns(table)) for table in contents.tables):
        kind = None  # by itself it could compare nobody
    reads = (guess_columns(table, FlowSettings())[0] for table in contents.tables)
    return kind is not Kind.FLOW and any(
        read.id_column and (read.birth_column or read.hire_column or not kind) for read in reads
    )


def _has_groups(columns: dict[str, Column]) -> bool:
    return any(column.is_named("group") or column.is_named("age") for column in columns.values())


def _columns(table: Table) -> dict[str, Column]:
    """From rows all along the table, which may be long and sorted."""
    step = len(table.frame) // SAMPLE_ROWS + 1
    frame = table.frame.iloc[::step].reset_index(drop=True)
    return profile_columns(replace(table, frame=frame, lines=table.lines[::step]))


def _any_named(columns: list[Column], pattern: str) -> bool:
    return any(re.search(pattern, name_words(column.name)) for column in columns)
