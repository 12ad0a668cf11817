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
from fishidx_core.indices.present.findings import improves, short, spoken, strays, yearly_gains
from fishidx_core.indices.series import Series
from fishidx_core.indices.settings import Settings

MOST_ASSUMPTIONS = 4
MOST_OPTIONS = 6


def _subjects(series: Series) -> list[str]:
    """What each index is asked about as: its survey, or itself where one survey's ages are all there is."""
    return series.surveys if len(set(series.surveys)) > 1 else series.names


def _follows(fitted: Fitted, name: str, share: float | None) -> Question:
    """One that is distrusted already has no share."""
    series, said = fitted.series, spoken(fitted, name)
    rest = series.present[np.array(_subjects(series)) != name].any(axis=0)
    last = series.years[rest].max(initial=0)
    # Its row's figure is then of fewer years than the heading names.
    ends = f" (the rest end in {last})" if share and last < fitted.periods[1][1] else ""
    return Question(
        f"follows {name}",
        f"Is {said} a fair guide to how many fish there are?",
        "index_follows_sea",
        (
            Answer("yes", "Yes", assumption=f"{said} follows the stock"),
            Answer("no", "No", assumption=strays(fitted, name) + ends),
        ),
        data_note=f"It counts for {share:.0%} of the answer" if share else "It is set aside",
        assumed="yes" if share else "no",
    )


def _pace(gain: float) -> str:
    if abs(gain) < 0.005:
        return "It keeps pace with the trend"
    return f"It {'gains' if gain > 0 else 'loses'} {abs(math.expm1(gain)):.0%} a year on the trend"


def _better(name: str, note: str, assumed: str) -> Question:
    answers = (
        Answer("yes", "Yes", assumption=improves(name)),
        Answer("no", "No", assumption=f"{short(name)} catches no better than before"),
    )
    text = f"Have the boats behind {short(name)} become better at catching fish?"
    return Question(f"better {name}", text, "better_at_catching", answers, data_note=note, assumed=assumed)


def _direction(fitted: Fitted) -> Question:
    earlier, later = (span(*period) for period in fitted.change.periods)
    text = f"Were there more fish in {later} than in {earlier}?"
    if fitted.subject == "year classes":
        text = f"Did more young fish come from {later} than from {earlier}?"
    rise = float((fitted.change.draws > 1).mean())
    answers = Answer("more", "More"), Answer("fewer", "Fewer")
    return Question("direction", text, "more_or_fewer_fish", answers, data_say={"more": rise, "fewer": 1 - rise})


def assumptions(fitted: Fitted) -> list[Question]:
    """Doubts in force, then the heaviest surveys, then those that gain most. One can't be left out if alone."""
    series, gains = fitted.trend.series, yearly_gains(fitted)
    suspected = [name for name in fitted.settings.suspected_improving if name in series.surveys]
    questions = [_follows(fitted, name, None) for name in fitted.problem.distrusted]
    questions += [_better(name, "It is taken out", "yes") for name in suspected]
    compared = np.isin(series.years, [*fitted.change.earlier, *fitted.change.later])
    weight = fitted.trend.shares * series.present[:, compared].sum(axis=1)
    indices = pd.DataFrame(dict(share=weight / weight.sum(), gain=[gains[name][0] for name in series.names]))
    # A survey that ended before those years is long out of mind, and can hardly move the answer.
    indices = indices.assign(subject=_subjects(series), survey=series.surveys)[weight > 0]
    shares = indices.groupby("subject", sort=False)["share"].sum().nlargest(MOST_ASSUMPTIONS - 1)
    questions += [_follows(fitted, name, share) for name, share in shares.items() if len(shares) > 1]
    open_to_doubt = indices[~indices["survey"].isin(fitted.problem.settings.improving)]
    gaining = open_to_doubt.groupby("survey", sort=False)["gain"].mean().nlargest(MOST_ASSUMPTIONS)
    alone = len(set(series.surveys)) == 1
    questions += [
        _better(name, "Nothing else checks it" if alone else _pace(gain), "no") for name, gain in gaining.items()
    ]
    return questions[:MOST_ASSUMPTIONS]


def poll(fitted: Fitted) -> Poll:
    change = fitted.change
    earlier, later = (span(*period) for period in change.periods)
    what = "Year classes of" if fitted.subject == "year classes" else "Change in"
    questions = ([_direction(fitted)] if len(change.draws) else []) + assumptions(fitted)
    quantity = f"{what} {later} against {earlier}"
    return Poll(questions=tuple(questions), quantity=quantity, scale="change", answer=(change.ratio, *change.limits))


def assuming(fitted: Fitted, answers: Mapping[str, str]) -> Settings:
    def doubted(question: str, doubt: str, before: tuple[str, ...], names: list[str]) -> tuple[str, ...]:
        """A question that has no answer stays as it was."""
        said = {name: answers.get(f"{question} {name}", doubt * (name in before)) for name in (*before, *names)}
        return tuple(name for name, answer in said.items() if answer == doubt)

    settings, subjects = fitted.settings, _subjects(fitted.series)
    distrusted = doubted("follows", "no", settings.distrusted, subjects)
    suspected = doubted("better", "yes", settings.suspected_improving, fitted.series.surveys)
    trusted = [name for name in (*subjects, *fitted.problem.distrusted) if name not in distrusted]
    require(trusted, "The room trusts none of the indices, which leaves nothing to fit.")
    if len(trusted) == 1 and distrusted != settings.distrusted:  # Only the default takes a single index.
        settings = settings.with_default_model()
    return replace(settings, distrusted=distrusted, suspected_improving=suspected)


def options(fitted: Fitted, by_model: pd.DataFrame) -> list[Option]:
    """The first rows of the comparison, as whole models to rate."""
    found, axis = [], fitted.series.axis.capitalize()
    for fit in [fitted.fits[key] for key in by_model.index if key in fitted.fits][:MOST_OPTIONS]:
        model, trend = fit.model, fitted.trend_by(fit)
        sketch = Sketch(axis, "Size", (stroke("Trend", trend.series.years, trend.estimate / trend.estimate.mean()),))
        statistics = statistics_of(by_model.loc[model.key], ["AICc", "delta", "rmse"])
        found.append(Option(model.words.title, f"{model.name}.", sketch, statistics))
    return found
