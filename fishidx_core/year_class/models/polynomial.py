"""The curves of Cotter, Mesnil and Piet (2007). For fleet f and year class c, with x the age plus the time of year:

    log cpue = U_c + V_f − Z x + S log(x + 1) + x (Z1 y + Z2 y² + Z3 y³) + error

y is the centred year, and each power is centred too. A fleet of young fish also has a term for each age.
"""

from dataclasses import dataclass
from math import comb
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array
from fishidx_core.year_class.models.curve_basis import TERMS, TREND, Basis, Catching, Selectivity, Switches
from fishidx_core.year_class.prepare import Observations

POWERS = np.arange(1, 4)
_UNEQUALLY = "young and old fish unequally"
_TOO_LOW = "If young fish escape the gear, this model finds too few deaths."
_TOO_HIGH = "This model tends to find too many deaths among the oldest fish."


@dataclass(frozen=True, eq=False)
class Polynomial(Basis):
    letter = "C"
    catching: ClassVar[dict[Selectivity, Catching]] = {
        "none": Catching(
            "none", "All ages are caught alike", "all ages equally well", "each catches all ages equally well", _TOO_LOW
        ),
        "common": Catching(
            "common", "Some ages are easier to catch", _UNEQUALLY, "all favour young or old fish alike", _TOO_HIGH
        ),
        "fleet": Catching(
            "by fleet", "Each survey favours its own ages", _UNEQUALLY, "each catches young fish differently", _TOO_HIGH
        ),
    }

    mean_powers: Array
    taylor_order: int

    @staticmethod
    def formula(switches: Switches) -> str:
        level = "U_c + V_f" if switches.year_classes == "shared" else "U_{cf}"
        slope = "Z" if switches.slope == "common" else "Z_f"
        selectivity = {"none": "", "common": r" + S \log(x + 1)", "fleet": r" + S_f \log(x + 1)"}[switches.selectivity]
        powers = " + ".join(["Z_1 y", "Z_2 y^2", "Z_3 y^3"][: switches.degree])
        trend = rf" + x\,({powers})" if powers else ""
        return rf"\log \mathrm{{cpue}} = {level} - {slope}\,x{selectivity}{trend} + \varepsilon"

    @classmethod
    def of(cls, data: Observations, order: int) -> "Polynomial":
        juvenile, seen = np.isin(data.fleets, data.juveniles), np.isfinite(data.mean_logs)
        full, year = (seen * np.arange(seen.shape[1])).max(axis=1) * juvenile, data.rows["year"].to_numpy()
        powers = ((year - year.mean())[:, None] ** POWERS).mean(axis=0)
        return cls(year.mean(), data.years, full, ~juvenile, seen, powers, order)

    def at(self, fleet: ArrayLike, age: ArrayLike, x: ArrayLike, year: ArrayLike) -> Array:
        """Past the last year, the polynomial follows its Taylor series."""
        fleet, age, x, year = (np.ravel(part) for part in np.broadcast_arrays(fleet, age, x, np.asarray(year, float)))
        ahead = np.maximum(year - self.years[1], 0)
        y = year - ahead - self.mean_year
        powers = [
            sum(comb(k, j) * y ** (k - j) * ahead**j for j in range(min(k, self.taylor_order) + 1)) for k in (1, 2, 3)
        ]
        centred = np.column_stack(powers) - self.mean_powers
        terms = self.young_terms(fleet.astype(int), age.astype(int))
        terms[:, :TERMS] = np.column_stack([np.ones_like(x), -x, np.log1p(x), x[:, None] * centred])
        return terms

    def mortality_terms(self, x: ArrayLike, year: ArrayLike) -> Array:
        x, year = np.broadcast_arrays(np.asarray(x, float), np.asarray(year, float))
        y = (year - self.mean_year)[:, None]
        trend = y**POWERS - self.mean_powers + x[:, None] * POWERS * y ** (POWERS - 1)
        young = np.zeros((len(x), self.size - TERMS))
        return np.column_stack([np.zeros_like(x), np.ones_like(x), -1 / (x + 1), -trend, young])

    def trend_when_young(self, data: Observations) -> Array:
        """A polynomial runs wild before the first year, so older year classes are traced back with that year's Z."""
        youngest = data.rows.loc[data.rows["x"].idxmin()]
        when = data.year_classes + youngest["age"]
        unseen = np.maximum(self.years[0] - when, 0)
        first_seen = youngest["x"] + unseen, when + unseen
        return (self.at(0, 0, *first_seen) + unseen[:, None] * self.mortality_terms(*first_seen))[:, TREND:TERMS]
