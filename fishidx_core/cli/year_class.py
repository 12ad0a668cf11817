"""fishidx year-class"""

from argparse import ArgumentParser, Namespace

from fishidx_core.cli.output import write
from fishidx_core.cli.reading import add_reading, read_table

NAME = "year-class"
HELP = "compare all 48 year-class curve models"


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--timing", type=float, help="every fleet's time of year, from 0 to 1")
    add("--validate-years", type=int, default=10)
    add("--unweighted", action="store_true")
    add_reading(command)


def run(args: Namespace) -> None:
    from fishidx_core.year_class import Settings, analyse, combinations, views

    settings = Settings(
        combinations(), timing=args.timing, weighted=not args.unweighted, validate_years=args.validate_years
    )
    analysis = analyse(read_table("cpue", args.files, args), settings)
    write(analysis.by_fleet.astype({"observations": "Int64", "coefficients": "Int64"}), views.summarise(analysis))
