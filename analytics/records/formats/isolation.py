"""Runs a native library in a process of its own, so that a crash or a huge allocation ends only that.

The process is a fresh interpreter, never a fork. It starts in a few hundredths of a second provided that
the work's module imports neither NumPy nor pandas.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from typing import Any

from analytics.errors import InputError
from analytics.lifeline import end_with
from analytics.records.formats.limits import MAX_READING_BYTES, MAX_READING_SECONDS

STOPPED = (
    "Reading the file failed, or needed too much memory or time. It may be damaged: "
    "ask for it again, or save it as CSV."
)
_ITEM, _FAULT, _END = range(3)


def isolated(work: Callable[..., Iterator[Any]], *arguments: object) -> Generator[Any, None, None]:
    """What `work` yields in another process, which ends when this is closed. A crash is an InputError."""
    settings = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, str(os.getpid())],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,  # a library's complaint may quote the records
        env=os.environ | settings,
    ) as process:
        assert process.stdin
        assert process.stdout
        timer = threading.Timer(MAX_READING_SECONDS, process.kill)
        timer.daemon = True
        timer.start()
        try:
            with process.stdin:
                pickle.dump((work, arguments), process.stdin)
            while (message := pickle.load(process.stdout))[0] == _ITEM:
                yield message[1]
        except (EOFError, pickle.UnpicklingError, BrokenPipeError):
            raise InputError(STOPPED) from None
        finally:
            timer.cancel()
            process.kill()
    if message[0] == _FAULT:
        raise message[1]


def _serve() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has such limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (MAX_READING_BYTES, MAX_READING_BYTES))
    work, arguments = pickle.load(sys.stdin.buffer)
    with os.fdopen(os.dup(1), "wb") as pipe:
        os.dup2(2, 1)  # whatever a library prints must not mix with the results
        try:
            for item in work(*arguments):
                pickle.dump((_ITEM, item), pipe)
                pipe.flush()
            pickle.dump((_END, None), pipe)
        except InputError as fault:
            pickle.dump((_FAULT, fault), pipe)


if __name__ == "__main__":
    end_with(int(sys.argv[1]))
    _serve()
