"""The fishidx command."""

import argparse
import io
import os
import re
import sys
from collections.abc import Sequence

from fishidx_core import InputError, __version__

ANSWER_FLAGS = {"columns": "--column HEADER=ROLE", "sheet": "--sheet", "decimal": "--decimal", "se_scale": "--se-scale"}


def _span(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)[-–:](\d+)", text)
    if not match or int(match[1]) > int(match[2]):
        raise argparse.ArgumentTypeError(f"expected a rising range such as 4-9, found {text!r}")
    return int(match[1]), int(match[2])


def _ages(text: str) -> tuple[int, ...]:
    if not re.fullmatch(r"[\d, ]*|none", text):
        raise argparse.ArgumentTypeError(f"expected ages such as 11,19, or none; found {text!r}")
    return tuple(map(int, re.findall(r"\d+", text)))


def _role(text: str) -> tuple[str, str]:
    header, equals, role = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected HEADER=ROLE, found {text!r}")
    return header, role


def _port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 65536:
        raise argparse.ArgumentTypeError(f"expected a port from 1 to 65535, found {text!r}")
    return int(text)


def _add_reading(command: argparse.ArgumentParser) -> None:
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


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="fishidx", description="With no command, opens the dashboard.")
    add = parser.add_argument
    add("--version", action="version", version=f"fishidx {__version__}")
    add("--port", type=_port, help="for the dashboard (default: 8501, or the next free one)")
    add("--no-browser", action="store_true", help="don't open a browser")
    add("--share", nargs="?", const="0.0.0.0", metavar="ADDRESS", help="let phones on the network rate models")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    read = commands.add_parser("read", help="print a file as it is understood")
    read.add_argument("kind", choices=["indices", "ages", "weights", "cpue", "cvs"])

    combine = commands.add_parser("combine", help="combine abundance indices")
    add = combine.add_argument
    add("--method", choices=["multiplicative", "growth-rate", "level"])
    add("--cv", metavar="FILE", help="CVs; or standard errors, with --se-scale natural")
    add("--kappa", type=float, default=2.0, help="from 1 to 2")
    add("--unweighted", action="store_true")
    add("--default-cv", type=float, default=0.2, help="for values that have none")
    add("--leave-out", action="append", default=[], metavar="INDEX")
    add("--by-year", action="store_true", help="add up each survey's ages")
    add("--seed", type=int, default=1)

    catch_curve = commands.add_parser("catch-curve", help="estimate mortality from one year's ages")
    add = catch_curve.add_argument
    add("--year", type=int, help="default: the latest")
    add("--source", help="default: all of that year's")
    for option in ("--youngest-age", "--plus-age", "--full-selection-age"):
        add(option, type=int, help="default: suggested from the sample")
    add("--min-proportion", type=float, help="default: suggested from the sample")
    add("--anomalies", type=_ages, help="ages such as 11,19, or none (default: suggested)")
    add("--last-age", type=int, default=200)
    add("--sample-size", type=int, help="the number of fish aged, for proportions")

    weights = commands.add_parser("weights", help="forecast next year's weights at age")
    add = weights.add_argument
    add("--survey", metavar="FILE")
    add("--ages", type=_span, help="the regression's ages, such as 4-9")
    add("--years", type=_span, help="the regression's years")
    add("--recent-years", type=int, default=3)
    for option in ("--unit", "--survey-unit"):
        add(option, choices=["g", "kg"], default="")

    year_class = commands.add_parser("year-class", help="compare all 48 year-class curve models")
    add = year_class.add_argument
    add("--timing", type=float, help="every fleet's time of year, from 0 to 1")
    add("--validate-years", type=int, default=10)
    add("--unweighted", action="store_true")

    for command in (read, combine, catch_curve, weights, year_class):
        _add_reading(command)
    add = commands.add_parser("report", help="write the HTML report of saved work").add_argument
    add("saved_file", metavar="SAVED_FILE")
    add("-o", "--output", help="default: standard output, or beside the saved file in a terminal")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = _parser().parse_args(argv)
    # The matrices are small, and extra threads only fight over the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")
    try:
        # Imported late so that --help is instant.
        if args.command is None:
            from fishidx_core.launch import launch

            launch(args.port, not args.no_browser, args.share)
        else:
            from fishidx_core import commands

            getattr(commands, args.command.replace("-", "_"))(args)
            sys.stdout.flush()
    except InputError as error:
        flag = ANSWER_FLAGS.get(getattr(error, "option", ""))
        print(f"fishidx: {error}" + (f" Answer with {flag}." if flag else ""), file=sys.stderr)
        return 2
    except BrokenPipeError:  # The reader, such as head, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
