"""fishidx combine"""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace

from fishidx_core.cli.arguments import with_flags
from fishidx_core.cli.output import say, tell, write
from fishidx_core.cli.reading import add_reading, read_table


def _span(text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"(\d{1,4})(?:[-–](\d{1,4}))?", text)):
        raise ArgumentTypeError(f"expected a number or FIRST-LAST, found {text!r}")
    return int(found[1]), int(found[2] or found[1])


def _ages(text: str) -> str | tuple[int, int]:
    return text if text in ("youngest", "all") else _span(text)


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--method", help="such as random-walk or level; an unknown name lists them all")
    add("--as-published", action="store_true", help="on all ages, unshrunk, without zeros, and with no allowances")
    add("--errors", choices=["lognormal", "t", "normal"], help="normal is the growth-rate paper's form")
    add("--cv", metavar="FILE", help="CVs; or standard errors, with --se-scale natural")
    add("--kappa", type=float, help="from 1 to 2")
    add("--unweighted", action="store_true")
    add("--extra-variance", choices=["none", "shared", "each"], help="of the random walk; AICc chooses otherwise")
    add("--drift", choices=["yes", "no"], help="of the random walk; AICc chooses otherwise")
    add("--default-cv", type=float, help="for values that have none")
    add("--zeros", choices=["small", "omit"], help="count each as half of its index's smallest value, or leave it out")
    add("--leave-out", action="append", default=[], metavar="INDEX", help="a survey, or one of its ages")
    add("--improving", action="append", default=[], metavar="INDEX", help="its catchability rises each year")
    add("--yearly-improvement", type=float, metavar="SHARE", help="of those that are improving")
    add("--ages", type=_ages, metavar="youngest|all|FIRST-LAST")
    add("--by-year", action="store_true", help="add up each survey's ages")
    add("--weights", metavar="FILE", help="mean weights at age: add up biomass, by year")
    add("--compare", type=_span, nargs=2, metavar=("EARLIER", "LATER"), help="such as 2000-2004 2020-2024")
    add("--allowance", type=float, help="the yearly SD by which all catchabilities may wander")
    add("--exponent-sd", type=float, help="the SD of β, where the indices go as the stock to the power β")
    add("--models", action="store_true", help="print the comparison of models in place of the index")
    add("--seed", type=int)
    add_reading(command)


def run(args: Namespace) -> None:
    from fishidx_core import indices

    settings = indices.Settings(
        method=args.method,
        left_out=tuple(args.leave_out),
        by_year_class=not (args.by_year or args.weights),
        weighted=not args.unweighted,
        cv_file_holds="se" if args.se_scale == "natural" else "cv",
        drift=None if args.drift is None else args.drift == "yes",
        compared=tuple(args.compare) if args.compare else None,
        improving=tuple(args.improving),
    )
    names = "kappa default_cv seed errors extra_variance ages allowance exponent_sd yearly_improvement zeros"
    settings = with_flags(settings.as_published() if args.as_published else settings, args, names)
    table = read_table("indices", args.files, args)
    cvs = read_table("cvs", [args.cv], args, main=False) if args.cv else None
    weights = read_table("weights", [args.weights], args, main=False) if args.weights else None
    analysis = indices.analyse(table, cvs, settings, weights=weights)
    tell(analysis.findings)
    say([f"Note: The model is: {analysis.model.variant(analysis.used, analysis.trend).title}."])
    write(analysis.comparison if args.models else analysis.combined)
