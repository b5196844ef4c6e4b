"""The board of unfinished work that all workers share. A finished job leaves it for the results."""

import os
import secrets
import time
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import psutil

from cache.disk_store import DiskStore

State = Literal["idle", "waiting", "running", "failed", "refused", "cancelled"]
PREFIX = "job-"
KEPT_SECONDS = 7 * 24 * 3600
REFUSAL_SECONDS = 120
HANDOVER_SECONDS = 30  # for the browser that asked for a run to have its process started
STOPPED = "It was stopped before it finished: the server was restarted, or ran out of memory or disk space."


@dataclass(frozen=True)
class Owner:
    """A process. Its start time tells it from a later one that was given the same id."""

    pid: int
    started: float

    @classmethod
    def of(cls, pid: int) -> "Owner":
        """The process that has this id now."""
        # Counted from boot, so that setting the clock does not orphan a job.
        return cls(pid, psutil.Process(pid).create_time() - psutil.boot_time())

    def is_alive(self) -> bool:
        """Whether this very process still runs, and is no zombie."""
        try:
            same = abs(Owner.of(self.pid).started - self.started) < 2
            return same and psutil.Process(self.pid).status() != psutil.STATUS_ZOMBIE
        except psutil.Error:
            return False


@dataclass(frozen=True)
class Job:
    key: str  # of the result it will give
    case_id: str
    is_sampler: bool  # started by a person, in a process of its own; otherwise on a worker's thread
    state: State = "idle"
    asked_by: str = ""
    asked_at: float = field(default_factory=time.time)
    attempt: str = field(default_factory=lambda: secrets.token_hex(8))  # a retry is another attempt
    owner: Owner | None = None
    started_at: float = 0
    share_done: float = 0
    message: str = ""  # why it failed, or why the input was refused

    @property
    def is_active(self) -> bool:
        """Whether the job is waiting or running."""
        return self.state in ("waiting", "running")

    @property
    def seconds_left(self) -> float | None:
        """The time still needed at the pace so far; None unless it is running and at least 2% done."""
        if self.state != "running" or self.share_done < 0.02:
            return None
        return (time.time() - self.started_at) * (1 - self.share_done) / self.share_done


class Jobs:
    def __init__(self, store: DiskStore, slots: int | None = None) -> None:
        self.store = store
        self.slots = slots or usable_cores()

    def get(self, key: str) -> Job | None:
        """The job for a result's key, if any. An active one that nobody works on any more shows as failed."""
        found = self.store.get(PREFIX + key)
        if found is None:
            return None
        job: Job = found[0]
        lost = not job.owner.is_alive() if job.owner else time.time() - job.asked_at > HANDOVER_SECONDS
        if not job.is_active or (self._lamp(job).exists() and not lost):
            return job
        again = self.store.get(PREFIX + key)
        if not (again and again[0].is_active and again[0].attempt == job.attempt):
            return again[0] if again else None  # it ended properly while we looked
        return replace(job, state="failed", message=STOPPED)

    def submit(self, job: Job) -> bool:
        """Whether this put the job on the board: False when the same work is already under way."""

        def add() -> bool:
            current = self.get(job.key)
            if current and current.is_active:
                return False
            self._lamp(job).touch()
            self._put(job)
            return True

        return self.store.atomically(add)

    def update(self, job: Job, **changes: Any) -> bool:
        """Whether this stored the changes: False if the attempt ended (cancelled, replaced or deleted)."""

        def change() -> bool:
            current = self.get(job.key)
            if not (current and current.attempt == job.attempt and current.is_active):
                return False
            self._put(replace(current, **changes))
            return True

        return self.store.atomically(change)

    def claim(self, key: str, pid: int) -> Job | None:
        """The sampler that had no process yet, which this gives to `pid`; None if it is gone or taken."""

        def take() -> Job | None:
            job = self.get(key)
            return job if job and not job.owner and self.update(job, owner=Owner.of(pid)) else None

        return self.store.atomically(take)

    def ahead_of(self, job: Job) -> int:
        """How many samplers must end before this one starts."""
        others = (self.get(key.removeprefix(PREFIX)) for key in self._keys())
        before = sum(
            other.state == "running" or (other.asked_at, other.key) < (job.asked_at, job.key)
            for other in others
            if other and other.is_sampler and other.is_active and other.key != job.key
        )
        return max(before - self.slots + 1, 0)

    def take_slot(self, job: Job) -> bool:
        """Whether this set the job running, as it does once no sampler is ahead of it."""
        return self.store.atomically(
            lambda: not self.ahead_of(job) and self.update(job, state="running", started_at=time.time())
        )

    def remove(self, key: str) -> None:
        """Takes a job off the board."""
        self.store.delete(PREFIX + key)

    def leave(self, job: Job) -> None:
        """Marks that nobody works on this attempt any more.

        Unlike an update, this cannot fail for lack of space.
        """
        self._lamp(job).unlink(missing_ok=True)

    def forget(self, case_id: str) -> None:
        """Removes all that the board holds of a case."""
        self.store.forget(case_id)
        for lamp in self.store.folder.glob(f"{case_id}-*.lamp"):
            lamp.unlink(missing_ok=True)

    def _lamp(self, job: Job) -> Path:
        """An empty file that exists while the attempt is in someone's hands."""
        return self.store.folder / f"{job.key}-{job.attempt}.lamp"

    def _keys(self) -> list[str]:
        return [key for key in self.store.keys() if key.startswith(PREFIX)]  # noqa: SIM118

    def _put(self, job: Job) -> None:
        seconds = REFUSAL_SECONDS if job.state == "refused" else KEPT_SECONDS
        self.store.put(PREFIX + job.key, job, job.case_id, seconds)


def usable_cores() -> int:
    """The number of processor cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
