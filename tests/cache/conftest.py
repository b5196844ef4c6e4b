import os

import pytest

from app import main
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


@pytest.fixture
def command(tmp_path, capsys):
    """The exit status and the output of a command, by default on the `workspace`'s folder."""

    def run(*arguments, data_dir=tmp_path / "data"):
        mask = os.umask(0o022)
        status = main([*map(str, arguments), "--data-dir", str(data_dir)])
        os.umask(mask)
        return status, "".join(capsys.readouterr())

    return run
