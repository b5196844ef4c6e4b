"""What some tests need and the checkout does not hold."""

import os
from pathlib import Path

import pytest

CASES = Path(__file__).resolve().parent / "cases"
SHARED = Path(__file__).resolve().parents[2] / "shared"  # the public data sets are in its data/


def missing(reason):
    """Skips the test, but fails it in CI, where a skip would pass for a success."""
    refuse = pytest.fail if os.environ.get("CI") else pytest.skip
    refuse(reason)
