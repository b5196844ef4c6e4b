"""A worker's memory is bounded, and what it drops is still on disk."""

import numpy as np
import psutil
import pytest

from analytics.errors import InputError
from cache import memory

SIZE = 4 << 20


@pytest.fixture
def results(workspace, case_id):
    for number in range(12):
        workspace.results.put(str(number), np.full(SIZE, number, np.uint8), case_id)
    return workspace.results


def test_above_the_bound_the_results_least_lately_used_leave_memory(results, monkeypatch):
    monkeypatch.setattr("cache.results.IN_USE_SECONDS", 0)
    [first], [second] = results.get("0"), results.get("1")
    memory.trim(results, 1 << 50)
    memory._hand_back()
    before = psutil.Process().memory_info().rss
    memory.trim(results, 1)
    assert before - psutil.Process().memory_info().rss > 6 * SIZE  # of the eight dropped
    assert results.get("0")[0] is first and results.get("1")[0] is second
    assert results.get("5")[0].sum() == 5 * SIZE


def test_what_pages_are_using_stays(results, monkeypatch):
    monkeypatch.setattr("cache.results.IN_USE_SECONDS", 3600)
    assert results.shed(1 << 40) == 0


def test_a_bad_bound_is_refused_by_name(monkeypatch):
    monkeypatch.setenv("PRIMAFACIE_WORKER_MB", "1 GB")
    with pytest.raises(InputError, match="PRIMAFACIE_WORKER_MB must be a whole number"):
        memory.worker_bytes()
