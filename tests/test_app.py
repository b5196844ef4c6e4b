"""The command line, from the checkout and from a built wheel."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import app
from analytics import VERSION
from analytics.simulation import simulated_employer

ROOT = Path(__file__).resolve().parents[1]
ANALYSIS = """
[flow]
file = "roster.csv"
start = 2019-01-01
end = 2023-06-30
involuntary = ["Layoff", "Performance"]

[[plaintiffs]]
name = "Plaintiff A"
date = 2022-03-18
age = 56

[surface]
"""


@pytest.fixture
def analysis(tmp_path):
    simulated_employer(300).roster.to_csv(tmp_path / "roster.csv", index=False)
    (tmp_path / "case.toml").write_text(ANALYSIS)
    return tmp_path / "case.toml"


def run(capsys, *arguments):
    status = app.main(["run", *map(str, arguments)])
    return status, *capsys.readouterr()


def test_text_and_json_give_the_same_probability(capsys, analysis):
    results = json.loads(run(capsys, analysis, "--json")[1])
    assert set(results) == {
        "format",
        "version",
        "files",
        "warnings",
        "plaintiffs",
        "comparison",
        "flow",
        "surface",
        "findings",
    }
    probability = results["surface"]["plaintiffs"][0]["probability"]
    assert f"Plaintiff A: {probability:.0%}" in run(capsys, analysis)[1]


def test_verify_passes_and_then_names_what_changed(capsys, analysis):
    analysis.with_name("case.results.json").write_text(run(capsys, analysis, "--json")[1])
    status, output, _ = run(capsys, analysis, "--verify")
    assert (status, output[:10]) == (0, "Reproduced")
    analysis.write_text(ANALYSIS + "roughness = 2\n")
    status, output, _ = run(capsys, analysis, "--verify")
    assert status == 1
    assert "surface.plaintiffs.0.probability: stored" in output


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", [], "no section to run"),
        ("[surface]", [], "needs flow data"),
        ('[flow]\nfile = "absent.csv"', [], "absent.csv: No such file"),
        (ANALYSIS, ["--verify"], "case.results.json: No such file"),
        (ANALYSIS, ["--report", "roster.csv"], "must end in .html"),
    ],
)
def test_bad_input_gets_one_plain_message(capsys, analysis, content, options, message):
    analysis.write_text(content)
    status, output, errors = run(capsys, analysis, *options)
    assert (status, output) == (2, "")
    assert message in errors


def test_version(capsys):
    with pytest.raises(SystemExit):
        app.main(["--version"])
    assert capsys.readouterr().out == f"primafacie {VERSION}\n"


@pytest.mark.parametrize("command", ["run", "accounts", "--help"])
def test_a_reader_that_stops_early_ends_a_command_quietly(command, analysis, tmp_path, monkeypatch):
    arguments = {
        "run": ["run", str(analysis), "--json"],
        "accounts": ["accounts", "add", "ann", "--data-dir", str(tmp_path / "data")],
    }.get(command, [command])
    analysis.write_text(ANALYSIS.removesuffix("[surface]\n"))
    reading, writing = os.pipe()
    os.close(reading)
    monkeypatch.setattr(os, "umask", lambda _: 0)
    # Closing them flushes them, as Python does at exit.
    with os.fdopen(writing, "w") as output, (tmp_path / "errors").open("w") as errors:
        monkeypatch.setattr(sys, "stdout", output)
        monkeypatch.setattr(sys, "stderr", errors)
        assert app.main(arguments) == 141
    assert (tmp_path / "errors").read_text() == ""


def test_a_wheel_holds_everything_and_runs_read_only_without_a_home(tmp_path, analysis):
    source, installed = tmp_path / "source", tmp_path / "installed"
    generated = shutil.ignore_patterns(".*", "__pycache__", "build", "*.egg-info", "node_modules")
    shutil.copytree(ROOT, source, ignore=generated)
    build = [sys.executable, "-m", "pip", "wheel", "--no-deps", "--no-build-isolation", "--no-index", "-q"]
    subprocess.run([*build, "--wheel-dir", tmp_path, source], check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(installed)
    for package in ("analytics", "assets", "cache", "components"):
        needed = (path.relative_to(source) for path in (source / package).rglob("*") if path.is_file())
        assert [path for path in needed if not (installed / path).exists()] == []

    analysis.write_text('[flow]\nfile = "roster.csv"\ninvoluntary = ["Layoff", "Performance"]')
    command = [sys.executable, installed / "app.py", "run", analysis, "--json"]
    # As for a service account. Files stand where folders would be made, since root could write to any folder.
    for package in list((installed / "analytics").rglob("__init__.py")):
        package.with_name("__pycache__").touch()
    homeless = {"HOME": str(analysis), "XDG_CACHE_HOME": "", "NUMBA_CACHE_DIR": "", "TMPDIR": str(tmp_path)}
    environment = os.environ | {"PYTHONPATH": ""} | homeless
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, check=True)
    assert json.loads(done.stdout)["flow"]["employees"] == 300
    assert any((tmp_path / f"primafacie-{os.getuid()}" / "compiled").iterdir())
