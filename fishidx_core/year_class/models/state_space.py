"""The state-space year-class curve, from the surveys alone. For fleet f, year y, age a and year class c:

    log cpue = q(f, min(a, F_f)) + R_c − Σ Z_t + Σ ε(c, a) + L(f, y) + D(f, a, y) + e

Z is a random walk, summed over the years that the class has lived since the youngest age of full selection F_f.
R is the class's size, ε its luck in each year, L a survey's good or bad year, D a drift in catchability, and e noise.
"""

import numpy as np
import pandas as pd

from fishidx_core.year_class.models.assumptions import Assumptions
from fishidx_core.year_class.models.base import Model, ModelFit, Problem, sides
from fishidx_core.year_class.models.cohorts import Cohorts, StateSpaceFit, stacked
from fishidx_core.year_class.models.sparse_normal import NONE
from fishidx_core.year_class.models.walk_fit import WalkFit


def fit(rows: pd.DataFrame, assumptions: Assumptions = Assumptions()) -> StateSpaceFit:
    """`rows` has fleet, year, age, x (age plus time of year) and cpue. Its zeros are censored."""
    cohorts = Cohorts(rows, assumptions)
    unknowns, grown = cohorts.unknowns, min(cohorts.full_ages.values())
    yearly_z = unknowns.add(np.ones(len(cohorts.years), bool), year=np.arange(len(cohorts.years)))
    z_slopes = unknowns.pick(np.where(cohorts.ages >= grown, yearly_z[:, None], NONE))

    sizes, walk = cohorts.sizes(), cohorts.without_z(unknowns.pick(yearly_z[1:]) - unknowns.pick(yearly_z[:-1]))
    priors = [*cohorts.priors(sizes), cohorts.prior(walk, "mortality")]
    design = stacked(cohorts.without_z(cohorts.observed()), priors).slopes(z_slopes)
    solution = cohorts.solve(priors, design.dot, lambda _: design, np.zeros(len(unknowns)))

    z = (z_slopes @ solution.effects).reshape(cohorts.numbers.shape)
    measured = rows.loc[rows["age"] >= rows["fleet"].map(cohorts.full_ages).astype(float), "year"]
    years = int(measured.min()), int(max(measured.max() - 1, measured.min()))
    return StateSpaceFit(cohorts, solution, z, z_slopes, sizes, grown, years)


class SurveysAlone(Model):
    key, name, z_varies_by = "S1", "Deaths vary year by year", ("year",)
    formula = (
        r"\log \mathrm{cpue} = R_c + q_{f,\,\min(a, F_f)} - \sum_{\text{years lived}} (Z_t - \epsilon_{c,a})"
        r" + L_{f,y} + D_{f,a,y} + \varepsilon"
    )
    assumes: tuple[tuple[str, str], ...] = (*sides(True, True, False), ("whether the catch is used", "if not"))

    def sentence(self, fleets: int = 2) -> str:
        return (
            "The death rate of grown fish moves a little each year. Young fish partly escape, "
            "a survey has good and bad years, and its gear may slowly change."
        )

    def fit(self, problem: Problem) -> ModelFit:
        return WalkFit(self, problem, fit(problem.data.with_zeros, problem.assumptions))
