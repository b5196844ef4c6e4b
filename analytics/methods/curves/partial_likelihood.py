"""Cox's partial likelihood with delayed entry, strata and Efron's correction for ties."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from analytics.decisions.risk_sets import RiskSets
from analytics.decisions.stretches import Stretches
from analytics.methods.curves.incidence import Floats
from analytics.records.flow import INVOLUNTARY

MOST_STEPS = 60
CONVERGED = 1e-9  # twice the gain in log likelihood that one more step promises


class RiskSetSums:
    """Weighted sums over the risk sets of the events, with one set for each stratum and day.

    A record belongs to a run of consecutive sets, kept as a few nodes of a segment tree. Sums then need
    no subtraction, which would wipe out the small weights as an estimate heads for infinity.
    """

    def __init__(self, records: Stretches, stratum: NDArray[np.int64]) -> None:
        is_event = records.cause == INVOLUNTARY
        sets = RiskSets.of_choices(records.entry, records.last_day, stratum, is_event)
        events = np.flatnonzero(is_event)
        self.events = events[np.argsort(sets.after[events], kind="stable")]  # records, in order of set
        self.set_of_event = sets.after[self.events] - 1
        self.event_days, self.event_strata = sets.time[self.set_of_event], sets.unit[self.set_of_event]
        self.ties = np.bincount(self.set_of_event)  # the number of events in each set
        self._first_event = self.ties.cumsum() - self.ties
        place_in_tie = np.arange(len(events)) - self._first_event[self.set_of_event]
        self.efron_share = place_in_tie / self.ties[self.set_of_event]
        self._record_nodes = _nodes_covering(sets.first, sets.after, leaves=len(sets))
        self._set_nodes = _nodes_above(len(sets))

    def sum_at_risk(self, by_record: Floats) -> Floats:
        """For each risk set, the sum of a value over the records in it."""
        return self._set_nodes @ (self._record_nodes.T @ by_record)

    def sum_while_at_risk(self, by_set: Floats) -> Floats:
        """For each record, the sum of a value over the risk sets that it is in."""
        return self._record_nodes @ (self._set_nodes.T @ by_set)

    def sum_tied(self, by_event: Floats) -> Floats:
        """For each risk set, the sum of a value over its tied events."""
        return np.add.reduceat(by_event, self._first_event)


def _nodes_covering(start: NDArray[np.int64], stop: NDArray[np.int64], *, leaves: int) -> sparse.csr_array:
    """Shape (records, nodes). Leaf k is node leaves + k, and the parent of node n is n // 2."""
    start, stop, rows, nodes = start + leaves, stop + leaves, [], []
    while (unfinished := start < stop).any():
        for edge, inward in ((start, 0), (stop, -1)):
            odd = np.flatnonzero(unfinished & (edge % 2 == 1))
            rows.append(odd)
            nodes.append(edge[odd] + inward)
        start, stop = (start + 1) // 2, stop // 2
    places = np.concatenate(rows), np.concatenate(nodes)
    return sparse.csr_array((np.ones(len(places[0])), places), shape=(len(start), 2 * leaves))


def _nodes_above(leaves: int) -> sparse.csr_array:
    """Shape (leaves, nodes): each leaf and its ancestors."""
    ancestors = (np.arange(leaves)[:, None] + leaves) >> np.arange((2 * leaves).bit_length())
    rows, heights = np.nonzero(ancestors)
    return sparse.csr_array(
        (np.ones(len(rows)), (rows, ancestors[rows, heights])), shape=(leaves, 2 * leaves)
    )


class Likelihood:
    """The likelihood at one linear predictor. `design` has shape (records, terms)."""

    def __init__(self, sets: RiskSetSums, design: Floats, predictor: Floats) -> None:
        self._sets, self._design = sets, design
        predictor = predictor - predictor.max()
        self._risk = np.exp(predictor)
        with np.errstate(divide="ignore", invalid="ignore"):
            self._total = self._efron_sum(self._risk[:, None])[:, 0]
            self._mean = self._efron_sum(self._risk[:, None] * design) / self._total[:, None]
            self.log = float(np.sum(predictor[sets.events] - np.log(self._total)))
        self.usable = bool(self._total.min() > 1e-250)

    def score(self, weight: Floats | float = 1.0) -> Floats:
        """The gradient of the log likelihood, shape (terms,).

        With a `weight` for each event, it is the score of the terms times that function of time.
        """
        return np.sum(weight * (self._design[self._sets.events] - self._mean).T, axis=1)

    def information(self, weight: Floats | float = 1.0) -> Floats:
        """The observed information, shape (terms, terms), with each event's part times its `weight`."""
        sets, hazard = self._sets, weight / self._total
        exposure = sets.sum_while_at_risk(sets.sum_tied(hazard))
        exposure[sets.events] -= sets.sum_tied(hazard * sets.efron_share)[sets.set_of_event]
        squares = (self._risk * exposure * self._design.T) @ self._design
        return squares - (weight * self._mean.T) @ self._mean

    def schoenfeld_residuals(self) -> Floats:
        """Each event's terms less their mean in its risk set, shape (events, terms)."""
        sets = self._sets
        return self._design[sets.events] - (sets.sum_tied(self._mean) / sets.ties[:, None])[sets.set_of_event]

    def _efron_sum(self, by_record: Floats) -> Floats:
        sets = self._sets
        tied = sets.sum_tied(by_record[sets.events])[sets.set_of_event]
        return sets.sum_at_risk(by_record)[sets.set_of_event] - sets.efron_share[:, None] * tied


@dataclass(frozen=True, eq=False)
class Maximum:
    """Where Newton's method stopped. Arrays have shape (terms,)."""

    coefficients: Floats
    likelihood: Likelihood
    diverging: NDArray[np.bool_]  # the likelihood keeps rising as these coefficients grow
    converged: bool


def maximise(sets: RiskSetSums, design: Floats, offset: Floats | float = 0.0) -> Maximum:
    """The maximum, by Newton's method with step halving. `design` is (records, terms).

    Raises LinAlgError when the weights underflow or the information is singular.
    """
    coefficients = np.zeros(design.shape[1])
    current = Likelihood(sets, design, design @ coefficients + offset)
    if not current.usable:
        raise np.linalg.LinAlgError
    for _ in range(MOST_STEPS):
        score = current.score()
        step = np.linalg.solve(current.information(), score)
        converged = abs(step @ score) < CONVERGED
        # Steps are limited, since a long one could land where the likelihood is flat and never return.
        longest_step = 5 + np.ptp(design @ coefficients)
        size = longest_step / max(np.ptp(design @ step), longest_step)
        for trial in coefficients + size * 0.5 ** np.arange(12)[:, None] * step:
            proposed = Likelihood(sets, design, design @ trial + offset)
            if proposed.usable and proposed.log > current.log - CONVERGED * abs(current.log) - CONVERGED:
                coefficients, current = trial, proposed
                break
        else:
            break
        if converged:
            break
    # Near a finite maximum the steps vanish. On the way to an infinite one they stay about the same size.
    return Maximum(coefficients, current, np.abs(step) * np.ptp(design, axis=0) > 0.01, bool(converged))


def identified(sets: RiskSetSums, design: Floats) -> list[int]:
    """The terms that are not collinear with earlier ones within the risk sets, by the sweep operator."""
    remaining = Likelihood(sets, design, np.zeros(len(design))).information()
    kept = []
    for term in range(design.shape[1]):
        if remaining[term, term] > 1e-9 * len(sets.events):
            kept.append(term)
            remaining = remaining - np.outer(remaining[term], remaining[term]) / remaining[term, term]
    return kept
