"""Forward validation: each recent year predicted from the years before it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from fishidx_core.aliases import Array
from fishidx_core.year_class.observations import Observations
from fishidx_core.year_class.regression import Solution
from fishidx_core.year_class.windows import Windows

ERRORS_FOR_OWN_RANGE = 3


def years_to_predict(data: Observations, wanted: int, with_polynomials: bool) -> list[int]:
    years = np.unique(data.rows["year"])
    count = min(wanted, (years[-1] - years[0] + 1) // 2) if with_polynomials else wanted
    return years[(years > years[-1] - count) & (years > data.year_of_joining.min())].tolist()


@dataclass(frozen=True, eq=False)
class Targets:
    """The observations that validation tries to predict, the same for every candidate, with one family's terms."""

    rows: pd.DataFrame
    window: Array
    fleet: Array
    year_class: Array
    terms: Array
    observed: Array
    years_fitted: Array
    fleets: int
    cell: Array
    """Each row's fleet and age as one number: fleet · ages + age."""
    ages: int

    def errors(self, solution: Solution) -> Array:
        """δ = predicted − observed log cpue; NaN where the candidate can't predict."""
        fleet = self.fleet if solution.levels.shape[1] > 1 else 0
        level = solution.levels[self.window, fleet, self.year_class]
        predicted = level + (self.terms * solution.per_fleet[self.window, self.fleet]).sum(axis=1)
        return np.where(solution.identified[self.window], predicted - self.observed, np.nan)

    def by_age(self, errors: Array) -> tuple[Array, Array, Array]:
        """MSPE, MPB and the number of predictions, each shaped (fleet, age)."""
        made = np.isfinite(errors)

        def total(values: Array) -> Array:
            return np.bincount(self.cell[made], values[made], self.fleets * self.ages).reshape(self.fleets, -1)

        mass = total(self.years_fitted)
        mass = np.where(mass > 0, mass, np.nan)
        bias = total(self.years_fitted * errors) / mass
        return total(self.years_fitted * errors**2) / mass, np.exp(np.minimum(bias, 700)), total(made)

    def by_fleet(self, errors: Array) -> tuple[Array, Array]:
        """MSPE and MPB as plain means over each fleet's ages."""
        mspe, mpb, made = self.by_age(errors)
        ages = np.where(made.any(axis=1), (made > 0).sum(axis=1), np.nan)
        return np.nansum(mspe, axis=1) / ages, np.nansum(mpb, axis=1) / ages

    def reach(self, errors: Array, fleet: Array, age: Array) -> tuple[Array, Array]:
        """Half the width of a 95% range for log cpue, from these errors; and whether that age's own were enough."""
        mspe, _, made = self.by_age(errors)
        own = made[fleet, age] >= ERRORS_FOR_OWN_RANGE
        variance = np.where(own, mspe[fleet, age], self.by_fleet(errors)[0][fleet])
        df = np.where(own, made[fleet, age], made.max(axis=1)[fleet]).clip(1)
        return np.minimum(stdtrit(df, 0.975) * np.sqrt(variance), 50), own

    def share_held(self, errors: Array) -> float:
        """How often the range held, where each year's is built from the errors of earlier years alone."""
        reach = np.full(len(errors), np.nan)
        for window in np.unique(self.window)[1:]:
            now, earlier = self.window == window, np.where(self.window < window, errors, np.nan)
            reach[now] = self.reach(earlier, self.fleet[now], self.cell[now] % self.ages)[0]
        tested = np.isfinite(reach + errors)
        return float((np.abs(errors) <= reach)[tested].mean()) if tested.any() else np.nan


def baseline_errors(data: Observations, targets: Targets) -> Array:
    """Of the simple rule: the year class's catch rate a year before, faded as that age's has faded on average."""
    rows = data.rows[["fleet", "year", "age", "log_cpue"]]
    steps = rows.merge(rows.assign(year=rows["year"] + 1, age=rows["age"] + 1), on=["fleet", "year", "age"])
    steps = steps.assign(fall=steps["log_cpue_y"] - steps["log_cpue_x"]).sort_values("year")
    falls = steps.groupby(["fleet", "age"])["fall"]
    usual = (falls.cumsum() - steps["fall"]) / falls.cumcount().replace(0, np.nan)
    errors = steps.assign(error=steps["fall"] - usual)
    return targets.rows.merge(errors, how="left", on=["fleet", "year", "age"])["error"].to_numpy(float)


def targets_of(data: Observations, windows: Windows, years: list[int]) -> Targets:
    year = data.rows["year"].to_numpy()
    chosen = np.isin(year, years) & (data.year_of_joining[data.fleet_index] < year)
    rows = data.rows[chosen].reset_index(drop=True)
    window, fleet = np.searchsorted(years, year[chosen]), data.fleet_index[chosen]
    terms = np.empty((len(rows), windows.non_zero.shape[2]))
    age, x = rows["age"].to_numpy(), rows["x"].to_numpy()
    for position, target in enumerate(years):
        own = window == position
        terms[own] = windows.bases[position].at(fleet[own], age[own], x[own], target)
    ages = int(data.rows["age"].max()) + 1
    return Targets(
        rows,
        window,
        fleet,
        data.class_index[chosen],
        terms,
        rows["log_cpue"].to_numpy(),
        windows.years_fitted[window],
        len(data.fleets),
        fleet * ages + rows["age"].to_numpy(),
        ages,
    )
