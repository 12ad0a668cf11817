"""The analysis, and its result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.data.stock import Stock
from fishidx_core.display.comparison import Measure
from fishidx_core.display.contenders import Contender
from fishidx_core.display.poll import Poll, Question
from fishidx_core.display.results import Findings, Headline, Option, Picture
from fishidx_core.display.text import capitalised, signed_change, span
from fishidx_core.whole_stock.fitting import Fitted
from fishidx_core.whole_stock.models import model
from fishidx_core.whole_stock.present import findings, poll, views
from fishidx_core.whole_stock.settings import Settings
from fishidx_core.whole_stock.validation import SIMPLE_RULE, StockProblem, posed


class Analysis(Fitted):
    summary_columns = "model", "size_now", "F_now", "delta", "skill"
    why_it_leads = "It takes the records as they stand."

    @cached_property
    def headline(self) -> Headline:
        """The stock in the last three years over the three before."""
        return findings.headline(self)

    @property
    def fishing(self) -> Headline:
        return findings.fishing(self)

    @cached_property
    def findings(self) -> Findings:
        return findings.findings(self)

    def by_year(self) -> pd.DataFrame:
        return views.by_year(self)

    @cached_property
    def comparison(self) -> pd.DataFrame:
        table = pd.DataFrame({"model": {one.key: one.name for one in self.models}})
        for column, name in (("size_now", self.size), ("F_now", "fishing")):
            table[column] = pd.Series(
                {key: np.exp(fit.logs(name)["log"][self.year_of(name)]) for key, fit in self.fits.items()}
            )
        return table.join(
            [self.ranking.drop(columns=["ranked_with", "note"]), self.validated().scores, self.ranking["note"]]
        )

    @property
    def measure(self) -> Measure:
        earlier, later = (span(*years) for years in self.periods)
        return Measure(
            f"{capitalised(findings.SUBJECTS[self.size].removeprefix('the '))}, {later} on {earlier}",
            "catch and survey values",
            "Forecast error is the root mean square miss in the logs of the catch and the surveys.",
            SIMPLE_RULE,
            "Hindsight is the change between the same years, from all the data.",
            signed_change,
            log_scale=True,
            reference=1.0,
        )

    @property
    def usual(self) -> Settings:
        return replace(self.settings.as_recorded, model=None)

    def assumptions(self) -> list[Question]:
        return poll.assumptions(self)

    def picture(self, truth: pd.DataFrame | None = None, contenders: Sequence[Contender] = ()) -> Picture:
        return views.four_panels(self, truth, contenders)

    def poll(self) -> Poll:
        return poll.poll(self)

    def assuming(self, answers: Mapping[str, str]) -> Settings:
        return poll.assuming(self.settings, answers)

    def options(self) -> list[Option]:
        return poll.options(self)


def analyse(stock: Stock, settings: Settings = Settings()) -> Analysis:
    settings.check()
    return analysed(stock, settings, posed(stock, settings))


def analysed(
    stock: Stock, settings: Settings, problem: StockProblem, surveys_alone: Headline | None = None
) -> Analysis:
    """One problem, with its fits, serves all settings whose `for_fitting` is the same."""
    settings.check()
    problem.fit(model(settings.model or "usual"))  # Data that don't suit it are refused now.
    return Analysis(stock, settings, problem, surveys_alone)
