"""Replays the terminations by lot, and keeps what the quick fit needs of each replay: its score.

Every risk set keeps its members and its number of terminations. Nothing here depends on the prior. In each
array with a row for every replay, row 0 is the real records, which so go through the very same arithmetic.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from analytics import progress
from analytics.arrays import Floats, Integers
from analytics.claim.parties import Plaintiff
from analytics.methods.chance.lots import deal
from analytics.methods.chance.own import cell_of, own_spells
from analytics.methods.chance.settings import ChanceSettings
from analytics.methods.surface import likelihood
from analytics.methods.surface.grid import count_grid
from analytics.methods.surface.laplace import fit_path
from analytics.methods.surface.likelihood import Counts
from analytics.methods.surface.model import TERM_PRECISION, checked_counts, design_matrix
from analytics.methods.surface.settings import ModelSettings
from analytics.stats.risk_sets import RiskSets


@dataclass(frozen=True, eq=False)
class Replays:
    """The columns are those of each ρ's design matrix, side by side, with the explanations projected out."""

    curvature: Floats  # H, (columns, columns)
    scores: Floats  # U, (1 + replays, columns), with every termination dealt
    held: tuple[Floats, ...]  # U for each plaintiff, whose own termination stays where it is
    is_terminated: tuple[bool, ...]  # whether the records hold each plaintiff's termination
    cells: Integers  # the protected cells in which a lot can fall
    struck: NDArray[np.uint8]  # (1 + replays, those cells) in packed bits: whether one did


def replay(
    sets: RiskSets,
    model: ModelSettings,
    anisotropies: tuple[float, ...],
    plaintiffs: tuple[Plaintiff, ...],
    settings: ChanceSettings,
) -> Replays:
    """The scores of the real records and of their replays, under the free baseline."""
    grid = count_grid(sets, model)
    counts = checked_counts(grid, "free")
    design = np.hstack([design_matrix(grid, model, each)[counts.cells] for each in anisotropies])
    hat = _Hat(counts, design, settings)
    spells = own_spells(sets, plaintiffs)
    own = [
        None if spell is None else hat.termination_in(cell_of(sets.records, spell, grid)) for spell in spells
    ]

    scores = np.tile(-hat.expected_score, (1 + settings.replays, 1))
    struck = np.zeros((len(scores), len(counts.cells)), bool)
    changes: dict[int | None, Floats] = {}
    for risk_set, (first, stop) in enumerate(zip(counts.starts[:-1], counts.starts[1:], strict=True)):
        chosen = hat.draw(risk_set)
        scores += (its_score := hat.score(chosen))
        np.put_along_axis(struck, counts.row[chosen], True, axis=1)
        for count in {count for count in own if count is not None and first <= count < stop}:
            changes[count] = hat.score(hat.draw(risk_set, count)) - its_score
        progress.report(stop / len(counts.row))

    period, band = np.divmod(counts.cells, grid.bands)
    protected = grid.protected[band] & grid.comparable[period]
    return Replays(
        hat.curvature,
        scores @ hat.projection,
        tuple((scores + changes.get(count, 0)) @ hat.projection for count in own),
        tuple(spell is not None for spell in spells),
        counts.cells[protected],
        np.packbits(struck[:, protected], axis=1),
    )


class _Hat:
    """An employer that ignores age: it draws names in proportion to the odds that the explanations give."""

    def __init__(self, counts: Counts, design: Floats, settings: ChanceSettings) -> None:
        self.counts, self.design, self.settings = counts, design, settings
        self.logits = _logits_without_age(counts)
        expected = likelihood.fitted(counts, self.logits)[1]
        self.expected_score = likelihood.by_coefficient(counts, design, expected)
        whole = likelihood.curvature_of(counts, design, likelihood.cumulants(counts, expected)[0])[0]
        columns, terms = design.shape[1], counts.terms.shape[1]
        among_terms = whole[columns:, columns:] + TERM_PRECISION * np.eye(terms)
        explained = np.linalg.solve(among_terms, whole[columns:, :columns])
        self.projection = np.vstack([np.eye(columns), -explained])
        self.curvature = whole[:columns] @ self.projection

    def termination_in(self, cell: int) -> int | None:
        """The count of a termination in a cell, by lot if there are several; None if none was a choice."""
        there = np.flatnonzero(self.counts.cells[self.counts.row] == cell)
        there = np.repeat(there, self.counts.terminated[there])
        return int(np.random.default_rng([self.settings.seed, cell]).choice(there)) if len(there) else None

    def draw(self, risk_set: int, held: int | None = None) -> Integers:
        """The count of each termination in a risk set, shape (1 + replays, terminations).

        One person of the count `held` is always among them.
        """
        counts, times = self.counts, self.settings.replays
        members = np.arange(counts.starts[risk_set], counts.starts[risk_set + 1])
        real, is_held = np.repeat(members, counts.terminated[members]), members == held
        # A stream for each set, so that adding a plaintiff changes no other plaintiff's lots.
        random = np.random.default_rng([self.settings.seed, risk_set, 1])
        size, free = counts.at_risk[members] - is_held, len(real) - int(is_held.sum())
        dealt = members[deal(size, self.logits[members], free, times, random)]
        return np.vstack([real, np.hstack([dealt, np.tile(members[is_held], (times, 1))])])

    def score(self, chosen: Integers) -> Floats:
        """The sum of the design's rows and of the explanations' terms, over those chosen in each replay."""
        counts = self.counts
        return np.hstack(
            [_sums(self.design, counts.row[chosen]), _sums(counts.terms, counts.pattern[chosen])]
        )


def _sums(table: Floats, rows: Integers) -> Floats:
    """`table[rows].sum(axis=1)`, without that large array."""
    starts = np.arange(0, rows.size + 1, rows.shape[1])
    return csr_array((np.ones(rows.size), rows.ravel(), starts), (len(rows), len(table))) @ table


def _logits_without_age(counts: Counts) -> Floats:
    if not counts.terms.shape[1]:
        return np.zeros(len(counts.row))
    no_surface = np.zeros((len(counts.cells), 1))
    coefficients = fit_path(counts, no_surface, np.ones(1), np.ones(1)).means[0]
    return likelihood.logits_of(counts, no_surface, coefficients)
