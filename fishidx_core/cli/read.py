"""fishidx read"""

from argparse import ArgumentParser, Namespace

from fishidx_core.cli.output import write
from fishidx_core.cli.reading import add_reading, read_table


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("kind", choices=["indices", "ages", "weights", "cpue", "cvs", "maturity", "natural-mortality"])
    add_reading(command)


def run(args: Namespace) -> None:
    from fishidx_core.data.table import SCHEMAS

    kind = args.kind.replace("-", "_")
    frame = read_table(kind, args.files, args).frame
    write(frame.reindex(columns=[column for column in SCHEMAS[kind].columns if column in frame or column == "year"]))
