"""What each way of fishing would bring."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from fishidx_core.analysis import Result
from fishidx_core.display.poll import Poll
from fishidx_core.display.results import Findings, Headline, Picture
from fishidx_core.what_if.fitting import Fitted
from fishidx_core.what_if.prepare.stock import Stock
from fishidx_core.what_if.present import findings, poll, views
from fishidx_core.what_if.settings import Settings


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Fitted, Result):
    summary_columns = "option", "worst_drop", "lean_years", "catch", "spawners"

    @property
    def headline(self) -> Headline:
        return findings.headline(self.outcome)

    @cached_property
    def findings(self) -> Findings:
        return findings.findings(self)

    def picture(self, truth: pd.DataFrame | None = None) -> Picture:
        return views.picture(self)

    def poll(self) -> Poll:
        return poll.poll(self)

    @property
    def comparison(self) -> pd.DataFrame:
        return views.comparison(self)

    @property
    def catch_options(self) -> pd.DataFrame:
        return views.catch_options(self)


def analyse(stock: Stock, settings: Settings = Settings()) -> Analysis:
    settings.check()
    return Analysis(stock, settings)
