"""One candidate fitted to all the data: its score, its curves and the uncertainty of anything linear."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.special import stdtrit

from fishidx_core.aliases import Array
from fishidx_core.statistics import selection
from fishidx_core.year_class.candidates import Candidate
from fishidx_core.year_class.distributions import Errors
from fishidx_core.year_class.observations import Observations
from fishidx_core.year_class.plateau import Plateau
from fishidx_core.year_class.polynomial import LEVEL, TERMS, Basis
from fishidx_core.year_class.regression import Solution
from fishidx_core.year_class.validation import Targets
from fishidx_core.year_class.windows import Windows

TERM_NAMES = ("Level V", "Slope Z", "Selectivity S", "Trend Z1", "Trend Z2", "Trend Z3")


@dataclass(frozen=True, eq=False)
class Fit:
    candidate: Candidate
    data: Observations
    windows: Windows
    targets: Targets
    solution: Solution
    weighted: bool
    errors: Errors = "lognormal"
    sized_young: bool = False

    @property
    def basis(self) -> Basis | Plateau:
        return self.windows.bases[-1]

    @property
    def levels(self) -> Array:
        """U, shaped (fleet, year class), or (1, year class) when shared."""
        return self.solution.levels[-1]

    @property
    def rank(self) -> int:
        return int(np.isfinite(self.levels).sum() + self.solution.active[-1].sum())

    @property
    def parameters(self) -> int:
        return self.rank + self.solution.empty_levels + (len(self.data.fleets) if self.weighted else 1)

    @property
    def aicc(self) -> float:
        return selection.aicc(self.solution.nll, self.parameters, self.data.count)

    @cached_property
    def prediction_errors(self) -> Array:
        return self.targets.errors(self.solution)

    def predict(self, fleet: ArrayLike, year: ArrayLike, x: ArrayLike, year_class: ArrayLike) -> Array:
        """Log cpue for fleets given by position; NaN for a year class that has not been seen."""
        fleet, year_class = np.asarray(fleet), np.asarray(year_class)
        position = np.searchsorted(self.data.year_classes, year_class).clip(max=len(self.data.year_classes) - 1)
        seen = self.data.year_classes[position] == year_class
        level = np.where(seen, self.levels[fleet if len(self.levels) > 1 else 0, position], np.nan)
        terms = self.basis.at(fleet, np.asarray(year) - year_class, x, year)
        return level + (terms * self.solution.per_fleet[-1][fleet]).sum(axis=1)

    @cached_property
    def fitted(self) -> pd.DataFrame:
        rows = self.data.rows
        fitted = self.predict(self.data.fleet_index, rows["year"], rows["x"], rows["year_class"])
        return rows.assign(fitted=fitted, residual=rows["log_cpue"] - fitted)

    @cached_property
    def covariance(self) -> Array:
        """Of the coefficients other than the year-class levels."""
        active, matrix = self.solution.active[-1], self.solution.normal_matrix
        scale = np.outer(*[np.sqrt(np.diag(matrix))] * 2)
        return np.linalg.inv(matrix / scale) / scale * np.outer(active, active)

    @cached_property
    def absorbed(self) -> tuple[Array, Array]:
        """For each level: its precision were the coefficients known, and how it moves against each of them."""
        sums = self.solution.class_information
        precision, totals = sums[..., LEVEL], sums @ self.solution.to_terms
        if len(self.levels) == 1:
            precision, totals = precision.sum(axis=0, keepdims=True), totals.sum(axis=0, keepdims=True)
        seen = np.isfinite(self.levels)
        return precision[seen], totals[seen] / precision[seen][:, None]

    def contrast(self, on_coefficients: Array | None = None, on_levels: Array | None = None, df: float = 0) -> Array:
        """Estimate, lower and upper 95% limit of each row's linear combination, shaped (row, 3)."""
        beta = self.solution.beta[-1]
        through = np.zeros(len(beta)) if on_coefficients is None else on_coefficients
        estimate, variance = through @ beta, np.zeros(1)
        if on_levels is not None:
            precision, movement = self.absorbed
            estimate = estimate + on_levels @ self.levels[np.isfinite(self.levels)]
            variance, through = on_levels**2 @ (1 / precision), through - on_levels @ movement
        se = np.sqrt(np.maximum(variance + ((through @ self.covariance) * through).sum(axis=1), 0))
        reach = se * stdtrit(df or len(self.data.rows) - self.rank, 0.975)
        return np.column_stack([estimate, estimate - reach, estimate + reach])

    @cached_property
    def clustered_covariance(self) -> tuple[Array, int]:
        """The sandwich for errors that go together within a fleet's year, and its degrees of freedom."""
        rows, solution, seen = self.data.with_zeros, self.solution, np.isfinite(self.levels)
        fleet, year, year_class = (rows[name].to_numpy() for name in ("fleet_index", "year", "class_index"))
        scores = solution.scores
        if scores is None:
            scores = self.fitted["residual"].to_numpy() / solution.variance[-1][fleet]
        terms = np.nan_to_num(self.basis.at(fleet, rows["age"], rows["x"], year))
        level = (np.cumsum(seen) - 1).reshape(seen.shape)[fleet if len(seen) > 1 else 0, year_class]
        _, first, cluster = np.unique(year * len(self.data.fleets) + fleet, return_index=True, return_inverse=True)
        by_term = csr_array((scores, (cluster, np.arange(len(rows))))) @ terms
        by_level = csr_array((scores, (cluster, level.clip(0))), shape=(len(first), seen.sum())) @ self.absorbed[1]
        pulls = (np.einsum("gt,gtq->gq", by_term, solution.to_terms[fleet[first]]) - by_level) @ self.covariance
        df = max(len(first) - 1, 1)
        return pulls.T @ pulls * len(first) / df * (len(rows) - 1) / (len(rows) - self.rank), df

    def cautious_contrast(self, on_coefficients: Array) -> Array:
        """As `contrast`, but clustered where that is wider. With few clusters it can be narrower by chance."""
        covariance, df = self.clustered_covariance
        estimate, lower, _ = self.contrast(on_coefficients).T
        clustered = np.sqrt(np.maximum(((on_coefficients @ covariance) * on_coefficients).sum(axis=1), 0))
        reach = np.maximum(estimate - lower, clustered * stdtrit(df, 0.975))
        return np.column_stack([estimate, estimate - reach, estimate + reach])

    def mortality_contrast(self, fleet: str, age: ArrayLike, year: ArrayLike) -> Array:
        """The combinations of coefficients that give Z, shaped (row, coefficient)."""
        position = self.data.fleets.index(fleet)
        x = np.atleast_1d(age) + self.data.extents["timing"].iloc[position]
        return self.basis.mortality_terms(x, year) @ self.solution.to_terms[position]

    def mortality(self, fleet: str, age: ArrayLike, year: ArrayLike) -> Array:
        """Z along the cohort with its 95% limits, shaped (row, 3). With a plateau, it is that of fully caught fish."""
        position, through = self.data.fleets.index(fleet), self.mortality_contrast(fleet, age, year)
        if self.candidate.has_plateau:
            return self.cautious_contrast(through)
        own_df = self.weighted and not self.solution.held[-1, position]
        return self.contrast(through, df=self.solution.df[-1, position] if own_df else 0)

    def coefficient_name(self, column: int) -> str:
        term, owner = self.solution.coefficients[column]
        if owner is None:
            return TERM_NAMES[term]
        age = self.data.extents["youngest_age"].iloc[owner] + term - TERMS
        return f"{TERM_NAMES[term] if term < TERMS else f'Age {age}'} ({self.data.fleets[owner]})"
