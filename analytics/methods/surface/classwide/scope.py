"""A question's ages and dates, snapped to the grid."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from analytics.errors import InputError
from analytics.methods.surface.classwide.settings import ClassSettings
from analytics.methods.surface.grid import Grid
from analytics.notices import Notice, Seriousness


@dataclass(frozen=True)
class Ages:
    """A range of ages, made of whole bands of the grid."""

    youngest: int
    oldest: int

    def bands(self, grid: Grid) -> slice:
        """The slice of the grid's bands that these ages cover."""
        first, last = ((age - grid.first_age) // grid.band_years for age in (self.youngest, self.oldest))
        return slice(first, last + 1)

    @property
    def label(self) -> str:
        """The ages as "50–59", or as one number."""
        return str(self.youngest) if self.youngest == self.oldest else f"{self.youngest}–{self.oldest}"

    @property
    def digest(self) -> str:
        """The label, which identifies these ages in a cache key."""
        return self.label


@dataclass(frozen=True)
class Dates:
    """A range of dates, made of whole periods of the grid."""

    start: date
    end: date

    @classmethod
    def of_periods(cls, grid: Grid, first: int, last: int) -> "Dates":
        """The dates from the start of period `first` to the end of period `last`."""
        return cls(grid.window.date(grid.first_days[first]), grid.window.date(grid.last_days[last]))

    def periods(self, grid: Grid) -> NDArray[np.bool_]:
        """The periods that lie wholly within these dates, shape (periods,)."""
        return (grid.first_days >= grid.window.day(self.start)) & (
            grid.last_days <= grid.window.day(self.end)
        )

    @property
    def digest(self) -> str:
        """The two dates as text, for a cache key."""
        return f"{self.start} {self.end}"


@dataclass(frozen=True)
class ClassExtent:
    """The ages and dates of a class on the grid, and the ages that it is compared with."""

    ages: Ages
    reference: Ages
    dates: Dates
    snapping: tuple[Notice, ...]  # how these differ from what was asked


def scope_of(grid: Grid, settings: ClassSettings) -> ClassExtent:
    """The ages and dates of a question on the grid.

    Each range is widened to the whole cells that it touches, and cut to the records.
    """
    youngest = grid.cutoff if settings.youngest is None else settings.youngest
    limits = settings.reference_youngest, settings.reference_oldest
    if limits == (None, None):
        limits = None, grid.reference_age - 1
    ages, ages_note = _ages(grid, youngest, settings.oldest, "class")
    reference, reference_note = _ages(grid, *limits, "comparison group")
    if ages.youngest <= reference.oldest and reference.youngest <= ages.oldest:
        hint = ", or set the age band to 1 year" if ages_note or reference_note else ""
        raise InputError(
            f"On the grid the class ({ages.label}) and the comparison group ({reference.label}) share some "
            "ages.",
            f"Choose ranges that lie apart{hint}.",
        )
    dates, dates_note = _dates(grid, settings.start, settings.end)
    return ClassExtent(ages, reference, dates, tuple(filter(None, (ages_note, reference_note, dates_note))))


def split_at(grid: Grid, dates: Dates, when: date) -> tuple[Dates, Dates] | None:
    """The periods wholly before a date, and those wholly from it on. None if either side has none."""
    inside, day = dates.periods(grid), grid.window.day(when)
    before = np.flatnonzero(inside & (grid.last_days < day))
    after = np.flatnonzero(inside & (grid.first_days >= day))
    if not len(before) or not len(after):
        return None
    return Dates.of_periods(grid, before[0], before[-1]), Dates.of_periods(grid, after[0], after[-1])


def headcounts(grid: Grid, ages: Ages, reference: Ages) -> NDArray[np.int64]:
    """The class's people at risk in each period, or 0 where there is nobody to compare them with."""
    compared = grid.occupied[:, reference.bands(grid)].any(axis=1)
    return grid.at_risk[:, ages.bands(grid)].sum(axis=1) * compared


def _ages(grid: Grid, youngest: int | None, oldest: int | None, group: str) -> tuple[Ages, Notice | None]:
    lowest, highest = grid.first_age, int(grid.ages[-1]) + grid.band_years - 1
    low, high = lowest if youngest is None else youngest, highest if oldest is None else oldest
    if max(low, lowest) > min(high, highest):
        raise InputError(
            f"The ages of the {group} take in none of those in the records, {lowest} to {highest}.",
            "Give both its youngest and its oldest age within that range.",
        )
    first, last = ((age - lowest) // grid.band_years for age in (max(low, lowest), min(high, highest)))
    ages = Ages(int(grid.ages[first]), int(grid.ages[last]) + grid.band_years - 1)
    if ages == Ages(low, high):
        return ages, None
    return ages, Notice(
        "ages-snapped",
        f"The {group} was asked for as ages {Ages(low, high).label} and is taken as {ages.label}, the whole "
        f"{grid.band_years}-year bands of the grid that this range touches.",
        seriousness=Seriousness.NOTE,
    )


def _dates(grid: Grid, start: date | None, end: date | None) -> tuple[Dates, Notice | None]:
    window = grid.window
    asked = Dates(start or window.start, end or window.end)
    first, last = grid.period_of(max(asked.start, window.start)), grid.period_of(min(asked.end, window.end))
    if first is None or last is None:
        raise InputError(
            f"The class's dates lie outside the window of the records, {window.start} to {window.end}.",
            "Choose dates inside it.",
        )
    dates = Dates.of_periods(grid, first, last)
    if dates == asked:
        return dates, None
    return dates, Notice(
        "dates-snapped",
        f"The dates were asked for as {asked.start} to {asked.end} and are taken as {dates.start} to "
        f"{dates.end}, the whole {grid.period_days}-day periods of the grid that this range touches.",
        seriousness=Seriousness.NOTE,
    )
