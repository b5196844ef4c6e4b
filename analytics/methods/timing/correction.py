"""Runs the chains of the corrected fit until they converge, and summarises their draws."""

from contextvars import copy_context
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from analytics import progress
from analytics.arrays import Floats
from analytics.methods.timing.fits import HazardFit, PosteriorRatio, Support, summarise
from analytics.methods.timing.records import TimingRecords
from analytics.methods.timing.sampler import WARM_UP, TimingChain
from analytics.methods.timing.settings import CorrectionSettings
from analytics.stats.chains import CHAINS, run_chains
from analytics.stats.diagnostics import Convergence

BINS = 36
SMOOTHING = np.array([1, 4, 6, 4, 1]) / 16
FIRST_ROUND_SHARE = 0.6  # of the progress bar; each further round takes that share of what is left
PARAMETERS = {
    "mean_wait": "Mean wait (years)",
    "shape": "Shape ζ",
    "rate": "Rate η",
    "stay": "Share who stay",
    "start": "Share who start here",
}


@dataclass(frozen=True, eq=False)
class ProcessPosterior:
    """One parameter of the level process: a panel of Figure 5."""

    cohort: str
    level: str
    parameter: str  # a key of PARAMETERS
    estimate: PosteriorRatio
    values: Floats
    density: Floats

    @classmethod
    def of(cls, cohort: str, level: str, parameter: str, draws: Floats) -> Self:
        """The estimate and the smoothed density of one parameter's draws."""
        counts, edges = np.histogram(draws, BINS, tuple(np.quantile(draws, [0.001, 0.995])))
        smoothed = np.convolve(np.pad(counts, 2, "symmetric"), SMOOTHING, "valid")
        density = smoothed / draws.size / np.diff(edges)
        return cls(cohort, level, parameter, PosteriorRatio.of(draws), (edges[1:] + edges[:-1]) / 2, density)

    def summary(self) -> dict[str, Any]:
        """The parameter's names and its estimate for the JSON, without the density."""
        return {
            "cohort": self.cohort,
            "level": self.level,
            "parameter": self.parameter,
            **self.estimate.summary(),
        }


@dataclass(frozen=True, eq=False)
class CorrectedFit:
    """The hazard fitted over the latent histories, with the level process and the chains' diagnostics."""

    fit: HazardFit
    process: tuple[ProcessPosterior, ...]
    convergence: Convergence
    draws: int  # kept by each chain


def correct(records: TimingRecords, settings: CorrectionSettings) -> CorrectedFit:
    """The corrected fit, from as many rounds as the chains need to converge, up to `rounds`."""
    randoms = np.random.default_rng(settings.seed).spawn(CHAINS)
    chains = [TimingChain(records, settings, random) for random in randoms]
    for finished in range(settings.rounds):
        _run_round(chains, finished, settings)
        correction = _summarise(chains, records, settings)
        if correction.convergence.converged:
            break
    return correction


def _run_round(chains: list[TimingChain], finished: int, settings: CorrectionSettings) -> None:
    outside, waiting, left = copy_context(), iter(chains), (1 - FIRST_ROUND_SHARE) ** finished
    span = left if finished == settings.rounds - 1 else left * FIRST_ROUND_SHARE
    with progress.reported_to(lambda share: outside.run(progress.report, 1 - left + span * share)):
        run_chains(lambda _: next(waiting), settings.draws + (0 if finished else WARM_UP), settings.seed)


def _summarise(
    chains: list[TimingChain], records: TimingRecords, settings: CorrectionSettings
) -> CorrectedFit:
    kept = chains[0].steps - WARM_UP
    beta, alpha, gamma, stages = (
        np.array([getattr(chain.kept, name)[:kept] for chain in chains])
        for name in ("beta", "alpha", "gamma", "stages")
    )
    events = np.mean([chain.kept.events for chain in chains], axis=0) / kept
    exposure = np.mean([chain.kept.exposure for chain in chains], axis=0) / kept
    support = Support.of(
        events, exposure, np.min([chain.kept.fewest_events for chain in chains], axis=0), settings
    )
    pooled = (np.concatenate(beta), np.concatenate(alpha), np.concatenate(gamma))
    fit = summarise(pooled, events, exposure, support, len(records.people), records)

    checked = {"Protected group's relative risk": gamma[..., 1]} if fit.protected else {}
    for j, level in enumerate(records.levels):
        if j > 0 and fit.levels[j]:
            checked[f"Relative risk at {level}"] = alpha[..., j]
    for i, interval in enumerate(records.intervals):
        if fit.baseline[i]:
            checked[f"Baseline risk at {interval} years"] = beta[..., i]
    process = _process_draws(stages, records, settings)
    for (cohort, level, parameter), draws in process.items():
        checked[f"{PARAMETERS[parameter]}: {level}, {cohort.lower()}"] = draws
    posteriors = tuple(ProcessPosterior.of(*name, draws) for name, draws in process.items())
    return CorrectedFit(fit, posteriors, Convergence.of(checked), kept)


def _process_draws(
    stages: np.ndarray, records: TimingRecords, settings: CorrectionSettings
) -> dict[tuple[str, str, str], Floats]:
    """The free parameters' draws, shape (chains, draws), by cohort, level and parameter."""
    free = {"mean_wait": stages["shape"] / stages["rate"], "rate": stages["rate"]}
    if settings.waits == "gamma":
        free["shape"] = stages["shape"]
    if records.stayers != "none":
        free["stay"] = stages["stay"]
    if not records.from_birth:
        free["start"] = np.exp(stages["log_start"])
    return {
        (cohort, level, parameter): free[parameter][:, :, c, j]
        for c, cohort in enumerate(records.cohorts)
        for j, level in enumerate(records.levels)
        for parameter in PARAMETERS
        if parameter in free and (j < len(records.levels) - 1 or parameter == "start")
    }
