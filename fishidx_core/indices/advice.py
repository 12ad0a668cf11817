"""The two-over-three ratio that ICES uses for stocks without an assessment."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.display.text import span, spans
from fishidx_core.errors import require
from fishidx_core.statistics.selection import NORMAL_95

CAP = 0.2
TRIGGER_OVER_LOWEST = 1.4


@dataclass(frozen=True)
class Ratio:
    """The mean of the last two calendar years over that of the three before."""

    last_year: int
    recent_mean: float
    earlier_mean: float
    ratio: float
    lower: float
    upper: float
    capped: float
    """Held within a fifth of 1, as in the older advice rule."""
    trigger: float
    safeguard: float
    """The last value over the trigger, up to 1, as in the rfb rule."""
    note: str


def two_over_three(values: pd.Series, cvs: pd.Series | float = math.nan, draws: Array | None = None) -> Ratio:
    """Of values by year. The range is from independent errors with these CVs, or from draws shaped (draw, year)."""
    years, amounts = values.index.to_numpy(), values.to_numpy(float)
    known = np.isfinite(amounts)
    require(known.any(), "The two-over-three ratio needs values, and there are none.")
    last = int(years[known].max())
    recent, earlier = known & (years >= last - 1), known & (years >= last - 4) & (years < last - 1)
    require(earlier.any(), f"There is no two-over-three ratio: {span(last - 4, last - 2)} has no values.")
    require(amounts[earlier].any(), f"There is no two-over-three ratio: {span(last - 4, last - 2)} is all zeros.")
    above, below = float(amounts[recent].mean()), float(amounts[earlier].mean())
    ratio, lower, upper = above / below, math.nan, math.nan
    if draws is not None and len(draws):
        lower, upper = np.quantile(draws[:, recent].mean(axis=1) / draws[:, earlier].mean(axis=1), [0.025, 0.975])
    elif ratio > 0:
        errors = np.where(amounts > 0, (values * cvs).reindex(values.index), 0)
        se = math.sqrt(sum((errors[own] ** 2).sum() / amounts[own].sum() ** 2 for own in (recent, earlier)))
        lower, upper = ratio * np.exp([-NORMAL_95 * se, NORMAL_95 * se])
    trigger = TRIGGER_OVER_LOWEST * float(amounts[known].min())
    safeguard = min(1.0, float(amounts[years == last][0]) / trigger) if trigger > 0 else 1.0
    missing = set(range(last - 4, last)) - set(years[known])
    note = f"There is no value in {spans(missing)}, so the means skip it." if missing else ""
    capped = min(max(ratio, 1 - CAP), 1 + CAP)
    return Ratio(last, above, below, ratio, float(lower), float(upper), capped, trigger, safeguard, note)
