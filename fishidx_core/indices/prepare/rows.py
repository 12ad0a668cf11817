"""The rows that are fitted: choosing ages, adding them up, and leaving values out."""

import numpy as np
import pandas as pd

from fishidx_core.data import Table
from fishidx_core.display.text import counted, listed, quoted, span, spans
from fishidx_core.errors import require
from fishidx_core.indices.prepare.cv_file import cvs_from_file
from fishidx_core.indices.prepare.series import Measure, Series
from fishidx_core.indices.settings import YOUNGEST_AGES, Settings
from fishidx_core.statistics.gridding import gridded

MOST_INDICES = 400
LEAST_CV_OF_ZERO = 0.5
MOST_ZERO_SHARE = 1 / 3


def has_ages(table: Table) -> bool:
    return "age" in table.frame


def by_year_class(table: Table, settings: Settings) -> bool:
    return settings.by_year_class if has_ages(table) else table.by_year_class


def index_rows(
    table: Table, cvs: Table | None, settings: Settings, notes: list[str], weights: Table | None = None
) -> pd.DataFrame:
    """index, survey, age, year, value and cv for each index on offer. By year class, the year is that of birth."""
    rows = table.rows("indices")
    cv = cvs_from_file(table, cvs, settings, notes) if cvs else rows.get("cv", np.nan)
    rows = rows.assign(cv=cv, survey=rows["index"])
    if not has_ages(table):
        return rows.assign(age=np.nan)
    aged, ageless = rows[rows["age"].notna()], rows[rows["age"].isna()]
    if isinstance(settings.ages, tuple):
        within = aged["age"].between(*settings.ages)
        require(within.any(), f"No index has ages {span(*settings.ages)}. The ages are {spans(aged['age'])}.")
        notes += [] if within.all() else [f"Only ages {spans(aged['age'][within])} are used."]
        aged = aged[within]
    if not settings.by_year_class:
        sums = _summed_over_ages(_weighed(aged, weights, notes) if weights else aged, notes)
        notes.append(f"Each survey's {'numbers × weights' if weights else 'numbers'} were added up over its ages.")
        return pd.concat([ageless, sums], ignore_index=True)
    if len(ageless):
        notes.append(
            f"Left out {listed(ageless['index'].unique())}: with no ages it measures years, not year classes. "
            "Combine by year to use it."
        )
    if aged["plus_group"].any():
        notes.append(f"Left out {counted(int(aged['plus_group'].sum()), 'plus-group value')}: each mixes year classes.")
    aged = aged[~aged["plus_group"]].sort_values(["index", "age"], kind="stable")
    aged = _youngest(aged, notes) if settings.ages == "youngest" else aged
    return aged.assign(index=_named_by_age(aged), year=aged["year"] - aged["age"].astype(int))


def _named_by_age(aged: pd.DataFrame) -> pd.Series:
    return aged["index"] + " " + aged["age"].astype(int).astype(str)


def _youngest(aged: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """An age that is hardly ever caught doesn't count as one of the three."""
    caught = (aged["value"] > 0).groupby([aged["index"], aged["age"]]).transform("sum") > 1
    place = aged["age"].where(caught).groupby(aged["index"]).rank(method="dense")
    oldest = aged["age"].where(place == YOUNGEST_AGES).groupby(aged["index"]).transform("max")
    kept = aged["age"] <= oldest.fillna(aged["age"])
    if not kept.all():
        used = listed(f"{name} {spans(ages)}" for name, ages in aged[kept].groupby("index")["age"])
        notes.append(f"Each survey's three youngest ages are used ({used}), since older ones reflect fishing too.")
    return aged[kept]


def _weighed(aged: pd.DataFrame, weights: Table, notes: list[str]) -> pd.DataFrame:
    """Numbers times mean weights. A missing weight is that of the age in the last year that has one, or the first."""
    given = weights.rows("weights")
    given = given[given["weight"] > 0]
    grid = given.pivot(index="year", columns="age", values="weight")
    ages = aged["age"].clip(upper=given["age"].max()) if given["plus_group"].any() else aged["age"]
    cells = pd.MultiIndex.from_arrays([aged["year"], ages.astype(int)])
    filled = grid.reindex(grid.index.union(pd.Index(aged["year"].unique()))).ffill().bfill()
    own, mass = (table.stack().reindex(cells).to_numpy() for table in (grid, filled))
    require(
        np.isfinite(own).any(),
        f"The weights (ages {spans(given['age'])}, {spans(given['year'])}) share no year and age with the indices "
        f"(ages {spans(aged['age'])}, {spans(aged['year'])}).",
    )
    if np.isnan(mass).any():
        notes.append(f"Left out age {spans(aged['age'][np.isnan(mass)])}: the weights don't cover it.")
    if (borrowed := np.isnan(own) & np.isfinite(mass)).any():
        notes.append(f"Weights are missing in {spans(aged['year'][borrowed])}, so a neighbouring year's stand in.")
    return aged.assign(value=aged["value"] * mass)[np.isfinite(mass)]


def _summed_over_ages(aged: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    parts = aged.assign(variance=(aged["value"] * aged["cv"]) ** 2).groupby(["index", "year"])
    sums = parts[["value", "variance"]].sum(skipna=False).assign(ages=parts.size()).reset_index()
    whole = sums["ages"] == sums["index"].map(aged.groupby("index")["age"].nunique())
    for name, years in sums[~whole].groupby("index")["year"]:
        notes.append(f"Left out {spans(years)} of {name}: not all of its ages are there to add up.")
    cv = np.sqrt(sums["variance"]) / sums["value"].where(sums["value"] > 0)
    return sums.assign(cv=cv, survey=sums["index"])[whole]


def _less_improvement(rows: pd.DataFrame, settings: Settings, notes: list[str]) -> pd.DataFrame:
    """Each value as its index would have had it with the catchability of its first year."""
    improving = rows["survey"].isin(settings.improving)
    years = rows["year"] - rows.groupby("index")["year"].transform("min")
    if improving.any():
        names, rate = listed(rows["survey"][improving].unique()), 100 * settings.yearly_improvement
        notes.append(f"The catchability of {names} is assumed to rise by {rate:g}% a year, which is taken out.")
    return rows.assign(value=rows["value"] / (1 + settings.yearly_improvement) ** (years * improving))


def rows_in_use(
    table: Table, cvs: Table | None, settings: Settings, notes: list[str], weights: Table | None = None
) -> pd.DataFrame:
    """Less what the settings leave out. Zeros are still there."""
    rows = index_rows(table, cvs, settings, notes, weights)
    known = {*rows["index"], *table.frame["index"]}
    if settings.left_out and has_ages(table) and settings.by_year_class:
        known |= set(_named_by_age(table.frame.dropna(subset="age")))
    offered = listed(rows["index"].unique())
    for names, purpose in ((settings.left_out, "leave out"), (settings.improving, "correct for better catching")):
        unknown = [quoted(name) for name in names if name not in known]
        require(not unknown, f"There is no index {listed(unknown)} to {purpose}. The indices are {offered}.")
    notes += [f"Left out {listed(settings.left_out)}, as you asked."] * bool(settings.left_out)
    rows = rows[~rows["index"].isin(settings.left_out) & ~rows["survey"].isin(settings.left_out)]
    require(len(rows), "Every index is left out, so there is nothing to fit.")
    rows = _less_improvement(rows, settings, notes) if settings.improving else rows
    if settings.values_left_out:
        dropped = pd.MultiIndex.from_frame(rows[["index", "year"]]).isin(settings.values_left_out)
        axis = "year class " * by_year_class(table, settings)
        for name, years in rows[dropped].groupby("index")["year"]:
            notes.append(f"Left out {name} for {axis}{spans(years)}, as you asked.")
        rows = rows[~dropped]
    count = rows["index"].nunique()
    require(count <= MOST_INDICES, f"There are {count} indices; the limit is {MOST_INDICES}.")
    require(not rows.duplicated(["index", "year"]).any(), "Two indices have the same name once their ages are added.")
    require(
        rows["cv"].isna().all() or rows["cv"].median() <= 2,
        "The CVs are mostly above 2, so they are probably percentages or standard errors. Give them as fractions, "
        "or say that they are standard errors.",
    )
    return rows


def measure_of(table: Table, settings: Settings, weights: Table | None) -> Measure:
    if by_year_class(table, settings):
        return "year classes"
    return "stock" if not has_ages(table) else "weight" if weights else "numbers"


def _zeros_as_small(rows: pd.DataFrame) -> pd.DataFrame:
    """Half of the index's smallest catch stands for each zero, since leaving zeros out would hide a collapse.

    That is only a rough figure, so it gives way to any index that caught something. Where none did, it keeps the
    index's usual CV, or a walk would pass over a run of empty years as noise. An index that is often zero
    would become a flat line and damp every change, so its zeros count only in those empty years.
    """
    caught = rows.where(rows["value"] > 0)[["value", "cv"]].groupby(rows["index"])
    zero = (rows["value"] == 0) & (caught["value"].transform("count") > 1)
    usual_cv = caught["cv"].transform("median")
    others_caught = rows.groupby("year")["value"].transform("max") > 0
    zero &= ~others_caught | ((rows["value"] == 0).groupby(rows["index"]).transform("mean") <= MOST_ZERO_SHARE)
    cv = usual_cv.mask(others_caught, np.fmax(usual_cv, LEAST_CV_OF_ZERO))
    return rows.assign(
        value=rows["value"].mask(zero, caught["value"].transform("min") / 2), cv=rows["cv"].mask(zero, cv)
    )


def series_of(rows: pd.DataFrame, axis: str, settings: Settings, notes: list[str]) -> Series:
    names, about = rows["index"].unique().tolist(), rows.drop_duplicates("index")
    zero = (rows["value"] == 0).to_numpy()
    rows = _zeros_as_small(rows) if settings.zeros == "small" and zero.any() else rows
    for (name, small), own in rows[zero].assign(small=lambda own: own["value"] > 0).groupby(["index", "small"]):
        outcome = "it counts as half of that index's smallest value" if small else "it is left out"
        notes.append(f"{name} is zero in {axis} {spans(own['year'])}. A zero has no log, so {outcome}.")
    rows = rows[rows["value"] > 0]
    years = np.unique(rows["year"])
    values, cvs = (gridded(rows[column], rows["index"], names, rows["year"], years) for column in ("value", "cv"))
    ages = about["age"].fillna(0).to_numpy(int)
    everything = Series(names, years, np.log(values), cvs, axis, about["survey"].tolist(), ages)
    series = everything.part(everything.present)
    if lone := [name for name in names if name not in series.names]:
        notes.append(f"Left out {listed(lone)}: an index with one value says nothing about change.")
    return series
