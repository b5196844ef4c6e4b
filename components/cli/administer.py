"""The commands for whoever runs the server, and among them `primafacie accounts`."""

import getpass
import sys
from argparse import Namespace
from typing import Any

from analytics.errors import InputError
from cache.safeguards.security_log import COMMAND_LINE
from components.cli.cases import add_cases_commands
from components.cli.server_command import add_command, opened
from components.cli.upkeep import add_upkeep_commands


def add_server_commands(commands: Any) -> None:
    """Adds `accounts`, `cases`, `backup`, `check` and `log` to the command line's subparsers."""
    accounts = commands.add_parser("accounts", help="list, add, disable, enable or reset accounts")
    deeds = accounts.add_subparsers(required=True, metavar="ACTION")
    add_command(deeds, "list", "list the accounts", _list_accounts)
    about = "add an account; the first is an administrator"
    add = add_command(deeds, "add", about, _add, "name", starts_folder=True)
    add.add_argument("--admin", action="store_true", help="let it manage accounts")
    reset = add_command(deeds, "reset", "give an account a new password, and sign it out", _reset, "name")
    for parser in (add, reset):
        parser.add_argument("--ask-password", action="store_true", help="type or pipe one; else one is made")
    add_command(deeds, "disable", "sign an account out and keep it out", _disable, "name")
    add_command(deeds, "enable", "let a disabled account sign in again", _enable, "name")
    add_cases_commands(commands)
    add_upkeep_commands(commands)


def _list_accounts(options: Namespace) -> None:
    workspace = opened(options)
    for account in workspace.accounts.all():
        flags = {"administrator": account.is_admin, "disabled": account.is_disabled}
        print(account.name, *(flag for flag, is_set in flags.items() if is_set), sep="\t")


def _add(options: Namespace) -> None:
    workspace = opened(options)
    password, told = _password(options)
    account = workspace.accounts.named(workspace.accounts.add(options.name, password, options.admin))
    role = " as an administrator" if account.is_admin else ""
    print(f"Added {account.name}{role} in {workspace.data_dir}.{told}")


def _reset(options: Namespace) -> None:
    workspace = opened(options)
    name = workspace.accounts.named(options.name).name
    password, told = _password(options)
    workspace.accounts.reset_password(name, password, COMMAND_LINE)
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


def _disable(options: Namespace) -> None:
    workspace = opened(options)
    name = workspace.accounts.named(options.name).name
    workspace.accounts.set_disabled(name, True)
    workspace.jobs.stop_all_of(name)
    print(f"Disabled {name}.")
    for case_id in workspace.members.roles(name):
        if not workspace.members.has_expert(case_id):
            print(f"Case {case_id} now has no expert. Give it one: primafacie cases recover {case_id} NAME")


def _enable(options: Namespace) -> None:
    workspace = opened(options)
    workspace.accounts.set_disabled(options.name, False)
    print(f"Enabled {workspace.accounts.named(options.name).name}.")
