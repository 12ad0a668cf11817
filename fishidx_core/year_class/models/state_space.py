"""The state-space year-class curve, from the surveys alone. For fleet f, year y, age a and year class c:

    log cpue = q(f, min(a, F_f)) + R_c − Σ Z_t + Σ ε(c, a) + L(f, y) + D(f, a, y) + e

Z is a random walk, summed over the years that the class has lived since the youngest age of full selection F_f.
R is the class's size, ε its luck in each year, L a survey's good or bad year, D a drift in catchability, and e noise.
"""

from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array, Years
from fishidx_core.statistics.selection import NORMAL_95
from fishidx_core.year_class.models.assumptions import Assumptions
from fishidx_core.year_class.models.base import UNSETTLED, CohortFit, CohortModel, Place
from fishidx_core.year_class.models.cohorts import Cohorts, StateSpaceFit, stacked
from fishidx_core.year_class.models.sparse_normal import NONE
from fishidx_core.year_class.validation import CatchRates


def fit(rows: pd.DataFrame, assumptions: Assumptions = Assumptions()) -> StateSpaceFit:
    """`rows` has fleet, year, age, x (age plus time of year) and cpue. Its zeros are censored."""
    cohorts = Cohorts(rows, assumptions)
    unknowns, grown = cohorts.unknowns, min(cohorts.full_ages.values())
    yearly_z = unknowns.add(np.ones(len(cohorts.years), bool), year=np.arange(len(cohorts.years)))
    z_slopes = unknowns.pick(np.where(cohorts.ages >= grown, yearly_z[:, None], NONE))

    sizes, walk = cohorts.sizes(), cohorts.without_z(unknowns.pick(yearly_z[1:]) - unknowns.pick(yearly_z[:-1]))
    priors = [*cohorts.priors(sizes), cohorts.prior(walk, "mortality")]
    design = stacked(cohorts.without_z(cohorts.observed()), priors).slopes(z_slopes)
    solution = cohorts.solve(priors, design)

    z = (z_slopes @ solution.effects).reshape(cohorts.numbers.shape)
    measuring = np.isin(cohorts.fleets, list(cohorts.full_ages))[cohorts.fleet]
    measured = cohorts.years[cohorts.year[measuring & (cohorts.age >= cohorts.full[cohorts.fleet])]]
    years = int(measured.min()), int(max(measured.max() - 1, measured.min()))
    return StateSpaceFit(cohorts, solution, z, z_slopes, sizes, grown, years)


def limits(estimate: Array | float, se: Array | float) -> Array:
    return np.stack([estimate, estimate - NORMAL_95 * se, estimate + NORMAL_95 * se], axis=-1)


class WalkFit(CohortFit):
    follows_assumptions = True

    def __init__(self, candidate: CohortModel, problem: CatchRates, solved: StateSpaceFit) -> None:
        super().__init__(candidate, problem)
        self.solved, self.nll, self.full_ages = solved, solved.solution.nll, solved.cohorts.full_ages
        self.observations = solved.count
        self.faults = () if solved.solution.converged else (UNSETTLED,)

    @cached_property
    def parameters(self) -> float:  # type: ignore[override]
        return self.solved.parameters

    @property
    def years(self) -> Years:
        return self.solved.years

    def log_cpue(self, fleet: ArrayLike, year: ArrayLike, x: ArrayLike, year_class: ArrayLike) -> Array:
        year = np.asarray(year)
        return self.solved.predict(np.array(self.data.fleets)[np.asarray(fleet)], year, year - np.asarray(year_class))

    def combined_z(self, weights: Array, years: Array, place: Place) -> Array:
        return limits(*self.solved.mortality.combined(weights, years))

    def log_sizes(self, when_young: bool = False) -> Array:
        return limits(*self.solved.log_sizes.table().to_numpy().T)

    def size_covariance(self) -> Array:
        return self.solved.log_sizes.covariance

    def catchability_change(self, before: str, after: str) -> Array:
        return limits(*self.solved.catchability_change(before, after))

    @cached_property
    def scatter(self) -> tuple[Array, Array, Array]:
        """Censored zeros have no residual, so their share of the degrees of freedom is left out."""
        noise = self.solved.noise.groupby("fleet").sum().loc[self.data.fleets]
        squares = np.bincount(self.data.fleet_index, self.fitted["residual"] ** 2)
        df = (noise["df"] / noise["values"]).to_numpy() * np.bincount(self.data.fleet_index)
        return squares, df, self.solved.noise["variance"].groupby("fleet").mean()[self.data.fleets].to_numpy()


class SurveysAlone(CohortModel):
    key, name, z_varies_by = "S1", "Only the surveys count", ("year",)
    formula = (
        r"\log \mathrm{cpue} = R_c + q_{f,\,\min(a, F_f)} - \sum_{\text{years lived}} (Z_t - \epsilon_{c,a})"
        r" + L_{f,y} + D_{f,a,y} + \varepsilon"
    )

    def sentence(self, fleets: int = 2) -> str:
        return (
            "The death rate of grown fish moves a little each year. Young fish partly escape, "
            "a survey has good and bad years, and its gear may slowly change."
        )

    def fit(self, problem: CatchRates) -> CohortFit:
        return WalkFit(self, problem, fit(problem.data.with_zeros, problem.assumptions))
