"""fishidx year-class"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from fishidx_core.cli.arguments import add_flags, with_flags
from fishidx_core.cli.output import tell, write
from fishidx_core.cli.reading import add_reading, read_table
from fishidx_core.display.results import Caution
from fishidx_core.errors import require
from fishidx_core.year_class import Settings, analyse
from fishidx_core.year_class.models import model
from fishidx_core.year_class.models.candidates import CURVES

SETTINGS = "model timing validate_years errors zeros allowance natural_mortality old_fish_escape creep"
FLAGS = {"Treat as a plus group": "--plus-group", "Censor the zeros": "--zeros censor"}


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--catch", metavar="FILE", help="the whole fishery's catch in numbers at age, with --natural-mortality")
    add("--by-year", action="store_true", help="write Z in each year, in place of the models' table")
    add("--as-published", action="store_true", help="lead with the curves' average, and leave zeros out")
    add("--unweighted", action="store_true", help="give all fleets the same weight in the fixed curves")
    add_flags(command, Settings, SETTINGS)
    add_reading(command)


def run(args: Namespace) -> None:
    require(not args.catch or args.natural_mortality is not None, "--catch needs --natural-mortality M.")
    chosen = args.model and model(args.model)
    require(args.catch or not (chosen and chosen.needs_catch), f"The model {args.model} needs --catch.")
    # The table has every curve. The answer is the page's, since the leading model doesn't depend on its rivals.
    settings = Settings(CURVES, weighted=not args.unweighted, catch_plus_group=args.plus_group)
    settings = with_flags(settings.as_published() if args.as_published else settings, args, SETTINGS)
    table = read_table("cpue", args.files, args)
    catch = read_table("ages", [args.catch], args, main=False) if args.catch else None
    analysis = analyse(table, replace(settings, catch_allowance=args.allowance), catch=catch)
    why = chosen and analysis.shown_model == analysis.lead_model and analysis.problem.why_unfitted(chosen)
    require(not why, f"{args.model} can't be fitted. {why}")
    found, more = analysis.findings, "" if args.by_year else analysis.partly_validated
    tell(replace(found, warnings=tuple(map(_with_flag, found.warnings)), notes=(*found.notes, *filter(None, [more]))))
    write(analysis.by_year() if args.by_year else analysis.by_fleet)


def _with_flag(caution: Caution) -> Caution:
    """Where the page has a button, the command names a flag."""
    flag = FLAGS.get(caution.remedy.label) if caution.remedy else None
    return replace(caution, text=f"{caution.text} Use {flag}.") if flag else caution
