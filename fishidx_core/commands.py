"""The subcommands. Each writes its table to standard output, and its notes to standard error."""

import sys
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from fishidx_core import tabular
from fishidx_core.data import Kind, ReadOptions, Table, read_file, with_plus_group
from fishidx_core.data.table import SCHEMAS
from fishidx_core.errors import InputError
from fishidx_core.summary import Summary

# Each command imports its own method, since together they take seconds to load.


def _say(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def _read(kind: Kind, paths: list[str], args: Namespace, main: bool = True) -> Table:
    """The sheet and the column roles describe the main file only."""
    sheet, columns = (args.sheet, tuple(args.column)) if main else (None, ())
    table = read_file(kind, *paths, options=ReadOptions(sheet, args.encoding, args.decimal, args.se_scale, columns))
    _say(f"Note: {table.name}: {note}" for note in table.notes)
    return with_plus_group(table) if args.plus_group and main else table


def _write(table: pd.DataFrame, summary: Summary | None = None) -> None:
    if summary:
        _say(
            [
                summary.answer,
                *(f"Warning: {line}" for line in summary.warnings),
                *(f"Note: {line}" for line in summary.notes),
            ]
        )
    sys.stdout.write(tabular.to_csv(table))


def read(args: Namespace) -> None:
    frame = _read(args.kind, args.files, args).frame
    _write(
        frame.reindex(columns=[column for column in SCHEMAS[args.kind].columns if column in frame or column == "year"])
    )


def combine(args: Namespace) -> None:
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
    table = _read("indices", args.files, args)
    analysis = indices.analyse(table, _read("cvs", [args.cv], args, main=False) if args.cv else None, settings)
    _write(analysis.combined, views.summarise(analysis, indices.compare_methods(analysis)))


def catch_curve(args: Namespace) -> None:
    from fishidx_core.catch_curve import Design, Settings, analyse, views

    design = Design(
        args.youngest_age, args.plus_age, args.last_age, args.full_selection_age, args.anomalies, args.min_proportion
    )
    analysis = analyse(_read("ages", args.files, args), Settings(args.year, args.source, args.sample_size, design))
    data = analysis.data
    _say(
        [
            f"Design for {data.sample.label}: youngest age {data.youngest_age}, "
            f"plus class {data.plus_age}, full selection "
            f"at {data.full_selection_age}, anomalies {list(data.anomalies)}, least proportion {data.min_proportion:g}."
        ]
    )
    first, table = ["case", "distribution", "Z", "nll", "AIC", "AICc"], analysis.comparison
    _write(table[[*first, *table.columns.drop(first)]].assign(groups=len(data.observed)), views.summarise(analysis))


def weights(args: Namespace) -> None:
    from fishidx_core.weights import Settings, analyse, views

    settings = Settings(
        ages=args.ages, years=args.years, recent_years=args.recent_years, unit=args.unit, survey_unit=args.survey_unit
    )
    catch = _read("weights", args.files, args)
    analysis = analyse(catch, _read("weights", [args.survey], args, main=False) if args.survey else None, settings)
    _say(f"Note: {key} is left out. {reason}" for key, reason in analysis.unavailable.items())
    _write(analysis.forecasts, views.summarise(analysis))


def year_class(args: Namespace) -> None:
    from fishidx_core.year_class import Settings, analyse, combinations, views

    settings = Settings(
        combinations(), timing=args.timing, weighted=not args.unweighted, validate_years=args.validate_years
    )
    analysis = analyse(_read("cpue", args.files, args), settings)
    _write(analysis.by_fleet.astype({"observations": "Int64", "coefficients": "Int64"}), views.summarise(analysis))


def report(args: Namespace) -> None:
    from fishidx_core import record

    text = record.report(record.open_saved(args.saved_file))
    output = args.output or (Path(args.saved_file).with_suffix(".html") if sys.stdout.isatty() else None)
    if output is None:
        sys.stdout.write(text)
        return
    try:
        Path(output).write_bytes(text.encode())
    except OSError as error:
        raise InputError(f"Can't write {output}: {error.strerror or error}.") from None
    _say([f"Wrote {output}"])
