"""What the models are fitted to, and how they are tested: each recent year's catch and surveys, from those before."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data.stock import Stock
from fishidx_core.statistics.gridding import gridded
from fishidx_core.statistics.problem import Problem
from fishidx_core.whole_stock.models import USUAL, StockModel
from fishidx_core.whole_stock.models.fit import StockFit
from fishidx_core.whole_stock.prepare import StockData, prepared
from fishidx_core.whole_stock.settings import Errors, Settings

SIMPLE_RULE = "each year class's last value, faded as usual"


@dataclass(frozen=True, eq=False)
class StockProblem(Problem):
    data: StockData
    errors: Errors
    validate_years: int
    whole: "StockProblem | None" = None
    """The one that it was cut from."""
    as_recorded: "StockProblem | None" = None
    """The same without an unrecorded catch or improving surveys, if this one assumes either."""

    @property
    def years(self) -> list[int]:
        return self.data.years[:-1].tolist()

    def fit_near(self, model: StockModel) -> StockFit | None:
        """Whatever assumes more starts from the usual fit to the same years, and that from its fit to all years."""
        source = self if model != USUAL else self.as_recorded or self.whole
        return source.fit(USUAL) if source else None

    def cut_before(self, year: int) -> "StockProblem":
        as_recorded = self.as_recorded and self.as_recorded.before(year)
        return StockProblem(self.data.before(year), self.errors, 0, self.whole or self, as_recorded)

    def cases_to_forecast(self) -> pd.DataFrame:
        return self.data.rows[self.data.rows["year"] > self.data.last_year - self.validate_years]

    def simple_forecasts(self, cases: pd.DataFrame) -> dict[str, Array]:
        """An index, or a series' youngest age, stays at its last value."""
        logs, ages = np.full(len(cases), np.nan), np.arange(-2, self.data.ages[-1] + 1)
        for name, rows in self.data.rows.groupby("series"):
            past = gridded(np.log(rows["observed"]), rows["year"], self.data.years[:-1], rows["age"], ages)
            falls = np.ma.masked_invalid(past[:-1, :-1] - past[1:, 1:]).mean(axis=0).filled(np.nan)
            expected = np.where(np.isnan(faded := past[-1, :-1] - falls), past[-1, 1:], faded)
            own = (cases["series"] == name).to_numpy()
            logs[own] = expected[cases["age"].to_numpy()[own] + 1]
        return {SIMPLE_RULE: np.exp(logs)}


def posed(stock: Stock, settings: Settings, as_recorded: StockProblem | None = None) -> StockProblem:
    """`as_recorded` is the problem of `settings.as_recorded`, for a caller that has it already."""
    if as_recorded is None and settings != settings.as_recorded:
        as_recorded = posed(stock, settings.as_recorded)
    return StockProblem(prepared(stock, settings), settings.errors, settings.validate_years, as_recorded=as_recorded)
