"""The rows that every candidate is fitted to."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data import Table
from fishidx_core.display.text import counted, listed, quoted
from fishidx_core.errors import require

MID_YEAR = 0.5
YEARS_TO_JOIN = 3


@dataclass(frozen=True)
class FleetChoice:
    """Anything left as None comes from the file."""

    name: str
    used: bool = True
    years: tuple[int, int] | None = None
    ages: tuple[int, int] | None = None
    timing: float | None = None
    split_year: int | None = None
    """The first year of a new catchability: from then on the fleet counts as another."""


@dataclass(frozen=True, eq=False)
class Observations:
    rows: pd.DataFrame
    """fleet, year, age, cpue, year_class, x (age plus time of year) and log_cpue, sorted by fleet."""
    fleets: list[str]
    splits: dict[str, tuple[str, str]]
    notes: tuple[str, ...]
    fleet_order: list[str]
    """All in the file, then the later halves of splits, so that each keeps its colour."""

    @cached_property
    def fleet_index(self) -> Array:
        return pd.Index(self.fleets).get_indexer(self.rows["fleet"])

    @cached_property
    def year_classes(self) -> Array:
        return np.unique(self.rows["year_class"])

    @cached_property
    def class_index(self) -> Array:
        return np.searchsorted(self.year_classes, self.rows["year_class"])

    @cached_property
    def year_of_joining(self) -> Array:
        """When each fleet has enough years to take part in validation; infinity if it never does."""
        years = self.rows.groupby("fleet")["year"].unique()[self.fleets]
        return np.array([own[YEARS_TO_JOIN - 1] if len(own) >= YEARS_TO_JOIN else np.inf for own in years])

    @cached_property
    def extents(self) -> pd.DataFrame:
        """Each fleet's years, ages, time of year and number of values."""
        grouped = self.rows.assign(timing=self.rows["x"] - self.rows["age"]).groupby("fleet")
        return grouped.agg(
            first_year=("year", "min"),
            last_year=("year", "max"),
            youngest_age=("age", "min"),
            oldest_age=("age", "max"),
            timing=("timing", "mean"),
            values=("age", "size"),
        ).loc[self.fleets]


def observe(table: Table, choices: tuple[FleetChoice, ...] = (), timing: float | None = None) -> Observations:
    everything = table.rows("cpue")
    chosen = {choice.name: choice for choice in choices}
    names = everything["fleet"].unique().tolist()
    unknown = [quoted(name) for name in chosen if name not in names]
    require(not unknown, f"The data have no fleet {listed(unknown)}. The fleets are {listed(names)}.")
    notes: list[str] = []
    parts, splits, untimed = [], {}, []
    for name, rows in everything.groupby("fleet", sort=False):
        choice = chosen.get(name, FleetChoice(name))
        if not choice.used:
            continue
        for column, ends in (("year", choice.years), ("age", choice.ages)):
            rows = rows[rows[column].between(*ends)] if ends else rows
        rows = _usable(rows, name, notes)
        if rows.empty:
            continue
        given = timing if choice.timing is None else choice.timing
        require(given is None or 0 <= given <= 1, f"The time of year must be a fraction from 0 to 1; it is {given}.")
        when = pd.Series(rows.get("timing") if given is None else given, index=rows.index, dtype=float)
        if when.isna().any():
            untimed.append(name)
        rows = rows.assign(x=rows["age"] + when.fillna(MID_YEAR))
        if choice.split_year is not None:
            later = rows["year"] >= choice.split_year
            require(
                later.any() and not later.all(), f"{name} needs data on both sides of its split at {choice.split_year}."
            )
            splits[name] = f"{name} to {choice.split_year - 1}", f"{name} from {choice.split_year}"
            rows = rows.assign(fleet=np.where(later, splits[name][1], splits[name][0]))
        parts.append(rows)
    require(parts, "No values above zero are left to fit. Switch a fleet on, or widen its years and ages.")
    if untimed:
        notes.append(f"No time of year is given for {listed(untimed)}, so the middle of the year is used.")
    rows = pd.concat(parts, ignore_index=True)[["fleet", "year", "age", "cpue", "x"]]
    rows = rows.assign(year_class=rows["year"] - rows["age"], log_cpue=np.log(rows["cpue"]))
    order = [splits.get(name, [name])[0] for name in names] + [after for _, after in splits.values()]
    require(len(set(order)) == len(order), "A split would give two fleets the same name. Rename one of them.")
    return Observations(rows, rows["fleet"].unique().tolist(), splits, tuple(notes), order)


def _usable(rows: pd.DataFrame, fleet: str, notes: list[str]) -> pd.DataFrame:
    cohorts = rows[~rows["plus_group"]]
    kept = cohorts[cohorts["cpue"] > 0]
    if kept.empty:
        notes.append(f"{fleet} has no usable values in the chosen years and ages, and is left out.")
        return kept
    gaps = (np.ptp(cohorts["year"]) + 1) * (np.ptp(cohorts["age"]) + 1) - len(cohorts)
    zeros, plus = len(cohorts) - len(kept), len(rows) - len(cohorts)
    parts = [
        f"{counted(zeros, 'zero')} left out (a zero has no log)" if zeros else "",
        f"{counted(plus, 'plus-group value')} left out (it mixes year classes)" if plus else "",
        f"{counted(gaps, 'gap')} among its years and ages" if gaps else "",
    ]
    if any(parts):
        notes.append(f"{fleet}: {'; '.join(filter(None, parts))}.")
    return kept
