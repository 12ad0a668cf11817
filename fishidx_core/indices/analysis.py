"""The analysis, and its result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import pandas as pd

from fishidx_core.aliases import Progress, no_progress
from fishidx_core.data import Table
from fishidx_core.display.comparison import Comparison, Measure
from fishidx_core.display.contenders import Contender
from fishidx_core.display.poll import Poll, Question
from fishidx_core.display.results import Exhibit, Findings, Headline, Option, Picture
from fishidx_core.indices.change import change_in
from fishidx_core.indices.fitting import Fitted
from fishidx_core.indices.models.base import IndexModel
from fishidx_core.indices.models.bayesian import Bayesian
from fishidx_core.indices.prepare import posed, with_question
from fishidx_core.indices.present import findings, poll, rows, views
from fishidx_core.indices.settings import Settings
from fishidx_core.indices.validation import Indices


class Analysis(Fitted):
    summary_columns = "method", "delta", "akaike_weight", "rmse", "skill"

    @cached_property
    def headline(self) -> Headline:
        """The later years' size over the earlier years'."""
        return findings.headline_of(self)

    @cached_property
    def findings(self) -> Findings:
        return findings.findings_of(self)

    @cached_property
    def comparison(self) -> pd.DataFrame:
        return views.by_model(self).reset_index(drop=True)

    @cached_property
    def compared(self) -> Comparison:
        found = super().compared
        rough = {one.key for one in self.models if isinstance(one, Bayesian)} - {found.shown}
        marked = (replace(row, code=row.code + ", approx." * (row.key in rough)) for row in found.rows)
        return replace(found, rows=tuple(marked))

    @property
    def measure(self) -> Measure:
        return views.measure(self)

    def details(self) -> tuple[Exhibit, ...]:
        caption = (
            "AICc ranks the walks among themselves, and the multiplicative fits among themselves. The Bayesian models "
            "are tested by fast stand-ins, which also give their answers until they are chosen."
        )
        return (Exhibit("Every model", self.comparison, caption),)

    def picture(self, truth: pd.DataFrame | None = None, contenders: Sequence[Contender] = ()) -> Picture:
        return rows.picture(contenders, truth) if contenders else views.picture(self, truth)

    @property
    def usual(self) -> Settings:
        return self.settings.with_default_model().without_doubts

    @property
    def stand_bys(self) -> list[IndexModel]:
        """A first screen waits for no sampler that the user has not asked for."""
        return [one for one in self.models[1:] if not isinstance(one, Bayesian)]

    @property
    def why_it_leads(self) -> str:
        if len(self.series.names) == 1:
            return "With one index there is nothing to combine."
        return "It sets aside none of the indices in use."

    @property
    def by_simple_rule(self) -> float:
        return change_in(self.problem.mean_index, self.periods).ratio

    @property
    def past_losses(self) -> pd.Series:
        """If every survey catches better, no forecast can tell that from a growing stock, so none is credited to it."""
        unseen = set(self.series.surveys) <= dict(self.series.improvement).keys()
        return replace(self, problem=self.problem.as_measured).past_losses if unseen else super().past_losses

    def assumptions(self) -> list[Question]:
        return poll.assumptions(self)

    def poll(self) -> Poll:
        return poll.poll(self)

    def assuming(self, answers: Mapping[str, str]) -> Settings:
        return poll.assuming(self, answers)

    def options(self) -> list[Option]:
        return poll.options(self, views.by_model(self))


def analyse(
    table: Table,
    cvs: Table | None = None,
    settings: Settings = Settings(),
    *,
    weights: Table | None = None,
    maturity: Table | None = None,
) -> Analysis:
    """Indices at age give year classes; with `weights` at age, biomass; and with `maturity` too, spawning biomass."""
    settings = with_question(settings, table, weights)
    return analysed(table, cvs, weights, settings, posed(table, cvs, weights, settings.for_fitting, maturity))


def analysed(
    table: Table,
    cvs: Table | None,
    weights: Table | None,
    settings: Settings,
    problem: Indices,
    progress: Progress = no_progress,
) -> Analysis:
    """One problem, with its fits, serves all settings whose `for_fitting` is the same."""
    settings.check()
    result = Analysis(table, cvs, weights, settings, problem)
    result.periods  # noqa: B018  Chosen years that have no values are refused now.
    result.fit.trend(progress)
    return result


def compare_methods(analysis: Analysis) -> pd.DataFrame:
    return analysis.comparison


retrospective = Analysis.retrospective
