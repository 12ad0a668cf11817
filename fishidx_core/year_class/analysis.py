"""The analysis, and its result."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from fishidx_core import whole_stock
from fishidx_core.aliases import Estimate, Progress, Years, no_progress, part_of
from fishidx_core.data import Table
from fishidx_core.display.comparison import Measure
from fishidx_core.display.contenders import Contender
from fishidx_core.display.poll import Poll, Question
from fishidx_core.display.results import Exhibit, Findings, Headline, Option, Picture
from fishidx_core.display.text import listed, span, spans
from fishidx_core.errors import InputError
from fishidx_core.statistics import selection
from fishidx_core.statistics.distributions import ERROR_NAMES
from fishidx_core.year_class import death_rates, estimates
from fishidx_core.year_class.catch import Whole, as_chosen, whole_of
from fishidx_core.year_class.death_rates import DeathRate
from fishidx_core.year_class.fitting import Fitted, last_years, posed
from fishidx_core.year_class.models.base import CohortFit
from fishidx_core.year_class.models.candidates import SWITCHES, Candidate
from fishidx_core.year_class.present import findings, poll, views
from fishidx_core.year_class.settings import Settings
from fishidx_core.year_class.validation import SIMPLE_RULE, CatchRates


class Analysis(Fitted):
    summary_columns = "candidate", "parameters", "delta", "akaike_weight", "MSPE"

    @cached_property
    def headline(self) -> Headline:
        return replace(self._in_words(self.fit, death_rates.death_rate(self)), sentence=findings.answer(self))

    def under(self, key: str | None, age: int | None = None) -> "Analysis":
        """With another model on show. `age` matters only where Z depends on it."""
        return replace(self, settings=replace(self.settings, model=key, age=age))

    def headline_of(self, key: str | None, age: int | None = None) -> Headline:
        return self.under(key, age).headline

    def shown(self, key: str | None) -> CohortFit:
        return self.under(key).fit

    def mortality_over(self, years: Years) -> Headline | None:
        """The mean Z over as many of these years as the data measure; None if that is none."""
        first, last = max(years[0], self.fit.years[0]), min(years[1], self.fit.years[1])
        return self._in_words(self.fit, death_rates.rate_over(self, self.fit, (first, last))) if first <= last else None

    @property
    def surveys_headline(self) -> Headline:
        """The death rate without the catch, whether or not that leads."""
        if self.catch_fit and (fit := self.surveys_fit):
            return self._in_words(fit, death_rates.rate_over(self, fit, last_years(fit.years)))
        return self._in_words(self.lead, death_rates.death_rate(self, self.lead))

    def _in_words(self, fit: CohortFit, rate: DeathRate) -> Headline:
        estimate = math.nan if rate.estimate <= 0 and self.settings.about_now else rate.estimate
        return Headline(estimate, rate.lower, rate.upper, rate.years, findings.dying(self, fit, rate), rate.sampling)

    def by_year(self) -> pd.DataFrame:
        return death_rates.by_year(self, self.fit)

    def averaged_mortality(self, by: str = "fleet", age: int | None = None) -> pd.DataFrame:
        return estimates.mortality(self.problem.fit(self.average), by, age)

    @property
    def fishing(self) -> Headline | None:
        """The whole stock's F, where the catch is fitted."""
        return self.catch_fit.solved.fishing if self.catch_fit else None

    @property
    def strongest(self) -> list[int]:
        """The strongest year class, then those too close to it to call."""
        return estimates.strongest(self.lead)

    @cached_property
    def findings(self) -> Findings:
        return findings.findings(self)

    @cached_property
    def comparison(self) -> pd.DataFrame:
        return _by_model(self)

    @property
    def by_fleet(self) -> pd.DataFrame:
        return _by_fleet(self)

    @property
    def measure(self) -> Measure:
        years = self.problem.predicted_years
        tested = f"Forecast error is the root mean square miss in log cpue over {spans(years)}"
        return Measure(
            "Z in the last year" if self.as_published else f"mean Z, {span(*self.headline_years)}",
            "catch rate (cpue)",
            f"{tested}, each from earlier years alone." if years else "No year can be validated.",
            SIMPLE_RULE,
            "Hindsight is Z in the years that each answer was for, from the fit to all the data.",
            "{:z.2f}".format,
            is_death_rate=True,
        )

    def answer(self, fit: CohortFit) -> Estimate:
        rate = death_rates.death_rate(self, fit)
        return rate.estimate, rate.lower, rate.upper

    @property
    def usual(self) -> Settings:
        return self.settings.with_defaults("model", "old_fish_escape", "creep", "unrecorded")

    def assumptions(self) -> list[Question]:
        return poll.assumptions(self)

    @property
    def why_it_leads(self) -> str:
        if self.as_published:
            return "It is the paper's way."
        return (
            "It takes the records as they stand."
            if self.lead.follows_assumptions
            else "Of the fixed curves, it did best in tests."
        )

    @property
    def partly_validated(self) -> str:
        made = pd.DataFrame({key: np.isfinite(fit.prediction_errors) for key, fit in self.fits.items()})
        by_year = made.groupby(self.problem.cases["year"]).any()
        keys = listed(by_year.columns[~by_year[by_year.any(axis=1)].all()])
        return keys and f"{keys} could not be fitted in some of the earlier validation years."

    def details(self) -> tuple[Exhibit, ...]:
        caption = "The first MSPE weights years and ages as the paper does, over the values that all models predict."
        return (Exhibit("Every model", self.comparison, f"{caption} {self.partly_validated}".strip()),)

    def picture(self, truth: pd.DataFrame | None = None, contenders: Sequence[Contender] = ()) -> Picture:
        return views.deaths(self, truth, contenders)

    def poll(self) -> Poll:
        return poll.poll(self)

    def assuming(self, answers: Mapping[str, str]) -> Settings:
        return poll.assuming(self.settings, answers)

    def options(self) -> list[Option]:
        return poll.options(self)


def analyse(
    table: Table, settings: Settings = Settings(), *, catch: Table | None = None, whole: Whole | None = None
) -> Analysis:
    """`catch` is the whole fishery's, in numbers at age, and needs the setting `natural_mortality`.

    `whole`, in its place, is a stock and the settings of its own fit.
    """
    settings.check()
    fitted: whole_stock.Analysis | str | None = None
    if settings.use_catch is not False and (whole := whole or (whole_of(table, settings, catch) if catch else None)):
        try:
            fitted = whole_stock.analyse(*as_chosen(whole, table, settings))
        except InputError as refusal:
            fitted = str(refusal)
    return analysed(table, settings, posed(table, settings, fitted))


def analysed(table: Table, settings: Settings, problem: CatchRates) -> Analysis:
    """One problem, with its fits, serves all settings whose `for_fitting` is the same."""
    settings.check()
    result = Analysis(table, settings, problem)
    result.lead  # noqa: B018  Data that no model suits are refused now.
    return result


def compare_errors(analysis: Analysis, progress: Progress = no_progress) -> pd.DataFrame:
    """Every model of the surveys alone under each kind of errors that treats the zeros alike, ranked together."""
    settings, parts = analysis.settings, []
    kinds = [kind for kind in ERROR_NAMES if kind != "gamma" or analysis.data.zeros.empty]
    for step, kind in enumerate(kinds):
        other = replace(settings, errors=kind, zeros="omit" if kind == "gamma" else settings.zero_rule)
        one = analysis if kind == settings.errors else analyse(analysis.table, other)
        one.validated(part_of(progress, step, len(kinds)))
        fits = {key: fit for key, fit in one.fits.items() if fit.observations and not fit.ranked_with}
        table = one.comparison.loc[list(fits), ["candidate", "assumes", "parameters", "AICc", "MSPE"]]
        parts.append(table.assign(errors=kind, Z=[one.answer(fit)[0] for fit in fits.values()]))
    table = selection.ranked(pd.concat(parts, ignore_index=True)).sort_values("AICc", ignore_index=True)
    return table[["candidate", "assumes", "errors", "Z", "parameters", "AICc", "delta", "akaike_weight", "MSPE"]]


def _switches(model: Any) -> dict[str, Any]:
    """Any model but a curve has its key in their place."""
    return asdict(model) if isinstance(model, Candidate) else dict.fromkeys(SWITCHES, model.key) | {"degree": 0}


def _by_model(fitted: Fitted) -> pd.DataFrame:
    """Best AICc first. A fleet's own MSPE and bias are, as in the paper, over all that the one model predicts."""
    problem, fleets = fitted.problem, fitted.data.fleets
    errors = {key: fit.prediction_errors for key, fit in fitted.fits.items()}
    made = [np.isfinite(own) for own in errors.values()]
    common, scores = np.all([own for own in made if own.any()] or made, axis=0), {}
    for key, own in errors.items():
        overall = pd.Series(problem.by_fleet(np.where(common, own, np.nan))[0]).mean()
        scores[key] = overall, *np.concatenate(problem.by_fleet(own))
    names = ["MSPE", *(f"{score}: {fleet}" for score in ("MSPE", "Bias") for fleet in fleets)]
    rows = {one.key: {"candidate": one.key, "assumes": one.name, **_switches(one)} for one in fitted.models}
    table = pd.DataFrame.from_dict(rows, "index").join([fitted.ranking, pd.DataFrame(scores, names).T])
    table = table.assign(
        odds=selection.odds_against(table["delta"]), parameters=table["parameters"].round().astype("Int64")
    )
    first = ["candidate", "assumes", *SWITCHES, "parameters", "AICc", "delta", "odds", "akaike_weight"]
    return table.sort_values(["delta", "parameters"])[[*first, *names, "note"]]


def _by_fleet(fitted: Fitted) -> pd.DataFrame:
    """A row for each model and fleet; one that can't be fitted has only its reason."""
    rows = []
    for model in fitted.candidates:
        fit = fitted.fits.get(model.key)
        mspe, mpb = fitted.problem.by_fleet(fit.prediction_errors) if fit else (np.empty(0),) * 2
        for position, extent in enumerate(fitted.data.extents.itertuples()):
            row = _switches(model) | {"fleet": extent.Index, "oldest_age": extent.oldest_age, "candidate": model.key}
            if fit:
                z = fit.mortality(extent.Index, extent.oldest_age, extent.last_year)[0, 0]
                row |= {"AICc": fit.aicc, "Z_at_oldest_age": z, "MSPE": mspe[position], "MPB": mpb[position]}
                row |= {"observations": fit.observations, "coefficients": fit.rank}
                row |= {"variance": fit.scatter[2][position], "df": fit.scatter[1][position]}
            rows.append(row | {"note": fitted.unavailable.get(model.key, "")})
    first = [*SWITCHES, "fleet", "AICc", "Z_at_oldest_age", "MSPE", "MPB"]
    more = ["oldest_age", "observations", "coefficients", "variance", "df", "candidate", "note"]
    return pd.DataFrame(rows, columns=first + more).astype({"observations": "Int64", "coefficients": "Int64"})
