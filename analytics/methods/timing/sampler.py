"""One chain of the correction, over the histories, the level process and the hazard (section 4.2).

Stored results are verified draw for draw, so a faster step must use the same random numbers in the same way.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from analytics.arrays import Floats
from analytics.methods.timing.hazard import hazard_prior, update_hazard
from analytics.methods.timing.kernels import RecordArray, copy, inlined, kernel
from analytics.methods.timing.latent import count_occurrences, update_histories
from analytics.methods.timing.process import update_stage, update_starts
from analytics.methods.timing.records import TimingRecords
from analytics.methods.timing.settings import CorrectionSettings
from analytics.methods.timing.waits import STAGE, set_stage

WARM_UP = 400


class TimingModel(NamedTuple):
    """What stays fixed throughout a chain: the people and the priors."""

    people: RecordArray
    edges: NDArray[np.int64]  # where each cohort begins among the people, and where the last ends
    hazard_prior: Floats
    stage_prior: Floats  # two numbers for each of ζ, η and φ
    start_weight: float  # 0 where everybody starts at the lowest level
    free: NDArray[np.bool_]  # which of ζ, the mean wait and φ are sampled
    final: bool  # every recorded level is the person's last


class State(NamedTuple):
    """The chain's current values, which each step changes in place."""

    pieces: RecordArray
    reached: Floats  # (people, levels)
    stages: RecordArray  # (cohorts, levels)
    proposal_scales: Floats  # (cohorts, levels, 3, 3)
    beta: Floats
    alpha: Floats
    gamma: Floats


class Kept(NamedTuple):
    """What is kept after the warm-up: the parameters with a row for each draw, and running counts."""

    beta: Floats
    alpha: Floats
    gamma: Floats
    stages: RecordArray
    events: Floats  # sum, shape (intervals, levels, 2)
    exposure: Floats
    fewest_events: Floats  # by level


class TimingChain:
    """One Metropolis-within-Gibbs chain, with room for the draws of every round."""

    def __init__(
        self, records: TimingRecords, settings: CorrectionSettings, random: np.random.Generator
    ) -> None:
        self.random, self.steps = random, 0
        self.model = _model(records, settings)
        self.state = state = _first_state(records, self.model.free, random)
        most_draws, cells = settings.draws * settings.rounds, (len(state.beta), len(state.alpha), 2)
        beta, alpha, gamma = (np.empty((most_draws, size)) for size in cells)
        stages, fewest = np.empty((most_draws, *state.stages.shape), STAGE), np.full(cells[1], np.inf)
        self.kept = Kept(beta, alpha, gamma, stages, np.zeros(cells), np.zeros(cells), fewest)

    def advance(self, first: int, last: int) -> None:
        """Runs `last - first` more steps.

        They are counted from the chain's own start, so that a finished run can be extended.
        """
        steps = self.steps + last - first
        if steps - WARM_UP > len(self.kept.beta):
            raise ValueError("The chain has no room for so many draws.")
        _run(self.model, self.state, self.kept, self.steps, steps, self.random)
        self.steps = steps


@kernel
def _run(
    model: TimingModel, state: State, kept: Kept, first: int, last: int, random: np.random.Generator
) -> None:
    pieces, beta, alpha, gamma = state.pieces, state.beta, state.alpha, state.gamma
    events, exposure = np.empty_like(kept.events), np.empty_like(kept.exposure)
    for step in range(first, last):
        count_occurrences(model.people, pieces, state.reached, events, exposure)
        update_hazard(beta, alpha, gamma, events, exposure, model.hazard_prior, random)
        for index in range(len(pieces)):
            pieces[index]["rate"] = beta[pieces[index]["interval"]] * gamma[pieces[index]["group"]]
        adaptation_rate = min(1.0, 4 * (step + 1) ** -0.6) if step < WARM_UP else 0.0
        for cohort in range(len(state.stages)):
            _update_cohort(model, state, cohort, adaptation_rate, random)
        if step >= WARM_UP:
            _keep(kept, step - WARM_UP, state, events, exposure)


@inlined
def _update_cohort(
    model: TimingModel, state: State, cohort: int, adaptation_rate: float, random: np.random.Generator
) -> None:
    begin, end = model.edges[cohort], model.edges[cohort + 1]
    people, reached, stages = model.people[begin:end], state.reached[begin:end], state.stages[cohort]
    shared = (people, state.pieces, reached, stages, state.alpha, model.final)
    for level in range(len(stages) - 1):
        if level == 0 or level == len(stages) // 2:  # twice a sweep, however many levels there are
            update_histories(*shared, random)
            if model.start_weight:
                update_starts(people, reached, stages, model.start_weight, random)
        proposal_scale = state.proposal_scales[cohort, level]
        update_stage(level, *shared, model.stage_prior, model.free, proposal_scale, adaptation_rate, random)


@kernel
def _keep(kept: Kept, row: int, state: State, events: Floats, exposure: Floats) -> None:
    copy(state.beta, kept.beta[row])
    copy(state.alpha, kept.alpha[row])
    copy(state.gamma, kept.gamma[row])
    copy(state.stages.reshape(-1), kept.stages[row].reshape(-1))
    for level in range(len(state.alpha)):
        at_level = 0.0
        for interval in range(len(state.beta)):
            for group in range(2):
                at_level += events[interval, level, group]
                kept.events[interval, level, group] += events[interval, level, group]
                kept.exposure[interval, level, group] += exposure[interval, level, group]
        kept.fewest_events[level] = min(kept.fewest_events[level], at_level)


def _model(records: TimingRecords, settings: CorrectionSettings) -> TimingModel:
    stage_prior = [
        [settings.zeta_shape, settings.zeta_rate],
        [settings.eta_shape, settings.eta_rate],
        [settings.stay_weight, settings.move_weight],
    ]
    return TimingModel(
        records.people,
        np.searchsorted(records.people["cohort"], np.arange(len(records.cohorts) + 1)),
        hazard_prior(settings),
        np.array(stage_prior, dtype=float),
        0.0 if records.from_birth else float(settings.start_weight),
        np.array([settings.waits == "gamma", True, records.stayers != "none"]),
        records.stayers == "final",
    )


def _first_state(records: TimingRecords, free: NDArray[np.bool_], random: np.random.Generator) -> State:
    stages = _first_stages(records, free, random)
    proposal_scale = np.diag(np.where(free, [2, 2, 1], 0)) / len(records.people) ** 0.5
    return State(
        records.pieces.copy(),
        _first_histories(records, random),
        stages,
        np.tile(proposal_scale, (*stages.shape, 1, 1)),
        np.ones(len(records.intervals)),
        np.ones(len(records.levels)),
        np.ones(2),
    )


def _first_histories(records: TimingRecords, random: np.random.Generator) -> Floats:
    """Everybody climbs from the lowest level, at random times that fit their record."""
    people = records.people
    climbed = random.uniform(0.5, 1.5, (len(people), len(records.levels) + 1)).cumsum(axis=1)
    climbed -= climbed[:, :1]
    known_level = np.where(people["dated"], people["level"], people["level"] + 1)
    known_at = climbed[np.arange(len(people)), known_level]
    share = climbed[:, :-1] / np.where(known_at > 0, known_at, 1)[:, None]
    return share * np.where(people["dated"], people["reached"], people["seen"])[:, None]


def _first_stages(
    records: TimingRecords, free: NDArray[np.bool_], random: np.random.Generator
) -> RecordArray:
    """Scattered starting values. Everybody stays at the highest level."""
    stages = np.zeros((len(records.cohorts), len(records.levels)), STAGE)
    typical_wait = np.clip(records.people["seen"].mean() / len(records.levels), 0.1, 100)
    for stage in stages.flat:
        shape = random.uniform(1, 5) if free[0] else 1.0
        stay = random.uniform(0.1, 0.7) if free[2] else 0.0
        set_stage(stage, shape, shape / (typical_wait * random.uniform(0.5, 2)), stay)
    stages["stay"][:, -1] = 1
    if records.from_birth:
        stages["log_start"][:, 1:] = -np.inf
    return stages
