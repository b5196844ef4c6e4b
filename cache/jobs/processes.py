"""Starts work in a fresh process that cannot outlive this one."""

import os
import pickle
import queue
import threading
from collections.abc import Callable
from contextlib import suppress

import multiprocess
from multiprocess.reduction import ForkingPickler

from analytics.lifeline import end_with

NICENESS = 19  # sliders come before samplers


def spawn(work: Callable[[], object]) -> int:
    """The id of a new process that does `work` at low priority. It is no fork, which after numba can hang."""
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
    end_with(parent)
    with suppress(AttributeError):  # Windows has no nice
        os.nice(NICENESS)
    pickle.loads(work)()  # only now, since its imports take seconds
