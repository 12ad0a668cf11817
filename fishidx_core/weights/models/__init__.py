"""The one list of rules. A new one is a file that makes a `SimpleRule`, and a line here."""

from dataclasses import dataclass

from fishidx_core.display.text import listed, quoted
from fishidx_core.errors import InputError, require
from fishidx_core.weights.models.blend import BLEND, Blend
from fishidx_core.weights.models.regression import BY_AGE_AND_YEAR, EVERY_REGRESSION, NAMED, Regression
from fishidx_core.weights.models.simple import COHORT_INCREMENT, LAST_YEAR, RECENT_MEAN, SimpleRule

MODELS: tuple[Regression | SimpleRule | Blend, ...] = (
    *NAMED,
    LAST_YEAR,
    RECENT_MEAN,
    COHORT_INCREMENT,
    BY_AGE_AND_YEAR,
    BLEND,
)
SIMPLE = {one.key: one for one in MODELS if isinstance(one, SimpleRule)}


@dataclass(frozen=True)
class Baseline:
    """A simple rule as settings hold it: by its key."""

    rule: str

    def __post_init__(self) -> None:
        require(self.rule in SIMPLE, f"No simple rule is called {quoted(self.rule)}. They are {listed(SIMPLE)}.")


ChosenRule = Regression | Baseline | Blend
DEFAULT_RULES = tuple(Baseline(one.key) if isinstance(one, SimpleRule) else one for one in MODELS)


def model(key: str) -> Regression | SimpleRule | Blend:
    """A listed rule, or any regression that can be built."""
    for rule in (*MODELS, *EVERY_REGRESSION):
        if rule.key == key:
            return rule
    raise InputError(f"No rule is called {quoted(key)}. The rules are {', '.join(one.key for one in MODELS)}.")
