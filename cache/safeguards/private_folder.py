"""Takes a folder as the data folder, unless other people or programs use it too.

The records are confidential, and whoever could write the cache could have it unpickled.
"""

import os
import stat
from pathlib import Path

from analytics.errors import InputError
from analytics.records.words import quoted
from cache.database import FILE_NAME
from cache.unexpected_errors import log

OWN = ("primafacie*.sqlite3*", "cases", "cache", "incoming", "compiled", "secret-key", "setup-token")
# What a new volume or a service account's home may hold. Docker's compiled code can come before the database.
IN_AN_EMPTY_FOLDER = (".*", "lost+found", "Thumbs.db", "desktop.ini", "compiled")
OPEN_TO_OTHERS = stat.S_IRWXG | stat.S_IRWXO
WRITABLE_BY_OTHERS = stat.S_IWGRP | stat.S_IWOTH


def claim(folder: Path) -> None:
    """Makes the folder, or makes sure that an existing one is private. A shared one is refused unchanged."""
    try:
        try:
            folder.mkdir(mode=0o700, parents=True)
        except FileExistsError:
            _claim_existing(folder)
    except OSError as error:
        raise _refusal(folder, f"{error.strerror}.") from None


def _claim_existing(folder: Path) -> None:
    found = folder.stat()
    mode = stat.S_IMODE(found.st_mode)
    inside = f"Name a folder of its own, such as {folder / 'primafacie'}"
    try:
        if os.name == "posix" and found.st_uid != os.geteuid():
            folder.chmod(mode)  # changes nothing. Root may, and so may anyone where a mount makes up owners.
    except PermissionError:
        raise _refusal(
            folder, "it belongs to another user. Run this as that user, or give the folder to this one."
        ) from None
    entries = sorted(folder.iterdir())
    is_data_folder = folder / FILE_NAME in entries
    expected = IN_AN_EMPTY_FOLDER + OWN * is_data_folder
    others = [entry.name for entry in entries if not any(map(entry.match, expected))]
    if others and not is_data_folder:
        raise _refusal(folder, f"it holds {quoted(others)}, and no {FILE_NAME}. {inside}.")
    if os.name != "posix" or not mode & OPEN_TO_OTHERS:
        return
    if (mode & WRITABLE_BY_OTHERS and others) or (_is_made_for_sharing(mode) and not is_data_folder):
        raise _refusal(
            folder,
            f"it is shared: other users can write in it (mode {mode:o}). "
            f"{inside}, or if nobody else needs this one, close it with chmod 700.",
        )
    if others:  # version 0.1.0 took any folder: close only our part of it
        for entry in entries:
            if any(map(entry.match, OWN)):
                entry.chmod(entry.stat().st_mode & stat.S_IRWXU)
        return
    folder.chmod(0o700)
    if not folder.stat().st_mode & OPEN_TO_OTHERS:  # some file systems have no modes
        log.warning(
            "Closed the data folder %s to other users: its mode was %o, and is now 700.", folder, mode
        )


def _is_made_for_sharing(mode: int) -> bool:
    """Modes that a plain mkdir does not give. It does give 775 where each user has a group of their own."""
    return bool(mode & (stat.S_IWOTH | stat.S_ISVTX) or (mode & stat.S_ISGID and mode & stat.S_IWGRP))


def _refusal(folder: Path, reason: str) -> InputError:
    return InputError(f"Cannot use {folder} as the data folder: {reason}")
