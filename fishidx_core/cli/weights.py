"""fishidx weights"""

from argparse import ArgumentParser, Namespace

from fishidx_core.cli.arguments import span
from fishidx_core.cli.output import say, write
from fishidx_core.cli.reading import add_reading, read_table

NAME = "weights"
HELP = "forecast next year's weights at age"


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--survey", metavar="FILE")
    add("--ages", type=span, help="the regression's ages, such as 4-9")
    add("--years", type=span, help="the regression's years")
    add("--recent-years", type=int, default=3)
    for option in ("--unit", "--survey-unit"):
        add(option, choices=["g", "kg"], default="")
    add_reading(command)


def run(args: Namespace) -> None:
    from fishidx_core.weights import Settings, analyse, views

    settings = Settings(
        ages=args.ages, years=args.years, recent_years=args.recent_years, unit=args.unit, survey_unit=args.survey_unit
    )
    catch = read_table("weights", args.files, args)
    analysis = analyse(catch, read_table("weights", [args.survey], args, main=False) if args.survey else None, settings)
    say(f"Note: {key} is left out. {reason}" for key, reason in analysis.unavailable.items())
    write(analysis.forecasts, views.summarise(analysis))
