"""A real server is killed, or its disk filled, in the middle of its work."""

import itertools
import re
import threading
import time
from contextlib import suppress
from http.client import HTTPException

from cache.workspace import Workspace
from components.ui.needs import LOCAL_USER
from tests.browser.driving import PATIENCE_MS, Server
from tests.browser.wire import Wire
from tests.cache.making import ROSTER, everything_saved, files_holding, fill, small_disk
from tests.plain_demo import create_demo


def waited_for(find):
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while not (found := find()):
        assert time.monotonic() < deadline
        time.sleep(0.2)
    return found


def shown(wire, address, pattern):
    """The pattern's group, once the page's answer has it."""
    return waited_for(lambda: re.search(pattern, wire.answer(address).decode()))[1]


def number_on(wire, address):
    return shown(wire, address, r'"children":"([^"]*)","className":"card-value"')


def save_until_cut_off(wire, case_id, confirmed):
    revision = 1
    with suppress(OSError, HTTPException):
        for seed in itertools.count(2):
            order = wire.fire(f"/cases/{case_id}/surface?v={revision}&surface.seed={seed}", "save-settings")
            revision = int(order["sideUpdate"]["order"]["data"]["go"].rpartition("=")[2])
            confirmed[revision] = seed


def test_a_kill_in_mid_upload_mid_save_and_mid_job_loses_nothing_confirmed(tmp_path):
    workspace = Workspace(tmp_path / "data")
    case_id, confirmed = create_demo(workspace, LOCAL_USER), {}
    live, slow = f"/cases/{case_id}/surface?v=1", f"/cases/{case_id}/surface?v=1&surface.draws=200000"
    with Server(workspace.data_dir, WEB_CONCURRENCY="1") as server:
        wire = Wire(server)
        number = number_on(wire, live)
        uploaded = wire.json("POST", "/upload", ROSTER)["go"].split("/")[2]
        key = shown(wire, slow, r'"data-job":"([^"]*)"')
        status = f"/cases/{case_id}/jobs/{key}"
        wire.start_job(slow, key)
        waited_for(lambda: wire.json("GET", status)["state"] == "running")

        upload = Wire(server).connection
        upload.request(
            "POST", f"/cases/{case_id}/upload", b"Telltale\n" * 300_000, {"Content-Length": "9000000"}
        )
        waited_for(lambda: files_holding(workspace.data_dir / "incoming", "Telltale"))
        saver = threading.Thread(target=save_until_cut_off, args=(Wire(server), case_id, confirmed))
        saver.start()
        waited_for(lambda: len(confirmed) >= 5)
        server.kill()
        saver.join()

        wire = Wire(server.start())
        assert workspace.database.rows("PRAGMA integrity_check")[0][0] == "ok"
        assert {v: workspace.cases.revision(case_id, v).analysis.surface.seed for v in confirmed} == confirmed
        saves = [entry for entry in workspace.cases.history(case_id) if entry.action.startswith("Saved")]
        assert len(saves) == workspace.cases.get(case_id).latest - 1
        assert (
            workspace.files.verified(uploaded, workspace.cases.digests(uploaded)[0]).path.read_bytes()
            == ROSTER
        )
        assert not files_holding(workspace.data_dir, "Telltale")
        assert number_on(wire, live) == number
        assert shown(wire, slow, r'"data-state":"(failed)"')
        wire.start_job(slow, key)
        waited_for(lambda: wire.json("GET", status)["state"] == "running")


def test_a_full_disk_is_explained_survives_a_restart_and_loses_nothing(tmp_path):
    with small_disk(tmp_path / "disk", 120) as disk:
        workspace = Workspace(disk / "data")
        case_id, server = create_demo(workspace, LOCAL_USER), Server(disk / "data", WEB_CONCURRENCY="1")
        server.log, live = tmp_path / "log", f"/cases/{case_id}/surface?v=1"
        with server:
            wire = Wire(server)
            number, before = number_on(wire, live), everything_saved(workspace)
            filler = fill(disk)
            response, content = wire.send("POST", f"/cases/{case_id}/upload", ROSTER)
            assert (response.status, b"disk is full" in content) == (507, True)
            assert b"disk is full" in wire.fire_unparsed(f"{live}&surface.seed=2", "save-settings")
            assert b"disk is full" in wire.answer(f"{live}&surface.cutoff=50")
            assert number_on(wire, live) == number

            server.kill()
            fill(disk)
            wire = Wire(server.start())
            assert b"Plaintiff" in wire.fire_unparsed(f"/cases/{case_id}/case", "opening")
            assert everything_saved(workspace) == before
            assert number_on(wire, live) == number
            filler.unlink()
            assert b"are saved" in wire.fire_unparsed(f"{live}&surface.seed=2", "save-settings")
