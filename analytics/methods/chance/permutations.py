"""Permutes who was chosen within each risk set, and gives the score statistic of each permutation."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array

from analytics import progress
from analytics.arrays import Floats, Integers, Mask
from analytics.methods.chance.settings import ReplaySettings
from analytics.methods.surface import likelihood
from analytics.methods.surface.laplace import fit_path
from analytics.methods.surface.likelihood import GridCounts
from analytics.methods.surface.model import TERM_PRECISION
from analytics.stats.permutation import draw_chosen

MOST_SKEW_ROWS = 2000


class PermutationNull:
    """The null distribution of who is chosen: that of an employer which ignores age.

    Each risk set keeps its number chosen, and people are drawn at the odds that the explanations give. The
    arrays of `counts` have a value for each "count": the people of one risk set, grid cell and pattern of
    explanations. `design` has shape (grid cells, columns). For working out power, `bias` is added to each
    count's log odds in the draws, while the scores stay those of the null.
    """

    def __init__(
        self, counts: GridCounts, design: Floats, settings: ReplaySettings, bias: Floats | float = 0.0
    ) -> None:
        self.counts, self.design, self.settings = counts, design, settings
        null_logits = _logits_without_age(counts)
        self.logits = null_logits + bias
        expected = likelihood.fitted(counts, null_logits)[1]
        self.expected_score = likelihood.by_coefficient(counts, design, expected)
        second, third = likelihood.cumulants(counts, expected)
        information, centres = likelihood.curvature_of(counts, design, second)
        # Projecting out the explanations' terms gives the efficient score and its information.
        columns, terms = design.shape[1], counts.terms.shape[1]
        among_terms = information[columns:, columns:] + TERM_PRECISION * np.eye(terms)
        explained = np.linalg.solve(among_terms, information[columns:, :columns])
        self.projection = np.vstack([np.eye(columns), -explained])
        self.curvature = information[:columns] @ self.projection
        self.skew_rows = _skew_rows(counts, design, centres, second, third) @ self.projection

    def replay(
        self, own: Sequence[int | None], is_chosen: bool = True
    ) -> tuple[Floats, tuple[Floats, ...], Mask]:
        """The scores, the scores with one person held in each given count, and where anyone was harmed.

        `is_chosen` says what harm is: that person is always chosen, or else always passed over.

        Scores have shape (1 + replays, columns), and the mask (1 + replays, grid cells). Row 0 is the real
        records.
        """
        counts = self.counts
        scores = np.tile(-self.expected_score, (1 + self.settings.replays, 1))
        has_harmed = np.zeros((len(scores), len(counts.cells)), bool)
        changes: dict[int | None, Floats] = {}  # to the scores, from holding somebody in a count
        for risk_set, (first, stop) in enumerate(pairwise(counts.starts)):
            chosen = self.draw(risk_set)
            set_score = self._score(chosen)
            scores += set_score
            if is_chosen:
                np.put_along_axis(has_harmed, counts.row[chosen], True, axis=1)
            else:
                self._mark_passed_over(has_harmed, chosen, slice(first, stop))
            for count in {count for count in own if count is not None and first <= count < stop}:
                changes[count] = self._score(self.draw(risk_set, count, is_chosen)) - set_score
            progress.report(stop / len(counts.row))
        held = tuple((scores + changes.get(count, 0)) @ self.projection for count in own)
        return scores @ self.projection, held, has_harmed

    def _mark_passed_over(self, has_harmed: Mask, chosen: Integers, members: slice) -> None:
        """Marks the grid cells of one risk set in which each replay leaves somebody unchosen."""
        rows, place = np.unique(self.counts.row[members], return_inverse=True)
        replay = np.arange(len(chosen))[:, None] * len(rows)
        taken = np.bincount((replay + place[chosen - members.start]).ravel(), None, len(chosen) * len(rows))
        has_harmed[:, rows] |= taken.reshape(len(chosen), -1) < np.bincount(
            place, self.counts.at_risk[members]
        )

    def passed_over_among(self, candidates: Mask) -> int | None:
        """The count that holds a random one of those passed over in some counts; None if none was."""
        people = (self.counts.at_risk - self.counts.terminated) * candidates
        if not people.any():
            return None
        return int(np.random.default_rng(self.settings.seed).choice(len(people), p=people / people.sum()))

    def chosen_in(self, cell: int | None) -> int | None:
        """The count that holds one of a cell's terminations, picked at random; None if none was a choice."""
        if cell is None:
            return None
        there = np.flatnonzero(self.counts.cells[self.counts.row] == cell)
        there = np.repeat(there, self.counts.terminated[there])
        return int(np.random.default_rng([self.settings.seed, cell]).choice(there)) if len(there) else None

    def draw(self, risk_set: int, held: int | None = None, is_chosen: bool = True) -> Integers:
        """The count that each person chosen in a risk set comes from, shape (1 + replays, chosen).

        One person of the count `held` is always among them, or if not `is_chosen`, never is.
        """
        counts, times = self.counts, self.settings.replays
        members = np.arange(counts.starts[risk_set], counts.starts[risk_set + 1])
        real, is_held = np.repeat(members, counts.terminated[members]), members == held
        # A stream for each set, so that adding a plaintiff changes no other plaintiff's draws.
        random = np.random.default_rng([self.settings.seed, risk_set, 1])
        certain = members[is_held & is_chosen]
        size, free = counts.at_risk[members] - is_held, len(real) - len(certain)
        drawn = members[draw_chosen(size, self.logits[members], free, times, random)]
        return np.vstack([real, np.hstack([drawn, np.tile(certain, (times, 1))])])

    def _score(self, chosen: Integers) -> Floats:
        """The sum of the design's rows and of the explanations' terms, over those chosen in each replay."""
        counts = self.counts
        return np.hstack(
            [_sums(self.design, counts.row[chosen]), _sums(counts.terms, counts.pattern[chosen])]
        )


def _sums(table: Floats, rows: Integers) -> Floats:
    """`table[rows].sum(axis=1)`, without that large array."""
    starts = np.arange(0, rows.size + 1, rows.shape[1])
    return csr_array((np.ones(rows.size), rows.ravel(), starts), (len(rows), len(table))) @ table


def _skew_rows(counts: GridCounts, design: Floats, centres: Floats, second: Floats, third: Floats) -> Floats:
    """Rows whose outer cubes sum to the third cumulant of the score: one for each count, or for a sample."""
    used = np.arange(len(second))
    if len(used) > MOST_SKEW_ROWS:
        # A stratified sample of the counts, each with a chance in proportion to its variance.
        spacing = second.sum() / MOST_SKEW_ROWS
        marks = spacing * (np.arange(MOST_SKEW_ROWS) + np.random.default_rng(0).random(MOST_SKEW_ROWS))
        used = np.searchsorted(second.cumsum()[:-1], marks)
        third = spacing * third / (second + likelihood.TINY)
    rows = np.hstack([design[counts.row[used]], counts.terms[counts.pattern[used]]])
    return (rows - centres[np.searchsorted(counts.starts, used, "right") - 1]) * np.cbrt(third[used, None])


def _logits_without_age(counts: GridCounts) -> Floats:
    """Each count's log odds, by a conditional logistic regression on the explanations alone."""
    if not counts.terms.shape[1]:
        return np.zeros(len(counts.row))
    no_surface = np.zeros((len(counts.cells), 1))
    coefficients = fit_path(counts, no_surface, np.ones(1), np.ones(1)).means[0]
    return likelihood.logits_of(counts, no_surface, coefficients)
