"""From the tables to the series that is combined: joining CVs, choosing or adding ages, and leaving values out."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data import Table
from fishidx_core.display.text import counted, listed, quoted, span, spans
from fishidx_core.errors import require
from fishidx_core.indices.series import Series, Subject
from fishidx_core.indices.settings import Settings
from fishidx_core.indices.validation import Indices
from fishidx_core.statistics.gridding import gridded

YOUNGEST_AGES = 3
MOST_INDICES = 400
LEAST_CV_OF_ZERO = 0.5
MOST_ZERO_SHARE = 1 / 3
MOSTLY_MATURE = 0.5


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _in_order(table: Table) -> list[str]:
    """The names as the file has them, or none if that is not known."""
    names = table.frame["index"].unique().tolist()
    return names if len(names) == 1 else [name for name in table.order if name in names]


def _partners(table: Table, cvs: Table) -> dict[str, str]:
    """For the CV file's names that are no index's: the index of nearly that name, or else in the same place."""
    names, given = _in_order(table), _in_order(cvs)
    spelt = {_plain(name): name for name in names if name not in given}
    partners = {name: spelt.pop(_plain(name)) for name in given if name not in names and _plain(name) in spelt}
    if len(names) != len(given):
        return partners
    pairs = [(partners.get(own, own), name) for own, name in zip(given, names, strict=True)]
    strays = {own: name for own, name in pairs if own != name}
    if not strays:
        return partners
    years, given_years = (own.frame.groupby("index")["year"].agg(set) for own in (table, cvs))
    # A known name out of place, or years that don't fit, show that the columns are in another order.
    in_step = all(own not in names and years[name] <= given_years[own] for own, name in strays.items())
    return partners | strays if in_step else partners


def cvs_from_file(table: Table, cvs: Table, settings: Settings, notes: list[str]) -> pd.Series:
    """A CV, or NaN, for each of the table's rows."""
    rows, given = table.rows("indices"), cvs.rows("cvs")
    if partners := _partners(table, cvs):
        pairs = listed(f"{quoted(own)} for {quoted(name)}" for own, name in partners.items())
        how = "spelling" if all(_plain(own) == _plain(name) for own, name in partners.items()) else "position"
        notes.append(f"The CV file's names differ, so they were matched by {how}: {pairs}. Check that this is right.")
        given = given.assign(index=given["index"].replace(partners))
    keys = ["index", "year", *(["age"] if "age" in given and "age" in rows else [])]
    require(not given.duplicated(keys).any(), "The CV file has ages, but the indices have none.")
    found = rows[keys].merge(given, how="left", on=keys)["cv"].set_axis(rows.index)
    require(
        found.notna().any(),
        f"The CV file matches no index and year. It names {listed(map(quoted, given['index'].unique()))}; "
        f"the indices are {listed(map(quoted, rows['index'].unique()))}. Give it the indices' names, or a column for "
        "each index, in the same order and with the same years.",
    )
    if unmatched := sorted(set(given["index"]) - set(rows["index"])):
        notes.append(f"The CV file's {listed(map(quoted, unmatched))} matches no index.")
    if settings.cv_file_holds == "se":
        found = found / rows["value"].where(rows["value"] > 0)
    notes.append(
        "The second file was read as standard errors in the indices' units, and divided by the values."
        if settings.cv_file_holds == "se"
        else "The second file was read as CVs (log-scale standard errors serve as CVs)."
    )
    return found.fillna(rows["cv"]) if "cv" in rows else found


def has_ages(table: Table) -> bool:
    return "age" in table.frame


def with_question(settings: Settings, table: Table, weights: Table | None) -> Settings:
    """The stock's course comes first, but needs its biomass: weights, and a survey of more than one age."""
    if settings.by_year_class is not None or not has_ages(table):
        return settings
    return replace(settings, by_year_class=not (weights and table.frame.groupby("index")["age"].nunique().max() > 1))


def by_year_class(table: Table, settings: Settings) -> bool:
    return settings.by_year_class is not False if has_ages(table) else table.by_year_class


def index_rows(
    table: Table, cvs: Table | None, settings: Settings, notes: list[str], weights: Table | None, maturity: Table | None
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
    if not by_year_class(table, settings):
        aged = _less_surveys_not_run(aged, notes)
        aged = _weighed(aged, weights, notes) if weights else aged
        spawners = _spawners(aged, maturity, notes) if weights and maturity else None
        sums = _summed_over_ages(aged if spawners is None else spawners, notes)
        added = "numbers" + " × weights" * bool(weights) + " × maturity" * (spawners is not None)
        notes.append(f"Each survey's {added} were added up over its ages.")
        return pd.concat([ageless, sums], ignore_index=True).assign(spawners=spawners is not None)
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


def _less_surveys_not_run(aged: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Assessments' files fill a missed year with zeros. A collapse would show in other years, or other surveys."""
    years = aged.groupby(["index", "year"])["value"].agg(["max", "size"])
    empty = years["max"].eq(0)
    others_caught = years["max"].groupby("year").transform("max") > 0
    missed = years.index[empty & empty.groupby("index").transform("sum").eq(1) & others_caught & (years["size"] > 2)]
    notes += [f"Left out {year} of {name}: it is zero at every age, as if it was not run." for name, year in missed]
    return aged[~pd.MultiIndex.from_frame(aged[["index", "year"]]).isin(missed)]


def _weighed(aged: pd.DataFrame, weights: Table, notes: list[str]) -> pd.DataFrame:
    """Numbers times mean weights. A missing weight is that of the age in the last year that has one, or the first."""
    given = weights.rows("weights")
    given = given[given["weight"] > 0]
    if "year" not in given:
        given = given.merge(aged[["year"]].drop_duplicates(), how="cross")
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


def _spawners(weighed: pd.DataFrame, maturity: Table, notes: list[str]) -> pd.DataFrame | None:
    """Of the surveys that reach an age at which most fish spawn; None if none does. A gap takes a neighbour's."""
    given = maturity.rows("maturity")
    grid = given.assign(year=given.get("year", 0)).pivot(index="year", columns="age", values="maturity")
    years, ages = weighed["year"].astype(int), weighed["age"].astype(int)
    grid = grid.reindex(index=grid.index.union(years.unique()), columns=grid.columns.union(ages.unique()))
    filled = grid.ffill().bfill().ffill(axis=1).fillna(0).stack()
    share = filled.reindex(pd.MultiIndex.from_arrays([years, ages])).set_axis(weighed.index)
    reaches = share.groupby(weighed["index"]).transform("max") >= MOSTLY_MATURE
    if not reaches.any():
        notes.append("No survey reaches the ages that spawn, so maturity is not used.")
        return None
    if not reaches.all():
        notes.append(f"Left out {listed(weighed['index'][~reaches].unique())}: too young to measure the spawners.")
    return weighed.assign(value=weighed["value"] * share)[reaches]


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
    table: Table, cvs: Table | None, settings: Settings, notes: list[str], weights: Table | None, maturity: Table | None
) -> pd.DataFrame:
    """Less what the settings leave out. Zeros are still there."""
    rows = index_rows(table, cvs, settings, notes, weights, maturity)
    known = {*rows["index"], *table.frame["index"]}
    if settings.left_out and has_ages(table) and by_year_class(table, settings):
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


def subject_of(table: Table, settings: Settings, weights: Table | None, rows: pd.DataFrame) -> Subject:
    if by_year_class(table, settings):
        return "year classes"
    if not has_ages(table):
        return "stock"
    return "spawners" if rows["spawners"].any() else "weight" if weights else "numbers"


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


def _cv_note(series: Series, lacking: Array, settings: Settings) -> str:
    names = [name for name, own in zip(series.names, lacking, strict=True) if own.any()]
    which = "any value" if lacking.sum() == series.present.sum() else f"{lacking.sum()} values of {listed(names)}"
    return (
        f"No CV is given for {which}, so all but the multiplicative model start from {settings.default_cv:g}, "
        "and estimate any further noise from the data."
    )


def _under_doubts(settings: Settings, pose: Callable[[Settings], Indices]) -> Indices:
    """A doubt about an index that is no longer in use has no effect."""
    usual = settings.without_doubts
    series = pose(usual).series
    distrusted = tuple(name for name in settings.distrusted if name in (*series.names, *series.surveys))
    suspected = (name for name in settings.suspected_improving if name in series.surveys)
    problem = pose(replace(usual, left_out=(*usual.left_out, *distrusted), improving=(*usual.improving, *suspected)))
    return replace(problem, distrusted=distrusted, undoubted_years=series.years if distrusted else None)


def posed(
    table: Table, cvs: Table | None, weights: Table | None, settings: Settings, maturity: Table | None = None
) -> Indices:
    settings.check()
    if settings != settings.without_doubts:
        return _under_doubts(settings, lambda own: posed(table, cvs, weights, own, maturity))
    notes: list[str] = []
    rows = rows_in_use(table, cvs, settings, notes, weights, maturity)
    series = series_of(rows, "year class" if by_year_class(table, settings) else "year", settings, notes)
    if settings.ages == "youngest" and series.ages.any() and (len(series.groups) > 1 or len(series.names) == 1):
        whole = posed(table, cvs, weights, replace(settings, ages="all"), maturity)
        unlinked = ["All ages are used, since the youngest alone can't be combined."] * (len(whole.rows) > len(rows))
        return replace(whole, notes=(*unlinked, *whole.notes))
    improvement = tuple((name, np.log1p(settings.yearly_improvement)) for name in settings.improving)
    lacking = series.present & np.isnan(series.cvs)
    series = replace(series, cvs=np.where(lacking, settings.default_cv, series.cvs), improvement=improvement)
    return Indices(series, settings, rows, tuple(notes), _cv_note(series, lacking, settings) if lacking.any() else "")
