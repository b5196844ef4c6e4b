"""Starts work in a fresh process that cannot outlive this one."""

import os
import pickle
import queue
import threading
from collections.abc import Callable

import multiprocess
from multiprocess.reduction import ForkingPickler

from analytics.lifeline import end_with


def spawn(work: Callable[[], object]) -> int:
    """The id of a new process that does `work`. It is never a fork, which after numba can hang."""
    arguments = (os.getpid(), bytes(ForkingPickler.dumps(work)))
    process = multiprocess.get_context("spawn").Process(target=_live, args=arguments, daemon=True)
    started: queue.SimpleQueue[Exception | None] = queue.SimpleQueue()

    def attend() -> None:  # the process ends with the thread that starts it
        try:
            process.start()
        except Exception as error:
            started.put(error)
        else:
            started.put(None)
            process.join()

    threading.Thread(target=attend, daemon=True).start()
    if error := started.get():
        raise error
    return process.pid


def _live(parent: int, work: bytes) -> None:
    end_with(parent)  # before the work is unpickled, whose imports take seconds
    pickle.loads(work)()
