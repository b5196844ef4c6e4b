import sys

import pytest

from analytics import progress
from components.cli import run


def halves():
    for share in (0.5, 0, 1):
        progress.report(share)
    return "done"


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_slow_fit_shows_progress_only_on_a_terminal(capsys, monkeypatch, is_terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setattr(run, "QUIET_SECONDS", 0)
    assert run.TerminalEngine().compute(halves) == "done"
    printed = capsys.readouterr()
    lines = [line.split()[-1] for line in printed.err.split("\r") if line.strip()]
    assert (printed.out, lines) == ("", ["50%", "100%"] if is_terminal else [])
