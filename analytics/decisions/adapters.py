"""The adapter of each outcome that a case can claim. Its words are in `claim/outcome.py`."""

from analytics.decisions.decisions import Adapter
from analytics.decisions.terminations import Terminations
from analytics.records.flow import Flow

ADAPTERS: dict[str, type[Adapter[Flow]]] = {"termination": Terminations}
