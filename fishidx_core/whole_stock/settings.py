"""What the user can choose."""

from dataclasses import dataclass
from typing import Literal

from fishidx_core.declared import Declared, setting
from fishidx_core.errors import require

Errors = Literal["lognormal", "t"]
ZeroYears = Literal["closed", "missing"]
UNRECORDED_YEARS = 10
USUAL_UNRECORDED, USUAL_CREEP = 0.25, 0.02
"""What a room's yes stands for."""


@dataclass(frozen=True)
class Settings(Declared):
    f_ages: tuple[int, int] | None = None
    """F is the mean over these. None takes the ages that hold the middle 80% of the last ten years' catch."""
    model: str | None = setting(None, "Model", "The key of the one that gives the answer, such as steady-gear.")
    left_out: tuple[str, ...] = ()
    """Surveys and indices, by name."""
    catch_rates: tuple[str, ...] = ()
    """The indices without ages that are a fishery's catch rates. The others are taken to follow the spawners."""
    natural_mortality: float | None = setting(
        None,
        "Natural mortality (M)",
        "One value for all years and ages, in place of the stock's file.",
        (0.001, 5.0),
        0.01,
    )
    errors: Errors = setting(
        "lognormal",
        "Errors",
        "Student t resists a bad haul or a misread year.",
        choices={"lognormal": "Lognormal", "t": "Student t"},
    )
    zero_years: ZeroYears | None = setting(
        None,
        "Years with no catch",
        "Whether a year of zeros in the catch is a closure, or was not recorded.",
        choices={"closed": "The fishery was closed", "missing": "The catch is not known"},
    )
    unrecorded: float = setting(
        0.0,
        "Unrecorded catch",
        f"The share by which the last {UNRECORDED_YEARS} years' catch is raised. A room's yes stands for 0.25.",
        (0.0, 3.0),
        0.05,
    )
    creep: float = setting(
        0.0,
        "Gear improves each year",
        "The share by which every survey catches more of the same fish each year. A room's yes stands for 0.02.",
        (0.0, 0.2),
        0.01,
    )
    fishing_step: float = setting(
        0.2, "Yearly step in log F", "Its SD. A larger one lets F follow a sudden cut.", (0.001, 3.0), 0.01
    )
    allowance: float = setting(
        0.35,
        "Allowance for the unseen",
        "Widens the ranges for what the fit can't show, such as a wrong M. It is an SD on the log scale.",
        (0.0, 1.0),
        0.05,
    )
    validate_years: int = setting(10, "Years to predict", "Each from the years before it.", (0, 50))
    reference_f: float | None = setting(
        None, "Reference point for F", "Such as Fmsy, as a mean over the same ages.", (0.001, 5.0), 0.01
    )
    reference_spawners: float | None = setting(
        None, "Reference point for spawners", "Such as Blim or MSY Btrigger, in the page's unit.", (0.001, 1e15)
    )

    @property
    def for_fitting(self) -> "Settings":
        """Without the choices that need no new fit."""
        return self.with_defaults("model", "allowance", "reference_f", "reference_spawners")

    @property
    def as_recorded(self) -> "Settings":
        """With the catch and the surveys taken at face value."""
        return self.with_defaults("unrecorded", "creep")

    def check(self) -> None:
        super().check()
        ages = self.f_ages
        require(
            ages is None or (len(ages) == 2 and ages[0] <= ages[1]), "F's ages must be a first and a last, in order."
        )
