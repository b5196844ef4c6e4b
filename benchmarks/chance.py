"""The replays' speed against a refit of each, and whether the shares of age-blind employers are uniform.

python -m benchmarks.chance speed
python -m benchmarks.chance uniform [EMPLOYERS]
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from time import process_time

import numpy as np

from analytics.case.study import Study
from analytics.claim.parties import Plaintiff
from analytics.engine import Engine
from analytics.errors import InputError
from analytics.methods.chance.hat import Hat
from analytics.methods.chance.method import CHANCE
from analytics.methods.chance.quick_fit import QuickFit
from analytics.methods.chance.replays import contrasts, replay
from analytics.methods.chance.settings import Lots
from analytics.methods.chance.share import Chance
from analytics.methods.surface import model
from analytics.methods.surface.grid import count_grid
from analytics.methods.surface.lattice import RUNG, TOP, fit_grid
from analytics.methods.surface.live import LivePosterior
from analytics.methods.surface.method import SURFACE
from analytics.methods.surface.model import design_matrix, linear_precisions
from analytics.methods.surface.prior import ANISOTROPIES, build_prior
from analytics.methods.surface.settings import SurfaceSettings
from analytics.records.flow import INVOLUNTARY, Flow
from analytics.stats.risk_sets import RiskSets
from benchmarks.confounded import CONFOUNDERS, allowing_for, confounded_employer
from benchmarks.measuring import DATA, show

REFITS = 20
MONTHLY = SurfaceSettings(period_days=28)


def cpu_seconds(work: Callable[[], object]) -> float:
    start = process_time()
    work()
    return process_time() - start


def speed() -> None:
    path = DATA.parent / "challenges" / "chance-w.toml"
    Study.load(path, Engine()).result(CHANCE).plaintiffs  # noqa: B018  (loads the kernels)
    study = Study.load(path, Engine())
    study.flow  # noqa: B018  (reads the file)
    fit = cpu_seconds(lambda: study.result(SURFACE).plaintiffs)
    result = study.result(CHANCE)
    replays = cpu_seconds(lambda: result.plaintiffs)
    highest = cpu_seconds(lambda: result.highest)
    moved = cpu_seconds(lambda: study.changed({"surface.roughness": 3}).result(CHANCE).plaintiffs)

    lattice = result.posterior.lattice
    grid, counts = lattice.grid, lattice.counts
    hat = Hat(counts, np.zeros((len(counts.cells), 1)), Lots())
    chosen = np.hstack([hat.draw(risk_set) for risk_set in range(len(counts.starts) - 1)])
    start, errors = process_time(), []
    for number in range(1, REFITS + 1):
        terminated = np.bincount(counts.cells[chosen[number]], minlength=grid.at_risk.size)
        dealt = replace(grid, terminated=terminated.reshape(grid.at_risk.shape))
        refit = LivePosterior.under(result.posterior.prior, fit_grid(dealt, SurfaceSettings(), ANISOTROPIES))
        cells = np.flatnonzero(dealt.terminated * dealt.protected * dealt.comparable[:, None])
        assert result.highest.quick is not None
        errors.append(result.highest.quick[number] - refit.probability(cells).max())
    refits = (process_time() - start) / REFITS * result.settings.replays
    show("Case W, CPU seconds: the first fit", fit)
    show("  2,000 replays and both plaintiffs' shares", replays, at_most=2 * fit)
    show("  the highest probability of anyone", highest)
    show("  both shares after a change of prior", moved, at_most=0.1)
    show(f"  2,000 refits, scaled from {REFITS}", refits)
    show("Times faster than refitting, with the highest", refits / (replays + highest), at_least=500)
    show("Root mean square error of a replay's highest probability", np.sqrt(np.mean(np.square(errors))))


def shares(sets: RiskSets, seed: int) -> tuple[float | None, ...] | None:
    """The number of terminated protected employees, both shares of a random one, and the highest's share."""
    flow: Flow = sets.records
    ages = flow.age_on(flow.exit)
    eligible = np.flatnonzero((flow.cause == INVOLUNTARY) & (ages >= sets.comparison.cutoff))
    if not len(eligible):
        return None
    spell = np.random.default_rng(seed).choice(eligible)
    when, who = flow.window.date(flow.exit[spell]), flow.columns[flow.id_column].iloc[spell]
    plaintiff = Plaintiff(name="P", date=when, age=int(ages[spell]), id=who)
    try:
        replays = replay(sets, MONTHLY, ANISOTROPIES, (plaintiff,), Lots(replays=399, seed=seed))
    except InputError:
        return None
    grid = count_grid(sets, MONTHLY)
    period, band = grid.period_of(when), grid.band_of(plaintiff.age)
    struck = np.unpackbits(replays.struck, axis=1, count=len(replays.cells)).astype(bool)
    if period is None or band is None or not grid.comparable[period] or not struck[0].any():
        return None
    # A share needs none of the lattice's fits, which would take most of the time.
    designs = [design_matrix(grid, MONTHLY, each) for each in ANISOTROPIES]
    widths, ladder = [design.shape[1] for design in designs], TOP - RUNG * np.arange(30)
    fit = QuickFit(replays.curvature, widths, linear_precisions(MONTHLY), ladder, build_prior(MONTHLY, grid))
    slopes = contrasts(grid, designs, np.append(replays.cells, grid.cell(period, band)))
    own = Chance("", None, fit.probability(replays.held[0], slopes[-1]))
    return (
        len(eligible),
        own.share,
        own.share_below,
        Chance("", None, fit.highest(replays.scores, slopes[:-1], struck)).share,
    )


def uniform(employers: int) -> None:
    model.thin_plate_basis = cache(model.thin_plate_basis)  # type: ignore[attr-defined]  # few grids recur
    print("staff, confounded, employers used; the percentage of shares up to 2.5%, 5%, 25% and 50%")
    for staff, confounders in ((30, ()), (400, ()), (400, CONFOUNDERS)):
        found = []
        for seed in range(employers):
            flow = confounded_employer(confounders, seed=seed, employees=staff).flow
            found.append(shares(RiskSets(flow, allowing_for(confounders)), seed))
        people, above, below, highest = np.array([each for each in found if each], float).T
        rows = {  # each with the weight of an employer
            "every plaintiff": (above, people / people.sum()),
            "every plaintiff, below": (below, people / people.sum()),
            "one an employer": (above, 1 / len(people)),
            "one an employer, below": (below, 1 / len(people)),
            "highest": (highest, 1 / employers),
        }
        for name, (column, weight) in rows.items():
            rates = [f"{100 * np.sum(weight * (column <= bar)):5.1f}" for bar in (0.025, 0.05, 0.25, 0.5)]
            print(f"{staff:4} {bool(confounders)!s:6}{len(people):4} {name:23}", *rates, flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["uniform"]:
        uniform(int(sys.argv[2]) if sys.argv[2:] else 400)
    else:
        speed()
