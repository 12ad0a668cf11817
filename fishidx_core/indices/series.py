"""Indices on one grid, checked for what combining them needs."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from fishidx_core.aliases import Array
from fishidx_core.data import Table
from fishidx_core.display.text import counted, listed, quoted, spans
from fishidx_core.errors import InputError, require
from fishidx_core.indices.settings import Settings

MOST_INDICES = 400


class Disconnected(InputError):
    """The indices fall into `groups` with no year in common."""

    def __init__(self, message: str, groups: list[list[str]]) -> None:
        super().__init__(message)
        self.groups = groups


@dataclass(frozen=True, eq=False)
class Series:
    """Arrays are shaped (index, year), NaN where there is no value. Every year has at least one."""

    names: list[str]
    years: Array
    logs: Array
    cvs: Array
    axis: str = "year"
    """"year", or "year class" for indices at age."""

    @property
    def present(self) -> Array:
        return np.isfinite(self.logs)

    @property
    def axis_plural(self) -> str:
        return "years" if self.axis == "year" else "year classes"

    def ratios_of(self, logs: Array) -> Array:
        """From each year to the next, shaped (index, step); NaN where a year is skipped."""
        return np.where(np.diff(self.years) == 1, np.exp(np.diff(logs)), np.nan)

    def only(self, indices: Array | None = None, years: Array | None = None) -> "Series":
        """Part of the series by masks, less any index left with one value and any year left with none."""
        usable = self.present & (True if years is None else years)
        kept = (usable.sum(axis=1) > 1) & (True if indices is None else indices)
        names = [name for name, keep in zip(self.names, kept, strict=True) if keep]
        require(
            len(names) > 1,
            f"Combining needs at least two indices with two or more values; "
            f"found {listed(map(quoted, names)) or 'none'}.",
        )
        cells = np.ix_(kept, usable[kept].any(axis=0))
        part = replace(self, names=names, years=self.years[cells[1][0]], logs=self.logs[cells], cvs=self.cvs[cells])
        part._check_overlap()
        return part

    def _check_overlap(self) -> None:
        count, labels = connected_components(self.present @ self.present.T, directed=False)
        if count > 1:
            groups = [
                [name for name, own in zip(self.names, labels, strict=True) if own == label] for label in range(count)
            ]
            described = [
                f"{listed(group, 4)} ({spans(self.years[self.present[labels == label].any(axis=0)])})"
                for label, group in enumerate(groups)
            ]
            raise Disconnected(
                f"These groups of indices don't overlap, so nothing links their scales: {'; '.join(described)}. "
                "Combine one group at a time, or add an index that spans them.",
                groups,
            )


def has_ages(table: Table) -> bool:
    return "age" in table.frame


def index_rows(table: Table, cvs: Table | None, settings: Settings, notes: list[str]) -> pd.DataFrame:
    """index, year, value and cv for every index on offer; the year is the year class for indices at age."""
    rows = table.rows("indices")
    rows = rows.assign(cv=_cvs_from_file(rows, cvs, settings, notes) if cvs else rows.get("cv", np.nan))
    if not has_ages(table):
        return rows
    aged, ageless = rows[rows["age"].notna()], rows[rows["age"].isna()]
    if not settings.by_year_class:
        return pd.concat([ageless, _summed_over_ages(aged, notes)], ignore_index=True)
    if len(ageless):
        notes.append(
            f"Left out {listed(ageless['index'].unique())}: with no ages it measures years, not year classes. "
            "Combine by year to use it."
        )
    if aged["plus_group"].any():
        notes.append(f"Left out {counted(int(aged['plus_group'].sum()), 'plus-group value')}: each mixes year classes.")
    aged = aged[~aged["plus_group"]].sort_values(["index", "age"], kind="stable")
    age = aged["age"].astype(int)
    return aged.assign(index=aged["index"] + " " + age.astype(str), year=aged["year"] - age)


def _summed_over_ages(aged: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    parts = aged.assign(variance=(aged["value"] * aged["cv"]) ** 2).groupby(["index", "year"])
    sums = parts[["value", "variance"]].sum(skipna=False).assign(ages=parts.size()).reset_index()
    whole = sums["ages"] == sums["index"].map(aged.groupby("index")["age"].nunique())
    notes.append("Each survey's values were added up over its ages.")
    for name, years in sums[~whole].groupby("index")["year"]:
        notes.append(f"Left out {spans(years)} of {name}: not all of its ages are there to add up.")
    return sums.assign(cv=np.sqrt(sums["variance"]) / sums["value"].where(sums["value"] > 0))[whole]


def _cvs_from_file(rows: pd.DataFrame, cvs: Table, settings: Settings, notes: list[str]) -> pd.Series:
    given = cvs.rows("cvs")
    keys = ["index", "year", *(["age"] if "age" in given and "age" in rows else [])]
    require(not given.duplicated(keys).any(), "The CV file has ages, but the indices have none.")
    found = rows[keys].merge(given, how="left", on=keys)["cv"].set_axis(rows.index)
    require(
        found.notna().any(),
        f"The CV file matches no index and year. It names {listed(map(quoted, given['index'].unique()))}; "
        f"the indices are {listed(map(quoted, rows['index'].unique()))}.",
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


def series_of(table: Table, cvs: Table | None, settings: Settings, notes: list[str]) -> Series:
    rows = index_rows(table, cvs, settings, notes)
    offered = rows["index"].unique().tolist()
    unknown = [quoted(name) for name in settings.left_out if name not in offered]
    require(not unknown, f"There is no index {listed(unknown)} to leave out. The indices are {listed(offered)}.")
    rows = rows[~rows["index"].isin(settings.left_out)]
    names = rows["index"].unique().tolist()
    require(len(names) <= MOST_INDICES, f"There are {len(names)} indices; the limit is {MOST_INDICES}.")
    require(not rows.duplicated(["index", "year"]).any(), "Two indices have the same name once their ages are added.")
    require(
        rows["cv"].isna().all() or rows["cv"].median() <= 2,
        "The CVs are mostly above 2, so they are probably percentages or standard errors. Give them as fractions, "
        "or say that they are standard errors.",
    )
    axis = "year class" if has_ages(table) and settings.by_year_class else "year"
    for name, years in rows[rows["value"] == 0].groupby("index")["year"]:
        notes.append(f"{name} is zero in {axis} {spans(years)}. A zero has no log, so it is left out.")
    rows = rows[rows["value"] > 0]
    years = np.unique(rows["year"])
    values, spread = (
        rows.pivot(index="index", columns="year", values=column).reindex(names).to_numpy(float)
        for column in ("value", "cv")
    )
    series = Series(names, years, np.log(values), spread, axis).only()
    if lone := [name for name in names if name not in series.names]:
        notes.append(f"Left out {listed(lone)}: an index with one value says nothing about change.")
    if empty := sorted(set(range(series.years[0], series.years[-1])) - set(series.years)):
        notes.append(f"No index has a value for {axis} {spans(empty)}, so there is no estimate for it.")
    for name, present in zip(series.names, series.present, strict=True):
        if np.diff(series.years[present]).min() > 1:
            notes.append(
                f"{name} never runs in consecutive years: the growth-rate model can't use it, but the others do."
            )
    return series
