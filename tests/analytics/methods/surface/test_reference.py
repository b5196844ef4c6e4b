"""Cases W and K, against the values of an independent dense computation."""

from functools import reduce

import pytest

from analytics.case.study import Study
from analytics.engine import Engine

ENGINE = Engine()


@pytest.mark.parametrize("name", ["w", "w-rough", "w-time-smooth", "w-held", "w-smooth-baseline", "k"])
def test_reference_values(shared, name):
    path = shared / "reference" / f"surface-{name}.toml"
    summary = Study.load(path, ENGINE).summary()
    rows = [line.partition("#")[0].split() for line in path.with_suffix(".expected").read_text().splitlines()]
    for key, expected, tolerance in filter(None, rows):
        value = reduce(
            lambda part, step: part[int(step) if step.isdigit() else step], key.split("."), summary
        )
        assert value == pytest.approx(float(expected), abs=float(tolerance)), key
    assert len(summary["surface"]["warnings"]) == (summary["surface"]["baseline"] == "smooth")
