"""The likelihood of `conditional.py` in plain NumPy, which stands in until its kernels are compiled."""

import numpy as np
from scipy.special import expit, log_expit

from analytics.arrays import Floats, Integers
from analytics.stats.conditional import Cells


def of_cells(cells: Cells, predictor: Floats) -> tuple[float, Floats]:
    """What `conditional.conditional_likelihood` gives."""
    return of_sets(cells.starts, cells.size, cells.chosen, predictor)


def of_sets(starts: Integers, size: Integers, chosen: Integers, predictor: Floats) -> tuple[float, Floats]:
    """The log likelihood and each cell's expected number chosen. Set g is cells starts[g]:starts[g + 1]."""
    lengths, total, expected = np.diff(starts), 0.0, chosen.astype(np.float64)
    people, picked = np.add.reduceat(size, starts[:-1]), np.add.reduceat(chosen, starts[:-1])
    for kind, fit in ((picked == 1, _one_chosen), (picked > 1, _several_chosen)):
        if (sets := kind & (picked < people)).any():
            cells = np.repeat(sets, lengths)
            gain, expected[cells] = fit(lengths[sets], size[cells], chosen[cells], predictor[cells])
            total += gain
    return float(total), expected


def _one_chosen(
    lengths: Integers, size: Integers, chosen: Integers, predictor: Floats
) -> tuple[float, Floats]:
    firsts = lengths.cumsum() - lengths
    below_top = predictor - np.maximum.reduceat(predictor, firsts).repeat(lengths)
    odds = size * np.exp(below_top)
    totals = np.add.reduceat(odds, firsts)
    return chosen @ below_top - np.log(totals).sum(), odds / totals.repeat(lengths)


def _several_chosen(
    lengths: Integers, size: Integers, chosen: Integers, predictor: Floats
) -> tuple[float, Floats]:
    firsts = lengths.cumsum() - lengths
    picked = np.add.reduceat(chosen, firsts)
    logits = _tilted(lengths, size, picked, predictor)
    p = expit(logits)
    points = int(8.5 * np.sqrt(np.add.reduceat(size * p * (1 - p), firsts).max()) + 13) | 1
    angles = 2 * np.pi / points * np.arange(1, points // 2 + 1)[:, None]
    turns = np.exp(1j * angles)
    factors = 1 - p + p * turns  # (angles, cells)
    terms = 2 * np.multiply.reduceat(factors**size, firsts, axis=1) * np.exp(-1j * angles * picked)
    totals = 1 + terms.real.sum(axis=0)
    given = 1 + (terms.repeat(lengths, axis=1) * turns / factors).real.sum(axis=0)
    independent = chosen @ log_expit(logits) + (size - chosen) @ log_expit(-logits)
    return independent - np.log(totals / points).sum(), size * np.clip(
        p * given / totals.repeat(lengths), 0, 1
    )


def _tilted(lengths: Integers, size: Integers, picked: Integers, predictor: Floats) -> Floats:
    """The predictor, shifted in each set until independent choices would give about the number picked."""
    firsts = lengths.cumsum() - lengths
    people = np.add.reduceat(size, firsts)
    plain = np.log(picked / (people - picked))
    low, high = (end.reduceat(predictor, firsts) - plain for end in (np.minimum, np.maximum))
    even = np.add.reduceat(size * predictor, firsts) / people - plain
    for _ in range(200):
        logits = predictor - even.repeat(lengths)
        p = expit(logits)
        excess = np.add.reduceat(size * p, firsts) - picked
        if not (is_far := np.abs(excess) > 0.1).any():
            break
        low, high = np.where(excess > 0, even, low), np.where(excess > 0, high, even)
        newton = even + excess / (np.add.reduceat(size * p * (1 - p), firsts) + 1e-100)
        even = np.where(is_far, np.where((low < newton) & (newton < high), newton, (low + high) / 2), even)
    return logits
