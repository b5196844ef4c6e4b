"""The server's engine: a step's result comes from the cache, or is worked out in the background."""

import os
import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from analytics.engine import Engine, Result, Unfinished
from analytics.errors import InputError
from cache.jobs import Job, Owner
from cache.jobs.board import KEPT_SECONDS, QueueFull
from cache.results import result_key
from cache.work import Task, start_fit
from cache.workspace import Workspace

PATIENCE_SECONDS = 0.4  # a request waits this long for a step before the page shows progress instead


class NotReady(Unfinished):
    """The result is not there yet, and the job says why."""

    def __init__(self, job: Job) -> None:
        super().__init__(job.state)
        self.job, self.needs_a_run = job, job.is_sampler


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
                job = self._new_fit(key)
                try:
                    self._submit_fit(job, Task(step, arguments), deadline)
                    continue
                except QueueFull:
                    pass  # it waits outside the line, and the page asks again
            elif job.is_active:
                self._workspace.jobs.want(job, self._user, is_urgent=self._patience > 0)
            if not job.is_active or time.monotonic() >= deadline:
                raise NotReady(job)
            time.sleep(0.05)

    def sample(self, step: Callable[..., Result], *arguments: Any) -> Result:
        """An MCMC run's cached result.

        Without one it raises NotReady, after submitting the run if the user asked to start it. That
        raises QueueFull if they have too many already.
        """
        key = result_key(self._case_id, step, arguments)
        job, found = self._look_up(key)
        if found:
            return found[0]
        fresh = Job(key, self._case_id, is_sampler=True, asked_by=self._user)
        if key == self._start and not (job and job.is_active):
            job = replace(fresh, state="waiting")
            self._submit_run(job, Task(step, arguments))
        raise NotReady(job or fresh)

    def remember(self, work: Callable[..., Result], *arguments: Any) -> Result:
        """The cached result of some work, which is otherwise done in this request."""
        key, results = result_key(self._case_id, work, arguments), self._workspace.results
        if found := results.get(key):
            return found[0]
        result = work(*arguments)
        with suppress(OSError, sqlite3.Error):  # on a full disk it is only worked out again
            results.put(key, result, self._case_id)
        return result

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
            raise InputError(job.message, job.remedy)
        # The job may have finished between the two reads.
        return job, None if job else results.get(key)

    def _new_fit(self, key: str) -> Job:
        job = Job(key, self._case_id, False, "waiting", self._user, owner=Owner.of(os.getpid()))
        return replace(job, wanted={self._user: job.asked_at}, is_urgent=self._patience > 0)

    def _submit_fit(self, job: Job, task: Task, deadline: float) -> None:
        account = self._workspace.accounts.get(self._user)
        if account and account.is_disabled:  # since the start of a long export
            raise InputError("Your account has been disabled.")
        if self._workspace.jobs.submit(job):
            ended = threading.Event()
            start_fit(self._workspace, job, task, ended)
            ended.wait(min(max(deadline - time.monotonic(), 0), PATIENCE_SECONDS))

    def _submit_run(self, job: Job, task: Task) -> None:
        jobs = self._workspace.jobs
        jobs.store.put(job.task_key, task, self._case_id, KEPT_SECONDS)
        try:
            if jobs.submit(job):
                self.submitted = job
        finally:
            if self.submitted is not job:
                jobs.store.delete(job.task_key)
