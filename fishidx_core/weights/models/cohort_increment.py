"""cW = cWlast + the mean of cW − cWlast at the same age in recent years."""

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.weights.models.past_years import mean_before
from fishidx_core.weights.models.rule import SimpleRule
from fishidx_core.weights.prepare import WeightSeries


def weights(series: WeightSeries, recent_years: int) -> Array:
    weight = series.cohort_last_year + mean_before(series.catch - series.cohort_last_year, recent_years)
    return np.where(weight > 0, weight, np.nan)


RULE = SimpleRule(
    "cohort_increment",
    "Past size plus usual growth",
    "Fish weigh what they did last year, plus the average growth at their age over the last {recent}.",
    weights,
    rests_on=("past_size",),
)
