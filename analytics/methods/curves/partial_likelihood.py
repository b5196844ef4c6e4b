"""Cox's partial likelihood with delayed entry, strata and Efron's correction for ties."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from analytics.decisions.stretches import Stretches
from analytics.methods.curves.incidence import Floats
from analytics.records.flow import INVOLUNTARY

MOST_STEPS = 60
CONVERGED = 1e-9  # twice the gain in log likelihood that one more step promises


class EventDays:
    """One risk set for each stratum and day with a termination.

    A record belongs to a run of consecutive sets, kept as a few nodes of a binary tree. Sums then need
    no subtraction, which would wipe out the small weights as an estimate heads for infinity.
    """

    def __init__(self, records: Stretches, stratum: NDArray[np.int64]) -> None:
        origin = stratum * (records.last_day.max() + 1)
        terminated = np.flatnonzero(records.cause == INVOLUNTARY)
        self.events = terminated[np.argsort((origin + records.last_day)[terminated], kind="stable")]
        keys, self._first_event, self.set_of_event, self.ties = np.unique(
            (origin + records.last_day)[self.events],
            return_index=True,
            return_inverse=True,
            return_counts=True,
        )
        self.event_days = records.last_day[self.events]
        self.event_strata = stratum[self.events]
        place_in_tie = np.arange(len(self.events)) - self._first_event[self.set_of_event]
        self.efron_share = place_in_tie / self.ties[self.set_of_event]
        runs = (np.searchsorted(keys, origin + day, "right") for day in (records.entry, records.last_day))
        self._record_nodes = _nodes_covering(*runs, leaves=len(keys))
        self._set_nodes = _nodes_above(len(keys))

    def sum_at_risk(self, by_record: Floats) -> Floats:
        """For each risk set, the sum of a value over the records in it."""
        return self._set_nodes @ (self._record_nodes.T @ by_record)

    def sum_while_at_risk(self, by_set: Floats) -> Floats:
        """For each record, the sum of a value over the risk sets that it is in."""
        return self._record_nodes @ (self._set_nodes.T @ by_set)

    def sum_tied(self, by_event: Floats) -> Floats:
        """For each risk set, the sum of a value over its tied terminations."""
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

    def __init__(self, sets: EventDays, design: Floats, predictor: Floats) -> None:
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

        With a `weight` for each termination, it is the score of the terms times that function of time.
        """
        return np.sum(weight * (self._design[self._sets.events] - self._mean).T, axis=1)

    def information(self, weight: Floats | float = 1.0) -> Floats:
        """The observed information, shape (terms, terms), with each termination's part times its `weight`."""
        sets, hazard = self._sets, weight / self._total
        exposure = sets.sum_while_at_risk(sets.sum_tied(hazard))
        exposure[sets.events] -= sets.sum_tied(hazard * sets.efron_share)[sets.set_of_event]
        squares = (self._risk * exposure * self._design.T) @ self._design
        return squares - (weight * self._mean.T) @ self._mean

    def schoenfeld_residuals(self) -> Floats:
        """Each termination's terms less their mean in its risk set, shape (terminations, terms)."""
        sets = self._sets
        return self._design[sets.events] - (sets.sum_tied(self._mean) / sets.ties[:, None])[sets.set_of_event]

    def _efron_sum(self, by_record: Floats) -> Floats:
        sets = self._sets
        tied = sets.sum_tied(by_record[sets.events])[sets.set_of_event]
        return sets.sum_at_risk(by_record)[sets.set_of_event] - sets.efron_share[:, None] * tied


@dataclass(frozen=True, eq=False)
class Maximum:
    coefficients: Floats
    likelihood: Likelihood
    diverging: NDArray[np.bool_]  # the likelihood keeps rising as these coefficients grow
    converged: bool


def maximise(sets: EventDays, design: Floats, offset: Floats | float = 0.0) -> Maximum:
    """The likelihood's maximum, by Newton's method.

    Raises LinAlgError when the weights underflow or the information is singular.
    """
    coefficients = np.zeros(design.shape[1])
    here = Likelihood(sets, design, design @ coefficients + offset)
    if not here.usable:
        raise np.linalg.LinAlgError
    for _ in range(MOST_STEPS):
        score = here.score()
        step = np.linalg.solve(here.information(), score)
        converged = abs(step @ score) < CONVERGED
        # One leap to where the likelihood is flat would leave no curvature to come back by.
        stride = 5 + np.ptp(design @ coefficients)
        size = stride / max(np.ptp(design @ step), stride)
        for trial in coefficients + size * 0.5 ** np.arange(12)[:, None] * step:
            there = Likelihood(sets, design, design @ trial + offset)
            if there.usable and there.log > here.log - CONVERGED * abs(here.log) - CONVERGED:
                coefficients, here = trial, there
                break
        else:
            break
        if converged:
            break
    # Near a finite maximum the steps vanish. On the way to an infinite one they stay about the same size.
    return Maximum(coefficients, here, np.abs(step) * np.ptp(design, axis=0) > 0.01, bool(converged))


def identified(sets: EventDays, design: Floats) -> list[int]:
    """The terms that vary within risk sets in a way that the terms before them do not explain."""
    remaining = Likelihood(sets, design, np.zeros(len(design))).information()
    kept = []
    for term in range(design.shape[1]):
        if remaining[term, term] > 1e-9 * len(sets.events):
            kept.append(term)
            remaining = remaining - np.outer(remaining[term], remaining[term]) / remaining[term, term]
    return kept
