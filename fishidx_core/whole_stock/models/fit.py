"""Solving the equations by Gauss–Newton, and what the solution says of the stock."""

from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Years
from fishidx_core.errors import require
from fishidx_core.statistics.chain import NormalEquations, gradient
from fishidx_core.statistics.distributions import DISTRIBUTIONS, Errors
from fishidx_core.statistics.problem import Fit
from fishidx_core.statistics.selection import NORMAL_95
from fishidx_core.whole_stock.models.equations import Equations, gears_of
from fishidx_core.whole_stock.prepare import CATCH

PASSES, LEANING_DF, LEAST_VARIANCE = 4, 5, 0.01
"""Each age's variance leans towards its series', as if by this many more values."""
FIRST_CATCH_VARIANCE, FIRST_SURVEY_VARIANCE = 0.05, 0.2
MOST_STEPS, LONGEST_STEP = 100, 1.5
ROUGHLY, SETTLED = 1.0, 1e-4
"""How little a step must gain in log-likelihood: while the variances still change, and at the end."""


class StockFit(Fit):
    def __init__(
        self, equations: Equations, errors: Errors, near: "StockFit | None" = None, passes: int = PASSES
    ) -> None:
        """`near` is a fit to start from. If it is of the same years, its noise is taken too, so that the two differ
        in their assumptions alone.
        """
        self.equations, self.data, self.errors = equations, equations.data, DISTRIBUTIONS[errors]
        sets, self._priors = equations.observations(self.data.rows), equations.priors()
        self.rows = self.data.rows.iloc[np.concatenate([own for own, _ in sets])]
        self._fitted, self._logs = [rows for _, rows in sets], np.log(self.rows["observed"].to_numpy(float))
        self._series = pd.factorize(self.rows["series"])[0]
        self.variance = np.where(self.rows["series"] == CATCH, FIRST_CATCH_VARIANCE, FIRST_SURVEY_VARIANCE)
        self.unknowns, self._known = self._start(near), dict[str, pd.DataFrame]()
        if near and near.data.last_year == self.data.last_year:
            self.unknowns, self.variance, passes = near.unknowns, near.variance, 0
        for _ in range(passes):
            self._settle(ROUGHLY)
            self.variance = self._next_variance()
        self._settle(SETTLED)
        self.observations, self.nll = len(self.rows), self._nll(self.residuals)

    def _start(self, near: "StockFit | None") -> Array:
        own, unknowns = self.equations, self.equations.start()
        if near:
            theirs, years = near.equations, len(self.data.years)
            for name in ("log_n", "f", "s", "mu"):
                unknowns[getattr(own, name)] = near.unknowns[getattr(theirs, name)[:years]]
        misses, gear = self._misses(self._evaluated(unknowns)), own.places_of(self.rows) + 1  # The catch has none.
        unknowns[own.q] = (np.bincount(gear, misses) / np.bincount(gear))[1:]
        return unknowns

    def _evaluated(self, unknowns: Array) -> list[tuple[Array, Array]]:
        return [rows.at(unknowns) for rows in (*self._fitted, *(rows for rows, _ in self._priors))]

    def _misses(self, evaluated: list[tuple[Array, Array]]) -> Array:
        return self._logs - np.concatenate([values for values, _ in evaluated[: len(self._fitted)]])

    def _nll(self, misses: Array) -> float:
        return float(self.errors.nll(misses, np.sqrt(self.variance), np.zeros(len(misses), bool)).sum())

    def _objective(self, evaluated: list[tuple[Array, Array]]) -> float:
        priors = zip(evaluated[len(self._fitted) :], self._priors, strict=True)
        return self._nll(self._misses(evaluated)) + sum(values @ values / sd**2 for (values, _), (_, sd) in priors) / 2

    def _settle(self, tolerance: float) -> None:
        """Moves the unknowns to their best for these variances."""
        every, scale = [*self._fitted, *(rows for rows, _ in self._priors)], np.sqrt(self.variance)
        ends, now = np.cumsum([len(rows.columns) for rows in self._fitted])[:-1], self._evaluated(self.unknowns)
        for _ in range(MOST_STEPS):
            slope, _, curve = self.errors.slopes(self._misses(now), scale, np.zeros(len(scale), bool))
            priors = [(values, sd) for (values, _), (_, sd) in zip(now[len(self._fitted) :], self._priors, strict=True)]
            pulls = [*np.split(slope / scale, ends), *(-values / sd**2 for values, sd in priors)]
            weights = [
                *np.split(curve / self.variance, ends),
                *(np.full(len(values), sd**-2.0) for values, sd in priors),
            ]
            slopes = [own for _, own in now]
            self.normal = NormalEquations(len(self.data.years), list(zip(every, slopes, weights, strict=True)))
            self._weights, self._slopes = curve / self.variance, slopes[: len(self._fitted)]
            pull = np.sum(
                [gradient(*one, len(self.unknowns)) for one in zip(every, slopes, pulls, strict=True)], axis=0
            )
            step = self.normal.solve(pull)
            gain, before = pull @ step / 2, self._objective(now)
            step /= max(1, np.abs(self.equations.log_fishing(step) - self.equations.fixed_s).max() / LONGEST_STEP)
            with np.errstate(all="ignore"):
                while not self._objective(now := self._evaluated(self.unknowns + step)) <= before + 1e-9:
                    step /= 2
            self.unknowns, self.residuals = self.unknowns + step, self._misses(now)
            if gain < tolerance:
                return
        require(False, "The fit did not converge. Check that the catch and the surveys are of one stock, and check M.")

    def _leverages(self) -> Array:
        return np.concatenate([*map(self.normal.variances, self._fitted, self._slopes)]) * self._weights

    def _next_variance(self) -> Array:
        """v = (RSS + 5 v_f) / (df + 5) for each series and age, where v_f is RSS / df over the series."""
        scale, series = np.sqrt(self.variance), self._series
        squares = self.errors.scale_sums(self.residuals, scale, np.zeros(len(scale), bool))[0] * self.variance
        df, own = 1 - self._leverages(), series * (self.data.ages[-1] + 2) + self.rows["age"].to_numpy() + 1
        usual = np.bincount(series, squares)[series] / np.bincount(series, df)[series].clip(1e-9)
        return np.maximum(
            (np.bincount(own, squares)[own] + LEANING_DF * usual) / (np.bincount(own, df)[own] + LEANING_DF),
            LEAST_VARIANCE,
        )

    @cached_property
    def parameters(self) -> float:  # type: ignore[override]
        """The sum of the leverages, and a variance for each series."""
        return float(self._leverages().sum() + self._series.max() + 1)

    def predict(self, cases: pd.DataFrame) -> Array:
        """Of any year up to the next. A range has the value's own noise in it too."""
        logs, variance = np.full((2, len(cases)), np.nan)
        for own, rows in self.equations.observations(cases):
            logs[own], slopes = rows.at(self.unknowns)
            variance[own] = self.normal.variances(rows, slopes)
        noise = dict(zip(gears_of(self.rows), self.variance, strict=True))
        variance += [noise.get(gear, np.nan) for gear in gears_of(cases)]
        return np.exp(logs[:, None] + NORMAL_95 * np.outer(np.sqrt(variance), [0, -1, 1]))

    def logs(self, quantity: str) -> pd.DataFrame:
        """By year: `log` and its `se` from the fit alone. The quantities are those of `Equations.quantity`."""
        if quantity not in self._known:
            rows = self.equations.quantity(quantity)
            values, slopes = rows.at(self.unknowns)
            se = np.sqrt(self.normal.variances(rows, slopes).clip(0))
            self._known[quantity] = pd.DataFrame({"log": values, "se": se}, pd.Index(self.data.years, name="year"))
        return self._known[quantity]

    def combined(self, quantity: str, weights: Array) -> tuple[Array, Array]:
        """Sums of its logs, one for each row of weights on the years, and their covariance."""
        rows = self.equations.quantity(quantity)
        values, slopes = rows.at(self.unknowns)
        gradients = np.array([gradient(rows, slopes, own, len(self.unknowns)) for own in weights])
        return weights @ values, gradients @ self.normal.solve(gradients.T)

    def change(self, quantity: str, before: Years, after: Years) -> tuple[float, float]:
        """The later years' mean log less the earlier years', and its SE."""
        early, late = ((self.data.years >= first) & (self.data.years <= last) for first, last in (before, after))
        rise, variance = self.combined(quantity, np.array([late / late.sum() - early / early.sum()]))
        return rise.item(), np.sqrt(variance.item())
