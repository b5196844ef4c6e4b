"""Doing a job: reporting its progress to the board, and leaving either a result or a reason."""

import os
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from analytics.errors import InputError
from analytics.progress import reported_to
from cache.jobs import Job
from cache.unexpected_errors import explained, keep_logs_private
from cache.workspace import Workspace

REPORT_SECONDS = 0.25
NICENESS = 19  # sliders come before samplers


@dataclass(frozen=True)
class Task:
    step: Callable[..., Any]
    arguments: tuple[Any, ...]


class Stopped(BaseException):
    """The job was cancelled, or nobody waits for it any more."""


def task_key(job: Job) -> str:
    """The key under which the task of one attempt at a job is stored."""
    return f"task-{job.key}-{job.attempt}"


def perform(workspace: Workspace, job: Job, task: Task, is_wanted: Callable[[], bool] = lambda: True) -> None:
    """Runs a job's task and stores its result, or leaves on the board why there is none."""
    jobs = workspace.jobs
    reported_at = time.monotonic()

    def listen(share_done: float) -> None:
        nonlocal reported_at
        if time.monotonic() - reported_at > REPORT_SECONDS:
            reported_at = time.monotonic()
            if not (is_wanted() and jobs.update(job, share_done=share_done)):
                raise Stopped

    try:
        if not is_wanted():
            raise Stopped
        with reported_to(listen):
            result = task.step(*task.arguments)
        if not jobs.update(job, share_done=1):
            raise Stopped
        workspace.results.put(job.key, result, job.case_id)
        jobs.remove(job.key)
    except Stopped:
        jobs.update(job, state="cancelled")
    except Exception as error:
        jobs.update(
            job, state="refused" if isinstance(error, InputError) else "failed", message=explained(error)
        )
    finally:
        jobs.leave(job)
        workspace.clear_if_gone(job.case_id)


def run_sampler(data_dir: Path, key: str) -> None:
    """Waits in line and then does the job: the whole life of a sampler's process."""
    keep_logs_private()
    workspace = Workspace(data_dir)
    workspace.jobs.claim(key, os.getpid())  # unless the worker that started this process was quicker
    job = workspace.jobs.get(key)
    if not (job and job.owner and job.owner.pid == os.getpid()):
        return
    with suppress(AttributeError):  # Windows has no nice
        os.nice(NICENESS)
    try:
        while not workspace.jobs.take_slot(job):
            if not workspace.jobs.update(job):
                return
            time.sleep(REPORT_SECONDS)
        if stored := workspace.jobs.store.get(task_key(job)):
            with threadpool_limits(1):
                perform(workspace, job, stored[0])
    finally:
        workspace.jobs.leave(job)
        workspace.jobs.store.delete(task_key(job))
