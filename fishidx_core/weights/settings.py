"""What the user can choose."""

from dataclasses import dataclass
from typing import Literal

from fishidx_core.errors import require
from fishidx_core.weights.rules import DEFAULT_RULES, Blend, Errors, Rule, under
from fishidx_core.weights.series import Unit


@dataclass(frozen=True)
class Settings:
    rules: tuple[Rule, ...] = DEFAULT_RULES
    ages: tuple[int, int] | None = None
    """The regression's ages. Other ages take the recent mean."""
    years: tuple[int, int] | None = None
    """The years that the regressions are fitted to."""
    recent_years: int = 3
    validate_years: int = 20
    unit: Unit = ""
    """Of the catch weights and of all results; empty for whatever the file says."""
    survey_unit: Unit = ""
    errors: Errors | Literal[""] = ""
    """For every rule. Empty leaves each regression its own, and the other rules lognormal."""
    headline_age: int | None = None
    """None for the middle of the regression's ages."""

    @property
    def applied_rules(self) -> tuple[Rule, ...]:
        return tuple(dict.fromkeys(under(rule, self.errors) for rule in self.rules))

    def check(self) -> None:
        blends = [rule for rule in self.rules if isinstance(rule, Blend)]
        require(self.recent_years >= 1, "The recent mean needs at least one year.")
        require(self.validate_years >= 0, "The number of validation years can't be negative.")
        require(len(self.rules) > len(blends), "Choose at least one rule" + " besides the blend" * bool(blends) + ".")
        require(all(blend.size >= 1 for blend in blends), "A blend needs at least one rule.")
        require(
            self.errors in ("", "normal", "lognormal"), f"The errors must be normal or lognormal, not {self.errors!r}."
        )
