"""Runs four seeded Markov chains on threads, with progress and prompt cancelling."""

import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import Protocol, TypeVar

import numpy as np

from analytics import progress

CHAINS = 4
CHUNK_SECONDS = 0.1
REPORT_SECONDS = 0.2


class Chain(Protocol):
    """A Markov chain that can be run a chunk of steps at a time."""

    def advance(self, first: int, last: int) -> None:
        """Runs steps `first` to `last - 1` in a nogil kernel, and stores their draws.

        The clock decides where chunks end, so the draws must not depend on it: keep all state on the
        chain, decide warm-up and thinning by the step's number, and use only the chain's own generator.
        """


AnyChain = TypeVar("AnyChain", bound=Chain)


def run_chains(
    new_chain: Callable[[np.random.Generator], AnyChain], steps: int, seed: int, share: float = 1.0
) -> list[AnyChain]:
    """Four chains, each made from a generator of its own and advanced by `steps` steps.

    Progress runs from 0 to `share`, which leaves room for what the caller does next.
    """
    chains = [new_chain(random) for random in np.random.default_rng(seed).spawn(CHAINS)]
    done = [0] * CHAINS
    stop = threading.Event()

    def run(index: int) -> None:
        chunk = 1
        while done[index] < steps and not stop.is_set():
            last, started = min(done[index] + chunk, steps), time.perf_counter()
            chains[index].advance(done[index], last)
            done[index] = last
            chunk = 2 * chunk if time.perf_counter() - started < CHUNK_SECONDS else max(chunk // 2, 1)

    with ThreadPoolExecutor(min(CHAINS, os.cpu_count() or 1), "chain") as pool:
        try:
            running = {pool.submit(run, index) for index in range(CHAINS)}
            while running:
                finished, running = wait(running, REPORT_SECONDS, FIRST_EXCEPTION)
                for future in finished:
                    future.result()
                progress.report(share * sum(done) / (CHAINS * steps))
        finally:
            stop.set()
    return chains
