"""What a room is asked about the indices, and what its answers assume."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from fishidx_core.display.poll import Answer, Poll, Question
from fishidx_core.display.results import Option, Sketch, statistics_of, stroke
from fishidx_core.display.text import span
from fishidx_core.errors import require
from fishidx_core.indices.fitting import Fitted
from fishidx_core.indices.present.findings import short, yearly_gains
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import Settings

MOST_ASSUMPTIONS = 4
MOST_OPTIONS = 6


def _subjects(series: Series) -> list[str]:
    """What each index is asked about as: its survey, or itself where one survey's ages are all there is."""
    return series.surveys if len(set(series.surveys)) > 1 else series.names


def _spoken(series: Series, name: str) -> str:
    return short(name) if name in series.surveys else f"the count at age {series.ages[series.names.index(name)]}"


def _follows(series: Series, name: str, share: float) -> Question:
    spoken = _spoken(series, name)
    return Question(
        f"follows {name}",
        f"Is {spoken} a fair guide to how many fish there are?",
        "index_follows_sea",
        (Answer("yes", "Yes"), Answer("no", "No", assumption=f"{spoken} doesn't follow the stock")),
        data_note=f"It counts for {share:.0%} of the answer",
        assumed="yes",
    )


def _improves(name: str, gain: float | None) -> Question:
    pace = "Nothing else checks it" if gain is None else "It keeps pace with the trend"
    if gain and abs(gain) >= 0.005:
        pace = f"It {'gains' if gain > 0 else 'loses'} {abs(math.expm1(gain)):.0%} a year on the trend"
    return Question(
        f"better {name}",
        f"Have the boats behind {short(name)} become better at catching fish?",
        "better_at_catching",
        (Answer("yes", "Yes", assumption=f"{short(name)} catches fish better each year"), Answer("no", "No")),
        data_note=pace,
        assumed="no",
    )


def _direction(fitted: Fitted) -> Question:
    earlier, later = (span(*period) for period in fitted.change.periods)
    text = f"Were there more fish in {later} than in {earlier}?"
    if fitted.subject == "year classes":
        text = f"Did more young fish come from {later} than from {earlier}?"
    rise = float((fitted.change.draws > 1).mean())
    answers = Answer("more", "More"), Answer("fewer", "Fewer")
    return Question("direction", text, "more_or_fewer_fish", answers, data_say={"more": rise, "fewer": 1 - rise})


def _assumptions(fitted: Fitted) -> list[Question]:
    """The heaviest surveys are asked about, and those that gain most on the rest. One can't be left out if alone."""
    series, gains = fitted.trend.series, yearly_gains(fitted)
    compared = np.isin(series.years, [*fitted.change.earlier, *fitted.change.later])
    weight = fitted.trend.shares * series.present[:, compared].sum(axis=1)
    indices = pd.DataFrame(dict(share=weight / weight.sum(), gain=[gains[name][0] for name in series.names]))
    # A survey that ended before those years is long out of mind, and can hardly move the answer.
    indices = indices.assign(subject=_subjects(series), survey=series.surveys)[weight > 0]
    shares = indices.groupby("subject", sort=False)["share"].sum().nlargest(MOST_ASSUMPTIONS - 1)
    questions = [_follows(series, name, share) for name, share in shares.items() if len(shares) > 1]
    open_to_doubt = indices[~indices["survey"].isin(fitted.settings.improving)]
    gaining = open_to_doubt.groupby("survey", sort=False)["gain"].mean().nlargest(MOST_ASSUMPTIONS - len(questions))
    alone = len(set(series.surveys)) == 1
    return questions + [_improves(name, None if alone else gain) for name, gain in gaining.items()]


def poll(fitted: Fitted) -> Poll:
    change = fitted.change
    earlier, later = (span(*period) for period in change.periods)
    what = "Year classes of" if fitted.subject == "year classes" else "Change in"
    questions = ([_direction(fitted)] if len(change.draws) else []) + _assumptions(fitted)
    quantity = f"{what} {later} against {earlier}"
    return Poll(questions=tuple(questions), quantity=quantity, scale="change", answer=(change.ratio, *change.limits))


def assuming(fitted: Fitted, answers: Mapping[str, str]) -> Settings:
    """The years compared stay those that the room was asked about."""
    settings, series = fitted.settings, fitted.series
    subjects, surveys = dict.fromkeys(_subjects(series)), dict.fromkeys(series.surveys)
    if improving := [name for name in surveys if answers.get(f"better {name}") == "yes"]:
        settings = replace(settings, improving=tuple(dict.fromkeys([*settings.improving, *improving])))
    if distrusted := [name for name in subjects if answers.get(f"follows {name}") == "no"]:
        require(len(distrusted) < len(subjects), "The room trusts none of the indices, which leaves nothing to fit.")
        settings = replace(settings, left_out=(*settings.left_out, *distrusted), compared=fitted.change.periods)
        # Only the default takes a single index.
        if sum(name not in distrusted for name in _subjects(series)) == 1:
            settings = settings.with_default_model()
    return settings


def options(fitted: Fitted, by_model: pd.DataFrame) -> list[Option]:
    """The first rows of the comparison, as whole models to rate."""
    found, axis = [], fitted.series.axis.capitalize()
    for fit in [fitted.fits[key] for key in by_model.index if key in fitted.fits][:MOST_OPTIONS]:
        model, trend = fit.model, fitted.trend_by(fit)
        sketch = Sketch(axis, "Size", (stroke("Trend", trend.series.years, trend.estimate / trend.estimate.mean()),))
        statistics = statistics_of(by_model.loc[model.key], ["AICc", "delta", "rmse"])
        found.append(Option(model.words.title, f"{model.name}. {model.sentence}", sketch, statistics))
    return found
