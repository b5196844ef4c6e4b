"""Odds ratios straight from the counts, with no smoothing, to draw beside the surface."""

import numpy as np

from analytics.arrays import Floats
from analytics.methods.surface.grid import Grid


def raw_log_ratios(grid: Grid, periods: range) -> Floats:
    """Each band's Mantel-Haenszel log odds ratio against the reference group over some periods.

    The shape is (bands,). It is infinite where only one side had terminations, and NaN where neither had.
    """
    people, fired = grid.at_risk[periods], grid.terminated[periods]
    others, others_fired = (table[:, grid.reference].sum(axis=1, keepdims=True) for table in (people, fired))
    everyone = np.maximum(people + others, 1)
    higher = (fired * (others - others_fired) / everyone).sum(axis=0)
    lower = ((people - fired) * others_fired / everyone).sum(axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(higher / lower)
