"""Looking beyond one sample: other years, and designs that the user has pinned."""

import math
from dataclasses import dataclass, replace

import pandas as pd

from fishidx_core.aliases import Progress, no_progress, part_of
from fishidx_core.catch_curve.analysis import MODELS, Analysis, Settings, analyse
from fishidx_core.catch_curve.bayes import DRAWS, MortalityChange, mortality_change, posterior
from fishidx_core.catch_curve.curve import has_anomalies
from fishidx_core.catch_curve.design import Design
from fishidx_core.catch_curve.fit import Fit, fit_model
from fishidx_core.catch_curve.grouping import group
from fishidx_core.catch_curve.sample import pick_sample, sample_keys
from fishidx_core.data import Table
from fishidx_core.display.text import listed
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import selection

SampleKey = tuple[int | None, str | None]


@dataclass(frozen=True)
class Pinned:
    name: str
    settings: Settings


def pin(analysis: Analysis, name: str) -> Pinned:
    """The design with its suggestions filled in, so that it stays as it is now."""
    return Pinned(name, replace(analysis.settings, year=analysis.data.sample.year, design=analysis.data.design))


def design_for(settings: Settings, key: SampleKey, pinned: tuple[Pinned, ...]) -> Design:
    """The last design pinned for the sample; or else the user's, less what belongs to one year's ages."""
    for one in reversed(pinned):
        if one.settings.year == key[0] and one.settings.source in (None, key[1]):
            return one.settings.design
    return replace(settings.design, plus_age=None, anomalies=None)


def fit_elsewhere(analysis: Analysis, model: str, key: SampleKey, pinned: tuple[Pinned, ...] = ()) -> Fit:
    """The model fitted to another sample. If that has no strong year class, the case without them is."""
    settings = analysis.settings
    sample = pick_sample(analysis.table, *key, settings.sample_size)
    if sample.label == analysis.data.sample.label:
        return analysis.fit_named(model)
    data = group(sample, design_for(settings, key, pinned))
    case, distribution = MODELS[model]
    return fit_model(
        data, case - 2 if has_anomalies(case) and not data.anomalies else case, distribution, settings.seed
    )


def mortality_by_year(
    analysis: Analysis, model: str, pinned: tuple[Pinned, ...] = (), progress: Progress = no_progress
) -> pd.DataFrame:
    keys, rows = sample_keys(analysis.table), []
    for step, key in enumerate(keys):
        try:
            fit = fit_elsewhere(analysis, model, key, pinned)
            marked = listed(fit.curve.data.anomalies) if has_anomalies(fit.curve.case) else ""
            rows.append((*key, fit.z, *fit.z_interval, fit.name, marked, fit.bound_note))
        except InputError as error:
            rows.append((*key, math.nan, math.nan, math.nan, "", "", str(error)))
        progress((step + 1) / len(keys))
    return pd.DataFrame(rows, columns=["year", "source", "Z", "lower", "upper", "model", "strong_ages", "note"])


def compare_years(
    analysis: Analysis,
    model: str,
    other: SampleKey,
    pinned: tuple[Pinned, ...] = (),
    draws: int = DRAWS,
    progress: Progress = no_progress,
) -> MortalityChange:
    fits = [analysis.fit_named(model), fit_elsewhere(analysis, model, other, pinned)]
    years = [fit.curve.data.sample.year or 0 for fit in fits]
    require(years[0] != years[1], "Choose two different years to compare.")
    seed = analysis.settings.seed
    early, late = (
        posterior(fit, draws, seed, part_of(progress, step, 2))
        for step, fit in enumerate(fits if years[0] < years[1] else fits[::-1])
    )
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
