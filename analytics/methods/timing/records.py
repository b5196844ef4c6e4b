"""People, their recorded levels and their time at risk, laid out for the fits.

Times are years on the level process's clock, which starts at hire or at birth.
"""

import hashlib
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats
from analytics.claim.comparison import GroupName
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.methods.timing.kernels import RecordArray
from analytics.methods.timing.settings import RecordSettings
from analytics.notices import Notice

FEWEST_EVENTS = 5
TIMINGS = ("early", "late", "undated")
EARLY, LATE, UNDATED = range(3)

PERSON = np.dtype(
    [
        ("level", "i8"),
        ("cohort", "i8"),  # whose level process the person follows
        ("reached", "f8"),  # when the level began; NaN if undated
        ("seen", "f8"),  # when the level was read
        ("first_piece", "i8"),
        ("end_piece", "i8"),
        ("dated", "?"),
    ],
    align=True,
)
# A stretch of time at risk within one duration interval and one group.
PIECE = np.dtype(
    [
        ("begin", "f8"),
        ("end", "f8"),
        ("interval", "i8"),
        ("group", "i8"),
        ("rate", "f8"),  # β γ, which each chain keeps current in its own copy
        ("event", "?"),
    ],
    align=True,
)


@dataclass(frozen=True, eq=False)
class Spells:
    """One element a spell, with times on the level process's clock in any one unit."""

    history: NDArray[np.int64]  # spells with the same number share one level history
    level: NDArray[np.int64]  # -1 to leave the spell out
    reached: Floats  # NaN if unknown
    seen: Floats
    start: Floats  # duration 0
    entry: Floats
    exit: Floats
    event: NDArray[np.bool_]
    protected_from: Floats
    reference_until: Floats
    year: float  # in that unit


@dataclass(frozen=True, eq=False)
class TimingRecords:
    """Each person's recorded level, and their time at risk in pieces of constant hazard."""

    people: RecordArray  # PERSON, sorted by cohort
    pieces: RecordArray  # PIECE, sorted by person and time
    levels: tuple[str, ...]
    intervals: tuple[str, ...]
    groups: tuple[GroupName, GroupName] | None  # reference, protected
    cohorts: tuple[str, ...]
    from_birth: bool
    stayers: str
    warnings: tuple[Notice, ...]

    @cached_property
    def digest(self) -> str:
        """A hash of the people, their time at risk and the labels, for a cache key."""
        labels = (self.levels, self.intervals, self.groups, self.cohorts, self.from_birth, self.stayers)
        content = hashlib.sha256(repr(labels).encode())
        for rows in (self.people, self.pieces):
            for name in rows.dtype.names or ():  # field by field, as the padding holds anything
                content.update(rows[name].tobytes())
        return content.hexdigest()

    @property
    def contrast(self) -> str:
        """The two groups in brief, such as "40 and over against under 40"; empty without groups."""
        return " against ".join(name.in_brief for name in reversed(self.groups or ()))

    @property
    def owner(self) -> NDArray[np.int64]:
        """The person of each piece."""
        return np.repeat(np.arange(len(self.people)), self.people["end_piece"] - self.people["first_piece"])

    @property
    def entry(self) -> Floats:
        """The time at which each person is first at risk."""
        return self.pieces["begin"][self.people["first_piece"]]

    @property
    def timing(self) -> NDArray[np.int64]:
        """Each person's timing: EARLY if their level came before their time at risk, LATE if after it began.

        It is UNDATED where nobody knows.
        """
        return np.where(self.people["dated"], self.people["reached"] > self.entry, UNDATED)

    def face_value_counts(self, chosen: NDArray[np.bool_]) -> tuple[Floats, Floats]:
        """Events and exposure, shape (intervals, levels, 2), as if the chosen had always held their level."""
        pieces, owner = self.pieces, self.owner
        weight = chosen[owner]
        cell = (pieces["interval"], self.people["level"][owner], pieces["group"])
        events, exposure = np.zeros((2, len(self.intervals), len(self.levels), 2))
        np.add.at(events, cell, weight * pieces["event"].astype(float))
        np.add.at(exposure, cell, weight * (pieces["end"] - pieces["begin"]))
        return events, exposure


def lay_out(
    spells: Spells,
    settings: RecordSettings,
    groups: tuple[GroupName, GroupName] | None,
    cohorts: tuple[str, str],
    from_birth: bool,
    warnings: tuple[Notice, ...],
) -> TimingRecords:
    """The spells as records: a person for each history, and the pieces of their time at risk.

    `cohorts` names the others and the protected as they were when their first spell started.
    """
    in_a_group = (spells.entry < spells.reference_until) | (spells.protected_from < spells.exit)
    kept = np.flatnonzero((spells.level >= 0) & in_a_group)
    counted = spells.event & ((spells.exit <= spells.reference_until) | (spells.protected_from < spells.exit))
    _check_enough(spells.level[kept], counted[kept], settings.levels)
    kept = kept[np.argsort(spells.start[kept], kind="stable")]
    _, first, history = np.unique(spells.history[kept], return_index=True, return_inverse=True)
    first = kept[first]
    cohort = spells.protected_from[first] <= spells.start[first]
    split = settings.by_group and cohort.any() and not cohort.all()
    # Like people side by side make the kernels' branches predictable.
    held = spells.seen[first] - np.nan_to_num(spells.reached[first])
    order = np.lexsort((held, spells.level[first], cohort & split))
    first, person = first[order], np.argsort(order)[history]

    people = np.zeros(len(first), PERSON)
    people["level"], people["cohort"] = spells.level[first], cohort[order] & split
    people["reached"] = np.where(people["level"] == 0, 0, spells.reached[first] / spells.year)
    people["dated"] = ~np.isnan(people["reached"])
    np.maximum.at(people["seen"], person, spells.seen[kept] / spells.year)
    pieces, owner = _pieces(spells, kept, person, settings.intervals)
    people["end_piece"] = np.bincount(owner).cumsum()
    people["first_piece"][1:] = people["end_piece"][:-1]
    labels = _interval_names(settings.intervals)
    named = cohorts if split else ("Everyone",)
    return TimingRecords(
        people, pieces, settings.levels, labels, groups, named, from_birth, settings.stayers, warnings
    )


def _pieces(
    spells: Spells, kept: NDArray[np.int64], person: NDArray[np.int64], cuts: tuple[float, ...]
) -> tuple[RecordArray, NDArray[np.int64]]:
    """The kept spells, cut at the intervals' edges and where protection starts, and each piece's person."""
    start, entry, exit_, event, joins, leaves = (
        values[kept]
        for values in (
            spells.start,
            spells.entry,
            spells.exit,
            spells.event,
            spells.protected_from,
            spells.reference_until,
        )
    )
    parts, owners = [], []
    for interval, (low, high) in enumerate(pairwise((0, *cuts, np.inf))):
        for group, (since, until) in enumerate(((-np.inf, leaves), (joins, np.inf))):
            begin = np.maximum(np.maximum(entry, start + low * spells.year), since)
            end = np.minimum(np.minimum(exit_, start + high * spells.year), until)
            inside = end > begin
            part = np.zeros(inside.sum(), PIECE)
            part["begin"], part["end"] = begin[inside] / spells.year, end[inside] / spells.year
            part["interval"], part["group"], part["event"] = interval, group, (event & (end == exit_))[inside]
            parts.append(part)
            owners.append(person[inside])
    pieces, owner = np.concatenate(parts, dtype=PIECE), np.concatenate(owners)
    order = np.lexsort((pieces["begin"], owner))
    return pieces[order], owner[order]


def _interval_names(cuts: tuple[float, ...]) -> tuple[str, ...]:
    edges = (0, *cuts)
    return (*(f"{low:g}–{high:g}" for low, high in pairwise(edges)), f"{edges[-1]:g}+")


def _check_enough(level: NDArray[np.int64], event: NDArray[np.bool_], levels: tuple[str, ...]) -> None:
    for name, count in zip(levels, np.bincount(level, minlength=len(levels)), strict=True):
        if count == 0:
            raise InputError(
                f"Nobody has the level “{name}”.", "Take it off the list of levels, or check its spelling."
            )
    if event.sum() < FEWEST_EVENTS:
        raise InputError(
            f"There are too few events to compare risks: {event.sum()}, where at least {FEWEST_EVENTS} are "
            "needed.",
            "Check which exits count as events, or widen the period studied.",
        )
