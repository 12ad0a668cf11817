"""The forecast in words: the answer, how well its rule has done, and what to watch out for."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishidx_core.display.results import Caution, Findings, Remedy
from fishidx_core.display.text import counted, listed, quoted, span, spans
from fishidx_core.statistics.scores import clearly_better
from fishidx_core.weights.fitting import NO_FORECAST, STAND_IN_CAUSES, Fitted
from fishidx_core.weights.models import BLEND, DEFAULT_RULES, RECENT_MEAN, Blend
from fishidx_core.weights.present.assumptions import DOUBTS
from fishidx_core.weights.present.headline import headline
from fishidx_core.weights.validation.forward import RuleForecasts

FEW_VALIDATION_YEARS = 5
LEAST_HELD = 0.85
"""A year's misses go together, so a sound 95% range often holds a little under 9 times in 10 over twenty years."""
COPIED_YEARS = 3


def findings(fitted: Fitted, key: str | None = None) -> Findings:
    run, why = fitted.run_named(key), fitted.unavailable.get(key or "")
    warnings = [
        *([f"The chosen rule can't be used. {why} {quoted(fitted.label(run.rule))} is shown instead."] if why else []),
        *_about_the_data(fitted),
        *_about_missing_ages(fitted, run),
        *_about_the_testing(fitted, run),
    ]
    return Findings(
        headline(fitted, key).sentence,
        (*map(Caution, warnings), *_offer_of_the_blend(fitted)),
        (*_notes(fitted, run), *fitted.series.notes),
        _record(fitted, run),
    )


def _record(fitted: Fitted, run: RuleForecasts) -> str:
    series, at, label = fitted.series, fitted.headline_position, fitted.label(run.rule)
    if series.constant[at]:
        return "This weight never changes in the file, so it has no range."
    if run.fell_back[-1, at]:
        return f"{fitted.label(RECENT_MEAN)}, which stands in at this age."
    if not fitted.validation_years:
        return f"{label}: not tested on past years."
    miss = fitted.scores_of(run)["median_miss"]
    return f"{label}: typically missed by {miss:.1%} over {counted(len(fitted.validation_years), 'year')}."


def _about_the_data(fitted: Fitted) -> Iterator[str]:
    series = fitted.series
    if series.constant.any():
        everywhere = series.constant[np.isfinite(series.catch).any(axis=0)].all()
        where = "" if everywhere else f" at age {spans(series.ages[series.constant])}"
        yield (
            f"The weights{where} are the same in every year, so they are constants, not measurements. "
            "They are carried forward with no range."
        )
        if everywhere:
            return
    same = [np.array_equal(row, series.catch[-2], equal_nan=True) for row in series.catch[-2::-1]]
    if (repeats := [*same, False].index(False)) >= COPIED_YEARS:
        years = span(fitted.year - repeats, fitted.year - 1)
        yield f"The weights of {years} are all the same, as if filled in. That flatters the simple rules."


def _about_missing_ages(fitted: Fitted, run: RuleForecasts) -> Iterator[str]:
    for made_by, ages in fitted.forecast(run.rule.key).groupby("made_by")["age"]:
        if made_by == NO_FORECAST:
            they = "it has" if len(ages) == 1 else "they have"
            yield f"There is no forecast at age {spans(ages)}: {they} no recent weights."
        elif made_by in STAND_IN_CAUSES:
            yield f"At age {spans(ages)} the recent mean stands in, because {STAND_IN_CAUSES[made_by]}."


def _about_the_testing(fitted: Fitted, run: RuleForecasts) -> Iterator[str]:
    if fitted.series.constant[fitted.headline_position]:
        return
    years = len(fitted.validation_years)
    if years < FEW_VALIDATION_YEARS:
        yield f"The rules could be tested on {counted(years, 'year')}, too few to say which is best."
        return
    if RECENT_MEAN.key in fitted.runs and clearly_better(*(fitted.losses[r.key] for r in (RECENT_MEAN, run.rule))):
        yield f"On these data, {quoted(fitted.label(RECENT_MEAN))} has forecast clearly better than this rule."
    rows = fitted.validation(run.rule.key).dropna()
    held = rows["observed"].between(rows["lower"], rows["upper"])
    yearly = held.groupby(rows["year"]).mean()  # One odd year can put every age outside a sound range.
    if held.mean() < LEAST_HELD and clearly_better(yearly, np.full(len(yearly), 0.95)):
        yield f"This rule's 95% ranges held only {held.mean():.0%} of the time in the past, so they are too narrow."


def _offer_of_the_blend(fitted: Fitted) -> Iterator[Caution]:
    settings = fitted.settings
    if len(fitted.runs) >= BLEND.size and not isinstance(fitted.leading.rule, Blend):
        with_blend = replace(settings, rules=tuple(dict.fromkeys([*settings.rules, *DEFAULT_RULES])))
        yield Caution(
            "This answer rests on one rule. On real stocks, a blend of the best three has forecast a little better.",
            Remedy("Add the blend", with_blend),
        )


def _notes(fitted: Fitted, run: RuleForecasts) -> Iterator[str]:
    if doubts := [DOUBTS[basis] for basis in fitted.settings.without]:
        yield f"It is assumed that {', and that '.join(doubts)}."
    if run.fell_back[-1].all():
        return
    if run.members:
        labels = [quoted(fitted.label(fitted.runs[key].rule)) for key in run.members[-1]]
        yield f"For {fitted.year} the blend is of {listed(labels)}."
    if fitted.validation_years and not run.fell_back[-1, fitted.headline_position]:
        yield f"The typical miss is the median at ages {spans(fitted.validation_ages)}: half were smaller."
