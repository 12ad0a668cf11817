"""The result in words: the answer, what to watch out for, and notes."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishidx_core.display.headline import Headline
from fishidx_core.display.results import Caution, Findings, Remedy
from fishidx_core.display.text import counted, deaths_per_hundred, listed, span
from fishidx_core.year_class import checks, diagnostics, estimates
from fishidx_core.year_class.analysis import Analysis
from fishidx_core.year_class.candidates import PLATEAUS
from fishidx_core.year_class.fit import Fit
from fishidx_core.year_class.headline import change
from fishidx_core.year_class.plateau import Plateau

CORRELATED = 0.3
MANY_ZEROS = 0.05


def findings(analysis: Analysis, key: str | None = None, age: int | None = None) -> Findings:
    fit, headline = analysis.shown(key), analysis.headline_of(key, age)
    warnings = (
        *_plus_groups(analysis),
        *_no_answer(analysis, headline, key, age),
        *_model_form(analysis, fit),
        *_data_faults(analysis),
        *_fitting_faults(fit),
    )
    notes = (*analysis.data.notes, *_notes(analysis, fit))
    return Findings(headline.sentence, warnings, notes, _aside(analysis, fit, headline, age))


def _aside(analysis: Analysis, fit: Fit, headline: Headline, age: int | None) -> str:
    if not analysis.lead or not headline.sampling or headline.estimate <= 0:
        return ""
    low, high = map(deaths_per_hundred, headline.sampling)
    course = change(fit, analysis.years, age)
    assumed = "This model takes Z as steady." if analysis.change else "Too few years to show a rise or fall."
    return f"From sampling alone, {low} to {high}. {course.sentence if course else assumed}"


def _plus_groups(analysis: Analysis) -> Iterator[Caution]:
    if suspects := checks.suspected_plus_groups(analysis.data):
        settings, whole = analysis.settings, {half: name for name, two in analysis.data.splits.items() for half in two}
        for fleet in suspects:
            settings = settings.with_fleet(whole.get(fleet, fleet), plus_group=True)
        ages = listed((f"{age} in {fleet}" for fleet, age in suspects.items()), 3)
        yield Caution(
            f"The oldest age ({ages}) looks like a plus group, holding all older fish too. If so, Z is too low.",
            Remedy("Treat as a plus group", settings),
        )


def _no_answer(analysis: Analysis, headline: Headline, key: str | None, age: int | None) -> Iterator[Caution]:
    advice = "Check that the file holds catch rates, and that the gear catches those ages fully."
    if not analysis.lead:
        table = (
            analysis.averaged_mortality(age=age)
            if analysis.averages(key)
            else estimates.mortality(analysis.shown(key), age=age)
        )
        several_ages = (analysis.data.extents["oldest_age"] > analysis.data.extents["youngest_age"]).to_numpy()
        if rising := table["fleet"][(table["Z"] <= 0) & several_ages].tolist():
            yield Caution(
                f"In {listed(rising, 3)} the fitted catch rate rises with age, so Z there is no death rate. {advice}"
            )
    elif headline.estimate <= 0:
        yield Caution(f"Catch rates rise with age among the oldest fish, so Z is no death rate. {advice}")
    elif headline.lower <= 0:
        yield Caution("The data are too few or too noisy to tell this Z from no deaths at all.")
    elif checks.still_rising(analysis.data):
        yield Caution(
            "No fleet has two ages past its peak catch rate. If the gear still gains on the oldest fish, Z is too low."
        )


def _model_form(analysis: Analysis, fit: Fit) -> Iterator[Caution]:
    settings = analysis.settings
    if settings.lead == "average":
        chosen = settings.candidates and tuple(dict.fromkeys([*settings.candidates, *PLATEAUS[:3]]))
        yield Caution(
            "This Z is the paper's, at the oldest age. It tends to be too high, and its range too narrow. "
            "The plateau model does better against known truth.",
            Remedy("Lead with the plateau", replace(settings, lead="plateau", candidates=chosen, sized_young=True)),
        )
    elif not analysis.lead:
        yield Caution(
            "The plateau model can't be fitted to these data, so this Z is the paper's, at the oldest age. "
            "Its range is from sampling alone, and too narrow."
        )
    elif fit.candidate.selectivity == "none":
        yield Caution("This model counts young fish as fully caught. If some escape the gear, its Z is too low.")
    elif not fit.candidate.has_plateau:
        yield Caution("This model's selectivity can't level off, so its Z at the oldest age tends to be too high.")


def _data_faults(analysis: Analysis) -> Iterator[Caution]:
    data, settings = analysis.data, analysis.settings
    if analysis.lead_by_fleet and len(apart := checks.disagreement(analysis.lead_by_fleet, analysis.years)):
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
    if analysis.lead and (course := analysis.change) and analysis.headline.estimate > 0:
        z, years = min((course.z_before, course.before), (course.z_after, course.after))
        if z <= 0:
            yield Caution(
                f"Year classes don't fade at all in {span(*years)}. A survey probably got better at catching fish "
                "then, which makes the mean Z too low."
            )


def _fitting_faults(fit: Fit) -> Iterator[Caution]:
    if held := [fleet for fleet, own in zip(fit.data.fleets, fit.solution.held[-1], strict=True) if own]:
        yield Caution(
            f"Too little is left of {listed(held, 3)} to measure its scatter, "
            "so it has the average weight. AICc may flatter this model."
        )
    if not fit.solution.converged:
        yield Caution("The fit did not settle, so its last digits may be off. A simpler candidate usually settles.")


def _notes(analysis: Analysis, fit: Fit) -> Iterator[str]:
    if isinstance(fit.basis, Plateau):
        ages = zip(fit.data.fleets, fit.basis.full_age, strict=True)
        full = np.array([f"{age} in {fleet}" for fleet, age in ages])[fit.basis.measuring]
        yield f"Z is measured on grown fish, which are taken as fully caught from age {listed(full)}."
    if analysis.lead:
        yield (
            f"“Probably” is a 95% range. Besides sampling, it has an allowance of {analysis.settings.allowance:g} "
            "in log Z for what no survey can show: old fish that it misses or that move away, and changes in its gear."
        )
    else:
        yield "Z includes fish that leave a survey's area, and changes in how easily it catches them."
        if fit.candidate.degree:
            yield "Z in the last year lies at the end of a fitted trend, and is less certain than its range suggests."
    correlation = diagnostics.neighbour_correlation(fit)
    if moving := listed(f"{fleet} ({value:.2f})" for fleet, value in correlation[correlation > CORRELATED].items()):
        yield f"Neighbouring ages err together in {moving}, so AICc is too sure of its favourite."
