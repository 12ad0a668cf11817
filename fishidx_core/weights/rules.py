"""The candidate rules. Each has a key for scripts, a name for tables, and a label and a sentence for a room."""

from dataclasses import dataclass, replace
from typing import Literal

from fishidx_core.display.text import counted, listed

Errors = Literal["normal", "lognormal"]


@dataclass(frozen=True)
class Regression:
    errors: Errors = "lognormal"
    last_weight: bool = True
    survey_weight: bool = True
    year_effects: bool = False
    age_effects: bool = False

    @property
    def key(self) -> str:
        return _NAMED[self][0] if self in _NAMED else "_".join([self.errors, *self._terms()])

    @property
    def name(self) -> str:
        return _NAMED[self][1] if self in _NAMED else f"{self.errors.title()}: {' + '.join(self._terms()) or 'mean'}"

    @property
    def code(self) -> str:
        """What tells it from another rule with the same label."""
        if self in _NAMED:
            return self.name.replace(" without survey", ", no survey")
        return self.errors

    def label(self, recent_years: int) -> str:
        sources = {"past size": self.last_weight, "survey": self.survey_weight, "age": self.age_effects}
        basis = listed(source for source, used in sources.items() if used) or "the average"
        return f"From {basis}" + "; good years repeat" * self.year_effects

    def _terms(self) -> list[str]:
        terms = {
            "cWlast": self.last_weight,
            "sW": self.survey_weight,
            "year": self.year_effects,
            "age": self.age_effects,
        }
        return [term for term, used in terms.items() if used]

    def sentence(self, recent_years: int) -> str:
        sources = {
            "what the same fish weighed last year": self.last_weight,
            "what they weigh in this year's survey": self.survey_weight,
            "what is usual at their age": self.age_effects,
        }
        basis = listed(source for source, used in sources.items() if used) or "the average of all fish"
        years = " A good or bad last year is expected to repeat." if self.year_effects else ""
        misses = "in proportion to size" if self.errors == "lognormal" else "as large for small fish as for big ones"
        return f"This year's weight follows from {basis}.{years} Misses are {misses}."


@dataclass(frozen=True)
class Baseline:
    rule: Literal["last_year", "recent_mean", "cohort_increment"]

    @property
    def key(self) -> str:
        return self.rule

    @property
    def name(self) -> str:
        return self.rule.replace("_", " ").capitalize()

    def label(self, recent_years: int) -> str:
        return {
            "last_year": "Same as last year",
            "recent_mean": f"Average of the last {counted(recent_years, 'year')}",
            "cohort_increment": "Past size plus usual growth",
        }[self.rule]

    def sentence(self, recent_years: int) -> str:
        recent = f"the last {counted(recent_years, 'year')}"
        return {
            "last_year": "Fish of each age weigh what fish of that age weighed last year.",
            "recent_mean": f"Fish of each age weigh the average for that age over {recent}.",
            "cohort_increment": (
                f"Fish weigh what they did last year, plus the average growth at their age over {recent}."
            ),
        }[self.rule]


@dataclass(frozen=True)
class Blend:
    """The geometric mean of the other rules that have forecast best so far."""

    size: int = 3

    @property
    def key(self) -> str:
        return "blend" if self == BLEND else f"blend_{self.size}"

    @property
    def name(self) -> str:
        return "Blend" if self == BLEND else f"Blend of {self.size}"

    def label(self, recent_years: int) -> str:
        return f"Blend of the best {counted(self.size, 'rule')}"

    def sentence(self, recent_years: int) -> str:
        return f"No one rule is trusted: take the average of the {self.size} that have forecast best so far."


Rule = Regression | Baseline | Blend


def under(rule: Rule, errors: Errors | Literal[""]) -> Rule:
    """The rule with these errors, if it is a regression and any are given."""
    return replace(rule, errors=errors) if errors and isinstance(rule, Regression) else rule


MODEL_5 = Regression("normal", year_effects=True)
MODEL_8 = Regression("lognormal")
MODEL_5_NO_SURVEY = Regression("normal", survey_weight=False, year_effects=True)
MODEL_8_NO_SURVEY = Regression("lognormal", survey_weight=False)
RECENT_MEAN = Baseline("recent_mean")
_NAMED = {
    MODEL_5: ("model5", "Model 5"),
    MODEL_8: ("model8", "Model 8"),
    MODEL_5_NO_SURVEY: ("model5_no_survey", "Model 5 without survey"),
    MODEL_8_NO_SURVEY: ("model8_no_survey", "Model 8 without survey"),
}
STANDARD_RULES: tuple[Rule, ...] = (*_NAMED, Baseline("last_year"), RECENT_MEAN, Baseline("cohort_increment"))
BLEND = Blend()
BY_AGE_AND_YEAR = Regression("lognormal", survey_weight=False, year_effects=True, age_effects=True)
"""Models 5 and 8 put all ages on one line, which suits some stocks' growth badly. This gives each age its own level."""
DEFAULT_RULES: tuple[Rule, ...] = (*STANDARD_RULES, BY_AGE_AND_YEAR, BLEND)
