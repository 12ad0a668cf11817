"""fishidx catch-curve"""

from argparse import ArgumentParser, Namespace

from fishidx_core.catch_curve import Design, Life, Settings, analyse
from fishidx_core.catch_curve.present.findings import design_line
from fishidx_core.catch_curve.present.views import full_table
from fishidx_core.cli.arguments import add_flags, ages, with_flags
from fishidx_core.cli.output import say, tell, write
from fishidx_core.cli.reading import add_reading, read_table

DESIGN = "youngest_age plus_age last_age full_selection_age min_proportion"
SETTINGS = "sample_size pooled_years oldest_age fully_caught_age lead model old_fish_avoid recruitment_trend allowance"
SETTINGS += " validate_samples"


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--year", type=int, help="default: the latest")
    add("--source", help="default: all of that year's")
    add_flags(command, Design, DESIGN)
    add("--anomalies", type=ages, help="ages such as 11,19, or none (default: suggested)")
    add_flags(command, Settings, SETTINGS)
    add_flags(command, Life, "greatest_age")
    add("--natural-mortality", type=float, metavar="M", help="to set Z beside it")
    add("--as-published", action="store_true", help="one year's sample, the paper's average, and no allowance")
    add("--all-estimators", action="store_true", help="add rows for the other models and the simple rules")
    add_reading(command)


def run(args: Namespace) -> None:
    design, life = (
        with_flags(Design(anomalies=args.anomalies), args, DESIGN),
        Life(args.greatest_age, args.natural_mortality),
    )
    settings = Settings(args.year, args.source, design=design, life=life)
    settings = with_flags(settings.as_published() if args.as_published else settings, args, SETTINGS)
    analysis = analyse(read_table("ages", args.files, args), settings)
    say([design_line(analysis)])
    tell(analysis.tested_findings)
    say([f"Note: {analysis.validation.sentence}"])
    write(full_table(analysis, args.all_estimators))
