"""The rows of a first screen, their lines in its picture, and whether the choice between them matters."""

import math
from dataclasses import dataclass
from typing import Any

from fishidx_core.aliases import Estimate
from fishidx_core.display.comparison import Measure
from fishidx_core.display.plotting import BLUE, GREEN, RED, Trace, line
from fishidx_core.display.text import listed

STYLES = {"A": (BLUE, "solid"), "B": (RED, "dash"), "C": (GREEN, "dot")}


@dataclass(frozen=True, eq=False)
class Contender:
    analysis: Any
    """The page's own kind of result, under this row's settings."""
    name: str
    """What it assumes, in a plain sentence."""
    question: str = ""
    """The key of the room's question that it answers, if it is one answer away from the lead."""
    taken_for_granted: str = ""
    """What the lead assumes in its place."""
    letter: str = "A"
    verdict: str = ""
    credible: bool = True
    """It isn't if it is known to be biased, or forecast clearly worse than the lead."""
    shown: bool = False

    @property
    def answer(self) -> Estimate:
        return self.analysis.answer(self.analysis.fit)

    @property
    def colour(self) -> str:
        return STYLES[self.letter][0]

    def line(self, x: Any, y: Any) -> Trace:
        return line(x, y, self.letter, self.colour, 5 if self.shown else 3, STYLES[self.letter][1])


@dataclass(frozen=True, eq=False)
class Shortlist:
    contenders: tuple[Contender, ...]
    """The lead first."""
    measure: Measure

    @property
    def verdict(self) -> str:
        """The choice matters if the credible answers span over a quarter of the lead's range, which is about its SE."""
        measure, limits = self.measure, self.contenders[0].answer[1:]
        answers = {
            one.letter: one.answer[0] for one in self.contenders if one.credible and math.isfinite(one.answer[0])
        }
        width = measure.stretched(limits[1]) - measure.stretched(limits[0])
        if len(answers) < 2 or math.isnan(width):
            credible = [one.credible for one in self.contenders[1:]]
            return "The evidence favours A." if credible and not any(credible) else ""
        spread = measure.stretched(max(answers.values())) - measure.stretched(min(answers.values()))
        who = "they" if len(answers) == len(self.contenders) else listed(answers)
        matters, lying = ("matters", "far apart") if spread > width / 4 else ("matters little", "close together")
        return (
            f"The choice {matters}: {who} give {measure.between(list(answers.values()))}, "
            f"{lying} beside A's own range of {measure.between(limits)}."
        )
