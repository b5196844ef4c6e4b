"""`primafacie run`: an analysis file's results on the terminal."""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from analytics.engine import Engine, Result
from analytics.progress import reported_to
from analytics.study import Study

BAR_WIDTH = 30


class TerminalEngine(Engine):
    """Shows an MCMC run's progress on standard error, which leaves standard output to the results."""

    def sample(self, step: Callable[..., Result], *arguments: Any) -> Result:
        filled = -1

        def draw(share_done: float) -> None:
            nonlocal filled
            if filled != (filled := int(share_done * BAR_WIDTH)):
                bar = "#" * filled + "." * (BAR_WIDTH - filled)
                print(f"\rMCMC [{bar}] {share_done:4.0%}", end="", file=sys.stderr, flush=True)

        with reported_to(draw):
            result = super().sample(step, *arguments)
        if filled >= 0:
            print(file=sys.stderr)
        return result


def run(path: Path, as_json: bool) -> int:
    threadpool_limits(1)
    study = Study.load(path, TerminalEngine())
    print(json.dumps(study.summary(), indent=2, allow_nan=False))
    return 0
