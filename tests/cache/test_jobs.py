"""The job board, the dispatcher, and the engine that uses both."""

import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from analytics.errors import InputError
from analytics.lazy import cached_property
from analytics.notices import Notice, Remedy, Seriousness
from analytics.progress import report
from cache.cases import Deleted
from cache.engine import NotReady, ServerEngine
from cache.jobs import Job, Owner
from cache.jobs.board import HANDOVER_SECONDS, QueueFull
from cache.jobs.shares import MOST_RUNS
from cache.work import Task, run_sampler, start_fit, start_run
from cache.workspace import Workspace
from tests.cache.making import PASSWORD, files_holding, fill, make_case, small_disk

REMEDY = Remedy("Set `end`.", {"flow.end": "2022-12-31"})
calls = []
released = threading.Event()


@pytest.fixture(autouse=True)
def fresh(monkeypatch):
    monkeypatch.setattr("cache.jobs.board.usable_cores", lambda: 2)  # so there are three places
    monkeypatch.setattr("cache.work.REPORT_SECONDS", 0.05)
    monkeypatch.setattr("cache.jobs.dispatcher.RUN_LOOK_SECONDS", 0.02)
    others = {thread.name for thread in threading.enumerate()}
    calls.clear()
    released.clear()
    monkeypatch.setattr("cache.jobs.ABANDONED_SECONDS", 60)
    monkeypatch.setattr("cache.work.keep_logs_private", lambda: None)
    yield
    released.set()
    eventually(lambda: not {"fit", "dispatcher"} & {thread.name for thread in threading.enumerate()} - others)


def doubled(value):
    calls.append(value)
    if value == "refuse":
        raise InputError("Line 3 is wrong.", REMEDY)
    if value == "crash" and len(calls) == 1:
        raise KeyError("a cell of the records")
    return 2 * value


def held(value):
    calls.append(value)
    while not released.wait(0.01):
        report(0.5)
    return value


def engine(workspace, case_id, user="expert", **options):
    return ServerEngine(workspace, case_id, user, **{"patience": 20} | options)


def pending(ask, *arguments):
    with pytest.raises(NotReady) as raised:
        ask(*arguments)
    return raised.value.job


def states(workspace, jobs):
    return [job and job.state for job in (workspace.jobs.get(one.key) for one in jobs)]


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
    monkeypatch.setattr("cache.jobs.ABANDONED_SECONDS", 0.3)
    jobs = [pending(engine(workspace, case_id, patience=0).compute, held, n) for n in range(5)]
    eventually(lambda: states(workspace, jobs) == ["cancelled"] * 5)


def test_bad_input_reaches_the_page_in_its_own_words(workspace, case_id):
    with pytest.raises(InputError, match="Line 3 is wrong") as refusal:
        engine(workspace, case_id).compute(doubled, "refuse")
    assert (refusal.value.cause, refusal.value.remedy) == ("Line 3 is wrong.", REMEDY)


def test_a_notice_comes_back_whole_from_the_disk(workspace, case_id):
    workspace.results.put("key", Notice("late", "It ends late.", REMEDY, Seriousness.SERIOUS), case_id)
    notice, _ = workspace.results.store.get("key")
    assert (notice, notice.code, notice.fact) == ("It ends late. Set `end`.", "late", "It ends late.")
    assert (notice.remedy, notice.seriousness) == (REMEDY, Seriousness.SERIOUS)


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
    run_sampler(workspace.data_dir, idle.key, first.submitted.attempt)
    assert engine(workspace, case_id).sample(doubled, 4) == 8
    assert workspace.jobs.store.keys() == []
    assert not list(workspace.data_dir.rglob("*.lamp"))


def test_a_colleagues_fit_starts_at_once_and_heavy_ones_make_room(workspace, case_id):
    heavy = [pending(engine(workspace, case_id, patience=0).compute, held, n) for n in range(8)]
    assert states(workspace, heavy) == ["running"] * 3 + ["waiting"] * 5
    other_worker = Workspace(workspace.data_dir)
    theirs = pending(engine(other_worker, case_id, "colleague", patience=0).compute, held, "theirs")
    assert theirs.state == "running"
    eventually(lambda: states(workspace, heavy) == ["running"] + ["waiting"] * 7)
    assert sorted(map(str, calls)) == ["0", "1", "2", "theirs"]

    other_worker.jobs.stop(theirs)
    eventually(lambda: states(workspace, heavy) == ["running"] * 3 + ["waiting"] * 5)
    released.set()
    assert [engine(workspace, case_id).compute(held, n) for n in range(8)] == list(range(8))
    assert len(calls) == 9  # a paused fit went on from where it was


def test_a_fit_that_a_page_or_a_colleague_needs_passes_the_askers_queue(workspace, case_id):
    background = engine(workspace, case_id, patience=0)
    for number in range(4):
        pending(background.compute, held, number)
    assert [pending(background.compute, doubled, n).state for n in (10, 20)] == ["waiting"] * 2
    assert engine(Workspace(workspace.data_dir), case_id, "colleague").compute(doubled, 10) == 20
    assert engine(workspace, case_id).compute(doubled, 20) == 40


def test_a_fit_beyond_the_cap_waits_outside_the_line(workspace, case_id, monkeypatch):
    monkeypatch.setattr("cache.jobs.shares.MOST_FITS", 10)  # of which two may be in the background
    jobs = [pending(engine(workspace, case_id, patience=0).compute, held, n) for n in range(3)]
    assert (jobs[2].state, states(workspace, jobs)) == ("waiting", ["running", "running", None])
    assert engine(workspace, case_id).compute(doubled, 4) == 8
    released.set()
    assert engine(workspace, case_id).compute(held, 2) == 2


class Records:
    def __init__(self, step):
        self.step = step

    @cached_property
    def counted(self):
        return self.step(1)


def test_a_slow_cached_property_holds_up_no_other_object():
    threading.Thread(target=lambda: Records(held).counted).start()
    eventually(lambda: calls)
    quick = threading.Thread(target=lambda: Records(doubled).counted)
    quick.start()
    quick.join(20)
    assert not quick.is_alive()


def test_a_disabled_account_starts_no_more_fits(workspace, case_id):
    workspace.accounts.set_disabled(workspace.accounts.add("expert", PASSWORD), True)
    with pytest.raises(InputError, match="disabled"):
        engine(workspace, case_id).compute(doubled, 4)


@pytest.fixture
def ask_for_run(workspace, case_id):
    """Starts a run as its button does. Its process does nothing, and is noted under the run's number."""
    processes = {}

    def ask(user, number, worker=workspace):
        def spawn():
            processes[number] = subprocess.Popen(["sleep", "600"])
            return processes[number].pid

        key = pending(engine(worker, case_id).sample, doubled, number).key
        job = pending(engine(worker, case_id, user, start=key).sample, doubled, number)
        start_run(worker, job, spawn)
        assert start_run(worker, job, spawn) == 0  # a ticket is good once
        return job

    yield ask, processes
    workspace.jobs.forget(case_id)
    assert {process.wait(20) for process in processes.values()} == {-9}


def test_a_run_gets_a_process_only_in_its_turn(workspace, ask_for_run):
    ask, processes = ask_for_run
    many = [ask("expert", number) for number in range(MOST_RUNS)]
    with pytest.raises(QueueFull):
        ask("expert", 99)
    other_worker = Workspace(workspace.data_dir)
    theirs = [ask("colleague", 10, other_worker), ask("third", 11, other_worker)]
    assert list(processes) == [0, 1, 10]
    assert states(workspace, theirs) == ["running", "waiting"]

    assert workspace.jobs.stop(many[0])
    assert processes[0].wait(20) == -9
    eventually(lambda: 11 in processes)
    processes[10].kill()  # as when memory runs out
    eventually(lambda: 2 in processes)
    assert list(processes) == [0, 1, 10, 11, 2]
    assert states(workspace, theirs) == ["failed", "running"]

    workspace.jobs.stop_all_of("expert")
    assert states(workspace, many) == ["cancelled"] * MOST_RUNS
    assert [key for key in workspace.jobs.store.keys() if key.startswith("task-")] == [theirs[1].task_key]  # noqa: SIM118


def test_a_run_whose_process_cannot_start_fails(workspace, case_id):
    def spawn():
        raise MemoryError

    workspace.jobs.submit(job := Job("run", case_id, True, "waiting"))
    assert start_run(workspace, job, spawn) == 0
    assert "out of memory" in workspace.jobs.get("run").message


def test_a_job_fails_when_its_worker_dies_or_never_comes(workspace, case_id):
    jobs = workspace.jobs
    jobs.submit(Job("late", case_id, True, "waiting", asked_at=time.time() - HANDOVER_SECONDS - 1))
    jobs.submit(killed := Job("killed", case_id, True, "waiting"))
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as process:
        jobs.claim(killed, Owner.of(process.pid))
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
    done, job = threading.Event(), Job("key", case_id, False, "waiting", owner=Owner.of(os.getpid()))
    workspace.jobs.submit(job)
    start_fit(workspace, job, Task(doubled, ("Secret",)), done)
    assert done.wait(20)
    assert calls == ["Secret"]
    assert not files_holding(workspace.data_dir, "SecretSecret")


def test_a_download_that_waits_for_a_fit_ends_with_its_case_and_fits_nothing_again(workspace, case_id):
    with ThreadPoolExecutor() as pool:
        download = pool.submit(engine(workspace, case_id, patience=5).compute, held, 1)
        eventually(lambda: calls)
        Workspace(workspace.data_dir).delete_case(case_id)
        assert isinstance(download.exception(), Deleted)
    with pytest.raises(Deleted):
        engine(workspace, case_id).compute(doubled, 2)
    assert (calls, workspace.jobs.store.keys()) == ([1], [])


def test_a_long_line_of_jobs_can_be_read_while_it_is_being_changed(workspace, case_id):
    board, colleague = workspace.jobs, Workspace(workspace.data_dir).jobs
    jobs = [
        Job(f"key-{n}", case_id, False, "waiting", f"user-{n}", message=str(n) * 20_000) for n in range(3)
    ]  # as many bytes as hundreds of jobs
    for job in jobs:
        colleague.submit(job)

    def change_and_look():
        board.update(jobs[0], share_done=0.5)
        return len(colleague.shares().jobs)

    assert board.store.atomically(change_and_look) == 3
