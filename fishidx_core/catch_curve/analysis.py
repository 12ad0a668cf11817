"""The analysis, and its result."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import pandas as pd

from fishidx_core.aliases import Progress, no_progress, part_of
from fishidx_core.catch_curve.change import Change, change
from fishidx_core.catch_curve.fitting import Fitted
from fishidx_core.catch_curve.models.cases import AVERAGE
from fishidx_core.catch_curve.models.posterior import DRAWS, Posterior, posterior
from fishidx_core.catch_curve.natural import Fishing
from fishidx_core.catch_curve.present import findings, main_picture, poll, views
from fishidx_core.catch_curve.settings import Settings
from fishidx_core.catch_curve.validation import AgeSeries, Validation, posed
from fishidx_core.data import Table
from fishidx_core.display.comparison import Measure
from fishidx_core.display.contenders import Contender
from fishidx_core.display.poll import Poll, Question
from fishidx_core.display.results import Exhibit, Findings, Headline, Option, Picture


class Analysis(Fitted):
    summary_columns = "case", "distribution", "Z", "lower", "upper", "delta", "akaike_weight"

    @cached_property
    def headline(self) -> Headline:
        return findings.headline(self, self.change)

    @cached_property
    def change(self) -> Change | None:
        """None without a much earlier sample that gives a death rate."""
        return change(self)

    @cached_property
    def findings(self) -> Findings:
        return findings.findings(self, self.change)

    @property
    def fishing(self) -> Fishing | None:
        """The headline beside M, if the settings give an M or what it can be worked out from."""
        return findings.fishing(self)

    @property
    def measure(self) -> Measure:
        return views.measure(self)

    def details(self) -> tuple[Exhibit, ...]:
        return views.every_column(self)

    @property
    def why_it_leads(self) -> str:
        if self.lead_model is AVERAGE:
            return "It weighs the paper's cases by how well each fits."
        return "Its method does best where the true deaths are known."

    def picture(self, truth: pd.DataFrame | None = None, contenders: Sequence[Contender] = ()) -> Picture:
        return main_picture.picture(self, contenders)

    def poll(self) -> Poll:
        return self._poll

    @cached_property
    def _poll(self) -> Poll:
        return poll.poll(self, self.change)

    def assumptions(self) -> list[Question]:
        return poll.assumptions(self) if self.falls else []

    def assuming(self, answers: Mapping[str, str]) -> Settings:
        return poll.assuming(self, answers)

    def options(self) -> list[Option]:
        return views.options(self)


def analyse(table: Table, settings: Settings = Settings()) -> Analysis:
    return analysed(table, settings, posed(table, settings))


def analysed(table: Table, settings: Settings, problem: AgeSeries) -> Analysis:
    """One problem, with its fits, serves all settings whose `for_fitting` is the same."""
    settings.check()
    return Analysis(table, settings, problem)


def validate(table: Table, settings: Settings = Settings(), progress: Progress = no_progress) -> Validation:
    """For the chosen sample's source, up to its year."""
    analysis = analyse(table, settings)
    analysis.validated(progress)
    return analysis.validation


def posteriors(analysis: Fitted, draws: int = DRAWS, progress: Progress = no_progress) -> dict[str, Posterior]:
    return {
        key: posterior(case, draws, analysis.settings.seed, part_of(progress, step, len(analysis.cases)))
        for step, (key, case) in enumerate(analysis.cases.items())
    }
