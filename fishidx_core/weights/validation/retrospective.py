"""Forward validation has already made each year's forecast without the years from then on."""

import numpy as np

from fishidx_core.errors import require
from fishidx_core.statistics.retrospective import Retrospective, retrospective
from fishidx_core.weights.fitting import Fitted

CAPTION = "Each answer is the forecast for the year after the data stop. Hindsight is the weight then measured."


def earlier_answers(fitted: Fitted, key: str | None, quantity: str) -> Retrospective:
    series, at, forecasts = fitted.series, fitted.headline_position, fitted.run_named(key).forecasts

    def refit(last_year: int) -> tuple[float, float, float, float]:
        row = last_year + 1 - series.years[0]
        (weight, lower, upper), observed = forecasts[row, at], series.catch[row, at]
        require(fitted.scored_cells[row].any() and np.isfinite(weight + observed), "That year was not tested.")
        return weight, lower, upper, observed

    return retrospective(series.years[:-1], refit, quantity, CAPTION)
