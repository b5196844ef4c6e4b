"""From a table of text to the numbers of a pay regression."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats, Integers, Mask
from analytics.claim.comparison import AS_BY_STATUTE, Comparison
from analytics.claim.groups import match_groups, note_leans, rows_under
from analytics.claim.people import head_counts
from analytics.claim.rows import Rows
from analytics.claim.rules import match
from analytics.claim.written_once import filled_down
from analytics.errors import InputError
from analytics.methods.pay.amounts import note_spread, read_pay
from analytics.methods.pay.settings import PayModel
from analytics.notices import Notice, Remedy, Seriousness
from analytics.records.row_notes import RowNote
from analytics.records.table import Table
from analytics.records.words import quoted
from analytics.stats.design import Explanation, Term, number_units

FEW_CLUSTERS = 30
MOST_TERMS = 300
MOST_CELLS = 50_000_000  # employees times terms; a fit holds about five arrays of this size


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


@dataclass(frozen=True, eq=False)
class Design:
    """The design matrix and outcome of a pay regression, with the account of the rows behind them."""

    rows: NDArray[np.int64]  # positions in the table
    lines: NDArray[np.int64]
    pay: Floats
    outcome: Floats  # pay or its logarithm
    terms: tuple[str, ...]  # a name for each of `columns`
    columns: Floats  # (employees, terms): the qualifications, then an indicator for each group
    groups: tuple[Group, ...]
    qualifications: dict[str, int]  # in order, each with its number of terms
    clusters: Integers | None
    set_aside: tuple[RowNote, ...]
    warnings: tuple[Notice, ...]
    notes: tuple[Notice, ...] = ()
    tables: tuple[str, ...] = ()  # their names, where `lines` are places in several

    @property
    def members(self) -> Mask:
        """Whether each employee is in each group, shape (employees, groups)."""
        return self.columns[:, -len(self.groups) :] == 1


def build_design(table: Table, model: PayModel, case: Comparison = AS_BY_STATUTE) -> Design:
    """The regression's numbers, for the model's own groups or else for `case`, a comparison by rules."""
    comparisons = [case.by_rules({name: rule}) for name, rule in model.protected.items()] or [case]
    pay_column = _checked_pay_column(table, model, [name for each in comparisons for name in each.protected])
    categories = set(map(table.name, model.categories))
    worded = [name for name in model.qualifications if not table.column(name).str.match(r"[\d$-]").any()]
    headings = (*worded, *categories, *model.include, *filter(None, [model.cluster_by]))
    table = filled_down(table, headings, (*model.blank_means_no, *case.blank_means_no))
    rows = rows_under(case, table, model)
    pay = read_pay(rows, pay_column)
    sides = [match_groups(rows, comparison) for comparison in comparisons]
    qualifications = [
        Explanation.read(rows, name, table.name(name) in categories)
        for name in dict.fromkeys(model.qualifications)
    ]
    # Last, so that no row is set aside after the clusters are numbered.
    clusters = _read_clusters(rows, model.cluster_by) if model.cluster_by else None

    _warn_about_rows(rows, pay_column, pay)
    for comparison, its in zip(comparisons, sides, strict=True):
        outcome = pay < np.median(pay[rows.kept]), pay > 0, "pay below the median"
        note_leans(rows, comparison, its, outcome)
    kept = rows.kept
    pay = pay[kept]
    if np.ptp(pay) == 0:
        raise rows.error(f"Every row used has the same “{pay_column}”.")
    most = min(MOST_TERMS, MOST_CELLS // len(pay)) - 1
    own_terms = {each.name: each.in_shape(case.shape, rows).terms(rows, most) for each in qualifications}
    terms: list[Term] = [(name, values[kept]) for own in own_terms.values() for name, values in own]
    groups = []
    for comparison, (_, protected) in zip(comparisons, sides, strict=True):
        (others, group), member = comparison.names(table), protected[kept]
        label = group.label
        if member.all() or not member.any():
            who = "Everyone" if member.all() else "Nobody"
            raise rows.error(f"{who} analysed is in “{label}”, so there is no comparison.")
        means = float(pay[member].mean()), float(pay[~member].mean())
        coded_high = all(match(table, *each).holds_last_value for each in comparison.protected.items())
        named = others.label if comparison.reference else Group.others
        groups.append(
            Group(" and ".join(comparison.protected), label, int(member.sum()), *means, coded_high, named)
        )
        terms.append((label, member))
    _check_size(rows, len(terms))
    return Design(
        rows=np.flatnonzero(kept),
        lines=table.lines[kept],
        pay=pay,
        outcome=np.log(pay) if model.log else pay,
        terms=tuple(name for name, _ in terms),
        columns=np.array([column for _, column in terms], dtype=float).T,
        groups=tuple(groups),
        qualifications={name: len(own) for name, own in own_terms.items()},
        clusters=clusters,
        set_aside=tuple(rows.set_aside),
        warnings=rows.account,
        notes=tuple(dict.fromkeys(rows.notes)),
        tables=table.made_from,
    )


def _read_clusters(rows: Rows, column: str) -> Integers:
    """The cluster of each row that is kept, numbered from 0. Few give a warning, and one an error."""
    clusters = number_units(rows, [column]).of_row[rows.kept]
    sizes = np.bincount(clusters)
    if len(sizes) < 2:
        raise rows.error(
            f"“{column}” is the same for everyone analysed, so errors cannot be clustered by it."
        )
    # One large cluster among small ones counts for little more than one.
    if (effective := sizes.sum() ** 2 / (sizes**2).sum()) < FEW_CLUSTERS:
        fact = (
            f"“{column}” makes {len(sizes):,} clusters, worth about {effective:.0f} of equal size. With "
            f"under {FEW_CLUSTERS}, clustered errors are unreliable, and often too small."
        )
        rows.warnings.append(Notice("few-clusters", fact))
    return clusters


def _warn_about_rows(rows: Rows, pay_column: str, pay: Floats) -> None:
    rows.note_repeated_people()
    note_spread(rows, pay_column, pay)
    if found := head_counts(rows.table, set(rows.table.frame)):
        fact = (
            f"“{found[0]}” looks like a count of people, but each row was taken as one employee. Averages "
            "cannot stand in for them."
        )
        remedy = Remedy("ask for a row for each.", joined_by=": ")
        rows.warnings.append(Notice("pay-rows-are-counts", fact, remedy, Seriousness.SERIOUS))


def _checked_pay_column(table: Table, model: PayModel, grouping: list[str]) -> str:
    if not model.pay:
        raise InputError(f"Choose the column that holds pay (`pay`), from {quoted(table.frame.columns, 30)}.")
    if not grouping:
        raise InputError("Choose at least one protected group (`protected`).")
    qualifications = set(map(table.name, model.qualifications))
    if table.name(model.pay) in qualifications | set(map(table.name, grouping)):
        raise InputError(f"“{model.pay}” is the pay, so it cannot also be a qualification or a group.")
    if stray := [name for name in model.categories if table.name(name) not in qualifications]:
        raise InputError(f"“{stray[0]}” is among the categories but not among the qualifications.", "Add it.")
    return model.pay


def _check_size(rows: Rows, terms: int) -> None:
    employees = int(rows.kept.sum())
    if employees < terms + 3:
        shortage = (
            f"Too few rows: {terms + 1} coefficients need {terms + 3} employees, and there are {employees}."
        )
        raise rows.error(shortage, "Use fewer qualifications or broader categories.")
    if terms > MOST_TERMS or terms * employees > MOST_CELLS:
        raise InputError(
            f"{terms} terms for {employees:,} employees is too large a model. The limits are {MOST_TERMS} "
            f"terms, and {MOST_CELLS:,} for terms times employees.",
            "Use fewer or broader categories.",
        )
