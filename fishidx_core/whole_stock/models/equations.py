"""The whole stock's equations. Year classes are followed through the catch and the surveys together, given M:

    F(y, a) = exp(f_y + s(y, a))      Z = M + F      s = 0 at the two oldest ages
    log N(y + 1, a + 1) = log(N exp(−Z)) + ε      the plus group adds its own survivors before the log is taken
    log catch = log(N (F / Z)(1 − exp(−Z))) + e
    log cpue  = q + log N − (time of year) Z + L + e
    log index = q + log Σ N v m + e      or Σ N v exp(s), for a fishery's catch rate

f, s, q and the recruits' mean μ are random walks, and L is a survey's good or bad year. Every prior is one more row.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.statistics.chain import Rows, linear_rows
from fishidx_core.whole_stock.prepare import CATCH, NO_AGE, StockData

SURVIVAL_SD, RECRUITS_SD, SURVEY_YEAR_SD = 0.12, 0.8, 0.2
MEAN_RECRUITS_STEP = 0.15
AGES_PAST_PEAK = 2
ByAge = Callable[[Array, Array, Array], tuple[Array, Array]]
"""Given the years and ages by position, and F there: a positive multiple of N, and its log's slope in log F."""


@dataclass(frozen=True)
class Assumptions:
    """What the models differ in."""

    selectivity_step: float = 0.1
    catchability_step: float = 0.04
    old_fish_alike: bool = False
    """Whether a survey catches all fish about equally well from two ages past its peak."""
    oldest_missed: float = 0.0
    """The fall in log F from the last age but one to the last."""


def gears_of(rows: pd.DataFrame) -> list[tuple[str, int]]:
    return list(zip(rows["series"].tolist(), rows["age"].tolist(), strict=True))


class Equations:
    """Its arrays of whole numbers say where each unknown is, and are shaped (year, …)."""

    def __init__(self, data: StockData, assumptions: Assumptions) -> None:
        self.data, self.assumptions, ages = data, assumptions, len(data.ages)
        gears = (gear for gear in dict.fromkeys(gears_of(data.rows)) if gear[0] != CATCH)
        self.gears = {gear: place for place, gear in enumerate(gears)}
        """The place of each survey at each of its ages, and of each index."""
        self.surveys = list(dict.fromkeys(name for name, age in self.gears if age != NO_AGE))
        sizes = np.cumsum([ages, 1, ages - 2, 1, len(self.gears), len(self.surveys)])
        self.width = int(sizes[-1])
        every = np.arange(len(data.years) * self.width).reshape(-1, self.width)
        self.log_n, self.f, self.s, self.mu, self.q, self.survey_year = np.split(every, sizes[:-1], axis=1)
        # The two oldest ages have no s. Each lists f in its place, with no slope.
        self.s_or_f, self.has_s = np.hstack([self.s, self.f, self.f]), 1.0 * (np.arange(ages) < ages - 2)
        self.fixed_s = -assumptions.oldest_missed * (np.arange(ages) == ages - 1)

    def places_of(self, rows: pd.DataFrame) -> Array:
        """Among the gears; −1 for the catch, and for one that is not fitted."""
        return np.array([self.gears.get(gear, -1) for gear in gears_of(rows)], int)

    def log_fishing(self, unknowns: Array) -> Array:
        """(year, age), were the fishery open."""
        return unknowns[self.f] + unknowns[self.s_or_f] * self.has_s + self.fixed_s

    def fishing(self, unknowns: Array) -> Array:
        return np.exp(self.log_fishing(unknowns)) * self.data.is_open[:, None]

    def _log_sums(self, year: Array, age: Array, times: ByAge, less: Array | None = None, *plus: Array) -> Rows:
        """log Σ N × `times`, over the last axis of `age`. It then takes away one unknown a row, and adds others."""
        year, age = np.broadcast_arrays(year[:, None], age)
        alone = [*([] if less is None else [less]), *plus]
        signs = np.array([-1.0] * (less is not None) + [1.0] * len(plus))
        columns = np.column_stack([self.log_n[year, age], self.f[year[:, 0]], self.s_or_f[year, age], *alone])
        numbers, has_s, added = columns[:, : age.shape[1]], self.has_s[age], columns[:, 2 * age.shape[1] + 1 :]

        def at(unknowns: Array) -> tuple[Array, Array]:
            multiple, by_log_f = times(year, age, self.fishing(unknowns)[year, age])
            parts = np.exp(unknowns[numbers]) * multiple + 1e-300
            shares = parts / (total := parts.sum(axis=1, keepdims=True))
            by_f = shares * by_log_f
            slopes = np.hstack([shares, by_f.sum(axis=1, keepdims=True), by_f * has_s, np.tile(signs, (len(year), 1))])
            return np.log(total[:, 0]) + unknowns[added] @ signs, slopes

        return Rows(columns, at, self.width)

    def _surviving(self, year: Array, age: Array, f: Array) -> tuple[Array, Array]:
        return np.exp(-f - self.data.natural_mortality[year, age]), -f

    def _caught(self, year: Array, age: Array, f: Array) -> tuple[Array, Array]:
        z = f + self.data.natural_mortality[year, age]
        return f / z * -np.expm1(-z), 1 - f / z + f * np.exp(-z) / -np.expm1(-z)

    def observations(self, rows: pd.DataFrame) -> list[tuple[Array, Rows]]:
        """The expected log of each of these values, in sets, each with its positions among them."""
        data, series, timing = self.data, rows["series"].to_numpy(), rows["timing"].to_numpy()
        year, age = rows["year"].to_numpy() - data.years[0], rows["age"].to_numpy() - data.ages[0]
        gear = self.places_of(rows)
        q, is_index = self.q[year, gear], (rows["age"] == NO_AGE).to_numpy()
        catch, survey, index = map(np.flatnonzero, (series == CATCH, (gear >= 0) & ~is_index, (gear >= 0) & is_index))
        luck = self.survey_year[year[survey], np.array([*map(self.surveys.index, series[survey])], int)]
        of_fishery = np.isin(series[index], data.catch_rates)[:, None]
        weights, mature = (
            np.ones(self.log_n.shape) if own is None else own for own in (data.stock_weights, data.maturity)
        )

        def left_by_then(year: Array, age: Array, f: Array) -> tuple[Array, Array]:
            return np.exp(-timing[survey, None] * (f + data.natural_mortality[year, age])), -timing[survey, None] * f

        def indexed(year: Array, age: Array, f: Array) -> tuple[Array, Array]:
            return weights[year, age] * np.where(of_fishery, f, mature[year, age]), of_fishery * np.ones(f.shape)

        by_index = self._log_sums(year[index], np.arange(len(data.ages)), indexed, None, q[index])
        return [
            (catch, self._log_sums(year[catch], age[catch, None], self._caught)),
            (survey, self._log_sums(year[survey], age[survey, None], left_by_then, None, q[survey], luck)),
            (index, self._less_f(by_index, of_fishery[:, 0]) if of_fishery.any() else by_index),
        ]

    def _less_f(self, rows: Rows, where: Array) -> Rows:
        """Σ N v F becomes Σ N v exp(s)."""
        f_column = len(self.data.ages)

        def at(unknowns: Array) -> tuple[Array, Array]:
            values, slopes = rows.at(unknowns)
            slopes[:, f_column] -= where
            return values - where * unknowns[rows.columns[:, f_column]], slopes

        return Rows(rows.columns, at, self.width)

    def priors(self) -> list[tuple[Rows, float]]:
        """Rows with a mean of 0, and their SD."""
        data, assumed, (years, ages) = self.data, self.assumptions, self.log_n.shape
        year, age = np.indices((years - 1, ages - 1 - data.plus_group)).reshape(2, -1)
        survival = [self._log_sums(year, age[:, None], self._surviving, self.log_n[year + 1, age + 1])]
        if data.plus_group:
            survival.append(
                self._log_sums(np.arange(years - 1), np.arange(ages)[-2:], self._surviving, self.log_n[1:, -1])
            )

        def steps(walk: Array) -> Rows:
            return linear_rows(self.width, (1, walk[1:]), (-1, walk[:-1]))

        first, faint = self.log_n[0], np.sqrt(years - 1)  # One such row a year adds up to an SD of 1.
        return [
            *((rows, SURVIVAL_SD) for rows in survival),
            (linear_rows(self.width, (1, self.log_n[:, :1]), (-1, self.mu)), RECRUITS_SD),
            (steps(self.mu), MEAN_RECRUITS_STEP),
            (linear_rows(self.width, (1, first[1:]), (-1, first[:-1]), plus=0.5), 2.0),
            (steps(self.f), data.fishing_step),
            (linear_rows(self.width, (1, self.f[:-1]), plus=-np.log(self.usual_m)), faint),
            (steps(self.s), assumed.selectivity_step),
            (linear_rows(self.width, (1, self.s[0]), plus=1.0), 5.0),
            (steps(self.q), assumed.catchability_step),
            (linear_rows(self.width, (1, self.survey_year)), SURVEY_YEAR_SD),
            *([(self._between_old_ages(), 0.1 * faint)] if assumed.old_fish_alike else []),
        ]

    def _between_old_ages(self) -> Rows:
        places, logs = self.places_of(self.data.rows) + 1, np.log(self.data.rows["observed"].to_numpy())
        means = (np.bincount(places, logs) / np.bincount(places))[1:]
        peaks = dict(sorted(self.gears, key=lambda gear: means[self.gears[gear]]))  # Each name's highest comes last.
        old = [(name, age) for name, age in self.gears if age >= peaks[name] + AGES_PAST_PEAK]
        pairs = [
            (self.gears[name, age], self.gears[name, age + 1]) for name, age in old if (name, age + 1) in self.gears
        ]
        younger, older = np.array(pairs, int).reshape(-1, 2).T
        return linear_rows(self.width, (1, self.q[:-1, older]), (-1, self.q[:-1, younger]))

    @property
    def usual_m(self) -> float:
        return float(self.data.natural_mortality[:-1, -2].mean())

    def start(self) -> Array:
        """A steady F, and the numbers that the mean catch then implies."""
        rows, f, unknowns = self.data.rows, max(self.usual_m, 0.15), np.zeros(self.log_n.shape[0] * self.width)
        catch = rows[rows["series"] == CATCH]
        logs = np.log(catch["observed"]).groupby(catch["age"]).mean()
        z = f + self.data.natural_mortality.mean(axis=0)
        unknowns[self.log_n] = log_n = np.interp(self.data.ages, logs.index, logs) - np.log(f / z * -np.expm1(-z))
        unknowns[self.f], unknowns[self.mu] = np.log(f), log_n[0]
        return unknowns

    def quantity(self, name: str) -> Rows:
        """Its log in each year: recruits, fishing, deaths (Z), catch, or else the stock's size.

        That is its spawners; its biomass if there is no maturity; or its numbers if there are no weights.
        """
        data, years, every = self.data, np.arange(len(self.data.years)), np.arange(len(self.data.ages))
        if name == "recruits":
            return linear_rows(self.width, (1, self.log_n[:, 0]))
        if name in ("fishing", "deaths"):
            return self._log_mean_rate(
                every[(data.ages >= data.f_ages[0]) & (data.ages <= data.f_ages[1])], name == "deaths"
            )

        def weighed(year: Array, age: Array, f: Array) -> tuple[Array, Array]:
            if name == "catch":
                share, by_log_f = self._caught(year, age, f)
                return share * (1 if data.catch_weights is None else data.catch_weights), by_log_f
            if data.stock_weights is None or data.maturity is None:
                return np.ones(f.shape) if data.stock_weights is None else data.stock_weights, np.zeros(f.shape)
            before = data.f_before_spawning * f
            return data.stock_weights * data.maturity * np.exp(
                -before - data.m_before_spawning * data.natural_mortality
            ), -before

        return self._log_sums(years, every, weighed)

    def _log_mean_rate(self, ages: Array, with_m: bool) -> Rows:
        def at(unknowns: Array) -> tuple[Array, Array]:
            f = self.fishing(unknowns)[:, ages]
            total = (f + with_m * self.data.natural_mortality[:, ages]).sum(axis=1, keepdims=True) + 1e-300
            return np.log(total[:, 0] / len(ages)), np.hstack(
                [f.sum(axis=1, keepdims=True), f * self.has_s[ages]]
            ) / total

        return Rows(np.hstack([self.f, self.s_or_f[:, ages]]), at, self.width)
