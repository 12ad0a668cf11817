"""The answer in words, and when not to trust it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishidx_core.data import Table
from fishidx_core.data.ageing.growth import Growth
from fishidx_core.display.results import Caution, Findings, Headline, Remedy
from fishidx_core.display.text import deaths_per_hundred, listed, number, quoted
from fishidx_core.lengths.fitting import Fitted
from fishidx_core.lengths.models import MEAN_LENGTH
from fishidx_core.lengths.prepare import NEAR_LINF

FEW_FISH = 100
FAR_APART = 1.6
MANY_PAST_LINF = 0.1


def headline(fitted: Fitted) -> Headline:
    z, lower, upper = answer = fitted.answer(fitted.fit)
    sentence = "About {} in 100 fish die each year, probably between {} and {} ".format(
        *map(deaths_per_hundred, answer)
    )
    sentence += f"(Z = {number(z, 2)}, from {f'the lengths{fitted.when}' if fitted.when else 'these lengths'})."
    reach = fitted.fit.reach * z / fitted.fit.z
    return Headline(z, lower, upper, fitted.years, sentence, (max(z - reach, 0), z + reach) if reach >= 0 else None)


def described(growth: Growth, unit: str) -> str:
    source = "from the aged fish" if growth.covariance else "as typed"
    return f"L∞ = {f'{number(growth.linf)} {unit}'.strip()} and K = {number(growth.k, 2)}, {source}"


def doubts_about_growth(growth: Growth, table: Table) -> list[str]:
    fish = table.frame[table.frame["count"] > 0]
    longest, past = fish["length"].max(), np.average(fish["length"] > growth.linf, weights=fish["count"])
    linf = f"L∞ ({number(growth.linf)})"
    if growth.covariance and (growth.linf > 1.5 * longest or growth.se[0] > growth.linf / 4):
        return [f"The aged fish hardly level off, so {linf} and K are unsure. Age more big fish, or type both in."]
    if growth.linf > 1.5 * longest:
        return [f"{linf} is far past the longest fish ({longest:g}). If it is too large, so is Z. Check its unit."]
    return [f"{past:.0%} of the fish are longer than {linf}. If it is too small, so is Z."] * bool(
        past > MANY_PAST_LINF
    )


def findings(fitted: Fitted) -> Findings:
    avoid, classes, chosen = fitted.settings.big_fish_avoid, fitted.classes, fitted.problem.chosen
    unit, sampling = fitted.table.unit, fitted.headline.sampling
    notes = [
        f"Lengths are turned into ages by {described(fitted.problem.growth, unit)}.",
        f"The {len(chosen)} classes from {classes.edges[chosen[0]]:g} to {classes.edges[chosen[-1] + 1]:g} are fitted.",
        "“Probably” is a 95% range. Besides the luck of sampling, it allows for growth that is a little wrong and "
        f"for uneven year classes (an SD of {fitted.settings.allowance:g} in log Z).",
        "The fish should be from all through the year, and Z is an average over their lives.",
    ]
    if sampling:
        notes.append(
            "From sampling alone, between {} and {} in 100 die each year.".format(*map(deaths_per_hundred, sampling))
        )
    if not unit and not fitted.problem.growth.covariance:
        notes.append("The file names no unit, so L∞ is taken to be in that of its lengths.")
    if source := fitted.problem.source:
        others = [quoted(name) for name in fitted.table.frame["source"].unique() if name != source]
        notes += [f"The curve is of {quoted(source)}, and leaves out {listed(others, 3)}."] * bool(others)
    aside = f"This takes it that {avoid:.0%} of the fall in numbers is big fish keeping away." * bool(avoid)
    return Findings(fitted.headline.sentence, tuple(_warnings(fitted)), tuple(notes), aside)


def _warnings(fitted: Fitted) -> Iterator[Caution]:
    classes, chosen, line, settings = fitted.classes, fitted.problem.chosen, fitted.line, fitted.settings
    yield from map(Caution, doubts_about_growth(fitted.problem.growth, fitted.table))
    usual = Remedy("Use the usual classes", settings.with_usual_classes)
    if chosen[0] < classes.peak:
        yield Caution(f"Fish shorter than {classes.edges[classes.peak]:g} look under-caught, so Z is too low.", usual)
    if classes.edges[chosen[-1] + 1] > NEAR_LINF * classes.growth.linf:
        yield Caution("The last class is so near L∞ that its age is a guess, and it pulls Z down.", usual)
    if line.reach > line.z:
        yield Caution("The fall in numbers with length could be chance. Measure more fish.")
    elif classes.are_counts and (fish := classes.counts[chosen].sum()) < FEW_FISH:
        yield Caution(f"Only {fish:.0f} fish are in the classes that are fitted.")
    if (mean := fitted.fits.get(MEAN_LENGTH.key)) and not 1 / FAR_APART < mean.z / line.z < FAR_APART:
        yield Caution(
            f"The curve gives Z = {number(line.z, 2)}, but the mean length {number(mean.z, 2)}. A strong year class "
            "or a wrong L∞ can do that."
        )
    if settings.model and settings.model != fitted.shown_model.key:
        why = f"The mean length gives no Z, so this is the curve's. {fitted.unavailable[settings.model]}"
        yield Caution(why, Remedy("Back to the default", replace(settings, model=None)))
