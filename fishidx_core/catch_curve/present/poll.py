"""What a room is asked. Each answer is an assumption to refit under, or is set beside the data's chance of it."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from fishidx_core.catch_curve.design import first_well_caught
from fishidx_core.catch_curve.fitting import Fitted
from fishidx_core.catch_curve.models.cases import case_key
from fishidx_core.catch_curve.models.random_classes import RANDOM_CLASSES, integrated, random_classes
from fishidx_core.catch_curve.sample import peak_age, sample_keys
from fishidx_core.catch_curve.settings import Settings
from fishidx_core.catch_curve.years import elsewhere
from fishidx_core.display.poll import Answer, Poll, Question
from fishidx_core.errors import InputError, require
from fishidx_core.statistics.selection import NORMAL_95

SMALL_FISH, BIG_FISH, YOUNG_FISH = "small_fish_escape", "big_fish_avoid", "recruitment_trend"
AVOIDANCE, TREND = 0.1, 0.05
"""What a room's answers are taken to mean. For long-lived fish they stop at a half and a quarter of Z."""
SAME_RATE = math.log(1.15)
OTHER_NOISE = 0.2
"""The SD in log of what else makes one age stand out, such as schooling and errors in ageing."""


def poll(fitted: Fitted) -> Poll:
    answer = fitted.headline
    require(fitted.falls, answer.sentence)
    questions = _assumptions(fitted)
    for about_the_result in (_deaths_changing, _strongest_year_class):
        with suppress(InputError):
            questions.append(about_the_result(fitted))
    estimate = answer.estimate, answer.lower, answer.upper
    return Poll(tuple(questions), quantity="Fish in 100 that die each year", scale="deaths", answer=estimate)


def _assumptions(fitted: Fitted) -> list[Question]:
    sample, case, trend = fitted.data.sample, fitted.headline_case, fitted.settings.recruitment_trend
    young = first_well_caught(sample.amounts)
    escape = fitted.fit.first_age > young or bool(case and case.curve.has_selectivity)
    gear = "the survey's net" if "survey" in sample.source.lower() else "the fishing gear"
    small = Question(
        SMALL_FISH,
        f"Do small fish slip through {gear}?",
        "small_fish_escape",
        _answers(yes="small fish slip through", no="no small fish slip through"),
        assumed="yes" if escape else "no",
    )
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
        _answers(more="more young fish arrive", same="as many young fish arrive", fewer="fewer young fish arrive"),
        assumed="more" if trend > 0 else "fewer" if trend < 0 else "same",
    )
    # With no rising limb, the answer about small fish would change nothing but the noise.
    return [small] * (peak_age(sample) > young) + [big, arriving]


def _answers(**assumptions: str) -> tuple[Answer, ...]:
    return tuple(
        Answer(key, "About the same" if key == "same" else key.title(), assumption=words)
        for key, words in assumptions.items()
    )


def assuming(fitted: Fitted, answers: Mapping[str, str]) -> Settings:
    settings, sample, case = fitted.settings, fitted.data.sample, fitted.headline_case
    fall = max(fitted.fit.z + settings.not_deaths, 0)
    avoidance, trend = min(AVOIDANCE, round(fall / 2, 3)), min(TREND, round(fall / 4, 3))
    for question in _assumptions(fitted):
        answer = answers.get(question.key)
        if answer == question.assumed or answer not in [one.key for one in question.answers]:
            continue
        first = peak_age(sample) if answer == "yes" else first_well_caught(sample.amounts)
        if question.key == BIG_FISH:
            settings = replace(settings, old_fish_avoid=avoidance * (answer == "yes"))
        elif question.key == YOUNG_FISH:
            settings = replace(settings, recruitment_trend={"more": trend, "fewer": -trend}.get(answer, 0.0))
        elif case:
            unselective = case_key(3 if case.curve.has_anomalies else 1, case.errors.name)
            design = replace(settings.design, youngest_age=first, anomalies=fitted.data.anomalies)
            settings = replace(settings, design=design, model=unselective)
        else:
            settings = replace(settings, fully_caught_age=None if answer == "yes" else first)
    return settings


def _deaths_changing(fitted: Fitted) -> Question:
    """Against the sample nearest to ten years before."""
    present = fitted.data.sample
    year = min(fitted.problem.years, key=lambda year: abs(year + 10 - (present.year or 0)))
    require(present.years and year + 5 <= present.years[0], "No sample is old enough.")
    source = present.source if (year, present.source) in sample_keys(fitted.table) else None
    then = elsewhere(fitted, (year, source))
    lines = [one.fit(RANDOM_CLASSES) for one in (then, fitted.problem)]
    require(all(line.falls for line in lines), "There is no death rate to compare.")
    z, lower, upper = np.log([fitted.answer(one) for one in lines]).T
    rise, sd = z[1] - z[0], math.hypot(*(upper - lower)) / (2 * NORMAL_95)
    faster, slower = float(ndtr((rise - SAME_RATE) / sd)), float(ndtr((-rise - SAME_RATE) / sd))
    chances = {"faster": faster, "same": 1 - faster - slower, "slower": slower}
    text = f"Are fish dying faster than in the years up to {year}?"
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
