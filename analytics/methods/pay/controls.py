"""What a pay regression allows for: the comparison's units, explanations and tenure, and its own columns."""

import re
from dataclasses import dataclass

import numpy as np

from analytics.arrays import Floats
from analytics.claim.comparison import Comparison
from analytics.claim.rows import Rows
from analytics.claim.rules import Categories
from analytics.errors import InputError
from analytics.methods.pay.payroll import Payroll
from analytics.methods.pay.settings import PayModel
from analytics.notices import Notice, Seriousness
from analytics.records.words import listed, name_words, quoted
from analytics.stats.design import Explanation, read_numbers

YEARS_SERVED = r"^((years?|yrs) (of )?)?(service|tenure|seniority)( (in )?(years|yrs))?$"
TENURE = "tenure"  # its name among the qualifications


@dataclass(frozen=True)
class Controls:
    """The controls that one table can supply, each once."""

    within: tuple[str, ...]
    columns: tuple[str, ...]  # the comparison's explanations, and then the qualifications
    has_tenure: bool
    tenure_column: str | None  # of years served, where no careers give them
    lacking: tuple[str, ...]  # what the comparison asks for, and the table does not have
    circular: tuple[str, ...]  # what it asks for, but is here the pay or a group

    @property
    def in_words(self) -> str:
        """Who is compared, as "in the same Unit, with the same Grade and tenure"; empty if everyone is."""
        parts = {"in the same": self.within, "with the same": self.qualifications}
        return ", ".join(f"{opening} {listed(names)}" for opening, names in parts.items() if names)

    @property
    def qualifications(self) -> tuple[str, ...]:
        """The columns, and then tenure if it is allowed for."""
        return (*self.columns, TENURE) if self.has_tenure else self.columns

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """The notice of what the table lacks, if it lacks anything."""
        fact = (
            f"The pay records do not give {listed(self.lacking, 'or')}, so the gap does not allow for that."
        )
        return (Notice("not-adjusted", fact),) if self.lacking else ()

    @property
    def notes(self) -> tuple[Notice, ...]:
        """The notice of what cannot be held equal here, if there is any."""
        fact = (
            f"The comparison allows for {quoted(self.circular)}, which here is the pay or the group itself."
        )
        return (Notice("not-a-control", fact, seriousness=Seriousness.NOTE),) if self.circular else ()

    def read(self, rows: Rows, payroll: Payroll, model: PayModel, case: Comparison) -> list[Explanation]:
        """Each qualification's values. Rows that lack one are set aside."""
        categories = set(map(rows.table.name, model.categories))
        found = [Explanation.read(rows, name, rows.table.name(name) in categories) for name in self.columns]
        if self.has_tenure:
            years = read_numbers(rows, self.tenure_column) if self.tenure_column else payroll.tenure
            assert years is not None
            rows.drop(np.isnan(years), "not among the careers, so tenure is unknown")
            found.append(_tenure(np.floor(years), case))
        return found


def _tenure(years: Floats, case: Comparison) -> Explanation:
    """Completed years, to enter as a curve or in the comparison's bands."""
    if case.shape == "flexible":
        return Explanation(TENURE, years, is_tenure=True)
    band, names = np.searchsorted(case.tenure_bands, years, "right"), case.tenure_names
    return Explanation(TENURE, Categories(band, names, names), is_tenure=True)


def controls_of(payroll: Payroll, model: PayModel, case: Comparison, grouping: list[str]) -> Controls:
    """The controls for a payroll whose groups come from the columns `grouping`."""
    table, asked = payroll.table, (*case.within, *case.adjust_for)
    taken = set(map(table.name, [str(model.pay), *grouping]))
    circular = tuple(name for name in asked if table.has(name) and table.name(name) in taken)

    def usable(names: tuple[str, ...]) -> list[str]:
        return [name for name in names if table.has(name) and name not in circular]

    within = {table.name(name): name for name in usable(case.within)}
    columns = {table.name(name): name for name in (*usable(case.adjust_for), *model.qualifications)}
    if stray := [name for name in model.categories if table.name(name) not in columns | within]:
        raise InputError(f"“{stray[0]}” is among the categories but not among the qualifications.", "Add it.")
    lacking, tenure_column = [name for name in asked if not table.has(name)], None
    if case.tenure_bands and payroll.tenure is None:
        tenure_column = next(
            (name for name in table.frame if re.search(YEARS_SERVED, name_words(name))), None
        )
        if not tenure_column:
            lacking.append(TENURE)
    return Controls(
        within=tuple(within.values()),
        columns=tuple(name for own, name in columns.items() if own not in within),
        has_tenure=bool(case.tenure_bands and (tenure_column or payroll.tenure is not None)),
        tenure_column=tenure_column,
        lacking=tuple(lacking),
        circular=circular,
    )
