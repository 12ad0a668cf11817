"""fishidx weights"""

from argparse import ArgumentParser, Namespace

from fishidx_core.cli.arguments import add_flags, span, with_flags
from fishidx_core.cli.output import say, tell, write
from fishidx_core.cli.reading import add_reading, read_table
from fishidx_core.weights import Settings, analyse

SETTINGS = "recent_years unit survey_unit errors headline_age model"


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--survey", metavar="FILE")
    add("--ages", type=span, help="the regression's ages, such as 4-9")
    add("--years", type=span, help="the regression's years")
    add_flags(command, Settings, SETTINGS)
    add("--without", action="append", default=[], metavar="BASIS", help="past_size, survey or year_effects")
    add_reading(command)


def run(args: Namespace) -> None:
    settings = with_flags(Settings(without=tuple(args.without)), args, f"ages years {SETTINGS}")
    catch = read_table("weights", args.files, args)
    analysis = analyse(catch, read_table("weights", [args.survey], args, main=False) if args.survey else None, settings)
    say(f"Note: {key} is left out. {reason}" for key, reason in analysis.unavailable.items())
    tell(analysis.tested_findings)
    write(analysis.forecasts)
