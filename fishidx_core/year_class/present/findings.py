"""The result in words: the answer, what to watch out for, and notes."""

from collections.abc import Iterator
from dataclasses import replace

from fishidx_core.display.results import Caution, Findings, Remedy
from fishidx_core.display.text import counted, deaths_per_hundred, listed, span
from fishidx_core.year_class import checks, diagnostics
from fishidx_core.year_class.death_rates import DeathRate, change, death_rate
from fishidx_core.year_class.fitting import Fitted
from fishidx_core.year_class.models.candidates import PLATEAUS
from fishidx_core.year_class.models.model import ModelFit
from fishidx_core.year_class.present import headline

CORRELATED = 0.3
MANY_ZEROS = 0.05


def findings(fitted: Fitted, key: str | None = None, age: int | None = None) -> Findings:
    fit, rate = fitted.shown(key), death_rate(fitted, key, age)
    warnings = (
        *_plus_groups(fitted),
        *_no_answer(fitted, rate, key, age),
        *_model_form(fitted, fit),
        *_data_faults(fitted),
        *map(Caution, fit.faults),
    )
    notes = (*fitted.data.notes, *_notes(fitted, fit))
    return Findings(headline.answer(fitted, key, age), warnings, notes, _aside(fitted, fit, rate, age))


def _aside(fitted: Fitted, fit: ModelFit, rate: DeathRate, age: int | None) -> str:
    if not fitted.lead or rate.estimate <= 0:
        return ""
    (low, high), course = map(deaths_per_hundred, rate.sampling), change(fitted, fit, age)
    assumed = "This model takes Z as steady." if change(fitted, fitted.lead) else "Too few years to show a change."
    return f"From sampling alone, {low} to {high}. {headline.rising_or_falling(course) if course else assumed}"


def _plus_groups(fitted: Fitted) -> Iterator[Caution]:
    if suspects := checks.suspected_plus_groups(fitted.data):
        settings, whole = fitted.settings, {half: name for name, two in fitted.data.splits.items() for half in two}
        for fleet in suspects:
            settings = settings.with_fleet(whole.get(fleet, fleet), plus_group=True)
        ages = listed((f"{age} in {fleet}" for fleet, age in suspects.items()), 3)
        yield Caution(
            f"The oldest age ({ages}) looks like a plus group, holding all older fish too. If so, Z is too low.",
            Remedy("Treat as a plus group", settings),
        )


def _no_answer(fitted: Fitted, rate: DeathRate, key: str | None, age: int | None) -> Iterator[Caution]:
    advice = "Check that the file holds catch rates, and that the gear catches those ages fully."
    if not fitted.lead:
        table = fitted.mortality_under(key, "fleet", age)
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


def _model_form(fitted: Fitted, fit: ModelFit) -> Iterator[Caution]:
    settings = fitted.settings
    if settings.lead == "average":
        chosen = settings.candidates and tuple(dict.fromkeys([*settings.candidates, *PLATEAUS[:3]]))
        yield Caution(
            "This Z is the paper's, at the oldest age. It tends to be too high, and its range too narrow. "
            "The plateau model does better against known truth.",
            Remedy("Lead with the plateau", replace(settings, lead="plateau", candidates=chosen, sized_young=True)),
        )
    elif not fitted.lead:
        yield Caution(
            "The plateau model can't be fitted to these data, so this Z is the paper's, at the oldest age. "
            "Its range is from sampling alone, and too narrow."
        )
    elif fit.candidate.caution:
        yield Caution(fit.candidate.caution)


def _data_faults(fitted: Fitted) -> Iterator[Caution]:
    data, settings = fitted.data, fitted.settings
    if fitted.lead_by_fleet and len(apart := checks.disagreement(fitted.lead_by_fleet, fitted.years)):
        high, low = (f"{row.Z:z.2f} in {row.fleet}" for row in apart.itertuples())
        yield Caution(
            f"The fleets disagree about Z: {high}, but {low}. "
            "Old fish may leave the first one's grounds, or escape its gear."
        )
    values = data.count + data.zeros_left_out
    if settings.zero_rule == "omit" and data.zeros_left_out > MANY_ZEROS * values:
        errors = "lognormal" if settings.errors == "gamma" else settings.errors
        yield Caution(
            f"{counted(data.zeros_left_out, 'zero')} left out, of {values} values. That makes "
            "scarce ages look too plentiful, and Z too low. Censoring keeps them, as too few to catch.",
            Remedy("Censor the zeros", replace(settings, zeros="censor", errors=errors)),
        )
    if fitted.lead and (course := change(fitted, fitted.lead)) and death_rate(fitted).estimate > 0:
        z, years = min((course.z_before, course.before), (course.z_after, course.after))
        if z <= 0:
            yield Caution(
                f"Year classes don't fade at all in {span(*years)}. A survey probably got better at catching fish "
                "then, which makes the mean Z too low."
            )


def _notes(fitted: Fitted, fit: ModelFit) -> Iterator[str]:
    if full := listed(f"{age} in {fleet}" for fleet, age in fit.full_ages.items()):
        yield f"Z is measured on grown fish, which are taken as fully caught from age {full}."
    if fitted.lead:
        yield (
            f"“Probably” is a 95% range. Besides sampling, it has an allowance of {fitted.settings.allowance:g} "
            "in log Z for what no survey can show: old fish that it misses or that move away, and changes in its gear."
        )
    else:
        yield "Z includes fish that leave a survey's area, and changes in how easily it catches them."
        if "year" in fit.candidate.z_varies_by:
            yield "Z in the last year lies at the end of a fitted trend, and is less certain than its range suggests."
    correlation = diagnostics.neighbour_correlation(fit)
    if moving := listed(f"{fleet} ({value:.2f})" for fleet, value in correlation[correlation > CORRELATED].items()):
        yield f"Neighbouring ages err together in {moving}, so AICc is too sure of its favourite."
