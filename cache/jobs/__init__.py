"""Unfinished work: what a job is. The `board` lists all jobs, and `shares` says whose turn it is."""

import os
import secrets
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

import psutil

from analytics.notices import Remedy

State = Literal["idle", "waiting", "running", "failed", "refused", "cancelled"]
ABANDONED_SECONDS = 4  # a fit that no page has asked about for this long is dropped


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

    def kill(self) -> None:
        """Ends this very process, if it still runs."""
        with suppress(psutil.Error):
            if self.is_alive():
                psutil.Process(self.pid).kill()


@dataclass(frozen=True)
class Job:
    """One attempt at a slow step, and how far it has come."""

    key: str  # of the result it will give
    case_id: str
    is_sampler: bool  # an MCMC run, in a process of its own; otherwise a fit, on a worker's thread
    state: State = "idle"
    asked_by: str = ""
    asked_at: float = field(default_factory=time.time)
    attempt: str = field(default_factory=lambda: secrets.token_hex(8))  # a retry is another attempt
    owner: Owner | None = None  # the worker that has it in hand
    process: Owner | None = None  # a run's own
    wanted: Mapping[str, float] = field(default_factory=dict)  # when each person's page last asked for a fit
    is_urgent: bool = False  # a page can show nothing until it has this fit
    round: int = 0  # of a run: everyone's first comes before anyone's second
    started_at: float = 0  # later by the length of any pauses
    paused_at: float = 0
    share_done: float = 0
    message: str = ""  # why it failed, or why the input was refused
    remedy: Remedy | None = None  # for a refusal

    @property
    def is_active(self) -> bool:
        """Whether the job is waiting or running."""
        return self.state in ("waiting", "running")

    @property
    def waited_for_by(self) -> set[str]:
        """The people whose pages still ask about this fit."""
        return {name for name, at in self.wanted.items() if time.time() - at < ABANDONED_SECONDS}

    @property
    def is_abandoned(self) -> bool:
        """Whether it is a fit that nobody waits for. A dragged slider leaves a trail of these."""
        return not (self.is_sampler or self.waited_for_by)

    @property
    def seconds_left(self) -> float | None:
        """The time still needed at the pace so far; None unless it is running and at least 2% done."""
        if self.state != "running" or self.share_done < 0.02:
            return None
        return (time.time() - self.started_at) * (1 - self.share_done) / self.share_done

    @property
    def task_key(self) -> str:
        """The key under which a run's step and arguments wait on disk."""
        return f"task-{self.key}-{self.attempt}"


def usable_cores() -> int:
    """The number of processor cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
