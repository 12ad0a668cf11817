"""What the user can choose."""

from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from fishidx_core.defaults import NoneIsDefault
from fishidx_core.errors import require
from fishidx_core.year_class.models import OTHER_MODELS, model
from fishidx_core.year_class.models.assumptions import Steps
from fishidx_core.year_class.models.candidates import Candidate
from fishidx_core.year_class.models.distributions import Errors
from fishidx_core.year_class.models.with_catch import LARGEST_M
from fishidx_core.year_class.prepare.fleets import FleetChoice, Zeros

Lead = Literal["state-space", "plateau", "average"]
MOST_VALIDATION_YEARS = 50
LARGEST_ALLOWANCE = 1.0
LARGEST_ESCAPE, LARGEST_CREEP = 1.0, 0.2
OLD_FISH_ESCAPE, GEAR_IMPROVES = "the biggest fish keep away", "the surveys catch better each year"


@dataclass(frozen=True)
class Settings(NoneIsDefault):
    candidates: tuple[Candidate, ...] | None = None
    """None for a shortlist that suits the data."""
    fleets: tuple[FleetChoice, ...] = ()
    timing: float | None = None
    """For every fleet that is not given its own in `fleets`; None for the file's."""
    weighted: bool = True
    validate_years: int = 10
    taylor_order: int = 1
    errors: Errors = "lognormal"
    zeros: Zeros | None = None
    """None censors them, except under gamma errors, which can only leave them out."""
    allowance: float = 0.3
    """The SD of log Z that stands for what no survey can show, such as old fish that keep away from it."""
    lead: Lead = "state-space"
    """The headline: Z in the last five years; the plateau's mean over all years; or the paper's at the oldest age."""
    sized_young: bool | None = True
    """Whether a polynomial's year classes are sized at the youngest age, and not by the paper's U, which takes in
    the trend."""
    followed: int | None = None
    """The year class that is picked out in the fan; None for a strong one. It changes no estimate."""
    other_models: tuple[str, ...] | None = None
    """The keys of models to compare besides `candidates`. None is all of them beside the shortlist, else none."""
    steps: Steps = Steps()
    natural_mortality: float | None = None
    greatest_age: float | None = None
    """The page estimates M from it, where none is typed. `analyse` takes only `natural_mortality`."""
    use_catch: bool | None = None
    """False rules out a catch that is given. On the page, True also takes M from a file or the life history."""
    catch_plus_group: bool = False
    """Takes the catch's oldest age as a plus group, though the file doesn't mark it so."""
    catch_allowance: float = 0.2
    """As `allowance`, for the fit with the catch."""
    old_fish_escape: float = 0.0
    """δ: the fall in log catchability with each year of age past full selection."""
    creep: float = 0.0
    """The share by which every fleet's catchability rises each year."""
    juveniles_apart: bool = True
    """False lets a fleet of young fish have a say in the fixed curves' Z, as it had in release 0.1.0."""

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
        by_default = OTHER_MODELS * (self.candidates is None and self.about_now)
        return by_default if self.other_models is None else self.other_models

    @property
    def zero_rule(self) -> Zeros:
        return self.zeros or ("omit" if self.errors == "gamma" else "censor")

    def as_published(self) -> "Settings":
        """As the paper has it: the curves' average leads, zeros are left out, and year classes are sized by U."""
        return replace(self, lead="average", zeros="omit", sized_young=False, other_models=())

    def with_candidates(self, candidates: tuple[Candidate, ...] | None) -> "Settings":
        """Other candidates, with the other models as they are now."""
        return replace(self, candidates=candidates, other_models=self.others_compared)

    def led_by(self, lead: Lead) -> "Settings":
        """The state-space models are compared where they lead."""
        now = replace(self, other_models=OTHER_MODELS, juveniles_apart=True, sized_young=True)
        return replace(now if lead == "state-space" else replace(self, other_models=()), lead=lead)

    def check(self) -> None:
        self.steps.check()
        for key in self.others_compared:
            model(key)
        require(
            0 <= self.validate_years <= MOST_VALIDATION_YEARS and self.taylor_order >= 0,
            f"Validation takes from 0 to {MOST_VALIDATION_YEARS} years, and a Taylor order of 0 or more.",
        )
        for name, value, known in (
            ("errors", self.errors, get_args(Errors)),
            ("zeros", self.zero_rule, get_args(Zeros)),
            ("lead", self.lead, get_args(Lead)),
        ):
            require(value in known, f"The setting “{name}” must be one of {', '.join(known)}; it is {value!r}.")
        require(
            (self.errors, self.zeros) != ("gamma", "censor"),
            "Zeros can be censored only under lognormal or Student t errors. Choose one of those, or leave zeros out.",
        )
        for name, size, most in (
            ("allowance", self.allowance, LARGEST_ALLOWANCE),
            ("allowance with the catch", self.catch_allowance, LARGEST_ALLOWANCE),
            ("escape of old fish", self.old_fish_escape, LARGEST_ESCAPE),
            ("yearly rise in catchability", self.creep, LARGEST_CREEP),
        ):
            require(0 <= size <= most, f"The {name} must be from 0 to {most:g}; it is {size}.")
        m = self.natural_mortality
        require(
            m is None or 0 < m <= LARGEST_M,
            f"Natural mortality must be above 0 and at most {LARGEST_M:g} a year; it is {m}.",
        )

    def choice_for(self, fleet: str) -> FleetChoice:
        return next((choice for choice in self.fleets if choice.name == fleet), FleetChoice(fleet))

    def with_fleet(self, fleet: str, **changes: Any) -> "Settings":
        """These settings, with some fields of one fleet's choice changed."""
        others, changed = (one for one in self.fleets if one.name != fleet), replace(self.choice_for(fleet), **changes)
        return replace(self, fleets=(*others, *[changed] * (changed != FleetChoice(fleet))))
