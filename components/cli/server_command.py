"""What the commands for whoever runs the server share: finding the data folder, and failing in a sentence."""

import os
import sqlite3
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analytics.errors import InputError
from cache.database import FILE_NAME
from cache.places import default_data_dir, place_compiled_code
from cache.unexpected_errors import reason

if TYPE_CHECKING:
    from cache.workspace import Workspace


def add_command(
    commands: Any,
    name: str,
    about: str,
    action: Callable[[Namespace], int | None],
    *arguments: str,
    starts_folder: bool = False,
) -> ArgumentParser:
    """The parser of a new command, whose action gets `data_dir` settled and may return an exit status."""

    def run(options: Namespace) -> int:
        place_compiled_code()
        os.umask(0o077)
        folder = options.data_dir = (options.data_dir or default_data_dir()).expanduser()
        try:
            # A mistyped folder must not pass for an empty server, least of all in a nightly backup.
            if not (starts_folder or (folder / FILE_NAME).is_file()):
                raise InputError(f"{folder} is not a data folder.", "Name one with --data-dir.")
            return action(options) or 0
        except BrokenPipeError:
            raise
        except (OSError, sqlite3.Error) as error:
            raise InputError(
                f"Cannot use {getattr(error, 'filename', None) or folder}: {reason(error)}."
            ) from None

    parser: ArgumentParser = commands.add_parser(name, help=about, description=about)
    for argument in arguments:
        parser.add_argument(argument, metavar=argument.upper())
    parser.add_argument("--data-dir", type=Path, help="where cases are kept")
    parser.set_defaults(command=run)
    return parser


def opened(options: Namespace) -> "Workspace":
    """The workspace in the command's data folder."""
    from cache.workspace import Workspace

    return Workspace(options.data_dir)
