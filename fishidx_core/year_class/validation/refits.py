"""The analysis done again: under the other errors, and with its last years removed."""

from dataclasses import replace

import pandas as pd

from fishidx_core.aliases import Progress, no_progress, part_of
from fishidx_core.errors import require
from fishidx_core.statistics import selection
from fishidx_core.statistics.retrospective import Retrospective, retrospective
from fishidx_core.year_class.death_rates import death_rate, mean_z
from fishidx_core.year_class.fitting import Fitted, with_candidates
from fishidx_core.year_class.models.candidates import Candidate
from fishidx_core.year_class.models.distributions import ERROR_NAMES
from fishidx_core.year_class.settings import Settings


def compare_errors(analysis: Fitted, progress: Progress = no_progress) -> pd.DataFrame:
    """Every model of the surveys alone under each kind of errors that treats the zeros alike, ranked together."""
    settings, parts = analysis.settings, []
    kinds = [kind for kind in ERROR_NAMES if kind != "gamma" or analysis.data.zeros.empty]
    for step, kind in enumerate(kinds):
        one = analysis
        if kind != settings.errors:
            zeros = "omit" if kind == "gamma" else settings.zero_rule
            other = replace(settings, errors=kind, zeros=zeros, use_catch=False)
            one = _again(analysis, other, part_of(progress, step, len(kinds)))
        keys = [key for key, fit in one.fits.items() if not fit.candidate.needs_catch]
        table = one.comparison.loc[keys, ["candidate", "parameters", "AICc", "MSPE"]]
        names = [one.candidates[key].name for key in keys]
        parts.append(table.assign(assumes=names, errors=kind, Z=[death_rate(one, key).estimate for key in keys]))
    table = selection.ranked(pd.concat(parts, ignore_index=True)).sort_values("AICc", ignore_index=True)
    return table[["candidate", "assumes", "errors", "Z", "parameters", "AICc", "delta", "akaike_weight", "MSPE"]]


def looking_back(fitted: Fitted, key: str | None, age: int | None, progress: Progress = no_progress) -> Retrospective:
    fit, key = fitted.shown(key), key if key in fitted.fits else None
    needed = [one.candidate for one in (fitted.fits.values() if fitted.averages(key) else [fit])]
    settings = replace(
        fitted.settings.with_candidates(tuple(one for one in needed if isinstance(one, Candidate))),
        other_models=tuple(one.key for one in needed if not isinstance(one, Candidate)),
        lead=fitted.settings.lead if fitted.lead else "average",
        validate_years=0,
    )

    def refit(last: int) -> tuple[float, float, float, float]:
        earlier = _again(fitted, _up_to(fitted, settings, last))
        require(bool(earlier.lead) == bool(fitted.lead), "No model can lead so short a series.")
        then = death_rate(earlier, key, age)
        fleet, at_age = then.place
        # A fleet whose split lay in the removed years went by its own name then.
        fleet = fleet if fleet in fitted.data.fleets else fitted.data.splits[fleet][0]
        if fitted.lead:
            return then.estimate, then.lower, then.upper, mean_z(fit, then.years, (fleet, at_age))[0]
        table = fitted.mortality_under(key, "year", at_age)
        hindsight = table["Z"][(table["fleet"] == fleet) & (table["year"] == then.years[1])].mean()
        return then.estimate, then.lower, then.upper, hindsight

    what = "the mean Z over the years that each answer was for" if fitted.lead else "Z in that last year"
    caption = f"Hindsight is {what}, from the fit to all the data."
    return retrospective(fitted.data.rows["year"], refit, "Z (per year)", caption, progress)


def _again(fitted: Fitted, settings: Settings, progress: Progress = no_progress) -> Fitted:
    return with_candidates(Fitted.begun(fitted.table, settings, fitted.catch), progress)


def _up_to(fitted: Fitted, settings: Settings, last: int) -> Settings:
    caught = fitted.table.frame.query("cpue > 0")
    for fleet, first in caught.groupby("fleet")["year"].min().items():
        choice = settings.choice_for(fleet)
        start, end = choice.years or (first, last)
        split = choice.split_year if choice.split_year is not None and choice.split_year <= last else None
        settings = settings.with_fleet(fleet, years=(start, min(end, last)), split_year=split)
    return settings
