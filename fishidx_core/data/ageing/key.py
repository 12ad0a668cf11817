"""The age-length key: Quinn and Deriso (1999), Quantitative Fish Dynamics, chapter 8."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array

ROUND_WIDTHS = [step * 10.0**power for power in range(-3, 5) for step in (1, 2, 2.5, 5) if (step, power) != (2.5, 0)]


def suggested_width(lengths: Array) -> float:
    """The lengths' own classes if they come in classes, or else a round width that makes 10 to 25 of them.

    Classes wider than those in which the fish were picked for ageing would bias the key, so this errs narrow.
    """
    different = np.unique(lengths)
    if len(different) < 2:
        return 1.0
    step, reach = round(float(np.diff(different).min()), 6), float(np.ptp(different))
    if step >= 0.5 and reach / step <= 50:
        return step
    return next((width for width in ROUND_WIDTHS if width >= reach / 25), ROUND_WIDTHS[-1])


@dataclass(frozen=True, eq=False)
class AgeLengthKey:
    """One sample, as rows of a length, an age (NaN if not aged) and a number of fish."""

    lengths: Array
    ages: Array
    fish: Array
    width: float

    @cached_property
    def _aged(self) -> Array:
        return np.isfinite(self.ages) & (self.fish > 0)

    @cached_property
    def own_class(self) -> Array:
        return np.floor(self.lengths / self.width + 1e-9)

    @cached_property
    def classes(self) -> Array:
        """Those with aged fish, as multiples of the width."""
        return np.unique(self.own_class[self._aged])

    @cached_property
    def _position(self) -> Array:
        """Each row's place among `classes`: the nearest, and the shorter on a tie."""
        return np.searchsorted((self.classes[:-1] + self.classes[1:]) / 2, self.own_class)

    @cached_property
    def measured(self) -> float:
        return float(self.fish.sum())

    @cached_property
    def moved(self) -> float:
        """The fish whose own class has none aged."""
        return float(self.fish[self.classes[self._position] != self.own_class].sum())

    @cached_property
    def _alpha(self) -> Array:
        return np.bincount(self._position, self.fish).clip(0) / self.measured

    @cached_property
    def _members(self) -> Array:
        """Shaped (class, aged row): the row's fish, in its class."""
        return (self._position[self._aged] == np.arange(len(self.classes))[:, None]) * self.fish[self._aged]

    @property
    def stands_for(self) -> Array:
        """For each aged row, the measured fish that one of its fish stands for."""
        return (self.measured * self._alpha / self._members.sum(axis=1))[self._position[self._aged]]

    def class_means(self, values: Array) -> Array:
        """For each aged row, the mean of those rows' values in its class."""
        return (self._members @ values / self._members.sum(axis=1, keepdims=True))[self._position[self._aged]]

    @cached_property
    def age_levels(self) -> Array:
        return np.unique(self.ages[self._aged])

    @cached_property
    def _is_age(self) -> Array:
        """Shaped (aged row, age)."""
        return (self.ages[self._aged][:, None] == self.age_levels).astype(float)

    @cached_property
    def counts(self) -> Array:
        """The aged fish, shaped (class, age)."""
        return self._members @ self._is_age

    def _moments(self, scores: Array, members: Array) -> tuple[Array, Array]:
        """The mean of each column of scores over all the measured fish, and that mean's variance."""
        n = members.sum(axis=1, keepdims=True)
        means = members @ scores / n
        spread = (members @ scores**2 / n - means**2).clip(0)
        within = np.where(n > 1, spread / np.maximum(n - 1, 1e-9), 0)
        mean = self._alpha @ means
        return mean, self._alpha**2 @ within + self._alpha @ (means - mean) ** 2 / self.measured

    def shares(self) -> pd.DataFrame:
        share, variance = self._moments(np.eye(len(self.age_levels)), self.counts)
        aged = self.counts.sum(axis=0)
        return pd.DataFrame({"age": self.age_levels, "aged": aged, "share": share, "se": np.sqrt(variance)})

    def by_class(self) -> Array:
        """The measured fish of each row's own class shared out among the ages, shaped (row, age)."""
        return (self.counts / self.counts.sum(axis=1, keepdims=True))[self._position] * self.fish[:, None]

    def means(self, values: Array) -> pd.DataFrame:
        """Of a length or weight, at each age. A fish with no value counts as not aged."""
        if np.isnan(values[self._aged]).any():
            return replace(self, ages=np.where(np.isnan(values), np.nan, self.ages)).means(values)
        y, is_age = values[self._aged][:, None], self._is_age
        share = self._moments(is_age, self._members)[0]
        share = np.where(share > 0, share, np.nan)
        mean = self._moments(is_age * y, self._members)[0] / share
        sd = np.sqrt(self._moments(is_age * (y - mean) ** 2, self._members)[0] / share)
        se = np.sqrt(self._moments(is_age * (y - mean) / share, self._members)[1])
        aged = self.counts.sum(axis=0)
        spread = {"sd": np.where(aged > 1, sd, np.nan), "se": np.where(aged > 1, se, np.nan)}
        return pd.DataFrame({"age": self.age_levels, "aged": aged, "mean": mean} | spread)

    def effective_sizes(self) -> pd.DataFrame:
        """From each age upward: the random sample that would give the mean age, and the shares, as precisely."""
        ages, aged = self.age_levels, self.counts.sum(axis=0)
        share = self._moments(np.eye(len(ages)), self.counts)[0]
        sizes = []
        for first in range(len(ages)):
            older = (np.arange(len(ages)) >= first).astype(float)
            total = max(share @ older, 1e-300)
            q = share * older / total
            centred = np.column_stack([ages - q @ ages, np.eye(len(ages)) - q])
            variances = self._moments(older[:, None] * centred / total, self.counts)[1] if q.max() < 1 else np.zeros(2)
            spreads = (q @ centred[:, 0] ** 2, q @ (1 - q))
            sizes.append(
                [
                    min(spread / variance, total * self.measured) if variance > 1e-20 else aged @ older
                    for spread, variance in zip(spreads, (variances[0], variances[1:].sum()), strict=True)
                ]
            )
        return pd.DataFrame(sizes, columns=["effective_n", "composition_n"]).assign(age=ages)
