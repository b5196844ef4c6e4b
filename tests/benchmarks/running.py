"""Runs a benchmark at its tiny size. Nothing that it prints is held to a target."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from tests.prerequisites import SHARED, missing

ROOT = Path(__file__).resolve().parents[2]
SOURCES = {path.stem: path.read_text(encoding="utf-8") for path in sorted(ROOT.glob("benchmarks/*.py"))}
COMMANDS = [name for name, source in SOURCES.items() if '__name__ == "__main__"' in source]
SERVED = [name for name in COMMANDS if "Server(" in SOURCES[name]]


def run_tiny(name, *arguments):
    if re.search(r'\bDATA\b|case_w|"reference"|chance-w', SOURCES[name]) and not (SHARED / "data").is_dir():
        missing("the public data sets are not in ../shared/data")
    if "numbers_from_r" in SOURCES[name] and not shutil.which("Rscript"):
        missing("R is not on PATH")
    if "browser_page" in SOURCES[name] and not any(
        map(shutil.which, ("chromium-headless-shell", "chromium"))
    ):
        missing("Chromium is not on PATH")
    command = [sys.executable, "-m", f"benchmarks.{name}", *arguments, "--tiny"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout
