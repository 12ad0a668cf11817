"""The geometric mean of the other rules that have forecast best. Each year's are chosen from earlier years alone."""

from dataclasses import dataclass

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.display.text import counted
from fishidx_core.weights.models.past_years import sum_before

MEMORY = 20
"""The years of past forecasts that choose the rules, and that give the range."""


@dataclass(frozen=True)
class Blend:
    size: int = 3
    code = ""
    rests_on = ()
    why_no_aicc = "Not one fit"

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

    def forecast(self, weights: Array, usable: Array, observed: Array, scored: Array) -> tuple[Array, Array]:
        """The weights, and by rule and year whether a rule was chosen. A tie goes to the earlier rule.

        `weights` is shaped (rule, year, age), and `usable` (rule, year) says which have a forecast of their own.
        """
        losses = np.where(scored, (weights / observed - 1) ** 2, 0).sum(axis=2)
        record = np.where(usable, sum_before(losses.T, MEMORY).T, np.inf)
        chosen = (record.argsort(axis=0, kind="stable").argsort(axis=0) < self.size) & usable
        logs, count = np.log(np.where(chosen[..., None], weights, 1)), chosen.sum(axis=0)[:, None]
        return np.exp(logs.sum(axis=0) / np.where(count > 0, count, np.nan)), chosen


BLEND = Blend()
