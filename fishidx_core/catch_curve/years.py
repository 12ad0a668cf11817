"""Looking beyond one sample: other years, and designs that the user has pinned."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import pandas as pd

from fishidx_core.aliases import Progress, no_progress, part_of
from fishidx_core.catch_curve.analysis import Analysis, analyse
from fishidx_core.catch_curve.bayes import DRAWS, MortalityChange, mortality_change, posterior
from fishidx_core.catch_curve.curve import has_anomalies
from fishidx_core.catch_curve.design import Design, Grouped
from fishidx_core.catch_curve.fit import MODELS, Fit, fit_model, name_for
from fishidx_core.catch_curve.oldest import prepared
from fishidx_core.catch_curve.random_classes import random_classes
from fishidx_core.catch_curve.sample import USUAL_POOLED_YEARS, AgeSample, SampleKey, sample_keys, series
from fishidx_core.catch_curve.settings import RANDOM_CLASSES, Settings
from fishidx_core.catch_curve.suggestion import completed, line_start
from fishidx_core.data import Table
from fishidx_core.display.text import listed
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import selection


@dataclass(frozen=True)
class Pinned:
    name: str
    settings: Settings


def pin(analysis: Analysis, name: str) -> Pinned:
    """The design with its suggestions filled in, so that it stays as it is now."""
    sample = analysis.data.sample
    settings = replace(analysis.settings, year=sample.year, design=analysis.data.design, lead=analysis.lead)
    return Pinned(name, settings)


def design_for(settings: Settings, key: SampleKey, pinned: tuple[Pinned, ...]) -> Design:
    """The last design pinned for the sample; or else the user's, less what belongs to one year's ages."""
    for one in reversed(pinned):
        if one.settings.year == key[0] and one.settings.source in (None, key[1]):
            return one.settings.design
    return settings.design.for_another_year


def _elsewhere(analysis: Analysis, key: SampleKey, pinned: tuple[Pinned, ...]) -> tuple[AgeSample, Settings]:
    """Another sample, pooled only if the present one is, and the settings for it."""
    settings, present = analysis.settings, analysis.data.sample
    years = settings.pooled_years or (USUAL_POOLED_YEARS if present.is_pooled else 1)
    settings = replace(settings, design=design_for(settings, key, pinned), pooled_years=years)
    sample = prepared(series(analysis.table, *key, settings.sample_size), settings)
    return (present, analysis.settings) if sample.label == present.label else (sample, settings)


def _grouped_elsewhere(analysis: Analysis, key: SampleKey, pinned: tuple[Pinned, ...]) -> Grouped:
    sample, settings = _elsewhere(analysis, key, pinned)
    return analysis.data if sample is analysis.data.sample else completed(sample, settings)


def _fit_to(data: Grouped, analysis: Analysis, model: str) -> Fit:
    if data is analysis.data:
        return analysis.fit_named(model)
    return fit_model(data, *MODELS[name_for(data, model)], analysis.settings.seed)


def mortality_by_year(
    analysis: Analysis, model: str, pinned: tuple[Pinned, ...] = (), progress: Progress = no_progress
) -> pd.DataFrame:
    """By one of the paper's models, or by "random-year-classes"."""
    keys, rows = sample_keys(analysis.table), []
    for step, key in enumerate(keys):
        try:
            rows.append((*key, *_year_row(analysis, model, key, pinned)))
        except InputError as error:
            rows.append((*key, math.nan, math.nan, math.nan, "", "", str(error)))
        progress((step + 1) / len(keys))
    return pd.DataFrame(rows, columns=["year", "source", "Z", "lower", "upper", "model", "strong_ages", "note"])


def _year_row(analysis: Analysis, model: str, key: SampleKey, pinned: tuple[Pinned, ...]) -> tuple[object, ...]:
    if model == RANDOM_CLASSES:
        sample, settings = _elsewhere(analysis, key, pinned)
        line = random_classes(sample, line_start(sample, settings))
        require(line.slope > 0, "The numbers don't fall with age.")
        return line.z, *line.z_interval, f"Random year classes from age {line.first_age}", "", ""
    fit = _fit_to(_grouped_elsewhere(analysis, key, pinned), analysis, model)
    marked = listed(fit.curve.data.anomalies) if has_anomalies(fit.curve.case) else ""
    return fit.z, *fit.z_interval, fit.name, marked, fit.bound_note


def compare_years(
    analysis: Analysis,
    model: str,
    other: SampleKey,
    pinned: tuple[Pinned, ...] = (),
    draws: int = DRAWS,
    progress: Progress = no_progress,
) -> MortalityChange:
    return _change(analysis, model, _other_year(analysis, other, pinned), draws, progress)


def compare_years_by_model(
    analysis: Analysis,
    other: SampleKey,
    pinned: tuple[Pinned, ...] = (),
    draws: int = DRAWS,
    progress: Progress = no_progress,
) -> dict[str, MortalityChange]:
    """Under each model that both samples allow, as in the paper's Figure 7c. The multinomial is a last resort."""
    data, changes = _other_year(analysis, other, pinned), {}
    models = [name for name, fit in analysis.fits.items() if fit.errors.spread_range] or list(analysis.fits)
    for step, model in enumerate(models):
        with suppress(InputError):
            changes[model] = _change(analysis, model, data, draws, part_of(progress, step, len(models)))
    require(changes, f"No model can be fitted to both {analysis.data.sample.label} and {data.sample.label}.")
    return changes


def _other_year(analysis: Analysis, other: SampleKey, pinned: tuple[Pinned, ...]) -> Grouped:
    data, present = _grouped_elsewhere(analysis, other, pinned), analysis.data.sample
    require(data.sample.year != present.year, "Choose two different years to compare.")
    require(
        not set(data.sample.years) & set(present.years),
        f"{present.label} and {data.sample.label} have years in common. Choose years further apart, or pool fewer.",
    )
    return data


def _change(analysis: Analysis, model: str, other: Grouped, draws: int, progress: Progress) -> MortalityChange:
    fits = [analysis.fit_named(model), _fit_to(other, analysis, model)]
    fits.sort(key=lambda fit: fit.curve.data.sample.year or 0)
    seed = analysis.settings.seed
    early, late = (posterior(fit, draws, seed, part_of(progress, step, 2)) for step, fit in enumerate(fits))
    return mortality_change(early, late, seed)


def compare_designs(table: Table, pinned: tuple[Pinned, ...], progress: Progress = no_progress) -> pd.DataFrame:
    """Each design's best model. Designs are ranked together only if they share a sample and its groups."""
    rows, families = [], []
    for step, one in enumerate(pinned):
        row: dict[str, object] = {"design": one.name, "AICc": math.nan}
        family = ""
        try:
            analysis = analyse(table, one.settings)
            data, best = analysis.data, analysis.contenders.iloc[0]
            row |= {"sample": data.sample.label, "groups": len(data.observed), "strong_ages": listed(data.anomalies)}
            row |= {"best_model": best.name, **best[["Z", "lower", "upper", "AICc"]]}
            family = repr((data.sample.label, data.labels, best["distribution"] == "multinomial"))
        except InputError as error:
            row["note"] = str(error)
        rows.append(row)
        families.append(family)
        progress((step + 1) / len(pinned))
    columns = ["design", "sample", "groups", "strong_ages", "best_model", "Z", "lower", "upper", "AICc", "note"]
    result = selection.ranked(pd.DataFrame(rows, columns=columns).astype({"groups": "Int64"}), within=families)
    alone = [families.count(family) == 1 for family in families]
    result.loc[alone, ["delta", "akaike_weight"]] = math.nan
    notes = result.pop("note").astype(object)
    return result.assign(
        ranked_in_set=[
            None if families.count(family) == 1 else f"Set {families.index(family) + 1}" for family in families
        ],
        note=notes.mask(notes.isna() & pd.Series(alone, dtype=bool), "Not ranked: no other design has these groups."),
    )
