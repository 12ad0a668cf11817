"""Simulated samples of lengths, with known truth. Unlike the estimators' fish, these grow unequally, come in uneven
year classes, and are caught by their own length, so that the fast growers go first."""

from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import expit, ndtri

from fishidx_core.data import from_frame

STEPS, GROWTH_TYPES, LAST_YEAR = 12, 21, 2024


class LengthFishery:
    """Arrays are shaped (growth type, month of age). What is not fixed is drawn."""

    def __init__(self, seed=0, **fixed):
        self.random = random = np.random.default_rng(seed)
        self.linf, self.k = np.exp(random.uniform(np.log([20, 0.1]), np.log([120, 0.8])))
        self.m_over_k, self.f_over_m = random.uniform([1, 0.3], [2, 2])
        self.spread, self.recruitment_sd, self.caught_at = random.uniform([0.05, 0.2, 0.3], [0.1, 0.6, 0.55])
        self.fish = round(np.exp(random.uniform(np.log(300), np.log(3000))))
        vars(self).update(fixed)
        self.m = self.m_over_k * self.k
        self.f, self.half_caught = self.f_over_m * self.m, self.caught_at * self.linf
        self.half_mature, self.z = 0.6 * self.linf, self.m + self.f
        self.ages = (np.arange(STEPS * int(8 / self.m + 1)) + 0.5) / STEPS
        own_linf = self.linf * (1 + self.spread * ndtri((np.arange(GROWTH_TYPES) + 0.5) / GROWTH_TYPES))
        self.lengths = np.outer(own_linf, -np.expm1(-self.k * self.ages))

    def _fished(self, effort=1.0, size=None):
        """The numbers from one recruit, and the catch."""
        f = effort * self.f * expit((self.lengths - (size or self.half_caught)) / (0.025 * self.linf))
        z = (self.m + f) / STEPS
        numbers = np.exp(z - np.cumsum(z, axis=1))
        return numbers, numbers * f / (self.m + f) * -np.expm1(-z)

    def change(self, effort=1.0, size=None):
        """The catch and the spawners in the long run, over those of carrying on."""
        mature = expit((self.lengths - self.half_mature) / (0.025 * self.linf))
        then, now = (np.array(one) * self.lengths**3 for one in (self._fished(effort, size), self._fished()))
        return then[1].sum() / now[1].sum(), (then[0] * mature).sum() / (now[0] * mature).sum()

    @cached_property
    def _year_classes(self):
        return self.random.lognormal(0, self.recruitment_sd, len(self.ages) // STEPS + 50)

    def measured(self, years=1, aged=0):
        """A row for each fish, from all through each year. Some of each year's are aged, at random."""
        parts = []
        for back in range(years):
            caught = (self._fished()[1] * self._year_classes[self.ages.astype(int) + back]).ravel()
            drawn = self.random.choice(caught.size, self.fish, p=caught / caught.sum())
            lengths = self.lengths.ravel()[drawn] * self.random.normal(1, 0.015, self.fish)
            ages = np.where(np.arange(self.fish) < aged, self.ages[drawn % len(self.ages)] // 1, np.nan)
            parts.append(pd.DataFrame({"year": LAST_YEAR - back, "length": lengths.round(1), "age": ages}))
        return pd.concat(parts, ignore_index=True)

    def table(self, years=1, aged=0):
        return from_frame("lengths", self.measured(years, aged).assign(count=1, width=0.1), "simulated")
