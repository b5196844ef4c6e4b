"""One chain: where it starts, the order of its moves, its warm-up, and what it records."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from analytics.surface.mcmc import moves
from analytics.surface.mcmc.proposals import Guides, coefficients_at, guided
from analytics.surface.mcmc.target import Point, Target, kernel, point_at

Floats = NDArray[np.float64]

MOVES = ("irls", "jump", "leap", "rescale", "hamiltonian", "intercepts")
IRLS, JUMP, LEAP, RESCALE, HAMILTONIAN, INTERCEPTS = range(len(MOVES))
LEAPS = 2  # in each sweep
FEWEST_WARM_UP = 300
MOST_KEPT = 25_000  # a longer chain is thinned, which bounds the size of a stored run
RESCALE_GOAL, HAMILTONIAN_GOAL = 0.4, 0.75  # the acceptance rates that warm-up tunes for
WIDEST_SPREAD, LONGEST_STRIDE = 10.0, math.pi / 2


class Schedule(NamedTuple):
    warm_up: int
    thinning: int
    kept: int

    @classmethod
    def of(cls, draws: int) -> "Schedule":
        thinning = math.ceil(draws / MOST_KEPT)
        return cls(max(draws // 10, FEWEST_WARM_UP), thinning, draws // thinning)

    @property
    def sweeps(self) -> int:
        return self.warm_up + self.thinning * self.kept


class Record(NamedTuple):
    models: NDArray[np.int8]
    log_smoothness: Floats
    log_likelihood: Floats
    coefficients: NDArray[np.float32]  # (kept, columns), padded with zeros to the widest model
    tried: NDArray[np.int64]  # for each of MOVES, after warm-up
    accepted: NDArray[np.int64]


class Chain:
    def __init__(
        self, target: Target, guides: Guides, schedule: Schedule, held: float | None, random: Generator
    ) -> None:
        self.target, self.guides, self.schedule, self.random = target, guides, schedule, random
        # Starts lie far apart, so that chains which agree have forgotten them.
        model = int(random.integers(len(target.rates)))
        smoothness = held or float(target.shape / target.rates[model] * np.exp(random.uniform(-4, 2)))
        guide = guided(target, guides, model, smoothness)
        coefficients = coefficients_at(guide, random.standard_normal(len(guide.mean)))
        self.point = point_at(target, model, smoothness, coefficients, np.zeros(len(target.starts) - 1))
        self.steps = np.array([1.0, 0.5])  # the spread of `rescale` and the stride of `hamiltonian`
        self.record = Record(
            np.zeros(schedule.kept, np.int8),
            np.zeros(schedule.kept),
            np.zeros(schedule.kept),
            np.zeros((schedule.kept, guides.slopes.shape[-1]), np.float32),
            np.zeros(len(MOVES), np.int64),
            np.zeros(len(MOVES), np.int64),
        )

    def advance(self, first: int, last: int) -> None:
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


@kernel
def _advance(
    target: Target,
    guides: Guides,
    schedule: Schedule,
    point: Point,
    steps: Floats,
    record: Record,
    first: int,
    last: int,
    random: Generator,
) -> Point:
    for sweep in range(first, last):
        point, tried, accepted = _sweep(target, guides, point, steps[0], steps[1], random)
        if sweep < schedule.warm_up:
            gain = 2 / (sweep + 10) ** 0.7
            steps[0] = min(steps[0] * np.exp(gain * (accepted[RESCALE] - RESCALE_GOAL)), WIDEST_SPREAD)
            steps[1] = min(
                steps[1] * np.exp(gain * (accepted[HAMILTONIAN] - HAMILTONIAN_GOAL)), LONGEST_STRIDE
            )
            continue
        for move in range(len(tried)):
            record.tried[move] += tried[move]
            record.accepted[move] += accepted[move]
        draw, skipped = divmod(sweep - schedule.warm_up, schedule.thinning)
        if not skipped:
            record.models[draw] = point.model
            record.log_smoothness[draw] = np.log(point.smoothness)
            record.log_likelihood[draw] = point.log_likelihood
            for column, coefficient in enumerate(point.coefficients):
                record.coefficients[draw, column] = coefficient
    return point


@kernel
def _sweep(
    target: Target, guides: Guides, point: Point, spread: float, stride: float, random: Generator
) -> tuple[Point, NDArray[np.int64], NDArray[np.int64]]:
    tried, accepted = np.zeros(len(MOVES), np.int64), np.zeros(len(MOVES), np.int64)
    model = moves.neighbour(target, point.model, random)
    move = IRLS if model == point.model else JUMP
    point, moved = moves.irls(target, point, model, random)
    tried[move], accepted[move] = 1, moved
    if not target.held:
        point = moves.gibbs(target, point, random)
        point, moved = moves.rescale(target, guides, point, spread, random)
        tried[RESCALE], accepted[RESCALE] = 1, moved
    if len(target.rates) > 1:
        for _ in range(LEAPS):
            point, moved = moves.leap(target, guides, point, spread, random)
            tried[LEAP] += 1
            accepted[LEAP] += moved
    point, moved = moves.hamiltonian(target, guides, point, stride, random)
    tried[HAMILTONIAN], accepted[HAMILTONIAN] = 1, moved
    if len(point.offsets):
        point, count = moves.intercepts(target, point, random)
        tried[INTERCEPTS], accepted[INTERCEPTS] = len(point.offsets), count
    return point, tried, accepted
