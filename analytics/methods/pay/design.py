"""From a table of text to the numbers of a pay regression."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analytics.arrays import Floats, Integers, Mask, numbered
from analytics.claim.comparison import AS_BY_STATUTE, Comparison
from analytics.claim.groups import match_groups, note_leans, rows_under
from analytics.claim.people import head_counts, repeated_people
from analytics.claim.rows import Rows
from analytics.claim.rules import Categories, match
from analytics.claim.written_once import filled_down
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.methods.pay.amounts import note_spread, read_pay
from analytics.methods.pay.controls import Controls, controls_of
from analytics.methods.pay.intercepts import Intercepts, renumbered
from analytics.methods.pay.payroll import Payroll
from analytics.methods.pay.settings import PayModel
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.row_notes import RowNote
from analytics.records.words import name_words, quoted
from analytics.stats.design import Explanation, Term, number_units

FEW_CLUSTERS = 30
MOST_TERMS = 300
MOST_CELLS = 50_000_000  # employees times terms; a fit holds about five arrays of this size
NAMES_A_TIME = r"\b(year|yr|fy|date|period|as of|snapshot)\b"
YEAR_OF_HIRE = "Year of hire"


@dataclass(frozen=True)
class Group:
    """One protected group among the employees analysed."""

    column: str
    label: str
    employees: int
    mean_pay: float
    others_mean_pay: float
    coded_high: bool  # whether the file's own coding gives this group the higher value
    others: str = "the others"  # with whom it is compared
    phrase: str = ""  # the group in a sentence
    others_phrase: str = "others"

    def among(self, member: Mask, pay: Floats, person: Integers) -> "Group":
        """The same group, counted in some rows. Someone on several rows is one employee."""
        ours, theirs = (float(pay[side].mean()) if side.any() else np.nan for side in (member, ~member))
        return replace(self, employees=len(pd.unique(person[member])), mean_pay=ours, others_mean_pay=theirs)


@dataclass(frozen=True, eq=False)
class Design:
    """The numbers of a pay regression, with the account of the rows behind them. Arrays are by row."""

    rows: Integers  # positions in the table
    lines: Integers
    pay: Floats
    outcome: Floats  # pay or its logarithm
    terms: tuple[str, ...]  # a name for each of `columns`
    columns: Floats  # (rows, terms): the qualifications, then an indicator for each group
    groups: tuple[Group, ...]
    qualifications: dict[str, range]  # in order, each with its terms; one that is absorbed has none
    absorbed: dict[str, Integers]  # the categories that enter as intercepts
    within: dict[str, Integers]  # the columns that make the units
    unit: Integers
    unit_names: list[str]
    date: Integers
    person: Integers
    clusters: Integers | None
    controls: Controls
    set_aside: tuple[RowNote, ...]
    warnings: tuple[Notice, ...]
    notes: tuple[Notice, ...] = ()
    tables: tuple[str, ...] = ()  # their names, where `lines` are places in several

    @property
    def members(self) -> Mask:
        """Whether each employee is in each group, shape (employees, groups)."""
        return self.columns[:, -len(self.groups) :] == 1

    @cached_property
    def people(self) -> int:
        """The number of different people."""
        return len(pd.unique(self.person))

    @property
    def cells(self) -> Integers:
        """A number for each unit on each date."""
        return self.unit * (self.date.max() + 1) + self.date

    @property
    def factors(self) -> list[Integers]:
        """What has an intercept for each value: each unit on each date, and the absorbed categories."""
        return [codes for codes in (self.cells, *self.absorbed.values()) if np.ptp(codes)]

    @property
    def intercepts(self) -> Intercepts | None:
        """The projection on `factors`; None where one constant will do."""
        return Intercepts(factors) if (factors := self.factors) else None

    def where(self, rows: Integers) -> "Design":
        """The design of some of the rows."""
        by_row = ("rows", "lines", "pay", "outcome", "columns", "unit", "date", "person", "clusters")
        arrays = {name: values[rows] for name in by_row if (values := getattr(self, name)) is not None}
        absorbed, within = ({name: one[name][rows] for name in one} for one in (self.absorbed, self.within))
        part = replace(self, absorbed=absorbed, within=within, **arrays)
        each = zip(part.groups, part.members.T, strict=True)
        return replace(part, groups=tuple(one.among(member, part.pay, part.person) for one, member in each))

    def without(self, names: Collection[str]) -> "Design":
        """The same rows, without some of the qualifications or of the units' columns."""
        used: list[int] = []
        qualifications = {}
        for name, terms in self.qualifications.items():
            if name not in names:
                qualifications[name] = range(len(used), len(used) + len(terms))
                used += terms
        used += range(len(self.terms) - len(self.groups), len(self.terms))
        within = {name: codes for name, codes in self.within.items() if name not in names}
        unit = self.unit
        if len(within) < len(self.within):
            unit = numbered(*within.values())[0] if within else np.zeros_like(unit)
        return replace(
            self,
            terms=tuple(self.terms[term] for term in used),
            columns=self.columns[:, used],
            qualifications=qualifications,
            absorbed={name: codes for name, codes in self.absorbed.items() if name not in names},
            within=within,
            unit=unit,
        )


def build_design(
    payroll: Payroll, model: PayModel, case: Comparison = AS_BY_STATUTE, most_terms: int = MOST_TERMS
) -> Design:
    """The regression's numbers, for the model's own groups or else for `case`'s, alike as `case` says.

    A comparison by age needs a payroll with ages. The largest categories are absorbed, until the others
    make at most `most_terms` terms.
    """
    comparisons = [case.by_rules({name: rule}) for name, rule in model.protected.items()] or [case]
    grouping = [name for each in comparisons for name in each.protected]
    pay_column = _checked_pay_column(payroll, model, grouping)
    controls = controls_of(payroll, model, case, grouping)
    table = payroll.table
    worded = [name for name in controls.columns if not table.column(name).str.match(r"[\d$-]").any()]
    headings = (
        *worded,
        *controls.within,
        *model.categories,
        *model.include,
        *filter(None, [model.cluster_by]),
    )
    table = filled_down(table, headings, (*model.blank_means_no, *case.blank_means_no))
    rows = rows_under(case, table, model)
    if payroll.date is not None:
        rows.drop(payroll.date < 0, f"“{model.date_column}” gives no date")
    pay = read_pay(rows, model, {*map(table.name, (*controls.within, *controls.columns))}).rate
    sides = [_sides(rows, payroll, comparison) for comparison in comparisons]
    qualifications = controls.read(rows, payroll, model, case)
    number_units(rows, [*filter(None, [model.cluster_by])])  # sets its blanks aside
    # Last, so that no row is set aside after the units are numbered.
    units = number_units(rows, controls.within)

    kept = rows.kept
    date = np.zeros(kept.sum(), np.int64) if payroll.date is None else payroll.date[kept]
    clusters = _read_clusters(rows, model.cluster_by) if model.cluster_by else None
    person = _people(rows, payroll, date, clusters) if payroll.person is None else payroll.person[kept]
    _warn_about_rows(rows, pay_column, pay)
    for comparison, its in zip(comparisons, sides, strict=True):
        if comparison.protected and rows.set_aside:
            outcome = pay < np.median(pay[kept]), pay > 0, "pay below the median"
            note_leans(rows, comparison, its, outcome)
    pay = pay[kept]
    if np.ptp(pay) == 0:
        raise rows.error(f"Every row used has the same “{pay_column}”.")

    qualifications = [each.in_shape(case.shape, rows) for each in qualifications]
    most = min(MOST_TERMS, MOST_CELLS // len(pay))
    absorbed = _largest_categories(qualifications, kept, min(most, most_terms) - len(comparisons))
    terms: list[Term] = []
    places = {}
    for each in qualifications:
        own = [] if each.name in absorbed else each.terms(rows, most)
        places[each.name] = range(len(terms), len(terms) + len(own))
        terms += [(name, values[kept]) for name, values in own]
    if payroll.year_of_hire is not None:
        absorbed[YEAR_OF_HIRE] = payroll.year_of_hire[kept]
    groups = []
    for comparison, (_, protected) in zip(comparisons, sides, strict=True):
        groups.append(_group(rows, comparison, protected[kept]).among(protected[kept], pay, person))
        terms.append((groups[-1].label, protected[kept]))
    _check_size(rows, len(terms), absorbed)
    return Design(
        rows=np.flatnonzero(kept) if payroll.positions is None else payroll.positions[kept],
        lines=table.lines[kept],
        pay=pay,
        outcome=np.log(pay) if model.log else pay,
        terms=tuple(name for name, _ in terms),
        columns=np.array([column for _, column in terms], dtype=float).T,
        groups=tuple(groups),
        qualifications=places,
        absorbed=absorbed,
        within={name: Categories.of(table, name).codes[kept] for name in controls.within},
        unit=units.of_row[kept],
        unit_names=units.names,
        date=date,
        person=person,
        clusters=clusters,
        controls=controls,
        set_aside=tuple(rows.set_aside),
        warnings=(*rows.account, *controls.warnings),
        notes=(*dict.fromkeys(rows.notes), *controls.notes),
        tables=table.made_from,
    )


def _sides(rows: Rows, payroll: Payroll, comparison: Comparison) -> tuple[Mask, Mask]:
    """The reference group and the protected group. By age, each row goes by the age on its own date."""
    if not comparison.is_by_age:
        return match_groups(rows, comparison)
    assert payroll.age is not None
    reference, protected = payroll.age < comparison.reference_age, payroll.age >= comparison.cutoff
    rows.keep_groups(protected | reference)
    return reference, protected


def _group(rows: Rows, comparison: Comparison, member: Mask) -> Group:
    """The group's names, not yet counted."""
    others, group = comparison.names(rows.table)
    if member.all() or not member.any():
        who = "Everyone" if member.all() else "Nobody"
        raise rows.error(f"{who} analysed is in “{group.label}”, so there is no comparison.")
    coded_high = all(match(rows.table, *each).holds_last_value for each in comparison.protected.items())
    column = " and ".join(comparison.protected)
    named = Group(column, group.label, 0, np.nan, np.nan, coded_high, phrase=group.phrase)
    return replace(named, others=others.label, others_phrase=others.phrase) if comparison.reference else named


def _largest_categories(qualifications: list[Explanation], kept: Mask, room: int) -> dict[str, Integers]:
    """The categories to absorb, so that the other qualifications make no more than `room` terms."""
    codes = {
        each.name: renumbered(each.values.codes[kept])
        for each in qualifications
        if isinstance(each.values, Categories)
    }
    terms = len(qualifications) - len(codes) + sum(int(one.max()) for one in codes.values())
    absorbed = {}
    for name in sorted(codes, key=lambda name: -codes[name].max()):
        if terms > room and codes[name].max() > 1:
            absorbed[name] = codes[name]
            terms -= int(codes[name].max())
    return absorbed


def _people(rows: Rows, payroll: Payroll, date: Integers, clusters: Integers | None) -> Integers:
    """The person of each kept row. Someone on several brings a warning, unless the errors allow for it."""
    table, kept = rows.table, rows.kept
    if not (found := repeated_people(table, kept)):
        if len(payroll.dates) > 1 and clusters is None:
            fact = "No column shows which rows of different dates are one person, so the gap looks too sure."
            rows.warn("people-not-linked", fact, "Choose the column that does (`cluster_by`).")
        return np.arange(kept.sum())
    names = [found[0]] if table.has(found[0]) else found[0].split(" and ")
    columns = [Categories.of(table, name) for name in names]
    person = numbered(*(one.codes[kept] for one in columns))[0]
    is_unnamed = np.logical_or.reduce([one.blank[kept] for one in columns])
    person[is_unnamed] = person.max() + 1 + np.arange(is_unnamed.sum())

    def pairs(codes: Integers) -> int:
        return len(numbered(person, codes)[1])

    if pairs(date) == len(person) or (clusters is not None and pairs(clusters) == len(pd.unique(person))):
        return person
    rows.note_repeated_people()
    for name in filter(lambda name: re.search(NAMES_A_TIME, name_words(name)), table.frame):
        codes = pd.factorize(table.frame[name][kept])[0]
        dates_every_row = not Categories.of(table, name).blank[kept].any()  # as a date of exit does not
        if dates_every_row and not payroll.dates and 3 * (codes.max() + 1) <= len(codes) == pairs(codes):
            remedy = Remedy(f"Take “{name}” as the date of each row.", {"pay.date_column": name})
            rows.warnings[-1] = Notice(rows.warnings[-1].code, rows.warnings[-1].fact, remedy)
            break
    return person


def _read_clusters(rows: Rows, column: str) -> Integers:
    """The cluster of each row that is kept, numbered from 0. Few give a warning, and one an error."""
    clusters = number_units(rows, [column]).of_row[rows.kept]
    if clusters.max() == 0:
        raise rows.error(
            f"“{column}” is the same for everyone analysed, so errors cannot be clustered by it."
        )
    rows.warnings.extend(few_clusters(f"“{column}”", clusters))
    return clusters


def few_clusters(made_by: str, clusters: Integers) -> Iterator[Notice]:
    """The warning that clusters are too few to trust, if they are."""
    sizes = np.bincount(renumbered(clusters))
    # One large cluster among small ones counts for little more than one.
    if (effective := sizes.sum() ** 2 / (sizes**2).sum()) < FEW_CLUSTERS:
        fact = (
            f"{made_by} makes {len(sizes):,} clusters, worth about {effective:.0f} of equal size. With "
            f"under {FEW_CLUSTERS}, clustered errors are unreliable, and often too small."
        )
        yield Notice("few-clusters", fact)


def _warn_about_rows(rows: Rows, pay_column: str, pay: Floats) -> None:
    note_spread(rows, pay_column, pay)
    if found := head_counts(rows.table, set(rows.table.frame)):
        fact = (
            f"“{found[0]}” looks like a count of people, but each row was taken as one employee. Averages "
            "cannot stand in for them."
        )
        remedy = Remedy("ask for a row for each.", joined_by=": ")
        rows.warnings.append(Notice("pay-rows-are-counts", fact, remedy, Seriousness.SERIOUS))


def _checked_pay_column(payroll: Payroll, model: PayModel, grouping: list[str]) -> str:
    table = payroll.table
    if not model.pay:
        raise InputError(f"Choose the column that holds pay (`pay`), from {quoted(table.frame.columns, 30)}.")
    if not grouping and payroll.age is None:
        raise InputError("Choose at least one protected group (`protected`).")
    if table.name(model.pay) in map(table.name, (*model.qualifications, *grouping)):
        raise InputError(f"“{model.pay}” is the pay, so it cannot also be a qualification or a group.")
    return model.pay


def _check_size(rows: Rows, terms: int, absorbed: dict[str, Integers]) -> None:
    employees = int(rows.kept.sum())
    for name, codes in absorbed.items():
        if (values := codes.max() + 1) + terms + 2 > employees:
            excess = f"“{name}” has {values:,} different values, too many for {employees:,} employees."
            raise rows.error(excess, "Group them, or leave the column out.")
    if employees < terms + 3:
        shortage = (
            f"Too few rows: {terms + 1} coefficients need {terms + 3} employees, and there are {employees}."
        )
        raise rows.error(shortage, "Use fewer qualifications or broader categories.")
    if terms > MOST_TERMS or terms * employees > MOST_CELLS:
        raise InputError(
            f"{terms} terms for {employees:,} employees is too large a model. The limits are {MOST_TERMS} "
            f"terms, and {MOST_CELLS:,} for terms times employees.",
            "Use fewer qualifications.",
        )
