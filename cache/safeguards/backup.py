"""Copies a data folder while the server runs. What cannot be copied is reported, and stops nothing else."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from analytics.errors import InputError
from cache.cases import Cases
from cache.database import FILE_NAME, Database, copy_database, erase_case
from cache.files import Files, flush_names
from cache.safeguards.check import GARBLED, Report, database_faults
from cache.safeguards.security_log import COMMAND_LINE, SecurityLog
from cache.unexpected_errors import reason


def back_up(data_dir: Path, folder: Path) -> Report:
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


def _copy(live: Database, data_dir: Path, folder: Path) -> Report:
    # The database gets its name last, so that a backup cut short cannot pass for a data folder.
    draft, report = folder / f"{FILE_NAME}.unfinished", Report()
    copy_database(live.path, draft)
    with closing(Database(draft, as_found=True)) as stored:
        report.faults += database_faults(stored)
        cases = Cases(stored)
        copied = {
            case.id: _copy_files(cases, case.id, Files(data_dir), Files(folder)) for case in cases.all()
        }
    for case_id, (files, faults) in copied.items():
        if Cases(live).get(case_id):
            report.cases += 1
            report.files += files
            report.faults += faults
        else:
            Files(folder).delete(case_id)
            erase_case(draft, case_id)
            report.notes.append(f"Case {case_id} was deleted during the backup, and is not in it.")
    draft.replace(folder / FILE_NAME)
    flush_names(folder)
    return report


def _copy_files(cases: Cases, case_id: str, source: Files, target: Files) -> tuple[int, list[str]]:
    """The number of a case's files that were copied, and a sentence for each that was not."""
    try:
        digests = cases.digests(case_id)
    except GARBLED:
        return 0, [f"The list of the files of case {case_id} cannot be read, so none was copied."]
    faults = []
    for digest in digests:
        try:
            with source.verified(case_id, digest).path.open("rb") as stream:
                target.copy_in(case_id, stream)
        except InputError as fault:
            faults.append(str(fault))
        except OSError as error:
            faults.append(
                f"A data file of case {case_id} (SHA-256 {digest}) was not copied: {reason(error)}."
            )
    return len(digests) - len(faults), faults
