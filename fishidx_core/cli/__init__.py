"""The fishidx command. Only the subcommand that is named is imported, so that --help is instant."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from fishidx_core import InputError, __version__
from fishidx_core.cli import launch
from fishidx_core.cli.reading import how_to_answer

COMMANDS = {
    "read": "print a file as it is understood",
    "stock": "fit the whole stock: its spawners, fishing, recruits and catch",
    "combine": "combine abundance indices",
    "catch-curve": "estimate mortality from the ages in a sample",
    "growth": "fit a growth curve to aged fish",
    "lengths": "estimate mortality from the lengths in a sample",
    "weights": "forecast next year's weights at age",
    "year-class": "the death rate from year classes, under the state-space models, the paper's 48 and the plateaus",
    "what-if": "follow the catch and the spawners after a change in fishing",
    "report": "write the HTML report or handout of saved work",
}
"""Each has a file of its name here, with `add_arguments` and `run`."""


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="fishidx", description="With no command, opens the dashboard.")
    parser.add_argument("--version", action="version", version=f"fishidx {__version__}")
    launch.add_arguments(parser)
    parser.set_defaults(run=launch.run)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, help in COMMANDS.items():
        own = commands.add_parser(name, help=help)
        if name in argv:
            command = import_module(f"{__name__}.{name.replace('-', '_')}")
            command.add_arguments(own)
            own.set_defaults(run=command.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    # Windows gives a pipe the local code page, which has no room for Greek letters or most of the world's names.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    # The matrices are small, and extra threads only fight over the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    args = _parser(sys.argv[1:] if argv is None else argv).parse_args(argv)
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
