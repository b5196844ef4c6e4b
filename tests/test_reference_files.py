"""The analysis files in ../shared, each run once by the command line, against independent computations."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from functools import cache

import pytest

import app
from tests.expected import Expected
from tests.prerequisites import SHARED, missing

GLOBS = [
    "reference/*.toml",
    "intake/*.toml",
    "field/*.toml",
    "challenges/claim-*.toml",
    "challenges/adjusted-*.toml",
    "challenges/chance-*.toml",
    "challenges/*-read.toml",
]


def analysis_files():
    """Names under ../shared. A glob that finds nothing stands for itself, so that its test tells."""
    for glob in GLOBS:
        yield from sorted(path.relative_to(SHARED).as_posix() for path in SHARED.glob(glob)) or [glob]


@cache
def run(name):
    """The exit status, the results and the error message."""
    if not (SHARED / name).is_file():
        missing(f"there is no ../shared/{name}")
    with redirect_stdout(io.TextIOWrapper(io.BytesIO())) as output, redirect_stderr(io.StringIO()) as errors:
        status = app.main(["run", str(SHARED / name), "--json"])
    output.seek(0)
    return status, None if status else json.load(output), errors.getvalue()


@pytest.mark.parametrize("name", list(analysis_files()))
def test_a_file_gives_what_is_expected(name):
    status, results, message = run(name)
    expected = Expected(SHARED / name)
    assert (expected.faults_of_stop(status, message) if status else expected.faults(results)) == []


@pytest.mark.parametrize("name", ["w", "w-rough", "w-time-smooth", "w-held", "w-smooth-baseline", "k"])
def test_only_the_smooth_baseline_draws_a_warning(name):
    surface = run(f"reference/surface-{name}.toml")[1]["surface"]
    assert len(surface["warnings"]) == (surface["baseline"] == "smooth")
