"""The forecast in words: the answer, how well its rule has done, and what to watch out for."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishidx_core.display.results import Caution, Findings, Remedy
from fishidx_core.display.text import counted, listed, quoted, span, spans
from fishidx_core.statistics.scores import clearly_better
from fishidx_core.weights.analysis import NO_FORECAST, STAND_IN_CAUSES, Analysis
from fishidx_core.weights.forward import Run
from fishidx_core.weights.rules import BLEND, DEFAULT_RULES, RECENT_MEAN, Blend

FEW_VALIDATION_YEARS = 5
LEAST_HELD = 0.85
"""A year's misses go together, so a sound 95% range often holds a little under 9 times in 10 over twenty years."""
COPIED_YEARS = 3


def findings(analysis: Analysis, key: str | None = None) -> Findings:
    run = analysis.run_named(key)
    warnings = [
        *_not_to_be_shown(analysis, key, run),
        *analysis.series.warnings,
        *_about_the_data(analysis),
        *_about_missing_ages(analysis, run),
        *_about_the_testing(analysis, run),
    ]
    return Findings(
        analysis.headline_by(key).sentence,
        (*map(Caution, warnings), *_offer_of_the_blend(analysis)),
        (*_notes(analysis, run), *analysis.series.notes),
        _record(analysis, run),
    )


def _record(analysis: Analysis, run: Run) -> str:
    series, at, label = analysis.series, analysis.headline_position, run.rule.label(analysis.settings.recent_years)
    if series.constant[at]:
        return "This weight never changes in the file, so it has no range."
    if run.fell_back[-1, at]:
        return f"{RECENT_MEAN.label(analysis.settings.recent_years)}, which stands in at this age."
    if not analysis.validation_years:
        return f"{label}: not tested on past years."
    miss = analysis.scores_of(run)["median_miss"]
    return f"{label}: typically missed by {miss:.1%} over {counted(len(analysis.validation_years), 'year')}."


def _not_to_be_shown(analysis: Analysis, key: str | None, run: Run) -> Iterator[str]:
    if key in analysis.unavailable:
        label = run.rule.label(analysis.settings.recent_years)
        yield f"The chosen rule can't be used. {analysis.unavailable[key]} {quoted(label)} is shown instead."


def _about_the_data(analysis: Analysis) -> Iterator[str]:
    series = analysis.series
    growth = series.catch / series.cohort_last_year
    if (growth < 1).sum() > (growth > 1).sum():
        yield "Most values fall as the fish grow older. Check that this file holds weights."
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
        yield (
            f"The weights of {span(analysis.year - repeats, analysis.year - 1)} are all the same, as if filled in. "
            "The forecast then repeats them, and the simple rules look better than they are."
        )


def _about_missing_ages(analysis: Analysis, run: Run) -> Iterator[str]:
    for made_by, ages in analysis.forecast(run.rule.key).groupby("made_by")["age"]:
        if made_by == NO_FORECAST:
            they = "it has" if len(ages) == 1 else "they have"
            yield f"There is no forecast at age {spans(ages)}: {they} no recent weights."
        elif made_by in STAND_IN_CAUSES:
            yield f"At age {spans(ages)} the recent mean stands in, because {STAND_IN_CAUSES[made_by]}."


def _about_the_testing(analysis: Analysis, run: Run) -> Iterator[str]:
    if analysis.series.constant[analysis.headline_position]:
        return
    years = len(analysis.validation_years)
    if years < FEW_VALIDATION_YEARS:
        yield f"The rules could be tested on {counted(years, 'year')}, too few to say which is best."
        return
    label = RECENT_MEAN.label(analysis.settings.recent_years)
    if RECENT_MEAN.key in analysis.runs and clearly_better(*(analysis.losses[r.key] for r in (RECENT_MEAN, run.rule))):
        yield f"On these data, {quoted(label)} has forecast clearly better than this rule."
    if (held := analysis.scores_of(run)["intervals_held"]) < LEAST_HELD:
        yield f"This rule's 95% ranges held only {held:.0%} of the time in the past, so they are too narrow."


def _offer_of_the_blend(analysis: Analysis) -> Iterator[Caution]:
    settings = analysis.settings
    if len(analysis.runs) >= BLEND.size and not isinstance(analysis.leading.rule, Blend):
        with_blend = replace(settings, rules=tuple(dict.fromkeys([*settings.rules, *DEFAULT_RULES])))
        yield Caution(
            "This answer rests on one rule. On real stocks, a blend of the best three has forecast a little better.",
            Remedy("Add the blend", with_blend),
        )


def _notes(analysis: Analysis, run: Run) -> Iterator[str]:
    if run.fell_back[-1].all():
        return
    if run.members:
        labels = [quoted(analysis.runs[key].rule.label(analysis.settings.recent_years)) for key in run.members[-1]]
        yield f"For {analysis.year} the blend is of {listed(labels)}."
    if analysis.validation_years and not run.fell_back[-1, analysis.headline_position]:
        yield f"The typical miss is the median at ages {span(*analysis.ages)}: half of the past forecasts were closer."
