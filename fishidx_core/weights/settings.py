"""What the user can choose."""

from dataclasses import dataclass, replace
from typing import Literal

from fishidx_core.declared import Declared, setting
from fishidx_core.errors import require
from fishidx_core.weights.models import DEFAULT_RULES, SIMPLE, Baseline, Blend, ChosenRule, Regression
from fishidx_core.weights.models.regression import Errors
from fishidx_core.weights.prepare import Unit
from fishidx_core.weights.validation import BELIEFS, Basis, Rule

UNITS = {"": "Not stated", "g": "Grams", "kg": "Kilograms", "lb": "Pounds"}
_UNIT = "This names the file's unit. Survey weights are converted to the unit of the catch weights."


@dataclass(frozen=True)
class Settings(Declared):
    rules: tuple[ChosenRule, ...] = DEFAULT_RULES
    ages: tuple[int, int] | None = None
    """The regression's ages. Other ages take the recent mean."""
    years: tuple[int, int] | None = None
    """The years that the regressions are fitted to."""
    recent_years: int = setting(3, "Years in the recent mean (n)", "Also those in the mean growth increment.", (1, 300))
    validate_years: int = setting(20, "Years to test on", "Each is forecast from earlier years alone.", (0, 300))
    unit: Unit = setting("", "Catch weights are in", _UNIT, choices=UNITS)
    survey_unit: Unit = setting("", "Survey weights are in", _UNIT, choices=UNITS)
    errors: Errors | Literal[""] = setting(
        "",
        "Errors",
        "Lognormal misses grow with the size of the fish; normal ones don't. "
        "In the paper, Model 5 is normal and Model 8 is lognormal.",
        choices={"": "As in the paper", "lognormal": "Lognormal", "normal": "Normal"},
    )
    headline_age: int | None = setting(None, "Age in the answer", "Any age with recent weights will do.", (0, 999))
    without: tuple[Basis, ...] = ()
    """What no rule may rest on. A regression loses that term, and a simple rule that needs it is left out."""
    model: str | None = setting(None, "Model", "The key of the rule that gives the answer, such as model8.")

    @property
    def for_fitting(self) -> "Settings":
        """Without the choices that need no new fit."""
        return self.with_defaults("model", "headline_age")

    def applied(self, rule: ChosenRule) -> Rule | None:
        if isinstance(rule, Regression):
            return replace(rule.without(self.without), errors=self.errors or rule.errors)
        own = replace(SIMPLE[rule.rule], recent_years=self.recent_years) if isinstance(rule, Baseline) else rule
        return None if set(own.rests_on) & set(self.without) else own

    @property
    def applied_rules(self) -> tuple[Rule, ...]:
        return tuple(dict.fromkeys(filter(None, map(self.applied, self.rules))))

    def check(self) -> None:
        super().check()
        rules = self.applied_rules
        blends = [rule for rule in rules if isinstance(rule, Blend)]
        require(set(self.without) <= set(BELIEFS), f"A forecast can do without only these: {', '.join(BELIEFS)}.")
        require(len(rules) > len(blends) or not self.without, "Every chosen rule rests on what has been switched off.")
        require(len(rules) > len(blends), "Choose at least one rule" + " besides the blend" * bool(blends) + ".")
        require(all(blend.size >= 1 for blend in blends), "A blend needs at least one rule.")
