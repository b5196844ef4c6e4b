"""The reader of `.expected` files must be able to find fault."""

import pytest

from tests.expected import Expected

RESULTS = {"flow": {"rows": [3, 0.5, None, float("nan")], "parts": [{"warnings": ["Odd dates in case.csv"]}]}}


@pytest.fixture
def expecting(tmp_path):
    def read(text):
        (tmp_path / "case.expected").write_text(text)
        return Expected(tmp_path / "case.toml")

    return read


@pytest.mark.parametrize(
    ("text", "faults"),
    [
        ("# a note\n\nflow.rows.0 3 0  # another\nflow.rows.1 0.6 0.11", []),
        ("flow.rows.1 0.6 0.09", ["flow.rows.1 is 0.5, expected 0.6 within 0.09"]),
        ("flow.rows.2 0 1", ["flow.rows.2 is missing or not a number"]),
        ("flow.rows.3 0 1", ["flow.rows.3 is nan, expected 0 within 1"]),
        ("flow.absent 0 1", ["flow.absent is missing or not a number"]),
        ("warns odd DATES|ages", []),
        ("warns odd\nwarns ages", ["no warning matches ages"]),
        ("warns case", ["no warning matches case"]),
        ("or-warns odd dates\nflow.rows.0 4 0", []),
        ("or-warns ages\nflow.rows.0 4 0", ["flow.rows.0 is 3, expected 4 within 0"]),
        ("or-stops odd dates\nflow.rows.0 4 0", ["flow.rows.0 is 3, expected 4 within 0"]),
    ],
)
def test_results(expecting, text, faults):
    assert expecting(text).faults(RESULTS) == faults


@pytest.mark.parametrize(
    ("text", "status", "passes"),
    [
        ("or-stops no DATES", 2, True),
        ("or-warns no dates", 2, True),
        ("or-stops no dates", 1, False),
        ("or-stops ages", 2, False),
        ("or-stops case", 2, False),
        ("warns no dates", 2, False),
    ],
)
def test_a_stop(expecting, text, status, passes):
    assert (expecting(text).faults_of_stop(status, "case.csv has no dates") == []) == passes


def test_a_file_must_expect_something(expecting):
    with pytest.raises(AssertionError, match="expects nothing"):
        expecting("# only a note")
