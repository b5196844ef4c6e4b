"""Ties a process to the one that started it, so that no child outlives its server.

It imports little, since a file's reader must start quickly.
"""

import os
import signal
import sys
import threading
from contextlib import suppress

PR_SET_PDEATHSIG = 1


def end_with(parent: int) -> None:
    """Ends this process as soon as the process `parent`, which started it, has gone, even by SIGKILL.

    Linux goes by the thread that started this process, so that thread must last as long as the work.
    """
    if not _kernel_will_kill():
        threading.Thread(target=_watch, args=(parent,), daemon=True).start()
    elif os.getppid() != parent:  # it went before the kernel was told
        os._exit(1)


def _kernel_will_kill() -> bool:
    """Better than a watching thread, which native code that holds the GIL would keep from running."""
    if sys.platform != "linux":
        return False
    import ctypes

    return ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL)) == 0


def _watch(parent: int) -> None:
    import psutil

    with suppress(psutil.NoSuchProcess):
        psutil.Process(parent).wait()
    os._exit(1)
