"""What the user can choose."""

from dataclasses import dataclass, replace
from typing import Literal

from fishidx_core.catch_curve.design import ANY_AGE, Design
from fishidx_core.catch_curve.models import model
from fishidx_core.catch_curve.models.cases import AVERAGE
from fishidx_core.catch_curve.models.distributions import DISTRIBUTIONS
from fishidx_core.catch_curve.models.random_classes import RANDOM_CLASSES
from fishidx_core.catch_curve.natural import Life
from fishidx_core.declared import Declared, setting


@dataclass(frozen=True)
class Settings(Declared):
    year: int | None = None
    source: str | None = None
    sample_size: int | None = setting(
        None, "Number of fish aged", "In each year, where the file holds proportions or rates.", (2, 10**9)
    )
    design: Design = Design()
    seed: int = setting(1, "Random seed", "The same seed gives the same numbers.", (0, 2**32))
    pooled_years: int | None = setting(
        None, "Years pooled", "Samples in this many years are averaged. By default five, if they hold three.", (1, 100)
    )
    oldest_age: Literal["auto", "plus", "stops"] = setting(
        "auto",
        "The oldest age",
        "Whether fish older than the last age in the file were counted in it, or left out.",
        choices={
            "auto": "Is judged from the numbers",
            "plus": "Includes all older fish",
            "stops": "Leaves older fish out",
        },
    )
    fully_caught_age: int | None = setting(
        None, "First fully caught age", "Where random year classes start; by default one past the peak.", ANY_AGE
    )
    lead: str = setting(
        RANDOM_CLASSES.key,
        "Lead with",
        "The default model.",
        choices={one.key: one.name for one in (RANDOM_CLASSES, AVERAGE)},
    )
    allowance: float = setting(
        0.15,
        "Allowance (a)",
        "Widens the range for what ages can't show, such as old fish avoiding the gear. It is an SD in log Z.",
        (0.0, 2.0),
        0.05,
    )
    life: Life = Life()
    errors: str | None = setting(
        None, "Errors", "Of the cases that are checked and rated.", choices={name: name for name in DISTRIBUTIONS}
    )
    validate_samples: int = setting(6, "Samples forecast", "The latest ones, each from those before it.", (0, 300))
    model: str | None = setting(None, "Model", "The one that gives the answer, such as 'Case 2, Dirichlet'.")
    old_fish_avoid: float = setting(
        0.0, "Old fish avoid the gear (δ)", "The assumed fall in log catchability with each age.", (0.0, 1.0), 0.01
    )
    recruitment_trend: float = setting(
        0.0, "Trend in young fish", "The assumed yearly rise in log recruitment.", (-1.0, 1.0), 0.01
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        # A year with its whole design, down to the ages of its strong year classes, describes that one sample.
        if self.pooled_years is None and self.year and self.design.is_given_in_full:
            object.__setattr__(self, "pooled_years", 1)

    @property
    def not_deaths(self) -> float:
        """Both make old fish scarce beside young ones, just as deaths do."""
        return self.old_fish_avoid + self.recruitment_trend

    @property
    def without_assumptions(self) -> "Settings":
        return self.with_defaults("old_fish_avoid", "recruitment_trend")

    def as_published(self) -> "Settings":
        """As the paper has it: one year's sample, the average of its cases, and no allowance."""
        return replace(self, pooled_years=1, lead=AVERAGE.key, allowance=0.0)

    @property
    def for_fitting(self) -> "Settings":
        """Without the choices that need no new fit."""
        return self.with_defaults("lead", "allowance", "life", "errors", "model")

    def check(self) -> None:
        super().check()
        model(self.model or AVERAGE.key)
