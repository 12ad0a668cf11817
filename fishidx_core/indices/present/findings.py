"""The combined index in words: the answer, what to watch out for, and what was done to the data."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishidx_core.display.results import Caution, Findings, Headline, Remedy, stops_short
from fishidx_core.display.text import chance, listed, shift, signed_change, span, spans
from fishidx_core.indices.fitting import Fitted
from fishidx_core.indices.models.multiplicative import FEWEST_YEAR_CLASSES, Multiplicative
from fishidx_core.indices.prepare import has_ages
from fishidx_core.indices.refits import DECISIVE, centre, decisive_value
from fishidx_core.indices.settings import MOST_DRAWS

DRIFT = 0.5
"""How far, in logs, an index must drift from the combined one over its span to be pointed out."""
LONGEST_NAME = 24
SUBJECTS = {
    "stock": "the stock was",
    "numbers": "the surveys' number of fish, all ages added, was",
    "weight": "the surveys' weight of fish, all ages added, was",
    "spawners": "the surveys' weight of spawners was",
}


def _compared(fitted: Fitted, roughly: str) -> str:
    change = fitted.change
    earlier, later = (span(*period) for period in change.periods)
    size = " ".join(shift(change.ratio))
    size = size if size.startswith("over") else f"{roughly} {size}"
    if fitted.subject != "year classes":
        return f"In {later} {SUBJECTS[fitted.subject]} {size} in {earlier}"
    subject = "classes of {} were" if len(change.later) > 1 else "class of {} was"
    return f"The year {subject.format(later)} {size} {'those' if len(change.earlier) > 1 else 'that'} of {earlier}"


def _with_range(fitted: Fitted) -> str:
    change, words = fitted.change, _compared(fitted, "about")
    if len(change.draws):
        lower, upper = (shift(limit)[0] for limit in change.limits)
        way, share = ("rise", (change.draws > 1).mean()) if change.ratio > 1 else ("fall", (change.draws < 1).mean())
        words += f", probably between {lower} and {upper}. The chance of a {way} is {chance(share)}"
    return f"{words}."


def _with_nothing_caught(fitted: Fitted) -> str:
    """A zero says only that the stock was below some level, so a fall to it has no lower limit."""
    change, empty = fitted.change, set(fitted.empty_years)
    where = "in" if fitted.series.axis == "year" else "of the year class" + "es" * (len(empty) > 1)
    collapse = ", which points to a collapse" * (len(change.later) > 1 and empty >= set(change.later[-2:]))
    words = f"Nothing was caught {where} {spans(empty & {*change.earlier, *change.later})}{collapse}."
    if empty >= set(change.later) and empty & set(change.earlier):
        return words
    falls = change.ratio < 1 and not empty & set(change.earlier)
    return f"{words} {_compared(fitted, 'at least' if falls else 'very roughly')}."


def spoken(fitted: Fitted, name: str) -> str:
    """A survey, or one age of the only survey."""
    return short(name) if name in fitted.surveys else f"the count at age {name.rpartition(' ')[2]}"


def strays(fitted: Fitted, name: str) -> str:
    return f"{spoken(fitted, name)} doesn't follow the stock"


def improves(name: str) -> str:
    return f"{short(name)} catches fish better each year"


def _doubts(fitted: Fitted) -> list[str]:
    improving = [name for name in dict(fitted.series.improvement) if name in fitted.series.surveys]
    return [*(strays(fitted, name) for name in fitted.problem.distrusted), *map(improves, improving)]


def headline_of(fitted: Fitted) -> Headline:
    change, years = fitted.change, fitted.change.periods[1]
    if set(change.later) & set(fitted.empty_years):
        words, lower, sampling = _with_nothing_caught(fitted), 0.0, None
    else:
        words, lower = _with_range(fitted), change.limits[0]
        sampling = change.sampling_limits if fitted.trend.has_allowance else None
    words += "" if fitted.settings.compared else stops_short(years[1], fitted.years_in_file)
    if doubts := _doubts(fitted):
        words = f"If {listed(doubts, 3)}, {words[0].lower()}{words[1:]}"
    return Headline(change.ratio, lower, change.limits[1], years, words, sampling)


def findings_of(analysis: Fitted) -> Findings:
    notes = (*analysis.problem.notes, analysis.problem.cv_note, *_notes(analysis), *_other_figures(analysis))
    unweighed = analysis.subject == "year classes" and has_ages(analysis.table) and not analysis.weights
    aside = "These are the young fish. To see whether the stock is up or down, add weights at age." * unweighed
    return Findings(analysis.headline.sentence, tuple(_cautions(analysis)), tuple(filter(None, notes)), aside)


def short(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 8]}…{name[-7:]}"


def _other_figures(analysis: Fitted) -> Iterator[str]:
    if long := analysis.long_view:
        against = "the average before" if analysis.subject == "year classes" else f"in {span(*long.periods[0])}"
        yield f"Long view: {' '.join(shift(long.ratio))} {against}."
    if ratio := analysis.ratio:
        limits = f" ({ratio.lower:.2f} to {ratio.upper:.2f})" if math.isfinite(ratio.lower) else ""
        yield f"ICES two-over-three: {ratio.ratio:.2f}{limits}."
    if analysis.headline.sampling:
        yield f"Sampling alone: {' to '.join(map(signed_change, analysis.change.sampling_limits))}."


def yearly_gains(analysis: Fitted) -> dict[str, tuple[float, bool]]:
    """Each index's yearly gain on the combined one, in logs, and whether it is steady and large enough to matter."""
    series, found = analysis.trend.series, {}
    for name, gaps in zip(series.names, series.logs - np.log(analysis.trend.estimate), strict=True):
        years, gaps = series.years[np.isfinite(gaps)], gaps[np.isfinite(gaps)]
        r = np.corrcoef(years, gaps)[0, 1] if gaps.std() > 1e-6 else 0.0
        gain = float(r * gaps.std() / years.std())
        found[name] = gain, bool(len(years) >= 10 and abs(r) > 0.8 and abs(gain) * np.ptp(years) > DRIFT)
    return found


def _papers_drift(analysis: Fitted) -> Caution:
    sound = centre(analysis.series, replace(analysis.used, errors="lognormal"))
    ratio = float(analysis.trend.estimate[-1] / sound.estimate[-1])
    yearly = signed_change(ratio ** (1 / (len(sound.estimate) - 1)))
    return Caution(
        "The paper's form of this model tends to drift down, since falls count more than rises. On these data it ends "
        f"{' '.join(shift(ratio))} with lognormal errors ({yearly} a year).",
        Remedy("Use lognormal errors", replace(analysis.settings, errors="lognormal")),
    )


def _one_value(analysis: Fitted) -> Iterator[Caution]:
    if not (value := decisive_value(analysis)):
        return
    change, settings = analysis.change, analysis.settings
    where = f"{short(value.index)} {'in' if analysis.series.axis == 'year' else 'for year class'} {value.year}"
    way, other = ("rise" if ratio > 1 else "fall" for ratio in (change.ratio, value.without))
    size, left = abs(math.log(change.ratio)), abs(math.log(value.without))
    if math.isnan(left):
        wider = Remedy(f"Compare more {analysis.series.axis_plural}", replace(settings, compared=None, recent_years=3))
        enough = len(analysis.trend.series.years) >= 4
        yield Caution(f"This answer rests on one value: {where}.", wider if enough else None)
        return
    if left > size:
        words = f"One value holds this {way} back" if way == other and size > 0.05 else f"One value hides a {other}"
    elif way == other and left > DECISIVE:
        words = f"One value makes this {way} much larger"
    else:
        words = f"This {way} rests on one value"
    # The years are pinned, or the last few with values would be others and the remedy would give another figure.
    left_out = *settings.values_left_out, (value.index, value.year)
    remedy = Remedy("Leave that value out", replace(settings, values_left_out=left_out, compared=change.periods))
    yield Caution(f"{words}: {where}. Without it the change is {signed_change(value.without)}.", remedy)


def _about_the_data(analysis: Fitted) -> Iterator[Caution]:
    series, settings = analysis.series, analysis.settings
    if len(series.groups) > 1:
        latest = next(group for group in series.groups if series.present[np.isin(series.names, group), -1].any())
        others = tuple(name for name in series.names if name not in latest)
        yield Caution(
            "Some indices share no year, so the walk assumes that the stock kept its course between them: "
            f"{series.described_groups}.",
            Remedy("Use the latest group", replace(settings, left_out=settings.left_out + others)),
        )
    if analysis.subject == "numbers":
        yield Caution(
            "Numbers of fish were added up, so the youngest ages dominate and the stock's weight may have moved quite "
            "differently. Give weights at age to combine biomass."
        )
    zeros = analysis.problem.rows.loc[analysis.problem.rows["value"] == 0, "year"]
    zeros = zeros if series.axis == "year" else zeros[zeros >= analysis.change.earlier[0]]
    if len(zeros) and settings.zeros == "omit":
        yield Caution(
            f"Zeros are left out, which hides how low {series.axis} {spans(zeros)} may have been.",
            Remedy("Count the zeros", replace(settings, zeros="small")),
        )
    elif len(zeros):
        yield Caution(
            f"A zero is taken to mean that a survey ran and caught nothing ({series.axis} {spans(zeros)}).",
            Remedy("They mean no survey", replace(settings, zeros="omit")),
        )


def _about_the_indices(analysis: Fitted) -> Iterator[Caution]:
    series, settings = analysis.trend.series, analysis.settings
    gains = {name: gain for name, (gain, steady) in yearly_gains(analysis).items() if steady}
    if gains and not analysis.trend.anchored and len(series.names) > 1:
        name = max(gains, key=lambda own: abs(gains[own]))
        more = f" It is seen in {listed([short(own) for own in gains if own != name], 2)} too." * (len(gains) > 1)
        remedy = Remedy("Leave it out", replace(settings, left_out=(*settings.left_out, name)))
        yield Caution(
            f"{short(name)} {'gains' if gains[name] > 0 else 'loses'} {abs(math.expm1(gains[name])):.0%} a year on the "
            f"combined index. The models assume no such drift.{more}",
            remedy if len(series.names) > 2 else None,
        )
    survey = dict(zip(series.names, series.surveys, strict=True))
    allowed_for = "ages_err_together" in analysis.shown_model.uses and analysis.used.ages_err_together
    if pairs := [pair for pair in analysis.entangled_pairs if not allowed_for or survey[pair[0]] != survey[pair[1]]]:
        named = listed((f"{short(first)} with {short(second)}" for first, second in pairs), 2)
        yield Caution(f"Some indices err together ({named}), so the range may be too narrow.")
    if len(series.names) == 2 and len(analysis.trend.log_draws):
        yield Caution("With only two indices, the data can hardly say which is the better one.")


def _cautions(analysis: Fitted) -> Iterator[Caution]:
    if analysis.used.errors == "normal":
        yield _papers_drift(analysis)
    if analysis.convergence_warning:
        longer = replace(analysis.settings, draws=min(4 * analysis.settings.draws, MOST_DRAWS))
        remedy = Remedy("Take more draws", longer) if longer != analysis.settings else None
        yield Caution(analysis.convergence_warning, remedy)
    if not len(analysis.trend.log_draws):
        yield Caution("There is no range: the indices overlap too little, or agree too exactly, to show their errors.")
    yield from _one_value(analysis)
    yield from _about_the_data(analysis)
    if analysis.trend.walk and analysis.trend.walk.is_still and analysis.headline_trend is analysis.trend:
        beyond = "their noise and a steady trend" if analysis.trend.walk.walk.drift else "their noise"
        unsmoothed = replace(analysis.settings, smoothed_change=False)
        if len(analysis.series.names) > 1:
            unsmoothed = Multiplicative().applied(analysis.settings)
        yield Caution(
            f"The indices show no change beyond {beyond}, so the line is straight. A recent turn may not show.",
            Remedy("Show it unsmoothed", unsmoothed) if len(analysis.series.groups) == 1 else None,
        )
    yield from _about_the_indices(analysis)


def _notes(analysis: Fitted) -> Iterator[str]:
    series, used, uses = analysis.trend.series, analysis.used, analysis.shown_model.uses
    if empty := set(range(analysis.series.years[0], analysis.series.years[-1])) - set(analysis.series.years):
        outcome = "the walk fills it in" if analysis.trend.walk else "there is no estimate for it"
        yield f"No index has a value for {series.axis} {spans(sorted(empty))}, so {outcome}."
    yield from analysis.trend.notes
    if len(series.names) > 1 and (lone := series.years[series.present.sum(axis=0) == 1].tolist()):
        yield f"Only one index covers {series.axis} {spans(lone)}, so nothing checks it there."
    if analysis.headline_trend is not analysis.trend:
        yield "With one index, the answer and the two-over-three ratio are its own change. All years has it smoothed."
    elif analysis.ratio and len(series.names) > 1:
        smoothing = ", whose smoothing can pull it towards 1" if analysis.trend.walk else ""
        yield f"The two-over-three ratio is that of the combined index{smoothing}. It is a trend, and not catch advice."
    if analysis.ratio and analysis.ratio.note:
        yield f"Two-over-three ratio: {analysis.ratio.note}"
    if wander := analysis.trend.allowance:
        yield f"The range allows for all the indices' catchability wandering by {wander:.0%} a year, unseen."
    if swing := analysis.trend.exponent_sd:
        yield f"The range allows for the indices swinging about {swing:.0%} more, or less, than the stock does."
    if "shrunk" in uses and used.shrunk and series.axis != "year" and len(series.years) >= FEWEST_YEAR_CLASSES:
        yield "Little-seen year classes are pulled towards their neighbours and the average."
    if (used.extra_variance or used.drift is not None) and "drift" not in uses:
        yield "The extra variance and the drift belong to the random walk, which was not chosen."
    if isinstance(used.ages, tuple) and not has_ages(analysis.table):
        yield "These indices have no ages, so the choice of ages is not used."
    if analysis.weights and analysis.subject not in ("weight", "spawners"):
        yield "The weights at age are used only when indices at age are added up and combined by year."
    if analysis.trend.anchored:
        yield (
            "This model chains yearly changes, so its range grows with time and is zero in the first year. Its table "
            "starts at 1; the figure is scaled to average 1. It can't notice an index that drifts "
            "slowly. For an assessment model, the level model's CVs suit better."
        )
