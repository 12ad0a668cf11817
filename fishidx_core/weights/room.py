"""What a room is asked about weights, and the rules that it can rate."""

import math
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtr

from fishidx_core.display.poll import Answer, Drawing, Poll, Question, Stance
from fishidx_core.display.results import Option, Sketch, statistics_of, stroke
from fishidx_core.errors import require
from fishidx_core.statistics.selection import NORMAL_95
from fishidx_core.weights.analysis import Analysis
from fishidx_core.weights.forward import Run
from fishidx_core.weights.headline import age_in_words
from fishidx_core.weights.rules import Baseline, Blend, Regression, Rule

NOTICEABLE = 0.03
"""A smaller change in weight counts as none."""
YEARS_FOR_A_VIEW = 3


def _follows_year_classes(rule: Rule) -> bool:
    return rule.last_weight if isinstance(rule, Regression) else rule == Baseline("cohort_increment")


def _repeats_last_year(rule: Rule) -> bool:
    return rule.year_effects if isinstance(rule, Regression) else rule == Baseline("last_year")


def _uses_survey(rule: Rule) -> bool:
    return isinstance(rule, Regression) and rule.survey_weight


ASSUMPTIONS: dict[str, tuple[str, Drawing, Callable[[Rule], bool]]] = {
    "stay_small": ("Do fish that are small for their age stay small?", "growth_carries_on", _follows_year_classes),
    "years_repeat": ("After a poor year for growth, is the next poor too?", "steady_trend", _repeats_last_year),
    "survey": ("Does the survey catch the same sort of fish as you do?", "survey_matches_catch", _uses_survey),
}
UNEXPECTED = {
    "thinner": "No rule expects thinner fish. If they are, the forecast is too heavy, and so is any biomass from it.",
    "same": "Every rule expects a change. If there is none, last year's weight is the better guide.",
    "fatter": "No rule expects fatter fish. If they are, the forecast is too light, and so is any biomass from it.",
}


def poll(analysis: Analysis) -> Poll:
    at, headline = analysis.headline_position, analysis.headline
    runs = {
        key: run
        for key, run in analysis.runs.items()
        if not isinstance(run.rule, Blend) and not run.fell_back[-1, at] and np.isfinite(run.forecasts[-1, at, 0])
    }
    require(
        len(runs) > 1,
        f"Only one rule forecasts age {analysis.series.ages[at]}, so a room has nothing to choose between. "
        "Choose an age inside the regression's, whose weight varies, and at least two rules.",
    )
    sides = {"condition": {key: _condition(analysis, run) for key, run in runs.items()}}
    questions = [_condition_question(analysis, set(sides["condition"].values()))]
    for name, (text, drawing, assumes) in ASSUMPTIONS.items():
        own = {key: "yes" if assumes(run.rule) else "no" for key, run in runs.items()}
        if len(set(own.values())) > 1:
            sides[name], shares = own, _by_past_forecasts(analysis.losses, own)
            answers = Answer("yes", "Yes"), Answer("no", "No")
            questions.append(Question(name, text, drawing, answers, shares, "" if shares else "Too few years to say"))
    return Poll(
        tuple(questions),
        tuple(_stance(analysis, run, {name: own[key] for name, own in sides.items()}) for key, run in runs.items()),
        f"Weight of a fish aged {age_in_words(analysis.series, at)} in {analysis.year}",
        "plain",
        (headline.estimate, headline.lower, headline.upper),
        analysis.unit,
    )


def _stance(analysis: Analysis, run: Run, answers: dict[str, str]) -> Stance:
    weight, lower, upper = run.forecasts[-1, analysis.headline_position].tolist()
    support = statistics_of(analysis.comparison.loc[run.rule.key], ["akaike_weight"])["akaike_weight"]
    return Stance(run.rule.key, run.rule.label(analysis.settings.recent_years), answers, weight, lower, upper, support)


def _latest_weight(analysis: Analysis) -> float:
    weights = analysis.series.catch[:, analysis.headline_position]
    known = weights[np.isfinite(weights)]
    return float(known[-1]) if known.size else analysis.headline.estimate


def _condition(analysis: Analysis, run: Run) -> str:
    change = math.log(run.forecasts[-1, analysis.headline_position, 0] / _latest_weight(analysis))
    return "same" if abs(change) <= NOTICEABLE else "fatter" if change > 0 else "thinner"


def _condition_question(analysis: Analysis, expected: set[str]) -> Question:
    """The data's view is the share of the headline's range that lies on each side of last year's weight."""
    words = {"thinner": "Thinner", "same": "Much the same", "fatter": "Fatter"}
    answers = tuple(Answer(key, text, "" if key in expected else UNEXPECTED[key]) for key, text in words.items())
    headline, shares = analysis.headline, {}
    if headline.upper > headline.estimate:
        sd = math.log(headline.upper / headline.estimate) / NORMAL_95
        change = math.log(headline.estimate / _latest_weight(analysis))
        below = ndtr((np.array([-np.inf, -NOTICEABLE, NOTICEABLE, np.inf]) - change) / sd)
        shares = dict(zip(words, np.diff(below).tolist(), strict=True))
    text = f"Are the fish thinner or fatter in {analysis.year} than the year before?"
    return Question("condition", text, "thin_fish", answers, shares, "" if shares else "Too few years to say")


def _by_past_forecasts(losses: pd.DataFrame, sides: Mapping[str, str]) -> dict[str, float]:
    """How surely each side's best rule forecasts better, by a paired t. AICc can't say: simple rules have none."""
    if len(losses) < YEARS_FOR_A_VIEW:
        return {}
    yes, no = (losses[[key for key in sides if sides[key] == side]].mean().idxmin() for side in ("yes", "no"))
    lead = losses[no] - losses[yes]
    share = float(stdtr(len(lead) - 1, lead.mean() / max(lead.sem(), 1e-12)))
    return {"yes": share, "no": 1 - share}


def options(analysis: Analysis) -> list[Option]:
    found, recent_years = [], analysis.settings.recent_years
    for key, run in analysis.runs.items():
        forecast = analysis.forecast(key)
        ages = forecast[forecast["age"].between(*analysis.ages)]
        strokes = stroke("Forecast", ages["age"], 100 * ages["change"]), stroke("No change", ages["age"], 0)
        statistics = statistics_of(analysis.comparison.loc[key], ["AICc", "delta", "relative_rmse"])
        sentence = f"{run.rule.label(recent_years)}. {run.rule.sentence(recent_years)}"
        found.append(Option(run.rule.name, sentence, Sketch("Age", "Weight change", strokes), statistics))
    return found
