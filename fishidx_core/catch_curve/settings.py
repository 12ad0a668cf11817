"""What the user can choose."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, get_args

from fishidx_core.catch_curve.models import model
from fishidx_core.catch_curve.models.average import AVERAGE
from fishidx_core.catch_curve.models.distributions import DISTRIBUTIONS
from fishidx_core.catch_curve.models.random_classes import RANDOM_CLASSES
from fishidx_core.catch_curve.natural import Life
from fishidx_core.catch_curve.prepare.design import Design
from fishidx_core.catch_curve.prepare.sample import series, totals
from fishidx_core.data import Table
from fishidx_core.declared import Declared
from fishidx_core.display.text import listed, quoted
from fishidx_core.errors import InputError, require

LEADS = RANDOM_CLASSES.key, AVERAGE.key
OldestAge = Literal["auto", "plus", "stops"]
Suggestion = Literal["current", "version 1", "version 2"]
ALLOWANCE = 0.15
MOST_ALLOWANCE = 2.0
MOST_ASSUMED = 1.0


@dataclass(frozen=True)
class Settings(Declared):
    year: int | None = None
    source: str | None = None
    sample_size: int | None = None
    """The number of fish aged each year, when the file holds proportions or rates."""
    design: Design = Design()
    seed: int = 1
    pooled_years: int | None = None
    """The source's samples in this many years, up to `year`, are pooled. None pools five if they hold three samples."""
    oldest_age: OldestAge = "auto"
    """Whether an unmarked oldest age holds all older fish, or they were left out; "auto" judges by the numbers."""
    fully_caught_age: int | None = None
    """Where random year classes start; by default one age past the peak."""
    lead: str | None = RANDOM_CLASSES.key
    """The headline's estimator: random year classes, or the average of the paper's cases."""
    allowance: float = ALLOWANCE
    """The SD of log Z that is added for what no sample can show."""
    life: Life = Life()
    errors: str | None = None
    """The distribution whose cases are shown first; by default the best by AICc."""
    validate_samples: int = 6
    """How many of the source's latest samples are forecast."""
    suggestion: Suggestion = "current"
    """Work saved in format 1 or 2 keeps the rules that gave its numbers."""
    model: str | None = None
    """Gives the headline in place of the lead, if it can be fitted: a listed key, such as "Case 2, Dirichlet"."""
    old_fish_avoid: float = 0.0
    """δ: the assumed fall in log catchability with each year of age."""
    recruitment_trend: float = 0.0
    """The assumed rise in log recruitment each year."""

    def __post_init__(self) -> None:
        super().__post_init__()
        # A year with its whole design, down to the ages of its strong year classes, describes that one sample.
        if self.pooled_years is None and self.year and self.design.is_given_in_full:
            object.__setattr__(self, "pooled_years", 1)

    @property
    def not_deaths(self) -> float:
        """Both make old fish scarce beside young ones, just as deaths do."""
        return self.old_fish_avoid + self.recruitment_trend

    def as_published(self) -> "Settings":
        """As the paper has it: one year's sample, the average of its cases, and no allowance."""
        return replace(self, pooled_years=1, lead=AVERAGE.key, allowance=0.0)

    @property
    def for_fitting(self) -> "Settings":
        """Without the choices that need no new fit."""
        return replace(self, lead=None, allowance=ALLOWANCE, life=Life(), errors=None, model=None)

    def check(self) -> None:
        model(self.model or AVERAGE.key)
        for name, word, known in (
            ("oldest age", self.oldest_age, get_args(OldestAge)),
            ("lead", self.lead, LEADS),
            ("errors", self.errors or "dirichlet", tuple(DISTRIBUTIONS)),
            ("suggestion", self.suggestion, get_args(Suggestion)),
        ):
            require(word in known, f"For the {name}, {quoted(str(word))} is not one of {listed(known)}.")
        for name, value, least, most in (
            ("allowance", self.allowance, 0, MOST_ALLOWANCE),
            ("fall in catchability with age", self.old_fish_avoid, 0, MOST_ASSUMED),
            ("trend in recruitment", self.recruitment_trend, -MOST_ASSUMED, MOST_ASSUMED),
        ):
            require(least <= value <= most, f"The {name} must lie from {least:g} to {most:g}; it is {value:g}.")
        require(self.validate_samples >= 0, f"The number of samples to forecast can't be {self.validate_samples}.")
        require((self.fully_caught_age or 0) >= 0, f"The first fully caught age can't be {self.fully_caught_age}.")
        self.life.check()


def as_in_version_1(settings: Settings) -> Settings:
    return replace(settings.as_published(), suggestion="version 1")


def as_in_version_2(settings: Settings, table: Table) -> Settings:
    """Of sources that can't be added up, it fitted the first of those with the most rows."""
    settings, rows = replace(settings, suggestion="version 2"), table.frame
    with suppress(InputError):
        sample = series(table, settings.year, settings.source)[-1]
        sources = totals(table, sample.year)
        if sample.source and sample.source in sources and len(sources) > 1 and not settings.source:
            held = (rows[rows["year"] == sample.year] if sample.year else rows)["source"].value_counts()
            return replace(settings, source=max(sources, key=lambda name: held[name]))
    return settings


def brought_up_to_date(settings: Settings) -> Settings:
    """Stored settings under today's rules. What the user set stays."""
    if settings.suggestion == "version 1":
        settings = replace(settings, pooled_years=None, lead=RANDOM_CLASSES.key, allowance=ALLOWANCE)
    return replace(settings, suggestion="current")
