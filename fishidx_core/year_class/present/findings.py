"""The result in words: the answer, what to watch out for, and notes."""

from collections.abc import Iterator
from dataclasses import replace

from fishidx_core.display.results import Caution, Findings, Remedy, stops_short
from fishidx_core.display.text import chance, counted, deaths_per_hundred, listed, span
from fishidx_core.whole_stock.present import findings as of_whole
from fishidx_core.year_class import checks, estimates
from fishidx_core.year_class.death_rates import (
    RECENT_CHANGE,
    Change,
    DeathRate,
    change,
    death_rate,
    long_run_change,
)
from fishidx_core.year_class.fitting import Fitted
from fishidx_core.year_class.models import SURVEYS_ALONE
from fishidx_core.year_class.models.base import CohortFit
from fishidx_core.year_class.models.candidates import Average
from fishidx_core.year_class.models.whole import CatchFit

CORRELATED = 0.3
MANY_ZEROS = 0.05


def findings(fitted: Fitted) -> Findings:
    fit, rate = fitted.fit, death_rate(fitted)
    warnings = (
        *_plus_groups(fitted),
        *_no_answer(fitted, rate),
        *_fishing(fitted, fit, rate),
        *_model_form(fitted, fit),
        *_data_faults(fitted),
        *map(Caution, fit.faults),
    )
    notes = (*_history(fitted, rate), *fitted.data.notes, *_notes(fitted, fit), *_catch_notes(fitted))
    return Findings(answer(fitted), warnings, notes, fit.solved.fishing.sentence if isinstance(fit, CatchFit) else "")


def _history(fitted: Fitted, rate: DeathRate) -> Iterator[str]:
    if _recent_change(fitted, rate) and (found := long_run_change(fitted, fitted.fit)).direction:
        yield f"Deaths are {'higher' if found.direction > 0 else 'lower'} than in {span(*found.before)} {_sure(found)}."
    yield _strong_year_classes(fitted)
    if not fitted.as_published and rate.estimate > 0:
        yield "From sampling alone, between {} and {} in 100 die each year.".format(
            *map(deaths_per_hundred, rate.sampling)
        )


def _fishing(fitted: Fitted, fit: CohortFit, rate: DeathRate) -> Iterator[Caution]:
    m = fitted.settings.natural_mortality
    if why := fitted.why_no_catch_fit:
        yield Caution(f"The catch is not used, so this Z is from the surveys alone. {why}")
    if fitted.catch_fit and fit is fitted.catch_fit:
        if fitted.catch_fit.solved.lightly_fished:
            yield Caution("Fishing is light beside natural deaths, so Z is little more than the M that was given.")
    elif m and 0 < rate.estimate <= m:
        yield Caution(f"Z is no higher than M = {m:.2g}, so fishing can't be detected. Check M.")
    if fitted.catch_fit and fitted.surveys_fit and (gap := checks.gap(fitted.surveys_fit, fitted.catch_fit)):
        yield Caution(of_whole.gap(fitted.catch_fit.solved, *gap))


def _catch_notes(fitted: Fitted) -> Iterator[str]:
    if fitted.catch_fit:
        whole = fitted.catch_fit.solved
        yield f"The catch is fitted as for the whole stock. {of_whole.ages_and_m(whole)}"
        yield f"The catch's last age is {'' if whole.data.plus_group else 'not '}taken as a plus group."
        yield from of_whole.sizes_assumed(whole)
        yield from whole.data.notes


def _plus_groups(fitted: Fitted) -> Iterator[Caution]:
    suspects, settings = checks.suspected_plus_groups(fitted.data), fitted.settings
    whole = {half: name for name, two in fitted.data.splits.items() for half in two}
    for fleet in suspects:
        settings = settings.with_fleet(whole.get(fleet, fleet), plus_group=True)
    if suspects:
        ages = listed((f"{age} in {fleet}" for fleet, age in suspects.items()), 3)
        z = "the surveys' own Z" if fitted.catch_fit else "Z"
        yield Caution(
            f"The oldest age ({ages}) looks like a plus group, holding all older fish too. If so, {z} is too low.",
            Remedy("Treat as a plus group", settings),
        )


def _no_answer(fitted: Fitted, rate: DeathRate) -> Iterator[Caution]:
    advice = "Check that the file holds catch rates, and that the gear catches those ages fully."
    if fitted.as_published:
        table = estimates.mortality(fitted.fit, age=fitted.settings.age)
        several_ages = (fitted.data.extents["oldest_age"] > fitted.data.extents["youngest_age"]).to_numpy()
        if rising := table["fleet"][(table["Z"] <= 0) & several_ages].tolist():
            yield Caution(
                f"In {listed(rising, 3)} the fitted catch rate rises with age, so Z there is no death rate. {advice}"
            )
    elif rate.estimate <= 0:
        yield Caution(f"Catch rates rise with age among the oldest fish, so Z is no death rate. {advice}")
    elif rate.lower <= 0:
        yield Caution("The data are too few or too noisy to tell this Z from no deaths at all.")
    elif checks.still_rising(fitted.data):
        yield Caution(
            "No fleet has two ages past its peak catch rate. If the gear still gains on the oldest fish, Z is too low."
        )


def _model_form(fitted: Fitted, fit: CohortFit) -> Iterator[Caution]:
    settings = fitted.settings
    if not settings.about_now:
        what = (
            "the paper's, at the oldest age. It tends to be too high, and its range too narrow"
            if settings.lead == "average"
            else "a mean over all the years, and may be far from today's"
        )
        now = settings.led_by("state-space")
        yield Caution(f"This Z is {what}.", Remedy("Show the last five years", now))
    elif fitted.as_published:
        yield Caution(
            "No model of grown fish can be fitted to these data, so this Z is the paper's, at the oldest age. "
            "Its range is from sampling alone, and too narrow."
        )
    elif fit.candidate.caution:
        yield Caution(fit.candidate.caution)
    if settings.assumed and not fit.follows_assumptions:
        yield Caution(f"This model can't allow for the assumption that {listed(settings.assumed)}.")


def _data_faults(fitted: Fitted) -> Iterator[Caution]:
    data, settings = fitted.data, fitted.settings
    if fitted.fit_by_fleet and len(apart := checks.disagreement(fitted.fit_by_fleet, fitted.headline_years)):
        high, low = (f"{row.Z:z.2f} in {row.fleet}" for row in apart.itertuples())
        yield Caution(
            f"The fleets disagree about Z: {high}, but {low}. "
            "Old fish may leave the first one's grounds, or escape its gear."
        )
    values = data.count + data.zeros_left_out
    if data.zeros_left_out > MANY_ZEROS * values:
        errors = "lognormal" if settings.errors == "gamma" else settings.errors
        yield Caution(
            f"{counted(data.zeros_left_out, 'zero')} left out, of {values} values. That makes "
            "scarce ages look too plentiful, and Z too low. Censoring keeps them, as too few to catch.",
            Remedy("Censor the zeros", replace(settings, zeros="censor", errors=errors)),
        )
    if not fitted.as_published and change(fitted, fitted.lead) and death_rate(fitted, fitted.lead).estimate > 0:
        course = long_run_change(fitted, fitted.lead)
        z, years = min((course.z_before, course.before), (course.z_after, course.after))
        if z <= 0:
            yield Caution(
                f"Year classes don't fade at all in {span(*years)}. A survey probably got better at catching fish "
                "then, which makes Z too low."
            )


def _notes(fitted: Fitted, fit: CohortFit) -> Iterator[str]:
    if full := listed(f"{age} in {fleet}" for fleet, age in fit.full_ages.items()):
        yield f"The surveys' Z is measured on grown fish, which are taken as fully caught from age {full}."
    if not fitted.as_published:
        yield (
            f"“Probably” is a 95% range. Besides sampling, it has an allowance of {fitted.allowance_for(fit):g} "
            "in log Z for what no survey can show: old fish that it misses or that move away, and changes in its gear."
        )
        if course := change(fitted, fit):
            yield (
                f"Z was {course.z_before:z.2f} in {span(*course.before)} and {course.z_after:z.2f} in "
                f"{span(*course.after)}. The chance that it rose is {chance(course.chance_above())}."
            )
    else:
        yield "Z includes fish that leave a survey's area, and changes in how easily it catches them."
        if "year" in fit.candidate.z_varies_by:
            yield "Z in the last year lies at the end of a fitted trend, and is less certain than its range suggests."
    correlation = estimates.neighbour_correlation(fit)
    if moving := listed(f"{fleet} ({value:.2f})" for fleet, value in correlation[correlation > CORRELATED].items()):
        yield f"Neighbouring ages err together in {moving}, so AICc is too sure of its favourite."


MOST_NAMED = 5


def answer(fitted: Fitted) -> str:
    rate = death_rate(fitted)
    words = f"{dying(fitted, fitted.fit, rate)} {_course(fitted, rate)}".strip()
    # A year's deaths are measured by the next year's survey.
    return words + stops_short(rate.years[1] + 1, _survey_years(fitted))


def _survey_years(fitted: Fitted) -> Iterator[int]:
    """Of the fleets and years that the user has kept, whether or not anything was caught."""
    for fleet, years in fitted.table.frame.groupby("fleet")["year"]:
        if (choice := fitted.settings.choice_for(fleet)).used:
            yield from years[years.between(*choice.years)] if choice.years else years


def _assumed(fitted: Fitted, fit: CohortFit) -> list[str]:
    """Beyond the usual. A curve's name is too long for a headline, which gives its code."""
    if isinstance(fit, CatchFit):
        return of_whole.assumptions(fit.solved)
    alone = fit.candidate == SURVEYS_ALONE and fit is not fitted.lead
    return [*[fit.candidate.name.lower()] * alone, *fitted.settings.assumed * fit.follows_assumptions]


def dying(fitted: Fitted, fit: CohortFit, rate: DeathRate) -> str:
    (fleet, at_age), varies_by, code = rate.place, fit.candidate.z_varies_by, fit.candidate.code
    z = f"Z = {rate.estimate:.2f}"
    under = ", averaged over the models" if isinstance(fit.candidate, Average) else code and f", under {code}"
    if not fitted.as_published:
        opening = of_whole.opening(_assumed(fitted, fit), span(*rate.years))
        opening += f" in {fleet}" * ("fleet" in varies_by and len(fit.data.fleets) > 1)
        fish = "grown fish" if fit.full_ages else f"fish aged {at_age}" if "age" in varies_by else "fish"
        loss, z = "died each year", z + under * (fit is not fitted.lead)
    else:
        opening = of_whole.opening(_assumed(fitted, fit), fleet)
        fish, loss = f"fish aged {at_age}", "are gone a year later"
        z += f" in {rate.years[1]}" * ("year" in varies_by) + under
    if rate.estimate <= 0:
        return f"{opening}, catch rates of {fish} don't fall with age, so they give no death rate."
    share, low, high = map(deaths_per_hundred, (rate.estimate, rate.lower, rate.upper))
    return f"{opening}, about {share} in 100 {fish} {loss}, probably between {low} and {high} ({z})."


def _sure(found: Change) -> str:
    return f"({chance(max(found.chance_above(), 1 - found.chance_above()))} sure)"


def _recent_change(fitted: Fitted, rate: DeathRate) -> Change | None:
    found = change(fitted, fitted.fit) if not fitted.as_published and rate.estimate > 0 else None
    return found if found and min(found.z_before, found.z_after) > 0 else None


def _course(fitted: Fitted, rate: DeathRate) -> str:
    """Whether deaths have been rising or falling, and how sure that is."""
    if not (found := _recent_change(fitted, rate)):
        return ""
    before, rise = span(*found.before), found.chance_above()
    if found.direction:
        after = f" to {deaths_per_hundred(found.z_after)} during {span(*found.after)}" * (found.after != rate.years)
        way, then = "rising" if found.direction > 0 else "falling", deaths_per_hundred(found.z_before)
        return f"Deaths have been {way}, from {then} in 100 during {before}{after} {_sure(found)}."
    unsure = max(rise, 1 - rise) <= RECENT_CHANGE[0]
    return f"Deaths {'have changed little' if found.small and not unsure else 'show no clear trend'} since {before}."


def _strong_year_classes(fitted: Fitted) -> str:
    fit = fitted.fit if fitted.as_published else fitted.lead
    strongest, strong = estimates.strongest(fit), estimates.strong(fit)
    if len(strongest) == 1:
        return f"The strongest year class was born in {strongest[0]}."
    if len(strong) > 1:
        return f"Several year classes were strong: {listed(strong, MOST_NAMED)}."
    return f"The year class born in {strong[0]} was strong." if strong else "No year class stands out."
