"""fishidx year-class"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import TYPE_CHECKING

from fishidx_core.cli.output import tell, write
from fishidx_core.cli.reading import add_reading, read_table

if TYPE_CHECKING:
    from fishidx_core.display.results import Caution

NAME = "year-class"
HELP = "compare the paper's 48 year-class curve models and the plateau models"
FLAGS = {"Treat as a plus group": "--plus-group", "Censor the zeros": "--zeros censor"}


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--timing", type=float, help="every fleet's time of year, from 0 to 1")
    add("--validate-years", type=int, default=10)
    add("--unweighted", action="store_true")
    add("--errors", choices=["lognormal", "t", "gamma"], default="lognormal")
    add("--zeros", choices=["omit", "censor"], default="omit", help="leave them out, or take them as too few to catch")
    add("--allowance", type=float, help="the SD of log Z that no survey can show; 0.3 by default")
    add("--model", help="the key of the model whose answer is told, such as C9; the leading one by default")
    add_reading(command)


def run(args: Namespace) -> None:
    from fishidx_core.year_class import Settings, analyse
    from fishidx_core.year_class.models import OTHER_MODELS, model
    from fishidx_core.year_class.models.candidates import CURVES
    from fishidx_core.year_class.present.comparison import partly_validated
    from fishidx_core.year_class.present.findings import findings

    settings = Settings(
        CURVES,
        other_models=OTHER_MODELS,
        timing=args.timing,
        weighted=not args.unweighted,
        validate_years=args.validate_years,
        errors=args.errors,
        zeros=args.zeros,
        allowance=Settings.allowance if args.allowance is None else args.allowance,
    )
    analysis = analyse(read_table("cpue", args.files, args), settings)
    found = findings(analysis, args.model and model(args.model).key)
    notes = *found.notes, *filter(None, [partly_validated(analysis)])
    tell(replace(found, warnings=tuple(map(_with_flag, found.warnings)), notes=notes))
    write(analysis.by_fleet.astype({"observations": "Int64", "coefficients": "Int64"}))


def _with_flag(caution: "Caution") -> "Caution":
    """Where the page has a button, the command names a flag."""
    flag = FLAGS.get(caution.remedy.label) if caution.remedy else None
    return replace(caution, text=f"{caution.text} Use {flag}.") if flag else caution
