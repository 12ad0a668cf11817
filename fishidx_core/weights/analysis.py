"""The analysis, and its result."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

import pandas as pd

from fishidx_core.aliases import Estimate
from fishidx_core.data import Table
from fishidx_core.display.comparison import Comparison, Measure
from fishidx_core.display.contenders import Contender
from fishidx_core.display.poll import Poll, Question
from fishidx_core.display.results import Exhibit, Findings, Headline, Option, Picture
from fishidx_core.display.text import spans
from fishidx_core.errors import require
from fishidx_core.weights.fitting import Fitted, posed
from fishidx_core.weights.models import Blend
from fishidx_core.weights.present import findings, poll, views
from fishidx_core.weights.settings import Settings
from fishidx_core.weights.validation import STAND_IN, RuleFit, Weights


class Analysis(Fitted):
    summary_columns = "rule", "delta", "akaike_weight", "relative_rmse", "skill"

    @property
    def headline(self) -> Headline:
        return findings.headline(self)

    @cached_property
    def findings(self) -> Findings:
        return findings.findings(self)

    def answer(self, fit: RuleFit) -> Estimate:
        weight, lower, upper = fit.forecasts[self.year - self.series.years[0], self.headline_position].tolist()
        return weight, lower, upper

    def hindsight(self, earlier: Self) -> float:
        observed = float(self.series.catch[earlier.year - self.series.years[0], self.headline_position])
        tested = earlier.year in self.validation_years and math.isfinite(observed + earlier.answer(self.fit)[0])
        require(tested, "That year was not tested.")
        return observed

    @property
    def measure(self) -> Measure:
        return views.measure(self)

    @cached_property
    def compared(self) -> Comparison:
        comparison = super().compared
        return replace(comparison, rows=tuple(views.reworded(self, row) for row in comparison.rows))

    def details(self) -> tuple[Exhibit, ...]:
        return (views.scores(self),)

    def picture(self, truth: pd.DataFrame | None = None, contenders: Sequence[Contender] = ()) -> Picture:
        return views.picture(self, truth, contenders)

    def poll(self) -> Poll:
        """Of the leading rule, unless the recent mean is on show: that is one of the room's assumptions."""
        return poll.poll(self if self.settings.model == STAND_IN else self.under(None))

    def assumptions(self) -> list[Question]:
        return list(poll.assumptions(self).values())

    @property
    def usual(self) -> Settings:
        return replace(self.settings, model=None, without=())

    @property
    def why_it_leads(self) -> str:
        if not self.validation_years or len(self.fits) < 2:
            return ""
        if isinstance(self.lead_model, Blend):
            return "It averages the rules with the best record."
        return "It has the best record of the rules that can be used."

    @property
    def by_simple_rule(self) -> float:
        return float(self.problem.recent_mean[self.year - self.series.years[0], self.headline_position, 0])

    def assuming(self, answers: Mapping[str, str]) -> Settings:
        return poll.assuming(self.settings, answers)

    def options(self) -> list[Option]:
        return poll.options(self)


def analyse(catch: Table, survey: Table | None = None, settings: Settings = Settings()) -> Analysis:
    return analysed(catch, survey, settings, posed(catch, survey, settings))


def analysed(catch: Table, survey: Table | None, settings: Settings, problem: Weights) -> Analysis:
    """One problem, with its fits, serves all settings whose `for_fitting` is the same."""
    age, ages = settings.headline_age, problem.series.ages
    require(age is None or age in ages, f"There are no weights at age {age}. The ages are {spans(ages)}.")
    result = Analysis(catch, survey, settings, problem)
    result.fit  # noqa: B018  An unknown rule is refused now.
    return result
