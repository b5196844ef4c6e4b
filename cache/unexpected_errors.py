"""Unexpected errors: logged without their text, which may quote a record, and explained plainly."""

import errno
import logging
import sqlite3
import sys
import threading
import traceback
import warnings
from typing import Any

from analytics.errors import InputError

log = logging.getLogger("primafacie")
# A full disk is SQLITE_FULL only where a page is written. A quota or a size limit shows as one of the others.
NO_ROOM = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE)


def explained(error: BaseException) -> str:
    """A message about an error that is fit to show. Any but an InputError is also logged."""
    if isinstance(error, InputError):
        return error.notice
    _log_error(error)
    if is_disk_full(error):
        return "The server's disk is full, so this could not be done. Nothing saved earlier is lost."
    if isinstance(error, MemoryError):
        return "The server ran out of memory. Try a shorter window or a coarser grid."
    return "Something went wrong on the server, and its log has the details. Nothing saved is lost."


def is_disk_full(error: BaseException) -> bool:
    """Whether an error means that a disk, a quota or a limit on file size has run out."""
    if isinstance(error, sqlite3.Error):
        return getattr(error, "sqlite_errorcode", None) in NO_ROOM
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def reason(error: OSError | sqlite3.Error) -> str:
    """The cause of a disk's or the database's failure, in a few words for whoever runs the server."""
    return "the disk is full" if is_disk_full(error) else getattr(error, "strerror", None) or str(error)


def keep_logs_private() -> None:
    """Makes libraries' warnings and errors, from now on, give their kind and place but quote nothing."""
    warnings.showwarning = _show_warning
    logging.setLogRecordFactory(_private_record)
    sys.excepthook = lambda _kind, error, _trace: _log_error(error)
    threading.excepthook = lambda fault: _log_error(fault.exc_value)


def _log_error(error: BaseException | None) -> None:
    log.error("%s", _outline(error))


def _outline(error: BaseException | None) -> str:
    return f"{type(error).__name__}\n{''.join(traceback.format_tb(error.__traceback__ if error else None))}"


def _show_warning(
    message: Any, category: type[Warning], filename: str, lineno: int, *_: Any, **__: Any
) -> None:
    log.warning("%s at %s:%d", category.__name__, filename, lineno)


def _private_record(*arguments: Any, **named: Any) -> logging.LogRecord:
    record = logging.LogRecord(*arguments, **named)
    if record.name != log.name and record.levelno >= logging.WARNING:
        # A message may have been formatted already, so not even its template is safe.
        outline = f"\n{_outline(record.exc_info[1])}" if record.exc_info else ""
        place = f"{record.funcName} at {record.pathname}:{record.lineno}"
        record.msg = f"{record.name} reported a problem in {place}{outline}"
        record.args = record.exc_info = None
    return record
