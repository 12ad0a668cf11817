"""The state-space year-class curve with the catch at age. Given M, Z(y, a) = M + F_y s_a, and:

    log N     = μ + R_c + Σ ε − Σ Z
    log cpue  = q + log N − (time of year) Z + L + D + e
    log catch = log N + log(F s (1 − exp(−Z)) / Z) + D + e

log F is a random walk. The other terms are those of the model for the surveys alone.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, vstack

from fishidx_core.aliases import Array, Years
from fishidx_core.display.text import counted, span, spans
from fishidx_core.errors import require
from fishidx_core.year_class.models.assumptions import Assumptions
from fishidx_core.year_class.models.base import CohortFit, CohortModel, sides
from fishidx_core.year_class.models.cohorts import FEWEST_YEARS, Cohorts, Estimates, Prior, StateSpaceFit, Sums, stacked
from fishidx_core.year_class.models.sparse_normal import NONE, scaled
from fishidx_core.year_class.models.state_space import WalkFit
from fishidx_core.year_class.prepare import past_peak
from fishidx_core.year_class.validation import CatchRates

FIRST_F, FIRST_SELECTIVITY = 0.3, 0.37
SD_OF_MEAN_LOG_F = 1.0
"""About log M. Without this prior, F can collapse to 0."""
LARGEST_SE_OF_LOG_F = 0.4
LARGEST_M = 5.0
SAME_TOTAL = 1.03
"""Rounded shares add up to within this ratio of each other."""


@dataclass(frozen=True, eq=False)
class CatchFit(StateSpaceFit):
    natural_mortality: float
    selectivity: pd.Series
    """By age; 1 at full selection."""
    log_f: csr_array
    """(year, unknown)"""
    notes: tuple[str, ...]

    @cached_property
    def log_fishing(self) -> Estimates:
        """log F of fully caught fish, in every year of the surveys."""
        return self._estimates(self.cohorts.years, self.log_f @ self.solution.effects, self.log_f)

    def fishing_measured(self, years: Years) -> bool:
        """False where fishing is too light beside M. F then comes out far too low, and only its upper limit holds."""
        return self.log_fishing.mean(years)[1] <= LARGEST_SE_OF_LOG_F

    def _deaths_before_survey(self, fleet: Array, z: Array) -> Array:
        return (np.bincount(self.cohorts.fleet, self.cohorts.timing) / np.bincount(self.cohorts.fleet))[fleet] * z


def usable_catch(catch: pd.DataFrame, surveys: pd.DataFrame) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The numbers above zero in the surveys' years, without the plus group; and notes on the rest."""
    require("year" in catch and catch["year"].notna().all(), "The catch at age needs a year for each of its numbers.")
    first, last = int(surveys["year"].min()), int(surveys["year"].max())
    within = catch[catch["year"].between(first, last)]
    rows = within[~within["plus_group"]].groupby(["year", "age"], as_index=False)["count"].sum()
    caught = rows[rows["count"] > 0]
    require(
        caught["year"].nunique() >= FEWEST_YEARS,
        f"The catch covers {span(catch['year'].min(), catch['year'].max())} and the surveys {span(first, last)}. "
        f"They need at least {FEWEST_YEARS} years in common.",
    )
    require(caught["age"].nunique() > 1, "The catch needs at least two ages besides its plus group.")
    require(
        caught["age"].isin(surveys["age"]).any(),
        f"The catch has ages {spans(caught['age'].unique())} and the surveys {spans(surveys['age'].unique())}. "
        "They need an age in common.",
    )
    totals = within.groupby("year")["count"].sum()
    require(
        totals.max() > SAME_TOTAL * totals.min(),
        "Every year of the catch has the same total, as shares or samples do. It must be the numbers that were caught.",
    )
    outside, missing = set(catch["year"]) - set(within["year"]), set(range(first, last + 1)) - set(caught["year"])
    notes = {
        f"The catch of {spans(outside)} is not used, since the surveys cover {span(first, last)}.": outside,
        f"There is no catch for {spans(missing)}, so F there rests on the surveys and the years around.": missing,
        "The catch's plus group is left out (it mixes year classes).": within["plus_group"].any(),
        f"{counted(len(rows) - len(caught), 'zero')} in the catch left out.": len(rows) > len(caught),
    }
    return caught.rename(columns={"count": "cpue"}), tuple(note for note, applies in notes.items() if applies)


def fit(rows: pd.DataFrame, catch: pd.DataFrame, m: float, assumptions: Assumptions = Assumptions()) -> CatchFit:
    """`rows` are the surveys', as for the model of them alone. `catch` has year, age, count and plus_group."""
    require(0 < m <= LARGEST_M, f"Natural mortality must be above 0 and at most {LARGEST_M:g} a year; it is {m}.")
    catch, notes = usable_catch(catch, rows)
    cohorts = Cohorts(rows, assumptions, catch)
    unknowns, ages, (years, width) = cohorts.unknowns, cohorts.ages, cohorts.numbers.shape
    full_age = past_peak(np.log(catch["cpue"]).groupby(catch["age"]).mean(), 1)

    # The running total of log F is the unknown, so that the prior on its mean touches only the last of them.
    total = unknowns.add(np.ones(years, bool), year=np.arange(years))
    free = unknowns.add(cohorts.at_age[-1] & (ages < full_age), age=np.arange(width))
    mean = unknowns.add(np.ones(1, bool))[0]
    log_f = unknowns.pick(total) - unknowns.pick(np.r_[NONE, total[:-1]])
    log_s = unknowns.pick(np.where(ages < full_age, np.maximum.accumulate(free), NONE))  # A gap takes the age before.
    year, age = np.indices((years, width)).reshape(2, -1)
    log_fishing = log_f[year] + log_s[age]
    assumed = (ages >= catch["age"].min()) * np.exp(-assumptions.old_fish_escape * np.maximum(ages - full_age, 0))

    cells, in_catch = cohorts.cells(cohorts.year, cohorts.age), cohorts.fleet == len(cohorts.fleets)
    observed = Sums(cohorts.observed() + scaled(in_catch, cells) @ log_fishing, scaled(-cohorts.timing, cells))
    sizes = cohorts.sizes(mean)
    priors = [
        *cohorts.priors(sizes),
        cohorts.prior(cohorts.without_z(log_f[1:] - log_f[:-1]), "fishing"),
        Prior(cohorts.without_z(unknowns.pick(total[-1:]) / years), SD_OF_MEAN_LOG_F),
    ]
    sums = stacked(observed, priors)
    catch_cells = scaled(in_catch, cells)
    catch_cells.resize(sums.of_z.shape)  # The priors' rows have none.
    constants = catch_cells @ np.log(np.where(assumed > 0, assumed, 1))[age]
    constants[-1] = -np.log(m)

    def z_of(effects: Array) -> Array:
        return m + np.exp(log_fishing @ effects) * assumed[age]

    def values(effects: Array) -> Array:
        z = z_of(effects)
        return sums.values(effects, z) + catch_cells @ np.log(-np.expm1(-z) / z) + constants

    def slopes(effects: Array) -> csr_array:
        z = z_of(effects)
        z_slopes = scaled(z - m, log_fishing)
        return sums.slopes(z_slopes) + catch_cells @ scaled(np.exp(-z) / -np.expm1(-z) - 1 / z, z_slopes)

    start = np.zeros(len(unknowns))
    start[total], start[free[free != NONE]] = np.log(FIRST_F) * np.arange(1, years + 1), np.log(FIRST_SELECTIVITY)
    curved = vstack([log_f, log_s], "csr")
    solution = cohorts.solve(priors, values, slopes, start, curved)
    require(
        solution.converged,
        "The fit with the catch did not converge. Check that the catch and the surveys are of one stock, and check M.",
    )

    z, measured = z_of(solution.effects), (int(cohorts.years[0]), int(cohorts.years[-2]))
    selectivity = pd.Series(np.exp(log_s @ solution.effects) * assumed, pd.Index(ages, name="age"))
    z_slopes = scaled(z - m, log_fishing)
    return CatchFit(
        cohorts, solution, z.reshape(years, width), z_slopes, sizes, full_age, measured, m, selectivity, log_f, notes
    )


class WithCatch(CohortModel):
    key, name, z_varies_by, needs_catch = "S2", "Yearly deaths, with the catch", ("year",), True
    formula = (
        r"Z_{y,a} = M + F_y s_a, \quad \log \mathrm{catch} = \log N + \log \frac{F_y s_a (1 - e^{-Z})}{Z}"
        r" + D_{a,y} + \varepsilon"
    )
    assumes = (*sides(True, True, False), ("whether the catch is used", "if it is"))

    def sentence(self, fleets: int = 2) -> str:
        return (
            "Fishing moves a little each year, and natural deaths are known. "
            "All of the catch is recorded, and it must square with how fast year classes fade from the surveys."
        )

    def fit(self, problem: CatchRates) -> CohortFit:
        assert problem.catch is not None and problem.natural_mortality
        solved = fit(problem.data.with_zeros, problem.catch, problem.natural_mortality, problem.assumptions)
        return WalkFit(self, problem, solved)
