"""The analysis, and its result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import pandas as pd

from fishidx_core.data import Table
from fishidx_core.display.comparison import Measure
from fishidx_core.display.contenders import Contender
from fishidx_core.display.poll import Poll, about_assumption
from fishidx_core.display.results import Findings, Headline, Picture
from fishidx_core.lengths.fitting import Fitted
from fishidx_core.lengths.models import CONVERTED
from fishidx_core.lengths.present import findings, views
from fishidx_core.lengths.settings import Settings
from fishidx_core.lengths.validation import posed

AVOIDANCE = 0.25
"""What a room's answer is taken to mean."""


class Analysis(Fitted):
    summary_columns = "estimator", "Z", "lower", "upper"
    why_it_leads = "It errs least when growth is a little wrong."

    @cached_property
    def headline(self) -> Headline:
        return findings.headline(self)

    @cached_property
    def findings(self) -> Findings:
        return findings.findings(self)

    @property
    def measure(self) -> Measure:
        return views.measure(self)

    def picture(self, truth: pd.DataFrame | None = None, contenders: Sequence[Contender] = ()) -> Picture:
        return views.picture(self, contenders)

    def poll(self) -> Poll:
        question = about_assumption("big_fish", bool(self.settings.big_fish_avoid))
        return Poll(
            (question,), quantity="Fish in 100 that die each year", scale="deaths", answer=self.answer(self.fit)
        )

    def assuming(self, answers: Mapping[str, str]) -> Settings:
        avoid = {"yes": self.settings.big_fish_avoid or AVOIDANCE, "no": 0.0}
        return replace(
            self.settings, big_fish_avoid=avoid.get(answers.get("big_fish", ""), self.settings.big_fish_avoid)
        )


def analyse(table: Table, settings: Settings = Settings()) -> Analysis:
    problem = posed(table, settings)
    problem.fit(CONVERTED)  # Lengths that give no curve are refused now.
    return Analysis(table, settings, problem)
