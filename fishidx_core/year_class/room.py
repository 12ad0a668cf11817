"""What a room is asked: questions on the assumptions, or a rating of each whole model."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from fishidx_core.display.poll import Answer, Poll, Question, Stance
from fishidx_core.display.results import Option, Sketch, statistics_of, stroke
from fishidx_core.display.text import deaths_per_hundred, span
from fishidx_core.statistics.selection import NORMAL_95
from fishidx_core.year_class import estimates
from fishidx_core.year_class.analysis import Analysis
from fishidx_core.year_class.candidates import EVERY
from fishidx_core.year_class.comparison import every_fit
from fishidx_core.year_class.fit import Fit
from fishidx_core.year_class.headline import Change, change_between

YEARS_BACK = 10
NOTICEABLE = 0.1
"""A change in Z smaller than this share of it counts as "about the same"."""
PLENTIFUL = 1.5
"""Times the average year class."""
REMEMBERED_YEARS = 12

SMALL_FISH = Question(
    "small_fish",
    "Do small fish slip through the survey's net?",
    "small_fish_escape",
    (
        Answer("yes", "Yes, many", "No chosen model allows for that, so the true death rate is higher."),
        Answer(
            "no", "Hardly any", "Every chosen model lets young fish escape, so the death rate may be a little high."
        ),
    ),
)
SURVEYS = Question(
    "surveys",
    "Do fish vanish faster from some survey grounds than from others?",
    "surveys_differ",
    (
        Answer("yes", "Yes, from some", "No chosen model allows for that; fish that leave make the figure too high."),
        Answer(
            "no", "Much the same", "Every chosen model lets the surveys differ, so the figure rests on one of them."
        ),
    ),
)
BIG_FISH = Question(
    "big_fish",
    "Do the biggest fish keep away from the survey's net?",
    "big_fish_avoid",
    (
        Answer(
            "yes", "They keep away", "Big fish that keep away are counted as dead, so the true death rate is lower."
        ),
        Answer("no", "They get caught"),
    ),
    data_note="A survey can't show what it misses",
)


def poll(analysis: Analysis, key: str | None, age: int | None, agreed: Mapping[str, str]) -> Poll:
    fits, (first, last) = every_fit(analysis), analysis.years
    back = min(YEARS_BACK, last - first)
    modelled = [_deaths(analysis, back), SMALL_FISH, *[SURVEYS] * (len(analysis.data.fleets) > 1)]
    stances = []
    for name, fit in fits.items():
        candidate, rate = fit.candidate, analysis.death_rate(name, age)
        views = {
            "deaths": _course(_lately(analysis, fit, back)) if candidate.degree else "same",
            "small_fish": "no" if candidate.selectivity == "none" else "yes",
            "surveys": "yes" if "fleet" in (candidate.slope, candidate.year_classes) else "no",
        }
        weight = float(analysis.comparison["akaike_weight"].get(name, np.nan))
        answers = {question.key: views[question.key] for question in modelled}
        limits = rate.estimate, rate.lower, rate.upper
        stances.append(Stance(name, candidate.name, answers, *limits, weight if np.isfinite(weight) else None))
    headline = analysis.death_rate(key, age)
    return Poll(
        (*(_usable(question, stances) for question in modelled), BIG_FISH, _year_class(analysis)),
        tuple(stances),
        "Fish in 100 that die each year" + f", {span(first, last)}" * bool(analysis.lead),
        "deaths",
        (headline.estimate, headline.lower, headline.upper),
        note=_note(analysis, back, agreed),
    )


def _usable(question: Question, stances: list[Stance]) -> Question:
    """An answer keeps its consequence only if no model stands for it."""
    used = {stance.answers[question.key] for stance in stances}
    answers = (replace(one, consequence="") if one.key in used else one for one in question.answers)
    return replace(question, answers=tuple(answers))


def _lately(analysis: Analysis, fit: Fit, back: int) -> Change:
    last = analysis.years[1]
    return change_between(fit, (last - back, last - back), (last, last))


def _course(change: Change) -> str:
    rise = change.z_after - change.z_before
    return "same" if abs(rise) <= NOTICEABLE * abs(change.z_before) else "faster" if rise > 0 else "slower"


def _deaths(analysis: Analysis, back: int) -> Question:
    ago = "ten years" if back == YEARS_BACK else "a few years"
    unseen = "No model finds that, so today's death rate would be {} than the surveys show."
    answers = (
        Answer("faster", "Faster now", unseen.format("higher")),
        Answer("same", "About the same", "Every chosen model finds a change, which may lie in the surveys' gear."),
        Answer("slower", "Slower now", unseen.format("lower")),
    )
    question = Question("deaths", f"Are fish dying faster than {ago} ago?", "deaths_changing", answers)
    if not analysis.change:
        return replace(question, data_note="The model can't show a change")
    # Akaike weights would be far too sure here, so the shares come from the change and its clustered error.
    change = _lately(analysis, analysis.shown(None), back)
    rise, least, se = change.z_after - change.z_before, NOTICEABLE * abs(change.z_before), max(change.se, 1e-9)
    faster, slower = float(ndtr((rise - least) / se)), float(ndtr((-rise - least) / se))
    return replace(question, data_say={"faster": faster, "same": max(1 - faster - slower, 0), "slower": slower})


def _year_class(analysis: Analysis) -> Question:
    fit = analysis.shown(None)
    born = estimates.strongest(fit, (fit.basis.last_year - REMEMBERED_YEARS, np.inf))[0]
    size, lower, _ = estimates.log_recruitment(fit)[np.searchsorted(fit.data.year_classes, born)]
    chance = float(ndtr(NORMAL_95 * (size - np.log(PLENTIFUL)) / max(size - lower, 1e-9)))
    effect = "Each year class has its own size in every model, so the death rate hardly changes."
    doubted = "Then the surveys overstate it." if chance > 0.5 else "Then the surveys understate it."
    answers = (
        Answer("yes", "Unusually many", f"{doubted} {effect}" * (chance <= 0.5)),
        Answer("no", "Nothing unusual", f"{doubted} {effect}" * (chance > 0.5)),
    )
    text = f"Were fish born in {born} unusually plentiful?"
    return Question("year_class", text, "strong_year_class", answers, {"yes": chance, "no": 1 - chance})


def _note(analysis: Analysis, back: int, agreed: Mapping[str, str]) -> str:
    """A change in deaths hardly moves their mean over the years, so give the room its latest figure too."""
    change = _lately(analysis, analysis.shown(None), back)
    if not analysis.lead or agreed.get("deaths", "same") == "same" or agreed["deaths"] != _course(change):
        return ""
    dying = deaths_per_hundred(change.z_after)
    return f"These are means over the years. By {change.after[1]}, the model has {dying} in 100."


def _sketch(fit: Fit) -> Sketch:
    """How one year class fades in each fleet, from a common starting height."""
    strokes = []
    extents = fit.data.extents.assign(position=range(len(fit.data.fleets)))
    extents = extents[extents["oldest_age"] > extents["youngest_age"]].nlargest(4, "values")
    for extent in extents.sort_values("position").itertuples():
        ages = np.arange(extent.youngest_age, extent.oldest_age + 1)
        terms = fit.basis.at(extent.position, ages, ages + extent.timing, extent.last_year + ages - ages[-1])
        logs = terms @ fit.solution.per_fleet[-1, extent.position]
        strokes.append(stroke(extent.Index, ages, logs - logs[0]))
    return Sketch("Age", "Catch rate (log)", tuple(strokes))


def options(analysis: Analysis) -> list[Option]:
    """In the order of their keys, which gives nothing away."""
    return [
        Option(
            key,
            f"{fit.candidate.name}. {fit.candidate.sentence(len(analysis.data.fleets))}",
            _sketch(fit),
            statistics_of(analysis.comparison.loc[key], ["AICc", "delta", "MSPE"]),
        )
        for key, fit in sorted(analysis.fits.items(), key=lambda item: EVERY.index(item[1].candidate))
    ]
