"""fishidx combine"""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace

from fishidx_core.cli.arguments import add_flags, with_flags
from fishidx_core.cli.output import say, tell, write
from fishidx_core.cli.reading import add_reading, read_table
from fishidx_core.errors import require
from fishidx_core.indices import Settings, analyse

SETTINGS = "method errors kappa extra_variance default_cv zeros yearly_improvement allowance exponent_sd seed"


def _span(text: str) -> tuple[int, int]:
    if not (found := re.fullmatch(r"(\d{1,4})(?:[-–](\d{1,4}))?", text)):
        raise ArgumentTypeError(f"expected a number or FIRST-LAST, found {text!r}")
    return int(found[1]), int(found[2] or found[1])


def _ages(text: str) -> str | tuple[int, int]:
    return text if text in ("youngest", "all") else _span(text)


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--as-published", action="store_true", help="on all ages, unshrunk, without zeros, and with no allowances")
    add("--cv", metavar="FILE", help="CVs; or standard errors, with --se-scale natural")
    add("--unweighted", action="store_true")
    add("--drift", choices=["yes", "no"], help="of the random walk; AICc chooses otherwise")
    add("--leave-out", action="append", default=[], metavar="INDEX", help="a survey, or one of its ages")
    add("--improving", action="append", default=[], metavar="INDEX", help="its catchability rises each year")
    add("--ages", type=_ages, metavar="youngest|all|FIRST-LAST")
    add("--by-year", action="store_true", help="add up each survey's ages")
    add("--weights", metavar="FILE", help="mean weights at age: add up biomass, by year")
    add("--maturity", metavar="FILE", help="with --weights: add up spawning biomass")
    add("--compare", type=_span, nargs=2, metavar=("EARLIER", "LATER"), help="such as 2000-2004 2020-2024")
    add("--models", action="store_true", help="print the comparison of models in place of the index")
    add_flags(command, Settings, SETTINGS)
    add_reading(command)


def run(args: Namespace) -> None:
    settings = Settings(
        method=args.method,
        left_out=tuple(args.leave_out),
        by_year_class=False if args.by_year else None,
        weighted=not args.unweighted,
        cv_file_holds="se" if args.se_scale == "natural" else "cv",
        drift=None if args.drift is None else args.drift == "yes",
        compared=tuple(args.compare) if args.compare else None,
        improving=tuple(args.improving),
    )
    settings = with_flags(settings.as_published() if args.as_published else settings, args, f"{SETTINGS} ages")
    table = read_table("indices", args.files, args)
    cvs = read_table("cvs", [args.cv], args, main=False) if args.cv else None
    weights = read_table("weights", [args.weights], args, main=False) if args.weights else None
    require(weights or not args.maturity, "--maturity needs --weights.")
    maturity = read_table("maturity", [args.maturity], args, main=False) if args.maturity else None
    analysis = analyse(table, cvs, settings, weights=weights, maturity=maturity)
    tell(analysis.tested_findings)
    say([f"Note: The model is: {analysis.shown_model.drawn.words.title}."])
    write(analysis.comparison if args.models else analysis.combined)
