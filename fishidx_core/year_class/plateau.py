"""The plateau model's terms: each fleet catches fish fully from some age, and only those ages measure Z."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array
from fishidx_core.year_class.observations import Observations
from fishidx_core.year_class.polynomial import LEVEL, SLOPE, TERMS, TREND

AGES_PAST_PEAK = 2
"""At the peak, the gear's gain still equals the loss by death, so selection is complete only later."""


@dataclass(frozen=True, eq=False)
class Plateau:
    """The polynomial's six places keep their roles, with the years lived for x. A term for each young age follows."""

    last_year: int
    mean_year: float
    years: tuple[int, int]
    """The first and last whose Z the data measure. A year's Z runs from its survey to the next."""
    full_age: Array
    """(fleet,)"""
    measuring: Array
    """(fleet,): whether it has two or more ages on its plateau."""
    seen: Array
    """(fleet, age)"""
    youngest: Array
    """(fleet,): the age of its first term."""
    size: int

    def at(self, fleet: ArrayLike, age: ArrayLike, x: ArrayLike, year: ArrayLike) -> Array:
        """Shaped (row, term); NaN for a young age that the fleet has not caught."""
        fleet, age, year = (np.ravel(part).astype(int) for part in np.broadcast_arrays(fleet, age, year))
        lived = np.maximum(age - self.full_age[self.measuring].min(initial=self.full_age.max()), 0)
        terms = np.zeros((len(age), self.size))
        terms[:, LEVEL], terms[:, SLOPE] = 1, -lived
        if len(age):
            start = (year - lived).min()
            summed = np.vstack([np.zeros(2), self._shapes(np.arange(start, year.max())).cumsum(axis=0)])
            terms[:, TREND : TREND + 2] = summed[year - lived - start] - summed[year - start]
        young = np.flatnonzero(age < self.full_age[fleet])
        known = self.seen[fleet[young], age[young]]
        terms[young[known], TERMS + (age - self.youngest[fleet])[young[known]]] = 1
        terms[young[~known]] = np.nan
        return terms

    def mortality_terms(self, x: ArrayLike, year: ArrayLike) -> Array:
        """The Z of fully caught fish, whatever the age."""
        year = np.broadcast_arrays(x, year)[1]
        terms = np.zeros((len(year), self.size))
        terms[:, SLOPE], terms[:, TREND : TREND + 2] = 1, self._shapes(year)
        return terms

    def _shapes(self, year: Array) -> Array:
        """A line and a V, which make any path with knots at both ends and the middle. Both are level beyond the ends.

        They average 0 over the years, so the slope's coefficient is the mean Z.
        """
        first, last = self.years
        middle, half = (first + last) / 2, max(last - first, 1) / 2
        line = (np.clip(year, first, last) - middle) / half
        return np.column_stack([line, np.abs(line) - np.abs(np.arange(first, last + 1) - middle).mean() / half])


def plateaus(data: Observations, masks: list[Array], last_years: list[int]) -> list[Plateau]:
    """One for each window of rows. Each window finds its own ages of full selection, so none sees the future."""
    fleet, (year, age, log_cpue) = (
        data.fleet_index,
        (data.rows[name].to_numpy() for name in ("year", "age", "log_cpue")),
    )
    shape = len(data.fleets), age.max() + 1
    cell, youngest = np.ravel_multi_index((fleet, age), shape), data.extents["youngest_age"].to_numpy()
    found = []
    for used in masks:
        count = np.bincount(cell[used], minlength=np.prod(shape)).reshape(shape)
        means = np.bincount(cell[used], log_cpue[used], np.prod(shape)).reshape(shape) / np.where(count, count, np.nan)
        full = np.array(
            [_full_age(own, data.full_ages.get(name)) for name, own in zip(data.fleets, means, strict=True)]
        )
        measuring = ((count > 0) & (np.arange(shape[1]) >= full[:, None])).sum(axis=1) > 1
        measured = year[used & measuring[fleet] & (age >= full[fleet])] if measuring.any() else year[used]
        first = int(measured.min())
        found.append((year[used].mean(), (first, max(int(measured.max()) - 1, first)), full, measuring, count > 0))
    size = TERMS + max(0, *(int((full - youngest).max()) for _, _, full, _, _ in found))
    return [Plateau(last, *parts, youngest, size) for last, parts in zip(last_years, found, strict=True)]


def _full_age(mean_logs: Array, chosen: int | None) -> int:
    ages = np.flatnonzero(np.isfinite(mean_logs))
    if not ages.size:
        return 0
    if chosen is not None:
        return int(np.clip(chosen, ages[0], ages[-1]))
    return int(min(np.nanargmax(mean_logs) + AGES_PAST_PEAK, ages[-2:][0]))
