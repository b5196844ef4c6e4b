import io
import os
import shutil
import sqlite3
import stat
import time

import pytest

from analytics.case.scope import compared
from analytics.errors import InputError
from cache.cases import Deleted
from cache.disk_store import DiskStore
from cache.jobs import Job
from cache.presence import Screen
from cache.unexpected_errors import explained
from cache.workspace import Workspace
from tests.cache.making import (
    PASSWORD,
    ROSTER,
    everything_saved,
    files_holding,
    fill,
    make_case,
    released_folder,
    save,
    small_disk,
)


def test_a_folder_written_in_format_1_opens(tmp_path):
    """The fixture stands for users' folders: never regenerate it. Add a migration."""
    workspace = Workspace(released_folder(tmp_path))
    [case] = workspace.cases.all()
    revision = workspace.cases.revision(case.id, case.latest)
    assert (case.name, case.latest, revision.confirmed) == ("Roster", 2, True)
    assert (revision.analysis.surface.roughness, revision.analysis.plaintiffs[0].age) == (10, 42)
    assert workspace.files.verified(case.id, revision.files["roster.csv"]).path.read_bytes() == ROSTER
    assert revision.analysis.changed(workspace.scenarios.of_record(case.id).changes).surface.roughness == 0.1
    record = revision.analysis.changed(workspace.scenarios.of_record(case.id).changes)
    assert compared(record, "surface").statement == "Employees aged 40 and over against employees under 40"
    assert compared(record.changed({"comparison.protected_age": 50}), "surface").cutoff == 50
    assert workspace.accounts.verify("expert", PASSWORD, "here")
    assert workspace.members.role(case.id, "expert") == "expert"
    assert save(workspace, case.id, 2, {"surface.roughness": 3}) == 3


def test_a_newer_format_is_refused_untouched(workspace):
    workspace.database.run("PRAGMA user_version = 99")
    before = workspace.database.path.read_bytes()
    with pytest.raises(InputError, match="newer Prima Facie"):
        Workspace(workspace.data_dir)
    assert workspace.database.path.read_bytes() == before


def test_a_damaged_database_is_named_and_never_replaced(tmp_path):
    (tmp_path / "primafacie.sqlite3").write_bytes(b"not a database" * 100)
    with pytest.raises(InputError, match="restore a backup"):
        Workspace(tmp_path)
    assert (tmp_path / "primafacie.sqlite3").read_bytes() == b"not a database" * 100


def test_stored_files_are_private(workspace, case_id):
    assert workspace.secret_key() == Workspace(workspace.data_dir).secret_key() != workspace.setup_token()
    for path in [workspace.data_dir, *workspace.data_dir.rglob("*")]:
        assert stat.S_IMODE(path.stat().st_mode) & 0o077 == 0, path


def test_an_upload_over_its_limit_leaves_nothing(workspace):
    before = everything_saved(workspace)
    with pytest.raises(InputError, match="larger"), workspace.files.received(io.BytesIO(bytes(11)), 10):
        pass
    with pytest.raises(InputError, match="name"):
        make_case(workspace, name="")
    assert everything_saved(workspace) == before


def test_deleting_a_case_leaves_none_of_its_bytes(workspace):
    kept, colleague = make_case(workspace), Workspace(workspace.data_dir)
    case_id = make_case(workspace, content=b"name\nTelltale\n", name="Telltale v. Employer")
    save(workspace, case_id, 1, {"pay.pay": "Telltale"})
    workspace.scenarios.save(case_id, "Telltale", 1, {}, "expert")
    colleague.results.put("kept", "another case's", kept)
    for size in (1, 3000, 100_000):
        colleague.results.put(f"{case_id}-{size}", "Telltale" * size, case_id)
        colleague.jobs.submit(Job(f"{case_id}-{size}", case_id, True, "refused", message="Telltale" * size))
    colleague.presence.show(case_id, "expert", Screen("Telltale", "tab", 0))
    # What a crash leaves: a result that never reached the index, and half an upload.
    large = next(workspace.data_dir.glob("cache/results/*/*/*.val"))
    shutil.copy(large, large.with_name("orphan.val"))
    (workspace.data_dir / "incoming" / "99999999-half").write_text("Telltale")
    assert len(files_holding(workspace.data_dir, "Telltale")) >= 8

    workspace.delete_case(case_id)
    assert files_holding(workspace.data_dir, "Telltale") == []
    assert not list(workspace.data_dir.rglob(f"*{case_id}*"))
    assert workspace.results.get("kept") == ("another case's",)
    assert workspace.files.verified(kept, workspace.cases.digests(kept)[0])


def test_the_next_start_finishes_an_interrupted_deletion(workspace, case_id, monkeypatch):
    monkeypatch.setattr(workspace.files, "delete", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        workspace.delete_case(case_id)
    assert files_holding(workspace.data_dir, "layoff")
    Workspace(workspace.data_dir).tidy()
    assert not files_holding(workspace.data_dir, "layoff")


def test_tidying_spares_an_upload_under_way_and_files_that_it_knows_nothing_of(workspace, monkeypatch):
    workspace.files.copy_in("from-a-newer-backup", io.BytesIO(b"stranger"))
    with workspace.creating("new"), workspace.files.received(io.BytesIO(b"arriving"), 99):
        workspace.files.copy_in("new", io.BytesIO(b"arrived"))
        Workspace(workspace.data_dir).tidy()
        assert len(files_holding(workspace.data_dir, "arriv")) == 2
        tomorrow = time.time() + 86_400
        monkeypatch.setattr(time, "time", lambda: tomorrow)
        Workspace(workspace.data_dir).tidy()
        assert not files_holding(workspace.data_dir, "arriv")
    assert files_holding(workspace.data_dir, "stranger")


def test_a_full_disk_refuses_changes_loses_nothing_and_lets_a_case_be_deleted(tmp_path):
    with small_disk(tmp_path / "disk", 4) as disk:
        workspace = Workspace(disk / "data")
        case_id, doomed = make_case(workspace), make_case(workspace, content=b"doomed")
        workspace.results.put("result", os.urandom(500_000), case_id)
        before = everything_saved(workspace)
        fill(disk)
        for change in (
            lambda: save(workspace, case_id, 1, {"surface.roughness": 10}),
            lambda: workspace.scenarios.save(case_id, "As filed", 1, {}, "expert"),
            lambda: make_case(workspace),
        ):
            with pytest.raises((OSError, sqlite3.Error)) as raised:
                change()
            assert "disk is full" in explained(raised.value)
        assert everything_saved(Workspace(disk / "data")) == before
        workspace.delete_case(doomed)
        assert not files_holding(disk / "data", "doomed")
        assert save(workspace, case_id, 1, {"surface.roughness": 10}) == 2


def test_a_database_that_cannot_grow_keeps_what_it_has(workspace, case_id):
    before = everything_saved(workspace)
    workspace.database.run("PRAGMA max_page_count = 1")
    with pytest.raises(sqlite3.Error) as raised:
        workspace.cases.save(case_id, workspace.cases.revision(case_id, 1), "expert", "long " * 10_000)
    assert "disk is full" in explained(raised.value)
    assert everything_saved(workspace) == before


def test_nothing_is_cached_for_a_case_that_another_worker_has_deleted(workspace, case_id):
    Workspace(workspace.data_dir).delete_case(case_id)
    for write in (
        lambda: workspace.results.put("small", "Telltale", case_id),
        lambda: workspace.results.store.put("draft", "Telltale" * 10_000, case_id, 300),
        lambda: workspace.jobs.submit(Job("key", case_id, True, "waiting", message="Telltale")),
        lambda: workspace.presence.show(case_id, "expert", Screen("Telltale", "tab", 0)),
    ):
        with pytest.raises(Deleted):
            write()
    assert files_holding(workspace.data_dir, "Telltale") == []


def test_check_names_what_is_cached_for_no_case_and_a_start_removes_it(workspace, case_id, command):
    workspace.results.put("kept", "result", case_id)
    unguarded = DiskStore(workspace.results.store.folder)  # as an earlier version's was
    unguarded.put("draft", "Telltale" * 10_000, "long-gone")
    status, printed = command("check")
    assert (status, "the deleted case long-gone" in printed, case_id in printed) == (0, True, False)
    Workspace(workspace.data_dir).tidy()
    assert files_holding(workspace.data_dir, "Telltale") == []
    assert unguarded.keys() == ["kept"]


def test_cached_results_outlast_restarts_on_a_full_disk(tmp_path):
    def start():
        workspace = Workspace(disk / "data")
        workspace.tidy()
        return workspace

    with small_disk(tmp_path / "disk", 20) as disk:
        workspace = start()
        workspace.results.put("result", 84, make_case(workspace))
        for _ in range(3):
            for store in (workspace.results.store, workspace.jobs.store, workspace.presence.store):
                store.use(lambda cache: cache.close())
            fill(disk)
            workspace = start()
            assert workspace.results.get("result") == (84,)
