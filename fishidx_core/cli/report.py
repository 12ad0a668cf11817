"""fishidx report"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from fishidx_core import record
from fishidx_core.cli.output import say
from fishidx_core.data.reader import file_bytes
from fishidx_core.errors import InputError
from fishidx_core.record import saved
from fishidx_core.record.withholding import withheld


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("saved_file", metavar="SAVED_FILE")
    add("-o", "--output", help="default: standard output, or beside the saved file in a terminal")
    add("--handout", action="store_true", help="write the one-page handout instead")
    add("--stock", metavar="NAME", help="which to report, if work of 0.2.0 or earlier held several")
    add("--look-anyway", action="store_true", help="give the answers although the work hides them from a room")


def run(args: Namespace) -> None:
    found = saved.reopened(file_bytes(args.saved_file, saved.LARGEST_FILE)).choosing(args.stock)
    work, held = found.work, not args.look_anyway and withheld(found.work)
    say(found.remarks(with_figures=not held))
    if found.others:
        say([f"Warning: {saved.several_stocks(work, found.others)} Report another with --stock NAME."])
    if held:
        say([f"Warning: {held.sentence} Use --look-anyway to write them now."])
    if args.handout:
        text = record.handout(work, look_anyway=args.look_anyway)
    else:
        text = record.report(work, look_anyway=args.look_anyway, among_others=bool(found.others))
    beside = Path(args.saved_file).with_suffix(".handout.html" if args.handout else ".html")
    output = args.output or (beside if sys.stdout.isatty() else None)
    if output is None:
        sys.stdout.write(text)
        return
    try:
        Path(output).write_bytes(text.encode())
    except OSError as error:
        raise InputError(f"Can't write {output}: {error.strerror or error}.") from None
    say([f"Wrote {output}"])
