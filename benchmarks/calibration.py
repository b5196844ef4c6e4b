"""Whether the surface is right: the sampler against the prior, and the live fit against truth and sampler."""

import numpy as np
from scipy.special import gammainc
from threadpoolctl import threadpool_limits

from analytics.case.study import Study
from analytics.decisions.pools import Pools
from analytics.engine import Engine
from analytics.methods.surface.mcmc.analyse import analyse_mcmc
from analytics.methods.surface.settings import SurfaceSettings
from analytics.records.flow import Flow
from benchmarks.from_prior import coverage, draws_without_likelihood
from benchmarks.measuring import CASES, show, sized
from benchmarks.surface import case_w

EMPLOYERS = sized(200, 2)
DRAWS = {"free": sized(10_000, 500), "smooth": sized(15_000, 500)}
DEFAULTS = SurfaceSettings(period_days=sized(7, 182))


def case_k() -> Flow:
    return Study.load(CASES / "reference" / "surface-k.toml", Engine()).flow


def prior_recovery() -> None:
    settings = DEFAULTS.replace(draws=sized(25_000, 500))
    draws, weights, rates = draws_without_likelihood(settings)
    shares = np.bincount(draws.models.ravel()) / draws.models.size
    show("No likelihood: largest error in a weight of ρ", np.abs(shares - weights).max(), at_most=0.01)
    levels = np.sort(gammainc(settings.shape, rates * np.exp(draws.log_smoothness)), axis=None)
    distance = np.abs(levels - np.linspace(0, 1, len(levels))).max()
    show("No likelihood: largest error in the distribution function of λ", distance, at_most=0.01)


def interval_coverage() -> None:
    for baseline in DRAWS:
        percents = 100 * coverage(DEFAULTS.replace(baseline=baseline), EMPLOYERS)
        name = f"Live 90% intervals, {baseline} baseline, {EMPLOYERS} employers: coverage (%)"
        show(name, percents.mean(), at_least=86, at_most=94)
        show("  its standard error", percents.std(ddof=1) / np.sqrt(EMPLOYERS))


def agreement() -> None:
    for name, flow in {"W": case_w(), "K": case_k()}.items():
        for baseline, draws in DRAWS.items():
            result = analyse_mcmc(Pools(flow), DEFAULTS.replace(baseline=baseline, draws=draws), (), Engine())
            assert result.gap
            show(
                f"Case {name}, {baseline} baseline: largest gap, live to MCMC", result.gap.size, at_most=0.02
            )
            show("  Monte Carlo error there", result.gap.error)
            show("  largest R-hat", result.posterior.convergence.r_hat, at_most=1.01)


if __name__ == "__main__":
    with threadpool_limits(1):
        prior_recovery()
        interval_coverage()
        agreement()
