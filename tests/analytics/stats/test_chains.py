import threading
import time

import numpy as np
import pytest

from analytics import progress
from analytics.stats import chains


class Walk:
    def __init__(self, random, pause=0.0):
        self.random, self.pause, self.draws = random, pause, []

    def advance(self, first, last):
        assert first == len(self.draws)
        time.sleep(self.pause * (last - first))
        self.draws += [self.random.random() for _ in range(first, last)]


def draws(seed):
    return np.array([chain.draws for chain in chains.run_chains(Walk, 300, seed)])


def test_draws_depend_on_the_seed_and_not_on_cores_or_chunks(monkeypatch):
    first = draws(1)
    assert first.shape == (4, 300)
    assert len(np.unique(first)) == first.size
    assert not np.array_equal(first, draws(2))
    monkeypatch.setattr("os.cpu_count", lambda: 1)
    monkeypatch.setattr(chains, "CHUNK_SECONDS", 0)
    assert np.array_equal(first, draws(1))


def test_progress_rises_to_one_on_the_calling_thread():
    reports = []
    with progress.reported_to(lambda share: reports.append((share, threading.current_thread()))):
        chains.run_chains(lambda random: Walk(random, 0.001), 300, 1)
    shares, threads = zip(*reports, strict=True)
    assert list(shares) == sorted(shares) and shares[0] < 1 and shares[-1] == 1
    assert set(threads) == {threading.current_thread()}


def test_a_listener_that_raises_stops_every_chain():
    made = []

    def new_chain(random):
        made.append(Walk(random, 0.001))
        return made[-1]

    def cancel(share):
        raise InterruptedError

    with pytest.raises(InterruptedError), progress.reported_to(cancel):
        chains.run_chains(new_chain, 30_000, 1)
    assert max(len(chain.draws) for chain in made) < 30_000
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("chain")]


def test_a_failing_chain_fails_the_run():
    class Broken(Walk):
        def advance(self, first, last):
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        chains.run_chains(Broken, 10, 1)
