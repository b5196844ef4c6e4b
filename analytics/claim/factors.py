"""A comparison's explanations as the factors that enter one at a time: the units, each column, and tenure."""

from collections.abc import Sequence
from dataclasses import dataclass

from analytics.claim.comparison import LIKENESSES, Comparison
from analytics.records.words import folded, listed

WITHIN, TENURE = "(within)", "(tenure)"
USUAL_TENURE_BANDS = (2, 5)


@dataclass(frozen=True)
class Factor:
    """One explanation that enters as a whole: the units, a column, or tenure."""

    key: str  # WITHIN, TENURE or a column
    name: str  # as it reads in a sentence

    @property
    def digest(self) -> str:
        """The key and the name, for a cache key."""
        return repr(self)


def factors_of(comparison: Comparison, order: Sequence[str] = ()) -> tuple[Factor, ...]:
    """The factors named in `order`, and then the rest: the units as a whole, each column, and tenure."""
    columns = {folded(name): Factor(name, name) for name in comparison.adjust_for}
    factors = [
        *([Factor(WITHIN, listed(comparison.within))] if comparison.within else []),
        *columns.values(),
        *([Factor(TENURE, "tenure")] if comparison.tenure_bands else []),
    ]
    places = {folded(key): place for place, key in enumerate(order)}
    return tuple(sorted(factors, key=lambda factor: places.get(folded(factor.key), len(order))))


def limited_to(comparison: Comparison, factors: Sequence[Factor]) -> Comparison:
    """The comparison with only these of its factors."""
    keys = {factor.key for factor in factors}
    limited = comparison.replace(
        within=comparison.within if WITHIN in keys else (),
        adjust_for=[name for name in comparison.adjust_for if name in keys],
        tenure_bands=comparison.tenure_bands if TENURE in keys else (),
    )
    return limited.keeping(LIKENESSES)  # which drops a shape or a lag that has nothing left to act on
