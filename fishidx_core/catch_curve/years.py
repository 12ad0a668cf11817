"""Looking beyond one sample: other years, and designs that the user has pinned."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import pandas as pd

from fishidx_core.aliases import Progress, no_progress, part_of
from fishidx_core.catch_curve.design import Design
from fishidx_core.catch_curve.fitting import Fitted
from fishidx_core.catch_curve.models import model as listed_model
from fishidx_core.catch_curve.models.base import AgeModel
from fishidx_core.catch_curve.models.cases import AVERAGE, CASES, CaseFit
from fishidx_core.catch_curve.models.posterior import DRAWS, MortalityChange, mortality_change, posterior
from fishidx_core.catch_curve.sample import USUAL_POOLED_YEARS, SampleKey, sample_keys, series
from fishidx_core.catch_curve.settings import Settings
from fishidx_core.catch_curve.validation import AgeSeries, posed
from fishidx_core.data import Table
from fishidx_core.display.text import listed
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import selection


@dataclass(frozen=True)
class Pinned:
    name: str
    settings: Settings


def pin(analysis: Fitted, name: str) -> Pinned:
    """The design with its suggestions filled in, so that it stays as it is now."""
    sample = analysis.data.sample
    settings = replace(analysis.settings, year=sample.year, design=analysis.data.design, lead=analysis.lead_model.key)
    return Pinned(name, settings)


def design_for(settings: Settings, key: SampleKey, pinned: tuple[Pinned, ...]) -> Design:
    """The last design pinned for the sample; or else the user's, less what belongs to one year's ages."""
    for one in reversed(pinned):
        if one.settings.year == key[0] and one.settings.source in (None, key[1]):
            return one.settings.design
    return settings.design.for_another_year


def elsewhere(analysis: Fitted, key: SampleKey, pinned: tuple[Pinned, ...] = ()) -> AgeSeries:
    """Another sample, pooled only if the present one is."""
    settings, present = analysis.settings, analysis.data.sample
    years = settings.pooled_years or (USUAL_POOLED_YEARS if present.is_pooled else 1)
    settings = replace(settings, design=design_for(settings, key, pinned), pooled_years=years)
    other = AgeSeries(series(analysis.table, *key, settings.sample_size), settings, stands_in=True)
    return replace(analysis.problem, stands_in=True) if other.sample.label == present.label else other


def mortality_by_year(
    analysis: Fitted, model: str, pinned: tuple[Pinned, ...] = (), progress: Progress = no_progress
) -> pd.DataFrame:
    """By any listed model, such as "Case 1, Dirichlet" or "random-year-classes"."""
    keys, rows, wanted = sample_keys(analysis.table), [], listed_model(model)
    for step, key in enumerate(keys):
        try:
            rows.append((*key, *_year_row(elsewhere(analysis, key, pinned), wanted)))
        except InputError as error:
            rows.append((*key, math.nan, math.nan, math.nan, "", "", str(error)))
        progress((step + 1) / len(keys))
    return pd.DataFrame(rows, columns=["year", "source", "Z", "lower", "upper", "model", "strong_ages", "note"])


def _year_row(ready: AgeSeries, used: AgeModel) -> tuple[object, ...]:
    found = ready.fit(used)
    if isinstance(found, CaseFit):
        marked = listed(ready.data.anomalies) * found.curve.has_anomalies
        return *found.estimate, found.name, marked, found.bound_note
    require(found.falls, "The numbers don't fall with age.")
    return *found.estimate, f"{used.name}, from age {found.first_age}", "", ""


def compare_years(
    analysis: Fitted,
    model: str,
    other: SampleKey,
    pinned: tuple[Pinned, ...] = (),
    draws: int = DRAWS,
    progress: Progress = no_progress,
) -> MortalityChange:
    return _change(analysis, model, _other_year(analysis, other, pinned), draws, progress)


def compare_years_by_model(
    analysis: Fitted,
    other: SampleKey,
    pinned: tuple[Pinned, ...] = (),
    draws: int = DRAWS,
    progress: Progress = no_progress,
) -> dict[str, MortalityChange]:
    """Under each model that both samples allow, as in the paper's Figure 7c. The multinomial is a last resort."""
    then, changes = _other_year(analysis, other, pinned), {}
    models = [key for key, case in analysis.cases.items() if case.errors.spread_range] or list(analysis.cases)
    for step, model in enumerate(models):
        with suppress(InputError):
            changes[model] = _change(analysis, model, then, draws, part_of(progress, step, len(models)))
    require(changes, f"No model can be fitted to both {analysis.data.sample.label} and {then.sample.label}.")
    return changes


def _other_year(analysis: Fitted, other: SampleKey, pinned: tuple[Pinned, ...]) -> AgeSeries:
    then, present = elsewhere(analysis, other, pinned), analysis.data.sample
    require(then.sample.year != present.year, "Choose two different years to compare.")
    require(
        not set(then.sample.years) & set(present.years),
        f"{present.label} and {then.sample.label} have years in common. Choose years further apart, or pool fewer.",
    )
    return then


def _change(analysis: Fitted, model: str, other: AgeSeries, draws: int, progress: Progress) -> MortalityChange:
    require(listed_model(model).key in CASES, "Two years are compared under one of the paper's cases.")
    cases, seed = [analysis.cases.get(model) or analysis.best, other.fit(CASES[model])], analysis.settings.seed
    cases.sort(key=lambda case: case.curve.data.sample.year or 0)
    early, late = (posterior(case, draws, seed, part_of(progress, step, 2)) for step, case in enumerate(cases))
    return mortality_change(early, late, seed)


def compare_designs(table: Table, pinned: tuple[Pinned, ...], progress: Progress = no_progress) -> pd.DataFrame:
    """Each design's best model. Designs are ranked together only if they share a sample and its groups."""
    rows, families = [], []
    for step, one in enumerate(pinned):
        row: dict[str, object] = {"design": one.name, "AICc": math.nan}
        family = ""
        try:
            best = posed(table, one.settings).fit(AVERAGE).fits[0]
            data = best.curve.data
            row |= {"sample": data.sample.label, "groups": len(data.observed), "strong_ages": listed(data.anomalies)}
            row |= {"best_model": best.name, "Z": best.z, "AICc": best.aicc}
            row["lower"], row["upper"] = best.z_interval
            family = repr((data.sample.label, data.labels, bool(best.errors.spread_range)))
        except InputError as error:
            row["note"] = str(error)
        rows.append(row)
        families.append(family)
        progress((step + 1) / len(pinned))
    columns = ["design", "sample", "groups", "strong_ages", "best_model", "Z", "lower", "upper", "AICc", "note"]
    result = selection.ranked(pd.DataFrame(rows, columns=columns).astype({"groups": "Int64"}), within=families)
    sets = pd.Series([f"Set {families.index(own) + 1}" if families.count(own) > 1 else None for own in families])
    result.loc[sets.isna(), ["delta", "akaike_weight"]] = math.nan
    notes = result.pop("note").astype(object)
    notes = notes.mask(notes.isna() & sets.isna(), "Not ranked: no other design has these groups.")
    return result.assign(ranked_in_set=sets, note=notes)
