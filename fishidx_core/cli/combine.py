"""fishidx combine"""

from argparse import ArgumentParser, Namespace

from fishidx_core.cli.output import write
from fishidx_core.cli.reading import add_reading, read_table

NAME = "combine"
HELP = "combine abundance indices"


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--method", choices=["multiplicative", "growth-rate", "level"])
    add("--cv", metavar="FILE", help="CVs; or standard errors, with --se-scale natural")
    add("--kappa", type=float, default=2.0, help="from 1 to 2")
    add("--unweighted", action="store_true")
    add("--default-cv", type=float, default=0.2, help="for values that have none")
    add("--leave-out", action="append", default=[], metavar="INDEX")
    add("--by-year", action="store_true", help="add up each survey's ages")
    add("--seed", type=int, default=1)
    add_reading(command)


def run(args: Namespace) -> None:
    from fishidx_core import indices
    from fishidx_core.indices import views

    settings = indices.Settings(
        method=args.method,
        left_out=tuple(args.leave_out),
        by_year_class=not args.by_year,
        weighted=not args.unweighted,
        kappa=args.kappa,
        default_cv=args.default_cv,
        cv_file_holds="se" if args.se_scale == "natural" else "cv",
        seed=args.seed,
    )
    table = read_table("indices", args.files, args)
    analysis = indices.analyse(table, read_table("cvs", [args.cv], args, main=False) if args.cv else None, settings)
    write(analysis.combined, views.summarise(analysis, indices.compare_methods(analysis)))
