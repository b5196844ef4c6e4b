"""The server's engine: a step's result comes from the cache, or is worked out in the background."""

import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any

from analytics.engine import Engine, Result, Unfinished
from analytics.errors import InputError
from cache.jobs import KEPT_SECONDS, Job, Owner
from cache.results import result_key
from cache.work import Task, perform, task_key
from cache.workspace import Workspace

PATIENCE_SECONDS = 0.4  # a request waits this long for a step before the page shows progress instead
ABANDONED_SECONDS = 4  # a step that no page has asked about for this long is dropped

_threads = ThreadPoolExecutor(max_workers=3, thread_name_prefix="step")


class NotReady(Unfinished):
    """The result is not there yet, and the job says why."""

    def __init__(self, job: Job) -> None:
        super().__init__(job.state)
        self.job, self.needs_a_run = job, job.is_sampler


def note_interest(workspace: Workspace, job: Job) -> None:
    """Keeps a step alive. A dragged slider leaves a trail of steps that nobody waits for."""
    workspace.jobs.store.put(f"wanted-{job.key}", True, job.case_id, ABANDONED_SECONDS)


class ServerEngine(Engine):
    """Lives for one request. `start` is the key of a job that the user has just asked to start or retry."""

    def __init__(
        self,
        workspace: Workspace,
        case_id: str,
        user: str,
        start: str | None = None,
        patience: float = PATIENCE_SECONDS,
    ) -> None:
        self._workspace, self._case_id, self._user = workspace, case_id, user
        self._start, self._patience = start, patience
        self.submitted: Job | None = None  # a sampler that now needs a process

    def compute(self, step: Callable[..., Result], *arguments: Any) -> Result:
        """A step's result, from the cache or a background thread.

        Raises NotReady if it fails or outlasts the engine's patience.
        """
        key = result_key(self._case_id, step, arguments)
        deadline = time.monotonic() + self._patience
        while True:
            job, found = self._look_up(key)
            if found:
                return found[0]
            if job is None or job.state == "cancelled" or (job.state == "failed" and key == self._start):
                self._start = None if key == self._start else self._start
                self._start_on_thread(key, Task(step, arguments), deadline)
            elif job.is_active and time.monotonic() < deadline:
                note_interest(self._workspace, job)
                time.sleep(0.05)
            else:
                raise NotReady(job)

    def sample(self, step: Callable[..., Result], *arguments: Any) -> Result:
        """An MCMC run's cached result.

        Without one it raises NotReady, after submitting the run if the user asked to start it.
        """
        key = result_key(self._case_id, step, arguments)
        job, found = self._look_up(key)
        if found:
            return found[0]
        fresh = Job(key, self._case_id, is_sampler=True, asked_by=self._user)
        if key == self._start and not (job and job.is_active):
            job, jobs = replace(fresh, state="waiting"), self._workspace.jobs
            jobs.store.put(task_key(job), Task(step, arguments), self._case_id, KEPT_SECONDS)
            if jobs.submit(job):
                self.submitted = job
            else:
                jobs.store.delete(task_key(job))
        raise NotReady(job or fresh)

    def impatient(self) -> "ServerEngine":
        """An engine that does not wait for steps; in an export, which waits for everything, this one."""
        if self._patience > PATIENCE_SECONDS:  # an export waits for everything
            return self
        return ServerEngine(self._workspace, self._case_id, self._user, self._start, patience=0)

    def _look_up(self, key: str) -> tuple[Job | None, tuple[Any] | None]:
        results = self._workspace.results
        if found := results.get(key):
            return None, found
        job = self._workspace.jobs.get(key)
        if job and job.state == "refused":
            raise InputError(job.message)
        # The job may have finished between the two reads.
        return job, None if job else results.get(key)

    def _start_on_thread(self, key: str, task: Task, deadline: float) -> None:
        workspace = self._workspace
        job = Job(key, self._case_id, False, "running", owner=Owner.of(os.getpid()), started_at=time.time())
        note_interest(workspace, job)
        if workspace.jobs.submit(job):
            work = _threads.submit(
                perform, workspace, job, task, lambda: workspace.jobs.store.holds(f"wanted-{key}")
            )
            wait([work], timeout=min(max(deadline - time.monotonic(), 0), PATIENCE_SECONDS))
