"""The one list of models. Each differs from the first in one assumption."""

from dataclasses import dataclass
from typing import Any

from fishidx_core.display.text import listed, quoted
from fishidx_core.errors import require
from fishidx_core.statistics.problem import Model
from fishidx_core.whole_stock.models.equations import Assumptions, Equations
from fishidx_core.whole_stock.models.fit import StockFit

STEADY = 0.001
"""A yearly step so small is none."""


@dataclass(frozen=True)
class StockModel(Model[StockFit]):
    words: tuple[str, str, str]
    """Its key, its name, and what it assumes."""
    assumptions: Assumptions = Assumptions()

    @property
    def key(self) -> str:
        return self.words[0]

    @property
    def name(self) -> str:
        return self.words[1]

    @property
    def sentence(self) -> str:
        return self.words[2]

    def fit(self, problem: Any) -> StockFit:
        return StockFit(Equations(problem.data, self.assumptions), problem.errors, problem.fit_near(self))


USUAL = StockModel(
    (
        "usual",
        "Fishing gear changes slowly",
        "The ages that the fleet takes, and how well each survey catches, may drift.",
    )
)
MISSES_OLDEST = StockModel(
    ("oldest-missed", "The biggest fish keep away", "The oldest fish are fished only 60% as hard as the next."),
    Assumptions(oldest_missed=0.5),
)
MODELS = (
    USUAL,
    StockModel(
        ("steady-gear", "The fleet always takes the same ages", "Fishing rises and falls at all ages alike."),
        Assumptions(selectivity_step=STEADY),
    ),
    StockModel(
        ("steady-surveys", "The surveys never change", "Each survey catches the same share of the fish every year."),
        Assumptions(catchability_step=STEADY),
    ),
    StockModel(
        ("old-fish-alike", "Surveys catch old fish alike", "Past a certain age, no fish keeps away from a survey."),
        Assumptions(old_fish_alike=True),
    ),
    MISSES_OLDEST,
)


def model(key: str) -> StockModel:
    known = {one.key: one for one in MODELS}
    require(key in known, f"There is no model {quoted(key)}. The models are {listed(known)}.")
    return known[key]
