"""Who is in which group under a comparison: the one place where that is worked out."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analytics.arrays import Integers, Mask
from analytics.claim.comparison import Comparison, GroupName
from analytics.claim.rows import RowChoice, Rows
from analytics.claim.rules import Categories, Threshold
from analytics.errors import InputError
from analytics.records.flow import Flow
from analytics.records.source import for_column
from analytics.records.table import Table

REFERENCE, PROTECTED = 0, 1
ALWAYS, NEVER = -(10**7), 10**7  # day numbers beyond any window
NO_AGES = (
    "The claim is about age, and the file gives nobody's age on applying.",
    "Choose the protected group by a column, such as sex or race (`comparison.protected`).",
)


@dataclass(frozen=True, eq=False)
class Groups:
    """The days on which each spell of a flow is in each group. A row set aside is never in either."""

    protected_from: Integers
    reference_before: Integers
    names: tuple[GroupName, GroupName]  # reference, protected

    @classmethod
    def of(cls, flow: Flow, comparison: Comparison, rows: Rows | None = None) -> "Groups":
        """The groups of the `rows` still kept. Rows that a rule cannot place are set aside in `rows`."""
        rows = rows or rows_under(comparison, flow.table)
        if comparison.is_by_age:
            if (is_ageless := np.isnat(flow.birth)).all():
                raise InputError(*NO_AGES)
            rows.drop(is_ageless, "no birth date or age")
            joins, leaves = flow.birthday(comparison.cutoff), flow.birthday(comparison.reference_age)
            names = comparison.names()
        else:
            reference, protected = match_groups(rows, comparison)
            joins, leaves = np.where(protected, ALWAYS, NEVER), np.where(reference, NEVER, ALWAYS)
            names = _names(rows, comparison, reference)
        return cls(np.where(rows.kept, joins, NEVER), np.where(rows.kept, leaves, ALWAYS), names)

    def on(self, day: ArrayLike) -> tuple[Mask, Mask]:
        """The spells in the reference and in the protected group, on one day or on a day for each."""
        return np.asarray(day) < self.reference_before, self.protected_from <= np.asarray(day)


def rows_under(comparison: Comparison, table: Table, choice: RowChoice | None = None) -> Rows:
    """The rows that a method's own choice keeps, with blanks read as the comparison says."""
    choice = choice or RowChoice()
    blanks = (*choice.blank_means_no, *filter(table.has, comparison.blank_means_no))
    return Rows(table, choice.model_copy(update={"blank_means_no": blanks}), comparison.words.person)


def match_groups(rows: Rows, comparison: Comparison) -> tuple[Mask, Mask]:
    """The rows in the reference and in the protected group, under a comparison by rules.

    Rows whose group is unknown, and rows in neither group, are set aside. The masks span the whole table.
    """
    protected = np.ones_like(rows.kept)
    for name, rule in comparison.protected.items():
        spared = for_column(comparison.reference, name) or ()
        protected &= rows.match(name, rule, not comparison.reference, spared).member
    if not comparison.reference:
        return ~protected, protected
    reference = rows.match_all(comparison.reference, rest_is_used=False)
    if (both := protected & reference & rows.kept).any():
        raise rows.error(
            f"Nobody can be in both groups, as on {rows.table.where(both)}.",
            "Change who is protected, or who they are compared with.",
        )
    rows.keep_groups(protected | reference)
    return reference, protected


def note_leans(
    rows: Rows,
    comparison: Comparison,
    groups: tuple[Mask, Mask],
    outcome: tuple[Mask, Mask, str],
    people: Integers | None = None,
) -> None:
    """Says whether the rows set aside lean to one of `match_groups`'s groups, or else in their outcome.

    `outcome` is who had it, of whom that is known, and those people in words.
    """
    (reference, protected), label = groups, comparison.names(rows.table)[1].label
    unplaced = rows.unknown_in([*comparison.protected, *comparison.reference])
    placed = (reference | protected) & ~unplaced
    rows.note_lean(placed, protected, placed, f"“{label}”", people, "The rows set aside")
    rows.note_lean(unplaced, *outcome, people, "The rows whose group is unknown")


def _names(rows: Rows, comparison: Comparison, reference: Mask) -> tuple[GroupName, GroupName]:
    """The groups' names. Where the others are the rest of one column's values, those values name them."""
    others, protected = comparison.names(rows.table)
    if not (reference & rows.kept).any():
        raise rows.error(f"Everyone counted is in “{protected.label}”.", "Leave one to compare with.")
    (name, rule), *more = comparison.protected.items()
    if not (more or comparison.reference or isinstance(rule, Threshold)):
        values = Categories.of(rows.table, name)
        rest = tuple(values.labels[code] for code in np.unique(values.codes[reference & rows.kept]))
        others = comparison.name_for({name: rest}, rows.table)
    return others, protected
