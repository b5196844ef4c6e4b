"""Whose turn it is. Every worker applies these rules to the same board, and so reaches the same answer."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from cache.jobs import Job

MOST_RUNS = 8  # that one person may have going or waiting
MOST_FITS = 32  # the same; one Findings page starts about a dozen
KEPT_FOR_URGENT = 8  # of those, so that a trail of background fits never shuts out a page's own
PRESENTER_SHARES = 3


@dataclass(frozen=True)
class Shares:
    """The active jobs at one moment, and the rules that say whose turn it is."""

    jobs: Collection[Job]  # all that are waiting or running
    presenters: Collection[str]
    places: int  # for fits, and as many for runs

    def has_room_for(self, job: Job) -> bool:
        """Whether the asker's queue can take one more job of this kind."""
        own = sum(
            other.asked_by == job.asked_by and other.is_sampler == job.is_sampler for other in self.jobs
        )
        if job.is_sampler:
            return own < MOST_RUNS
        return own < MOST_FITS - (0 if job.is_urgent else KEPT_FOR_URGENT)

    def next_round(self, person: str) -> int:
        """The round for a person's new run: the one after their last, or else the one under way."""
        runs = [job for job in self.jobs if job.is_sampler]
        under_way = min((job.round for job in runs), default=0)
        return max((job.round + 1 for job in runs if job.asked_by == person), default=under_way)

    def is_due(self, job: Job) -> bool:
        """Whether a job may run now."""
        return job.attempt in (self.due_runs() if job.is_sampler else self.due_fits())

    def due_fits(self) -> set[str]:
        """The attempts of the fits that may run now. Any other that has begun should pause.

        The places are divided among those who have work or are presenting, and each gets at least one.
        """
        going = [job for job in self.jobs if not job.is_sampler or job.state == "running"]
        people = {name for job in going for name in _people(job)} | set(self.presenters)
        weights = {name: PRESENTER_SHARES if name in self.presenters else 1 for name in people}
        due: set[str] = set()
        for name, weight in weights.items():
            own = sorted((job for job in going if not job.is_sampler and name in _people(job)), key=_urgency)
            # A paused fit keeps its memory, so only so many may have begun.
            room = max(self.places + 1 - sum(job.started_at > 0 for job in own), 0)
            new = [job.attempt for job in own if not job.started_at][:room]
            ready = [job.attempt for job in own if job.started_at or job.attempt in new]
            due.update(ready[: max(self.places * weight // sum(weights.values()), 1)])
        return due

    def due_runs(self) -> set[str]:
        """The attempts of the waiting runs that may start now. A run that has started is never paused.

        Nobody takes every place, and a presenter's first run starts even if all are taken.
        """
        going = Counter(job.asked_by for job in self._runs("running"))
        due = set()
        for job in self._line():
            own = going[job.asked_by]
            has_place = going.total() < self.places and own < self.places - 1
            if job.owner and (has_place or (not own and job.asked_by in self.presenters)):
                due.add(job.attempt)
                going[job.asked_by] += 1
        return due

    def ahead_of(self, run: Job) -> int:
        """The number of runs that are going or come before a waiting one; 0 if it is about to start."""
        line = [job.attempt for job in self._line()]
        if run.attempt not in line or not run.owner or self.is_due(run):
            return 0
        return len(self._runs("running")) + line.index(run.attempt)

    def _line(self) -> list[Job]:
        """The waiting runs in order: those of people with none going, presenters', and then by round."""
        going = Counter(job.asked_by for job in self._runs("running"))
        ranks = {}
        for job in sorted(self._runs("waiting"), key=lambda job: job.round):
            own = going[job.asked_by]
            ranks[job.attempt] = own > 0, job.asked_by not in self.presenters, own, job.round, job.asked_at
            going[job.asked_by] += 1
        return sorted(self._runs("waiting"), key=lambda job: ranks[job.attempt])

    def _runs(self, state: str) -> list[Job]:
        return [job for job in self.jobs if job.is_sampler and job.state == state]


def _people(job: Job) -> set[str]:
    """A fit that a colleague needs too does not wait in the asker's queue."""
    return {job.asked_by} | job.waited_for_by


def _urgency(fit: Job) -> tuple[bool, float]:
    """First what a page waits for, newest settings first; then the rest in the order asked."""
    return not fit.is_urgent, -fit.asked_at if fit.is_urgent else fit.asked_at
