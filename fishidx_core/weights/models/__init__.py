"""The rules. A new one is a file here that makes a `SimpleRule`, and a line in MODELS."""

from dataclasses import dataclass

from fishidx_core.display.text import counted, listed, quoted
from fishidx_core.errors import InputError, require
from fishidx_core.weights.models import cohort_increment, last_year, recent_mean
from fishidx_core.weights.models.blend import BLEND, Blend
from fishidx_core.weights.models.regression import BY_AGE_AND_YEAR, EVERY_REGRESSION, NAMED, Regression
from fishidx_core.weights.models.rule import Basis, SimpleRule

MODELS: tuple[Regression | SimpleRule | Blend, ...] = (
    *NAMED,
    last_year.RULE,
    recent_mean.RULE,
    cohort_increment.RULE,
    BY_AGE_AND_YEAR,
    BLEND,
)
_SIMPLE = {one.key: one for one in MODELS if isinstance(one, SimpleRule)}


@dataclass(frozen=True)
class Baseline:
    """A simple rule as settings hold it: by its key."""

    rule: str
    code = ""
    why_no_aicc = "Nothing is fitted"

    def __post_init__(self) -> None:
        require(self.rule in _SIMPLE, f"No simple rule is called {quoted(self.rule)}. They are {listed(_SIMPLE)}.")

    @property
    def key(self) -> str:
        return self.rule

    @property
    def name(self) -> str:
        return self.rule.replace("_", " ").capitalize()

    @property
    def formula(self) -> SimpleRule:
        return _SIMPLE[self.rule]

    @property
    def rests_on(self) -> tuple[Basis, ...]:
        return self.formula.rests_on

    def label(self, recent_years: int) -> str:
        return self.formula.label.format(recent=counted(recent_years, "year"))

    def sentence(self, recent_years: int) -> str:
        return self.formula.sentence.format(recent=counted(recent_years, "year"))


Rule = Regression | Baseline | Blend
DEFAULT_RULES: tuple[Rule, ...] = tuple(Baseline(one.key) if isinstance(one, SimpleRule) else one for one in MODELS)
RECENT_MEAN = Baseline(recent_mean.RULE.key)
STANDARD_RULES = (*NAMED, Baseline(last_year.RULE.key), RECENT_MEAN, Baseline(cohort_increment.RULE.key))
"""The paper's rules, with the three simplest."""


def model(key: str) -> Rule:
    """A listed rule, or any regression that can be built."""
    for rule in (*DEFAULT_RULES, *EVERY_REGRESSION):
        if rule.key == key:
            return rule
    raise InputError(f"No rule is called {quoted(key)}. The rules are {', '.join(one.key for one in MODELS)}.")
