"""What the benchmarks share: timing, calling R, and printing a figure beside its target."""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import TypeVar

CASES = Path(__file__).resolve().parents[1] / "tests" / "cases"
DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
IS_TINY = "--tiny" in sys.argv
ARGUMENTS = [word for word in sys.argv[1:] if word != "--tiny"]

Size = TypeVar("Size")


def sized(full: Size, tiny: Size) -> Size:
    """The size at which a figure is measured, or with `--tiny` one that only shows that the code runs."""
    return tiny if IS_TINY else full


def processor_seconds(work: Callable[..., object], *arguments: object) -> float:
    """The processor time of one call."""
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def median_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(sized(repeats, 1)):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return median(times)


def numbers_from_r(script: str, *arguments: object) -> list[float]:
    """Runs a script of this folder and returns the numbers that it prints."""
    command = ["Rscript", str(Path(__file__).with_name(script)), *map(str, arguments)]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return [float(word) for word in output.split()]


def show(name: str, value: float | None, at_least: float | None = None, at_most: float | None = None) -> None:
    assert value is not None, f"There is no figure for: {name}"
    targets = [
        f"{words} {bound:g}" for words, bound in (("≥", at_least), ("≤", at_most)) if bound is not None
    ]
    missed = (at_least is not None and not value >= at_least) or (
        at_most is not None and not value <= at_most
    )
    verdict = f"  target {', '.join(targets)}: {'MISSED' if missed else 'met'}" if targets else ""
    print(f"{name:<72}{value:>10.4g}{verdict}", flush=True)


def peak_gigabytes(task: Callable[..., object] | None = None, *arguments: object) -> float:
    """The most memory that this process has held, after running any task."""
    if task:
        task(*arguments)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024 ** (3 if sys.platform == "darwin" else 2)
