"""Conditional logistic regression by the exact likelihood, as R's `clogit(method = "exact")` fits it.

Term 0 is the protected group. Newton's steps use Hájek's curvature, which is cheap and close. The standard
errors use the exact one. A coefficient is undetermined if the likelihood is flat along a direction that moves
it: from the start, where terms repeat each other, or at the end, where it has run off to infinity.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from analytics.arrays import Floats, Integers, Mask
from analytics.claim.factors import WITHIN
from analytics.claim.outcome import Outcome
from analytics.decisions.decisions import Decisions
from analytics.decisions.repeats import design_effect
from analytics.decisions.risk_sets import Tally
from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.stats.conditional import Cells, conditional_likelihood

FLAT = 1e-7  # a curvature, in the terms' own scale; a single choice gives far more
CONVERGED = 1e-10  # twice the gain in log likelihood that one more step promises
LONGEST_STEP = 5.0
MOST_STEPS = 200
NUDGE = 1e-5  # in standard errors, for the change in the gradient


@dataclass(eq=False)
class LikelihoodPoint:
    """The likelihood at one value of the coefficients."""

    coefficients: Floats  # of the scaled terms
    log_likelihood: float
    expected: Floats  # the number chosen in each cell
    curvature: Floats | None = None  # once it has been worked out


@dataclass(frozen=True, eq=False)
class ConditionalLogit:
    """A model of who was chosen in each risk set, from the group and some explanations."""

    tally: Tally  # without the risk sets in which everyone was chosen
    design: Floats  # (kinds, terms), each over its `scale`
    scale: Floats
    owners: tuple[str, ...]  # the key of each term's factor; "" for the group
    outcome: Outcome
    design_effect: float  # by which repeat applicants multiply the variance of the group's coefficient

    @classmethod
    def of(cls, decisions: Decisions, keys: Collection[str]) -> Self:
        """The model of the group and the factors with these keys."""
        covariates = {key: one for key, one in decisions.covariates.items() if key in keys}
        tally = decisions.tally(WITHIN in keys, *(one.codes for one in covariates.values()))
        terms = [one.terms[one.codes[tally.example]] for one in covariates.values()]
        design = np.column_stack([tally.is_protected, *terms]).astype(float)
        design -= np.median(design, axis=0)
        # The typical distance from the median: 1 for an indicator, and not swayed by a wild number.
        scale = np.array([np.median(np.abs(term[term != 0])) if term.any() else 1.0 for term in design.T])
        owners = ("", *(key for key, one in covariates.items() for _ in one.names))
        has_choice = tally.tables[:, 1] + tally.tables[:, 3] > 0
        effect = design_effect(decisions, keys=keys)
        return cls(tally.where(has_choice), design / scale, scale, owners, decisions.outcome, effect)

    def where(self, sets: Mask) -> Self:
        """The same model of some of the risk sets."""
        return replace(self, tally=self.tally.where(sets))

    @cached_property
    def _cells(self) -> Cells:
        return Cells(self.tally.risk_set, self.tally.size, self.tally.chosen)

    def log_odds(self, coefficients: Floats) -> Floats:
        """Each cell's log odds of being chosen, up to a constant in each risk set."""
        return (self.design @ coefficients)[self.tally.kind]

    def at(self, coefficients: Floats) -> LikelihoodPoint:
        """The log likelihood and the expected numbers chosen under some coefficients."""
        return LikelihoodPoint(
            coefficients, *conditional_likelihood(self._cells, self.log_odds(coefficients))
        )

    @cached_property
    def origin(self) -> LikelihoodPoint:
        """The point at which every coefficient is 0, so that all have equal odds."""
        return self.at(np.zeros(len(self.scale)))

    def gradient(self, expected: Floats) -> Floats:
        """The slope of the log likelihood where the cells have these expected numbers."""
        return np.bincount(self.tally.kind, self.tally.chosen - expected, len(self.design)) @ self.design

    @cached_property
    def _single_choices(self) -> tuple[Mask, Mask]:
        """The risk sets in which one person was spared, and the others in which one was chosen."""
        chosen, spared = (self.tally.tables[:, side] + self.tally.tables[:, side + 2] for side in (0, 1))
        return spared == 1, (chosen == 1) & (spared > 1)

    @cached_property
    def _first_cells(self) -> Integers:
        """Where each risk set's cells start, and where the last set's end."""
        return np.searchsorted(self.tally.risk_set, np.arange(len(self.tally.day) + 1))

    def curvature(self, expected: Floats) -> Floats:
        """Hájek's approximation to the information; exact for a set with one chosen, or one spared."""
        tally, sets, design = self.tally, len(self.tally.day), self.design
        one_spared, one_chosen = self._single_choices
        # Each person weighs p(1 − p); or p alone where one is chosen, and 1 − p where one is spared.
        chance = np.clip(expected / tally.size, 0, 1)
        each = np.where(one_spared[tally.risk_set], 1, chance)
        each = each * np.where(one_chosen[tally.risk_set], 1, 1 - chance)
        weight = tally.size * each
        total = np.maximum(np.bincount(tally.risk_set, weight, sets), 1e-100)
        concentration = np.minimum(np.bincount(tally.risk_set, weight * each, sets) / total**2, 0.5)
        correction = np.where(one_chosen | one_spared, 1, 1 / (1 - concentration))
        sums = sparse.csr_array((weight, tally.kind, self._first_cells), (sets, len(design))) @ design
        by_kind = np.bincount(tally.kind, weight * correction[tally.risk_set], len(design))
        return (design.T * by_kind) @ design - (sums.T * (correction / total)) @ sums

    def curvature_at(self, point: LikelihoodPoint) -> Floats:
        """The curvature at one of this model's points, which keeps it for the next who asks."""
        if point.curvature is None:
            point.curvature = self.curvature(point.expected)
        return point.curvature

    @property
    def _curvature_at_origin(self) -> Floats:
        return self.curvature_at(self.origin)

    @property
    def repeated(self) -> Mask:
        """The terms that cannot be told from the others, or from the risk sets, whoever is chosen."""
        return _undetermined(_curved(self._curvature_at_origin)[1])

    def rank(self, terms: Mask | None = None) -> int:
        """The number of these terms, or of all, that do not repeat each other or the risk sets."""
        curvature = self._curvature_at_origin
        return len(_curved(curvature if terms is None else curvature[np.ix_(terms, terms)])[0])

    def maximum(self, start: Floats | None = None, free: Mask | None = None) -> LikelihoodPoint:
        """The best point. Only the `free` coefficients leave their `start`, which is 0 unless given."""
        free = np.ones(len(self.scale), bool) if free is None else free
        basis = np.eye(len(free))[:, free] @ _curved(self._curvature_at_origin[np.ix_(free, free)])[1]
        point = self.origin if start is None else self.at(start)
        for _ in range(MOST_STEPS):  # Newton's method with a backtracking line search
            eigenvalues, axes = np.linalg.eigh(basis.T @ self.curvature_at(point) @ basis)
            slope, axes = self.gradient(point.expected), basis @ axes
            floor = 1e-11 + 1e-15 * eigenvalues.max(initial=0)
            step = axes @ (slope @ axes / np.maximum(eigenvalues, floor))
            if slope @ step < CONVERGED:
                return point
            step *= min(1, LONGEST_STEP / np.abs(step).max())
            while (trial := self.at(point.coefficients + step)).log_likelihood < (
                point.log_likelihood + slope @ step / 4
            ):
                step /= 2
                if slope @ step < CONVERGED / 100:  # rounding hides what is left to gain
                    return point
            point = trial
        raise InputError(
            "The model did not settle.", "Untick an explanation, or look for a wild number in one."
        )

    def without_group(self, best: LikelihoodPoint, is_finite: bool) -> Floats:
        """The coefficients with the group's at 0. If it was not finite, the others are fitted again."""
        others = np.arange(len(self.scale)) > 0
        return best.coefficients * others if is_finite else self.maximum(None, others).coefficients

    def errors(self, point: LikelihoodPoint) -> Floats:
        """The scaled terms' standard errors at the best point; NaN where a coefficient is undetermined."""
        eigenvalues, axes = _curved(self.curvature_at(point))
        spread = axes / np.sqrt(eigenvalues)
        information = np.eye(len(eigenvalues))
        if len(eigenvalues):  # the exact information, by differences of the gradient
            slope = self.gradient(point.expected)
            nudged = [self.gradient(self.at(point.coefficients + NUDGE * way).expected) for way in spread.T]
            information = (slope - np.array(nudged)) @ spread / NUDGE
        variances = ((spread @ np.linalg.inv((information + information.T) / 2)) * spread).sum(axis=1)
        return np.sqrt(np.where(_undetermined(axes), np.nan, variances))


def _curved(curvature: Floats) -> tuple[Floats, Floats]:
    """The eigenvalues that are not flat, and their eigenvectors as columns."""
    eigenvalues, axes = np.linalg.eigh(curvature)
    kept = eigenvalues > max(FLAT, 1e-13 * eigenvalues.max(initial=0))
    return eigenvalues[kept], axes[:, kept]


def _undetermined(curved: Floats) -> Mask:
    """The terms that lie partly outside the span of some eigenvectors, shape (terms, directions)."""
    return (curved**2).sum(axis=1) < 1 - 1e-6
