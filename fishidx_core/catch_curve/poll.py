"""What a room is asked, and which model each set of answers stands for."""

import math
from dataclasses import replace

import numpy as np

from fishidx_core.catch_curve.analysis import Analysis
from fishidx_core.catch_curve.curve import CASES, has_anomalies, has_selectivity
from fishidx_core.catch_curve.design import Grouped
from fishidx_core.catch_curve.fit import Fit, averaging_weights, fit_models, model_name
from fishidx_core.catch_curve.headline import widened
from fishidx_core.catch_curve.peak import fully_caught_age
from fishidx_core.catch_curve.random_classes import random_classes
from fishidx_core.catch_curve.wording import CASE_NAMES
from fishidx_core.display.poll import Answer, Poll, Question, Stance

SMALL, STRONG = "small_fish_escape", "strong_year_class"
YES_OR_NO = (Answer("yes", "Yes"), Answer("no", "No"))
CANT_SAY = "Ages can't show this"
BIG_FISH = Question(
    "big_fish_avoid",
    "Do the biggest fish keep away from this gear?",
    "big_fish_avoid",
    (
        Answer("yes", "Yes", "Old fish that keep away are counted as dead, so the figure is too high."),
        Answer("no", "No"),
    ),
    data_note=CANT_SAY,
)
DEATHS = Question(
    "deaths_changing",
    "Are fish dying faster than ten years ago?",
    "deaths_changing",
    (
        Answer("faster", "Faster", "The figure averages over the fish's lives, so it is too low for today."),
        Answer("same", "About the same"),
        Answer("slower", "Slower", "The figure averages over the fish's lives, so it is too high for today."),
    ),
    data_note="One curve can't show this",
)
YOUNG = Question(
    "recruitment_trend",
    "Are more young fish arriving than ten years ago?",
    "steady_trend",
    (
        Answer("more", "More", "More young fish make the old ones look scarce, so the figure is too high."),
        Answer("same", "About the same"),
        Answer("fewer", "Fewer", "Fewer young fish make the old ones look plentiful, so the figure is too low."),
    ),
    data_note=CANT_SAY,
)


def poll(analysis: Analysis, errors: str) -> Poll:
    """The stances are the paper's cases under these errors; with too few ages for those, two straight lines."""
    data, allowance = _with_a_strong_class(analysis.data), analysis.settings.allowance
    names = [model_name(case, errors) for case in CASES]
    fits = analysis.fits if data is analysis.data else fit_models(data, analysis.settings.seed, names)[0]
    by_case = {fits[name].curve.case: fits[name] for name in names if name in fits}
    small = Question(SMALL, "Do small fish slip through this gear?", "small_fish_escape", YES_OR_NO)
    strong = [_strong_question(data)] if 3 in by_case else []
    if 2 in by_case:
        stances = _case_stances(by_case, allowance)
    else:
        stances, small = _line_stances(analysis), replace(small, data_note="Too few ages to test")
        strong = []
    headline = analysis.headline
    return Poll(
        (small, *strong, BIG_FISH, DEATHS, YOUNG),
        stances,
        "Fish in 100 that die each year",
        "deaths",
        (headline.estimate, headline.lower, headline.upper),
    )


def _with_a_strong_class(data: Grouped) -> Grouped:
    """If none is marked, the room is asked about the age that stands highest above its two neighbours."""
    roots = np.sqrt(data.observed_at_age[:-1])
    if data.anomalies or not data.sample.year_of_ages or len(roots) < 3:
        return data
    excess = roots[1:-1] - (roots[:-2] + roots[2:]) / 2
    return replace(data, anomalies=(data.youngest_age + 1 + int(excess.argmax()),))


def _strong_question(data: Grouped) -> Question:
    year, ages = data.sample.year_of_ages, data.anomalies
    *others, last = sorted(year - age for age in ages) if year else ages
    which = f"{', '.join(map(str, others))} and {last}" if others else last
    text = f"Were fish born in {which} unusually plentiful?" if year else f"Are fish aged {which} unusually plentiful?"
    return Question(STRONG, text, "strong_year_class", YES_OR_NO)


def _case_stances(by_case: dict[int, Fit], allowance: float) -> tuple[Stance, ...]:
    ranked = {fit.name: fit for fit in by_case.values() if math.isfinite(fit.aicc)}
    weights = averaging_weights(ranked) if len(ranked) > 1 else {}
    stances = []
    for case, fit in by_case.items():
        answers = {SMALL: has_selectivity(case)} | ({STRONG: has_anomalies(case)} if 3 in by_case else {})
        said = {question: "yes" if holds else "no" for question, holds in answers.items()}
        estimate = widened((fit.z, *fit.z_interval), allowance)
        stances.append(Stance(fit.name, CASE_NAMES[case], said, *estimate, weights.get(fit.name)))
    return tuple(stances)


def _line_stances(analysis: Analysis) -> tuple[Stance, ...]:
    """If small fish escape, the line leaves them out; if not, it starts at the youngest caught."""
    sample, stances = analysis.data.sample, []
    held = np.flatnonzero(sample.amounts).tolist()
    later = min(max(fully_caught_age(sample), held[1]), held[-3])
    for answer, first in (("yes", later), ("no", held[0])):
        line = random_classes(sample, first)
        estimate = widened((line.z, *line.z_interval), analysis.settings.allowance)
        stances.append(Stance(f"line, {answer}", f"A line from age {first}", {SMALL: answer}, *estimate))
    return tuple(stances)
