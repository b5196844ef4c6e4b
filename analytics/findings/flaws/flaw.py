"""What each check is given, and what it gives back when it finds its cause."""

from dataclasses import dataclass

from analytics.claim.parties import Plaintiff, Round
from analytics.decisions.decisions import Adapter
from analytics.decisions.pools import Pools
from analytics.engine import fingerprint
from analytics.methods.headline import Headline
from analytics.notices import Remedy
from analytics.records.flow import Flow


@dataclass(frozen=True, eq=False)
class Examined:
    """The decisions at issue, with what else the checks need to know of the case."""

    adapter: Adapter
    careers: Flow | None = None  # with their real exits, where the decisions are terminations in flow data
    own_columns: tuple[str, ...] = ()  # of those: the ids, dates and reasons
    reason_column: str = ""
    involuntary: tuple[str, ...] = ()  # the reasons that count as terminations
    other_reasons: tuple[str, ...] = ()
    rounds: tuple[Round, ...] = ()
    plaintiffs: tuple[Plaintiff, ...] = ()  # at the dates of their decisions

    @property
    def digest(self) -> str:
        """Every part's, for a cache key."""
        return fingerprint(tuple(vars(self).values()))

    @property
    def terminations(self) -> Pools | None:
        """The pools, if they are of terminations in flow data. Some causes concern those alone."""
        adapter = self.adapter
        return adapter if self.careers and isinstance(adapter, Pools) else None


@dataclass(frozen=True)
class ClosureTest:
    """The test of which units were closed, which answers for those who left with them."""

    headline: Headline
    places: tuple[int, ...]  # of the plaintiffs among them


@dataclass(frozen=True)
class Flaw:
    """A cause that is present in the records, and its mend."""

    code: str  # one for each cause
    title: str  # in the checklist
    fact: str  # what shows the cause
    mended: str  # opens a sentence about the other number: "With the exits dated as one round"
    remedy: Remedy | None  # None where the mend is already made
    columns: frozenset[str] = frozenset()  # in which the cause lies
    recounted: tuple[tuple[int, int], ...] = ()  # spans of days whose other exits the mend counts as choices
    closures: ClosureTest | None = None
