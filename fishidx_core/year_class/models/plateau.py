"""The plateau model. Fleet f catches fish fully from age F_f, and only those ages measure Z:

    log cpue = U_c + q(f, min(age, F_f)) − (Z summed over the years lived since the least F) + error

Z is constant, a line in year, or two lines that meet in the middle year.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array
from fishidx_core.year_class.models.curve_basis import LEVEL, SLOPE, TREND, Basis, Catching, Selectivity, Switches
from fishidx_core.year_class.prepare import Observations, full_age


@dataclass(frozen=True, eq=False)
class Plateau(Basis):
    letter, levels_off = "P", True
    catching: ClassVar[dict[Selectivity, Catching]] = {
        "plateau": Catching(
            "plateau",
            "Young fish escape",
            "young fish poorly, and all older fish equally well",
            "each misses some young fish but catches all older ones equally well",
        )
    }

    @staticmethod
    def formula(switches: Switches) -> str:
        size = "U_c" if switches.year_classes == "shared" else "U_{cf}"
        yearly = ("Z" if switches.slope == "common" else "Z_f") + "".join([" + Z_1 y", " + Z_2 |y|"][: switches.degree])
        return (
            rf"\log \mathrm{{cpue}} = {size} + q_{{f,\,\min(a, F_f)}}"
            rf" - \sum_{{\text{{years lived}}}} ({yearly}) + \varepsilon"
        )

    @classmethod
    def of(cls, data: Observations, order: int) -> "Plateau":
        year, age, fleet = data.rows["year"].to_numpy(), data.rows["age"].to_numpy(), data.fleet_index
        chosen = [age.max() if name in data.juveniles else data.full_ages.get(name) for name in data.fleets]
        full, seen = np.array(list(map(full_age, data.mean_logs, chosen))), np.isfinite(data.mean_logs)
        measuring = (seen & (np.arange(seen.shape[1]) >= full[:, None])).sum(axis=1) > 1
        measured = year[measuring[fleet] & (age >= full[fleet])] if measuring.any() else year
        first = int(measured.min())
        return cls(year.mean(), (first, max(int(measured.max()) - 1, first)), full, measuring, seen)

    def at(self, fleet: ArrayLike, age: ArrayLike, x: ArrayLike, year: ArrayLike) -> Array:
        """The years lived stand for x."""
        fleet, age, year = (np.ravel(part).astype(int) for part in np.broadcast_arrays(fleet, age, year))
        lived = np.maximum(age - self.full_age[self.measuring].min(initial=self.full_age.max()), 0)
        terms = self.young_terms(fleet, age)
        terms[:, LEVEL], terms[:, SLOPE] = 1, -lived
        if len(age):
            start = (year - lived).min()
            summed = np.vstack([np.zeros(2), self._shapes(np.arange(start, year.max())).cumsum(axis=0)])
            terms[:, TREND : TREND + 2] = summed[year - lived - start] - summed[year - start]
        return terms

    def mortality_terms(self, x: ArrayLike, year: ArrayLike) -> Array:
        """The Z of fully caught fish, whatever the age."""
        year = np.broadcast_arrays(x, year)[1]
        terms = np.zeros((len(year), self.size))
        terms[:, SLOPE], terms[:, TREND : TREND + 2] = 1, self._shapes(year)
        return terms

    def _shapes(self, year: Array) -> Array:
        """A line and a V, which make any path with knots at both ends and the middle. Both are level beyond the ends.

        They average 0 over the years, so the slope's coefficient is the mean Z.
        """
        first, last = self.years
        middle, half = (first + last) / 2, max(last - first, 1) / 2
        line = (np.clip(year, first, last) - middle) / half
        return np.column_stack([line, np.abs(line) - np.abs(np.arange(first, last + 1) - middle).mean() / half])
