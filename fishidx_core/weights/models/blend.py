"""The geometric mean of the other rules that have forecast best. Each year's are chosen from earlier years alone."""

from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.weights.validation import Rule, RuleFit, Weights, sum_before

MEMORY = 20
"""The years of past forecasts that choose the rules, and that give the range."""


@dataclass(frozen=True)
class Blend(Rule):
    size: int = 3
    name = "The rules that forecast best are averaged"

    @property
    def key(self) -> str:
        return "blend" if self == BLEND else f"blend_{self.size}"

    @property
    def code(self) -> str:
        return self.title

    @property
    def sentence(self) -> str:
        return f"No one rule is trusted: take the average of the best so far, up to {self.size} of them."

    def fit(self, problem: Weights) -> RuleFit:
        return BlendFit(self, problem)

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


class BlendFit(RuleFit):
    why_no_aicc = "not one fit"

    def __init__(self, rule: Blend, problem: Weights) -> None:
        super().__init__(rule, problem)
        # Until there are forecasts to judge by, the simple rules come first.
        fits = sorted(problem.singles, key=lambda fit: fit.observations > 0)
        weights = np.array([fit.forecasts[..., 0] for fit in fits])
        usable = (np.isfinite(weights) & ~np.array([fit.fell_back for fit in fits])).any(axis=2)
        self.weight, chosen = rule.forecast(weights, usable, problem.series.catch, problem.scorable)
        self.weight[np.isnan(problem.recent_mean[..., 0])] = np.nan  # Its rules have no recent record at such an age.
        self.members = [list(compress(fits, year)) for year in chosen.T]

    @cached_property
    def own_forecasts(self) -> Array:
        return self.problem.ranged(self.weight, MEMORY)
