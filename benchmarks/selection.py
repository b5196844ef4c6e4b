"""The exact stratified test on 500 simulated strata of 200 people, and whole analyses."""

from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from analytics.engine import Engine
from analytics.methods.selection.analyse import analyse
from analytics.methods.selection.settings import SelectionSettings
from analytics.simulation import simulated_employer
from analytics.stats.exact_counts import stratified_test
from analytics.stats.two_by_two import FourCounts
from benchmarks.measuring import median_seconds, show, sized


def strata(protected_rate: float) -> FourCounts:
    """Even margins, which give the widest distributions and so the most work."""
    random = np.random.default_rng(1)
    a, c = random.binomial(100, protected_rate, sized(500, 5)), random.binomial(100, 0.5, sized(500, 5))
    return np.column_stack([a, 100 - a, c, 100 - c])


def main() -> None:
    for cells in (strata(0.5), strata(0.6)):
        seconds = median_seconds(partial(stratified_test, cells))
        test = stratified_test(cells)
        assert test
        show(f"exact test, 500 strata of 200, p = {test.p_two_sided:.2g}, s", seconds, at_most=1)
    typed = SelectionSettings(tables=strata(0.6).tolist())
    show("every test on those strata, s", median_seconds(lambda: analyse(None, typed, (), Engine())))

    employer = simulated_employer(sized(100_000, 300))
    flow, plaintiffs = employer.flow, employer.plaintiffs()
    for cut in ("date", "quarter"):
        settings = SelectionSettings(cut=cut)
        seconds = median_seconds(partial(analyse, flow, settings, plaintiffs, Engine()), 1)
        show(f"100,000 employees by {cut}, two plaintiffs and 26 cut-offs, s", seconds)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
