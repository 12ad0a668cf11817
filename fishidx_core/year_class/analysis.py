"""The analysis, and its result."""

from dataclasses import dataclass, replace
from functools import cached_property

from fishidx_core.aliases import Progress, no_progress
from fishidx_core.data import Table
from fishidx_core.display.headline import Headline
from fishidx_core.display.notebook import Explained
from fishidx_core.display.results import Findings, Picture
from fishidx_core.year_class import death_rates, estimates
from fishidx_core.year_class.fitting import Fitted, with_candidates
from fishidx_core.year_class.present import findings, headline, views
from fishidx_core.year_class.settings import Settings


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Explained, Fitted):
    @cached_property
    def headline(self) -> Headline:
        return self.headline_of(None)

    def headline_of(self, key: str | None, age: int | None = None) -> Headline:
        """Under one model, or by default for any other key. `age` matters only where Z depends on it."""
        return replace(self.death_rate(key, age), sentence=headline.answer(self, key, age))

    def death_rate(self, key: str | None, age: int | None = None) -> Headline:
        """The same, with a sentence on Z alone."""
        rate, sentence = death_rates.death_rate(self, key, age), headline.dying(self, key, age)
        return Headline(rate.estimate, rate.lower, rate.upper, rate.years, sentence, rate.sampling)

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
        return views.picture(self.shown(None), self.settings.followed or views.worth_following(self))


def analyse(table: Table, settings: Settings = Settings(), progress: Progress = no_progress) -> Analysis:
    return with_candidates(Analysis.begun(table, settings), progress)
