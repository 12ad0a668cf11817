"""fishidx report"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from fishidx_core.cli.output import say
from fishidx_core.errors import InputError

NAME = "report"
HELP = "write the HTML report of saved work"


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("saved_file", metavar="SAVED_FILE")
    add("-o", "--output", help="default: standard output, or beside the saved file in a terminal")


def run(args: Namespace) -> None:
    from fishidx_core import record

    text = record.report(record.open_saved(args.saved_file))
    output = args.output or (Path(args.saved_file).with_suffix(".html") if sys.stdout.isatty() else None)
    if output is None:
        sys.stdout.write(text)
        return
    try:
        Path(output).write_bytes(text.encode())
    except OSError as error:
        raise InputError(f"Can't write {output}: {error.strerror or error}.") from None
    say([f"Wrote {output}"])
