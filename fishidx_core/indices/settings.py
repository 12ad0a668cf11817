"""What the user can choose."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any, Literal

from fishidx_core.aliases import Years
from fishidx_core.declared import Declared, setting
from fishidx_core.errors import require

Errors = Literal["lognormal", "t", "normal"]
ExtraVariance = Literal["none", "shared", "each"]
T_DEGREES = 4
MOST_DRAWS = 40_000
MODEL_CHOICES = ("method", "errors", "kappa", "weighted", "extra_variance", "drift", "smoothed_change")


def _is_span(value: object) -> bool:
    return isinstance(value, tuple) and len(value) == 2 and value[0] <= value[1]


def _prior(default: float, label: str, help: str) -> Any:
    return setting(default, label, help, (1e-6, 1e6), 0.01)


@dataclass(frozen=True)
class Priors:
    precision_shape: float = _prior(0.01, "Precision prior: shape", "Of the gamma prior on each index's precision τ.")
    precision_rate: float = _prior(0.01, "Precision prior: rate", "Of the gamma prior on each index's precision τ.")
    least_growth: float = _prior(0.1, "Least yearly growth (λ)", "0.1 rules out a fall of over 90% in one year.")
    most_growth: float = _prior(10.0, "Greatest yearly growth (λ)", "10 rules out a more than tenfold rise in a year.")
    level_sd: float = _prior(1.0, "Spread of the yearly level (ν)", "The prior SD of the log stock size.")
    scale_sd: float = _prior(1.0, "Spread of each index's scale (χ)", "The prior SD of each index's log offset.")
    most_process_sd: float = _prior(5.0, "Greatest process error (σ)", "The top of each process SD's uniform prior.")


@dataclass(frozen=True)
class Settings(Declared):
    method: str | None = setting(None, "Method", "Such as random-walk or level. An unknown name lists them all.")
    left_out: tuple[str, ...] = ()
    """Surveys, or single ages of them such as "Spring 3"."""
    by_year_class: bool | None = setting(
        None,
        "Question",
        "Each survey's ages are added up and combined by year, or else each age is an index of its year class.",
        choices={False: "Is the stock going up or down?", True: "How large are the year classes?"},
    )
    """Of indices at age. None is by year where there are weights, and on the page."""
    weighted: bool = True
    kappa: float = setting(2.0, "Pull of odd values (κ)", "2 is like a mean; 1 is like a median.", (1.0, 2.0), 0.05)
    floor: bool = setting(True, "One-third floor", "The steadiest third share one weight, in case one was lucky.")
    default_cv: float = setting(
        0.05, "CV where none is given", "The least sampling error. The models estimate any more.", (0.0, 2.0), 0.05
    )
    cv_file_holds: Literal["cv", "se"] = setting(
        "cv",
        "The second file holds",
        "Errors in the indices' units are divided by the values.",
        choices={"cv": "CVs, or log-scale errors", "se": "Errors in the indices' units"},
    )
    priors: Priors = Priors()
    recent_years: int = setting(3, "Compare the last so many", "They are compared with as many before.", (1, 9999))
    draws: int = setting(4800, "Posterior draws", "More are steadier, and slower.", (100, MOST_DRAWS), 800)
    seed: int = setting(1, "Random seed", "The same seed gives the same numbers.", (0, 10**15))
    errors: Errors | None = setting(
        "lognormal",
        "Errors",
        "Heavy tails resist a freak value. Normal errors, the growth-rate paper's, drag the trend down.",
        choices={"lognormal": "Lognormal", "t": "Heavy tails (Student t)", "normal": "Normal (the paper's; drifts)"},
    )
    extra_variance: ExtraVariance | None = setting(
        None,
        "Extra variance",
        "With the drift, it says which random walk. AICc chooses otherwise.",
        choices={"none": "None", "shared": "Shared", "each": "One for each index"},
    )
    drift: bool | None = None
    smoothed_change: bool = False
    """Whether a single index's headline is read from the walk. Otherwise it is the index's own change."""
    ages: Literal["youngest", "all"] | Years | None = "youngest"
    """The first and last to use, or each survey's three youngest when combining by year class."""
    ages_err_together: bool | None = setting(
        True, "A survey's ages err together", "The range then allows for each survey's good and bad years."
    )
    shrunk: bool | None = setting(
        True, "Steady the least-seen year classes", "They are pulled towards their neighbours and the average."
    )
    allowance: float | None = setting(
        0.06, "Allowance for unseen drift", "The SD of a yearly step in all log catchabilities.", (0.0, 1.0), 0.01
    )
    compared: tuple[Years, Years] | None = None
    """The earlier and the later years of the headline. None for the last `recent_years` and as many before."""
    values_left_out: tuple[tuple[str, int], ...] = ()
    """Each by its index, and its year or year class."""
    improving: tuple[str, ...] = ()
    """Surveys whose catchability is assumed to rise, which is taken out of their values."""
    yearly_improvement: float = setting(
        0.02, "By how much a year", "The rise in catchability of those that improve. 0.02 is 2%.", (0.0, 0.5), 0.01
    )
    exponent_sd: float | None = setting(
        0.3, "Allowance for wrong swings", "The SD of β, if indices go as the stock to the power β.", (0.0, 1.0), 0.01
    )
    zeros: Literal["small", "omit"] = setting(
        "small",
        "A zero means",
        "It counts as half of its index's smallest value, or is left out. Leaving real zeros out hides a collapse.",
        choices={"small": "Nothing was caught", "omit": "There was no survey"},
    )
    distrusted: tuple[str, ...] = ()
    """Those that a row of the first screen, or a room, says don't follow the stock. `left_out` is the user's own."""
    suspected_improving: tuple[str, ...] = ()
    """Likewise those said to catch better each year, beside the user's own in `improving`."""

    @property
    def without_doubts(self) -> "Settings":
        return self.with_defaults("distrusted", "suspected_improving")

    @property
    def for_fitting(self) -> "Settings":
        """Without the choices that need no new fit."""
        return self.with_defaults(*MODEL_CHOICES, "compared", "recent_years", "allowance", "exponent_sd")

    def with_default_model(self) -> "Settings":
        return self.with_defaults(*MODEL_CHOICES, "floor")

    def on_axis(self, by_year_class: bool, surveys: Collection[str]) -> "Settings":
        """From year classes to years, or back. The years then mean something else, and other ages and models suit."""
        own = self.without_doubts.with_default_model().with_defaults("values_left_out", "compared", "ages")
        left_out = tuple(name for name in self.left_out if name in surveys)
        return replace(own, left_out=left_out, by_year_class=by_year_class)

    def as_published(self) -> "Settings":
        """The method as its paper has it: on all ages, unshrunk, without zeros, and with no allowances."""
        errors: Errors | None = "normal" if self.method == "growth-rate" else self.errors
        plain = replace(self, ages="all", ages_err_together=False, shrunk=False, zeros="omit")
        return replace(plain, errors=errors, allowance=0.0, exponent_sd=0.0)

    def check(self) -> None:
        super().check()
        require(
            self.ages in ("youngest", "all") or _is_span(self.ages),
            "The ages must be “youngest”, “all”, or a first and a last age in that order.",
        )
        require(
            not self.compared or (all(map(_is_span, self.compared)) and self.compared[0][1] < self.compared[1][0]),
            "The years compared must be two spans, of which the earlier ends before the later starts.",
        )
        require(self.priors.least_growth < self.priors.most_growth, "The least growth rate must be below the greatest.")
