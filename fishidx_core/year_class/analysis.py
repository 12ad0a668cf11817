"""The analysis, and its result."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from fishidx_core.aliases import Progress, Years, no_progress
from fishidx_core.data import Table
from fishidx_core.display.headline import Headline
from fishidx_core.display.notebook import Explained
from fishidx_core.display.results import Findings, Picture
from fishidx_core.year_class import death_rates, estimates
from fishidx_core.year_class.death_rates import DeathRate
from fishidx_core.year_class.fitting import Fitted, last_years, with_candidates
from fishidx_core.year_class.models.base import ModelFit
from fishidx_core.year_class.present import findings, headline, views
from fishidx_core.year_class.settings import Settings


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Explained, Fitted):
    summary_columns = "candidate", "parameters", "delta", "akaike_weight", "MSPE"

    @cached_property
    def headline(self) -> Headline:
        return self.headline_of(None)

    def headline_of(self, key: str | None, age: int | None = None) -> Headline:
        """Under one model, or by default for any other key. `age` matters only where Z depends on it."""
        return replace(self.death_rate(key, age), sentence=headline.answer(self, key, age))

    def death_rate(self, key: str | None, age: int | None = None) -> Headline:
        """The same, with a sentence on Z alone."""
        return self._in_words(self.shown(key), death_rates.death_rate(self, key, age), self.averages(key))

    def mortality_over(self, years: Years, key: str | None = None, age: int | None = None) -> Headline | None:
        """The mean Z over as many of these years as the data measure; None if that is none."""
        fit = self.shown(key)
        first, last = max(years[0], fit.years[0]), min(years[1], fit.years[1])
        return self._in_words(fit, death_rates.rate_over(self, fit, (first, last), age)) if first <= last else None

    @property
    def surveys_headline(self) -> Headline:
        """The death rate without the catch, whether or not that leads."""
        if self.catch_fit and (fit := self.surveys_fit):
            return self._in_words(fit, death_rates.rate_over(self, fit, last_years(fit.years)))
        return self.death_rate(None)

    def _in_words(self, fit: ModelFit, rate: DeathRate, averaged: bool = False) -> Headline:
        estimate = math.nan if rate.estimate <= 0 and self.settings.about_now else rate.estimate
        sentence = headline.dying(self, fit, rate, averaged)
        return Headline(estimate, rate.lower, rate.upper, rate.years, sentence, rate.sampling)

    def by_year(self, key: str | None = None, age: int | None = None) -> pd.DataFrame:
        return death_rates.by_year(self, self.shown(key), age)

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
        return estimates.strongest(self.shown(None))

    @property
    def change(self) -> death_rates.Change | None:
        """Whether Z is rising or falling. None where there are too few years to ask."""
        return death_rates.change(self, self.shown(None))

    @cached_property
    def findings(self) -> Findings:
        return findings.findings(self)

    @property
    def picture(self) -> Picture:
        return views.deaths(self, self.shown(None))


def analyse(
    table: Table, settings: Settings = Settings(), progress: Progress = no_progress, catch: Table | None = None
) -> Analysis:
    """`catch` is the whole fishery's, in numbers at age. It needs the setting `natural_mortality`."""
    return with_candidates(Analysis.begun(table, settings, catch), progress)
