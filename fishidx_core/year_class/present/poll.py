"""What a room is asked: a few questions, or a rating of each whole model."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fishidx_core.display.poll import Answer, Poll, Question, about_assumption
from fishidx_core.display.results import Option, Sketch, statistics_of, stroke
from fishidx_core.display.text import span
from fishidx_core.whole_stock.settings import USUAL_CREEP, USUAL_UNRECORDED
from fishidx_core.year_class import estimates
from fishidx_core.year_class.death_rates import change, death_rate
from fishidx_core.year_class.fitting import Fitted
from fishidx_core.year_class.models import MODELS
from fishidx_core.year_class.models.base import CohortFit
from fishidx_core.year_class.settings import USUAL_ESCAPE, Settings

YEAR_CLASSES_ASKED, DRAWS = 3, 4000


def poll(fitted: Fitted) -> Poll:
    rate = death_rate(fitted)
    has_rate = rate.estimate > 0
    return Poll(
        questions=(*_deaths(fitted), *assumptions(fitted), *_year_class(fitted.lead)),
        quantity=f"Fish in 100 that die each year, {span(*rate.years)}",
        scale="deaths",
        answer=(rate.estimate, rate.lower, rate.upper) if has_rate else (0, 0, 0),
        note="" if has_rate else "Catch rates don't fall with age, so they give no death rate.",
    )


def assumptions(fitted: Fitted) -> list[Question]:
    """Those that the model on show can allow for."""
    settings, fit = fitted.settings, fitted.fit
    in_force = {"big_fish": settings.old_fish_escape, "better_gear": settings.creep}
    if fit.candidate.needs_catch:
        in_force["unrecorded"] = settings.unrecorded
    return [about_assumption(key, size > 0) for key, size in in_force.items() if fit.follows_assumptions]


def assuming(settings: Settings, answers: Mapping[str, str]) -> Settings:
    def size(question: str, now: float, usual: float) -> float:
        return {"yes": now or usual, "no": 0.0}.get(answers.get(question, ""), now)

    return replace(
        settings,
        old_fish_escape=size("big_fish", settings.old_fish_escape, USUAL_ESCAPE),
        creep=size("better_gear", settings.creep, USUAL_CREEP),
        unrecorded=size("unrecorded", settings.unrecorded, USUAL_UNRECORDED),
    )


def _deaths(fitted: Fitted) -> list[Question]:
    """About the same years as the page's own sentence. It isn't asked where the data can't answer too."""
    found = change(fitted, fitted.lead)
    if not found:
        return []
    answers = Answer("faster", "Faster now"), Answer("same", "About the same"), Answer("slower", "Slower now")
    chances = dict(zip((answer.key for answer in answers), found.chances(), strict=True))
    text = f"Are fish dying faster now than in {span(*found.before)}?"
    return [Question("deaths", text, "deaths_changing", answers, chances)]


def _year_class(fit: CohortFit) -> list[Question]:
    """The newest that can be judged. Their sizes have no say in the choice, which so gives nothing away."""
    asked = estimates.judged(fit)[-YEAR_CLASSES_ASKED:]
    if len(asked) < 2:
        return []
    sizes, covariance = fit.log_sizes(when_young=True)[asked, 0], fit.size_covariance()[np.ix_(asked, asked)]
    largest = (
        np.random.default_rng(0).multivariate_normal(sizes, covariance, DRAWS, check_valid="ignore").argmax(axis=1)
    )
    born = [str(year) for year in fit.data.year_classes[asked]]
    chances = {year: float(np.mean(largest == place)) for place, year in enumerate(born)}
    text, answers = "Which of these years brought the most young fish?", tuple(Answer(year, year) for year in born)
    return [Question("best_year", text, "strong_year_class", answers, chances)]


def _sketch(fit: CohortFit) -> Sketch:
    """How one year class fades in each fleet, from a common starting height."""
    strokes = []
    extents = fit.data.extents.assign(position=range(len(fit.data.fleets)))
    extents = extents[extents["oldest_age"] > extents["youngest_age"]].nlargest(4, "values")
    for extent in extents.sort_values("position").itertuples():
        ages, born = np.arange(extent.youngest_age, extent.oldest_age + 1), extent.last_year - extent.oldest_age
        logs = fit.log_cpue(np.full(len(ages), extent.position), born + ages, ages + extent.timing, born)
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
