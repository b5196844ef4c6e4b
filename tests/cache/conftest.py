import pytest

from cache.workspace import Workspace
from tests.cache.making import make_case


@pytest.fixture(autouse=True)
def quick_hashing(monkeypatch):
    monkeypatch.setattr("cache.accounts.HASHING", "scrypt:1024:1:1")


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path / "data")


@pytest.fixture
def case_id(workspace):
    return make_case(workspace)
