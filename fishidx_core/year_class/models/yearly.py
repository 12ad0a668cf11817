"""A quantity for each year, or year class, with the covariance that its means and changes need."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array, Years


@dataclass(frozen=True, eq=False)
class Estimates:
    years: Array
    values: Array
    covariance: Array

    def table(self) -> pd.DataFrame:
        return pd.DataFrame({"estimate": self.values, "se": np.sqrt(np.diag(self.covariance).clip(0))}, self.years)

    def mean(self, years: Years) -> tuple[float, float]:
        """From the first of the years to the last, with its SE."""
        return self._combined(self._shares(years))

    def change(self, before: Years, after: Years) -> tuple[float, float]:
        """The later mean less the earlier, with its SE."""
        return self._combined(self._shares(after) - self._shares(before))

    def combined(self, weights: Array, years: ArrayLike) -> tuple[Array, Array]:
        """Each row of weights on these years, with its SE. A year beyond the ends counts as the nearest."""
        weights = weights @ np.eye(len(self.years))[np.searchsorted(self.years, years).clip(max=len(self.years) - 1)]
        return weights @ self.values, np.sqrt((weights @ self.covariance * weights).sum(axis=-1).clip(0))

    def centred(self) -> "Estimates":
        """Each less the mean of all."""
        centring = np.eye(len(self.years)) - 1 / len(self.years)
        return Estimates(self.years, centring @ self.values, centring @ self.covariance @ centring)

    def _shares(self, years: Years) -> Array:
        within = (self.years >= years[0]) & (self.years <= years[1])
        return within / within.sum()

    def _combined(self, weights: Array) -> tuple[float, float]:
        value, se = self.combined(weights, self.years)
        return float(value), float(se)
