"""Copies a data folder while the server runs. What cannot be copied is reported, and stops nothing else."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from analytics.errors import InputError
from cache.cases import Cases
from cache.database import FILE_NAME, Database, copy_database
from cache.files import Files, flush_names
from cache.safeguards.check import CheckReport, database_faults, readable_digests
from cache.safeguards.security_log import COMMAND_LINE, SecurityLog
from cache.unexpected_errors import reason


def back_up(data_dir: Path, folder: Path) -> CheckReport:
    """What was and was not copied to a new folder, which opens as a data folder.

    If not even the database can be copied, that is an error and no folder is left. An older database is
    copied as it is, never upgraded.
    """
    with closing(Database(data_dir / FILE_NAME, as_found=True)) as live:
        try:
            folder.mkdir(mode=0o700, parents=True)
        except OSError as error:
            raise InputError(f"Cannot make {folder} as a new folder: {error.strerror}.") from None
        try:
            report = _copy(live, data_dir, folder)
        except BaseException as error:
            shutil.rmtree(folder, ignore_errors=True)
            if isinstance(error, OSError | sqlite3.Error):
                raise InputError(f"No backup was made in {folder}: {reason(error)}.") from None
            raise
        try:
            if (log := SecurityLog(live)).exists():
                log.record("backup-taken", COMMAND_LINE)
        except sqlite3.Error as error:  # a full or failing disk is when a backup is needed most
            report.notes.append(f"The security log could not record this backup: {reason(error)}.")
    return report


def _copy(live: Database, data_dir: Path, folder: Path) -> CheckReport:
    """If something is deleted meanwhile, the database is copied again, so that it agrees with the files."""
    # The database gets its name last, so that a backup cut short cannot pass for a data folder.
    draft, source, target = folder / f"{FILE_NAME}.unfinished", Files(data_dir), Files(folder)
    outcomes: dict[tuple[str, str], str | None] = {}  # by case and hash: a fault, or None once copied
    seen: set[str] = set()
    while True:
        copy_database(live.path, draft)
        with closing(Database(draft, as_found=True)) as stored:
            faults, named = database_faults(stored), _named(stored)
        seen.update(named)
        wanted = _files(named)
        for file in wanted:
            if file not in outcomes:
                outcomes[file] = _copy_file(source, target, *file)
        if set(wanted) <= set(_files(_named(live))):
            break
    for file in outcomes.keys() - wanted:
        target.get(*file).path.unlink(missing_ok=True)
    for case_id in (deleted := sorted(seen - named.keys())):
        target.delete(case_id)
    draft.replace(folder / FILE_NAME)
    flush_names(folder)

    lost = [fault for file in wanted if (fault := outcomes[file])]
    unread = [case_id for case_id, digests in named.items() if digests is None]
    faults += [f"The list of the files of case {one} cannot be read, so none was copied." for one in unread]
    notes = [f"Case {one} was deleted during the backup, and is not in it." for one in deleted]
    return CheckReport(len(named), len(wanted) - len(lost), faults + lost, notes)


def _named(database: Database) -> dict[str, list[str] | None]:
    cases = Cases(database)
    return {case.id: readable_digests(cases, case.id) for case in cases.all()}


def _files(named: dict[str, list[str] | None]) -> list[tuple[str, str]]:
    return [(case_id, digest) for case_id, digests in named.items() for digest in digests or ()]


def _copy_file(source: Files, target: Files, case_id: str, digest: str) -> str | None:
    """None once a file is copied; or else why it is not."""
    try:
        with source.verified(case_id, digest).path.open("rb") as stream:
            target.copy_in(case_id, stream)
    except InputError as fault:
        return str(fault)
    except OSError as error:
        return f"A data file of case {case_id} (SHA-256 {digest}) was not copied: {reason(error)}."
    return None
