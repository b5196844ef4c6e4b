"""Small cases for tests, and ways to look at all that a data folder holds."""

import io
import shutil
import sqlite3
import subprocess
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

import pytest

from analytics.case.analysis import Analysis
from cache.cases import Revision, new_case_id

PASSWORD = "correct horse battery"
ROSTER = b"id,born,hired,left,reason\n1,1950-01-02,1980-03-04,1992-05-06,layoff\n2,1960-01-02,1985-03-04,,\n"


def make_case(workspace, author="expert", content=ROSTER, name="Roster"):
    case_id = new_case_id()
    with workspace.files.received(io.BytesIO(content), len(content)) as file:
        first = Revision(Analysis.parse({"flow": {"file": "roster.csv"}}), {"roster.csv": file.digest})
        workspace.create_case(case_id, name, first, [file], author, "Uploaded")
    return case_id


def released_folder(folder, fixture="format-1"):
    """A data folder as version 0.1.0 left it."""
    written = Path(__file__).with_name(fixture)
    shutil.copytree(written / "cases", folder / "cases")
    with closing(sqlite3.connect(folder / "primafacie.sqlite3")) as connection:
        connection.executescript((written / "primafacie.sql").read_text(encoding="utf-8"))
    folder.chmod(0o700)
    return folder


def save(workspace, case_id, base, changes=None, author="expert", **edits):
    revision = workspace.cases.revision(case_id, base)
    edited = replace(revision, analysis=revision.analysis.changed(changes or {}), **edits)
    return workspace.cases.save(case_id, edited, author, "Saved")


def everything_saved(workspace, but=()):
    """Every row of every table, and every file outside the cache."""
    database = workspace.database
    tables = [row[0] for row in database.rows("SELECT name FROM sqlite_master WHERE type = 'table'")]
    rows = {
        name: list(map(tuple, database.rows(f"SELECT * FROM {name}"))) for name in tables if name not in but
    }
    paths = [*workspace.data_dir.glob("cases/**/*"), *workspace.data_dir.glob("incoming/*")]
    return rows, {path: path.is_file() and path.read_bytes() for path in paths}


def files_holding(folder, text):
    return [path for path in folder.rglob("*") if path.is_file() and text.encode() in path.read_bytes()]


@contextmanager
def small_disk(folder, megabytes):
    folder.mkdir()
    try:
        command = ["mount", "-t", "tmpfs", "-o", f"size={megabytes}m", "tmpfs", folder]
        subprocess.run(command, check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("a full disk needs the right to mount a small tmpfs")
    try:
        yield folder
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


def fill(disk):
    """Returns the file that takes up all the free space."""
    filler = disk / "filler"
    with filler.open("ab", buffering=0) as stream, pytest.raises(OSError, match="No space"):
        while True:
            stream.write(bytes(4096))
    return filler
