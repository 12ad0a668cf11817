"""One fitted curve: its score, its predictions, and the uncertainty of anything linear in its coefficients."""

from functools import cached_property
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array
from scipy.special import stdtrit

from fishidx_core.aliases import Array, Years
from fishidx_core.display.text import listed
from fishidx_core.errors import InputError, require
from fishidx_core.year_class.models.base import UNSETTLED, CohortFit, CohortModel, Place
from fishidx_core.year_class.models.curve_basis import LEVEL, TERMS, TREND, Basis, Switches
from fishidx_core.year_class.models.curve_solver import Rows, Solver
from fishidx_core.year_class.validation import CatchRates

TERM_NAMES = ("Level V", "Slope Z", "Selectivity S", "Trend Z1", "Trend Z2", "Trend Z3")
YEARS_PER_KNOT = 5


class CurveFit(CohortFit):
    def __init__(self, candidate: CohortModel, family: type[Basis], problem: CatchRates) -> None:
        super().__init__(candidate, problem)
        assert isinstance(candidate, Switches)
        data, weighted = self.data, problem.weighted
        basis = self.basis = problem.once(family, lambda: family.of(data, problem.taylor_order))
        require(basis.measuring.any(), "No fleet has two fully caught ages to measure Z between.")
        solver = self.solver = Solver(candidate, basis, problem.once(basis, lambda: Rows.of(data, basis)), weighted)
        if len(confounded := solver.start()):
            raise InputError(self._why_confounded(confounded.tolist()))
        require(
            len(data.rows) > self.rank, f"Its {self.rank} coefficients need more than these {len(data.rows)} values."
        )
        converged = solver.settle(problem.assumptions.errors)
        exhausted = listed(compress(data.fleets, solver.df < 0.5)) * weighted
        require(
            not exhausted,
            f"Its curves would pass through every value of {exhausted}, leaving nothing to measure scatter by.",
        )
        self.parameters = self.rank + solver.empty_levels + (len(data.fleets) if weighted else 1)
        ages = zip(data.fleets, basis.full_age.tolist(), basis.measuring, strict=True)
        self.full_ages = {fleet: age for fleet, age, measuring in ages if measuring and basis.levels_off}
        knots = sum(TREND <= term < TERMS for term, _ in solver.coefficients)
        self.may_lead = knots * YEARS_PER_KNOT <= self.years[1] - self.years[0] + 1
        held = listed(compress(data.fleets, solver.held), 3)
        too_little = f"Too little is left of {held} to measure its scatter, so it has the average weight."
        self.faults = (f"{too_little} AICc may flatter this model.",) * bool(held) + (UNSETTLED,) * (not converged)

    def _why_confounded(self, columns: list[int]) -> str:
        tangled, fleets = [self.solver.coefficients[column] for column in columns], self.data.fleets
        ages = self.data.rows.groupby("fleet")["age"].nunique()[fleets].to_numpy()
        few = sorted({one for term, one in tangled if one is not None and LEVEL < term < TERMS and ages[one] < 3})
        if few:
            how_many, names = "one age" if ages[few].max() == 1 else "one or two ages", (fleets[one] for one in few)
            return f"With only {how_many}, {listed(names)} can't have a slope or selectivity of its own."
        if all(term == LEVEL for term, _ in tangled):
            unlinked = listed(fleets[owner] for _, owner in tangled if owner is not None)
            return f"No year class links {unlinked} to the other fleets, so they can't share year classes."
        terms = listed(map(self.coefficient_name, columns), 4)
        return f"The data have too few ages or years to tell {terms} apart from the year-class sizes."

    @property
    def rank(self) -> int:
        return len(self.solver.beta) + len(self.solver.levels)

    @property
    def years(self) -> Years:
        return self.basis.years

    @property
    def shares_classes(self) -> bool:
        return not self.solver.owners.any()

    @cached_property
    def nll(self) -> float:  # type: ignore[override]
        solver = self.solver
        scales = solver.likeliest_scales(together=not solver.weighted)[solver.rows.fleet]
        return float(solver.distribution.nll(solver.residuals, scales, solver.rows.censored).sum())

    @cached_property
    def _variances(self) -> Array:
        """Of each fleet. As in least squares, they allow for the degrees of freedom that the fit has used."""
        return self.solver.scale**2 * self.solver.counts.sum() / max(self.solver.df.sum(), 1)

    @cached_property
    def scatter(self) -> tuple[Array, Array, Array]:
        solver, information = self.solver, self.solver.distribution.information
        squares = solver.counts * solver.likeliest_scales(together=False) ** 2
        return squares / information, solver.df, self._variances / information

    def log_cpue(self, fleet: ArrayLike, year: ArrayLike, x: ArrayLike, year_class: ArrayLike) -> Array:
        solver, classes, fleet = self.solver, self.data.year_classes, np.asarray(fleet)
        levels = np.full((len(solver.counts), len(classes)), np.nan)
        levels[solver.owners, solver.year_classes] = solver.levels
        position = np.searchsorted(classes, year_class).clip(max=len(classes) - 1)
        level = np.where(classes[position] == year_class, levels[fleet * (not self.shares_classes), position], np.nan)
        terms = self.basis.at(fleet, np.subtract(year, year_class), x, year) * (solver.to_terms @ solver.beta)[fleet]
        return level + terms.sum(axis=1) + solver.distribution.shift(solver.scale)[fleet]

    @cached_property
    def uncertainty(self) -> tuple[Array, Array, Array]:
        """The coefficients' covariance; each level's precision were they known; and how it moves against each."""
        solver, rows = self.solver, self.solver.rows
        curve = solver.distribution.slopes(solver.residuals, solver.scale[rows.fleet], rows.censored)[1]
        weights = np.where(rows.censored, curve.clip(0), solver.distribution.information) / self._variances[rows.fleet]
        matrix, precision, movement = solver.absorbed(weights)
        return np.linalg.inv(matrix) / np.outer(solver.lengths, solver.lengths), precision, movement * solver.lengths

    def contrast(self, on_coefficients: Array, on_levels: Array | None = None, df: float = 0) -> Array:
        """Estimate, lower and upper 95% limit of each row's linear combination, shaped (row, 3)."""
        (covariance, precision, movement), through = self.uncertainty, on_coefficients
        estimate, variance = through @ self.solver.beta, np.zeros(1)
        if on_levels is not None:
            estimate = estimate + on_levels @ self.solver.levels
            variance, through = on_levels**2 @ (1 / precision), through - on_levels @ movement
        se = np.sqrt(np.maximum(variance + ((through @ covariance) * through).sum(axis=1), 0))
        return estimate[:, None] + np.outer(se * stdtrit(df or len(self.data.rows) - self.rank, 0.975), [0, -1, 1])

    @cached_property
    def _clustered_covariance(self) -> tuple[Array, int]:
        """The sandwich for errors that go together within a fleet's year, and its degrees of freedom."""
        solver, rows, (covariance, _, movement) = self.solver, self.solver.rows, self.uncertainty
        scale, count = solver.scale[rows.fleet], self.data.count
        scores = (
            solver.distribution.slopes(solver.residuals, scale, rows.censored)[0] * scale / self._variances[rows.fleet]
        )
        cluster = np.unique(rows.year * len(solver.counts) + rows.fleet, return_inverse=True)[1]
        within = solver.columns * solver.lengths - movement[solver.level]
        pulls = csr_array((scores, (cluster, np.arange(len(cluster))))) @ within @ covariance
        df = max(len(pulls) - 1, 1)
        return pulls.T @ pulls * len(pulls) / df * (count - 1) / (count - self.rank), df

    def _cautious_contrast(self, on_coefficients: Array) -> Array:
        """As `contrast`, but clustered where that is wider. With few clusters it can be narrower by chance."""
        covariance, df = self._clustered_covariance
        estimate, lower, _ = self.contrast(on_coefficients).T
        clustered = np.sqrt(np.maximum(((on_coefficients @ covariance) * on_coefficients).sum(axis=1), 0))
        return estimate[:, None] + np.outer(np.maximum(estimate - lower, clustered * stdtrit(df, 0.975)), [0, -1, 1])

    def _giving_z(self, fleet: str, age: ArrayLike, year: ArrayLike) -> Array:
        """The combinations of coefficients, shaped (row, coefficient)."""
        x = np.atleast_1d(age) + self.data.extents.at[fleet, "timing"]
        return self.basis.mortality_terms(x, year) @ self.solver.to_terms[self.data.fleets.index(fleet)]

    def mortality(self, fleet: str, age: ArrayLike, year: ArrayLike) -> Array:
        position, through = self.data.fleets.index(fleet), self._giving_z(fleet, age, year)
        if self.full_ages:
            return self._cautious_contrast(through)
        own_df = self.solver.weighted and not self.solver.held[position]
        return self.contrast(through, df=self.solver.df[position] * own_df)

    def combined_z(self, weights: Array, years: Array, place: Place) -> Array:
        return self._cautious_contrast(weights @ self._giving_z(*place, years))

    def log_sizes(self, when_young: bool = False) -> Array:
        """Where each fleet has its own year classes, they are aligned and averaged by precision."""
        fleet, year_class, precision = self.solver.owners, self.solver.year_classes, self.uncertainty[1]
        mass = np.zeros((fleet.max() + 1, len(self.data.year_classes)))
        mass[fleet, year_class] = precision
        pooling = mass / mass.sum(axis=0)
        to_classes = np.zeros((mass.shape[1], len(fleet)))
        to_classes[year_class, np.arange(len(fleet))] = pooling[fleet, year_class]
        if len(mass) > 1:
            to_fleets = (np.arange(len(mass))[:, None] == fleet) * precision - mass @ to_classes
            offsets = np.linalg.pinv(np.diag(mass.sum(axis=1)) - mass @ pooling.T, rcond=1e-10) @ to_fleets
            to_classes -= pooling.T @ offsets
        trend = self.basis.trend_when_young(self.data) @ self.solver.to_terms[0, TREND:TERMS]
        trend *= when_young or self.problem.sized_young
        return self.contrast(trend - trend.mean(axis=0), to_classes - to_classes.mean(axis=0))

    def catchability_change(self, before: str, after: str) -> Array:
        """At the fleets' mean age, or where both catch fish fully."""
        if not self.shares_classes:
            return super().catchability_change(before, after)
        halves, basis = [self.data.fleets.index(name) for name in (before, after)], self.basis
        x, age = self.data.rows["x"][np.isin(self.data.fleet_index, halves)].mean(), basis.full_age[halves].max()
        first, second = (basis.at(at, age, [x], basis.mean_year) @ self.solver.to_terms[at] for at in halves)
        return self.contrast(second - first)[0]

    def coefficient_name(self, column: int) -> str:
        term, owner = self.solver.coefficients[column]
        if owner is None:
            return TERM_NAMES[term]
        age = self.basis.youngest[owner] + term - TERMS
        return f"{TERM_NAMES[term] if term < TERMS else f'Age {age}'} ({self.data.fleets[owner]})"
