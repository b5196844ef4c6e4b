"""`primafacie backup`, `check` and `log`. None of them upgrades a database."""

import json
import sys
from argparse import Namespace
from contextlib import closing
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analytics.errors import InputError
from analytics.records.words import counted
from cache.database import FILE_NAME, Database
from cache.safeguards.security_log import SecurityLog
from components.cli.server_command import add_command

if TYPE_CHECKING:
    from cache.safeguards.check import CheckReport


def add_upkeep_commands(commands: Any) -> None:
    """Adds `backup`, `check` and `log` to the command line's subparsers."""
    add_command(commands, "backup", "copy the cases and accounts to a new folder", _back_up, "folder")
    add_command(commands, "check", "verify a data folder or a backup; exit 1 if it has faults", _check)
    log = add_command(commands, "log", "print the security log, oldest first", _print_log)
    log.add_argument("--since", metavar="YYYY-MM-DD", help="leave out what came before this day, in UTC")
    log.add_argument("--about", default="", help="only this account, case id, address or event")
    log.add_argument("--json", action="store_true", help="print each entry as a line of JSON")


def _back_up(options: Namespace) -> int:
    from cache.safeguards.backup import back_up

    report = back_up(options.data_dir, Path(options.folder))
    verdict = f"The backup is incomplete: {counted(len(report.faults), 'fault')}." if report.faults else ""
    return _told(report, f"Copied the accounts and {_extent(report)} to {options.folder}. {verdict}")


def _check(options: Namespace) -> int:
    from cache.safeguards.check import check

    report = check(options.data_dir)
    verdict = counted(len(report.faults), "fault") if report.faults else "no faults"
    return _told(report, f"{options.data_dir} has {_extent(report)}. Found {verdict}.")


def _extent(report: "CheckReport") -> str:
    return f"{counted(report.cases, 'case')} with {counted(report.files, 'whole data file')}"


def _told(report: "CheckReport", summary: str) -> int:
    """The exit status, after printing a report."""
    for fault in report.faults:
        print(fault, file=sys.stderr)
    print(*report.notes, summary.strip(), sep="\n")
    return 1 if report.faults else 0


def _print_log(options: Namespace) -> None:
    try:
        day = date.fromisoformat(options.since).isoformat() if options.since else ""
    except ValueError:
        raise InputError("--since takes a day, such as 2025-01-31.") from None
    with closing(Database(options.data_dir / FILE_NAME, as_found=True)) as database:
        log = SecurityLog(database)
        if not log.exists():
            raise InputError(f"{options.data_dir} is from a version that kept no security log.")
        for entry in log.since(day, options.about):
            columns = entry.at, entry.author, entry.action, entry.case_id, entry.source
            print(json.dumps(asdict(entry)) if options.json else "\t".join(columns).rstrip())
