"""What a room is asked about weights, and the rules that it can rate."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from fishidx_core.display.poll import Answer, Drawing, Poll, Question
from fishidx_core.display.results import Option, Sketch, statistics_of, stroke
from fishidx_core.errors import InputError, require
from fishidx_core.statistics.comparison import clearly_better, validate
from fishidx_core.statistics.selection import NORMAL_95
from fishidx_core.weights.fitting import Fitted, posed
from fishidx_core.weights.models import Regression
from fishidx_core.weights.present.findings import DOUBTS, LIKE_RECENT_YEARS, age_in_words, headline
from fishidx_core.weights.settings import Settings
from fishidx_core.weights.validation import BELIEFS, STAND_IN, Basis

NOTICEABLE = 0.03
"""A smaller change in weight counts as none."""
CONDITIONS = Answer("thinner", "Thinner"), Answer("same", "Much the same"), Answer("fatter", "Fatter")
QUESTIONS: dict[Basis, tuple[str, str, Drawing]] = {
    "past_size": ("stay_small", "Do fish that are small for their age stay small?", "growth_carries_on"),
    "survey": ("survey", "Does the survey catch the same sort of fish as you do?", "survey_matches_catch"),
    "year_effects": ("years_repeat", "After a poor year for growth, is the next poor too?", "steady_trend"),
}
RECENT = "like_recent_years"
CANT_TELL = "Past forecasts can't tell"
MEAN_IS_ENOUGH = {"better": "Past forecasts say no", "worse": "Past forecasts say yes"}
"""By how the leading rule has done against it."""


def poll(fitted: Fitted) -> Poll:
    answer, age = headline(fitted), age_in_words(fitted)
    questions = (*_about_the_result(fitted), *_with_the_datas_view(fitted))
    too_little = f"Too little is known of age {age} to ask a room. Choose an age with several years of varying weights."
    require(questions and math.isfinite(answer.upper), too_little)
    quantity, figure = f"Weight of a fish aged {age} in {fitted.year}", (answer.estimate, answer.lower, answer.upper)
    return Poll(questions, quantity=quantity, answer=figure, unit=fitted.unit)


def assuming(settings: Settings, answers: Mapping[str, str]) -> Settings:
    now = {basis: "no" if basis in settings.without else "yes" for basis in QUESTIONS}
    doubted = (basis for basis, (key, *_) in QUESTIONS.items() if answers.get(key, now[basis]) == "no")
    otherwise = None if settings.model == STAND_IN and answers.get(RECENT) == "no" else settings.model
    return replace(settings, without=tuple(doubted), model=STAND_IN if answers.get(RECENT) == "yes" else otherwise)


def _about_the_result(fitted: Fitted) -> Iterator[Question]:
    """The data's chances are the shares of the headline's range that lie on each side of last year's weight."""
    answer, last_year = headline(fitted), fitted.series.catch[-2, fitted.headline_position]
    if answer.upper > answer.estimate and math.isfinite(last_year):
        change, sd = math.log(answer.estimate / last_year), math.log(answer.upper / answer.estimate) / NORMAL_95
        chances = np.diff(ndtr((np.array([-np.inf, -NOTICEABLE, NOTICEABLE, np.inf]) - change) / sd)).tolist()
        text = f"For their age, are the fish thinner or fatter in {fitted.year} than the year before?"
        data_say = {one.key: chance for one, chance in zip(CONDITIONS, chances, strict=True)}
        yield Question("condition", text, "thin_fish", CONDITIONS, data_say)


def assumptions(fitted: Fitted) -> dict[Basis | None, Question]:
    """By what each puts in doubt. The last does without them all, and takes the recent mean."""
    settings, at = fitted.settings, fitted.headline_position
    if not fitted.problem.modelled[-1, at]:
        return {}
    bases = {basis for rule in replace(settings, without=()).applied_rules for basis in rule.rests_on}
    if np.isnan(fitted.series.survey[-1, at]):
        bases -= {"survey"}
    found: dict[Basis | None, Question] = {}
    for basis, asked in QUESTIONS.items():
        if basis in bases:
            answers = Answer("yes", "Yes", assumption=BELIEFS[basis]), Answer("no", "No", assumption=DOUBTS[basis])
            found[basis] = Question(*asked, answers, assumed="no" if basis in settings.without else "yes")
    if STAND_IN in fitted.fits and fitted.lead_model.key != STAND_IN:
        found[None] = Question(
            RECENT,
            "Will the fish weigh just what they have in the last few years?",
            "thin_fish",
            (
                Answer("yes", "Just the same", assumption=LIKE_RECENT_YEARS),
                Answer("no", "They may differ", assumption="this year can differ from the last few"),
            ),
            assumed="yes" if settings.model == STAND_IN else "no",
        )
    return found


def _with_the_datas_view(fitted: Fitted) -> Iterator[Question]:
    for basis, question in assumptions(fitted).items():
        if basis:
            yield replace(question, data_note=_past_forecasts_say(fitted, basis))
        else:
            yield replace(question, data_note=MEAN_IS_ENOUGH.get(fitted.under(None).against_simple_rule, CANT_TELL))


def _past_forecasts_say(fitted: Fitted, basis: Basis) -> str:
    """Between two rules that differ in nothing else: otherwise one basis would get the credit for another."""
    rule = Regression(survey_weight=basis == "survey", year_effects=basis == "year_effects", age_effects=True)
    settings = replace(fitted.settings, rules=(rule, rule.without([basis])), without=())
    with suppress(InputError):
        losses = validate(posed(fitted.catch, fitted.survey, settings), settings.applied_rules).losses
        pair = [losses[one.key] for one in settings.applied_rules if one.key in losses]
        if len(pair) == 2 and (clearly_better(*pair) or clearly_better(*pair[::-1])):
            return f"Past forecasts say {'yes' if clearly_better(*pair) else 'no'}"
    return CANT_TELL


def options(fitted: Fitted) -> list[Option]:
    found = []
    for key, fit in fitted.fits.items():
        forecast = fitted.forecast(key)
        ages = forecast[forecast["age"].between(*fitted.problem.ages)]
        strokes = stroke("Forecast", ages["age"], 100 * ages["change"]), stroke("No change", ages["age"], 0)
        statistics = statistics_of(fitted.comparison.loc[key], ["AICc", "delta", "relative_rmse"])
        sentence = f"{fit.rule.name}. {fit.rule.sentence}"
        found.append(Option(fit.rule.title, sentence, Sketch("Age", "Weight change", strokes), statistics))
    return found
