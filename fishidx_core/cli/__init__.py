"""The fishidx command. Each subcommand imports its method only when run, so that --help is instant."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from fishidx_core import InputError, __version__
from fishidx_core.cli import catch_curve, combine, dashboard, read, report, weights, what_if, year_class
from fishidx_core.cli.reading import how_to_answer

COMMANDS = (read, combine, catch_curve, weights, year_class, what_if, report)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="fishidx", description="With no command, opens the dashboard.")
    parser.add_argument("--version", action="version", version=f"fishidx {__version__}")
    dashboard.add_arguments(parser)
    parser.set_defaults(run=dashboard.run)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for command in COMMANDS:
        own = commands.add_parser(command.NAME, help=command.HELP)
        command.add_arguments(own)
        own.set_defaults(run=command.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    # Windows gives a pipe the local code page, which has no room for Greek letters or most of the world's names.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    args = _parser().parse_args(argv)
    # The matrices are small, and extra threads only fight over the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        args.run(args)
        sys.stdout.flush()
    except InputError as error:
        print(f"fishidx: {error}{how_to_answer(error, argv)}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # The reader, such as head, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
