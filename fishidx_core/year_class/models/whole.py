"""The whole stock's fit, seen as one more model of the surveys' year classes."""

from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishidx_core import whole_stock
from fishidx_core.aliases import Array, Years
from fishidx_core.errors import InputError
from fishidx_core.whole_stock.prepare import series_names
from fishidx_core.year_class.models.base import CohortFit, CohortModel, Place
from fishidx_core.year_class.models.cohorts import Estimates
from fishidx_core.year_class.models.state_space import limits
from fishidx_core.year_class.prepare import full_ages
from fishidx_core.year_class.validation import CatchRates


class CatchFit(CohortFit):
    follows_assumptions, ranked_with = True, "fits the catch too"

    def __init__(self, candidate: CohortModel, problem: CatchRates, solved: whole_stock.Analysis) -> None:
        super().__init__(candidate, problem)
        self.solved, self.nll, self.observations = solved, solved.fit.nll, solved.fit.observations
        self.full_ages = full_ages(self.data.with_zeros, self.data.full_ages)

    @cached_property
    def parameters(self) -> float:  # type: ignore[override]
        return self.solved.fit.parameters

    @property
    def years(self) -> Years:
        """Those that the surveys measure too, so that the two can be compared."""
        (first, last), grid = super().years, self.solved.data
        first, last = np.clip([first, last], grid.years[0], grid.last_year).tolist()
        return first, last

    def log_cpue(self, fleet: ArrayLike, year: ArrayLike, x: ArrayLike, year_class: ArrayLike) -> Array:
        """NaN too where the stock's grid has no such cell, or the plus group holds several of the survey's ages."""
        fleet, year, x, born = (np.ravel(part) for part in np.broadcast_arrays(fleet, year, x, year_class))
        fit, grid, age = self.solved.fit, self.solved.data, year - born
        cases = pd.DataFrame({"series": series_names(pd.Series(self.data.fleets)).to_numpy()[fleet], "year": year})
        cases = cases.assign(age=age, timing=x - age)
        pooled = grid.plus_group & (age == grid.ages[-1]) & (self.data.extents["oldest_age"].to_numpy()[fleet] > age)
        known = np.flatnonzero(np.isin(year, grid.years) & np.isin(born, self.data.year_classes) & ~pooled)
        logs = np.full(len(cases), np.nan)
        for own, rows in fit.equations.observations(cases.iloc[known]):
            logs[known[own]] = rows.at(fit.unknowns)[0]
        return logs + np.log1p(self.solved.settings.creep) * (year - grid.years[0])

    @cached_property
    def deaths(self) -> Estimates:
        """The mean Z of the ages that F is of."""
        years = self.solved.data.years
        logs, covariance = self.solved.fit.combined("deaths", np.eye(len(years)))
        return Estimates(years, np.exp(logs), covariance * np.exp(logs + logs[:, None]))

    def combined_z(self, weights: Array, years: Array, place: Place) -> Array:
        return limits(*self.deaths.combined(weights, years))

    @cached_property
    def _sizes(self) -> Estimates:
        """Of the year classes that both saw. Those already grown in the first year get back that year's deaths."""
        fit, grid = self.solved.fit, self.solved.data
        log_n, older = fit.equations.log_n, len(grid.ages) - 1 - grid.plus_group
        entering = np.r_[log_n[0, older:0:-1], log_n[:-1, 0]]
        deaths = np.cumsum(grid.natural_mortality[0] + fit.equations.fishing(fit.unknowns)[0])[:older]
        logs = fit.unknowns[entering] + np.r_[deaths[::-1], np.zeros(len(log_n) - 1)]
        born = grid.years[0] - grid.ages[0] - older + np.arange(len(entering))
        seen = np.isin(born, self.data.year_classes)
        picks = 1.0 * (np.arange(len(fit.unknowns))[:, None] == entering[seen])
        return Estimates(born[seen], logs[seen], fit.normal.solve(picks)[entering[seen]]).centred()

    def log_sizes(self, when_young: bool = False) -> Array:
        return limits(*self._sizes.table().reindex(self.data.year_classes).to_numpy().T)

    def size_covariance(self) -> Array:
        sizes, born = self._sizes, self.data.year_classes
        return pd.DataFrame(sizes.covariance, sizes.years, sizes.years).reindex(index=born, columns=born).to_numpy()

    @cached_property
    def scatter(self) -> tuple[Array, Array, Array]:
        misses, fleet = self.fitted["residual"], self.data.fleet_index
        squares = np.bincount(fleet, misses.fillna(0) ** 2)
        df = np.bincount(fleet, misses.notna()) * (1 - self.parameters / self.observations)
        return squares, df, np.divide(squares, df, out=np.full(len(df), np.inf), where=df > 0)


class WithCatch(CohortModel):
    key, name = "S2", "Catch and surveys both count"
    z_varies_by, needs_catch = ("year",), True
    formula = (
        r"Z_{y,a} = M_{y,a} + F_{y,a}, \quad \log \mathrm{catch} = \log N + \log \frac{F (1 - e^{-Z})}{Z} + \varepsilon"
    )

    def sentence(self, fleets: int = 2) -> str:
        return (
            "Fishing moves a little each year, and natural deaths are known. "
            "All of the catch is recorded, and it must square with how fast year classes fade from the surveys."
        )

    def fit(self, problem: CatchRates) -> CohortFit:
        if not isinstance(whole := problem.whole, whole_stock.Analysis):
            raise InputError(whole or "There is no catch.")
        return CatchFit(self, problem, whole.ending_in(problem.cut_at - 1) if problem.cut_at else whole)
