"""fishidx year-class"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import TYPE_CHECKING

from fishidx_core.cli.arguments import with_flags
from fishidx_core.cli.output import tell, write
from fishidx_core.cli.reading import add_reading, read_table
from fishidx_core.errors import require

if TYPE_CHECKING:
    from fishidx_core.display.results import Caution

NAME = "year-class"
HELP = "the death rate from year classes, under the state-space models, the paper's 48 and the plateaus"
FLAGS = {"Treat as a plus group": "--plus-group", "Censor the zeros": "--zeros censor"}


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--timing", type=float, help="every fleet's time of year, from 0 to 1")
    add("--validate-years", type=int)
    add("--unweighted", action="store_true")
    add("--errors", choices=["lognormal", "t", "gamma"])
    add("--zeros", choices=["omit", "censor"], help="leave them out, or take them as too few to catch (default)")
    add("--as-published", action="store_true", help="lead with the curves' average, and leave zeros out")
    add("--allowance", type=float, help="the SD of log Z that no survey can show; 0.3, or 0.2 with the catch")
    add("--model", help="the key of the model whose answer is told, such as C9; the leading one by default")
    add("--catch", metavar="FILE", help="the whole fishery's catch in numbers at age")
    add("--natural-mortality", type=float, metavar="M", help="needed with --catch")
    add("--old-fish-escape", type=float, help="the fall in log catchability a year past full selection")
    add("--creep", type=float, help="the yearly rise in catchability, such as 0.02")
    add("--by-year", action="store_true", help="write Z in each year, in place of the models' table")
    add_reading(command)


def run(args: Namespace) -> None:
    from fishidx_core.year_class import Settings, analyse
    from fishidx_core.year_class.models import model
    from fishidx_core.year_class.models.candidates import CURVES
    from fishidx_core.year_class.present.comparison import partly_validated
    from fishidx_core.year_class.present.findings import findings

    require(not args.catch or args.natural_mortality is not None, "--catch needs --natural-mortality M.")
    key = args.model and model(args.model).key
    require(args.catch or not (key and model(key).needs_catch), f"The model {key} needs --catch.")
    # The table has every curve. The answer is the page's, since the leading model doesn't depend on its rivals.
    settings = Settings(weighted=not args.unweighted, catch_plus_group=args.plus_group).with_candidates(CURVES)
    names = "timing validate_years errors zeros natural_mortality old_fish_escape creep"
    settings = with_flags(settings.as_published() if args.as_published else settings, args, names)
    if args.by_year:
        settings = replace(settings, validate_years=0)
    if args.allowance is not None:
        settings = replace(settings, allowance=args.allowance, catch_allowance=args.allowance)
    table = read_table("cpue", args.files, args)
    catch = read_table("ages", [args.catch], args, main=False) if args.catch else None
    analysis = analyse(table, settings, catch=catch)
    require(key not in analysis.unavailable, f"{key} can't be fitted. {analysis.unavailable.get(key)}")
    found = findings(analysis, key)
    notes = *found.notes, *filter(None, [partly_validated(analysis)])
    tell(replace(found, warnings=tuple(map(_with_flag, found.warnings)), notes=notes))
    whole_numbers = {"observations": "Int64", "coefficients": "Int64"}
    write(analysis.by_year(key) if args.by_year else analysis.by_fleet.astype(whole_numbers))


def _with_flag(caution: "Caution") -> "Caution":
    """Where the page has a button, the command names a flag."""
    flag = FLAGS.get(caution.remedy.label) if caution.remedy else None
    return replace(caution, text=f"{caution.text} Use {flag}.") if flag else caution
