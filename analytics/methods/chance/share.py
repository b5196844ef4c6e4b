"""A probability, set against its replays."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from analytics.arrays import Floats

TIE = 1e-9  # a replay that repeats the records must count as equal to them, despite rounding


@dataclass(frozen=True, eq=False)
class Chance:
    """A posterior probability and its permutation distribution. Both are None without an estimate."""

    name: str
    probability: float | None  # by the full fit
    # By the quick fit, shape (1 + replays,): the real records' probability, and then each replay's.
    quick: Floats | None = field(default=None, repr=False)
    is_held: bool = False  # whether the plaintiff's own outcome stayed in every replay

    @property
    def replays(self) -> int:
        """The number of replays."""
        return 0 if self.quick is None else len(self.quick) - 1

    @property
    def share(self) -> float | None:
        """The one-sided Monte Carlo p-value: the share of replays at least as high, the records included."""
        return None if self.quick is None else float(np.mean(self.quick >= self.quick[0] - TIE))

    @property
    def share_below(self) -> float | None:
        """The same for a probability at least as low."""
        return None if self.quick is None else float(np.mean(self.quick <= self.quick[0] + TIE))

    def rejection_rate(self, others: Floats, alpha: float) -> float:
        """The fraction of some other quick probabilities whose one-sided p-value would be at most `alpha`."""
        assert self.quick is not None
        replays = np.sort(self.quick[1:])
        as_high = len(replays) - np.searchsorted(replays, others - TIE)
        return float(np.mean((1 + as_high) / len(self.quick) <= alpha))

    def summary(self) -> dict[str, Any]:
        """The probability by both fits, and its shares, for the JSON."""
        return {
            "name": self.name,
            "probability": self.probability,
            "quick_probability": None if self.quick is None else float(self.quick[0]),
            "share": self.share,
            "share_below": self.share_below,
        }
