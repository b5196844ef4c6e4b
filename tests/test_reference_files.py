"""The analysis files in tests/cases, each run once by the command line, against independent computations."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from functools import cache

import pytest

import app
from tests.expected import Expected
from tests.prerequisites import CASES, SHARED, missing

NAMES = sorted(path.relative_to(CASES).as_posix() for path in CASES.glob("*/*.toml"))


@cache
def run(name):
    """The exit status, the results and the error message."""
    if "shared/data" in (CASES / name).read_text(encoding="utf-8") and not (SHARED / "data").is_dir():
        missing("the public data sets are not in ../shared/data")
    with redirect_stdout(io.TextIOWrapper(io.BytesIO())) as output, redirect_stderr(io.StringIO()) as errors:
        status = app.main(["run", str(CASES / name), "--json"])
    output.seek(0)
    return status, None if status else json.load(output), errors.getvalue()


@pytest.mark.parametrize("name", NAMES)
def test_a_file_gives_what_is_expected(name):
    status, results, message = run(name)
    expected = Expected(CASES / name)
    assert (expected.faults_of_stop(status, message) if status else expected.faults(results)) == []


@pytest.mark.parametrize("name", ["w", "w-rough", "w-time-smooth", "w-held", "w-smooth-baseline", "k"])
def test_only_the_smooth_baseline_draws_a_warning(name):
    surface = run(f"reference/surface-{name}.toml")[1]["surface"]
    assert len(surface["warnings"]) == (surface["baseline"] == "smooth")


def test_a_methods_own_groups_keep_their_released_key():
    comparison = run("reference/pay-employee.toml")[1]["comparison"]
    assert comparison["words"].lower() in comparison["statement"].lower() and "description" not in comparison
