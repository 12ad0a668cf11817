"""The posterior of one fit under uniform priors, and two years compared."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Progress, no_progress
from fishidx_core.catch_curve.models.cases import CaseFit
from fishidx_core.catch_curve.models.sampler import sample_box
from fishidx_core.display.text import chance
from fishidx_core.statistics import convergence

DRAWS = 12_800


@dataclass(frozen=True, eq=False, repr=False)
class Posterior:
    fit: CaseFit
    draws: Array
    """Shaped (chain, draw, parameter), in the order of `names`."""

    def __repr__(self) -> str:
        return f"<Posterior of {self.fit.name}: {len(self.z)} draws, median Z = {np.median(self.z):.3g}. See .table>"

    @property
    def names(self) -> list[str]:
        return list(self.fit.ranges)

    @property
    def z(self) -> Array:
        return self.draws[:, :, 0].ravel()

    @cached_property
    def table(self) -> pd.DataFrame:
        table = convergence.diagnose(self.draws, self.names)
        table.insert(1, "mode", list(self.fit.estimates.values()))
        return table

    @property
    def warning(self) -> str:
        return convergence.unconverged(self.table)


def posterior(fit: CaseFit, draws: int = DRAWS, seed: int = 1, progress: Progress = no_progress) -> Posterior:
    def log_likelihood(values: Array) -> Array:
        return -fit.errors.nll(fit.curve.proportions(values[:, : len(fit.theta)]), values[:, -1])

    lower, upper = np.array(list(fit.ranges.values())).T
    return Posterior(fit, sample_box(log_likelihood, lower, upper, draws, seed, progress))


@dataclass(frozen=True, eq=False, repr=False)
class MortalityChange:
    early: Posterior
    late: Posterior
    ratios: Array
    """Draws of the later Z divided by the earlier."""

    def __repr__(self) -> str:
        return f"<{self.sentence}>"

    @property
    def probability_of_rise(self) -> float:
        return float((self.ratios > 1).mean())

    @property
    def table(self) -> pd.DataFrame:
        early, late = (one.fit.curve.data.sample.label for one in (self.early, self.late))
        draws = {
            f"Z in {early} ({self.early.fit.name})": self.early.z,
            f"Z in {late} ({self.late.fit.name})": self.late.z,
            "Ratio of Z, r": self.ratios,
            "Implied F/M = r − 1": self.ratios - 1,
        }
        rows = [(name, *np.quantile(values, [0.5, 0.025, 0.975])) for name, values in draws.items()]
        return pd.DataFrame(rows, columns=["quantity", "median", "lower", "upper"])

    @property
    def sentence(self) -> str:
        early, late = (one.fit.curve.data.sample.when for one in (self.early, self.late))
        middle, lower, upper = np.quantile(self.ratios, [0.5, 0.025, 0.975])
        return (
            f"Mortality in {late} was about {middle:.1f} times that in {early}, probably between {lower:.1f} "
            f"and {upper:.1f}. The chance that it rose is {chance(self.probability_of_rise)}."
        )

    @property
    def assumption(self) -> str:
        early = self.early.fit.curve.data.sample.when
        implied = float(np.median(self.ratios)) - 1
        premise = f"If the stock was unfished in {early} and natural mortality M has not changed, "
        if implied <= 0:
            return premise + "Z could not have fallen. So these samples give no F/M."
        return premise + f"fishing mortality F is about {implied:.1f} times M. If it was already fished, F/M is higher."


def mortality_change(early: Posterior, late: Posterior, seed: int = 1) -> MortalityChange:
    count = min(len(early.z), len(late.z))
    # Both may have come from one seed; shuffling makes the pairs independent.
    shuffled = np.random.default_rng(seed).permutation(early.z)
    return MortalityChange(early, late, late.z[:count] / shuffled[:count])
