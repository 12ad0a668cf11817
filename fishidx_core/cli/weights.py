"""fishidx weights"""

from argparse import ArgumentParser, Namespace

from fishidx_core.cli.arguments import span, with_flags
from fishidx_core.cli.output import say, tell, write
from fishidx_core.cli.reading import add_reading, read_table


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--survey", metavar="FILE")
    add("--ages", type=span, help="the regression's ages, such as 4-9")
    add("--years", type=span, help="the regression's years")
    add("--recent-years", type=int)
    for option in ("--unit", "--survey-unit"):
        add(option, choices=["g", "kg", "lb"])
    add("--errors", choices=["lognormal", "normal"], help="for every rule; by default each has its own")
    add("--headline-age", type=int, metavar="AGE", help="the age that the answer is given for")
    add("--model", metavar="KEY", help="the rule that the answer is given for, as in the table's first column")
    add("--without", action="append", default=[], metavar="BASIS", help="past_size, survey or year_effects")
    add_reading(command)


def run(args: Namespace) -> None:
    from fishidx_core.weights import Settings, analyse
    from fishidx_core.weights.present.findings import findings

    names = "ages years recent_years unit survey_unit errors headline_age"
    settings = with_flags(Settings(without=tuple(args.without)), args, names)
    catch = read_table("weights", args.files, args)
    analysis = analyse(catch, read_table("weights", [args.survey], args, main=False) if args.survey else None, settings)
    say(f"Note: {key} is left out. {reason}" for key, reason in analysis.unavailable.items())
    tell(findings(analysis, args.model))
    write(analysis.forecasts)
