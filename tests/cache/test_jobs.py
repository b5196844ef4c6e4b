"""The job board, the queue of samplers, and the engine that uses both."""

import os
import subprocess
import sys
import threading
import time

import pytest

from analytics.errors import InputError
from analytics.progress import report
from cache import engine as engine_module
from cache.engine import NotReady, ServerEngine
from cache.jobs import HANDOVER_SECONDS, Job, Jobs
from cache.work import run_sampler
from cache.workspace import Workspace
from tests.cache.making import files_holding, fill, make_case, small_disk

calls = []
released = threading.Event()


@pytest.fixture(autouse=True)
def fresh(monkeypatch):
    calls.clear()
    released.clear()
    monkeypatch.setattr("cache.work.NICENESS", 0)
    monkeypatch.setattr("cache.work.keep_logs_private", lambda: None)
    yield
    released.set()


def doubled(value):
    calls.append(value)
    if value == "refuse":
        raise InputError("Line 3 is wrong.")
    if value == "crash" and len(calls) == 1:
        raise KeyError("a cell of the records")
    return 2 * value


def held(value):
    calls.append(value)
    while not released.wait(0.01):
        report(0.5)
    return value


def engine(workspace, case_id, **options):
    return ServerEngine(workspace, case_id, "expert", **{"patience": 20} | options)


def pending(ask, *arguments):
    with pytest.raises(NotReady) as raised:
        ask(*arguments)
    return raised.value.job


def eventually(condition):
    deadline = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_step_runs_once_for_all_workers_and_never_serves_another_case(workspace, case_id):
    assert engine(workspace, case_id).compute(doubled, 4) == 8
    assert engine(Workspace(workspace.data_dir), case_id).compute(doubled, 4) == 8
    assert calls == [4]
    engine(workspace, make_case(workspace)).compute(doubled, 4)
    assert calls == [4, 4]


def test_a_slow_step_shows_progress_and_is_shared(workspace, case_id):
    job = pending(engine(workspace, case_id, patience=0).compute, held, 1)
    eventually(lambda: workspace.jobs.get(job.key).share_done == 0.5)
    assert pending(engine(Workspace(workspace.data_dir), case_id, patience=0).compute, held, 1).key == job.key
    released.set()
    assert engine(workspace, case_id).compute(held, 1) == 1
    assert calls == [1]


def test_a_step_that_nobody_waits_for_is_dropped(workspace, case_id, monkeypatch):
    monkeypatch.setattr(engine_module, "ABANDONED_SECONDS", 0.3)
    job = pending(engine(workspace, case_id, patience=0).compute, held, 1)
    eventually(lambda: workspace.jobs.get(job.key).state == "cancelled")


def test_bad_input_reaches_the_page_in_its_own_words(workspace, case_id):
    with pytest.raises(InputError, match="Line 3 is wrong"):
        engine(workspace, case_id).compute(doubled, "refuse")


def test_a_crash_quotes_no_record_and_can_be_retried(workspace, case_id, caplog):
    job = pending(engine(workspace, case_id).compute, doubled, "crash")
    assert job.state == "failed"
    assert "KeyError" in caplog.text
    assert "cell of" not in job.message + caplog.text.replace('raise KeyError("a cell of', "")
    assert engine(workspace, case_id, start=job.key).compute(doubled, "crash") == "crashcrash"


def test_a_sampler_waits_to_be_asked_and_leaves_only_its_result(workspace, case_id):
    idle = pending(engine(workspace, case_id).sample, doubled, 4)
    assert (idle.state, calls) == ("idle", [])
    first, second = (engine(workspace, case_id, start=idle.key) for _ in range(2))
    for asker in (first, second):
        assert pending(asker.sample, doubled, 4).state == "waiting"
    assert first.submitted and not second.submitted
    run_sampler(workspace.data_dir, idle.key)
    assert engine(workspace, case_id).sample(doubled, 4) == 8
    assert workspace.jobs.store.keys() == []
    assert not list(workspace.data_dir.rglob("*.lamp"))


def test_samplers_take_their_turns_in_order(workspace, case_id):
    jobs = Jobs(workspace.jobs.store, slots=1)
    line = [Job(name, case_id, True, "waiting", asked_at=time.time() + n) for n, name in enumerate("cba")]
    assert all(jobs.submit(job) and jobs.claim(job.key, os.getpid()) for job in line)
    assert [jobs.ahead_of(job) for job in line] == [0, 1, 2]
    assert [jobs.take_slot(job) for job in reversed(line)] == [False, False, True]
    assert jobs.claim("c", os.getpid()) is None
    assert jobs.update(line[0], state="cancelled")
    assert not jobs.update(line[0], share_done=0.5)
    assert [jobs.take_slot(job) for job in line[:0:-1]] == [False, True]


def test_a_job_fails_when_its_process_dies_or_never_comes(workspace, case_id):
    jobs = workspace.jobs
    jobs.submit(Job("late", case_id, True, "waiting", asked_at=time.time() - HANDOVER_SECONDS - 1))
    jobs.submit(Job("killed", case_id, True, "waiting"))
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as process:
        jobs.claim("killed", process.pid)
        assert jobs.get("killed").is_active
        process.kill()
    assert [jobs.get(key).state for key in ("late", "killed")] == ["failed", "failed"]
    assert jobs.submit(Job("killed", case_id, True, "waiting"))


def test_a_job_whose_failure_cannot_be_written_still_ends(tmp_path):
    with small_disk(tmp_path / "disk", 4) as disk:
        workspace = Workspace(disk / "data")
        case_id, colleague = make_case(workspace), Workspace(disk / "data")
        job = pending(engine(workspace, case_id, patience=0).compute, held, 1)
        assert colleague.jobs.get(job.key).state == "running"
        filler = fill(disk)
        eventually(lambda: colleague.jobs.get(job.key).state == "failed")
        assert "disk space" in colleague.jobs.get(job.key).message
        filler.unlink()
        released.set()
        assert engine(colleague, case_id, start=job.key).compute(held, 1) == 1


def test_a_step_that_outlives_its_case_leaves_nothing(workspace, case_id, monkeypatch):
    put = workspace.results.put
    monkeypatch.setattr(
        workspace.results, "put", lambda *entry: (workspace.delete_case(case_id), put(*entry))
    )
    done = threading.Event()
    perform = engine_module.perform
    monkeypatch.setattr(engine_module, "perform", lambda *work: (perform(*work), done.set()))
    engine(workspace, case_id)._start_on_thread("key", engine_module.Task(doubled, ("Secret",)), 0)
    assert done.wait(20)
    assert calls == ["Secret"]
    assert not files_holding(workspace.data_dir, "SecretSecret")
