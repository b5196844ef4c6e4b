"""The commands for whoever runs the server: accounts, recovering a case, and backups."""

import getpass
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analytics.errors import InputError
from cache.places import default_data_dir, place_compiled_code

if TYPE_CHECKING:
    from cache.workspace import Workspace

AUTHOR = "server's command line"  # in a case's history; no account can have this name
Action = Callable[["Workspace", Namespace], None]


def add_server_commands(commands: Any) -> None:
    """Adds the `accounts`, `cases` and `backup` commands to the command line's subparsers."""
    accounts = commands.add_parser("accounts", help="list, add, disable, enable or reset accounts")
    deeds = accounts.add_subparsers(required=True, metavar="ACTION")
    _command(deeds, "list", "list the accounts", _list_accounts)
    add = _command(deeds, "add", "add an account; the first is an administrator", _add, "name")
    add.add_argument("--admin", action="store_true", help="let it manage accounts")
    reset = _command(deeds, "reset", "give an account a new password, and sign it out", _reset, "name")
    for parser in (add, reset):
        parser.add_argument("--ask-password", action="store_true", help="type or pipe one; else one is made")
    _command(deeds, "disable", "sign an account out and keep it out", _disable, "name")
    _command(deeds, "enable", "let a disabled account sign in again", _enable, "name")

    cases = commands.add_parser("cases", help="list cases, or give one an expert")
    deeds = cases.add_subparsers(required=True, metavar="ACTION")
    _command(deeds, "list", "list the cases and their experts", _list_cases)
    _command(deeds, "recover", "make an account an expert on a case", _recover, "case_id", "name")

    _command(commands, "backup", "copy the cases and accounts to a new folder", _back_up, "folder")


def _command(commands: Any, name: str, about: str, action: Action, *arguments: str) -> ArgumentParser:
    def run(options: Namespace) -> int:
        place_compiled_code()
        from cache.workspace import Workspace

        os.umask(0o077)
        folder = (options.data_dir or default_data_dir()).expanduser()
        # A mistyped folder must not pass for an empty server, least of all in a nightly backup.
        if action is not _add and not (folder / "primafacie.sqlite3").is_file():
            raise InputError(f"{folder} is not a data folder. Name one with --data-dir.")
        action(Workspace(folder), options)
        return 0

    parser: ArgumentParser = commands.add_parser(name, help=about, description=about)
    for argument in arguments:
        parser.add_argument(argument, metavar=argument.upper())
    parser.add_argument("--data-dir", type=Path, help="where cases are kept")
    parser.set_defaults(command=run)
    return parser


def _list_accounts(workspace: "Workspace", _: Namespace) -> None:
    for account in workspace.accounts.all():
        print(account.name + "\tadministrator" * account.is_admin + "\tdisabled" * account.is_disabled)


def _add(workspace: "Workspace", options: Namespace) -> None:
    password, told = _password(options)
    account = workspace.accounts.named(workspace.accounts.add(options.name, password, options.admin))
    print(f"Added {account.name}{' as an administrator' * account.is_admin} in {workspace.data_dir}.{told}")


def _reset(workspace: "Workspace", options: Namespace) -> None:
    name = workspace.accounts.named(options.name).name
    password, told = _password(options)
    workspace.accounts.reset_password(name, password, AUTHOR)
    print(f"Reset the password of {name}.{told}")


def _password(options: Namespace) -> tuple[str, str]:
    """A password, and what to print about it. It is never an argument, which other users could see."""
    from cache.accounts import new_password

    if not options.ask_password:
        password = new_password()
        return password, f"\nPassword: {password}"
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n"), ""
    password = getpass.getpass("Password: ")
    if password != getpass.getpass("Again: "):
        raise InputError("The two passwords differ.")
    return password, ""


def _disable(workspace: "Workspace", options: Namespace) -> None:
    name = workspace.accounts.named(options.name).name
    workspace.accounts.set_disabled(name, True)
    print(f"Disabled {name}.")
    for case_id in workspace.members.roles(name):
        if not workspace.members.has_expert(case_id):
            print(f"Case {case_id} now has no expert. Give it one: primafacie cases recover {case_id} NAME")


def _enable(workspace: "Workspace", options: Namespace) -> None:
    workspace.accounts.set_disabled(options.name, False)
    print(f"Enabled {workspace.accounts.named(options.name).name}.")


def _list_cases(workspace: "Workspace", _: Namespace) -> None:
    for case in workspace.cases.all():
        members = workspace.members.of_case(case.id)
        experts = [member.account for member in members if member.role == "expert" and not member.is_disabled]
        print(f"{case.id}\t{case.name}\t{', '.join(experts) or 'no expert'}")


def _recover(workspace: "Workspace", options: Namespace) -> None:
    if workspace.cases.get(options.case_id) is None:
        raise InputError(f"There is no case {options.case_id}. `primafacie cases list` shows the ids.")
    account = workspace.accounts.named(options.name)
    if account.is_disabled:
        raise InputError(f"{account.name} is disabled. Enable it, or name another account.")
    workspace.members.change(options.case_id, account.name, "expert", AUTHOR)
    print(f"{account.name} is now an expert on the case, and its history says so.")


def _back_up(workspace: "Workspace", options: Namespace) -> None:
    try:
        workspace.back_up(Path(options.folder))
    except OSError as error:
        raise InputError(f"No backup was made: {error.strerror}.") from None
    print(f"Copied the cases and accounts to {options.folder}.")
