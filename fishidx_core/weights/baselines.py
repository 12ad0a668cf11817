"""The simple rules, for every year at once. Each year's row uses earlier years alone."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from fishidx_core.aliases import Array
from fishidx_core.weights.rules import Baseline
from fishidx_core.weights.series import Series

ERRORS_FOR_AN_INTERVAL = 3


def _mean_before(values: Array, years: int) -> Array:
    return pd.DataFrame(values).rolling(years, min_periods=1).mean().shift().to_numpy()


def baseline_forecasts(series: Series, rule: Baseline, recent_years: int) -> Array:
    """Shaped (year, age, 3): the weight and its 95% limits, which come from the rule's own earlier misses."""
    if rule.rule == "cohort_increment":
        weight = series.cohort_last_year + _mean_before(series.catch - series.cohort_last_year, recent_years)
        weight = np.where(weight > 0, weight, np.nan)
    else:
        weight = _mean_before(series.catch, 1 if rule.rule == "last_year" else recent_years)
    misses = np.log(weight / series.catch)
    known = np.cumsum(np.isfinite(misses), axis=0) - np.isfinite(misses)
    spread = np.sqrt(np.maximum(_mean_before(misses**2, len(misses)), 0))
    reach = np.exp(np.where(known >= ERRORS_FOR_AN_INTERVAL, stdtrit(known.clip(1), 0.975) * spread, np.nan))
    return np.stack([weight, weight / reach, weight * reach], axis=-1)
