"""How each outcome's records become a timeline. Its words are in `claim/outcome.py`.

A timeline is a Flow whose spells are stays in the pool. One that ends in being chosen has the cause
INVOLUNTARY, and its last day is the day of the decision. `Pools` takes it from there, for every method.
"""

from collections.abc import Callable
from typing import Protocol

from analytics.claim.comparison import Comparison
from analytics.decisions.closures import without_closures
from analytics.decisions.hiring import as_pooled
from analytics.decisions.promotions.adapter import Promotions
from analytics.decisions.terminations import as_decided
from analytics.engine import Engine
from analytics.records.applicants.log import Log
from analytics.records.flow import Flow


class CaseRecords(Protocol):
    """What an outcome's adapter may ask of its study."""

    @property
    def engine(self) -> Engine:
        """The engine that runs the slow steps."""

    @property
    def flow(self) -> Flow:
        """The checked spells of the flow data."""

    @property
    def promotions(self) -> Promotions:
        """The promotions in the job history."""

    @property
    def log(self) -> Log | None:
        """The confirmed reading of the applications; None unless the case is about hiring."""

    @property
    def claim(self) -> Comparison:
        """The case's comparison."""


def _hiring(case: CaseRecords) -> Flow:
    if case.log is None:
        return case.flow  # which says what the case lacks
    return case.engine.compute(as_pooled, case.log, case.claim.keeping(["within"]))


def _terminations(case: CaseRecords) -> Flow:
    flow = case.flow
    timeline = flow if flow.decided is None else case.engine.compute(as_decided, flow)
    columns = case.claim.closures_of
    return case.engine.compute(without_closures, timeline, columns) if columns else timeline


ADAPTERS: dict[str, Callable[[CaseRecords], Flow]] = {
    "termination": _terminations,
    "promotion": lambda case: case.promotions.timeline,
    "hiring": _hiring,
}
