"""What a room is asked. Each answer is an assumption to refit under, or is set beside the data's chance of it."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from fishidx_core.catch_curve.change import Change
from fishidx_core.catch_curve.fitting import Fitted
from fishidx_core.catch_curve.models.random_classes import integrated, random_classes
from fishidx_core.catch_curve.settings import Settings
from fishidx_core.display.poll import Answer, Poll, Question
from fishidx_core.errors import InputError, require
from fishidx_core.statistics.selection import NORMAL_95

BIG_FISH, YOUNG_FISH = "big_fish_avoid", "recruitment_trend"
AVOIDANCE, TREND = 0.1, 0.05
"""What a room's answers are taken to mean. For long-lived fish they stop at a half and a quarter of Z."""
SAME_RATE = math.log(1.15)
OTHER_NOISE = 0.2
"""The SD in log of what else makes one age stand out, such as schooling and errors in ageing."""


def poll(fitted: Fitted, change: Change | None) -> Poll:
    answer = fitted.headline
    require(fitted.falls, answer.sentence)
    questions = assumptions(fitted) + ([_deaths_changing(change)] if change else [])
    with suppress(InputError):
        questions.append(_strongest_year_class(fitted))
    estimate = answer.estimate, answer.lower, answer.upper
    return Poll(tuple(questions), quantity="Fish in 100 that die each year", scale="deaths", answer=estimate)


def assumptions(fitted: Fitted) -> list[Question]:
    """Those that no sample can show. Whether small fish slip through is not one: the youngest ages show it."""
    trend = fitted.settings.recruitment_trend
    gear = "the survey's net" if "survey" in fitted.data.sample.source.lower() else "the fishing gear"
    big = Question(
        BIG_FISH,
        f"Do the biggest fish keep away from {gear}?",
        "big_fish_avoid",
        _answers(yes="the biggest fish keep away", no="the biggest fish are caught like the rest"),
        assumed="yes" if fitted.settings.old_fish_avoid else "no",
    )
    arriving = Question(
        YOUNG_FISH,
        "Are more young fish arriving than ten years ago?",
        "more_or_fewer_fish",
        _answers(
            more="more young fish arrive each year",
            same="young fish arrive as they used to",
            fewer="fewer young fish arrive each year",
        ),
        assumed="more" if trend > 0 else "fewer" if trend < 0 else "same",
    )
    return [big, arriving]


def _answers(**assumptions: str) -> tuple[Answer, ...]:
    return tuple(
        Answer(key, "About the same" if key == "same" else key.title(), assumption=words)
        for key, words in assumptions.items()
    )


def assuming(fitted: Fitted, answers: Mapping[str, str]) -> Settings:
    settings = fitted.settings
    fall = max(fitted.fit.z + settings.not_deaths, 0)
    avoidance, trend = min(AVOIDANCE, round(fall / 2, 3)), min(TREND, round(fall / 4, 3))
    for question in assumptions(fitted):
        answer = answers.get(question.key)
        if answer == question.assumed or answer not in [one.key for one in question.answers]:
            continue
        if question.key == BIG_FISH:
            settings = replace(settings, old_fish_avoid=avoidance * (answer == "yes"))
        else:
            settings = replace(settings, recruitment_trend={"more": trend, "fewer": -trend}.get(answer, 0.0))
    return settings


def _deaths_changing(change: Change) -> Question:
    z, lower, upper = np.log([change.then, change.now]).T
    rise, sd = z[1] - z[0], math.hypot(*(upper - lower)) / (2 * NORMAL_95)
    faster, slower = float(ndtr((rise - SAME_RATE) / sd)), float(ndtr((-rise - SAME_RATE) / sd))
    chances = {"faster": faster, "same": 1 - faster - slower, "slower": slower}
    text = f"Are fish dying faster than in the years up to {change.earlier.year}?"
    return Question("deaths_changing", text, "deaths_changing", _answers(**dict.fromkeys(chances, "")), chances)


def _strongest_year_class(fitted: Fitted) -> Question:
    """Of the three youngest that are fully caught. They are picked by age, so naming them gives nothing away."""
    last, first = fitted.problem.last, fitted.problem.fully_caught_age
    require(last.year and first + 3 <= last.oldest_age, "Three year classes can't be told apart.")
    line = random_classes(last, first)
    _, effects, squares, _ = integrated(line.counts[:3], np.log(line.middling(first + np.arange(3))), line.sd)
    spread = np.sqrt(np.maximum(squares - effects**2, 0) + OTHER_NOISE**2)
    winners = np.random.default_rng(fitted.settings.seed).normal(effects, spread, (4000, 3)).argmax(axis=1)
    chances = {str((last.year or 0) - first - step): float(np.mean(winners == step)) for step in (2, 1, 0)}
    text = "Which of these years brought the most young fish?"
    return Question("strongest_year_class", text, "strong_year_class", _answers(**dict.fromkeys(chances, "")), chances)
