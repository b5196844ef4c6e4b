"""From every table of a production to one roster and the values that change."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.records.careers.ids import NOBODY, number_people
from analytics.records.careers.ledger import Cause, LedgerKeeper
from analytics.records.careers.mapping import Column
from analytics.records.careers.production import history, side_by_side
from analytics.records.careers.production.account import PARTS, Account, Ids, TableAccount
from analytics.records.careers.production.actions import check_actions, list_actions
from analytics.records.careers.production.dated import JOBS, Changes, Timeline
from analytics.records.careers.production.joining import joined, one_roster, stacked
from analytics.records.careers.production.mapped import Calendar, Mapped, free_name
from analytics.records.careers.production.parts import Candidate, settle_parts
from analytics.records.careers.production.roles import LEAVERS, find_roles
from analytics.records.careers.row_dates import MISSING
from analytics.records.careers.settings import ROLES, FlowSettings, TableUse
from analytics.records.places import places_in
from analytics.records.table import Contents, Table
from analytics.records.words import counted, folded, listed, name_words, quoted

OF_THE_PERSON = (
    "id",
    "birth",
    "age",
    "hire",
    "rehire",
    "exit",
)  # roles that a history may repeat on each row


@dataclass(eq=False)
class Production:
    """The work of putting the tables together. `assemble` fills it in."""

    settings: FlowSettings  # with the guesses so far, in the tables' own terms
    account: Account = field(default_factory=Account)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    changes: list[Changes] = field(default_factory=list)


def assemble(contents: Contents, made: Production) -> tuple[Mapped, LedgerKeeper]:
    """The roster, with a row for each spell or each of its parts, and the ledger of the rows so far."""
    given, tables = made.settings, _placed(contents.tables)
    calendar = Calendar(given, tables)
    mapped, parts = _mapped(tables, made)
    used = [one for one, part in zip(mapped, parts, strict=True) if part != "unused"]
    _tell_reading(contents, used, made)
    keeper = LedgerKeeper([one.table for one in used], np.concatenate([one.person for one in used]))
    by_part = {part: [one for one, its in zip(mapped, parts, strict=True) if its == part] for part in PARTS}
    made.account.is_reshaped = len(used) > 1 or "action" in used[0].roles
    _check_joins(by_part, len(used))

    people = [_unfolded(one, calendar, made) for one in by_part["people"]]
    roster = None
    if people:
        roster, found = one_roster(people, keeper)
        made.account.disagreements += found
    histories = [one for one in by_part["dated"] if "action" in one.roles]
    facts = [calendar.plain(one) for one in by_part["columns"]]
    if histories:
        timeline, kind, actions = _classed(histories, calendar, keeper, made)
        own = _take_values(timeline.where(kind != history.EXIT), timeline, calendar, keeper, made)
        newcomers = own.take(~np.isin(own.person, roster.person)) if roster else own
        roster, facts = (
            (stacked([roster, newcomers], source=False), [own, *facts]) if roster else (own, facts)
        )
    assert roster is not None  # _check_joins saw to that
    for one in by_part["dated"]:
        if "action" not in one.roles:
            rows = Timeline.of(one, calendar, keeper)
            if Column(one.table, one.roles["effective"]).precision < 3:
                made.assumptions.append(
                    f"The values in “{one.name}” count from the end of their month or year."
                )
            facts.append(_take_values(rows, rows, calendar, keeper, made))
    for other in facts:
        roster, found = joined(roster, other, calendar, keeper)
        made.account.disagreements += found
    _account_for_ids(mapped, parts, roster, keeper, made)
    if histories:
        roster, warnings = history.spells_of(timeline, kind, actions, roster, calendar, keeper)
        made.warnings += warnings
    elif "effective" in roster.roles:
        _take_roster_values(roster, calendar, keeper, made)
    made.warnings += made.account.warnings
    return _beside_dated(roster, made), keeper


def _placed(tables: Sequence[Table]) -> list[Table]:
    if len(tables) == 1:
        return list(tables)
    names = tuple(table.origin.name for table in tables)
    return [
        replace(
            table,
            lines=places_in(number, table.lines),
            skipped=tuple(replace(one, line=int(places_in(number, one.line))) for one in table.skipped),
            made_from=names,
        )
        for number, table in enumerate(tables)
    ]


def _mapped(tables: Sequence[Table], made: Production) -> tuple[list[Mapped], list[str]]:
    """Every table with its roles and people, and its part. The guesses go into the settings."""
    given, names = made.settings, [table.origin.name for table in tables]
    uses = {folded(name): use for name, use in given.tables.items()}
    if unknown := [name for name in given.tables if folded(name) not in map(folded, names)]:
        made.warnings.append(f"`tables` names {quoted(unknown)}, but the tables are {quoted(names, 40)}.")
    candidates, doubts = [], []
    for table in tables:
        use = uses.get(folded(table.origin.name), TableUse())
        roles, its_doubts = find_roles(table, given, use, len(tables) == 1)
        candidates.append(Candidate(table, roles, use))
        doubts.append(its_doubts)
    if len(tables) == 1:
        candidates[0].part = "dated" if "action" in candidates[0].roles else "people"
    else:
        settle_parts(candidates)
    ids = [one.table.column(one.roles["id"]) if "id" in one.roles else None for one in candidates]
    people, made.account.keys = number_people(ids)
    mapped, first_row = [], 0
    for one, person, its_doubts in zip(candidates, people, doubts, strict=True):
        rows = len(one.table.frame)
        person = np.full(rows, NOBODY) if person is None else person
        mapped.append(Mapped(one.table, one.roles, person, first_row + np.arange(rows)))
        if one.part != "unused":
            first_row += rows
            made.warnings += [
                _about(one.table, text) for text in its_doubts if one.part != "dated" or "action" in one.roles
            ]
    made.account.tables = tuple(
        TableAccount(
            one.name,
            candidate.part,
            len(one.row),
            one.roles.get("id", ""),
            one.roles.get("effective", ""),
            one.person,
            len(pd.unique(one.person[one.person >= 0])),
        )
        for one, candidate in zip(mapped, candidates, strict=True)
    )
    _pin(candidates, made)
    return mapped, [one.part for one in candidates]


def _pin(candidates: Sequence[Candidate], made: Production) -> None:
    """Writes the guesses into the settings, and says that they were guesses."""
    given = made.settings
    used = [one for one in candidates if one.part != "unused"]
    if not used:
        raise InputError("No table is used. Give one the part “people” in `tables`.")
    # A history's roles come first, and mere dated values have no say.
    voters = sorted(used, key=lambda one: ("action" not in one.roles, one.part != "people"))
    columns = {
        f"{role}_column": given.column(role) * (len(candidates) > 1)
        or next((one.roles[role] for one in voters if role in one.roles), "")
        for role in ROLES
    }
    made.settings = given.replace(**columns)
    if len(candidates) == 1:
        return
    made.settings = made.settings.replace(
        tables={
            one.name: {"part": one.part}
            | ({} if one.part == "unused" else {"id_column": one.id_column})
            | ({"date_column": one.date_column} if one.part == "dated" else {})
            for one in made.account.tables
        }
    )
    if guessed := [one for one in candidates if one.use.part is None]:
        sides = [
            f"{words.capitalize()}: {quoted(names, 20)}."
            for part, words in PARTS.items()
            if (names := [one.table.origin.name for one in guessed if one.part == part])
        ]
        made.warnings.append(
            f"Each table's part was guessed. {' '.join(sides)} Set `tables` to confirm or change this."
        )


def _about(table: Table, text: str) -> str:
    return f"In “{table.origin.name}”: {text}" if table.made_from else text


def _tell_reading(contents: Contents, used: Sequence[Mapped], made: Production) -> None:
    tables = [one.table for one in used]
    made.warnings[:0] = [_about(table, text) for table in tables for text in table.warnings]
    made.notes += [_about(one, text) for one in tables for text in one.notes if text not in one.warnings]
    made.notes += [f"“{origin.name}” was not read: {why}" for origin, why in contents.passed_over]


def _check_joins(by_part: dict, used: int) -> None:
    if not (by_part["people"] or any("action" in one.roles for one in by_part["dated"])):
        raise InputError("No table lists the people or their hires. Give one the part “people” in `tables`.")
    for one in (*by_part["columns"], *by_part["dated"]):
        if "id" not in one.roles:
            where = "`id_column`" if used == 1 else "its `id_column` in `tables`"
            raise InputError(f"No id tells whose rows those of “{one.name}” are. Set {where}.")
    for one in by_part["dated"]:
        if "effective" not in one.roles:
            raise InputError(f"No column dates the rows of “{one.name}”. Set its `date_column` in `tables`.")


def _unfolded(mapped: Mapped, calendar: Calendar, made: Production) -> Mapped:
    """A list of people with a row for each spell and one exit column, and plain dates if it meets others."""
    given, table = calendar.settings, mapped.table
    spells, exits = (), ()
    if "exit" in mapped.roles and "hire" in mapped.roles:
        if given.other_spells is not None:
            spells = tuple(one for one in given.other_spells if not table.made_from or table.has(one[0]))
        elif found := side_by_side.find_spells(mapped, calendar):
            own = next((one for one in found if one[0] == mapped.roles["hire"]), found[0])
            spells = tuple(one for one in found if one is not own)
            roles = dict(zip(("hire", "exit", "reason"), own, strict=True)) | {"rehire": ""}
            mapped = mapped.with_frame(mapped.frame, **roles)
            made.settings = made.settings.replace(**{f"{role}_column": name for role, name in roles.items()})
            made.warnings = [
                text
                for text in made.warnings
                if not any(
                    f"“{one[0]}”" in text or f"“{one[1]}”" in text or f"“{one[2]}”" in text for one in spells
                )
            ]
            made.warnings.append(
                f"A row holds several spells, from {quoted(one[0] for one in found)}. Set `other_spells` to "
                "confirm."
            )
        if given.other_exit_columns is not None:
            exits = tuple(name for name in given.other_exit_columns if not table.made_from or table.has(name))
        elif not spells and (exits := side_by_side.find_exit_columns(mapped, calendar)):
            made.warnings = [text for text in made.warnings if "`exit_column`" not in text]
            made.warnings.append(
                f"The dates in {quoted(exits)} were also taken as exits. Set `other_exit_columns` to confirm "
                "or change this."
            )
    made.settings = made.settings.replace(
        other_spells=tuple(dict.fromkeys((*(made.settings.other_spells or ()), *spells))),
        other_exit_columns=tuple(dict.fromkeys((*(made.settings.other_exit_columns or ()), *exits))),
    )
    made.account.is_reshaped |= bool(spells or exits)
    mapped = calendar.plain(mapped) if made.account.is_reshaped else mapped
    mapped = side_by_side.with_exits(mapped, exits, calendar) if exits else mapped
    return side_by_side.with_spells(mapped, spells, calendar) if spells else mapped


def _classed(
    histories: Sequence[Mapped], calendar: Calendar, keeper: LedgerKeeper, made: Production
) -> tuple[Timeline, np.ndarray, tuple]:
    """All the actions in order, what each row is, and the distinct actions with each row's."""
    mapped = (
        histories[0]
        if len(histories) == 1
        else stacked([calendar.plain(one) for one in histories], source=False)
    )
    timeline = Timeline.of(mapped, calendar, keeper)
    if not len(timeline.at):
        raise InputError(
            f"No row of “{mapped.name}” has both an id and a date in “{mapped.roles['effective']}”."
        )
    is_first, is_last = np.zeros((2, len(mapped.row)), bool)
    is_new = np.diff(timeline.owner // JOBS) != 0
    is_first[timeline.at], is_last[timeline.at] = np.append(True, is_new), np.append(is_new, True)
    actions, codes = list_actions(mapped.table, mapped.roles["action"], is_first, is_last, calendar.settings)
    made.account.actions = actions
    made.warnings += check_actions(actions, mapped.roles["action"])
    made.settings = made.settings.replace(actions={one.text: one.counts_as for one in actions})
    return timeline, history.kinds_of(timeline, actions, codes), (actions, codes)


def _take_values(
    rows: Timeline, everyone: Timeline, calendar: Calendar, keeper: LedgerKeeper, made: Production
) -> Mapped:
    """A row for each employee with what never changes. The columns that do are added to the changes."""
    mapped = rows.mapped
    constant = [name for name in mapped.other_columns if rows.is_constant(name)]
    made.changes += [Changes.of(rows, name, keeper) for name in mapped.other_columns if name not in constant]
    roles = {role: name for role, name in mapped.roles.items() if role in OF_THE_PERSON}
    names = [
        part for name in roles.values() for part in ([name] if name in mapped.frame else name.split(" + "))
    ]
    person = everyone.owner // JOBS
    is_first = np.append(True, np.diff(person) != 0)[: len(person)]
    found = replace(mapped.with_frame(mapped.frame[names + constant]), roles=roles).take(
        everyone.at[is_first]
    )
    cells = {}
    for name in names + constant:
        # The first hire and the last of anything else; an exit's own row has no say on what is constant.
        filled = (rows if name in constant else everyone).values(name)[0]
        step = -1 if name == roles.get("hire") else 1
        at = np.full(person.max(initial=0) + 1, -1)
        at[(filled.owner // JOBS)[::step]] = filled.at[::step]
        at = at[found.person]
        cells[name] = pd.Series(mapped.frame[name].array.take(np.where(at < 0, everyone.at[is_first], at)))
    return calendar.plain(found.with_frame(found.frame.assign(**cells)))


def _take_roster_values(roster: Mapped, calendar: Calendar, keeper: LedgerKeeper, made: Production) -> None:
    """The changes in a roster that has a dated row for each, with the hire and exit repeated on every one."""
    rows = Timeline.of(roster, calendar, LedgerKeeper([roster.table], roster.person))
    if "exit" in roster.roles and "hire" in roster.roles:
        hire, leave = (calendar.days(roster.table, roster.roles[role])[rows.at] for role in ("hire", "exit"))
        rows = rows.where((leave <= MISSING) | (rows.day < leave) | (rows.day <= hire))
    made.changes += [
        Changes.of(rows, name, keeper) for name in roster.other_columns if not rows.is_constant(name)
    ]


def _account_for_ids(
    mapped: Sequence[Mapped], parts: Sequence[str], roster: Mapped, keeper: LedgerKeeper, made: Production
) -> None:
    """Counts how each table's ids match the people's, and sets aside the rows that belong to nobody."""
    tables, keys = list(made.account.tables), len(made.account.keys) + 1
    founders = [
        one
        for one, part in zip(mapped, parts, strict=True)
        if part == "people" or (part == "dated" and "action" in one.roles)
    ]

    def has(*those: Mapped) -> np.ndarray:
        found = np.zeros(keys, bool)
        for one in those:
            found[one.person[one.person >= 0]] = True
        return found

    for at, (one, part) in enumerate(zip(mapped, parts, strict=True)):
        if part == "unused":
            continue
        if part != "people":
            keeper.note_rows(one.row[one.person < 0], Cause.NO_ID)
        others = [other for other in founders if other is not one]
        is_theirs, is_here = has(*others), has(one)
        is_stray = ~is_theirs[one.person] & bool(others) & (part != "people")
        if one not in founders:
            keeper.note_rows(one.row[is_stray & (one.person >= 0)], Cause.UNMATCHED)
        missing = Ids.of(roster, ~is_here[np.maximum(roster.person, -1)]) if part != "people" else Ids()
        matched = int((is_here & is_theirs).sum()) if others else tables[at].ids
        tables[at] = replace(tables[at], matched=matched, only_here=Ids.of(one, is_stray), missing=missing)
        made.warnings += _id_warnings(one, tables[at], founders)
    made.account.tables = tuple(tables)


def _id_warnings(one: Mapped, account: TableAccount, founders: Sequence[Mapped]) -> list[str]:
    found = []
    if (
        account.missing.count
        and "exit" not in one.roles
        and (account.part == "columns" or "action" in one.roles)
    ):
        found.append(
            f"“{one.name}” has no row for {counted(account.missing.count, 'employee')} "
            f"({account.missing.examples})."
        )
    with_exits = [other.name for other in founders if "exit" in other.roles]
    if account.part == "people" and "exit" not in one.roles and with_exits:
        if LEAVERS.search(name_words(f"{one.name} {one.table.prose}")):
            found.append(
                f"“{one.name}” seems to list leavers, but no column was recognised as the exit date, so they "
                "count as still employed. Set `exit_column`."
            )
        elif 0 < account.matched < sum(len(other.row) for other in founders if "exit" in other.roles) / 2:
            found.append(
                f"{counted(account.matched, 'employee')} of “{one.name}” also stand in "
                f"{listed(map('“{}”'.format, with_exits))}. "
                "With the same hire date they count as having left, and with a later one as rehired."
            )
    return found


def _beside_dated(roster: Mapped, made: Production) -> Mapped:
    """A flat column gives way to a dated one of the same name, and stays under another."""
    dated, frame = {folded(one.column) for one in made.changes}, roster.frame
    if "effective" not in roster.roles:
        frame = frame.rename(
            columns={
                name: free_name(f"{name} (undated)", frame)
                for name in roster.other_columns
                if folded(name) in dated
            }
        )
    return roster.with_frame(frame)
