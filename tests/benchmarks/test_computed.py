import re

import pytest

from tests.benchmarks.running import COMMANDS, SERVED, run_tiny


@pytest.mark.parametrize("name", [name for name in COMMANDS if name not in SERVED])
def test_a_benchmark_runs_to_its_figures(runner, name):
    assert re.search(r"\d", run_tiny(runner, name))
