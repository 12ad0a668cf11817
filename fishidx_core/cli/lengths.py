"""fishidx lengths"""

from argparse import ArgumentParser, Namespace

from fishidx_core.cli.arguments import add_flags, with_flags
from fishidx_core.cli.output import say, tell, write
from fishidx_core.cli.reading import add_reading, read_table
from fishidx_core.lengths import Settings, analyse

SETTINGS = "linf k t0 year source pooled_years first_length last_length class_width big_fish_avoid allowance model"


def add_arguments(command: ArgumentParser) -> None:
    add_flags(command, Settings, SETTINGS)
    command.add_argument("--by-year", action="store_true", help="give each year's Z")
    add_reading(command)


def run(args: Namespace) -> None:
    analysis = analyse(read_table("lengths", args.files, args), with_flags(Settings(), args, SETTINGS))
    tell(analysis.tested_findings)
    say(f"Note: there is no {key} estimate. {why}" for key, why in analysis.unavailable.items())
    write(analysis.by_year() if args.by_year else analysis.comparison)
