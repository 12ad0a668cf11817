"""The shares at age in a later sample, as each model and each simple rule expects them.

All are given in the earlier sample's age groups, so that they can be scored alike.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import softmax

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.curve import Curve
from fishidx_core.catch_curve.design import Grouped
from fishidx_core.catch_curve.fit import Fit
from fishidx_core.catch_curve.random_classes import MOST_FISH, RandomClasses, integrated, random_classes
from fishidx_core.catch_curve.sample import AgeSample, to_plus_class

DRAWS = 400


@dataclass(frozen=True, eq=False)
class Forecast:
    shares: Array
    draws: Array | None = None
    """Samples as the model would scatter them, shaped (draw, group). A simple rule has none."""

    @property
    def limits(self) -> Array:
        """Each group's 95% band."""
        if self.draws is None:
            return np.full((2, len(self.shares)), np.nan)
        return np.quantile(self.draws, [0.025, 0.975], axis=0)


def in_groups(data: Grouped, amounts: Array) -> Array:
    """Amounts at each age from 0, as shares of the groups. They must include a fish old enough."""
    starts = data.first_ages - data.youngest_age
    totals = np.add.reduceat(to_plus_class(amounts[data.youngest_age :], starts[-1]), starts)
    return totals / totals.sum()


def as_it_was(data: Grouped, last: AgeSample) -> Forecast:
    return Forecast(in_groups(data, last.amounts))


def aged_forward(data: Grouped, last: AgeSample, gap: int, first_age: int) -> Forecast:
    """Fully caught fish move up by the gap, and share what those ages held before. Younger ages stay as they were."""
    amounts = np.pad(last.amounts, (0, gap))
    moved = np.pad(last.amounts, (gap, 0))[first_age + gap :]
    if last.ending == "stops":
        moved[-gap:] = 0
    if moved.any():
        amounts[first_age + gap :] = moved * amounts[first_age + gap :].sum() / moved.sum()
    return Forecast(in_groups(data, amounts))


def by_case(fit: Fit, gap: int, random: np.random.Generator) -> Forecast:
    """The same curve, with its strong year classes older by the gap."""
    data = fit.curve.data
    older = tuple(age + gap for age in data.anomalies)
    # The groups stay as they are; only the check that each strong class lies within them must give way.
    moved = replace(data, anomalies=older, plus_age=data.plus_age + gap)
    shares = Curve(moved, fit.curve.case).proportions(fit.theta[None])[0]
    return Forecast(shares, fit.errors.simulate(shares, fit.spread, DRAWS, random))


def mixture(forecasts: Sequence[Forecast], weights: Array, random: np.random.Generator) -> Forecast:
    draws = np.array([one.draws for one in forecasts])
    chosen = random.choice(len(forecasts), DRAWS, p=weights)
    return Forecast(weights @ np.array([one.shares for one in forecasts]), draws[chosen, np.arange(DRAWS)])


def by_random_classes(
    line: RandomClasses, data: Grouped, last: AgeSample, gap: int, random: np.random.Generator
) -> Forecast:
    """The line, with each year class as strong as it was in the last sample. Before it, ages keep their usual share."""
    sample, first = line.sample, line.first_age
    slope = line.slope if sample.ending == "stops" else line.z
    # Far enough for the last group to have all but a thousandth of its fish.
    end = data.last_age if sample.ending == "stops" else sample.last_age + gap + min(int(7 / slope), 200)
    usual = line.level - slope * (np.arange(end + 1) - first)
    young = sample.amounts[:first] * line.counts.sum() / sample.amounts[first:].sum()
    usual[:first] = np.log(np.maximum(young, 1e-9)) - line.sd**2 / 2
    # One sample can't tell a young year class's strength from how well it is caught; several can.
    known = np.arange(data.youngest_age if sample.is_pooled else first, min(sample.last_age, last.last_age))
    known = known[known + gap <= end]
    sd = random_classes(last, first).sd if sample.is_pooled else line.sd
    centre, variance = usual.copy(), np.full(len(usual), sd**2)
    if last.amounts[known].any():
        counts = last.amounts[known] * min(last.fish_from(known[0]), MOST_FISH) / last.amounts[known[0] :].sum()
        scale = counts.sum() / np.exp(usual[known] + sd**2 / 2).sum()
        _, effects, squares, _ = integrated(counts, usual[known] + np.log(scale), sd)
        centre[known + gap] += effects
        variance[known + gap] = np.maximum(squares - effects**2, 0)
    centre, variance = centre[data.youngest_age :], variance[data.youngest_age :]
    logs = np.vstack([centre + variance / 2, random.normal(centre, np.sqrt(variance), (DRAWS, len(centre)))])
    totals = np.add.reduceat(softmax(logs, axis=1), data.first_ages - data.youngest_age, axis=1)
    shares = totals / totals.sum(axis=1, keepdims=True)
    fish = int(np.clip(last.fish_from(data.youngest_age), 1, MOST_FISH))
    return Forecast(shares[0], random.multinomial(fish, shares[1:]) / fish)
