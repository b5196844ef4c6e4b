"""Whether the surface is right: the sampler against the prior, and the live fit against truth and sampler."""

from datetime import date

import numpy as np
from scipy.special import gammainc
from threadpoolctl import threadpool_limits

from analytics.decisions.terminations import Terminations
from analytics.engine import Engine
from analytics.methods.surface.mcmc.analyse import analyse_mcmc
from analytics.methods.surface.settings import SurfaceSettings
from analytics.records.careers.intake import read_flow
from analytics.records.careers.settings import FlowSettings
from analytics.records.flow import Flow
from analytics.records.formats.read import read_table
from analytics.records.source import DataFile
from benchmarks.from_prior import coverage, draws_without_likelihood
from benchmarks.measuring import DATA, show
from benchmarks.surface import case_w

EMPLOYERS = 200
DRAWS = {"free": 10_000, "smooth": 15_000}


def case_k() -> Flow:
    settings = FlowSettings(start=date(1990, 6, 1), end=date(1994, 9, 2))
    return read_flow(read_table(DataFile.at(DATA / "caseK.txt"), settings), settings).flow


def prior_recovery() -> None:
    settings = SurfaceSettings(draws=25_000)
    draws, weights, rates = draws_without_likelihood(settings)
    shares = np.bincount(draws.models.ravel()) / draws.models.size
    show("No likelihood: largest error in a weight of ρ", np.abs(shares - weights).max(), at_most=0.01)
    levels = np.sort(gammainc(settings.shape, rates * np.exp(draws.log_smoothness)), axis=None)
    distance = np.abs(levels - np.linspace(0, 1, len(levels))).max()
    show("No likelihood: largest error in the distribution function of λ", distance, at_most=0.01)


def interval_coverage() -> None:
    for baseline in DRAWS:
        percents = 100 * coverage(SurfaceSettings(baseline=baseline), EMPLOYERS)
        name = f"Live 90% intervals, {baseline} baseline, {EMPLOYERS} employers: coverage (%)"
        show(name, percents.mean(), at_least=86, at_most=94)
        show("  its standard error", percents.std(ddof=1) / np.sqrt(EMPLOYERS))


def agreement() -> None:
    for name, flow in {"W": case_w(), "K": case_k()}.items():
        for baseline, draws in DRAWS.items():
            result = analyse_mcmc(
                Terminations(flow), SurfaceSettings(baseline=baseline, draws=draws), (), Engine()
            )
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
