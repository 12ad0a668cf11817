"""Catch and survey weights on one grid of years and ages."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data import Table
from fishidx_core.display.text import counted, spans
from fishidx_core.errors import InputError, require
from fishidx_core.statistics.gridding import gridded

Unit = Literal["", "g", "kg", "lb"]
GRAMS = {"g": 1.0, "kg": 1000.0, "lb": 453.59237}
PAPER_AGES = (4, 9)
SUSPECT_RATIO = 30
"""Weights of the same fish that differ by this many times are in different units."""


class UnitMismatch(InputError):
    """The survey weights look a thousand times larger or smaller than the catch weights."""

    def __init__(self, message: str, likely_units: tuple[Unit, Unit]) -> None:
        super().__init__(message)
        self.likely_units = likely_units


@dataclass(frozen=True, eq=False)
class WeightSeries:
    """Arrays are shaped (year, age), NaN where missing. The last year is the one to forecast."""

    years: Array
    ages: Array
    catch: Array
    survey: Array
    plus_group: Array
    """Where the catch weight, or for the forecast year the one before it, is of a plus group."""
    notes: tuple[str, ...]

    @cached_property
    def cohort_last_year(self) -> Array:
        """cWlast. A plus group is not a cohort, so it neither has one nor gives one."""
        earlier = np.full(self.catch.shape, np.nan)
        earlier[1:, 1:] = np.where(self.plus_group, np.nan, self.catch)[:-1, :-1]
        return np.where(self.plus_group, np.nan, earlier)

    @cached_property
    def constant(self) -> Array:
        """By age: whether its weight never changes. Two rounded weights may agree by chance, but not at every age."""
        known = np.isfinite(self.catch).sum(axis=0)
        same = np.fmax.reduce(self.catch) == np.fmin.reduce(self.catch)
        return same & (known >= (2 if same[known > 0].all() else 3))

    @property
    def default_ages(self) -> tuple[int, int]:
        """The paper's where the data have them all; otherwise every age that follows another."""
        followed = self.ages[np.isfinite(self.cohort_last_year).any(axis=0)].tolist() or self.ages.tolist()
        has_them = followed[0] <= PAPER_AGES[0] and followed[-1] >= PAPER_AGES[1]
        return PAPER_AGES if has_them else (followed[0], followed[-1])

    def positions(self, cases: pd.DataFrame) -> tuple[Array, Array]:
        return cases["year"].to_numpy() - self.years[0], cases["age"].to_numpy() - self.ages[0]

    def long(self, **arrays: Array) -> pd.DataFrame:
        years, ages = np.meshgrid(self.years, self.ages, indexing="ij")
        return pd.DataFrame({name: values.ravel() for name, values in dict(year=years, age=ages, **arrays).items()})


def on_grid(rows: pd.DataFrame, column: str, years: Array, ages: Array) -> Array:
    return gridded(rows[column], rows["year"], years, rows["age"], ages)


def series_of(catch: Table, survey: Table | None, unit: str, survey_unit: str) -> WeightSeries:
    notes: list[str] = []
    rows = _positive(catch, "catch", notes)
    require(rows["year"].nunique() >= 2, "A forecast needs catch weights above zero for at least two years.")
    years = np.arange(rows["year"].min(), rows["year"].max() + 2)
    ages = np.arange(rows["age"].min(), rows["age"].max() + 1)
    weights = on_grid(rows, "weight", years, ages)
    plus_group = on_grid(rows, "plus_group", years, ages) == 1
    plus_group[-1] = plus_group[-2]
    surveyed = np.full(weights.shape, np.nan)
    if survey is not None:
        rows = _positive(survey, "survey", notes)
        usable = rows[~rows["plus_group"] & rows["year"].isin(years) & rows["age"].isin(ages)]
        if unused := len(rows) - len(usable):
            notes.append(
                f"Not used: {counted(unused, 'survey weight')} of a plus group, or outside the catch's years and ages."
            )
        surveyed = on_grid(usable, "weight", years, ages)
        if unit and survey_unit and unit != survey_unit:
            surveyed = surveyed * GRAMS[survey_unit] / GRAMS[unit]
            notes.append(f"The survey weights were converted from {survey_unit} to {unit}.")
        _check_units(weights, surveyed)
    return WeightSeries(years, ages, weights, surveyed, plus_group, tuple(notes))


def _positive(table: Table, what: str, notes: list[str]) -> pd.DataFrame:
    rows = table.rows("weights")
    require("year" in rows, f"The {what} weights have no years. A forecast needs the weights of each year.")
    zero = rows["weight"].to_numpy() <= 0
    if not zero.any():
        return rows
    notes.append(
        f"{counted(int(zero.sum()), f'{what} weight')} of zero, in {spans(rows['year'][zero])}, taken as missing."
    )
    return rows[~zero]


def _check_units(catch: Array, survey: Array) -> None:
    ratios = (survey / catch)[np.isfinite(survey / catch)]
    require(ratios.size, "The survey weights share no year and age with the catch weights.")
    ratio = float(np.median(ratios))
    if not 1 / SUSPECT_RATIO < ratio < SUSPECT_RATIO:
        times, way = (ratio, "larger") if ratio > 1 else (1 / ratio, "smaller")
        raise UnitMismatch(
            f"The survey weights are about {times:.0f} times {way} than the catch weights, so one file is "
            "probably in grams and the other in kilograms. Set the unit of each.",
            ("kg", "g") if ratio > 1 else ("g", "kg"),
        )
