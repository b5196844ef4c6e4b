"""How much is left to compare once people are made alike, and what must be said about it."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from analytics.arrays import Floats, Integers
from analytics.decisions.terminations import Terminations
from analytics.records.flow import INVOLUNTARY
from analytics.records.words import counted, listed, quoted
from analytics.stats.conditional import Cells

FEW_TERMINATIONS, TERMINATIONS_A_TERM = 10, 5
NEARLY_FORETOLD, WHOLLY_FORETOLD = 0.75, 0.999  # of the variance of the groups


@dataclass(frozen=True)
class Adjustment:
    """What became of the terminations, once people are compared only with their like."""

    terminations: int  # in the groups, among the rows that are used
    uncompared: int  # of those: nobody in the risk set was kept, or all were of one group
    terms: int
    silent_periods: frozenset[int]  # those with terminations, but none that was a choice between the groups
    warnings: tuple[str, ...]
    refusal: str | None  # why an odds ratio would come from the prior alone

    def doubt_about(self, period: int) -> str | None:
        """The caution for an estimate in a period whose terminations say nothing about the groups."""
        if period not in self.silent_periods:
            return None
        return "No termination at that time was a choice between the groups, so this rests on other dates."

    def summary(self) -> dict[str, int]:
        """The counts, for the JSON."""
        return {"terminations": self.terminations, "uncompared": self.uncompared, "terms": self.terms}


def share_foretold(cells: Cells, group: Integers, pattern: Integers, terms: Floats) -> float:
    """The R² of the group's number on the terms, within the risk sets."""
    shape = len(cells.starts) - 1, len(terms)
    members = csr_array((cells.size, pattern, cells.starts), shape, np.float64, copy=True)
    people, sums = members.sum(axis=1), members @ terms
    means = np.add.reduceat(cells.size * group, cells.starts[:-1]) / people
    offsets = group - np.repeat(means, np.diff(cells.starts))
    spread = (terms.T * members.sum(axis=0)) @ terms - (sums.T / people) @ sums
    joint = np.bincount(pattern, cells.size * offsets) @ terms
    return float(
        joint @ np.linalg.solve(spread + 1e-6 * np.eye(len(joint)), joint) / (cells.size @ offsets**2)
    )


def refusal(sets: Terminations, direct: int, foretold: float) -> str | None:
    """Why there is no odds ratio to estimate, if there is none. The arguments are as for `warnings`."""
    if not direct:
        why = (
            "Nobody who was terminated can be compared with a colleague: no unit held both groups in a "
            "period when some were terminated and some kept. Compare within fewer or broader columns, and "
            "not within one that identifies employees or gives their group."
        )
    elif foretold > WHOLLY_FORETOLD:
        why = f"{_foretelling(sets)}, so nothing is left to compare. Take out the column that gives it."
    else:
        return None
    return str(sets.rows.error(why))


def _foretelling(sets: Terminations, how: str = "") -> str:
    names = listed([each.name for each in sets.explanations])
    return f"An employee's {'age' if sets.comparison.is_by_age else 'group'} can {how}be told from {names}"


def warnings(sets: Terminations, direct: int, terms: int, foretold: float) -> tuple[str, ...]:
    """The cautions about an adjustment.

    `direct` counts the terminations in risk sets that hold both groups and somebody kept, and `foretold` is
    from `share_foretold`.
    """
    found, within = list(sets.rows.account), sets.comparison.within
    if lost := int((~sets.rows.kept & (sets.flow.cause == INVOLUNTARY)).sum()):
        found.append(f"The rows set aside hold {lost:,} of the involuntary terminations.")
    if within and len(sets.units.names) == 1:
        found.append(
            f"Everyone analysed has the same {quoted(within)}, so comparing within it changes nothing."
        )
    if direct < max(FEW_TERMINATIONS, TERMINATIONS_A_TERM * terms):
        found.append(
            f"Both groups were there to choose from at only {counted(direct, 'termination')}"
            + f", and the explanations take {counted(terms, 'term')}" * bool(terms)
            + ". The adjusted result owes much to the prior."
        )
    if foretold > NEARLY_FORETOLD:
        found.append(
            f"{_foretelling(sets, 'nearly ')}. Allowing for that may hide the very difference at issue."
        )
    return tuple(found)
