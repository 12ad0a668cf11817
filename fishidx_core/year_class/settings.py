"""What the user can choose."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from fishidx_core.declared import Declared, setting
from fishidx_core.display.results import Level
from fishidx_core.errors import require
from fishidx_core.statistics.distributions import ERROR_NAMES, Errors
from fishidx_core.year_class.models import OTHER_MODELS, model
from fishidx_core.year_class.models.assumptions import Steps
from fishidx_core.year_class.models.candidates import CURVES, Candidate
from fishidx_core.year_class.prepare import FleetChoice, Zeros

Lead = Literal["state-space", "plateau", "average"]
OLD_FISH_ESCAPE, GEAR_IMPROVES = "the biggest fish keep away", "the surveys catch better each year"
USUAL_ESCAPE = 0.1
"""What a room's yes stands for."""
_UNSEEN = "Widens the range for what no survey can show, such as old fish that keep away. It is the SD of log Z."


@dataclass(frozen=True)
class Credibility:
    """How believable a candidate is, apart from its statistics."""

    level: Level
    reason: str = ""


@dataclass(frozen=True)
class Settings(Declared):
    candidates: tuple[Candidate, ...] | None = None
    """None for a shortlist that suits the data."""
    fleets: tuple[FleetChoice, ...] = ()
    timing: float | None = setting(None, "Time of year", "Of every fleet, in place of the file's.", (0.0, 1.0))
    weighted: bool = setting(True, "Weight the fleets", "In the fixed curves, fleets that scatter more count for less.")
    validate_years: int = setting(10, "Years to predict", "With a polynomial, at most half of the series.", (0, 50))
    taylor_order: int = setting(1, "Taylor order", "To carry a polynomial on: 0 holds it, 1 follows its slope.", (0, 9))
    errors: Errors = setting(
        "lognormal",
        "Errors",
        "Lognormal is the paper's. Student t resists a bad haul. Gamma forgives very small catches.",
        choices=ERROR_NAMES,
    )
    zeros: Zeros | None = setting(
        None,
        "Zeros",
        "A censored zero is taken as too few fish to catch. Gamma errors can only leave zeros out.",
        choices={"censor": "zeros censored", "omit": "no zeros"},
    )
    allowance: float = setting(0.3, "Allowance for the unseen", _UNSEEN, (0.0, 1.0), 0.05)
    lead: Lead = setting(
        "state-space",
        "Lead with",
        "The first is from the state-space model, and the second from the plateau. "
        "The paper's Z is at the oldest age, averaged by Akaike weight.",
        choices={
            "state-space": "The last five years",
            "plateau": "The mean of all years",
            "average": "The paper's average",
        },
    )
    sized_young: bool = True
    """Whether a polynomial's year classes are sized at the youngest age. The paper's U takes in the trend."""
    followed: int | None = None
    """The year class that is picked out in the fan; None for a strong one."""
    other_models: tuple[str, ...] | None = None
    """The keys of models to compare besides `candidates`. None is all of them, where one of them leads."""
    steps: Steps = Steps()
    natural_mortality: float | None = setting(
        None, "Natural mortality (M)", "Deaths a year from all causes but fishing.", (0.001, 5.0), 0.01
    )
    greatest_age: float | None = None
    """The page estimates M from it, where none is typed. `analyse` takes only `natural_mortality`."""
    use_catch: bool | None = None
    """False rules out a catch that is given. On the page, True also takes M from a file or the life history."""
    catch_plus_group: bool = False
    """Takes the catch's oldest age as a plus group, whatever is said of its file."""
    catch_allowance: float = setting(0.2, "Allowance with the catch", _UNSEEN, (0.0, 1.0), 0.05)
    old_fish_escape: float = setting(
        0.0,
        "Old fish keep away (δ)",
        "The fall in log catchability with each year of age past full selection. A room's yes stands for 0.1.",
        (0.0, 1.0),
        0.05,
    )
    creep: float = setting(
        0.0,
        "Gear improves each year",
        "The share by which every fleet catches more of the same fish each year. A room's yes stands for 0.02.",
        (0.0, 0.2),
        0.01,
    )
    unrecorded: float = setting(
        0.0,
        "Unrecorded catch",
        "The share by which the recent catch is raised, as on the Stock page.",
        (0.0, 3.0),
        0.05,
    )
    juveniles_apart: bool = True
    """False gives a fleet of young fish a say in the fixed curves' Z, as the paper does."""
    model: str | None = setting(None, "Model", "The key of the one that gives the answer, such as C9.")
    age: int | None = None
    """At which to give a Z that changes with age; None for each fleet's oldest."""

    @property
    def for_fitting(self) -> "Settings":
        """Without the choices that need no new fit."""
        return self.with_defaults("model", "age", "followed", "lead", "other_models", "allowance", "catch_allowance")

    @property
    def about_now(self) -> bool:
        return self.lead == "state-space"

    @property
    def assumed(self) -> tuple[str, ...]:
        """In words, what is assumed beyond the usual."""
        words = {OLD_FISH_ESCAPE: self.old_fish_escape, GEAR_IMPROVES: self.creep}
        return tuple(phrase for phrase, size in words.items() if size)

    @property
    def others_compared(self) -> tuple[str, ...]:
        return OTHER_MODELS * self.about_now if self.other_models is None else self.other_models

    @property
    def zero_rule(self) -> Zeros:
        return self.zeros or ("omit" if self.errors == "gamma" else "censor")

    def as_published(self) -> "Settings":
        """The curves' average leads, zeros are left out, year classes are sized by U, and every fleet measures Z."""
        return replace(self, lead="average", zeros="omit", sized_young=False, other_models=(), juveniles_apart=False)

    def led_by(self, lead: Lead) -> "Settings":
        return replace(self.with_defaults("other_models", "juveniles_apart", "sized_young", "model"), lead=lead)

    def check(self) -> None:
        super().check()
        for key in self.others_compared:
            model(key)
        require(
            self.candidates is None
            or (set(self.candidates) <= set(CURVES) and (self.candidates or self.others_compared)),
            "Choose at least one of the curves C1 to C48 and P1 to P12.",
        )
        require(
            (self.errors, self.zeros) != ("gamma", "censor"),
            "Zeros can be censored only under lognormal or Student t errors. Choose one of those, or leave zeros out.",
        )

    def choice_for(self, fleet: str) -> FleetChoice:
        return next((choice for choice in self.fleets if choice.name == fleet), FleetChoice(fleet))

    def with_fleet(self, fleet: str, **changes: Any) -> "Settings":
        """These settings, with some fields of one fleet's choice changed."""
        others, changed = (one for one in self.fleets if one.name != fleet), replace(self.choice_for(fleet), **changes)
        return replace(self, fleets=(*others, *[changed] * (changed != FleetChoice(fleet))))
