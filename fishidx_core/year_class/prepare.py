"""From a table of catch rates to the rows that every model is fitted to."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array, Years
from fishidx_core.data import Table
from fishidx_core.display.text import counted, listed, quoted
from fishidx_core.errors import require
from fishidx_core.statistics.gridding import gridded

YEARS_TO_JOIN = 3
YOUNG_AGES = 2


@dataclass(frozen=True, eq=False)
class Observations:
    rows: pd.DataFrame
    """fleet, year, age, cpue, year_class, x (age plus time of year) and log_cpue, sorted by fleet."""
    fleets: list[str]
    splits: dict[str, tuple[str, str]]
    notes: tuple[str, ...]
    fleet_order: list[str]
    """All in the file, then the later halves of splits, so that each keeps its colour."""
    zeros: pd.DataFrame
    """The zeros that are censored, with the same columns as `rows`."""
    full_ages: dict[str, int]
    """The ages of full selection that the user has set."""
    zeros_left_out: int
    """Those that censoring would keep, in fleets that catch grown fish."""
    cut_short: tuple[str, ...]
    """The fleets whose oldest ages were left out, as a plus group or by choice."""
    juveniles: tuple[str, ...]
    """The fleets of young fish, whose every age has a catchability of its own under any model."""

    @property
    def count(self) -> int:
        return len(self.rows) + len(self.zeros)

    @property
    def grown_fleets(self) -> list[str]:
        return [fleet for fleet in self.fleets if fleet not in self.juveniles]

    @cached_property
    def years(self) -> Years:
        return int(self.rows["year"].min()), int(self.rows["year"].max())

    @cached_property
    def oldest_age(self) -> int:
        return int(self.rows["age"].max())

    def positions(self, fleets: pd.Series) -> Array:
        places = {name: place for place, name in enumerate(self.fleets)}
        return np.array([places[name] for name in fleets.tolist()], int)

    def known_before(self, target: int, rows: pd.DataFrame) -> Array:
        """Which of these rows validation may use to predict that year."""
        joined = self.year_of_joining[self.positions(rows["fleet"])]
        return np.maximum(rows["year"].to_numpy(), joined) < target

    def before(self, target: int) -> "Observations":
        rows, zeros = (part[self.known_before(target, part)] for part in (self.rows, self.zeros))
        fleets = rows["fleet"].unique().tolist()
        require(fleets, f"No fleet has {YEARS_TO_JOIN} years before {target}.")
        return replace(self, rows=rows.reset_index(drop=True), fleets=fleets, zeros=censorable(zeros, rows))

    @cached_property
    def with_zeros(self) -> pd.DataFrame:
        return pd.concat([self.rows, self.zeros], ignore_index=True) if len(self.zeros) else self.rows

    @cached_property
    def seen_young(self) -> Array:
        """For each year class, whether it was caught at one of the two youngest ages.

        The size of any other is mostly the model's guess at how many died before it was seen.
        """
        age = self.rows["age"].to_numpy()
        return np.isin(self.year_classes, self.rows["year_class"][age <= np.unique(age)[:YOUNG_AGES][-1]])

    @cached_property
    def mean_logs(self) -> Array:
        """Shaped (fleet, age); NaN where there are none."""
        return caught_by_age(self.rows)[1]

    @cached_property
    def fleet_index(self) -> Array:
        return self.positions(self.rows["fleet"])

    @cached_property
    def year_classes(self) -> Array:
        return np.unique(self.rows["year_class"])

    @cached_property
    def class_index(self) -> Array:
        return np.searchsorted(self.year_classes, self.rows["year_class"])

    @cached_property
    def year_of_joining(self) -> Array:
        """When each fleet has enough years to take part in validation; infinity if it never does."""
        year = self.rows["year"].to_numpy()
        years = (np.unique(year[self.fleet_index == position]) for position in range(len(self.fleets)))
        return np.array([own[YEARS_TO_JOIN - 1] if len(own) >= YEARS_TO_JOIN else np.inf for own in years])

    @cached_property
    def extents(self) -> pd.DataFrame:
        """Each fleet's years, ages, time of year and number of values."""
        year, age, x = (self.rows[column].to_numpy() for column in ("year", "age", "x"))
        fleets = (self.fleet_index == position for position in range(len(self.fleets)))
        rows = [
            (year[own].min(), year[own].max(), age[own].min(), age[own].max(), (x - age)[own].mean(), own.sum())
            for own in fleets
        ]
        columns = ["first_year", "last_year", "youngest_age", "oldest_age", "timing", "values"]
        return pd.DataFrame(rows, pd.Index(self.fleets, name="fleet"), columns)

    def grid(self, fleet: str, values: ArrayLike) -> Array:
        """One fleet's share of a value for each row, shaped (year, age) from its first of each to its last."""
        own = self.fleet_index == self.fleets.index(fleet)
        year, age = (self.rows[column].to_numpy()[own] for column in ("year", "age"))
        years, ages = (np.arange(labels.min(), labels.max() + 1) for labels in (year, age))
        return gridded(np.asarray(values)[own], year, years, age, ages)


def censorable(empty: pd.DataFrame, caught: pd.DataFrame) -> pd.DataFrame:
    """A year or an age of nothing but zeros was probably not recorded, and a year class of them has no size."""
    kept = np.ones(len(empty), bool)
    for names in (["fleet", "year"], ["fleet", "age"], ["year_class"]) if len(empty) else ():
        asked, seen = (list(zip(*(rows[name].tolist() for name in names), strict=True)) for rows in (empty, caught))
        kept &= list(map(set(seen).__contains__, asked))
    return empty[kept]


def logs_or_limits(cpue: Array, fleet: Array) -> Array:
    """A censored zero lies below half of its fleet's smallest catch rate."""
    smallest = np.full(fleet.max() + 1, np.inf)
    np.minimum.at(smallest, fleet[cpue > 0], cpue[cpue > 0])
    return np.log(np.where(cpue > 0, cpue, smallest[fleet] / 2))


AGES_PAST_PEAK = 2
"""At the peak, the gear's gain still equals the loss by death, so selection is complete only later."""
CLIFF = 20
"""No death rate leaves so small a part of a year class a year later. Past such a fall, a fleet catches only strays."""


def caught_by_age(rows: pd.DataFrame) -> tuple[list[str], Array, Array]:
    """The fleets; and shaped (fleet, age), the mean log of the catch rates above zero (or NaN), and their count."""
    caught = rows["cpue"].to_numpy() > 0
    names, age, cpue = (rows[name].to_numpy()[caught] for name in ("fleet", "age", "cpue"))
    fleet, names = pd.factorize(names)
    totals, counts = np.zeros((2, len(names), age.max() + 1))
    np.add.at(totals, (fleet, age), np.log(cpue))
    np.add.at(counts, (fleet, age), 1)
    return names.tolist(), totals / np.where(counts, counts, np.nan), counts


def full_age(mean_logs: Array, chosen: int | None = None) -> int:
    """`mean_logs` is indexed by age. Past the highest of them, and no later than the last age but one."""
    ages = np.flatnonzero(np.isfinite(mean_logs))
    if chosen is not None:
        return int(np.clip(chosen, ages[0], ages[-1]))
    return int(min(np.nanargmax(mean_logs) + AGES_PAST_PEAK, ages[-2:][0]))


def _last_well_caught(means: Array, counts: Array) -> int:
    """Before any cliff, and caught in at least half as many years as the fleet's commonest age."""
    ages = np.flatnonzero(counts)
    strays = np.cumsum(np.r_[False, np.diff(means[ages]) < -np.log(CLIFF) * np.diff(ages)]) > 0
    return int(ages[~strays & (counts[ages] >= counts.max() / 2)].max(initial=-1))


def full_ages(rows: pd.DataFrame, chosen: Mapping[str, int]) -> dict[str, int]:
    """For the fleets that measure Z: those that catch two ages of grown fish well, or whose age the user has chosen.

    Fish count as grown from the youngest age at which any fleet is seen to be two past its peak.
    """
    full, last_well_caught, levelled = {}, {}, []
    for fleet, means, counts in zip(*caught_by_age(rows), strict=True):
        age = full_age(means, chosen.get(fleet))
        if np.count_nonzero(counts[age:]) < 2:
            continue
        full[fleet], last_well_caught[fleet] = age, _last_well_caught(means, counts)
        if last_well_caught[fleet] > age >= np.nanargmax(means) + AGES_PAST_PEAK:
            levelled.append(age)
    grown = min(levelled, default=0)
    measuring = [fleet for fleet, age in full.items() if last_well_caught[fleet] > max(age, grown) or fleet in chosen]
    return {fleet: full[fleet] for fleet in measuring or full}


def juvenile_fleets(rows: pd.DataFrame, chosen: Mapping[str, int]) -> tuple[str, ...]:
    """Those of several ages that catch no grown fish well. How fast fish leave them says nothing about deaths."""
    measuring = full_ages(rows, chosen)
    grown = min(measuring.values(), default=0)
    return tuple(
        fleet
        for fleet, means, counts in zip(*caught_by_age(rows), strict=True)
        if fleet not in measuring and np.count_nonzero(counts) > 1 and _last_well_caught(means, counts) < grown
    )


Zeros = Literal["omit", "censor"]
MID_YEAR = 0.5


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
    plus_group: bool = False
    """Takes the file's oldest age as holding all older fish too, though the file doesn't mark it so."""
    full_selection_age: int | None = None
    """Where its plateau starts. None finds it from the catch rates."""


def observe(
    table: Table,
    choices: tuple[FleetChoice, ...] = (),
    timing: float | None = None,
    zeros: Zeros = "omit",
    juveniles_apart: bool = True,
) -> Observations:
    everything = table.rows("cpue")
    chosen = {choice.name: choice for choice in choices}
    names = everything["fleet"].unique().tolist()
    unknown = [quoted(name) for name in chosen if name not in names]
    require(not unknown, f"The data have no fleet {listed(unknown)}. The fleets are {listed(names)}.")
    notes: list[str] = []
    full_ages: dict[str, int] = {}
    cut_short: list[str] = []
    parts, splits, untimed = [], {}, []
    for name, rows in everything.groupby("fleet", sort=False):
        choice = chosen.get(name, FleetChoice(name))
        if not choice.used:
            continue
        oldest = rows["age"].max()
        if choice.plus_group:
            rows = rows.assign(plus_group=rows["plus_group"] | (rows["age"] == oldest))
        for column, ends in (("year", choice.years), ("age", choice.ages)):
            rows = rows[rows[column].between(*ends)] if ends else rows
        rows = rows[~rows["plus_group"]] if _any_usable(rows, name, zeros, notes) else rows[:0]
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
            caught = later[rows["cpue"] > 0]
            require(
                caught.any() and not caught.all(),
                f"{name} needs data on both sides of its split at {choice.split_year}.",
            )
            splits[name] = f"{name} to {choice.split_year - 1}", f"{name} from {choice.split_year}"
            rows = rows.assign(fleet=np.where(later, splits[name][1], splits[name][0]))
        parts.append(rows)
        names_now = splits.get(name, [name])
        if choice.full_selection_age is not None:
            full_ages |= dict.fromkeys(names_now, choice.full_selection_age)
        if rows["age"].max() < oldest:
            cut_short += names_now
    require(parts, "No values above zero are left to fit. Switch a fleet on, or widen its years and ages.")
    if untimed:
        notes.append(f"No time of year is given for {listed(untimed)}, so the middle of the year is used.")
    rows = pd.concat(parts, ignore_index=True)[["fleet", "year", "age", "cpue", "x"]]
    rows = rows.assign(year_class=rows["year"] - rows["age"])
    caught, empty = rows[rows["cpue"] > 0].reset_index(drop=True), rows[rows["cpue"] <= 0]
    caught = caught.assign(log_cpue=np.log(caught["cpue"]))
    censored = _censored(empty, caught, notes) if zeros == "censor" and len(empty) else empty[:0]
    order = [splits.get(name, [name])[0] for name in names] + [after for _, after in splits.values()]
    require(len(set(order)) == len(order), "A split would give two fleets the same name. Rename one of them.")
    juveniles = juvenile_fleets(caught, full_ages) if juveniles_apart else ()
    if juveniles:
        notes.append(f"Only young fish are well caught in {listed(juveniles)}, which inform year classes and not Z.")
    left_out = 0 if zeros == "censor" else len(censorable(empty[~empty["fleet"].isin(juveniles)], caught))
    fleets = caught["fleet"].unique().tolist()
    return Observations(
        caught, fleets, splits, tuple(notes), order, censored, full_ages, left_out, tuple(cut_short), juveniles
    )


def _any_usable(rows: pd.DataFrame, fleet: str, zeros: Zeros, notes: list[str]) -> bool:
    cohort = ~rows["plus_group"].to_numpy()
    year, age, cpue = (rows[column].to_numpy()[cohort] for column in ("year", "age", "cpue"))
    empty, plus = int((cpue <= 0).sum()), len(rows) - len(cpue)
    if empty == len(cpue):
        notes.append(f"{fleet} has no usable values in the chosen years and ages, and is left out.")
        return False
    gaps = (np.ptp(year) + 1) * (np.ptp(age) + 1) - len(cpue)
    parts = [
        counted(empty, "zero") + " left out (a zero has no log)" * (zeros == "omit") if empty else "",
        f"{counted(plus, 'plus-group value')} left out (it mixes year classes)" if plus else "",
        f"{counted(gaps, 'gap')} among its years and ages" if gaps else "",
    ]
    if any(parts):
        notes.append(f"{fleet}: {'; '.join(filter(None, parts))}.")
    return True


def _censored(empty: pd.DataFrame, caught: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    kept = censorable(empty, caught)
    if len(kept):
        notes.append(f"{counted(len(kept), 'zero')} censored: taken as below half of the fleet's smallest catch rate.")
    if len(kept) < len(empty):
        notes.append(
            f"{counted(len(empty) - len(kept), 'zero')} left out, where a fleet's whole year or age, "
            "or a whole year class, has nothing else."
        )
    return kept
