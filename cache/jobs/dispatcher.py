"""Holds one worker's jobs until their turns come. A job that has not begun has no thread and no process."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from cache.jobs import Job
from cache.jobs.board import Board
from cache.unexpected_errors import explained

# How soon a turn is noticed when another worker's job has ended.
FIT_LOOK_SECONDS, RUN_LOOK_SECONDS = 0.1, 0.5
COURTESY_SECONDS = 0.2  # the longest that anything stands aside at a time for a presenter's request


@dataclass(frozen=True)
class _Held:
    """A waiting job, with what to call when it begins or is dropped."""

    job: Job
    begin: Callable[[], None]
    drop: Callable[[], None]


class Dispatcher:
    """Starts, pauses and resumes this worker's jobs as their turns come."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self._held: dict[str, _Held] = {}
        self._is_watching = False
        self._woken = threading.Event()
        self._presenting: list[str] = []  # a name for each of the presenters' requests under way
        self._changed = threading.Condition()

    def when_due(self, job: Job, begin: Callable[[], None], drop: Callable[[], None] = lambda: None) -> None:
        """Calls `begin` when a waiting job's turn comes, which may be now, or `drop` if it ends first."""
        held = _Held(job, begin, drop)
        if self._try(held):
            return
        with self._changed:
            self._held[job.attempt] = held
            if not self._is_watching:
                threading.Thread(target=self._watch, name="dispatcher", daemon=True).start()
                self._is_watching = True
        self.wake()

    def give_way(self, fit: Job) -> bool:
        """Whether a running fit is to go on, after pausing it for as long as it is not its turn."""
        self.stand_aside(fit.waited_for_by)
        self._board.sweep()
        if self._board.shares().is_due(fit):
            return True
        if not self._board.update(fit, state="waiting", paused_at=time.time()):
            return False
        settled, resumed = threading.Event(), threading.Event()

        def resume() -> None:
            resumed.set()
            settled.set()

        self.when_due(fit, resume, settled.set)
        settled.wait()
        return resumed.is_set()

    def wake(self) -> None:
        """Looks at the board now, since a place may have come free."""
        self._woken.set()

    @contextmanager
    def putting_first(self, presenter: str) -> Iterator[None]:
        """Makes other people's work in this worker stand aside during the block."""
        with self._changed:
            self._presenting.append(presenter)
        try:
            yield
        finally:
            with self._changed:
                self._presenting.remove(presenter)
                self._changed.notify_all()

    def stand_aside(self, people: set[str]) -> None:
        """Waits a moment while a presenter's request is under way, unless the work is for that presenter."""
        with self._changed:
            self._changed.wait_for(
                lambda: not self._presenting or people.intersection(self._presenting), COURTESY_SECONDS
            )

    def _watch(self) -> None:
        while True:
            with self._changed:
                if not (waiting := list(self._held.values())):
                    self._is_watching = False
                    return
            self._woken.clear()
            try:
                self._look(waiting)
            except Exception as error:  # as on a full disk
                explained(error)
                for held in waiting:
                    if held.job.attempt in self._held:
                        self._drop(held)
            only_runs = all(held.job.is_sampler for held in waiting)
            self._woken.wait(RUN_LOOK_SECONDS if only_runs else FIT_LOOK_SECONDS)

    def _look(self, waiting: list[_Held]) -> None:
        self._board.sweep()
        shares = self._board.shares()
        line, due = {job.attempt: job for job in shares.jobs}, shares.due_fits() | shares.due_runs()
        for held in waiting:
            job = line.get(held.job.attempt)
            if job is None:
                self._drop(held)
            elif job.is_abandoned:
                self._board.stop(job)
                self._drop(held)
            elif job.attempt in due:
                self._try(held)

    def _try(self, held: _Held) -> bool:
        """Whether the job needs no more holding: it has begun, or has failed to."""
        try:
            if not self._board.take_turn(held.job):
                return False
            self._held.pop(held.job.attempt, None)
            held.begin()
        except Exception as error:
            try:
                self._board.stop(held.job, "failed", explained(error))
            finally:
                self._drop(held)
        return True

    def _drop(self, held: _Held) -> None:
        self._held.pop(held.job.attempt, None)
        held.drop()
        self._board.leave(held.job)
