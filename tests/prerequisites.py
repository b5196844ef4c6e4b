"""What some tests need and the checkout does not hold."""

import os
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def missing(reason):
    """Skips the test, but fails it in CI, where a skip would pass for a success."""
    refuse = pytest.fail if os.environ.get("CI") else pytest.skip
    refuse(reason)
