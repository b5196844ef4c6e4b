"""How a long step says how far it is, without knowing who listens."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[float], None]

_listener: ContextVar[Listener | None] = ContextVar("progress_listener", default=None)


def report(share_done: float) -> None:
    """Tells the listener, if there is one, what share of the step is done.

    Call from the step's own thread, a few times a second. The listener may raise to cancel the step.
    """
    if listener := _listener.get():
        listener(share_done)


@contextmanager
def reported_to(listener: Listener) -> Iterator[None]:
    """Sends the progress reported within the block to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
