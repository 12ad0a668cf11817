"""What the user can choose."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

from fishidx_core.errors import require
from fishidx_core.weights.models import DEFAULT_RULES, Blend, Regression, Rule
from fishidx_core.weights.models.rule import Basis, Errors
from fishidx_core.weights.prepare import GRAMS, Unit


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
    without: tuple[Basis, ...] = ()
    """What no rule may rest on. A regression loses that term, and a simple rule that needs it is left out."""

    def applied(self, rule: Rule) -> Rule | None:
        if isinstance(rule, Regression):
            return replace(rule.without(self.without), errors=self.errors or rule.errors)
        return None if set(rule.rests_on) & set(self.without) else rule

    @property
    def applied_rules(self) -> tuple[Rule, ...]:
        return tuple(dict.fromkeys(filter(None, map(self.applied, self.rules))))

    def check(self) -> None:
        rules, bases = self.applied_rules, get_args(Basis)
        blends = [rule for rule in rules if isinstance(rule, Blend)]
        require(self.recent_years >= 1, "The recent mean needs at least one year.")
        require(self.validate_years >= 0, "The number of validation years can't be negative.")
        require(set(self.without) <= set(bases), f"A forecast can do without only these: {', '.join(bases)}.")
        require(len(rules) > len(blends) or not self.without, "Every chosen rule rests on what has been switched off.")
        require(len(rules) > len(blends), "Choose at least one rule" + " besides the blend" * bool(blends) + ".")
        require(all(blend.size >= 1 for blend in blends), "A blend needs at least one rule.")
        require(self.errors in ("", *get_args(Errors)), f"The errors must be normal or lognormal, not {self.errors!r}.")
        require({self.unit, self.survey_unit} <= {"", *GRAMS}, f"A unit must be one of {', '.join(GRAMS)}.")
