"""What the calibration and the scorecard share: an answer beside its truth, its error, and the printed table."""

import argparse

import numpy as np
import pandas as pd

from fishidx_core import InputError

LIMITS = ["estimate", "lower", "upper"]
REFUSED = (np.nan, np.nan, np.nan)


def case(check, limits, **rest):
    return dict(check=check, **dict(zip(LIMITS, limits, strict=True)), **rest)


def limits_of(headline):
    return (headline.estimate, headline.lower, headline.upper) if headline else REFUSED


def headline_or_none(analyse, *arguments):
    try:
        return analyse(*arguments).headline
    except InputError:
        return None


def relative_cases(check, estimates, baseline, known):
    """A relative series beside the `known` ones, all scaled to a geometric mean of 1 over the shared years."""
    rows = estimates[LIMITS].assign(baseline=baseline).join(known).dropna(subset=["estimate", "baseline", "truth"])
    scale = np.exp(np.log(rows).mean())
    scale[["lower", "upper"]] = scale["estimate"]
    return (rows / scale).rename_axis("year").reset_index().assign(check=check).to_dict("records")


def log_errors(rows, column):
    """A Z of zero or less counts as a wide miss."""
    return np.log((rows[column] / rows["truth"]).clip(lower=0.01))


def rmse(errors):
    return np.sqrt((errors**2).mean())


def share_held(rows):
    ranged = rows.dropna(subset="lower")
    return ranged["truth"].between(ranged["lower"], ranged["upper"]).mean()


def parser_for(description, methods):
    def method(name):
        if name not in methods:
            raise argparse.ArgumentTypeError(f"expected one of {', '.join(methods)}")
        return name

    parser = argparse.ArgumentParser(description=description.splitlines()[0])
    parser.add_argument("methods", nargs="*", type=method, metavar="METHOD", help=f"any of {', '.join(methods)}")
    parser.add_argument("--cases", metavar="FILE", help="also write every case to this CSV file")
    return parser


def print_table(table, formats):
    """In Markdown, as docs/validation.md has it. `formats` is by column; the others hold words."""

    def cell(column, value):
        return "–" if pd.isna(value) else format(value, formats[column]).replace("-", "−")

    print(f"| {' | '.join(table)} |")
    print(f"|{'|'.join('--:' if column in formats else '---' for column in table)}|")
    for row in table.to_dict("records"):
        print(f"| {' | '.join(cell(name, value) if name in formats else value for name, value in row.items())} |")
    print(flush=True)
