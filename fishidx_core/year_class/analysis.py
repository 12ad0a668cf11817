"""The analysis, and its result."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import pandas as pd

from fishidx_core.aliases import Estimate, Progress, Years, no_progress, part_of
from fishidx_core.data import Table
from fishidx_core.display.comparison import Comparison, Measure
from fishidx_core.display.headline import Headline
from fishidx_core.display.poll import Poll
from fishidx_core.display.results import Findings, Option, Picture
from fishidx_core.statistics import selection
from fishidx_core.year_class import death_rates, estimates
from fishidx_core.year_class.death_rates import DeathRate
from fishidx_core.year_class.fitting import Fitted, last_years, posed
from fishidx_core.year_class.models.base import CohortFit
from fishidx_core.year_class.models.distributions import ERROR_NAMES
from fishidx_core.year_class.present import findings, headline, poll, tables, views
from fishidx_core.year_class.settings import Settings
from fishidx_core.year_class.validation import CatchRates


class Analysis(Fitted):
    summary_columns = "candidate", "parameters", "delta", "akaike_weight", "MSPE"

    @cached_property
    def headline(self) -> Headline:
        return replace(self._in_words(self.fit, death_rates.death_rate(self)), sentence=headline.answer(self))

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
        return Headline(estimate, rate.lower, rate.upper, rate.years, headline.dying(self, fit, rate), rate.sampling)

    def by_year(self) -> pd.DataFrame:
        return death_rates.by_year(self, self.fit)

    def averaged_mortality(self, by: str = "fleet", age: int | None = None) -> pd.DataFrame:
        return estimates.mortality(self.problem.fit(self.average), by, age)

    @property
    def fishing(self) -> Headline | None:
        """F in the headline's years, from the fit with the catch. Where it can't be measured, only `upper` holds."""
        if not self.catch_fit:
            return None
        solved, years = self.catch_fit.solved, self.headline_years
        limits = death_rates.fishing(solved, years)
        return Headline(*limits, years, headline.fishing(*limits, solved.natural_mortality))

    @property
    def strongest(self) -> list[int]:
        """The strongest year class, then those too close to it to call."""
        return estimates.strongest(self.lead)

    @cached_property
    def findings(self) -> Findings:
        return findings.findings(self)

    @cached_property
    def comparison(self) -> pd.DataFrame:
        return tables.by_model(self)

    @property
    def by_fleet(self) -> pd.DataFrame:
        return tables.by_fleet(self)

    @property
    def measure(self) -> Measure:
        return tables.measure(self)

    def answer(self, fit: CohortFit) -> Estimate:
        rate = death_rates.death_rate(self, fit)
        return rate.estimate, rate.lower, rate.upper

    def remark(self, comparison: Comparison) -> str:
        beaten = not self.as_published and comparison.best_fitting and comparison.rows[0] not in comparison.best_fitting
        return "The first row leads, as the most accurate for Z in tests." if beaten else ""

    def picture(self, truth: pd.DataFrame | None = None) -> Picture:
        return views.deaths(self, truth)

    def poll(self) -> Poll:
        return poll.poll(self)

    def assuming(self, answers: Mapping[str, str]) -> Settings:
        return poll.assuming(self.settings, answers)

    def options(self) -> list[Option]:
        return poll.options(self, self.comparison)


def analyse(table: Table, settings: Settings = Settings(), *, catch: Table | None = None) -> Analysis:
    """`catch` is the whole fishery's, in numbers at age. It needs the setting `natural_mortality`."""
    settings.check()
    return analysed(table, settings, posed(table, settings, catch))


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
