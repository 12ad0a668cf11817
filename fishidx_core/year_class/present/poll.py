"""What a room is asked: a few questions, or a rating of each whole model."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from fishidx_core.display.poll import Answer, Poll, Question
from fishidx_core.display.results import Option, Sketch, statistics_of, stroke
from fishidx_core.display.text import span
from fishidx_core.statistics.selection import NORMAL_95
from fishidx_core.year_class import estimates
from fishidx_core.year_class.death_rates import change_between, death_rate
from fishidx_core.year_class.fitting import Fitted
from fishidx_core.year_class.models import MODELS
from fishidx_core.year_class.models.model import ModelFit

YEARS_BACK = 10
NOTICEABLE = 0.1
"""A change in Z smaller than this share of it counts as "about the same"."""
PLENTIFUL = 1.5
"""Times the average year class."""
REMEMBERED_YEARS = 12

BIG_FISH = Question(
    "big_fish",
    "Do the biggest fish keep away from the survey's net?",
    "big_fish_avoid",
    (Answer("yes", "They keep away"), Answer("no", "They get caught")),
    data_note="A survey can't show what it misses",
)


def poll(fitted: Fitted, key: str | None, age: int | None) -> Poll:
    rate = death_rate(fitted, key, age)
    return Poll(
        questions=(_deaths(fitted), BIG_FISH, _year_class(fitted.shown(None))),
        quantity=f"Fish in 100 that die each year, {span(*rate.years)}",
        scale="deaths",
        answer=(rate.estimate, rate.lower, rate.upper),
    )


def _deaths(fitted: Fitted) -> Question:
    fit, (first, last) = fitted.shown(None), fitted.years
    back = min(YEARS_BACK, last - first)
    answers = Answer("faster", "Faster now"), Answer("same", "About the same"), Answer("slower", "Slower now")
    text = f"Are fish dying faster than {'ten' if back == YEARS_BACK else 'a few'} years ago?"
    question = Question("deaths", text, "deaths_changing", answers)
    if not back or "year" not in fit.candidate.z_varies_by:
        return replace(question, data_note="The model can't show a change")
    change = change_between(fit, (last - back, last - back), (last, last))
    rise, least, se = change.z_after - change.z_before, NOTICEABLE * abs(change.z_before), max(change.se, 1e-9)
    faster, slower = float(ndtr((rise - least) / se)), float(ndtr((-rise - least) / se))
    return replace(question, data_say={"faster": faster, "same": max(1 - faster - slower, 0), "slower": slower})


def _year_class(fit: ModelFit) -> Question:
    born = estimates.strongest(fit, (fit.data.years[1] - REMEMBERED_YEARS, np.inf))[0]
    size, lower, _ = fit.log_sizes()[np.searchsorted(fit.data.year_classes, born)]
    chance = float(ndtr(NORMAL_95 * (size - np.log(PLENTIFUL)) / max(size - lower, 1e-9)))
    answers = Answer("yes", "Unusually many"), Answer("no", "Nothing unusual")
    text = f"Were fish born in {born} unusually plentiful?"
    return Question("year_class", text, "strong_year_class", answers, {"yes": chance, "no": 1 - chance})


def _sketch(fit: ModelFit) -> Sketch:
    """How one year class fades in each fleet, from a common starting height."""
    strokes = []
    extents = fit.data.extents.assign(position=range(len(fit.data.fleets)))
    extents = extents[extents["oldest_age"] > extents["youngest_age"]].nlargest(4, "values")
    for extent in extents.sort_values("position").itertuples():
        ages, born = np.arange(extent.youngest_age, extent.oldest_age + 1), extent.last_year - extent.oldest_age
        logs = fit.predict(np.full(len(ages), extent.position), born + ages, ages + extent.timing, born)
        strokes.append(stroke(extent.Index, ages, logs - logs[np.isfinite(logs).argmax()]))
    return Sketch("Age", "Catch rate (log)", tuple(strokes))


def options(fitted: Fitted) -> list[Option]:
    """In the order of the list, which gives nothing away."""
    return [
        Option(
            key,
            f"{model.name}. {model.sentence(len(fitted.data.fleets))}",
            _sketch(fitted.fits[key]),
            statistics_of(fitted.comparison.loc[key], ["AICc", "delta", "MSPE"]),
        )
        for key, model in MODELS.items()
        if key in fitted.fits
    ]
