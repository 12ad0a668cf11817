"""The index combiner's settings and priors."""

from dataclasses import dataclass
from typing import Literal

from fishidx_core.errors import require

Method = Literal["multiplicative", "growth-rate", "level"]
METHODS: dict[Method, str] = {
    "multiplicative": "Multiplicative model",
    "growth-rate": "Growth-rate model",
    "level": "Level model",
}
MOST_DRAWS = 40_000


@dataclass(frozen=True)
class Priors:
    precision_shape: float = 0.01
    """With `precision_rate`, the gamma prior on each τ of the growth-rate model."""
    precision_rate: float = 0.01
    least_growth: float = 0.1
    most_growth: float = 10.0
    level_sd: float = 1.0
    """Of the normal prior on each ν of the level model; `scale_sd` is that on each χ."""
    scale_sd: float = 1.0
    most_process_sd: float = 5.0


@dataclass(frozen=True)
class Settings:
    method: Method | None = None
    """None for the level model when there are CVs and no ages, and otherwise the multiplicative."""
    left_out: tuple[str, ...] = ()
    by_year_class: bool = True
    """For indices at age. If false, each survey is added up over its ages and combined by year."""
    weighted: bool = True
    kappa: float = 2.0
    floor: bool = True
    default_cv: float = 0.2
    cv_file_holds: Literal["cv", "se"] = "cv"
    priors: Priors = Priors()
    recent_years: int = 3
    draws: int = 4800
    seed: int = 1

    def check(self) -> None:
        priors = self.priors
        require(self.method in (None, *METHODS), f"The method must be one of {', '.join(METHODS)}.")
        require(1 <= self.kappa <= 2, f"κ must lie from 1 to 2; it is {self.kappa:g}.")
        require(0 <= self.default_cv <= 2, f"The CV must lie from 0 to 2; it is {self.default_cv:g}.")
        require(100 <= self.draws <= MOST_DRAWS, f"The number of draws must lie from 100 to {MOST_DRAWS}.")
        require(self.recent_years >= 1 and self.seed >= 0, "Recent years must be 1 or more, and the seed 0 or more.")
        require(
            all(1e-6 <= value <= 1e6 for value in vars(priors).values()), "Priors must lie from 0.000001 to 1000000."
        )
        require(priors.least_growth < priors.most_growth, "The least growth rate must be below the greatest.")
