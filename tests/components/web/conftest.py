import pytest

from tests.cache.conftest import command, quick_hashing  # noqa: F401
from tests.components.web.office import Office


@pytest.fixture
def new_office(tmp_path, monkeypatch):
    """A server with no accounts, under the given environment."""
    monkeypatch.setattr("components.web.dashboard.keep_logs_private", lambda: None)

    def start(**environment):
        for name, value in environment.items():
            monkeypatch.setenv(name, value)
        return Office(tmp_path / "data")

    return start


@pytest.fixture
def office(new_office):
    return new_office().staffed()
