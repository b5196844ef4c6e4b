"""Counts how each table's ids match the people's, and sets aside the rows that belong to nobody."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from analytics.arrays import Mask
from analytics.notices import Notice, Seriousness
from analytics.records.careers.ids import NOBODY
from analytics.records.careers.ledger import Cause, LedgerKeeper
from analytics.records.careers.production.account import Ids, Production
from analytics.records.careers.production.mapped import MappedTable
from analytics.records.careers.production.roles import LEAVERS
from analytics.records.words import counted, name_words, quoted


def match_ids(
    mapped: Sequence[MappedTable], roster: MappedTable, keeper: LedgerKeeper, made: Production
) -> None:
    """Completes each table's account, and warns of employees whom a table lacks."""
    founders = [one for one in mapped if one.part == "people" or one.is_history]
    accounts = list(made.account.tables)

    def has(*tables: MappedTable) -> Mask:
        """For each person, whether a table has them. The last stands for NOBODY."""
        found = np.zeros(len(made.account.keys) + 1, bool)
        for table in tables:
            found[table.person[table.person >= 0]] = True
        return found

    for at, one in enumerate(mapped):
        if one.part == "unused":
            continue
        others = [other for other in founders if other is not one]
        is_here = has(one)
        is_theirs = has(*others) if others else is_here
        accounts[at] = replace(accounts[at], matched=int((is_here & is_theirs).sum()))
        if one.part == "people":
            if "snapshot" not in roster.roles:  # among snapshots, leavers are on the earlier rosters
                made.warnings += _warnings_about_stayers(one, accounts[at].matched, founders)
            continue
        is_stray = ~is_theirs[one.person] & (one.person >= 0)
        keeper.note_rows(one.row[one.person < 0], Cause.NO_ID)
        keeper.note_rows(one.row[is_stray & (not one.is_history)], Cause.UNMATCHED)
        missing = Ids.of(roster, ~is_here[np.maximum(roster.person, NOBODY)])
        accounts[at] = replace(accounts[at], only_here=Ids.of(one, is_stray), missing=missing)
        # Nobody expects a list of leavers, of notices or of reviews to have everyone.
        is_whole_history = one.is_history and any(
            action.counts_as != "exit" for action in made.account.actions
        )
        is_of_everyone = one.part == "columns" and not {"exit", "decision"} & set(one.roles)
        if missing.count and (is_whole_history or is_of_everyone):
            fact = f"“{one.name}” has no row for {counted(missing.count, 'employee')} ({missing.examples})."
            made.warnings.append(Notice("employees-not-in-table", fact))
    made.account.tables = tuple(accounts)


def _warnings_about_stayers(
    one: MappedTable, also_elsewhere: int, founders: Sequence[MappedTable]
) -> list[Notice]:
    """Everyone in a list without exits counts as still employed, unless another list says otherwise."""
    leavers = [other for other in founders if "exit" in other.roles and other.part == "people"]
    if "exit" in one.roles or not leavers:
        return []
    if LEAVERS.search(name_words(f"{one.name} {one.table.prose}")):
        fact = (
            f"“{one.name}” seems to list leavers, but no column was recognised as the exit date, so they "
            "count as still employed."
        )
        return [Notice("leavers-without-exits", fact, "Set `exit_column`.", Seriousness.SERIOUS)]
    if 0 < also_elsewhere < sum(len(other.row) for other in leavers) / 2:
        fact = (
            f"“{one.name}” shares {counted(also_elsewhere, 'employee')} with "
            f"{quoted(other.name for other in leavers)}. "
            "With the same hire date they count as having left, and with a later one as rehired."
        )
        return [Notice("stayers-among-leavers", fact)]
    return []
