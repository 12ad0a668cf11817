"""The stock's course and size under the model on show, with ranges that allow for what no fit can show."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import ndtr

from fishidx_core.aliases import Estimate, Years
from fishidx_core.analysis import MOST_YEARS_REMOVED, Compared
from fishidx_core.data.stock import Stock
from fishidx_core.display.results import Headline
from fishidx_core.errors import InputError
from fishidx_core.statistics.selection import NORMAL_95
from fishidx_core.whole_stock.models import MODELS, USUAL, StockModel
from fishidx_core.whole_stock.models.fit import StockFit
from fishidx_core.whole_stock.prepare import CATCH, StockData
from fishidx_core.whole_stock.settings import Settings
from fishidx_core.whole_stock.validation import StockProblem

LIMITS = ["estimate", "lower", "upper"]
YEARS_COMPARED = 3
LIGHT_FISHING = 0.25
"""Of M."""
COURSE_SHARE = 0.35
"""Of the allowance. The error in a stock's change is about a third of that in its size."""


def limits(log: float, sd: float) -> Estimate:
    return math.exp(log), math.exp(log - NORMAL_95 * sd), math.exp(min(log + NORMAL_95 * sd, 700))


@dataclass(frozen=True, eq=False, repr=False)
class Fitted(Compared[StockFit]):
    stock: Stock
    settings: Settings
    problem: StockProblem
    surveys_alone: Headline | None = None
    """Another method's Z without the catch, to set beside this one's. It never enters the fit."""

    @property
    def data(self) -> StockData:
        return self.problem.data

    @property
    def lead_model(self) -> StockModel:
        return USUAL

    @property
    def candidates(self) -> tuple[StockModel, ...]:
        return MODELS

    @property
    def size(self) -> str:
        """The quantity that stands for the stock: the best that its tables allow."""
        return "numbers" if self.data.stock_weights is None else "biomass" if self.data.maturity is None else "spawners"

    @property
    def periods(self) -> tuple[Years, Years]:
        """The years before the last few, and those."""
        last, width = self.data.last_year, min(YEARS_COMPARED, (len(self.data.years) - 1) // 2)
        return (last - 2 * width + 1, last - width), (last - width + 1, last)

    def answer(self, fit: StockFit) -> Estimate:
        """The stock's course: its size in the later years over that in the earlier."""
        rise, se = fit.change(self.size, *self.periods)
        return limits(rise, math.hypot(se, COURSE_SHARE * self.settings.allowance))

    @cached_property
    def earlier_fits(self) -> dict[int, StockFit]:
        """By their last year."""
        fits = {}
        for year in range(self.data.last_year - MOST_YEARS_REMOVED, self.data.last_year):
            with suppress(InputError):
                fits[year] = self.problem.before(year + 1).fit(self.shown_model)
        return fits

    def rho(self, quantity: str) -> float:
        """Mohn's, in logs: how far each earlier fit's last year lay above what all the data say of it."""
        now, fits = self.fit.logs(quantity)["log"], self.earlier_fits.items()
        leans = [
            fit.logs(quantity)["log"][year] - now[year] for year, fit in fits if self.data.is_open[year - now.index[0]]
        ]
        return float(np.mean(leans)) if leans else 0.0

    def logs(self, quantity: str) -> pd.DataFrame:
        """By year, up to the next: `log` and its leading `sd`. The lean counts less the further back a year lies."""

        def work_out() -> pd.DataFrame:
            found = self.fit.logs(quantity)
            lately = np.clip(1 - (self.data.last_year - found.index) / (2 * MOST_YEARS_REMOVED), 0, 1)
            unseen = 0 if quantity == "catch" else np.hypot(self.settings.allowance, self.rho(quantity) * lately)
            return found.assign(sd=np.hypot(found["se"], unseen))

        return self.problem.once((quantity, self.shown_model, self.settings.allowance), work_out)

    def series(self, quantity: str) -> pd.DataFrame:
        """By year: estimate, lower and upper. They are 0 for F and the catch while the fishery is closed."""
        logs = self.logs(quantity).iloc[:-1]
        values = np.exp(logs[["log"]].to_numpy() + NORMAL_95 * np.outer(logs["sd"], [0, -1, 1]))
        return pd.DataFrame(values * (values > 1e-200), logs.index, LIMITS)

    def year_of(self, quantity: str) -> int:
        """The last of which the data speak. Surveys often run a year past the catch."""
        return self.data.last_catch_year if quantity in ("fishing", "catch") else self.data.last_year

    def now(self, quantity: str) -> Estimate:
        estimate, lower, upper = self.series(quantity).loc[self.year_of(quantity)].tolist()
        return estimate, lower, upper

    @property
    def selectivity(self) -> pd.Series:
        """By age: the last F, over its mean at the ages that `fishing` is of."""
        by_year = np.exp(self.fit.equations.log_fishing(self.fit.unknowns))
        by_age = pd.Series(by_year[self.year_of("fishing") - self.data.years[0]], pd.Index(self.data.ages, name="age"))
        return by_age / by_age.loc[self.data.f_ages[0] : self.data.f_ages[1]].mean()

    @property
    def m_of_fished_ages(self) -> pd.Series:
        """By year: what Z has besides F."""
        data = self.data
        fished = (data.ages >= data.f_ages[0]) & (data.ages <= data.f_ages[1])
        return pd.Series(data.natural_mortality[:-1, fished].mean(axis=1), data.years[:-1])

    @property
    def lightly_fished(self) -> bool:
        """The catch then says little of the stock's size."""
        return bool(np.exp(self.fit.logs("fishing")["log"]).mean() < LIGHT_FISHING * self.fit.equations.usual_m)

    def chance_above(self, quantity: str, reference: float) -> float:
        log, _, sd = self.logs(quantity).loc[self.year_of(quantity)]
        return float(ndtr((log - math.log(reference)) / sd))

    def deaths_over(self, years: Years) -> Estimate:
        """The mean Z of the ages that F is of. Its range is F's, with M as given."""
        z, f = (self.series(name).loc[years[0] : years[1]].mean() for name in ("deaths", "fishing"))
        estimate, lower, upper = (f + z["estimate"] - f["estimate"]).tolist()
        return estimate, lower, upper

    @cached_property
    def recorded_catch(self) -> pd.Series:
        """By year, in weight if there are weights."""
        data = (self.problem.as_recorded or self.problem).data
        rows, weights = data.rows[data.rows["series"] == CATCH], data.catch_weights
        cells = rows["year"] - data.years[0], rows["age"] - data.ages[0]
        return (rows["observed"] * (1 if weights is None else weights[cells])).groupby(rows["year"]).sum()

    @cached_property
    def official(self) -> dict[str, pd.Series]:
        """The assessment's results by quantity and year, each moved by the power of 1000 that matches our unit."""
        found, table = {}, self.stock.tables.get("assessment")
        for name, rows in table.frame.query("estimate > 0").groupby("quantity") if table else ():
            if name in (self.size, "fishing", "recruits"):
                theirs = rows.set_index("year")["estimate"]
                gap = (self.logs(name)["log"] - np.log(theirs)).median()
                found[name] = theirs * 1000.0 ** (
                    0 if name == "fishing" or math.isnan(gap) else round(gap / math.log(1000))
                )
        return found
