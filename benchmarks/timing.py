"""The corrected fit's time to converge at the size of the paper's study, and its growth with people."""

import time

import numpy as np

from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.methods.timing.analyse import analyse, preview, warm_up_sampler
from analytics.methods.timing.roster import read_roster
from analytics.methods.timing.sampler import TimingChain
from analytics.methods.timing.simulation import SETTINGS, graded_employer
from benchmarks.measuring import median_seconds, show, sized

PEOPLE = sized(1312, 100)
RUN = sized(SETTINGS, SETTINGS.replace(draws=250, rounds=1))


def time_to_converge(name: str, level_date: str | None, seed: int) -> None:
    flow = graded_employer(PEOPLE, seed).flow
    wall, cpu = time.perf_counter(), time.process_time()
    correction = analyse(flow, RUN.replace(level_date=level_date), Engine()).correction
    assert correction
    show(f"{name}: seconds", time.perf_counter() - wall, at_most=20)
    show(f"{name}: CPU seconds", time.process_time() - cpu)
    show(f"{name}: draws a chain", correction.draws)
    show(f"{name}: largest R-hat", correction.convergence.r_hat, at_most=1.01)
    show(f"{name}: fewest effective draws", correction.convergence.ess, at_least=400)


def sweep_seconds(people: int) -> float:
    chain = TimingChain(
        read_roster(Pools(graded_employer(people).flow), SETTINGS), SETTINGS, np.random.default_rng(0)
    )
    chain.advance(0, 100)
    start = time.process_time()
    chain.advance(100, 400)
    return (time.process_time() - start) / 300


def main() -> None:
    warm_up_sampler()
    flow = graded_employer(PEOPLE).flow
    show(
        "The three quick fits, 1,312 people: seconds",
        median_seconds(lambda: preview(flow, SETTINGS, Engine())),
    )
    for seed in sized([1, 2, 3], [1]):
        time_to_converge(f"1,312 people with level dates, employer {seed}", SETTINGS.level_date, seed)
        time_to_converge(f"1,312 people without level dates, employer {seed}", None, seed)
    small, large = sweep_seconds(PEOPLE), sweep_seconds(16 * PEOPLE)
    show("One sweep, 1,312 people: ms", 1000 * small)
    show("One sweep, 16 times the people: times as long", large / small, at_most=20)


if __name__ == "__main__":
    main()
