"""What the models are fitted to, and how they are tested: each recent year is forecast from the years before it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from fishidx_core import whole_stock
from fishidx_core.aliases import Array
from fishidx_core.statistics.problem import Problem
from fishidx_core.year_class.models.assumptions import Assumptions
from fishidx_core.year_class.prepare import Observations

ERRORS_FOR_OWN_RANGE = 3
SIMPLE_RULE = "each year class's last catch rate, faded as usual"


def years_to_predict(data: Observations, wanted: int, with_polynomials: bool) -> list[int]:
    years = np.unique(data.rows["year"])
    count = min(wanted, (years[-1] - years[0] + 1) // 2) if with_polynomials else wanted
    return years[(years > years[-1] - count) & (years > data.year_of_joining.min())].tolist()


@dataclass(frozen=True, eq=False)
class CatchRates(Problem):
    data: Observations
    predicted_years: list[int]
    assumptions: Assumptions
    weighted: bool
    taylor_order: int
    sized_young: bool
    whole: whole_stock.Analysis | str | None = None
    """The fit with the catch, or why there is none. None if no catch is used."""
    cut_at: int | None = None

    @property
    def years(self) -> list[int]:
        return np.unique(self.data.rows["year"]).tolist()

    def cut_before(self, year: int) -> "CatchRates":
        return replace(self, data=self.data.before(year), predicted_years=[], cut_at=year)

    def cases_to_forecast(self) -> pd.DataFrame:
        rows = self.data.rows
        joined = self.data.year_of_joining[self.data.fleet_index] < rows["year"]
        chosen = rows[rows["year"].isin(self.predicted_years) & joined]
        return chosen[["fleet", "year", "age", "x"]].assign(observed=chosen["cpue"])

    def simple_forecasts(self, cases: pd.DataFrame) -> dict[str, Array]:
        """The year class's catch rate a year before, faded as that age's has faded on average."""
        data, year = self.data, int(cases["year"].iloc[0])
        logs = np.full((len(data.fleets), year - data.years[0], max(cases["age"].max(), data.oldest_age) + 2), np.nan)
        logs[data.fleet_index, data.rows["year"] - data.years[0], data.rows["age"] + 1] = data.rows["log_cpue"]
        falls = np.ma.masked_invalid(logs[:, :-1, :-1] - logs[:, 1:, 1:]).mean(axis=1).filled(np.nan)
        return {SIMPLE_RULE: np.exp(logs[:, -1, :-1] - falls)[data.positions(cases["fleet"]), cases["age"]]}

    def with_ranges(self, forecasts: Array) -> Array:
        """Each year's, from the errors of earlier years alone."""
        errors, (fleet, age, year, _) = self.log_errors(forecasts), self._places
        reach = np.full(len(errors), np.nan)
        for later in self.predicted_years[1:]:
            now = year == later
            reach[now] = self.reach(np.where(year < later, errors, np.nan), fleet[now], age[now])[0]
        return forecasts[:, :1] * np.exp(np.column_stack([np.zeros(len(reach)), -reach, reach]))

    def log_errors(self, forecasts: Array) -> Array:
        return np.log(forecasts[:, 0] / self.cases["observed"].to_numpy())

    @cached_property
    def _places(self) -> tuple[Array, Array, Array, Array]:
        """Each case's fleet, age and year, and the number of years fitted before it."""
        year, data = self.cases["year"].to_numpy(), self.data
        fitted = {later: data.rows["year"][data.known_before(later, data.rows)].nunique() for later in set(year)}
        years_fitted = np.array([fitted[later] for later in year])
        return data.positions(self.cases["fleet"]), self.cases["age"].to_numpy(), year, years_fitted

    def by_age(self, errors: Array) -> tuple[Array, Array, Array]:
        """The paper's MSPE and MPB, and the number of predictions, each shaped (fleet, age)."""
        (fleet, age, _, years_fitted), shape = self._places, (len(self.data.fleets), self.data.oldest_age + 1)
        made, cell = np.isfinite(errors), np.ravel_multi_index((fleet, age), shape)

        def total(values: Array) -> Array:
            return np.bincount(cell[made], values[made], shape[0] * shape[1]).reshape(shape)

        mass = np.where((mass := total(years_fitted)) > 0, mass, np.nan)
        bias = total(years_fitted * errors) / mass
        return total(years_fitted * errors**2) / mass, np.exp(np.minimum(bias, 700)), total(made)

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
