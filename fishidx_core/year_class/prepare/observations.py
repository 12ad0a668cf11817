"""The rows that every candidate is fitted to."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array, Years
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

    def known_before(self, target: int, rows: pd.DataFrame) -> Array:
        """Which of these rows validation may use to predict that year."""
        joined = self.year_of_joining[pd.Index(self.fleets).get_indexer(rows["fleet"])]
        return np.maximum(rows["year"].to_numpy(), joined) < target

    def before(self, target: int) -> "Observations":
        rows, zeros = (part[self.known_before(target, part)] for part in (self.rows, self.zeros))
        fleets = rows["fleet"].unique().tolist()
        return replace(self, rows=rows.reset_index(drop=True), fleets=fleets, zeros=censorable(zeros, rows))

    @cached_property
    def with_zeros(self) -> pd.DataFrame:
        """`rows`, then `zeros`, with the positions of their fleets and year classes."""
        both = pd.concat([self.rows, self.zeros], ignore_index=True) if len(self.zeros) else self.rows
        return both.assign(
            fleet_index=pd.Index(self.fleets).get_indexer(both["fleet"]),
            class_index=np.searchsorted(self.year_classes, both["year_class"]),
        )

    @cached_property
    def seen_young(self) -> Array:
        """For each year class, whether it was caught at one of the two youngest ages.

        The size of any other is mostly the model's guess at how many died before it was seen.
        """
        age = self.rows["age"].to_numpy()
        return np.isin(self.year_classes, self.rows["year_class"][age <= np.unique(age)[:YOUNG_AGES][-1]])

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
        year = self.rows["year"].to_numpy()
        years = (pd.unique(year[self.fleet_index == position]) for position in range(len(self.fleets)))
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
    for keys in (["fleet", "year"], ["fleet", "age"], ["year_class"]) if len(empty) else ():
        empty = empty.merge(caught[keys].drop_duplicates())
    return empty
