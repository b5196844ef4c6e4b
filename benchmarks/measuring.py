"""What the benchmarks share: timing, calling R, and printing a figure beside its target."""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def median_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def numbers_from_r(script: str, *arguments: object) -> list[float]:
    """Runs a script of this folder and returns the numbers that it prints."""
    command = ["Rscript", str(Path(__file__).with_name(script)), *map(str, arguments)]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return [float(word) for word in output.split()]


def show(name: str, value: float, at_least: float | None = None, at_most: float | None = None) -> None:
    targets = [
        f"{words} {bound:g}" for words, bound in (("≥", at_least), ("≤", at_most)) if bound is not None
    ]
    missed = (at_least is not None and not value >= at_least) or (
        at_most is not None and not value <= at_most
    )
    verdict = f"  target {', '.join(targets)}: {'MISSED' if missed else 'met'}" if targets else ""
    print(f"{name:<72}{value:>10.4g}{verdict}", flush=True)


def peak_gigabytes(task: Callable[..., object], *arguments: object) -> float:
    """The most memory that this process has held, after running a task. Give it a process of its own."""
    task(*arguments)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024 ** (3 if sys.platform == "darwin" else 2)
