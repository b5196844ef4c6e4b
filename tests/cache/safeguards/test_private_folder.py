import errno
import stat
from pathlib import Path

import pytest

from analytics.errors import InputError
from cache.workspace import Workspace
from tests.cache.making import released_folder


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def furnished(folder, permissions, *names):
    folder.mkdir(exist_ok=True)
    for name in names:
        (folder / name).mkdir()
    folder.chmod(permissions)
    return folder


@pytest.mark.parametrize(
    ("permissions", "names"),
    [
        pytest.param(0o755, (), id="mkdir, or systemd's StateDirectory"),
        pytest.param(0o775, (), id="mkdir where each user has a group"),
        pytest.param(0o755, ("lost+found",), id="a new volume"),
        pytest.param(0o700, ("compiled",), id="the Docker image's volume"),
        pytest.param(0o750, (".cache", ".profile"), id="a service account's home"),
    ],
)
def test_an_empty_folder_is_taken_and_any_change_of_mode_is_told(tmp_path, caplog, permissions, names):
    folder = furnished(tmp_path / "data", permissions, *names)
    assert Workspace(folder).cases.all() == Workspace(folder).cases.all() == []
    assert mode(folder) == 0o700
    assert caplog.text.count(f"its mode was {permissions:o}") == (permissions != 0o700)


@pytest.mark.parametrize(
    ("permissions", "names", "reason"),
    [
        (0o755, ("Minutes",), "holds “Minutes”"),
        (0o700, ("incoming",), "holds “incoming”"),  # which the server would empty
        (0o700, ("cases",), "no primafacie.sqlite3"),
        (0o1777, (), "other users can write"),
        (0o777, (), "other users can write"),
        (0o2770, (), "other users can write"),
    ],
)
def test_a_shared_folder_is_refused_unchanged(tmp_path, command, permissions, names, reason):
    folder = furnished(tmp_path / "data", permissions, *names)
    status, printed = command("accounts", "add", "first")
    assert (status, reason in printed, str(folder / "primafacie") in printed) == (2, True, True)
    assert (mode(folder), tuple(path.name for path in folder.iterdir())) == (permissions, names)
    assert command("accounts", "add", "first", data_dir=folder / "primafacie")[0] == 0


@pytest.mark.parametrize(
    ("before", "names", "after"),
    [
        (0o700, (), 0o700),
        (0o755, (), 0o700),
        (0o2770, (), 0o700),
        (0o700, ("a",), 0o700),
        (0o755, ("a",), 0o755),
    ],
)
def test_a_folder_of_the_released_version_opens(tmp_path, before, names, after):
    folder = furnished(released_folder(tmp_path / "data"), before, *names)
    assert len(Workspace(folder).cases.all()) == 1
    assert mode(folder) == after
    if after != 0o700:
        assert [path.name for path in folder.iterdir() if mode(path) & 0o077] == ["a"]


def test_a_data_folder_that_others_use_and_can_write_is_refused(tmp_path):
    folder = furnished(released_folder(tmp_path / "data"), 0o775, "Minutes")
    with pytest.raises(InputError, match="other users can write"):
        Workspace(folder)
    assert mode(folder) == 0o775


def test_another_users_folder_and_a_file_are_refused(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="Not a directory"):
        Workspace(tmp_path / "file")

    def not_the_owner(*_):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    folder = furnished(tmp_path / "data", 0o755)
    monkeypatch.setattr("os.geteuid", lambda: folder.stat().st_uid + 1)
    monkeypatch.setattr(Path, "chmod", not_the_owner)
    with pytest.raises(InputError, match="belongs to another user"):
        Workspace(folder)
