"""One candidate fitted to all the data: its score, its curves and the uncertainty of anything linear."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from fishidx_core.aliases import Array
from fishidx_core.display.text import listed
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import selection
from fishidx_core.year_class.candidates import Candidate
from fishidx_core.year_class.observations import Observations
from fishidx_core.year_class.regression import Solution, solve
from fishidx_core.year_class.validation import Targets
from fishidx_core.year_class.windows import TERMS, Basis, Windows

TERM_NAMES = ("Level V", "Slope Z", "Selectivity S", "Trend Z1", "Trend Z2", "Trend Z3")


@dataclass(frozen=True, eq=False)
class Fit:
    candidate: Candidate
    data: Observations
    windows: Windows
    targets: Targets
    solution: Solution
    weighted: bool

    @property
    def basis(self) -> Basis:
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
        return self.rank + (len(self.data.fleets) if self.weighted else 1)

    @property
    def aicc(self) -> float:
        squares, counts = self.solution.squares[-1], self.windows.counts[-1]
        nll = selection.normal_nll(*((squares, counts) if self.weighted else (squares.sum(), counts.sum())))
        return selection.aicc(nll, self.parameters, len(self.data.rows))

    @cached_property
    def prediction_errors(self) -> Array:
        return self.targets.errors(self.solution)

    def predict(self, fleet: ArrayLike, year: ArrayLike, x: ArrayLike, year_class: ArrayLike) -> Array:
        """Log cpue for fleets given by position; NaN for a year class that has not been seen."""
        fleet, year_class = np.asarray(fleet), np.asarray(year_class)
        position = pd.Index(self.data.year_classes).get_indexer(year_class)
        level = np.where(position >= 0, self.levels[fleet if len(self.levels) > 1 else 0, position], np.nan)
        return level + (self.basis.terms(x, year) * self.solution.per_fleet[-1][fleet]).sum(axis=1)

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
        sums = self.windows.class_sums[-1] / self.solution.variance[-1][:, None, None]
        precision, totals = sums[..., 0], sums[..., :TERMS] @ self.solution.to_terms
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

    def mortality(self, fleet: str, age: ArrayLike, year: ArrayLike) -> Array:
        """Z along the cohort with its 95% limits, shaped (row, 3)."""
        position = self.data.fleets.index(fleet)
        x = np.atleast_1d(age) + self.data.extents["timing"].iloc[position]
        through = self.basis.mortality_terms(x, year) @ self.solution.to_terms[position]
        own_df = self.weighted and not self.solution.held[-1, position]
        return self.contrast(through, df=self.solution.df[-1, position] if own_df else 0)

    def coefficient_name(self, column: int) -> str:
        term, owner = self.solution.coefficients[column]
        return TERM_NAMES[term] + ("" if owner is None else f" ({self.data.fleets[owner]})")


def fit_candidate(candidate: Candidate, data: Observations, windows: Windows, targets: Targets, weighted: bool) -> Fit:
    """Raises InputError, with the reason, for a candidate that the data can't identify."""
    fit = Fit(candidate, data, windows, targets, solve(windows, candidate, weighted), weighted)
    if not fit.solution.identified[-1]:
        raise InputError(_why_confounded(fit))
    require(len(data.rows) > fit.rank, f"Its {fit.rank} coefficients need more than these {len(data.rows)} values.")
    exhausted = [fleet for fleet, df in zip(data.fleets, fit.solution.df[-1], strict=True) if df < 0.5]
    require(
        not (weighted and exhausted),
        f"Its curves would pass through every value of {listed(exhausted)}, leaving nothing to measure scatter by.",
    )
    return fit


def _why_confounded(fit: Fit) -> str:
    columns = np.flatnonzero(fit.solution.confounded).tolist()
    tangled = [fit.solution.coefficients[column] for column in columns]
    ages = fit.data.rows.groupby("fleet")["age"].nunique()[fit.data.fleets].to_numpy()
    owners = sorted({owner for term, owner in tangled if owner is not None and term > 0 and ages[owner] < 3})
    if owners:
        fleets = listed(fit.data.fleets[owner] for owner in owners)
        how_many = "one age" if ages[owners].max() == 1 else "one or two ages"
        return f"With only {how_many}, {fleets} can't have a slope or selectivity of its own."
    if all(term == 0 for term, _ in tangled):
        fleets = listed(fit.data.fleets[owner] for _, owner in tangled if owner is not None)
        return f"No year class links {fleets} to the other fleets, so they can't share year classes."
    names = listed((fit.coefficient_name(column) for column in columns), 4)
    return f"The data have too few ages or years to tell {names} apart from the year-class sizes."
