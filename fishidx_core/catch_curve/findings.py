"""The answer in words: what to watch out for, and how it was reached."""

from collections.abc import Iterator
from dataclasses import replace

from fishidx_core.catch_curve import oldest
from fishidx_core.catch_curve.analysis import Analysis
from fishidx_core.catch_curve.curve import has_selectivity
from fishidx_core.catch_curve.headline import TOO_WIDE, deaths_between
from fishidx_core.catch_curve.peak import ENOUGH_AGES, peak_age
from fishidx_core.catch_curve.sample import USUAL_POOLED_YEARS, pick_sample
from fishidx_core.catch_curve.settings import AVERAGE, brought_up_to_date
from fishidx_core.display.results import Caution, Findings, Remedy
from fishidx_core.display.text import counted, listed, number, quoted

FEW_FISH = 100
OUT_OF_THE_RACE = 10
"""In AICc."""
SOURCES_DIFFER = 1.3
MATTERS = 1.15
"""A ratio between two estimates of Z that is worth a warning."""


def findings(analysis: Analysis) -> Findings:
    headline, fishing = analysis.headline, analysis.fishing
    sampling = f"From sampling alone, {deaths_between(*headline.sampling)} in 100." if headline.sampling else ""
    aside = [sampling * bool(analysis.settings.allowance), fishing.brief if fishing else ""]
    doubt = _doubt_about_the_oldest_age(analysis)
    warnings = [
        *_offer(analysis),
        *_about_the_model(analysis),
        *_about_the_sources(analysis),
        *_about_the_shape(analysis),
        *doubt,
        *_about_the_evidence(analysis),
    ]
    notes = [*_method(analysis), *([] if doubt else [oldest.statement(analysis.data.sample)]), *_data(analysis)]
    return Findings(headline.sentence, tuple(warnings), tuple(notes), " ".join(filter(None, aside)) * analysis.falls)


def _offer(analysis: Analysis) -> Iterator[Caution]:
    if analysis.settings.suggestion == "version 1":
        yield Caution(
            "This work keeps the numbers that it was saved with. That way of fitting tends to put Z too low, "
            "and its range is too narrow.",
            Remedy("Use the new way", brought_up_to_date(analysis.settings)),
        )


def _about_the_model(analysis: Analysis) -> Iterator[Caution]:
    """For a model that the user chose, when the data are against it or its answer is far from the default's."""
    if analysis.model == analysis.lead:
        return
    z, usual = analysis.headline.estimate, analysis.estimate(analysis.lead)[0]
    fit, reasons = analysis.fits.get(analysis.model), []
    if fit and analysis.comparison.at[fit.name, "delta"] > OUT_OF_THE_RACE:
        reasons.append("This model fits far worse than the best.")
    if fit and not fit.errors.spread_range:
        reasons.append("The multinomial allows for sampling error only, so its range is too narrow.")
    if reasons or not 1 / MATTERS < z / usual < MATTERS:
        text = " ".join([*reasons, f"The default gives Z = {number(usual, 2)}."])
        yield Caution(text, Remedy("Back to the default", replace(analysis.settings, model=None)))


def _about_the_sources(analysis: Analysis) -> Iterator[Caution]:
    alone = analysis.z_by_source
    if alone and max(alone.values()) > SOURCES_DIFFER * min(alone.values()):
        each, largest = (
            listed((f"{number(z, 2)} in {quoted(name, 24)}" for name, z in alone.items()), 3),
            next(iter(alone)),
        )
        yield Caution(
            f"The sources are added up, but they disagree: Z is {each}. Fit one at a time.",
            Remedy("Fit the largest alone", replace(analysis.settings, source=largest)),
        )


def _about_the_shape(analysis: Analysis) -> Iterator[Caution]:
    data, settings = analysis.data, analysis.settings
    sample, peak = data.sample, peak_age(data.sample)
    if not analysis.falls or peak >= sample.oldest_age - (sample.ending == "plus"):
        yield Caution(
            "The numbers don't fall with age, so Z can't be trusted. Check that the file holds numbers of fish, "
            "and that the gear catches old ones."
        )
    elif not (line := analysis.headline_line):
        if data.youngest_age < peak and not has_selectivity(analysis.fit_named(analysis.model).curve.case):
            mended = replace(settings, design=replace(settings.design, youngest_age=peak))
            yield Caution(
                f"Fish younger than {peak} look under-caught, and this model makes no allowance for that, "
                "so Z may be far too low.",
                Remedy(f"Start at age {peak}", mended) if peak + ENOUGH_AGES - 1 <= sample.oldest_age else None,
            )
    elif line.first_age < peak:
        chosen = settings.fully_caught_age is not None
        yield Caution(
            f"The line starts at age {line.first_age}, before the numbers peak at {peak}, so Z may be far too low."
            + " Too few ages follow the peak to start later." * (not chosen),
            Remedy("Start past the peak", replace(settings, fully_caught_age=None)) if chosen else None,
        )
    if not analysis.headline_line and "Z" in analysis.fit_named(analysis.model).at_bound:
        yield Caution("Z is at one of its bounds, so it is a limit and not an estimate. Check the ages and the bounds.")


def _doubt_about_the_oldest_age(analysis: Analysis) -> list[Caution]:
    sample, line, other = analysis.data.sample, analysis.random_classes, analysis.other_ending
    if not line or not other or 1 / MATTERS < other.z / line.z < MATTERS:
        return []
    z, age = number(analysis.headline.estimate * other.z / line.z, 2), sample.last_age
    if sample.ending == "stops":
        text = f"If it does include them, Z is about {z}."
        remedy = Remedy(f"Age {age} includes older", replace(analysis.settings, oldest_age="plus"))
    else:
        outcome = f"Z is about {z}" if other.slope > 0 else "the numbers don't fall, and give no Z"
        text = f"If the file just stops there, {outcome}."
        remedy = Remedy("Older fish were left out", replace(analysis.settings, oldest_age="stops"))
    return [Caution(f"{oldest.statement(sample)} {text}", remedy)]


def _about_the_evidence(analysis: Analysis) -> Iterator[Caution]:
    data, headline, settings = analysis.data, analysis.headline, analysis.settings
    line = analysis.headline_line
    if analysis.falls and headline.upper > TOO_WIDE * headline.lower:
        ages = f"Only {line.ages_with_fish} ages are fully caught. " if line and line.ages_with_fish < 6 else ""
        limits = f"{number(headline.lower, 2)} to {number(headline.upper, 2)}"
        yield Caution(f"{ages}This sample says little about mortality: Z could be from {limits}.", _pooling(analysis))
    fish = data.sample.fish_from(line.first_age) if line else data.fish
    if data.sample.are_counts and data.sample.fish_from(0) < FEW_FISH:
        yield Caution(
            f"Z rests on only {fish:.0f} fish. A catch curve wants a sample of {FEW_FISH} or more.", _pooling(analysis)
        )
    z = headline.estimate
    if not line and data.sample.ending != "stops" and z * (data.last_age - data.youngest_age) < 4.6:
        yield Caution(
            f"At this Z over 1% of fish outlive the last modelled age, {data.last_age}, so Z depends on that setting."
        )
    greatest = settings.life.greatest_age
    if greatest and not settings.life.m and greatest < data.sample.oldest_age:
        yield Caution(
            f"The greatest age is given as {greatest:g}, but this sample has a fish of {data.sample.oldest_age}. "
            "So M is too high, and fishing's share too low."
        )


def _pooling(analysis: Analysis) -> Remedy | None:
    settings, present = analysis.settings, analysis.data.sample
    more = pick_sample(analysis.table, settings.year, settings.source, settings.sample_size, USUAL_POOLED_YEARS)
    if len(more.years) <= len(present.years):
        return None
    design = replace(settings.design, anomalies=None)
    return Remedy("Pool five years", replace(settings, pooled_years=USUAL_POOLED_YEARS, design=design))


def _method(analysis: Analysis) -> Iterator[str]:
    data, line, allowance = analysis.data, analysis.headline_line, analysis.settings.allowance
    if line:
        yield (
            f"The answer is the slope of the numbers from age {line.first_age}, with year classes that vary at random. "
            "It is usually nearer the truth than the model that fits best."
        )
    elif analysis.model == AVERAGE:
        yield "The answer is the average of the paper's cases, by Akaike weight."
    else:
        yield f"The answer is from {analysis.model} alone."
    if allowance:
        yield (
            "“Probably” is a 95% range. Besides the luck of sampling, it allows for what ages can't show, such as "
            f"old fish that avoid the gear or a trend in recruitment (an SD of {allowance:g} in log Z)."
        )
    if analysis.fishing:
        yield analysis.fishing.sentence
    fish = f"{data.fish:.0f} fish" if data.sample.are_counts and data.sample.sizes is None else "fish"
    yield f"Cases 1–4 use the {fish} aged {data.youngest_age} and over, in {counted(len(data.observed), 'age group')}."
    if analysis.settings.design.anomalies is None and data.anomalies:
        yield "The strong year classes were suggested by this same sample, which flatters the cases that use them."
    yield "Z is an average over these fish's lives, so it lags behind a change in fishing."


def _data(analysis: Analysis) -> Iterator[str]:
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
