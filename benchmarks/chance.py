"""The replays' speed and accuracy on Case W, against a refit of each."""

from dataclasses import replace
from time import process_time

import numpy as np

from analytics.arrays import Integers
from analytics.case.study import Study
from analytics.engine import Engine
from analytics.methods.chance.method import CHANCE
from analytics.methods.chance.permutations import PermutationNull
from analytics.methods.chance.settings import ReplaySettings
from analytics.methods.surface.grid import Grid
from analytics.methods.surface.lattice import fit_grid
from analytics.methods.surface.likelihood import GridCounts
from analytics.methods.surface.live import LivePosterior
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.prior import ANISOTROPIES
from analytics.methods.surface.settings import SurfaceSettings
from benchmarks.measuring import CASES, processor_seconds, show, sized

REFITS = sized(100, 1)


def with_chosen(grid: Grid, counts: GridCounts, chosen: Integers) -> Grid:
    """The grid of one replay. `chosen` gives the count from which each terminated person was drawn."""
    assert grid.risk_sets
    cells = replace(grid.risk_sets.cells, chosen=np.bincount(chosen, minlength=len(counts.row)))
    terminated = np.bincount(counts.cells[counts.row[chosen]], minlength=grid.at_risk.size)
    return replace(
        grid,
        terminated=terminated.reshape(grid.at_risk.shape),
        risk_sets=replace(grid.risk_sets, cells=cells),
    )


def speed() -> None:
    path = CASES / "challenges" / "chance-w.toml"
    Study.load(path, Engine()).result(CHANCE).plaintiffs  # noqa: B018  (loads the kernels)
    study = Study.load(path, Engine())
    study.flow  # noqa: B018  (reads the file)
    fit = processor_seconds(lambda: study.result(SURFACE).plaintiffs)
    result = study.result(CHANCE)
    replays = processor_seconds(lambda: result.plaintiffs)
    highest = processor_seconds(lambda: result.highest)
    moved = processor_seconds(lambda: study.changed({"surface.roughness": 3}).result(CHANCE).plaintiffs)
    trend = processor_seconds(lambda: study.changed({"surface.slope_sd": 1}).result(CHANCE).plaintiffs)

    lattice = result.posterior.lattice
    grid, counts = lattice.grid, lattice.counts
    null = PermutationNull(counts, np.zeros((len(counts.cells), 1)), ReplaySettings())
    chosen = np.hstack([null.draw(risk_set) for risk_set in range(len(counts.starts) - 1)])
    start, errors = process_time(), []
    for number in range(1, REFITS + 1):
        permuted = with_chosen(grid, counts, chosen[number])
        refit = LivePosterior.under(
            result.posterior.prior, fit_grid(permuted, SurfaceSettings(), ANISOTROPIES)
        )
        cells = np.flatnonzero(permuted.terminated * permuted.protected * permuted.comparable[:, None])
        assert result.highest.quick is not None
        errors.append(result.highest.quick[number] - refit.probability(cells).max())
    refits = (process_time() - start) / REFITS * result.settings.replays
    show("Case W, CPU seconds: the first fit", fit)
    show("  2,000 replays and both plaintiffs' shares", replays, at_most=2 * fit)
    show("  the highest probability of anyone", highest)
    show("  both shares after a change of prior", moved, at_most=0.1)
    show("  both shares after a change of the trend's prior, which is a refit", trend, at_most=0.1)
    show(f"  2,000 refits, scaled from {REFITS}", refits)
    show("Times faster than refitting, with the highest", refits / (replays + highest), at_least=500)
    show("Root mean square error of a replay's highest probability", np.sqrt(np.mean(np.square(errors))))
    for chance in (*result.plaintiffs, result.highest):
        assert chance.share
        show(f"Share, {chance.name}", chance.share)


if __name__ == "__main__":
    speed()
