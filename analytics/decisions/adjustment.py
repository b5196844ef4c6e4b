"""How much is left to compare once people are made alike, and what must be said about it."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from analytics.arrays import Floats, Integers
from analytics.claim.outcome import Outcome
from analytics.decisions.pools import Pools
from analytics.decisions.thinning import thinning_note
from analytics.errors import InputError
from analytics.notices import Notice
from analytics.records.flow import INVOLUNTARY
from analytics.records.words import counted, listed, quoted, with_article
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
    warnings: tuple[Notice, ...]
    refusal: InputError | None  # why an odds ratio would come from the prior alone

    def doubt_about(self, period: int, outcome: Outcome) -> str | None:
        """The caution for an estimate in a period whose terminations say nothing about the groups."""
        if period not in self.silent_periods:
            return None
        why = f"No {outcome.noun} at that time was a choice between the groups"
        return f"{why}, so this rests on other dates."

    def summary(self) -> dict[str, int]:
        """The counts, for the JSON."""
        return {"terminations": self.terminations, "uncompared": self.uncompared, "terms": self.terms}


def share_foretold(cells: Cells, group: Integers, pattern: Integers, terms: Floats) -> float:
    """How well the explanations predict the group: R² of its number on the terms, within the risk sets.

    `group` and `pattern` have shape (cells,), and `terms` (patterns, terms).
    """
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


def refusal(pools: Pools, direct: int, foretold: float) -> InputError | None:
    """Why there is no odds ratio to estimate, if there is none. The arguments are as for `warnings`."""
    words = pools.outcome
    if not direct:
        other = "a colleague" if words.has_careers else f"another {words.person}"
        return pools.rows.error(
            f"Nobody who was {words.chosen} can be compared with {other}: no unit held both groups on a "
            f"day when some were {words.chosen} and some {words.passed_over}.",
            f"Compare within fewer or broader columns, and not within one that identifies {words.people} or "
            "gives their group.",
        )
    if foretold > WHOLLY_FORETOLD:
        return pools.rows.error(
            f"{_foretelling(pools)}, so nothing is left to compare.",
            "Take out the column that gives it.",
        )
    return None


def _foretelling(pools: Pools, how: str = "") -> str:
    names = listed([each.name for each in pools.explanations])
    trait = "age" if pools.comparison.is_by_age else "group"
    return f"{with_article(pools.outcome.person).capitalize()}'s {trait} can {how}be told from {names}"


def warnings(pools: Pools, direct: int, terms: int, foretold: float, is_thinned: bool) -> tuple[Notice, ...]:
    """The cautions about an adjustment.

    `direct` counts those chosen from risk sets that hold both groups and somebody passed over, and `foretold`
    is from `share_foretold`.
    """
    rows, within, words = pools.rows, pools.comparison.within, pools.outcome
    found = list(rows.account)
    if lost := int((~rows.kept & ~rows.in_neither_group & (pools.flow.cause == INVOLUNTARY)).sum()):
        found.append(
            Notice("chosen-set-aside", f"The rows set aside hold {lost:,} of the {words.full_noun}s.")
        )
    if within and len(pools.units.names) == 1:
        fact = f"Everyone analysed has the same {quoted(within)}, so comparing within it changes nothing."
        found.append(Notice("one-unit", fact))
    if direct < max(FEW_TERMINATIONS, TERMINATIONS_A_TERM * terms):
        fact = f"Both groups were there to choose from at only {counted(direct, words.noun)}"
        if terms:
            fact += f", and the explanations take {counted(terms, 'term')}"
        found.append(Notice("few-compared", f"{fact}. The adjusted result owes much to the prior."))
    if foretold > NEARLY_FORETOLD:
        risk = "Allowing for that may hide the very difference at issue."
        found.append(Notice("group-foretold", f"{_foretelling(pools, 'nearly ')}. {risk}"))
    if is_thinned:
        found.append(thinning_note(words))
    return tuple(found)
