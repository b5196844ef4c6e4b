import io
import os
import shutil
import sqlite3
from contextlib import closing

import pytest

from analytics.case.analysis import Analysis
from cache.bundles import Bundle
from cache.files import Files
from cache.marks import Mark
from cache.workspace import Workspace
from tests.cache.making import (
    PASSWORD,
    everything_saved,
    files_holding,
    fill,
    make_case,
    released_folder,
    small_disk,
)


def file_of(workspace, case_id):
    return workspace.files.get(case_id, workspace.cases.digests(case_id)[0]).path


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_a_backup_opens_with_everything_but_the_sessions(workspace, case_id, tmp_path, command):
    workspace.accounts.add("expert", PASSWORD)
    workspace.scenarios.save(case_id, "As filed", 1, {}, "expert")
    workspace.holds.place(case_id, "expert")
    token = workspace.sessions.start("expert", workspace.accounts.verify("expert", PASSWORD, "here"))
    before, backup = everything_saved(workspace, ["sessions"])[0], tmp_path / "backup"
    assert command("backup", backup) == (
        0,
        f"Copied the accounts and 1 case with 1 whole data file to {backup}.\n",
    )
    assert workspace.security_log.newest(1)[0].event == "backup-taken"
    assert command("check", data_dir=backup)[0] == 0
    restored = Workspace(backup)
    assert everything_saved(restored, ["sessions"])[0] == before
    assert restored.sessions.account(token, True) is None
    status, printed = command("backup", backup)
    assert (status, "new folder" in printed, len(Workspace(backup).cases.all())) == (2, True, 1)


@pytest.mark.parametrize(
    ("harm", "word"), [(os.unlink, "missing"), (lambda path: path.write_text("rot"), "damaged")]
)
def test_one_lost_file_is_reported_and_all_else_is_copied(workspace, case_id, tmp_path, command, harm, word):
    others = [make_case(workspace), make_case(workspace)]
    harm(lost := file_of(workspace, others[0]))
    for arguments in (["check"], ["backup", tmp_path / "backup"]):
        status, printed = command(*arguments)
        assert (status, "3 cases with 2 whole data files" in printed) == (1, True)
        assert f"case {others[0]} (SHA-256 {lost.name}) is {word}" in printed
    restored = Workspace(tmp_path / "backup")
    assert [file_of(restored, one).exists() for one in (case_id, *others)] == [True, False, True]


@pytest.mark.parametrize("files_copied_first", [0, 1])
def test_a_case_deleted_during_a_backup_is_left_out_whole(
    workspace, case_id, tmp_path, command, monkeypatch, files_copied_first
):
    doomed = make_case(workspace, content=b"Telltale", name="Telltale")  # the newest is copied first
    workspace.holds.place(doomed, "admin")
    verified, calls = Files.verified, []

    def deleting(*arguments):
        if len(calls) == files_copied_first:
            workspace.holds.lift(doomed, "admin")
            workspace.delete_case(doomed)
        calls.append(arguments)
        return verified(*arguments)

    monkeypatch.setattr(Files, "verified", deleting)
    status, printed = command("backup", tmp_path / "backup")
    assert (status, f"{doomed} was deleted during the backup" in printed) == (0, True)
    assert files_holding(tmp_path / "backup", "Telltale") == []
    assert (
        "1 case with 1 whole data file. Found no faults" in command("check", data_dir=tmp_path / "backup")[1]
    )


@pytest.mark.parametrize("deed", ["check", "backup"])
def test_a_bundle_removed_meanwhile_is_no_fault(workspace, case_id, tmp_path, command, monkeypatch, deed):
    files = {"theirs.csv": workspace.files.copy_in(case_id, io.BytesIO(b"Telltale"))}
    workspace.bundles.insert(case_id, Bundle("0" * 64, "Theirs", Analysis(), files, {}, "", "expert", ""))
    verified = Files.verified

    def removing(*arguments):
        workspace.bundles.remove(case_id, "0" * 64, "expert")
        return verified(*arguments)

    monkeypatch.setattr(Files, "verified", removing)
    status, printed = command(deed, *[tmp_path / "backup"] * (deed == "backup"))
    assert (status, "1 whole data file" in printed, files_holding(tmp_path, "Telltale")) == (0, True, [])
    assert deed == "check" or Workspace(tmp_path / "backup").bundles.all(case_id) == []


def test_a_backup_to_a_small_disk_says_what_did_not_fit(workspace, case_id, tmp_path, command):
    large = make_case(workspace, content=os.urandom(2 << 20))
    with small_disk(tmp_path / "disk", 1) as disk:
        status, printed = command("backup", disk / "first")
        assert (status, large in printed, "not copied: the disk is full" in printed) == (1, True, True)
        assert file_of(Workspace(disk / "first"), case_id).exists()
        fill(disk)
        status, printed = command("backup", disk / "second")
        assert (status, "No backup was made" in printed, "the disk is full" in printed) == (2, True, True)
        status, printed = command("cases", "export", case_id, disk / "case.zip")
        assert (status, "the disk is full" in printed) == (2, True)
        assert sorted(path.name for path in disk.iterdir()) == ["filler", "first"]


def test_a_full_data_disk_can_be_backed_up(tmp_path, command):
    with small_disk(tmp_path / "disk", 1) as disk:
        make_case(Workspace(disk / "data"))
        fill(disk)
        status, printed = command("backup", tmp_path / "backup", data_dir=disk / "data")
    assert (status, "could not record this backup" in printed, "1 whole data file" in printed) == (
        0,
        True,
        True,
    )


def test_a_backup_that_is_killed_does_not_pass_for_a_data_folder(case_id, tmp_path, command, monkeypatch):
    monkeypatch.setattr(Files, "copy_in", lambda *_: shutil.copytree(tmp_path / "backup", tmp_path / "cut"))
    command("backup", tmp_path / "backup")
    assert "not a data folder" in command("check", data_dir=tmp_path / "cut")[1]


def test_an_older_folder_is_checked_and_backed_up_without_being_touched(tmp_path, command):
    before = contents(released_folder(tmp_path / "data"))
    assert command("backup", tmp_path / "backup")[0] == 0
    for folder in ("data", "backup"):
        status, printed = command("check", data_dir=tmp_path / folder)
        assert (status, "has format 1" in printed, "1 whole data file" in printed) == (0, True, True)
    assert "kept no security log" in command("log")[1]
    assert contents(tmp_path / "data") == before


@pytest.mark.parametrize(
    ("harm", "fault"),
    [
        ("UPDATE revisions SET analysis = '{\"Telltale\": 1}'", "Revision 1 of case {} cannot be read"),
        ("UPDATE revisions SET files = 'Telltale'", "Revision 1 of case {} cannot be read"),
        ("DELETE FROM revisions", "Revision 1 of case {} cannot be read"),
        (
            "UPDATE scenarios SET changes = '{\"surface.Telltale\": 1}'",
            "A scenario of case {} cannot be read",
        ),
        ("INSERT INTO reports SELECT id, 'Telltale' FROM cases", "The report of case {} cannot be read"),
        ("UPDATE marks SET copy = x'00'", "A marked exhibit of case {} cannot be read"),
        (
            "UPDATE history SET case_id = 'gone'",
            "“history” has rows of a case or account that does not exist",
        ),
    ],
)
def test_check_finds_a_garbled_row_and_quotes_none_of_it(workspace, case_id, command, harm, fault):
    workspace.scenarios.save(case_id, "As filed", 1, {}, "expert")
    workspace.marks.add(case_id, Mark(0, "Surface", "surface", None, 1, {}, {}, "expert", ""), b"{}")
    assert command("check")[0] == 0
    with closing(sqlite3.connect(workspace.database.path)) as connection:
        connection.executescript(harm)
    status, printed = command("check")
    assert (status, fault.format(case_id) in printed, "Telltale" in printed) == (1, True, False)


def test_check_and_backup_notice_a_damaged_page_of_the_database(workspace, case_id, tmp_path, command):
    [[page]] = workspace.database.rows("SELECT rootpage FROM sqlite_master WHERE name = 'history_of_case'")
    [[size]] = workspace.database.rows("PRAGMA page_size")
    with workspace.database.path.open("r+b") as stream:
        stream.seek((page - 1) * size)
        stream.write(bytes(size))
    for arguments in (["check"], ["backup", tmp_path / "backup"]):
        status, printed = command(*arguments)
        assert (status, "The database is damaged" in printed, "1 whole data file" in printed) == (
            1,
            True,
            True,
        )


def test_check_points_out_records_that_belong_to_no_case(workspace, command):
    workspace.files.copy_in("from-a-newer-backup", io.BytesIO(b"stranger"))
    with workspace.creating("arriving"):
        workspace.files.copy_in("arriving", io.BytesIO(b"new"))
        status, printed = command("check")
    assert (status, "from-a-newer-backup belongs to no case" in printed, "arriving" in printed) == (
        0,
        True,
        False,
    )
