"""Prima Facie's command line, and `server` for gunicorn.

Imports wait until a command needs them: a sampler's process loads this file again as it starts, and
numba must be told where its compiled code goes before any kernel is imported.
"""

import argparse
import gc
import os
import sys
from pathlib import Path
from typing import Any

from analytics import VERSION
from analytics.direction import in_reading_order
from analytics.errors import InputError
from analytics.lifeline import end_with
from cache.places import default_data_dir, place_compiled_code
from components.cli.administer import add_server_commands

BROKEN_PIPE = 141  # what a shell reports of a command that SIGPIPE ended


def __getattr__(name: str) -> Any:
    """Builds `server` when gunicorn asks for it, so that importing this file touches no data folder."""
    if name != "server":
        raise AttributeError(name)
    if os.environ.get("SERVER_SOFTWARE", "").startswith("gunicorn"):
        end_with(os.getppid())
    os.umask(0o077)
    place_compiled_code(default_data_dir())
    from cache.compiling import start_compiling
    from components.web.dashboard import wsgi_app

    start_compiling()
    globals()["server"] = wsgi_app(default_data_dir())
    return globals()["server"]


def main(arguments: list[str] | None = None) -> int:
    """The exit status of running the command line's command, which is `serve` when none is given."""
    arguments = sys.argv[1:] if arguments is None else arguments
    try:
        try:
            return _obey(arguments or ["serve"])
        finally:
            print(end="", flush=True)
    except BrokenPipeError:  # the reader has had enough, as `head` does
        for stream in (sys.stdout, sys.stderr):  # or Python would complain as it flushes them at exit
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return BROKEN_PIPE


def _obey(arguments: list[str]) -> int:
    options = _parser().parse_args(arguments)
    try:
        return options.command(options)
    except InputError as error:
        print(in_reading_order(f"primafacie: {error}"), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    about = "The statistical evidence in employment-discrimination cases."
    parser = argparse.ArgumentParser("primafacie", description=about, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"primafacie {VERSION}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="serve the dashboard")
    serve.add_argument("--host", default="127.0.0.1", help="any but loopback requires sign-in")
    serve.add_argument("--port", type=int, default=8050)
    serve.add_argument("--data-dir", type=Path, help="where cases are kept")
    serve.set_defaults(command=_serve)

    run = commands.add_parser("run", help="run the sections of an analysis file")
    run.add_argument("file", type=Path, metavar="FILE.toml")
    run.add_argument("--json", action="store_true", help="print the results as JSON")
    run.add_argument("--report", type=Path, metavar="OUT.html", help="write the expert's report as one file")
    run.add_argument("--full", action="store_true", help="let the report hold every page in full")
    run.add_argument("--list-employees", action="store_true", help="let the report or text list employees")
    run.add_argument(
        "--verify",
        nargs="?",
        const="",
        metavar="RESULTS.json",
        help="compare with stored results (by default FILE.results.json), and exit 1 if any differs",
    )
    run.set_defaults(command=_run)

    compare = commands.add_parser("compare", help="say why two analyses give different numbers")
    compare.add_argument(
        "theirs", type=Path, metavar="THEIRS.toml", help="an analysis file or a bundle's ZIP"
    )
    compare.add_argument("ours", type=Path, metavar="OURS.toml", help="likewise")
    compare.add_argument("--json", action="store_true", help="print the differences and bridges as JSON")
    compare.add_argument("--measure", help="only this number, such as surface-1, explanations or pay")
    compare.add_argument("--list-employees", action="store_true", help="list the records that differ")
    compare.add_argument("--trust-paths", action="store_true", help="let THEIRS.toml name any file")
    compare.set_defaults(command=_compare)
    add_server_commands(commands)
    return parser


def _serve(options: argparse.Namespace) -> int:
    data_dir = (options.data_dir or default_data_dir()).expanduser().resolve()
    os.umask(0o077)
    place_compiled_code(data_dir)
    from cache.compiling import start_compiling

    start_compiling()  # first, so that it has another core while this process imports
    gc.disable()  # imports make little garbage, and looking for it slows them
    from components.cli.serve import serve

    gc.freeze()
    gc.enable()
    serve(options.host, options.port, data_dir)
    return 0


def _run(options: argparse.Namespace) -> int:
    place_compiled_code()
    from components.cli.run import run

    beside = options.file.with_name(f"{options.file.stem}.results.json")
    against = None if options.verify is None else Path(options.verify or beside)
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]  # a Windows pipe has no Greek letters
    return run(options.file, options.json, options.report, options.list_employees, against, options.full)


def _compare(options: argparse.Namespace) -> int:
    place_compiled_code()
    from components.cli.compare import compare

    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    flags = options.json, options.measure, options.list_employees, options.trust_paths
    return compare(options.theirs, options.ours, *flags)


if __name__ == "__main__":
    sys.exit(main())
