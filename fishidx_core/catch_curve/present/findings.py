"""The answer in words: the Z that leads, what to watch out for, and how it was reached."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishidx_core.catch_curve.change import Change, years_described
from fishidx_core.catch_curve.fitting import Fitted
from fishidx_core.catch_curve.models import model
from fishidx_core.catch_curve.models.cases import possible_cases
from fishidx_core.catch_curve.models.curve import SELECTIVE
from fishidx_core.catch_curve.natural import Fishing, fishing_share
from fishidx_core.catch_curve.present import poll
from fishidx_core.catch_curve.sample import (
    ENOUGH_AGES,
    USUAL_POOLED_YEARS,
    AgeSample,
    peak_age,
    pooled,
    sample_keys,
    series,
    totals,
)
from fishidx_core.catch_curve.settings import Settings
from fishidx_core.display.results import Caution, Findings, Headline, Remedy, stops_short
from fishidx_core.display.text import capitalised, counted, deaths_per_hundred, listed, number, quoted, span
from fishidx_core.statistics.selection import OUT_OF_THE_RACE

FEW_FISH = 100
SOURCES_DIFFER = 1.3
SCRAP = 0.05
MATTERS = 1.15
"""A ratio between two estimates of Z that is worth a warning."""


def findings(analysis: Fitted, change: Change | None) -> Findings:
    answer, share, doubt = analysis.headline, fishing(analysis), _doubt_about_the_oldest_age(analysis)
    assumed = " and that ".join(assumptions(analysis.settings))
    aside = [
        f"This takes it that {assumed}." if assumed else "",
        _changed(change) if change and not change.is_clear else "",
        share.brief if share else "",
    ]
    warnings = [
        *_about_the_model(analysis),
        *_about_the_sources(analysis),
        *_about_the_shape(analysis),
        *doubt,
        *_about_the_evidence(analysis, answer),
    ]
    notes = (*_method(analysis), *([] if doubt else [_oldest_age(analysis.data.sample)]), *_data(analysis))
    return Findings(answer.sentence, tuple(warnings), notes, " ".join(filter(None, aside)))


def _changed(change: Change) -> str:
    then = f"the ages of {change.earlier.when} give {deaths_per_hundred(change.then[0])} in 100 a year"
    if not change.is_clear:
        return f"{capitalised(then)}; the difference could be chance."
    if change.ratio > 1:
        return f"Deaths have risen: {then}, so Z is {change.ratio:.1f} times what it was."
    return f"Deaths have fallen: {then}, so Z is {change.ratio:.0%} of what it was."


def assumptions(settings: Settings) -> list[str]:
    """Those in force, a few words each."""
    avoid, trend = settings.old_fish_avoid, settings.recruitment_trend
    words = {
        f"the gear catches {-np.expm1(-avoid):.0%} less with each year of age": avoid,
        f"{abs(np.expm1(trend)):.0%} {'more' if trend > 0 else 'fewer'} young fish arrive each year": trend,
    }
    return [clause for clause, value in words.items() if value]


def design_line(analysis: Fitted) -> str:
    """That of the paper's cases, less what none of them can use."""
    data, rises = analysis.data, any(one.number in SELECTIVE for one in possible_cases(analysis.data))
    selection = f"full selection at {data.full_selection_age}" if rises else "no selectivity fitted"
    return (
        f"Design for {data.sample.label}: youngest age {data.youngest_age}, plus class {data.plus_age}, {selection}, "
        f"anomalies {list(data.anomalies)}, least proportion {data.min_proportion:g}."
    )


def _about_the_model(analysis: Fitted) -> Iterator[Caution]:
    """For a model that the user chose: when it won't fit, the data are against it, or it is far from the default."""
    back = Remedy("Back to the default", replace(analysis.settings, model=None))
    if (chosen := analysis.settings.model) and chosen != analysis.model.key:
        why = analysis.problem.why_unfitted(model(chosen))
        yield Caution(f"“{model(chosen).name}” can't be fitted, so this is the default's answer. {why}", back)
    if analysis.model == analysis.lead_model:
        return
    usual = analysis.problem.fit(analysis.lead_model).z
    far_worse = analysis.ranking.at[analysis.model.key, "delta"] > OUT_OF_THE_RACE
    reasons = [*filter(None, ["This model fits far worse than the best." * bool(far_worse), analysis.model.caution])]
    if reasons or not 1 / MATTERS < analysis.fit.z / usual < MATTERS:
        yield Caution(" ".join([*reasons, f"The default gives Z = {number(usual, 2)}."]), back)


def _about_the_sources(analysis: Fitted) -> Iterator[Caution]:
    sample, settings, alone = analysis.data.sample, analysis.settings, analysis.z_by_source
    held = totals(analysis.table, sample.year)
    if not settings.source and sample.source in held and len(held) > 1:
        others = listed((quoted(name, 24) for name in held if name != sample.source), 3)
        yield Caution(
            f"Only {quoted(sample.source, 24)} is fitted, which leaves out {others}. Values that aren't whole counts "
            "may be on different scales, so they aren't added up.",
            Remedy("Keep to this source", replace(settings, source=sample.source)),
        )
    before = max((year for year, _ in sample_keys(analysis.table) if year and year < (sample.year or 0)), default=None)
    is_chosen = settings.year or settings.source or not before
    if not is_chosen and sum(held.values()) < SCRAP * sum(totals(analysis.table, before).values()):
        yield Caution(
            f"The values for {sample.year} add up to under {SCRAP:.0%} of those for {before}, so that year may be "
            "incomplete.",
            Remedy(f"Use {before}", replace(settings, year=before)),
        )
    if alone and max(alone.values()) > SOURCES_DIFFER * min(alone.values()):
        each = listed((f"{number(z, 2)} in {quoted(name, 24)}" for name, z in alone.items()), 3)
        yield Caution(
            f"The sources are added up, but they disagree: Z is {each}. Fit one at a time.",
            Remedy("Fit the largest alone", replace(settings, source=next(iter(alone)))),
        )


def _about_the_shape(analysis: Fitted) -> Iterator[Caution]:
    data, settings = analysis.data, analysis.settings
    sample, peak = data.sample, peak_age(data.sample)
    case, first = analysis.headline_case, analysis.fit.first_age
    if not analysis.falls or peak >= sample.oldest_age - (sample.ending == "plus"):
        yield Caution(
            "The numbers don't fall with age, so Z can't be trusted. Check that the file holds numbers of fish, "
            "and that the gear catches old ones."
        )
    elif case:
        if first < peak and not case.curve.has_selectivity:
            mended = replace(settings, design=replace(settings.design, youngest_age=peak))
            yield Caution(
                f"Fish younger than {peak} look under-caught, and this model makes no allowance for that, "
                "so Z may be far too low.",
                Remedy(f"Start at age {peak}", mended) if peak + ENOUGH_AGES - 1 <= sample.oldest_age else None,
            )
    elif first < peak:
        chosen = settings.fully_caught_age is not None
        yield Caution(
            f"The line starts at age {first}, before the numbers peak at {peak}, so Z may be far too low."
            + " Too few ages follow the peak to start later." * (not chosen),
            Remedy("Start past the peak", replace(settings, fully_caught_age=None)) if chosen else None,
        )
    if case and case.curve.has_selectivity and data.full_selection_age > data.plus_age:
        yield Caution(f"Full selection lies past the plus class, {data.plus_age}, so no age shows deaths alone.")
    if case and "Z" in case.at_bound:
        yield Caution("Z is at one of its bounds, so it is a limit and not an estimate. Check the ages and the bounds.")


def _oldest_age(sample: AgeSample) -> str:
    """The one thing that is said about the oldest age."""
    age = sample.last_age
    if sample.ending == "complete":
        return f"The ages are taken to be complete: no fish older than {sample.oldest_age} was caught."
    reading = "include all older fish" if sample.ending == "plus" else "be that age alone, with older fish left out"
    return f"Age {age} is taken to {reading}{', as you set' * (sample.ending_basis == 'chosen')}."


def _doubt_about_the_oldest_age(analysis: Fitted) -> list[Caution]:
    sample, line, other = analysis.data.sample, analysis.random_classes, analysis.other_ending
    if not line or not other or 1 / MATTERS < other.z / line.z < MATTERS:
        return []
    z, age = number(analysis.fit.z * other.z / line.z, 2), sample.last_age
    if sample.ending == "stops":
        text = f"If it does include them, Z is about {z}."
        remedy = Remedy(f"Age {age} includes older", replace(analysis.settings, oldest_age="plus"))
    else:
        outcome = f"Z is about {z}" if other.falls else "the numbers don't fall, and give no Z"
        text = f"If the file just stops there, {outcome}."
        remedy = Remedy("Older fish were left out", replace(analysis.settings, oldest_age="stops"))
    return [Caution(f"{_oldest_age(sample)} {text}", remedy)]


def _about_the_evidence(analysis: Fitted, answer: Headline) -> Iterator[Caution]:
    data, settings, case = analysis.data, analysis.settings, analysis.headline_case
    first = analysis.fit.first_age
    if analysis.falls and answer.upper > TOO_WIDE * answer.lower:
        held = int(np.count_nonzero(data.sample.amounts[first:]))
        ages = f"Only {held} ages are fully caught. " * (not case and held < 6)
        limits = f"{number(answer.lower, 2)} to {number(answer.upper, 2)}"
        yield Caution(f"{ages}This sample says little about mortality: Z could be from {limits}.", _pooling(analysis))
    fish = data.sample.fish_from(first)
    if data.sample.are_counts and data.sample.fish_from(0) < FEW_FISH:
        yield Caution(
            f"Z rests on only {fish:.0f} fish. A catch curve wants a sample of {FEW_FISH} or more.", _pooling(analysis)
        )
    if case and data.sample.ending != "stops" and answer.estimate * (data.last_age - data.youngest_age) < 4.6:
        yield Caution(
            f"At this Z over 1% of fish outlive the last modelled age, {data.last_age}, so Z depends on that setting."
        )
    greatest = settings.life.greatest_age
    if greatest and not settings.life.m and greatest < data.sample.oldest_age:
        yield Caution(
            f"The greatest age is given as {greatest:g}, but this sample has a fish of {data.sample.oldest_age}. "
            "So M is too high, and fishing's share too low."
        )


def _pooling(analysis: Fitted) -> Remedy | None:
    settings, present = analysis.settings, analysis.data.sample
    more = pooled(series(analysis.table, settings.year, settings.source), USUAL_POOLED_YEARS)
    if len(more.years) <= len(present.years):
        return None
    design = replace(settings.design, anomalies=None)
    return Remedy("Pool five years", replace(settings, pooled_years=USUAL_POOLED_YEARS, design=design))


def _method(analysis: Fitted) -> Iterator[str]:
    data, allowance, shown = analysis.data, analysis.settings.allowance, analysis.model
    yield shown.method.format(first_age=analysis.fit.first_age) or f"The answer is from {shown.key} alone."
    if allowance and analysis.falls:
        yield f"From sampling alone, {deaths_between(*analysis.fit.z_interval)} in 100 die each year."
    if allowance:
        yield (
            "“Probably” is a 95% range. Besides the luck of sampling, it allows for what ages can't show, such as "
            f"old fish that avoid the gear or a trend in recruitment (an SD of {allowance:g} in log Z)."
        )
    if share := fishing(analysis):
        yield share.sentence
    fish = f"{data.fish:.0f} fish" if data.sample.are_counts and data.sample.sizes is None else "fish"
    yield f"Cases 1–4 use the {fish} aged {data.youngest_age} and over, in {counted(len(data.observed), 'age group')}."
    if analysis.settings.design.anomalies is None and data.anomalies:
        yield "The strong year classes were suggested by this same sample, which flatters the cases that use them."
    yield "Z is an average over these fish's lives, so it lags behind a change in fishing, and understates it."
    if analysis.years_lived and (years := analysis.headline.years) and years != analysis.years_lived:
        yield (
            f"These fish lived through {span(*analysis.years_lived)}, but the ages of {years[0] - 1} give a clearly "
            "different Z, so the answer is not about the years up to then."
        )


def _data(analysis: Fitted) -> Iterator[str]:
    sample = analysis.data.sample
    if sample.is_pooled:
        yield f"The shares at age in {listed(sample.years)} are averaged, which evens out strong year classes."
    if " + " in sample.source:
        yield f"The counts from {sample.source} are added up."
    if not sample.are_counts:
        yield (
            f"The values are rates or proportions, and are taken to be as noisy as {sample.fish_from(0):.0f} fish. "
            "Give the number of fish aged to use every method."
        )
    elif sample.sizes is not None:
        youngest = analysis.data.youngest_age
        yield f"The fish aged {youngest} and over count for as much as {analysis.data.fish:.0f} picked at random."


TOO_WIDE = 5
"""A range whose ends are this many times apart says next to nothing."""


def deaths_between(lower: float, upper: float) -> str:
    most = deaths_per_hundred(upper)
    return f"between {deaths_per_hundred(lower)} and {'over 99' if most == '100.0' else most}"


def headline(fitted: Fitted, change: Change | None) -> Headline:
    sample, estimate = fitted.data.sample, fitted.fit.estimate
    z, lower, upper = fitted.answer(fitted.fit)
    ages = f"the ages of {sample.when}" if sample.year else "these ages"
    dying, limits = f"{deaths_per_hundred(z)} in 100", deaths_between(lower, upper)
    years = years_described(fitted, change)
    die = f"died each year in {span(*years)}" if years else "die each year"
    if years != fitted.years_lived:  # Deaths changed, and the samples can't say just when.
        die = f"died each year in the run-up to {sample.year}"
    if not fitted.falls and sample.not_deaths > 0:
        sentence = f"No death rate can be read from {ages}, because the assumptions explain any fall with age."
    elif not fitted.falls:
        sentence = f"No death rate can be read from {ages}, because the numbers don't fall as the fish get older."
    elif upper > TOO_WIDE * lower:
        sentence = (
            f"{ages.capitalize()} can hardly tell how many fish {die}: "
            f"perhaps {dying}, and probably {limits} (Z = {number(z, 2)})."
        )
    else:
        sentence = f"About {dying} fish {die}, probably {limits} (Z = {number(z, 2)}, from {ages})."
    if conditions := _conditions(fitted):
        sentence = f"{capitalised(conditions)}, {sentence[0].lower()}{sentence[1:]}"
    if change and change.is_clear:
        sentence += f" {_changed(change)}"
    if sample.year and not fitted.settings.year:
        sentence += stops_short(sample.year, fitted.table.frame["year"])
    return Headline(z, lower, upper, years, sentence, estimate[1:])


def _conditions(fitted: Fitted) -> str:
    """What sets this answer apart from the usual one, in the words of its row."""
    believed = " and ".join(
        answer.assumption
        for question in poll.assumptions(fitted)
        for answer in question.answers
        if answer.key == question.assumed and answer.key not in ("no", "same")
    )
    parts = [f"under “{fitted.model.name}”" * (fitted.model != fitted.lead_model), believed and f"if {believed}"]
    return ", ".join(filter(None, parts))


def fishing(fitted: Fitted) -> Fishing | None:
    return fishing_share(fitted.headline, fitted.settings.life) if fitted.falls else None
