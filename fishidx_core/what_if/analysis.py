"""What each way of fishing would bring."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from fishidx_core.display.headline import Headline
from fishidx_core.display.notebook import Explained
from fishidx_core.display.results import Findings, Picture
from fishidx_core.what_if.fitting import Fitted
from fishidx_core.what_if.prepare.stock import Stock
from fishidx_core.what_if.present import comparison, findings, headline, views
from fishidx_core.what_if.settings import Settings


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Explained, Fitted):
    summary_columns = "option", "worst_drop", "lean_years", "catch", "spawners"

    @property
    def headline(self) -> Headline:
        return headline.headline(self.outcome)

    @cached_property
    def findings(self) -> Findings:
        return findings.findings(self)

    @property
    def picture(self) -> Picture:
        return views.picture(self)

    @property
    def comparison(self) -> pd.DataFrame:
        return comparison.comparison(self)


def analyse(stock: Stock, settings: Settings = Settings()) -> Analysis:
    settings.check()
    return Analysis(stock, settings)
