"""Runs a benchmark at its tiny size. Nothing that it prints is held to a target."""

import os
import re
import runpy
import shutil
import sys
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

from tests.prerequisites import SHARED, missing

ROOT = Path(__file__).resolve().parents[2]
SOURCES = {path.stem: path.read_text(encoding="utf-8") for path in sorted(ROOT.glob("benchmarks/*.py"))}
COMMANDS = [name for name, source in SOURCES.items() if '__name__ == "__main__"' in source]
SERVED = [name for name in COMMANDS if "Server(" in SOURCES[name]]


def run_tiny(runner, name, *arguments):
    """What the benchmark prints. `runner` is a process that all share, so the libraries are loaded once."""
    if re.search(r'\bDATA\b|case_w|"reference"|chance-w', SOURCES[name]) and not (SHARED / "data").is_dir():
        missing("the public data sets are not in ../shared/data")
    if "numbers_from_r" in SOURCES[name] and not shutil.which("Rscript"):
        missing("R is not on PATH")
    if "browser_page" in SOURCES[name] and not any(
        map(shutil.which, ("chromium-headless-shell", "chromium"))
    ):
        missing("Chromium is not on PATH")
    return runner.submit(as_main, name, arguments).result(timeout=600)


def as_main(name, arguments):
    sys.argv[1:] = [*arguments, "--tiny"]
    os.environ["WEB_CONCURRENCY"] = "1"  # a second worker would take longer to start than to measure
    from benchmarks import measuring  # which reads the arguments when it is first imported

    measuring.ARGUMENTS[:] = arguments
    with redirect_stdout(StringIO()) as printed:
        runpy.run_module(f"benchmarks.{name}", run_name="__main__", alter_sys=True)
    return printed.getvalue()
