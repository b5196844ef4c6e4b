import signal
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from analytics.errors import InputError
from cache import database
from cache.workspace import Workspace
from tests.cache.making import files_holding, fill, released_folder, small_disk

COPY = "primafacie-format-1.sqlite3"
# With a cache of one page, the changes reach the file long before they are committed.
KILLED_MIDWAY = """
import os, signal, sys
from pathlib import Path
from cache.database import Database

class Doomed(Database):
    def run(self, statement):
        if "user_version" in statement:
            super().run("PRAGMA cache_size = 1")
            super().run("UPDATE revisions SET analysis = randomblob(500000)")
            os.kill(os.getpid(), signal.SIGKILL)
        super().run(statement)

Doomed(Path(sys.argv[1]))
"""


def dumped(path):
    with closing(sqlite3.connect(path)) as connection:
        lines = [line for line in connection.iterdump() if not line.startswith('INSERT INTO "sessions"')]
        return connection.execute("PRAGMA user_version").fetchone(), lines


@pytest.fixture
def old(tmp_path):
    return released_folder(tmp_path / "data") / database.FILE_NAME


def test_workers_that_start_together_leave_one_copy_of_the_old_database(old, caplog, command):
    before = dumped(old)
    with ThreadPoolExecutor(3) as workers:
        assert set(workers.map(lambda _: database.Database(old).format(), range(3))) == {database.FORMAT}
    assert dumped(old.with_name(COPY)) == before
    assert (caplog.text.count(COPY), old.with_name(COPY).stat().st_mode & 0o077) == (1, 0)
    assert f"{COPY} is the database from before an upgrade" in command("check")[1]


def test_a_new_folder_gets_no_copy(workspace):
    assert database.earlier_copies(workspace.data_dir) == []


def test_a_migration_that_is_killed_leaves_the_old_database_whole(old):
    before, size = dumped(old), old.stat().st_size
    killed = subprocess.run(
        [sys.executable, "-c", KILLED_MIDWAY, old], cwd=Path(database.__file__).parents[1]
    )
    assert (killed.returncode, old.stat().st_size > size) == (-signal.SIGKILL, True)
    assert dumped(old) == dumped(old.with_name(COPY)) == before
    assert len(Workspace(old.parent).cases.all()) == 1


def test_a_migration_that_fails_leaves_the_old_database_whole(old, tmp_path, monkeypatch):
    before = dumped(old)
    (tmp_path / "broken.sql").write_text("DELETE FROM cases;\nDROP TABLE absent;\n")
    monkeypatch.setattr(database, "MIGRATIONS", [database.MIGRATIONS[0], tmp_path / "broken.sql"])
    with pytest.raises(InputError, match=r"Cannot upgrade .*as the earlier version left it"):
        Workspace(old.parent)
    assert dumped(old) == before


def test_without_room_for_the_copy_nothing_is_upgraded(tmp_path):
    with small_disk(tmp_path / "disk", 1) as disk:
        old = released_folder(disk / "data") / database.FILE_NAME
        before = dumped(old)
        fill(disk)
        with pytest.raises(InputError, match="the disk is full"):
            Workspace(old.parent)
        assert (dumped(old), list(old.parent.glob("primafacie*"))) == (before, [old])


@pytest.mark.parametrize("is_damaged", [False, True])
def test_a_case_deleted_later_is_erased_from_the_copy_too(old, is_damaged):
    workspace, copy = Workspace(old.parent), old.with_name(COPY)
    [case] = workspace.cases.all()
    if is_damaged:
        copy.write_bytes(b"rot" + copy.read_bytes())
    assert copy in files_holding(old.parent, "roster.csv")
    workspace.delete_case(case.id)
    assert files_holding(old.parent, "roster.csv") == files_holding(old.parent, case.name) == []
    assert copy.exists() != is_damaged
