"""Resamples whole employees within the three strata of section 4.2 of Tableman and Stahel."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analytics.decisions.period_cells import patterns_of
from analytics.decisions.pools import Pools
from analytics.decisions.stretches import Stretches
from analytics.engine import step_key
from analytics.errors import InputError
from analytics.methods.curves.groups import both_groups, counter_of
from analytics.methods.curves.incidence import Floats, incidence
from analytics.methods.curves.settings import CurveBootstrapSettings
from analytics.progress import report
from analytics.records.flow import CENSORED, INVOLUNTARY, Flow

MOST_VALUES = 20_000_000  # days × resamples: 80 MB for each set of resampled curves
BATCH_VALUES = 500_000


@dataclass(frozen=True, eq=False)
class Resamples:
    """The bootstrap's curves, from which limits follow for any bandwidth and level."""

    digest: str
    exit_days: NDArray[np.int64]  # day 0, then each day with an exit
    log_odds_ratio: Floats  # (exit days, resamples)
    event_days: tuple[NDArray[np.int64], ...]  # for each group
    hazard_steps: tuple[Floats, ...]  # for each group, equation 13 as (termination days, resamples)


def refuse_too_many(flow: Flow, resamples: int) -> None:
    """Raises an InputError if so many resamples of the window's days would need too much memory."""
    days = flow.window.days
    if days * resamples > MOST_VALUES:
        raise InputError(
            f"{resamples:,} resamples of {days:,} days need too much memory.",
            f"Use at most {MOST_VALUES // days:,} resamples, or a shorter window.",
        )


def resample(pools: Pools, settings: CurveBootstrapSettings) -> Resamples:
    """Both groups' curves under a stratified bootstrap of whole people."""
    flow, records = pools.flow, both_groups(pools)
    person, strata = _number_people(pools, records)
    days = np.union1d([0], records.last_day[records.cause != CENSORED])
    counter = counter_of(pools, records, person, days)
    first_day = flow.window.day(settings.start or flow.window.start)
    events = records.where(records.cause == INVOLUNTARY)
    rows = [np.isin(days, events.last_day[events.value == group]) for group in range(2)]

    log_odds_ratio = np.empty((len(days), settings.resamples), np.float32)
    steps = tuple(np.empty((kept.sum(), settings.resamples), np.float32) for kept in rows)
    batch = max(BATCH_VALUES // counter.rows, 8)
    for columns, weights in _times_drawn(strata, settings, batch):
        counts = counter.count(weights)
        log_odds_ratio[:, columns] = incidence(counts, first_day).log_odds_ratio
        for step, share, kept in zip(steps, counts.share(counts.involuntary), rows, strict=True):
            step[:, columns] = share[kept]
        report(columns.stop / settings.resamples)
    digest = step_key(resample, (pools, settings))
    return Resamples(digest, days, log_odds_ratio, tuple(days[kept] for kept in rows), steps)


def _number_people(pools: Pools, records: Stretches) -> tuple[NDArray[np.int64], list[int]]:
    """Each record's person, numbered by stratum and then by history, and the size of each stratum.

    People with the same history are interchangeable, so the file's row order cannot change a resample.
    """
    histories, person = defaultdict(list), pools.flow.person[records.spell]
    likeness = pools.units.of_row[records.spell], patterns_of(pools)[0][records.spell]
    rows = np.column_stack(
        [records.value, records.entry, records.last_day, records.cause, *likeness]
    ).tolist()
    for someone, row in zip(person.tolist(), rows, strict=True):
        histories[someone].append(row)
    strata = defaultdict(list)
    for someone, history in histories.items():
        history.sort()
        strata[history[0][0], history[-1][0]].append(someone)  # one group, the other, or both
    ordered = [
        someone for key in sorted(strata) for someone in sorted(strata[key], key=histories.__getitem__)
    ]
    number = np.empty(person.max() + 1, np.int64)
    number[ordered] = np.arange(len(ordered))
    return number[person], [len(strata[key]) for key in sorted(strata)]


def _times_drawn(
    strata: list[int], settings: CurveBootstrapSettings, batch: int
) -> Iterator[tuple[slice, NDArray[np.float64]]]:
    """Batches of resamples, as how often each person is drawn: shape (people, batch)."""
    streams = np.random.default_rng(settings.seed).spawn(len(strata))
    for done in range(0, settings.resamples, batch):
        width = min(batch, settings.resamples - done)
        parts = []
        for size, stream in zip(strata, streams, strict=True):
            drawn = stream.integers(size, size=(width, size)) + size * np.arange(width)[:, None]
            parts.append(np.bincount(drawn.ravel(), minlength=width * size).reshape(width, size).T)
        yield slice(done, done + width), np.concatenate(parts, dtype=np.float64)
