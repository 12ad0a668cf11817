"""fishidx growth"""

from argparse import ArgumentParser, Namespace

import pandas as pd

from fishidx_core.cli.output import say, write
from fishidx_core.cli.reading import add_reading, read_table
from fishidx_core.lengths import growth
from fishidx_core.lengths.present.findings import doubts_about_growth


def add_arguments(command: ArgumentParser) -> None:
    command.add_argument("--source", help="of several in the file; default: that with most fish")
    add_reading(command)


def run(args: Namespace) -> None:
    table = read_table("lengths", args.files, args)
    curve = growth(table, args.source, args.length_class)
    say(f"Warning: {doubt}" for doubt in doubts_about_growth(curve, table))
    columns = ["Linf", "K", "t0", "se_Linf", "se_K", "se_t0"]
    write(pd.DataFrame([[curve.linf, curve.k, curve.t0, *curve.se]], columns=columns))
