"""The index combiner's settings and priors."""

from dataclasses import dataclass, replace
from typing import Literal

from fishidx_core.declared import Declared
from fishidx_core.errors import require

Errors = Literal["lognormal", "t", "normal"]
ExtraVariance = Literal["none", "shared", "each"]
Span = tuple[int, int]
T_DEGREES = 4
YOUNGEST_AGES = 3
MOST_DRAWS = 40_000
MODEL_CHOICES = ("method", "errors", "kappa", "weighted", "extra_variance", "drift", "smoothed_change")


def _is_span(value: object) -> bool:
    return isinstance(value, tuple) and len(value) == 2 and value[0] <= value[1]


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
class Settings(Declared):
    method: str | None = None
    """A model's key. None for the random walk by year, and the multiplicative model by year class."""
    left_out: tuple[str, ...] = ()
    """Surveys, or single ages of them such as "Spring 3"."""
    by_year_class: bool = True
    """For indices at age. If false, each survey is added up over its ages and combined by year."""
    weighted: bool = True
    kappa: float = 2.0
    floor: bool = True
    default_cv: float = 0.05
    """For values with none. It is small, since the models can add noise to it but can't take any away."""
    cv_file_holds: Literal["cv", "se"] = "cv"
    priors: Priors = Priors()
    recent_years: int = 3
    draws: int = 4800
    seed: int = 1
    errors: Errors | None = "lognormal"
    extra_variance: ExtraVariance | None = None
    """With `drift`, which random walk. None leaves it to AICc."""
    drift: bool | None = None
    smoothed_change: bool = False
    """Whether a single index's headline is read from the walk. Otherwise it is the index's own change."""
    ages: Literal["youngest", "all"] | Span | None = "youngest"
    """The first and last to use, or each survey's three youngest when combining by year class."""
    ages_err_together: bool | None = True
    """Whether the multiplicative range allows for a survey's good and bad years."""
    shrunk: bool | None = True
    """Whether the multiplicative model pulls poorly measured year classes towards their neighbours and the average."""
    allowance: float | None = 0.06
    """The SD of a yearly step in all indices' log catchability, which no index can show."""
    compared: tuple[Span, Span] | None = None
    """The earlier and the later years of the headline. None for the last `recent_years` and as many before."""
    values_left_out: tuple[tuple[str, int], ...] = ()
    """Each by its index, and its year or year class."""
    improving: tuple[str, ...] = ()
    """Surveys whose catchability is assumed to rise by `yearly_improvement`, which is taken out of their values."""
    yearly_improvement: float = 0.02
    exponent_sd: float | None = 0.3
    """The SD of β about 1, where indices go as the stock to the power β."""
    zeros: Literal["small", "omit"] = "small"
    """Whether a zero counts as half of its index's smallest positive value, or is left out."""

    def as_published(self) -> "Settings":
        """The method as its paper has it: on all ages, unshrunk, without zeros, and with no allowances."""
        errors: Errors | None = "normal" if self.method == "growth-rate" else self.errors
        plain = replace(self, ages="all", ages_err_together=False, shrunk=False, zeros="omit")
        return replace(plain, errors=errors, allowance=0.0, exponent_sd=0.0)

    def check(self) -> None:
        priors = self.priors
        require(self.errors in ("lognormal", "t", "normal"), "The errors must be lognormal, t or normal.")
        require(self.zeros in ("small", "omit"), "The setting for zeros must be “small” or “omit”.")
        require(self.extra_variance in (None, "none", "shared", "each"), "Extra variance must be none, shared or each.")
        require(
            self.ages in ("youngest", "all") or _is_span(self.ages),
            "The ages must be “youngest”, “all”, or a first and a last age in that order.",
        )
        require(0 <= (self.allowance or 0) <= 1, "The allowance must lie from 0 to 1.")
        require(0 <= (self.exponent_sd or 0) <= 1, "The SD of the exponent must lie from 0 to 1.")
        require(0 <= self.yearly_improvement <= 0.5, "The yearly rise in catchability must lie from 0 to 50%.")
        if self.compared:
            earlier, later = self.compared
            require(
                _is_span(earlier) and _is_span(later) and earlier[1] < later[0],
                "The years compared must be two spans, of which the earlier ends before the later starts.",
            )
        require(1 <= self.kappa <= 2, f"κ must lie from 1 to 2; it is {self.kappa:g}.")
        require(0 <= self.default_cv <= 2, f"The CV must lie from 0 to 2; it is {self.default_cv:g}.")
        require(100 <= self.draws <= MOST_DRAWS, f"The number of draws must lie from 100 to {MOST_DRAWS}.")
        require(self.recent_years >= 1 and self.seed >= 0, "Recent years must be 1 or more, and the seed 0 or more.")
        require(all(1e-6 <= prior <= 1e6 for prior in vars(priors).values()), "Priors must lie from 1e-6 to 1e6.")
        require(priors.least_growth < priors.most_growth, "The least growth rate must be below the greatest.")


def with_model_of(choices: Settings, settings: Settings) -> Settings:
    return replace(settings, **{name: getattr(choices, name) for name in MODEL_CHOICES})


def with_default_model(settings: Settings) -> Settings:
    return replace(with_model_of(Settings(), settings), floor=True)
