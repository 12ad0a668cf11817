"""fishidx catch-curve"""

from argparse import ArgumentParser, Namespace

from fishidx_core.cli.arguments import ages, with_flags
from fishidx_core.cli.output import say, tell, write
from fishidx_core.cli.reading import add_reading, read_table


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument
    add("--year", type=int, help="default: the latest")
    add("--source", help="default: all of that year's")
    for option in ("--youngest-age", "--plus-age", "--full-selection-age"):
        add(option, type=int, help="default: suggested from the sample")
    add("--min-proportion", type=float, help="default: suggested from the sample")
    add("--anomalies", type=ages, help="ages such as 11,19, or none (default: suggested)")
    add("--last-age", type=int)
    add("--sample-size", type=int, help="the number of fish aged, for proportions")
    add("--pooled-years", type=int, metavar="N", help="years to average (default: 5, if they hold three samples)")
    add("--as-published", action="store_true", help="one year's sample, the paper's average, and no allowance")
    add(
        "--oldest-age",
        choices=["auto", "plus", "stops"],
        help="plus: it includes all older fish; stops: they were left out (default: judged from the numbers)",
    )
    add("--fully-caught-age", type=int, help="where random year classes start (default: one past the peak)")
    add(
        "--lead",
        choices=["random-year-classes", "average"],
        help="the answer's estimator (default: random-year-classes)",
    )
    add("--model", help="gives the answer in the lead's place, such as 'Case 2, Dirichlet'; a wrong name lists them")
    add("--old-fish-avoid", type=float, metavar="DELTA", help="assume that log catchability falls so, a year of age")
    add("--recruitment-trend", type=float, metavar="RISE", help="assume that log recruitment rises so, a year")
    add("--allowance", type=float, metavar="SD", help="in log Z, for what no sample can show (default: 0.15)")
    add("--greatest-age", type=float, help="of the species, to set Z beside M")
    add("--natural-mortality", type=float, metavar="M", help="to set Z beside it")
    add("--validate-samples", type=int, metavar="N", help="how many samples to forecast (default: 6)")
    add("--all-estimators", action="store_true", help="add rows for the other models and the simple rules")
    add_reading(command)


def run(args: Namespace) -> None:
    from fishidx_core.catch_curve import Design, Life, Settings, analyse, validate
    from fishidx_core.catch_curve.present.comparison import full_table
    from fishidx_core.catch_curve.present.findings import design_line

    design = with_flags(Design(), args, "youngest_age plus_age last_age full_selection_age anomalies min_proportion")
    life = Life(args.greatest_age, args.natural_mortality)
    settings = Settings(args.year, args.source, args.sample_size, design, life=life)
    names = "pooled_years oldest_age fully_caught_age lead allowance validate_samples"
    names += " model old_fish_avoid recruitment_trend"
    settings = with_flags(settings.as_published() if args.as_published else settings, args, names)
    analysis = analyse(read_table("ages", args.files, args), settings)
    validation = validate(analysis.table, settings)
    say([design_line(analysis)])
    tell(analysis.findings)
    say([f"Note: {validation.sentence}"])
    write(full_table(analysis, validation, args.all_estimators))
