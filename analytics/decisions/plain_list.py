"""The adapter for a plain list: a table with a row for each person, or for so many alike, and no dates."""

import re
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from pydantic import Field

from analytics.arrays import Integers, Mask
from analytics.claim.columns import outcome_counted
from analytics.claim.comparison import Comparison, name_of
from analytics.claim.factors import factors_of
from analytics.claim.groups import match_groups, note_leans, rows_under
from analytics.claim.outcome import ADVERSE_OUTCOME, LAYOFF, Outcome
from analytics.claim.people import head_counts
from analytics.claim.rows import RowChoice, Rows
from analytics.claim.rules import Rules
from analytics.claim.totals import without_totals
from analytics.claim.written_once import filled_down
from analytics.decisions.decisions import Adapter, Decisions
from analytics.decisions.risk_sets import RiskSets
from analytics.errors import InputError
from analytics.notices import Notice, Remedy
from analytics.records.columns.meaning import better_reading
from analytics.records.columns.names import ID
from analytics.records.table import Table
from analytics.records.values.numbers import parse_numbers
from analytics.records.words import folded, name_words, quoted
from analytics.stats.design import Explanation, Units, number_units

MOST_PEOPLE = 10**9

Kind = Literal["table", "flow", "typed", "disclosure"]


class ListSettings(RowChoice):
    """How a list is read. These are fields of the `[selection]` section."""

    source: Kind | None = Field(
        None, title="Data", description="Where the counts come from. Left out, the other settings decide."
    )
    adverse: Rules = Field(
        default={},
        max_length=10,
        title="Adverse outcome",
        description="The rule for having been laid off, rejected or passed over.",
    )
    count: str | None = Field(
        None, title="Count", description="The column of head counts, when a row stands for several people."
    )
    chosen: str | None = Field(
        None,
        title="Number chosen",
        description="In place of an adverse outcome: the column of how many of the count were chosen.",
    )

    @property
    def names_an_outcome(self) -> bool:
        """Whether the settings say who was chosen."""
        return bool(self.adverse or self.chosen)

    @property
    def own_columns(self) -> tuple[str, ...]:
        """The columns that give the outcome and the head counts."""
        return (*self.adverse, *filter(None, (self.count, self.chosen)))

    def outcome_under(self, comparison: Comparison) -> Outcome:
        """The case's outcome for numbers chosen, and a layoff in a disclosure. Any other is only adverse."""
        if self.source == "disclosure":
            return LAYOFF
        return comparison.words if self.chosen and not self.adverse else ADVERSE_OUTCOME


@dataclass(frozen=True, eq=False)
class PlainList(Adapter[Table]):
    """A list under a comparison by rules. Each unit made all its decisions at once."""

    settings: ListSettings = field(default_factory=ListSettings)

    @property
    def digest(self) -> str:
        """The digests of the table, the comparison and the reading together, for a cache key."""
        return super().digest + self.settings.digest

    @property
    def outcome(self) -> Outcome:
        """What it means to be chosen, as far as the list says."""
        return self.settings.outcome_under(self.comparison)

    def identifies_people(self, column: str) -> bool:
        """Whether a column is named as an id, and has a value for each row."""
        return bool(re.search(ID, name_words(column))) and self.table.column(column).is_unique

    def read(self) -> Decisions:
        """A stretch of one day for each row that stands for somebody."""
        table, comparison = self.table, self.comparison
        lacking = [name for name in (*comparison.within, *comparison.adjust_for) if not table.has(name)]
        if lacking or comparison.tenure_bands:
            what = f"no column {quoted(lacking)}" if lacking else "no dates from which to work out tenure"
            raise InputError(f"The list of decisions has {what}.", "Untick that explanation.")
        listed = read_list(table, self.settings, comparison)
        rows = listed.rows
        columns = [factor.key for factor in factors_of(comparison.keeping(["adjust_for"]))]
        explanations = [Explanation.read(rows, name, strict=True) for name in columns]
        explanations = [one.in_shape(comparison.shape, rows) for one in explanations]
        if not listed.count:
            rows.note_repeated_people()
        used = np.flatnonzero(rows.kept & (listed.people > 0))
        return Decisions(
            entry=np.zeros_like(used),
            last_day=np.ones_like(used),
            size=listed.people[used],
            chosen=listed.chosen[used],
            protected=listed.protected[used],
            person=used,
            unit=listed.units.of_row[used],
            unit_names=listed.units.names,
            covariates=self.covariates(explanations, rows, used),
            names=comparison.names(table),
            outcome=self.outcome,
            rows=rows,
        )


@dataclass(frozen=True, eq=False)
class ListedRows:
    """The rows of a list, placed in their groups and units. Arrays span the whole table."""

    rows: Rows
    units: Units
    people: Integers  # that each row stands for
    chosen: Integers  # of those
    reference: Mask
    protected: Mask
    count: str | None  # the column of head counts, given or found

    def cells(self, reference: Mask, protected: Mask) -> Integers:
        """A 2×2 table of two groups for each unit, shape (units, 4)."""
        size = np.where(self.rows.kept & (reference | protected), self.people, 0)
        sets = RiskSets.of_units(self.units.of_row, len(self.units.names))
        return sets.two_by_two(protected, size, np.minimum(self.chosen, size))


def read_list(table: Table, settings: ListSettings, comparison: Comparison) -> ListedRows:
    """Each row's outcome, group, unit and head count, under a comparison by rules."""
    _check_roles(table, settings, comparison)
    count, doubts = _count_column(table, settings, comparison)
    # Head counts are often laid out with the group, too, written once.
    headings = (*comparison.within, *settings.include, *(comparison.protected if count else ()))
    if settings.source != "disclosure":
        table = filled_down(table, headings, (*settings.blank_means_no, *comparison.blank_means_no))
    rows = rows_under(comparison, table, settings)
    rows.warnings += doubts
    adverse = rows.match_all(settings.adverse) if settings.adverse else None
    groups = match_groups(rows, comparison)
    people = _people(rows, count)
    if count and settings.source != "disclosure":
        people = _without_totals(rows, table.name(count), people, settings, comparison)
    if adverse is None:
        chosen = _number_chosen(rows, str(settings.chosen), people)
    else:
        chosen = np.where(adverse, people, 0)
    units = number_units(rows, comparison.within)
    if adverse is not None:
        outcome = adverse, ~rows.unknown_in(settings.adverse), f"“{name_of(settings.adverse, table).label}”"
        note_leans(rows, comparison, groups, outcome, people)
    return ListedRows(rows, units, people * rows.kept, chosen * rows.kept, *groups, count)


def _without_totals(
    rows: Rows, count: str, people: Integers, settings: ListSettings, comparison: Comparison
) -> Integers:
    rules = (settings.adverse, settings.include, comparison.protected, comparison.reference)
    named = {
        (rows.table.name(name), folded(value))
        for each in rules
        for name, rule in each.items()
        for value in (rule if isinstance(rule, tuple) else ())
    }
    with_a_rest = list(dict.fromkeys(map(rows.table.name, (*comparison.protected, *settings.adverse))))
    counts = [count]
    if settings.chosen:  # a total's rest would need its own number of those chosen
        counts, with_a_rest = [count, rows.table.name(settings.chosen)], []
    if not rows.table.stated.face_value:
        return without_totals(rows, counts, people, with_a_rest, named)
    trial = Rows(rows.table, RowChoice())
    if (without_totals(trial, counts, people, with_a_rest, named) != people).any() or trial.set_aside:
        rows.warnings.append(better_reading("Some rows seem to be totals of others, but count as people."))
    return people


def _count_column(
    table: Table, settings: ListSettings, comparison: Comparison
) -> tuple[str | None, list[Notice]]:
    """The column of head counts, and a warning if it was not given but found, or only suspected."""
    used = (
        *settings.own_columns,
        *settings.include,
        *comparison.protected,
        *comparison.reference,
        *comparison.within,
    )
    if settings.count or not (found := head_counts(table, set(map(table.name, used)))):
        return settings.count, []
    name, is_sure = found
    if is_sure:
        fact = f"Each row was taken to stand for as many people as “{name}” says."
        return name, [Notice("count-guessed", fact, "Set `count` to confirm it.")]
    fact = (
        f"“{name}” looks like a count of people, but each row was taken as one person. If it is one, the "
        "results are wrong."
    )
    return None, [Notice("count-suspected", fact, Remedy("until you set `count`.", joined_by=" "))]


def _check_roles(table: Table, settings: ListSettings, comparison: Comparison) -> None:
    if not (settings.names_an_outcome or comparison.words.is_adverse):
        words = comparison.words
        raise InputError(
            f"Choose the columns of how many there were (`count`) and how many were {words.chosen} "
            f"(`chosen`), or the values that mean being {words.harmed} (`adverse`)."
        )
    if not settings.names_an_outcome:
        raise InputError("Choose the column and the values that mean an adverse outcome (`adverse`).")
    if settings.chosen:
        _check_number_chosen(settings.chosen, settings, comparison)
    if both := [
        name for name in settings.adverse if table.name(name) in map(table.name, comparison.protected)
    ]:
        raise InputError(f"“{both[0]}” cannot give both the outcome and the protected group.")


def _check_number_chosen(column: str, settings: ListSettings, comparison: Comparison) -> None:
    if settings.adverse:
        raise InputError(
            "Give either an adverse outcome (`adverse`) or a number chosen (`chosen`), not both."
        )
    if not settings.count:
        raise InputError(f"“{column}” says how many were chosen, but not out of how many.", "Set `count`.")
    meant = outcome_counted(column)
    if meant and comparison.words.is_adverse:  # the finding would point the wrong way
        raise InputError(
            f"“{column}” counts a good outcome, but the case is about {comparison.words.nouns}.",
            Remedy("Change `comparison.outcome`.", {"comparison.outcome": meant}),
        )


def _number_chosen(rows: Rows, column: str, people: Integers) -> Integers:
    chosen = _people(rows, column)
    if (too_many := rows.kept & (chosen > people)).any():
        raise InputError(f"“{column}” is more than the number of people on {rows.table.where(too_many)}.")
    return chosen


def _people(rows: Rows, count: str | None) -> Integers:
    if count is None:
        return np.ones(len(rows.kept), np.int64)
    people = parse_numbers(rows.table, count)
    rows.drop_missing(count, ~np.isfinite(people))
    if (wrong := rows.kept & ((people < 0) | (people != np.round(people)))).any():
        where = rows.table.where(wrong)
        raise InputError(
            f"“{count}” must hold whole numbers of people, none negative, and does not on {where}."
        )
    if people[rows.kept].sum() > MOST_PEOPLE:
        raise InputError(f"“{count}” adds up to more than {MOST_PEOPLE:,} people. Is it really a head count?")
    return np.nan_to_num(people).clip(0, MOST_PEOPLE).astype(np.int64)
