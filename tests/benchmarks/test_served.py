import re

import pytest

from tests.benchmarks.running import SERVED, run_tiny


@pytest.mark.parametrize("command", [*SERVED, "sharing memory"])
def test_a_benchmark_of_the_server_runs_to_its_figures(runner, command):
    assert re.search(r"\d", run_tiny(runner, *command.split()))
