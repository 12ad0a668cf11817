"""The weight that the page leads with, as a sentence."""

import math

from fishidx_core.aliases import Array
from fishidx_core.display.headline import Headline
from fishidx_core.display.text import number
from fishidx_core.weights.series import Series


def age_in_words(series: Series, position: int) -> str:
    return f"{series.ages[position]}" + " or more" * bool(series.plus_group[-1, position])


def headline_of(series: Series, forecasts: Array, position: int, unit: str) -> Headline:
    """For the coming year, at the age in that position."""
    year, age = int(series.years[-1]), age_in_words(series, position)
    weight, lower, upper = forecasts[-1, position].tolist()
    if math.isnan(weight):
        return Headline(weight, lower, upper, (year, year), f"This rule has no forecast for {year} at age {age}.")
    words = f"In {year} a fish aged {age} should weigh about {number(weight)} {unit}".rstrip()
    if math.isfinite(lower):
        words += f", probably between {number(lower)} and {number(upper)}"
    if math.isfinite(change := weight / series.catch[-2, position] - 1):
        size = f"{abs(change):.0%} {'more' if change > 0 else 'less'} than" if abs(change) > 0.005 else "the same as"
        words += f": {size} at that age in {year - 1}"
    return Headline(weight, lower, upper, (year, year), words + ".")
