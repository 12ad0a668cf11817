"""The options that say how to read a file, and reading with them."""

import argparse
from argparse import Namespace
from typing import TYPE_CHECKING

from fishidx_core.cli.output import say
from fishidx_core.errors import InputError

if TYPE_CHECKING:
    from fishidx_core.data import Kind, Table

ANSWER_FLAGS = {"columns": "--column HEADER=ROLE", "sheet": "--sheet", "decimal": "--decimal", "se_scale": "--se-scale"}


def _role(text: str) -> tuple[str, str]:
    header, equals, role = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected HEADER=ROLE, found {text!r}")
    return header, role


def add_reading(command: argparse.ArgumentParser) -> None:
    command.add_argument("files", nargs="+", metavar="FILE", help="one file, or one for each fleet")
    add = command.add_argument_group("reading the file").add_argument
    add("--sheet", help="of an xlsx workbook")
    add("--encoding", help="such as cp1251, for text that is not UTF-8")
    add("--decimal", choices=["point", "comma"], help="the decimal mark")
    add("--se-scale", choices=["natural", "log"], help="whether standard errors are in the index's units")
    add(
        "--column",
        type=_role,
        action="append",
        default=[],
        metavar="HEADER=ROLE",
        help="year, age, name, value, cv, se, timing or ignore",
    )
    add("--plus-group", action="store_true", help="the oldest age is a plus group")


def read_table(kind: "Kind", paths: list[str], args: Namespace, main: bool = True) -> "Table":
    """The sheet and the column roles describe the main file only."""
    from fishidx_core.data import ReadOptions, read_file, with_plus_group

    sheet, columns = (args.sheet, tuple(args.column)) if main else (None, ())
    table = read_file(kind, *paths, options=ReadOptions(sheet, args.encoding, args.decimal, args.se_scale, columns))
    say(f"Note: {table.name}: {note}" for note in table.notes)
    return with_plus_group(table) if args.plus_group and main else table


def how_to_answer(error: InputError) -> str:
    flag = ANSWER_FLAGS.get(getattr(error, "option", ""))
    return f" Answer with {flag}." if flag else ""
