"""The state-space model's parts: year classes followed over a grid of years and ages, and the fleets' view of them.

The unknowns are log N in each cell, and each fleet's drift there, rather than the steps that add up to them. It is the
same model, but a row then touches only a few unknowns.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, vstack

from fishidx_core.aliases import Array, Years
from fishidx_core.display.text import counted
from fishidx_core.errors import require
from fishidx_core.statistics.distributions import DISTRIBUTIONS
from fishidx_core.year_class.models import mixed_model
from fishidx_core.year_class.models.assumptions import ESTIMATED_FROM, Assumptions
from fishidx_core.year_class.models.mixed_model import MixedModel, Solution
from fishidx_core.year_class.models.sparse_normal import NONE, Unknowns, picking
from fishidx_core.year_class.prepare import full_ages, logs_or_limits


@dataclass(frozen=True, eq=False)
class Estimates:
    years: Array
    values: Array
    covariance: Array

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"estimate": self.values, "se": np.sqrt(np.diag(self.covariance).clip(0))}, self.years)

    def mean(self, years: Years) -> tuple[float, float]:
        """From the first of the years to the last, with its SE."""
        within = (self.years >= years[0]) & (self.years <= years[1])
        value, se = self.combined(within / within.sum(), self.years)
        return float(value), float(se)

    def combined(self, weights: Array, years: ArrayLike) -> tuple[Array, Array]:
        """Each row of weights on these years, with its SE. A year beyond the ends counts as the nearest."""
        weights = weights @ np.eye(len(self.years))[np.searchsorted(self.years, years).clip(max=len(self.years) - 1)]
        return weights @ self.values, np.sqrt((weights @ self.covariance * weights).sum(axis=-1).clip(0))

    def centred(self) -> "Estimates":
        """Each less the mean of all."""
        centring = np.eye(len(self.years)) - 1 / len(self.years)
        return Estimates(self.years, centring @ self.values, centring @ self.covariance @ centring)


FEWEST_YEARS = 3
FIRST_NOISE = 0.2
"""The surveys' variance before the first pass."""
SIZE_DRIFT = 0.1
"""A slow change in the deaths of young fish, or in all catchabilities, passes for one in year-class size. The ranges
allow for it as a random walk with steps of this SD, so that neighbours are compared more surely than distant years."""


@dataclass(frozen=True, eq=False)
class Sums:
    """Rows of a model, each a sum of some unknowns and of the Z in some cells."""

    of_unknowns: csr_array
    of_z: csr_array

    def values(self, effects: Array, z: Array) -> Array:
        return self.of_unknowns @ effects + self.of_z @ z.ravel()

    def slopes(self, z_slopes: csr_array) -> csr_array:
        return self.of_unknowns + self.of_z @ z_slopes


class Prior(NamedTuple):
    """Rows with a mean of 0."""

    rows: Sums
    sd: float
    estimated: bool = False


class Cohorts:
    """Years and ages are counted from the grid's first."""

    def __init__(self, surveys: pd.DataFrame, assumptions: Assumptions) -> None:
        self.assumptions, self.fleets = assumptions, surveys["fleet"].unique().tolist()
        self.full_ages = full_ages(surveys, assumptions.full_ages)
        years = surveys["year"].nunique()
        require(
            years >= FEWEST_YEARS, f"A changing Z needs {FEWEST_YEARS} years of surveys, not {counted(years, 'year')}."
        )
        require(self.full_ages, "No fleet has two fully caught ages to measure Z between.")
        self.fleet = pd.Index(self.fleets).get_indexer(surveys["fleet"])
        year, age, self.cpue = (surveys[name].to_numpy() for name in ("year", "age", "cpue"))
        self.years, self.ages = (np.arange(labels.min(), labels.max() + 1) for labels in (year, age))
        self.year, self.age = year - self.years[0], age - self.ages[0]
        self.year_classes = np.unique(year - age)
        self.full = np.array([self.full_ages.get(name, self.ages[-1]) - self.ages[0] for name in self.fleets])
        self._add_unknowns()

    def _add_unknowns(self) -> None:
        seen = np.zeros((self.fleet.max() + 1, len(self.years), len(self.ages)), bool)
        seen[self.fleet, self.year, self.age] = True
        fleet, year, age = np.ix_(*map(np.arange, seen.shape))
        in_year, self.at_age = seen.max(axis=2, keepdims=True), seen.max(axis=1)
        running = (in_year.cumsum(axis=1) > 0) & (in_year[:, ::-1].cumsum(axis=1)[:, ::-1] > 0)
        self.last_year = (in_year * year).max(axis=(1, 2))
        self.unknowns = Unknowns()
        self.drift = self.unknowns.add(running & self.at_age[:, None], year, age, fleet)
        self.survey_year = self.unknowns.add(in_year, year, fleet=fleet)[..., 0]
        self.numbers = self.unknowns.add(np.ones(seen.shape[1:], bool), year[0], age[0])
        level_age, own = np.minimum(age[0], self.full[:, None]), fleet[:, 0]
        levels = np.zeros(level_age.shape, bool)
        levels[np.nonzero(self.at_age)[0], level_age[self.at_age]] = True
        self.catchability = self.unknowns.add(levels, fleet=own)[own, level_age]

    def cells(self, year: Array, age: Array) -> csr_array:
        return picking(np.ravel_multi_index((year, age), self.numbers.shape), self.numbers.size)

    def without_z(self, rows: csr_array) -> Sums:
        return Sums(rows, csr_array((rows.shape[0], self.numbers.size)))

    def observed(self) -> csr_array:
        """log N + D + q + L for each observation."""
        pick = self.unknowns.pick
        return (
            pick(self.numbers[self.year, self.age])
            + pick(self.drift[self.fleet, self.year, self.age])
            + pick(self.catchability[self.fleet, self.age])
            + pick(self.survey_year[self.fleet, self.year])
        )

    def sizes(self) -> Sums:
        """R for each year class, oldest first: log N where it enters the grid, plus its deaths before."""
        entering = np.r_[self.numbers[0, ::-1], self.numbers[1:, 0]]
        earlier = csr_array(np.tri(len(self.ages), k=-1)[::-1])
        earlier.resize((len(entering), self.numbers.size))  # Years before the data take the first year's Z.
        return Sums(self.unknowns.pick(entering), earlier)

    def prior(self, rows: Sums, step: str) -> Prior:
        sd = getattr(self.assumptions.steps, step)
        return Prior(rows, sd or ESTIMATED_FROM[step], sd is None)

    def priors(self, sizes: Sums) -> list[Prior]:
        """Of R, ε, L and D."""
        pick = self.unknowns.pick
        luck = Sums(
            pick(self.numbers[1:, 1:]) - pick(self.numbers[:-1, :-1]),
            self.cells(*np.indices(self.numbers[1:, 1:].shape)),
        )
        before = np.pad(self.drift[:, :-1], ((0, 0), (1, 0), (0, 0)), constant_values=NONE)
        first, later = (self.drift != NONE) & (before == NONE), (self.drift != NONE) & (before != NONE)
        return [
            self.prior(sizes, "year_class"),
            self.prior(luck, "cohort"),
            self.prior(self.without_z(pick(self.survey_year[self.survey_year != NONE])), "survey_year"),
            self.prior(self.without_z(pick(self.drift[first])), "drift_start"),
            self.prior(self.without_z(pick(self.drift[later]) - pick(before[later])), "drift"),
        ]

    def assumed(self, fleet: Array, year: Array, age: Array) -> Array:
        """What the assumptions add to each survey's log catchability."""
        creep = np.log1p([self.assumptions.creep.get(name, 0.0) for name in self.fleets])
        return creep[fleet] * year - self.assumptions.old_fish_escape * np.maximum(age - self.full[fleet], 0)

    def rows(self) -> pd.DataFrame:
        """The observations, as a mixed model takes them."""
        logs = logs_or_limits(self.cpue, self.fleet) - self.assumed(self.fleet, self.year, self.age)
        censored, variance = self.cpue <= 0, self.assumptions.noise or FIRST_NOISE
        return pd.DataFrame(dict(fleet=self.fleet, age=self.age, log_value=logs, censored=censored, variance=variance))

    def solve(self, priors: list[Prior], design: csr_array) -> Solution:
        counts = [prior.rows.of_z.shape[0] for prior in priors]
        ends = list(accumulate(counts, initial=0))
        estimated = [slice(*ends[place : place + 2]) for place, prior in enumerate(priors) if prior.estimated]
        prior_sd = np.repeat([prior.sd for prior in priors], counts)
        model = MixedModel(self.rows(), self.unknowns, prior_sd, design, estimated)
        return mixed_model.solve(model, self.assumptions.errors, 0 if self.assumptions.noise else mixed_model.PASSES)


def stacked(observed: Sums, priors: list[Prior]) -> Sums:
    """All of a model's rows."""
    parts = [observed, *(prior.rows for prior in priors)]
    return Sums(vstack([part.of_unknowns for part in parts], "csr"), vstack([part.of_z for part in parts], "csr"))


@dataclass(frozen=True, eq=False)
class StateSpaceFit:
    cohorts: Cohorts
    solution: Solution
    z: Array
    """(year, age)"""
    z_slopes: csr_array
    """(cell, unknown)"""
    sizes: Sums
    full_age: int
    """The age whose Z is reported."""
    years: Years
    """The first and last whose Z the data measure. A year's Z runs to the next."""

    @property
    def count(self) -> int:
        return len(self.cohorts.fleet)

    @property
    def parameters(self) -> float:
        """The sum of the leverages, and a variance for each fleet."""
        return float(self.solution.equations.leverages[: self.count].sum()) + len(self.cohorts.drift)

    @cached_property
    def noise(self) -> pd.DataFrame:
        """For each survey and age: the variance, its degrees of freedom, and the number of values."""
        cohorts, df = self.cohorts, 1 - self.solution.equations.leverages[: self.count]
        rows = pd.DataFrame({"age": cohorts.ages[cohorts.age], "variance": self.solution.variance, "df": df})
        rows["fleet"] = pd.Series(cohorts.fleet).map(dict(enumerate(cohorts.fleets)))
        by_age = rows.groupby(["fleet", "age"])
        return by_age.agg(variance=("variance", "first"), df=("df", "sum"), values=("df", "size"))

    def _estimates(self, years: Array, values: Array, slopes: csr_array) -> Estimates:
        return Estimates(years, values, self.solution.equations.covariance(slopes))

    @cached_property
    def mortality(self) -> Estimates:
        """Z of fully caught fish."""
        years = np.arange(self.years[0], self.years[1] + 1)
        cells = self.cohorts.cells(years - self.cohorts.years[0], np.array(self.full_age - self.cohorts.ages[0]))
        return self._estimates(years, cells @ self.z.ravel(), cells @ self.z_slopes)

    @cached_property
    def year_class_effects(self) -> Estimates:
        """R for each year class that was seen, with its errors from the fit alone."""
        born = self.cohorts.year_classes
        seen = born - (self.cohorts.years[0] - self.cohorts.ages[-1])
        values, slopes = self.sizes.values(self.solution.effects, self.z), self.sizes.slopes(self.z_slopes)
        return self._estimates(born, values[seen], slopes[seen])

    @cached_property
    def log_sizes(self) -> Estimates:
        """Each year class against the average, allowing for what no fit can show."""
        effects = self.year_class_effects
        since = effects.years - effects.years[0]
        return replace(
            effects, covariance=effects.covariance + SIZE_DRIFT**2 * np.minimum.outer(since, since)
        ).centred()

    def catchability_change(self, before: str, after: str) -> tuple[Any, Any]:
        """In logs, with its SE: from one fleet's last year to another's first, at the oldest age of both."""
        cohorts, pick = self.cohorts, self.cohorts.unknowns.pick
        fleets = np.array([cohorts.fleets.index(before), cohorts.fleets.index(after)])
        shared = np.flatnonzero(cohorts.at_age[fleets].all(axis=0))
        if not shared.size:
            return np.nan, np.nan
        years = [cohorts.last_year[fleets[0]], cohorts.year[cohorts.fleet == fleets[1]].min()]
        levels = pick(cohorts.catchability[fleets, shared[-1]]) + pick(cohorts.drift[fleets, years, shared[-1]])
        return self._estimates(np.arange(2), levels @ self.solution.effects, levels).combined(np.array([-1, 1]), [0, 1])

    def predict(self, fleets: ArrayLike, years: ArrayLike, ages: ArrayLike) -> Array:
        """The expected log cpue of fleets given by name. Years to come have the last Z and drift, and no luck.

        NaN for a year class that has not been seen, or an age that the fleet has not caught.
        """
        cohorts, effects = self.cohorts, np.r_[self.solution.effects, 0]  # NONE picks the 0.
        fleet, year, age = (np.ravel(part) for part in np.broadcast_arrays(fleets, years, ages))
        known = np.isin(year - age, cohorts.year_classes) & np.isin(age, cohorts.ages) & (year >= cohorts.years[0])
        fleet = pd.Index(cohorts.fleets).get_indexer(fleet)
        year, age = (year - cohorts.years[0]) * known, (age - cohorts.ages[0]) * known
        known &= (fleet != NONE) & (cohorts.catchability[fleet, age] != NONE)
        last = np.minimum(year, len(cohorts.years) - 1)
        then = np.maximum(age - (year - last), 0)
        deaths = np.r_[0, np.cumsum(self.z[-1])]
        logs = effects[cohorts.numbers[last, then]] - (deaths[age] - deaths[then])
        logs += effects[cohorts.catchability[fleet, age]] + cohorts.assumed(fleet, year, age)
        logs += effects[cohorts.survey_year[fleet, last]] * (year == last)
        logs += effects[cohorts.drift[fleet, np.minimum(year, cohorts.last_year[fleet]), age]]
        scale = np.full(cohorts.at_age.shape, 1e-3)
        scale[cohorts.fleet, cohorts.age] = np.sqrt(self.solution.variance)
        logs += DISTRIBUTIONS[cohorts.assumptions.errors].shift(scale[fleet, age])
        return np.where(known, logs, np.nan)
