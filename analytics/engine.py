"""Runs the slow steps of a method. The server's engine adds a disk cache and background jobs."""

import hashlib
from collections.abc import Callable
from datetime import date
from typing import Any, TypeVar

Result = TypeVar("Result")


def fingerprint(value: object) -> str:
    """Text that is equal exactly when two arguments of a step are."""
    if hasattr(value, "digest"):
        return f"{type(value).__name__}({value.digest})"
    if isinstance(value, tuple | list):
        return "[" + ",".join(map(fingerprint, value)) + "]"
    if value is None or isinstance(value, str | int | float | date):
        return repr(value)
    raise TypeError(f"A step's argument needs a digest, and {type(value).__name__} has none.")


def step_key(step: Callable[..., Any], arguments: tuple[Any, ...]) -> str:
    """A hash of a step's name and arguments, under which its result is kept."""
    call = f"{step.__module__}.{step.__qualname__}{fingerprint(arguments)}"
    return hashlib.sha256(call.encode()).hexdigest()


class Unfinished(Exception):
    """A step's result is not there yet. Only an engine that works in the background raises this."""

    needs_a_run = False  # whether it waits for an MCMC run, which a person must start


class Engine:
    """Runs each step at once and remembers its result.

    A step is a module-level function of arguments that `fingerprint` accepts. Its result must pickle
    and must never be changed afterwards. A step does not call the engine.
    """

    def __init__(self) -> None:
        self._results: dict[str, Any] = {}

    def compute(self, step: Callable[..., Result], *arguments: Any) -> Result:
        """The result of a step that starts whenever it is needed."""
        key = step_key(step, arguments)
        if key not in self._results:
            self._results[key] = step(*arguments)
        return self._results[key]

    def sample(self, step: Callable[..., Result], *arguments: Any) -> Result:
        """The result of a long MCMC run. On the server a person starts it, and it gets its own process."""
        return self.compute(step, *arguments)

    def remember(self, work: Callable[..., Result], *arguments: Any) -> Result:
        """The result of work that calls the engine, and so cannot run in the background as a step does."""
        return self.compute(work, *arguments)

    def impatient(self) -> "Engine":
        """An engine for steps that must not hold up the rest of a page.

        Here there is no page, so they run at once.
        """
        return self
