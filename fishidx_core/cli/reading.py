"""The options that say how to read a file, and reading with them."""

import argparse
import os
import shlex
import subprocess
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

from fishidx_core.cli.output import say
from fishidx_core.errors import InputError

if TYPE_CHECKING:
    from fishidx_core.data import Table
    from fishidx_core.data.options import ReadOptions
    from fishidx_core.data.proposal import Proposal
    from fishidx_core.data.stock import Stock
    from fishidx_core.data.table import Kind

_ROLES = (
    "year, year_class, age, name, value, across, cv, se, log_se, variance, effort, length, weight, size, timing, "
    "plus, haul, ignore"
)


def _role(text: str) -> tuple[str, str]:
    header, equals, role = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected HEADER=ROLE, found {text!r}")
    return header, role


def add_reading(command: argparse.ArgumentParser) -> None:
    command.add_argument("files", nargs="+", metavar="FILE", help="one file, or one for each fleet")
    add = command.add_argument_group("reading the file").add_argument
    add("--sheet", help="of a workbook")
    add("--encoding", help="such as cp1250, for text that is not Unicode or Western European")
    add("--decimal", choices=["point", "comma"], help="the decimal mark")
    add("--se-scale", choices=["natural", "log"], help="whether standard errors are in the index's units")
    add("--column", type=_role, action="append", default=[], metavar="HEADER=ROLE", help=f"one of: {_ROLES}")
    add("--plus-group", action="store_true", help="the oldest age is a plus group")
    add("--each-row", choices=["fish", "group"], help="whether a row is one fish, or gives a count or a mean")
    add("--length-class", type=float, metavar="WIDTH", help="for the age-length key; 0 uses the aged fish alone")
    add("--class-mark", choices=["lower", "middle", "upper"], help="the number that names a length class")
    add("--lengths-include-aged", choices=["yes", "no"], help="for lengths in a second file")
    add("--measured", type=int, metavar="N", help="fish in each sample, if the lengths were raised to a catch")
    add("--only", metavar="NAME", help="which of several sets of weights, maturities or M, or which species, to read")
    add("--block", type=int, metavar="N", help="which of several tables on one sheet to read, from 1")
    add("--yearly-means", choices=["yes", "no"], help="whether to average a year's hauls, quarters or months")
    add("--first-year", type=int, metavar="YEAR", help="in full, if the years have one or two digits")
    add("--sampled-in", type=int, metavar="YEAR", help="for fish that are counted by year class, with no ages")


def _options(args: Namespace, main: bool) -> "ReadOptions":
    from fishidx_core.data.options import ReadOptions

    if not main:
        return ReadOptions(encoding=args.encoding, decimal=args.decimal, se_scale=args.se_scale)
    return ReadOptions(
        args.sheet,
        args.encoding,
        args.decimal,
        args.se_scale,
        tuple(args.column),
        one_fish_a_row=args.each_row and args.each_row == "fish",
        length_class=args.length_class,
        lengths_include_aged=args.lengths_include_aged and args.lengths_include_aged == "yes",
        measured=args.measured,
        only=args.only,
        block=args.block,
        yearly_means=args.yearly_means and args.yearly_means == "yes",
        first_year=args.first_year,
        sampled_in=args.sampled_in,
        class_mark=args.class_mark,
    )


def read_table(kind: "Kind", paths: list[str], args: Namespace, main: bool = True) -> "Table":
    """Of the flags, only the encoding and the decimal mark describe a second file too."""
    from fishidx_core.data import read_file, with_plus_group
    from fishidx_core.data.proposal import Question
    from fishidx_core.data.table import CHECK

    try:
        table = read_file(kind, *paths, options=_options(args, main))
    except Question as question:
        if main or all(doubt.option == "decimal" for doubt in question.proposal.doubts):
            raise
        command = _command(["read", kind.replace("_", "-"), *paths, *_flags(question.proposal, every=True)])
        advice = (
            f"The flags describe the main file, so write this one out first, and use that:\n  {command} > {kind}.csv"
        )
        raise InputError(f"{question} {advice}") from None
    for note in table.notes:
        say([f"{'Warning' if note.startswith(CHECK) else 'Note'}: {table.name}: {note.removeprefix(CHECK)}"])
    return with_plus_group(table) if args.plus_group and main else table


def _flag(option: str) -> str:
    return "--column HEADER=ROLE" if option == "columns" else f"--{option.replace('_', '-')}"


def _flags(proposal: "Proposal", every: bool = False) -> list[str]:
    """Those that confirm the guesses, and with `every` those that were already given."""
    asked, options = proposal.asked, proposal.options
    pairs = [("--column", f"{label}={role}") for label, role in options.columns if (label, role) not in asked.columns]
    for name, value in asdict(options).items():
        if name == "columns" or value is None or (value == getattr(asked, name) and not every):
            continue
        if name == "one_fish_a_row":
            pairs.append(("--each-row", "fish" if value else "group"))
        else:
            text = ("yes" if value else "no") if isinstance(value, bool) else str(value)
            pairs.append((_flag(name), text))
    return [word for flag, text in pairs for word in ([f"{flag}={text}"] if text.startswith("-") else [flag, text])]


def _command(arguments: Sequence[str]) -> str:
    return (subprocess.list2cmdline if os.name == "nt" else shlex.join)(["fishidx", *arguments])


def how_to_answer(error: InputError, argv: Sequence[str] | None = None) -> str:
    """For a question: its flags, and the whole command that confirms the reader's guesses."""
    proposal: Proposal | None = getattr(error, "proposal", None)
    if proposal is None:
        return ""
    flags = " and ".join(dict.fromkeys(_flag(doubt.option) for doubt in proposal.doubts))
    blocks = next((doubt.choices for doubt in proposal.doubts if doubt.option == "block"), {})
    answer = f" Answer with {flags}." + "".join(f"\n  --block {number}: {words}" for number, words in blocks.items())
    if isinstance(proposal.outcome, InputError):
        return answer
    command = _command([*(sys.argv[1:] if argv is None else argv), *_flags(proposal)])
    guess = f"The likeliest reading gives {proposal.outcome.extent()}. If that is right, run:"
    return f"{answer}\n{guess}\n  {command}"


def stock_at(path: str) -> "Stock":
    from fishidx_core.data import read_stock

    stock = read_stock(path)
    say(f"Note: {file.name} is not used: {file.why}" for file in stock.files if not file.role)
    return stock
