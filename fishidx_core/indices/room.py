"""What a room is asked about the indices, and what its answers change."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from fishidx_core.display.poll import Answer, Poll, Question, Stance
from fishidx_core.display.results import Option, Sketch, statistics_of, stroke
from fishidx_core.display.text import listed, span
from fishidx_core.errors import InputError
from fishidx_core.indices.analysis import Analysis, analyse
from fishidx_core.indices.change import change_in
from fishidx_core.indices.comparison import in_order, trend_for
from fishidx_core.indices.contest import Contest
from fishidx_core.indices.findings import short, yearly_gains
from fishidx_core.indices.fitting import headline_trend
from fishidx_core.indices.series import Series
from fishidx_core.indices.walk import Walk, fit_walks
from fishidx_core.indices.walk_trend import walk_trend

MOST_QUESTIONS = 5
MOST_OPTIONS = 6
TREND = "steady trend"


def _subjects(series: Series) -> list[str]:
    """What each index is asked about as: its survey, or itself where one survey's ages are all there is."""
    return series.surveys if len(set(series.surveys)) > 1 else series.names


def _spoken(series: Series, name: str) -> str:
    return short(name) if name in series.surveys else f"the count at age {series.ages[series.names.index(name)]}"


def _surveys(analysis: Analysis) -> pd.DataFrame:
    """By survey, its share of the weight in the years compared, and its yearly gain on the others. Heaviest first."""
    trend, gains = analysis.trend, yearly_gains(analysis)
    compared = np.isin(trend.series.years, [*analysis.change.earlier, *analysis.change.later])
    weight = trend.trust["share_of_weight"].to_numpy() * trend.series.present[:, compared].sum(axis=1)
    indices = pd.DataFrame(dict(share=weight / weight.sum(), gain=[gains[name][0] for name in trend.series.names]))
    surveys = indices.groupby(np.array(_subjects(trend.series)), sort=False).agg({"share": "sum", "gain": "mean"})
    # A survey that ended before those years is long out of mind, and can hardly move the answer.
    return surveys[surveys["share"] > 0].sort_values("share", ascending=False, kind="stable")


def _follows(name: str, spoken: str, share: float, alone: bool) -> Question:
    consequence = "No other index can take its place, so the figure can't be relied on either way." * alone
    return Question(
        f"follows {name}",
        f"Does {spoken} follow what you see at sea?",
        "index_follows_sea",
        (Answer("yes", "Yes"), Answer("no", "No", consequence)),
        data_note="Nothing else checks it" if alone else f"It has {share:.0%} of the weight",
        assumed="yes",
    )


def _creeps(name: str, spoken: str, gain: float, alone: bool) -> Question:
    consequence = "The index then flatters the stock, which has done worse than the figure says." * alone
    pace = f"It {'gains' if gain > 0 else 'loses'} {abs(math.expm1(gain)):.0%} a year on the trend"
    pace = pace if abs(gain) >= 0.005 else "It keeps pace with the trend"
    return Question(
        f"better {name}",
        f"Has {spoken} become better at catching them?",
        "better_at_catching",
        (Answer("yes", "Yes", consequence), Answer("no", "No")),
        assumed="no",
        data_note="One index can't show it" if alone else pace,
    )


def _questions(analysis: Analysis) -> list[Question]:
    """Both for each survey if there is room. Else the heaviest are asked about, and those that gain on the rest."""
    series, surveys = analysis.trend.series, _surveys(analysis)
    alone = len(series.names) == 1
    followed = surveys.index[: MOST_QUESTIONS - 1]
    gaining = surveys["gain"].nlargest(MOST_QUESTIONS - len(followed)).index
    questions = [_follows(name, _spoken(series, name), surveys["share"][name], alone) for name in followed]
    return questions + [
        _creeps(name, _spoken(series, name), surveys["gain"][name], alone) for name in surveys.index if name in gaining
    ]


def _without(analysis: Analysis, distrusted: list[str]) -> tuple[Analysis, str]:
    if not distrusted:
        return analysis, "Most of the room distrusts none of the indices asked about, so all are kept."
    names = listed(distrusted)
    if set(_subjects(analysis.series)) <= set(distrusted):
        return analysis, f"Most of the room distrusts {names}. That leaves nothing to fit, so all are kept."
    left_out = *analysis.settings.left_out, *distrusted
    same = replace(analysis.used, left_out=left_out, compared=analysis.change.periods)
    # The model on show may need more indices than are left, where the walk takes even one.
    walk = replace(same, method="random-walk", errors="lognormal", extra_variance=None, drift=None)
    for settings, how in ((same, ""), (walk, ", by the random walk")):
        with suppress(InputError):
            refit = analyse(analysis.table, analysis.cvs, settings, weights=analysis.weights)
            return refit, f"Refitted without {names}, which most of the room distrusts{how}."
    return analysis, f"Most of the room distrusts {names}, but the rest can't give this figure, so all are kept."


def _trend_stances(analysis: Analysis) -> list[Stance]:
    """The walk without a drift (for one index, its own change) and with one; none if the data can't support both."""
    if not analysis.walk:
        return []
    used, extra = analysis.used, analysis.walk.walk.extra_variance
    fits = fit_walks(analysis.series, [Walk(extra, False), Walk(extra, True)], used.errors == "t")
    support = np.exp(-(np.array([fit.aicc for fit in fits.values()]) - min(fit.aicc for fit in fits.values())) / 2)
    stances = []
    for (walk, fit), weight in zip(fits.items(), support / support.sum(), strict=True):
        trend = walk_trend(fit, used).allowing(used.allowance or 0, used.seed)
        change = change_in(trend if walk.drift else headline_trend(trend, fit, used), analysis.change.periods)
        name, answer = ("Steady trend", "yes") if walk.drift else ("Ups and downs", "no")
        stances.append(Stance(answer, name, {TREND: answer}, change.ratio, *change.limits, float(weight)))
    return stances if len(stances) == 2 else []


def poll_of(analysis: Analysis, agreed: Mapping[str, str]) -> Poll:
    questions, headline = _questions(analysis), analysis.headline
    distrusted = [
        name
        for name in dict.fromkeys(_subjects(analysis.trend.series))
        if agreed.get(f"follows {name}") == "no" or agreed.get(f"better {name}") == "yes"
    ]
    refit, note = _without(analysis, distrusted)
    stances = [Stance("trusted", "The indices that the room trusts", {}, refit.change.ratio, *refit.change.limits, 1.0)]
    if len(questions) < 3 and _trend_stances(analysis):
        answers = Answer("yes", "Yes, steadily"), Answer("no", "No, up and down")
        questions.append(Question(TREND, "Has the stock been heading one way for years?", "steady_trend", answers))
        stances = _trend_stances(refit) or stances
    earlier, later = (span(*period) for period in analysis.change.periods)
    what = "Year classes of" if analysis.measure == "year classes" else "Change in"
    answer = headline.estimate, headline.lower, headline.upper
    quantity = f"{what} {later} against {earlier}"
    return Poll(tuple(questions), tuple(stances), quantity, "change", answer, note=note if agreed else "")


def options_of(contest: Contest) -> list[Option]:
    """The first rows of the comparison, as whole models to rate."""
    options, axis = [], contest.analysis.series.axis.capitalize()
    for entry in in_order(contest)[:MOST_OPTIONS]:
        if trend := trend_for(contest, entry):
            sketch = Sketch(
                axis, "Size", (stroke("Trend", trend.series.years, trend.estimate / trend.estimate.mean()),)
            )
            statistics = statistics_of(contest.table.loc[entry.model.key], ["AICc", "delta", "rmse"])
            options.append(Option(entry.model.title, f"{entry.model.name}. {entry.model.sentence}", sketch, statistics))
    return options
