"""`primafacie cases`: listing, recovering, holding, exporting and importing."""

import os
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analytics.errors import InputError
from cache.database import FILE_NAME
from cache.safeguards.security_log import COMMAND_LINE
from cache.unexpected_errors import reason
from components.cli.server_command import add_command, opened

if TYPE_CHECKING:
    from cache.workspace import Workspace


def add_cases_commands(commands: Any) -> None:
    """Adds `cases` and its actions to the command line's subparsers."""
    cases = commands.add_parser("cases", help="list, recover, hold, export or import cases")
    deeds = cases.add_subparsers(required=True, metavar="ACTION")
    add_command(deeds, "list", "list the cases and their experts", _list)
    add_command(deeds, "recover", "make an account an expert on a case", _recover, "case_id", "name")
    add_command(deeds, "hold", "put a case under a legal hold, which blocks its deletion", _hold, "case_id")
    add_command(deeds, "release", "lift a case's legal hold", _release, "case_id")
    add_command(deeds, "export", "write a case's archive to a new file", _export, "case_id", "file")
    importing = add_command(
        deeds, "import", "make a case from an archive", _import, "file", starts_folder=True
    )
    importing.add_argument("--expert", metavar="NAME", help="its first member, if the server has accounts")


def _list(options: Namespace) -> None:
    workspace = opened(options)
    for case in workspace.cases.all():
        members = workspace.members.of_case(case.id)
        experts = [member.account for member in members if member.role == "expert" and not member.is_disabled]
        held = "\tlegal hold" if workspace.holds.of_case(case.id) else ""
        print(f"{case.id}\t{case.name}\t{', '.join(experts) or 'no expert'}{held}")


def _recover(options: Namespace) -> None:
    workspace = _with_case(options)
    name = _enabled(workspace, options.name)
    workspace.members.change(options.case_id, name, "expert", COMMAND_LINE)
    print(f"{name} is now an expert on the case, and its history says so.")


def _hold(options: Namespace) -> None:
    _with_case(options).holds.place(options.case_id, COMMAND_LINE)
    print(f"Case {options.case_id} is under a legal hold.")


def _release(options: Namespace) -> None:
    _with_case(options).holds.lift(options.case_id, COMMAND_LINE)
    print(f"Lifted the legal hold on case {options.case_id}.")


def _export(options: Namespace) -> None:
    from cache.archive import taken

    workspace, path = _with_case(options), Path(options.file)
    stream = path.open("xb")
    try:
        with stream:
            stream.writelines(taken(workspace, options.case_id, COMMAND_LINE))
            stream.flush()
            os.fsync(stream.fileno())
    except BaseException as error:
        path.unlink()
        if isinstance(error, OSError):
            raise InputError(f"No archive was written to {path}: {reason(error)}.") from None
        raise
    print(f"Wrote the case to {path}. It holds the records unencrypted.")


def _import(options: Namespace) -> None:
    from cache.archive import unpack

    database = options.data_dir / FILE_NAME
    if os.name == "posix" and database.exists() and database.stat().st_uid != os.geteuid():
        raise InputError(f"Run this as the user who owns {database}, or the server could not read the case.")
    with Path(options.file).open("rb") as stream:
        workspace = opened(options)
        if workspace.accounts.exist() and not options.expert:
            raise InputError("Name the account that becomes the case's expert, with --expert.")
        expert = options.expert and _enabled(workspace, options.expert)
        case_id = unpack(workspace, stream, COMMAND_LINE, expert)
    print(f"Imported the archive into {workspace.data_dir} as case {case_id}")


def _with_case(options: Namespace) -> "Workspace":
    workspace = opened(options)
    if workspace.cases.get(options.case_id) is None:
        raise InputError(f"There is no case {options.case_id}.", "`primafacie cases list` shows the ids.")
    return workspace


def _enabled(workspace: "Workspace", name: str) -> str:
    account = workspace.accounts.named(name)
    if account.is_disabled:
        raise InputError(f"{account.name} is disabled.", "Enable it, or name another account.")
    return account.name
