"""The board of unfinished work that all workers share. A finished job leaves it for the results.

The jobs that are waiting or running are one entry, the line, so that one read tells whose turn it is.
A job that ended without a result has an entry of its own, which says why.
"""

import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from analytics import VERSION
from cache.cases import Deleted
from cache.disk_store import DiskStore
from cache.jobs import Job, Owner, State, usable_cores
from cache.jobs.shares import Shares

LINE, PRESENTERS, ENDED = f"line-{VERSION}", "presenters", "ended-"
KEPT_SECONDS = 7 * 24 * 3600
REFUSAL_SECONDS = 120
HANDOVER_SECONDS = 30  # for the browser that asked for a run to fire its background callback
PRESENTING_SECONDS = 10
RENEWED_SECONDS = 1  # how often interest in a fit is written, and lost jobs are looked for
STOPPED = "It was stopped before it finished: the server was restarted, or ran out of memory or disk space."


class QueueFull(Exception):
    """The person has as many jobs of this kind as one may."""


class Board:
    """The unfinished jobs of all workers, kept on disk."""

    def __init__(self, store: DiskStore) -> None:
        self.store = store
        self.places = max(usable_cores(), 2) + 1
        self._swept_at = -float("inf")

    def get(self, key: str) -> Job | None:
        """The job for a result's key, if any. An active one that nobody works on any more shows as failed."""
        job = self._stored(key)
        if not (job and job.is_active and self._is_lost(job)):
            return job
        again = self._stored(key)
        if not (again and again.is_active and again.attempt == job.attempt and self._is_lost(again)):
            return again  # it ended properly while we looked
        return replace(job, state="failed", message=STOPPED)

    def shares(self) -> Shares:
        """The jobs that are waiting or running now, with the rules that say whose turn it is."""
        return Shares(self._line().values(), self.presenters(), self.places)

    def submit(self, job: Job) -> bool:
        """Whether this put the job on the board: False when the same work is already under way.

        Raises QueueFull or Deleted.
        """

        def add() -> bool:
            self.store.require_case(job.case_id)
            if other := self._line().get(job.key):
                if not self._is_lost(other):
                    return False
                self.finish(other)
            shares = self.shares()
            if not shares.has_room_for(job):
                raise QueueFull
            self._marker(job).touch()
            self.store.delete(ENDED + job.key)
            self._put(replace(job, round=shares.next_round(job.asked_by)))
            return True

        self.sweep()
        return self.store.atomically(add)

    def update(self, job: Job, **changes: Any) -> Job | None:
        """The job with these changes stored; None if the attempt ended (cancelled, replaced or deleted)."""

        def change() -> Job | None:
            if current := self._current(job):
                self._put(current := replace(current, **changes))
            return current

        return self.store.atomically(change)

    def want(self, fit: Job, person: str, is_urgent: bool = False) -> None:
        """Notes that a person's page waits for a fit, which keeps it alive and lets it use their share."""

        def note() -> None:
            if now := self._current(fit):
                wanted = {**now.wanted, person: time.time()}
                self._put(replace(now, wanted=wanted, is_urgent=now.is_urgent or is_urgent))

        if time.time() - fit.wanted.get(person, 0) > RENEWED_SECONDS or (is_urgent and not fit.is_urgent):
            self.store.atomically(note)

    def claim(self, run: Job, worker: Owner) -> bool:
        """Whether this gave a run to a worker, as happens only once."""
        return self.store.atomically(
            lambda: bool((now := self._current(run)) and not now.owner and self.update(run, owner=worker))
        )

    def take_turn(self, job: Job) -> bool:
        """Whether this set a waiting job running, as it does if its turn has come."""

        def take() -> bool:
            now = self._current(job)
            if not (now and now.state == "waiting" and self.shares().is_due(now)):
                return False
            worked = now.paused_at - now.started_at
            return bool(self.update(job, state="running", started_at=time.time() - worked))

        return self.store.atomically(take)

    def finish(self, job: Job) -> None:
        """Takes an attempt off the board, leaving no trace."""
        self.store.atomically(lambda: self._take_out(job) if self._current(job) else None)
        self.leave(job)

    def stop(self, job: Job, state: State = "cancelled", message: str = "") -> bool:
        """Whether this ended an active job. A run's process is killed; a fit stops at its next report."""
        stopped = self.update(job, state=state, message=message)
        if stopped and stopped.process:
            stopped.process.kill()
        self.leave(job)
        return bool(stopped)

    def stop_all_of(self, person: str) -> None:
        """Cancels a person's jobs. A colleague's page that needs one of the fits starts it again."""
        for job in self._line().values():
            if job.asked_by == person:
                self.stop(job)

    def sweep(self) -> None:
        """Frees the places of jobs that nobody works on any more. It looks at most once a second."""
        if time.monotonic() - self._swept_at < RENEWED_SECONDS:
            return
        self._swept_at = time.monotonic()
        line = self._line().values()
        gone = {owner for owner in {job.owner for job in line} if owner and not owner.is_alive()}
        for job in line:
            if job.owner in gone or self._is_lost(job, is_owner_alive=True):
                self.stop(job, "failed", STOPPED)

    def leave(self, job: Job) -> None:
        """Marks that nobody works on this attempt any more.

        Unlike an update, this cannot fail for lack of space.
        """
        self._marker(job).unlink(missing_ok=True)

    def forget(self, case_id: str) -> None:
        """Stops a case's jobs, and removes all that the board holds of it."""
        for job in self.store.atomically(
            self._line
        ).values():  # which waits for a job that is being submitted
            if job.case_id == case_id:
                self.stop(job)
        self.store.forget(case_id)
        for marker in self.store.folder.glob(f"{case_id}-*.lamp"):
            marker.unlink(missing_ok=True)

    def forget_refusals(self, case_id: str) -> None:
        """Lets a case's refused work be tried again at once, as when a data file has been mended."""
        for key in self.store.keys():  # noqa: SIM118  A store is no dict.
            found = self.store.get(key) if key.startswith(ENDED + case_id) else None
            if found and found[0].state == "refused":
                self.store.delete(key)

    def note_presenting(self, person: str) -> None:
        """Puts a person first for the next few seconds."""
        self.store.atomically(
            lambda: self.store.put(PRESENTERS, self.presenters() | {person: time.time()}, "")
        )

    def presenters(self) -> dict[str, float]:
        """Those who are presenting now, and when each last said so."""
        found = self.store.get(PRESENTERS)
        told = found[0] if found else {}
        return {name: at for name, at in told.items() if time.time() - at < PRESENTING_SECONDS}

    def _line(self) -> dict[str, Job]:
        found = self.store.get(LINE)
        return found[0] if found else {}

    def _stored(self, key: str) -> Job | None:
        if job := self._line().get(key):
            return job
        found = self.store.get(ENDED + key)
        return found[0] if found else None

    def _current(self, job: Job) -> Job | None:
        now = self._line().get(job.key)
        return now if now and now.attempt == job.attempt else None

    def _is_lost(self, job: Job, is_owner_alive: bool = False) -> bool:
        if not self._marker(job).exists():
            return True
        if not job.owner:
            return time.time() - job.asked_at > HANDOVER_SECONDS
        return not (is_owner_alive or job.owner.is_alive()) or bool(
            job.process and not job.process.is_alive()
        )

    def _marker(self, job: Job) -> Path:
        """An empty file that exists while the attempt is in someone's hands."""
        return self.store.folder / f"{job.key}-{job.attempt}.lamp"

    def _put(self, job: Job) -> None:
        if job.is_active:
            self._put_line(self._line() | {job.key: job})
            return
        seconds = REFUSAL_SECONDS if job.state == "refused" else KEPT_SECONDS
        with suppress(Deleted):
            self.store.put(ENDED + job.key, job, job.case_id, seconds)
        self._take_out(job)

    def _take_out(self, job: Job) -> None:
        self._put_line({key: other for key, other in self._line().items() if key != job.key})
        if job.is_sampler:
            self.store.delete(job.task_key)

    def _put_line(self, line: dict[str, Job]) -> None:
        if line:
            self.store.put(LINE, line, "", is_rewritten=True)
        else:
            self.store.delete(LINE)
