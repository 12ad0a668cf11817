"""The Z that leads, with its two ranges and its sentence."""

import math

from fishidx_core.aliases import Estimate
from fishidx_core.catch_curve.fitting import Fitted
from fishidx_core.catch_curve.models import model
from fishidx_core.catch_curve.natural import Fishing, fishing_share
from fishidx_core.display.headline import Headline, stops_short
from fishidx_core.display.text import deaths_per_hundred, number, span
from fishidx_core.statistics.selection import allowing_for

TOO_WIDE = 5
"""A range whose ends are this many times apart says next to nothing."""


def widened(estimate: Estimate, allowance: float) -> Estimate:
    """Each limit also allows for what no sample can show."""
    z, lower, upper = estimate
    if not allowance:
        return estimate
    below, above = (z * abs(math.log(max(limit, 1e-9) / z)) for limit in (lower, upper))
    return z, allowing_for(z, below, allowance, 1)[0], allowing_for(z, above, allowance, 1)[1]


def deaths_between(lower: float, upper: float) -> str:
    most = deaths_per_hundred(upper)
    return f"between {deaths_per_hundred(lower)} and {'over 99' if most == '100.0' else most}"


def headline(fitted: Fitted) -> Headline:
    sample, estimate = fitted.data.sample, fitted.estimate(fitted.model)
    z, lower, upper = widened(estimate, fitted.settings.allowance)
    ages = f"the ages of {sample.when}" if sample.year else "these ages"
    dying, limits = f"{deaths_per_hundred(z)} in 100", deaths_between(lower, upper)
    die = f"died each year in {span(*fitted.years)}" if fitted.years else "die each year"
    if not fitted.falls and sample.not_deaths > 0:
        sentence = f"No death rate can be read from {ages}, because the assumptions explain any fall with age."
    elif not fitted.falls:
        sentence = f"No death rate can be read from {ages}, because the numbers don't fall as the fish get older."
    elif upper > TOO_WIDE * lower:
        sentence = (
            f"{ages.capitalize()} can hardly tell how many fish {die}: "
            f"perhaps {dying}, and probably {limits} (Z = {number(z, 2)})."
        )
    else:
        sentence = f"About {dying} fish {die}, probably {limits} (Z = {number(z, 2)}, from {ages})."
    if fitted.model != fitted.lead:
        sentence = f"Under “{model(fitted.model).name}”, {sentence[0].lower()}{sentence[1:]}"
    if sample.year and not fitted.settings.year:
        sentence += stops_short(sample.year, fitted.table.frame["year"])
    return Headline(z, lower, upper, fitted.years, sentence, estimate[1:])


def fishing(fitted: Fitted) -> Fishing | None:
    return fishing_share(headline(fitted), fitted.settings.life) if fitted.falls else None
