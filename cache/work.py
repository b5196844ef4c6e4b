"""Doing a job: reporting its progress to the board, and leaving either a result or a reason."""

import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from analytics.errors import InputError
from analytics.progress import reported_to
from cache.jobs import Job, Owner
from cache.unexpected_errors import explained, keep_logs_private
from cache.workspace import Workspace

REPORT_SECONDS = 0.25
RUN_REPORT_SECONDS = 1  # seldom: at its low priority a run may be slow to let go of the board


@dataclass(frozen=True)
class Task:
    """A step and its arguments."""

    step: Callable[..., Any]
    arguments: tuple[Any, ...]


class Stopped(BaseException):
    """The job was cancelled, or nobody waits for it any more."""


def start_fit(workspace: Workspace, job: Job, task: Task, ended: threading.Event) -> None:
    """Does a submitted fit on a thread of its own once its turn has come, and then sets `ended`."""

    def fit() -> None:
        try:
            _perform(workspace, job, task)
        except Exception as error:  # not even the failure could be written
            explained(error)
        finally:
            ended.set()

    # A daemon, so that a fit under way does not keep a stopped server alive.
    workspace.dispatcher.when_due(job, threading.Thread(target=fit, name="fit", daemon=True).start)


def start_run(workspace: Workspace, job: Job, spawn: Callable[[], int]) -> int:
    """The id of the run's process; 0 if it has none yet, since `spawn` is called only in the run's turn."""
    jobs, pid = workspace.jobs, 0

    def begin() -> None:
        nonlocal pid
        pid = spawn()
        process = Owner.of(pid)
        if not jobs.update(job, process=process):
            process.kill()

    if jobs.claim(job, Owner.of(os.getpid())):
        workspace.dispatcher.when_due(job, begin)
    return pid


def run_sampler(data_dir: Path, key: str, attempt: str) -> None:
    """Does a run whose turn has come: the whole life of a sampler's process."""
    keep_logs_private()
    workspace = Workspace(data_dir)
    job = workspace.jobs.get(key)
    if job and job.attempt == attempt and (stored := workspace.jobs.store.get(job.task_key)):
        with threadpool_limits(1):
            _perform(workspace, job, stored[0])


def _perform(workspace: Workspace, job: Job, task: Task) -> None:
    """Runs a job's task and stores its result, or leaves on the board why there is none."""
    jobs = workspace.jobs
    reported_at = time.monotonic()

    def listen(share_done: float) -> None:
        nonlocal reported_at
        if time.monotonic() - reported_at > (RUN_REPORT_SECONDS if job.is_sampler else REPORT_SECONDS):
            now = jobs.update(job, share_done=share_done)
            if not now or now.is_abandoned or not (job.is_sampler or workspace.dispatcher.give_way(now)):
                raise Stopped
            reported_at = time.monotonic()

    try:
        with reported_to(listen):
            result = task.step(*task.arguments)
        if not jobs.update(job, share_done=1):
            raise Stopped
        workspace.results.put(job.key, result, job.case_id)
        jobs.finish(job)
    except Stopped:
        jobs.update(job, state="cancelled")
    except InputError as error:
        jobs.update(job, state="refused", message=error.cause, remedy=error.remedy)
    except Exception as error:
        jobs.update(job, state="failed", message=explained(error))
    finally:
        jobs.leave(job)
        workspace.dispatcher.wake()
        workspace.clear_if_gone(job.case_id)
