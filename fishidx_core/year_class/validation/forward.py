"""Forward validation: each recent year predicted from the years before it."""

import numpy as np
from scipy.special import stdtrit

from fishidx_core.aliases import Array
from fishidx_core.year_class.prepare.observations import Observations

ERRORS_FOR_OWN_RANGE = 3


def years_to_predict(data: Observations, wanted: int, with_polynomials: bool) -> list[int]:
    years = np.unique(data.rows["year"])
    count = min(wanted, (years[-1] - years[0] + 1) // 2) if with_polynomials else wanted
    return years[(years > years[-1] - count) & (years > data.year_of_joining.min())].tolist()


class Targets:
    """The observations that validation tries to predict, the same for every model."""

    def __init__(self, data: Observations, years: list[int]) -> None:
        year = data.rows["year"].to_numpy()
        chosen = np.isin(year, years) & (data.year_of_joining[data.fleet_index] < year)
        self.data, self.years, self.rows = data, years, data.rows[chosen].reset_index(drop=True)
        self.fleet, self.year_class = data.fleet_index[chosen], data.class_index[chosen]
        self.window, self.observed = np.searchsorted(years, year[chosen]), self.rows["log_cpue"].to_numpy()
        self.age, self.shape = self.rows["age"].to_numpy(), (len(data.fleets), int(data.rows["age"].max()) + 1)
        self.masks = [data.known_before(target, data.rows) for target in years]
        self.years_fitted = np.array([len(np.unique(year[used])) for used in self.masks])[self.window]

    def by_age(self, errors: Array) -> tuple[Array, Array, Array]:
        """MSPE, MPB and the number of predictions, each shaped (fleet, age)."""
        made, cell = np.isfinite(errors), np.ravel_multi_index((self.fleet, self.age), self.shape)

        def total(values: Array) -> Array:
            return np.bincount(cell[made], values[made], np.prod(self.shape)).reshape(self.shape)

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
            reach[now] = self.reach(earlier, self.fleet[now], self.age[now])[0]
        tested = np.isfinite(reach + errors)
        return float((np.abs(errors) <= reach)[tested].mean()) if tested.any() else np.nan


def baseline_errors(targets: Targets) -> Array:
    """Of the simple rule: the year class's catch rate a year before, faded as that age's has faded on average."""
    rows = targets.data.rows[["fleet", "year", "age", "log_cpue"]]
    steps = rows.merge(rows.assign(year=rows["year"] + 1, age=rows["age"] + 1), on=["fleet", "year", "age"])
    steps = steps.assign(fall=steps["log_cpue_y"] - steps["log_cpue_x"]).sort_values("year")
    falls = steps.groupby(["fleet", "age"])["fall"]
    usual = (falls.cumsum() - steps["fall"]) / falls.cumcount().replace(0, np.nan)
    errors = steps.assign(error=steps["fall"] - usual)
    return targets.rows.merge(errors, how="left", on=["fleet", "year", "age"])["error"].to_numpy(float)
