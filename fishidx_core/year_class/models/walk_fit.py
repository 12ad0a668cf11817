"""A state-space fit, as the comparison, the validation and the pictures take any model."""

from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array, Years
from fishidx_core.statistics.selection import NORMAL_95
from fishidx_core.year_class.models.base import UNSETTLED, Model, ModelFit, Place, Problem
from fishidx_core.year_class.models.cohorts import StateSpaceFit
from fishidx_core.year_class.models.yearly import Estimates

Solved = TypeVar("Solved", bound=StateSpaceFit, covariant=True)


def _limits(estimate: Array | float, se: Array | float) -> Array:
    return np.stack([estimate, estimate - NORMAL_95 * se, estimate + NORMAL_95 * se], axis=-1)


class WalkFit(ModelFit, Generic[Solved]):
    follows_assumptions = True

    def __init__(self, candidate: Model, problem: Problem, solved: Solved) -> None:
        super().__init__(candidate, problem)
        self.solved, self.nll, self.parameters, self.full_ages = solved, solved.nll, solved.parameters, solved.full_ages
        self.faults = () if solved.converged else (UNSETTLED,)

    @property
    def years(self) -> Years:
        return self.solved.years

    @property
    def count(self) -> int:
        return self.solved.count

    def predict(self, fleet: ArrayLike, year: ArrayLike, x: ArrayLike, year_class: ArrayLike) -> Array:
        year = np.asarray(year)
        return self.solved.predict(np.array(self.data.fleets)[np.asarray(fleet)], year, year - np.asarray(year_class))

    def combined_z(self, weights: Array, years: Array, place: Place) -> Array:
        return _limits(*self.solved.mortality.combined(weights, years))

    @cached_property
    def _sizes(self) -> Estimates:
        """Of the year classes that the surveys saw. The catch may have seen others."""
        every = self.solved.log_sizes
        seen = np.isin(every.years, self.data.year_classes)
        return Estimates(every.years[seen], every.values[seen], every.covariance[np.ix_(seen, seen)]).centred()

    def log_sizes(self, when_young: bool = False) -> Array:
        return _limits(*self._sizes.table().to_numpy().T)

    def size_covariance(self) -> Array:
        return self._sizes.covariance

    def catchability_change(self, before: str, after: str) -> Array:
        return _limits(*self.solved.catchability_change(before, after))

    @cached_property
    def scatter(self) -> tuple[Array, Array, Array]:
        """Censored zeros have no residual, so their share of the degrees of freedom is left out."""
        noise = self.solved.noise.groupby("fleet").sum().loc[self.data.fleets]
        squares = np.bincount(self.data.fleet_index, self.fitted["residual"] ** 2)
        df = (noise["df"] / noise["values"]).to_numpy() * np.bincount(self.data.fleet_index)
        return squares, df, self.solved.noise["variance"].groupby("fleet").mean()[self.data.fleets].to_numpy()
