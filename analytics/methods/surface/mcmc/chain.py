"""One chain: where it starts, the order of its moves, its warm-up, and what it records."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from analytics.arrays import Floats
from analytics.compiled import compiled
from analytics.methods.surface.mcmc import moves
from analytics.methods.surface.mcmc.proposals import Guides, coefficients_at, guided
from analytics.methods.surface.mcmc.target import ChainState, Target, kernel, point_at

MOVES = ("irls", "jump", "leap", "rescale", "inflate", "hamiltonian")
IRLS, JUMP, LEAP, RESCALE, INFLATE, HAMILTONIAN = range(len(MOVES))
IRLS_EVERY = 4  # sweeps: it costs as much as all the other moves together
FEWEST_WARM_UP = 300
MOST_KEPT = 25_000  # a longer chain is thinned, which bounds the size of a stored run
RESCALE_GOAL, HAMILTONIAN_GOAL = 0.4, 0.75  # the acceptance rates that warm-up tunes for
WIDEST_SPREAD, LONGEST_STRIDE = 10.0, math.pi / 2


class Schedule(NamedTuple):
    """How long a chain runs: the sweeps of warm-up, the sweeps to a draw, and the draws kept."""

    warm_up: int
    thinning: int
    kept: int

    @classmethod
    def of(cls, draws: int) -> "Schedule":
        """The warm-up and thinning for so many draws a chain, of which at most MOST_KEPT are kept."""
        thinning = math.ceil(draws / MOST_KEPT)
        return cls(max(draws // 10, FEWEST_WARM_UP), thinning, draws // thinning)

    @property
    def sweeps(self) -> int:
        """The number of sweeps in a chain, warm-up included."""
        return self.warm_up + self.thinning * self.kept


class ChainRecord(NamedTuple):
    """A chain's kept draws, each array of shape (kept,) unless it says, and its moves' acceptances."""

    models: NDArray[np.int8]
    log_smoothness: Floats
    log_likelihood: Floats
    coefficients: NDArray[np.float32]  # (kept, columns), padded with zeros to the widest model
    tried: NDArray[np.int64]  # for each of MOVES, after warm-up
    accepted: Floats


class SurfaceChain:
    """One Markov chain on the surface's posterior, with its state, step sizes and draws."""

    def __init__(
        self, target: Target, guides: Guides, schedule: Schedule, held: float | None, random: Generator
    ) -> None:
        self.target, self.guides, self.schedule, self.random = target, guides, schedule, random
        # Starts lie far apart, so that chains which agree have forgotten them.
        model = int(random.integers(len(target.rates)))
        smoothness = held or float(target.shape / target.rates[model] * np.exp(random.uniform(-4, 2)))
        self.point = _start(target, guides, model, smoothness, random)
        self.steps = np.array([1.0, 0.5])  # the spread of `rescale` and the stride of `hamiltonian`
        self.record = ChainRecord(
            np.zeros(schedule.kept, np.int8),
            np.zeros(schedule.kept),
            np.zeros(schedule.kept),
            np.zeros((schedule.kept, guides.slopes.shape[-1]), np.float32),
            np.zeros(len(MOVES), np.int64),
            np.zeros(len(MOVES)),
        )

    def advance(self, first: int, last: int) -> None:
        """Runs sweeps `first` to `last - 1`, tuning during warm-up and recording after it."""
        self.point = _advance(
            self.target,
            self.guides,
            self.schedule,
            self.point,
            self.steps,
            self.record,
            first,
            last,
            self.random,
        )


@compiled()
def _start(target: Target, guides: Guides, model: int, smoothness: float, random: Generator) -> ChainState:
    guide = guided(target, guides, model, smoothness)
    coefficients = coefficients_at(guide, random.standard_normal(len(guide.mean)))
    return point_at(target, model, smoothness, coefficients)


@compiled()
def _advance(
    target: Target,
    guides: Guides,
    schedule: Schedule,
    point: ChainState,
    steps: Floats,
    record: ChainRecord,
    first: int,
    last: int,
    random: Generator,
) -> ChainState:
    for sweep in range(first, last):
        outcomes = np.full(len(MOVES), np.nan)  # the share accepted of each move that is tried
        if sweep % IRLS_EVERY == 0:
            model = moves.neighbour(target, point.model, random)
            move = IRLS if model == point.model else JUMP
            point, outcomes[move] = moves.irls(target, point, model, random)
        if not target.held:
            point = moves.gibbs(target, point, random)
            point, outcomes[RESCALE] = moves.rescale(target, guides, point, steps[0], random)
            if sweep % 2:
                point, outcomes[INFLATE] = moves.inflate(target, point, random)
        if len(target.rates) > 1:
            point, outcomes[LEAP] = moves.leap(target, guides, point, steps[0], random)
        point, outcomes[HAMILTONIAN] = moves.hamiltonian(target, guides, point, steps[1], random)
        if sweep < schedule.warm_up:
            _tune(steps, outcomes, sweep)
        else:
            _record_draw(record, (sweep - schedule.warm_up) // schedule.thinning, point, outcomes)
    return point


@kernel
def _tune(steps: Floats, outcomes: Floats, sweep: int) -> None:
    """Robbins-Monro: a step grows when its move is accepted, and shrinks when it is refused."""
    gain = 2 / (sweep + 10) ** 0.7
    if not np.isnan(outcomes[RESCALE]):
        steps[0] = min(steps[0] * np.exp(gain * (outcomes[RESCALE] - RESCALE_GOAL)), WIDEST_SPREAD)
    steps[1] = min(steps[1] * np.exp(gain * (outcomes[HAMILTONIAN] - HAMILTONIAN_GOAL)), LONGEST_STRIDE)


@kernel
def _record_draw(record: ChainRecord, draw: int, point: ChainState, outcomes: Floats) -> None:
    """Stores a draw. In a thinned chain several sweeps write the same one, and the last stays."""
    record.models[draw] = point.model
    record.log_smoothness[draw] = np.log(point.smoothness)
    record.log_likelihood[draw] = point.log_likelihood
    for column in range(record.coefficients.shape[1]):
        record.coefficients[draw, column] = (
            point.coefficients[column] if column < len(point.coefficients) else 0
        )
    for move in range(len(outcomes)):
        if not np.isnan(outcomes[move]):
            record.tried[move] += 1
            record.accepted[move] += outcomes[move]
