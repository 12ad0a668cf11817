"""The result in words. The stock's course leads, since it is far surer than its size."""

import math
from collections.abc import Iterator, Sequence

from fishidx_core.aliases import Years
from fishidx_core.data.stock import Role
from fishidx_core.display.results import Caution, Findings, Headline
from fishidx_core.display.text import capitalised, chance, listed, number, percent, shift, span
from fishidx_core.shortlist import AGAINST_THE_LEAD, Contender
from fishidx_core.whole_stock.fitting import Fitted
from fishidx_core.whole_stock.models import model
from fishidx_core.whole_stock.prepare import CATCH, THOUSANDS, weight_unit
from fishidx_core.whole_stock.settings import UNRECORDED_YEARS

SUBJECTS = {"spawners": "the spawning stock", "biomass": "the stock's weight", "numbers": "the number of fish"}
STRONG_LEAN = 0.3
NEAR = 0.15
"""In logs: a figure this near another is called much the same."""


def amount(value: float) -> str:
    """To two digits, which is all that a stock's size can bear."""
    return f"{float(f'{value:.2g}'):,.0f}" if value >= 10 else number(value, 2)


def unit(fitted: Fitted) -> str:
    """Of its size. Thousands of fish at so many kg are tonnes, and are what assessments use."""
    return "thousand fish" if fitted.size == "numbers" else "tonnes"


def units_guessed(fitted: Fitted, role: Role = "stock_weights") -> str:
    """What tonnes rest on, where the files don't say."""
    tables = fitted.stock.in_use
    guesses = ["the catch is in thousands"] * (tables["catch"].unit not in THOUSANDS)
    if (weights := tables.get(role)) and not weights.unit:
        guesses.append(f"weights are in {weight_unit(weights)}")
    return listed(guesses)


def unstated_units(fitted: Fitted) -> str:
    """A clause for any size."""
    return (guesses := units_guessed(fitted)) and f", if {guesses}"


def opening(assumed: Sequence[str], when: str) -> str:
    """So that a headline can't be quoted without what it assumes."""
    return f"If {listed(assumed)}, then in {when}" if assumed else f"In {when}"


def headline(fitted: Fitted) -> Headline:
    (earlier, later), (ratio, lower, upper) = fitted.periods, fitted.answer(fitted.fit)
    size = " ".join(shift(ratio))
    words = (
        f"{opening(assumptions(fitted), span(*later))} {SUBJECTS[fitted.size]} was "
        f"{'about ' * (not size.startswith('over'))}{size} in {span(*earlier)}, "
        f"probably between {shift(lower)[0]} and {shift(upper)[0]}."
    )
    if any(_surveys_differ(fitted)):
        words += " The surveys alone disagree about deaths."
    elif any(_models_differ(fitted)):
        words += " Another model disagrees."
    return Headline(ratio, lower, upper, later, words)


def _standing(fitted: Fitted, quantity: str) -> str:
    """In its own history."""
    series = fitted.series(quantity)["estimate"].loc[: fitted.year_of(quantity)]
    since, now = f"since {series.index[0]}", series.iloc[-1]
    if abs((ratio := now / series.mean()) - 1) < NEAR:
        return f"near its average {since}"
    if now in (series.min(), series.max()):
        return f"at its {'highest' if ratio > 1 else 'lowest'} {since}"
    return f"{'well ' * (not 2 / 3 < ratio < 3 / 2)}{'above' if ratio > 1 else 'below'} its average {since}"


def size_now(fitted: Fitted) -> str:
    estimate, lower, upper = map(amount, fitted.now(fitted.size))
    size = f"{estimate} {unit(fitted)} ({lower} to {upper})"
    return f"In {fitted.data.last_year} it was about {size}{unstated_units(fitted)}."


def fishing(fitted: Fitted) -> Headline:
    """The one F that every page gives."""
    year, (f, lower, upper) = fitted.year_of("fishing"), fitted.now("fishing")
    if not f:
        return Headline(0, 0, 0, (year, year), f"The fishery was closed in {year}, so F is 0.")
    figure = f"F = {number(f, 2)} ({number(lower, 2)} to {number(upper, 2)}) at ages {span(*fitted.data.f_ages)}"
    return Headline(f, lower, upper, (year, year), f"Fishing in {year} was {figure}.")


def against_the_assessment(fitted: Fitted) -> str:
    """In the last year that they share."""
    parts = []
    for name, theirs in fitted.official.items():
        ours = fitted.series(name).loc[: fitted.year_of(name)]
        if name != "recruits" and len(shared := ours.index.intersection(theirs.index)):
            (estimate, lower, upper), official = ours.loc[shared[-1]], theirs[shared[-1]]
            own = number(estimate, 2) if name == "fishing" else amount(estimate)
            verdict = f"ours is {own}; {'within' if lower <= official <= upper else 'outside'} our range"
            verdict = "much the same" if estimate and abs(math.log(official / estimate)) < NEAR else verdict
            figure = f"F = {number(official, 2)}" if name == "fishing" else f"{amount(official)} {unit(fitted)}"
            parts.append(f"{figure} for {shared[-1]} ({verdict})")
    return f"The assessment has {listed(parts[::-1])}." if parts else ""


def against_references(fitted: Fitted) -> Iterator[str]:
    if reference := fitted.settings.reference_f:
        yield f"The chance that F is above {reference:g} is {chance(fitted.chance_above('fishing', reference))}."
    if reference := fitted.settings.reference_spawners:
        below = chance(1 - fitted.chance_above(fitted.size, reference))
        yield f"The chance that {SUBJECTS[fitted.size]} is below {reference:,.10g} {unit(fitted)} is {below}."


def gap(fitted: Fitted, years: Years, alone: float, z: float) -> str:
    """Between the surveys' own Z and this fit's, with its likely causes."""
    if alone > z:
        causes = "Old fish may keep away from the surveys, some catch may go unrecorded, or M may be too low."
    else:
        causes = "The surveys may have got better at catching fish, or M may be too high."
        young = fitted.m_of_fished_ages.loc[years[0] : years[1]].mean() - fitted.data.natural_mortality[-2, -1]
        if young > NEAR * z:
            causes += f" The fit also counts younger fish, whose higher M adds {young:.2f}."
    theirs = f"Z = {alone:.2f}" if alone > 0 else "no fading at all"
    return f"In {span(*years)} the surveys alone give {theirs}, against {z:.2f} with the catch. {causes}"


def _surveys_differ(fitted: Fitted) -> Iterator[str]:
    """Where their Z lies outside the range."""
    if (alone := fitted.surveys_alone) and alone.years and alone.estimate > 0:
        z, lower, upper = fitted.deaths_over(alone.years)
        if alone.estimate < lower or alone.estimate > upper:
            yield gap(fitted, alone.years, alone.estimate, z)


def _models_differ(fitted: Fitted) -> Iterator[str]:
    """Where their size or course lies outside the range."""
    (_, least, most), (_, lowest, highest) = fitted.now(fitted.size), fitted.answer(fitted.fit)
    for other in fitted.models:
        if (fit := fitted.fits.get(other.key)) and fit is not fitted.fit:
            size, ratio = math.exp(fit.logs(fitted.size)["log"][fitted.data.last_year]), fitted.answer(fit)[0]
            if not (least <= size <= most and lowest <= ratio <= highest):
                course = f"{' '.join(shift(ratio))} in {span(*fitted.periods[0])}"
                yield f"If {other.name.lower()}, the stock is {amount(size)} {unit(fitted)}, and {course}."


def _warnings(fitted: Fitted) -> Iterator[str]:
    yield from _surveys_differ(fitted)
    yield from _models_differ(fitted)
    if abs(rho := fitted.rho(fitted.size)) > STRONG_LEAN:
        yield (
            f"Earlier years' fits put the stock {shift(math.exp(rho))[0]} than it now looks to have been, and "
            "today's may lean the same way. The ranges allow for that."
        )
    if fitted.lightly_fished:
        yield "Fishing is light beside natural deaths, so the stock's size and F may be off several times over."
    rows = fitted.data.rows
    if (last := rows["year"][rows["series"] != CATCH].max()) < fitted.periods[1][0]:
        yield f"The surveys stop in {last}, so the last years rest on the catch alone."


def ages_and_m(fitted: Fitted) -> str:
    m, tables = fitted.m_of_fished_ages.iloc[-1], fitted.stock.tables
    source = "as given" if fitted.settings.natural_mortality else f"from {tables['natural_mortality'].name}"
    return f"F and Z are means over ages {span(*fitted.data.f_ages)}, where M is now {m:.2g}, {source}."


def _notes(fitted: Fitted) -> Iterator[str]:
    data, settings = fitted.data, fitted.settings
    yield f"{capitalised(SUBJECTS[fitted.size])} is now {_standing(fitted, fitted.size)}."
    if fishing(fitted).estimate:
        yield f"Fishing is {_standing(fitted, 'fishing')}."
    yield from sizes_assumed(fitted)
    yield ages_and_m(fitted)
    oldest = "holds all older fish too" if data.plus_group else "is taken to hold no older fish"
    yield f"Recruits are the fish aged {data.ages[0]}. Age {data.ages[-1]} {oldest}."
    if "fishing" in fitted.official:
        yield "The assessment's F may be a mean over other ages. Choose the same ones to compare like with like."
    if fitted.size != "spawners":
        yield "Add weights at age and maturity to get the spawning stock."
    yield (
        f"“Probably” is a 95% range. Besides the fit's own error, it has an allowance of {settings.allowance:g} "
        "in logs for what no fit can show, such as a wrong M, and this stock's own lean in earlier years."
    )


def assumptions(fitted: Fitted) -> list[str]:
    """What is assumed beyond the usual."""
    settings = fitted.settings
    assumed = {
        "much of the catch goes unrecorded": settings.unrecorded,
        "the surveys catch better each year": settings.creep,
        fitted.shown_model.name.lower(): fitted.shown_model != fitted.lead_model,
    }
    return [words for words, in_force in assumed.items() if in_force]


def one_cause(contenders: Sequence[Contender]) -> str:
    """Surveys that truly improve also make an unrecorded catch forecast better, since both lower the recent stock."""
    both = sum(bool(one.question) and one.verdict == AGAINST_THE_LEAD["better"] for one in contenders) > 1
    return " One fault can make both B and C forecast better." * both


def sizes_assumed(fitted: Fitted) -> Iterator[str]:
    """The figures behind a room's words."""
    if share := fitted.settings.unrecorded:
        yield f"The last {UNRECORDED_YEARS} years' catch is taken to be {percent(share)} more than was recorded."
    if share := fitted.settings.creep:
        yield f"Every survey is taken to catch {100 * share:g}% more of the same fish each year."
    if fitted.shown_model != fitted.lead_model:
        yield model(fitted.shown_model.key).sentence


def findings(fitted: Fitted) -> Findings:
    aside = size_now(fitted), fishing(fitted).sentence, *against_references(fitted)
    notes = (*fitted.data.notes, *_notes(fitted))
    return Findings(headline(fitted).sentence, tuple(map(Caution, _warnings(fitted))), notes, " ".join(aside))
