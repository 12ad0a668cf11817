"""The analysis done again: under the other errors, and with its last years removed."""

from dataclasses import replace

import pandas as pd

from fishidx_core.aliases import Progress, no_progress, part_of
from fishidx_core.errors import InputError
from fishidx_core.statistics import selection
from fishidx_core.statistics.retrospective import MOST_YEARS_REMOVED, EarlierAnswer, Retrospective
from fishidx_core.year_class import estimates
from fishidx_core.year_class.analysis import Analysis, analyse
from fishidx_core.year_class.distributions import ERROR_NAMES
from fishidx_core.year_class.headline import mean_z, place_of
from fishidx_core.year_class.settings import Settings


def compare_errors(analysis: Analysis, progress: Progress = no_progress) -> pd.DataFrame:
    """Every fitted candidate under each kind of errors that treats the zeros alike, ranked together."""
    settings, parts = analysis.settings, []
    kinds = [kind for kind in ERROR_NAMES if kind != "gamma" or analysis.data.zeros.empty]
    for step, kind in enumerate(kinds):
        one = analysis
        if kind != settings.errors:
            other = replace(settings, errors=kind, zeros="omit" if kind == "gamma" else settings.zero_rule)
            one = analyse(analysis.table, other, part_of(progress, step, len(kinds)))
        table = one.comparison.loc[list(one.fits), ["candidate", "parameters", "AICc", "MSPE"]]
        names = [fit.candidate.name for fit in one.fits.values()]
        parts.append(table.assign(assumes=names, errors=kind, Z=[one.death_rate(key).estimate for key in one.fits]))
    table = selection.ranked(pd.concat(parts, ignore_index=True)).sort_values("AICc", ignore_index=True)
    return table[["candidate", "assumes", "errors", "Z", "parameters", "AICc", "delta", "akaike_weight", "MSPE"]]


def retrospective(analysis: Analysis, key: str | None = None, age: int | None = None) -> Retrospective:
    needed = analysis.fits.values() if analysis.averages(key) else [analysis.shown(key)]
    settings = replace(analysis.settings.with_candidates(tuple(fit.candidate for fit in needed)), validate_years=0)
    if analysis.lead is None:
        settings = replace(settings, lead="average")
    peels = []
    for last in sorted(set(analysis.data.rows["year"]))[-1 - MOST_YEARS_REMOVED : -1]:
        try:
            earlier = analyse(analysis.table, _up_to(analysis, settings, last))
        except InputError:
            continue
        if (earlier.lead is None) == (analysis.lead is None):
            then = earlier.death_rate(key if key in analysis.fits else None, age)
            peels.append(
                EarlierAnswer(last, then.estimate, then.lower, then.upper, _hindsight(analysis, earlier, key, age))
            )
    what = "the mean Z over the years that each shorter series covers" if analysis.lead else "Z in that last year"
    return Retrospective(tuple(peels), "Z (per year)", f"Hindsight is {what}, from the fit to all the data.")


def _up_to(analysis: Analysis, settings: Settings, last: int) -> Settings:
    caught = analysis.table.frame.query("cpue > 0")
    for fleet, first in caught.groupby("fleet")["year"].min().items():
        choice = settings.choice_for(fleet)
        start, end = choice.years or (first, last)
        split = choice.split_year if choice.split_year is not None and choice.split_year <= last else None
        settings = settings.with_fleet(fleet, years=(start, min(end, last)), split_year=split)
    return settings


def _hindsight(analysis: Analysis, earlier: Analysis, key: str | None, age: int | None) -> float:
    fit, (fleet, at_age) = analysis.shown(key), place_of(earlier.shown(key if key in analysis.fits else None), age)
    # A fleet whose split lay in the removed years went by its own name then.
    fleet = fleet if fleet in analysis.data.fleets else analysis.data.splits[fleet][0]
    if analysis.lead:
        return float(mean_z(fit, earlier.years, (fleet, at_age))[0])
    table = (
        analysis.averaged_mortality("year", at_age)
        if analysis.averages(key)
        else estimates.mortality(fit, "year", at_age)
    )
    year = earlier.data.extents.at[earlier.data.main_fleet, "last_year"]
    return float(table["Z"][(table["fleet"] == fleet) & (table["year"] == year)].mean())
