"""One curve fitted to all the data: its score, its curves and the uncertainty of anything linear."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.special import stdtrit

from fishidx_core.aliases import Array, Progress, Years
from fishidx_core.display.text import listed
from fishidx_core.year_class.models.base import UNSETTLED, Model, ModelFit, Place
from fishidx_core.year_class.models.curves.basis import LEVEL, TERMS, TREND, Basis
from fishidx_core.year_class.models.curves.regression import Solution
from fishidx_core.year_class.models.curves.windows import Windows
from fishidx_core.year_class.models.distributions import Errors
from fishidx_core.year_class.prepare.observations import Observations
from fishidx_core.year_class.validation.forward import Targets

TERM_NAMES = ("Level V", "Slope Z", "Selectivity S", "Trend Z1", "Trend Z2", "Trend Z3")
YEARS_PER_KNOT = 5


@dataclass(eq=False, repr=False)
class CurveFit(ModelFit):
    candidate: Model
    data: Observations
    windows: Windows
    targets: Targets
    solution: Solution
    weighted: bool
    errors: Errors = "lognormal"
    sized_young: bool = False
    nll: float = field(init=False)
    parameters: float = field(init=False)

    def __post_init__(self) -> None:
        fleets, solution, basis = self.data.fleets, self.solution, self.basis
        self.nll = solution.nll
        self.parameters = self.rank + solution.empty_levels + (len(fleets) if self.weighted else 1)
        ages = zip(fleets, basis.full_age.tolist(), basis.measuring, strict=True)
        self.full_ages = {fleet: age for fleet, age, measuring in ages if measuring and basis.levels_off}
        knots = sum(TREND <= term < TERMS for term, _ in solution.coefficients)
        self.may_lead = knots * YEARS_PER_KNOT <= self.years[1] - self.years[0] + 1
        self.faults = self._faults()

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
    def years(self) -> Years:
        return self.basis.years

    def _faults(self) -> tuple[str, ...]:
        held = listed(compress(self.data.fleets, self.solution.held[-1]), 3)
        faults = {
            f"Too little is left of {held} to measure its scatter, so it has the average weight. "
            "AICc may flatter this model.": held,
            UNSETTLED: not self.solution.converged,
        }
        return tuple(compress(faults, faults.values()))

    @cached_property
    def scatter(self) -> tuple[Array, Array, Array]:
        return self.solution.squares[-1], self.solution.df[-1], self.solution.variance[-1]

    def _predict_targets(self, progress: Progress) -> Array:
        """Every earlier fit was solved along with this one."""
        solution, window, fleet = self.solution, self.targets.window, self.targets.fleet
        level = solution.levels[window, fleet if len(self.levels) > 1 else 0, self.targets.year_class]
        predicted = level + (self.windows.target_terms * solution.per_fleet[window, fleet]).sum(axis=1)
        return np.where(solution.identified[window], predicted, np.nan)

    def predict(self, fleet: ArrayLike, year: ArrayLike, x: ArrayLike, year_class: ArrayLike) -> Array:
        fleet, year_class = np.asarray(fleet), np.asarray(year_class)
        position = np.searchsorted(self.data.year_classes, year_class).clip(max=len(self.data.year_classes) - 1)
        seen = self.data.year_classes[position] == year_class
        level = np.where(seen, self.levels[fleet if len(self.levels) > 1 else 0, position], np.nan)
        terms = self.basis.at(fleet, np.asarray(year) - year_class, x, year)
        return level + (terms * self.solution.per_fleet[-1][fleet]).sum(axis=1)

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
        position, through = self.data.fleets.index(fleet), self.mortality_contrast(fleet, age, year)
        if self.full_ages:
            return self.cautious_contrast(through)
        own_df = self.weighted and not self.solution.held[-1, position]
        return self.contrast(through, df=self.solution.df[-1, position] if own_df else 0)

    def combined_z(self, weights: Array, years: Array, place: Place) -> Array:
        return self.cautious_contrast(weights @ self.mortality_contrast(*place, years))

    def log_sizes(self, when_young: bool = False) -> Array:
        """Where each fleet has its own year classes, they are aligned and averaged by precision."""
        fleet, year_class = np.nonzero(np.isfinite(self.levels))
        precision = self.absorbed[0]
        mass: Array = np.zeros(self.levels.shape)
        mass[fleet, year_class] = precision
        pooling = mass / mass.sum(axis=0)
        to_classes = np.zeros((mass.shape[1], len(fleet)))
        to_classes[year_class, np.arange(len(fleet))] = pooling[fleet, year_class]
        if len(mass) > 1:
            to_fleets = (np.arange(len(mass))[:, None] == fleet) * precision - mass @ to_classes
            offsets = np.linalg.pinv(np.diag(mass.sum(axis=1)) - mass @ pooling.T, rcond=1e-10) @ to_fleets
            to_classes -= pooling.T @ offsets
        trend = self.basis.trend_when_young(self.data) @ self.solution.to_terms[0, TREND:TERMS]
        trend *= when_young or self.sized_young
        return self.contrast(trend - trend.mean(axis=0), to_classes - to_classes.mean(axis=0))

    def catchability_change(self, before: str, after: str) -> Array:
        """At the fleets' mean age, or where both catch fish fully."""
        if len(self.levels) > 1:
            return super().catchability_change(before, after)
        halves, basis = [self.data.fleets.index(name) for name in (before, after)], self.basis
        x, age = self.data.rows["x"][np.isin(self.data.fleet_index, halves)].mean(), basis.full_age[halves].max()
        first, second = (basis.at(at, age, [x], basis.mean_year) @ self.solution.to_terms[at] for at in halves)
        return self.contrast(second - first)[0]

    def coefficient_name(self, column: int) -> str:
        term, owner = self.solution.coefficients[column]
        if owner is None:
            return TERM_NAMES[term]
        age = self.data.extents["youngest_age"].iloc[owner] + term - TERMS
        return f"{TERM_NAMES[term] if term < TERMS else f'Age {age}'} ({self.data.fleets[owner]})"
