"""The weight that the page leads with, as a sentence."""

import math

from fishidx_core.display.headline import Headline, stops_short
from fishidx_core.display.text import number
from fishidx_core.weights.fitting import Fitted


def age_in_words(fitted: Fitted) -> str:
    series, at = fitted.series, fitted.headline_position
    return f"{series.ages[at]}" + " or more" * bool(series.plus_group[-1, at])


def headline(fitted: Fitted, key: str | None = None) -> Headline:
    year, age, at = fitted.year, age_in_words(fitted), fitted.headline_position
    weight, lower, upper = fitted.run_named(key).forecasts[-1, at].tolist()
    if math.isnan(weight):
        return Headline(weight, lower, upper, (year, year), f"This rule has no forecast for {year} at age {age}.")
    words = f"In {year} a fish aged {age} should weigh about {number(weight)} {fitted.unit}".rstrip()
    if math.isfinite(lower):
        words += f", probably between {number(lower)} and {number(upper)}"
    if math.isfinite(change := weight / fitted.series.catch[-2, at] - 1):
        size = f"{abs(change):.0%} {'more' if change > 0 else 'less'} than" if abs(change) > 0.005 else "the same as"
        words += f": {size} at that age in {year - 1}"
    words += "." + stops_short(year, fitted.catch.frame["year"])
    return Headline(weight, lower, upper, (year, year), words)
