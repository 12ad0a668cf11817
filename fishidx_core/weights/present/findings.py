"""The forecast in words: the answer, how well its rule has done, and what to watch out for."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishidx_core.display.results import Caution, Findings, Headline, Remedy, stops_short
from fishidx_core.display.text import counted, listed, number, quoted, span, spans
from fishidx_core.statistics.comparison import clearly_better
from fishidx_core.weights.fitting import NO_FORECAST, STAND_IN_CAUSES, Fitted
from fishidx_core.weights.models import BLEND, DEFAULT_RULES, Blend
from fishidx_core.weights.models.blend import BlendFit
from fishidx_core.weights.validation import STAND_IN, Basis

DOUBTS: dict[Basis, str] = {
    "past_size": "small fish catch up",
    "survey": "the survey catches another sort of fish",
    "year_effects": "good and poor years don't repeat",
}
LIKE_RECENT_YEARS = "this year is like the last few"


def age_in_words(fitted: Fitted) -> str:
    series, at = fitted.series, fitted.headline_position
    return f"{series.ages[at]}" + " or more" * bool(series.plus_group[-1, at])


def _assumed(fitted: Fitted) -> list[str]:
    if fitted.shown_model.key == STAND_IN != fitted.lead_model.key:
        return [LIKE_RECENT_YEARS]
    return [DOUBTS[basis] for basis in fitted.settings.without]


def headline(fitted: Fitted) -> Headline:
    year, age, at = fitted.year, age_in_words(fitted), fitted.headline_position
    weight, lower, upper = fitted.answer(fitted.fit)
    if math.isnan(weight):
        return Headline(weight, lower, upper, (year, year), f"This rule has no forecast for {year} at age {age}.")
    opening = f"If {', and '.join(assumed)}, in" if (assumed := _assumed(fitted)) else "In"
    words = f"{opening} {year} a fish aged {age} should weigh about {number(weight)} {fitted.unit}".rstrip()
    if math.isfinite(lower):
        words += f", probably between {number(lower)} and {number(upper)}"
    if math.isfinite(change := weight / fitted.series.catch[-2, at] - 1):
        size = f"{abs(change):.0%} {'more' if change > 0 else 'less'} than" if abs(change) > 0.005 else "the same as"
        words += f": {size} at that age in {year - 1}"
    words += "." + stops_short(year, fitted.catch.frame["year"])
    return Headline(weight, lower, upper, (year, year), words)


FEW_VALIDATION_YEARS = 5
LEAST_HELD = 0.85
"""A year's misses go together, so a sound 95% range often holds a little under 9 times in 10 over twenty years."""
COPIED_YEARS = 3


def findings(fitted: Fitted) -> Findings:
    why = fitted.unavailable.get(fitted.settings.model or "")
    warnings = [
        *([f"The chosen rule can't be used. {why} {quoted(fitted.shown_model.name)} is shown instead."] if why else []),
        *_about_the_data(fitted),
        *_about_missing_ages(fitted),
        *_about_the_testing(fitted),
    ]
    return Findings(
        headline(fitted).sentence,
        (*map(Caution, warnings), *_offer_of_the_blend(fitted)),
        (*_notes(fitted), *fitted.series.notes),
        _record(fitted),
    )


def _record(fitted: Fitted) -> str:
    series, at, label = fitted.series, fitted.headline_position, fitted.shown_model.name
    if series.constant[at]:
        return "This weight never changes in the file, so it has no range."
    if fitted.fit.fell_back[-1, at]:
        return f"The average of the last {counted(fitted.settings.recent_years, 'year')} stands in at this age."
    if not fitted.validation_years:
        return f"{label}. This was not tested on past years."
    rows = fitted.validation()
    miss = (rows["weight"] / rows["observed"] - 1).abs().median()
    return f"{label}. This typically missed by {miss:.1%} over {counted(len(fitted.validation_years), 'year')}."


def _about_the_data(fitted: Fitted) -> Iterator[str]:
    series = fitted.series
    if series.constant.any():
        everywhere = series.constant[np.isfinite(series.catch).any(axis=0)].all()
        where = "" if everywhere else f" at age {spans(series.ages[series.constant])}"
        yield (
            f"The weights{where} are the same in every year, so they are constants, not measurements. "
            "They are carried forward with no range."
        )
        if everywhere:
            return
    same = [np.array_equal(row, series.catch[-2], equal_nan=True) for row in series.catch[-2::-1]]
    if (repeats := [*same, False].index(False)) >= COPIED_YEARS:
        years = span(fitted.year - repeats, fitted.year - 1)
        yield f"The weights of {years} are all the same, as if filled in. That flatters the simple rules."


def _about_missing_ages(fitted: Fitted) -> Iterator[str]:
    for made_by, ages in fitted.forecast().groupby("made_by")["age"]:
        if made_by == NO_FORECAST:
            they = "it has" if len(ages) == 1 else "they have"
            yield f"There is no forecast at age {spans(ages)}: {they} no recent weights."
        elif made_by in STAND_IN_CAUSES:
            yield f"At age {spans(ages)} the recent mean stands in, because {STAND_IN_CAUSES[made_by]}."


def _about_the_testing(fitted: Fitted) -> Iterator[str]:
    if fitted.series.constant[fitted.headline_position]:
        return
    years = len(fitted.validation_years)
    if years < FEW_VALIDATION_YEARS:
        yield f"The rules could be tested on {counted(years, 'year')}, too few to say which is best."
        return
    rows = fitted.validation().dropna()
    held = rows["observed"].between(rows["lower"], rows["upper"])
    yearly = held.groupby(rows["year"]).mean()  # One odd year can put every age outside a sound range.
    if held.mean() < LEAST_HELD and clearly_better(yearly, np.full(len(yearly), 0.95)):
        yield f"This rule's 95% ranges held only {held.mean():.0%} of the time in the past, so they are too narrow."


def _offer_of_the_blend(fitted: Fitted) -> Iterator[Caution]:
    settings = fitted.settings
    if len(fitted.fits) >= BLEND.size and not isinstance(fitted.lead_model, Blend):
        with_blend = replace(settings, rules=tuple(dict.fromkeys([*settings.rules, *DEFAULT_RULES])))
        yield Caution(
            "This answer rests on one rule. On real stocks, a blend of the best three has forecast a little better.",
            Remedy("Add the blend", with_blend),
        )


def _notes(fitted: Fitted) -> Iterator[str]:
    if fitted.fit.fell_back[-1].all():
        return
    if isinstance(fitted.fit, BlendFit) and fitted.fit.members[-1]:
        labels = [quoted(fit.rule.name) for fit in fitted.fit.members[-1]]
        yield f"For {fitted.year} the blend is of {listed(labels)}."
    if fitted.validation_years and not fitted.fit.fell_back[-1, fitted.headline_position]:
        yield f"The typical miss is the median at ages {spans(fitted.validation_ages)}: half were smaller."
