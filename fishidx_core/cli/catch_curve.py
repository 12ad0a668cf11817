"""fishidx catch-curve"""

from argparse import ArgumentParser, Namespace

from fishidx_core.cli.arguments import ages
from fishidx_core.cli.output import say, write
from fishidx_core.cli.reading import add_reading, read_table

NAME = "catch-curve"
HELP = "estimate mortality from one year's ages"


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--year", type=int, help="default: the latest")
    add("--source", help="default: all of that year's")
    for option in ("--youngest-age", "--plus-age", "--full-selection-age"):
        add(option, type=int, help="default: suggested from the sample")
    add("--min-proportion", type=float, help="default: suggested from the sample")
    add("--anomalies", type=ages, help="ages such as 11,19, or none (default: suggested)")
    add("--last-age", type=int, default=200)
    add("--sample-size", type=int, help="the number of fish aged, for proportions")
    add_reading(command)


def run(args: Namespace) -> None:
    from fishidx_core.catch_curve import Design, Settings, analyse, views

    design = Design(
        args.youngest_age, args.plus_age, args.last_age, args.full_selection_age, args.anomalies, args.min_proportion
    )
    analysis = analyse(read_table("ages", args.files, args), Settings(args.year, args.source, args.sample_size, design))
    data = analysis.data
    say(
        [
            f"Design for {data.sample.label}: youngest age {data.youngest_age}, "
            f"plus class {data.plus_age}, full selection "
            f"at {data.full_selection_age}, anomalies {list(data.anomalies)}, least proportion {data.min_proportion:g}."
        ]
    )
    first, table = ["case", "distribution", "Z", "nll", "AIC", "AICc"], analysis.comparison
    write(table[[*first, *table.columns.drop(first)]].assign(groups=len(data.observed)), views.summarise(analysis))
