"""Unexpected errors: logged without their text, which may quote a record, and explained plainly."""

import errno
import logging
import sqlite3
import traceback

from analytics.errors import InputError

log = logging.getLogger("primafacie")


def explained(error: BaseException) -> str:
    if isinstance(error, InputError):
        return str(error)
    log.error("%s\n%s", type(error).__name__, "".join(traceback.format_tb(error.__traceback__)))
    if is_disk_full(error):
        return "The server's disk is full, so this was not saved. Nothing saved earlier is lost."
    if isinstance(error, MemoryError):
        return "The server ran out of memory. Try a shorter window or a coarser grid."
    return "Something went wrong on the server, and its log has the details. Nothing saved is lost."


def is_disk_full(error: BaseException) -> bool:
    if isinstance(error, sqlite3.Error):
        return getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
