"""Natural mortality M from a fish's life history, and how much of Z that leaves to fishing."""

import math
from dataclasses import dataclass

import pandas as pd
from scipy.special import ndtr

from fishidx_core.declared import check_declared, setting
from fishidx_core.display.results import Headline
from fishidx_core.display.text import chance, number
from fishidx_core.statistics.selection import NORMAL_95

SD_FROM_AGE = 0.31
SD_FROM_GROWTH = 0.85


@dataclass(frozen=True)
class Life:
    """What is known of the species. A stated M comes first, then the greatest age, then growth."""

    greatest_age: float | None = setting(
        None, "Greatest age", "That the species reaches unfished. It shows fishing's share of Z.", (0.1, 500.0)
    )
    m: float | None = setting(
        None, "Natural mortality M", "If it is known. It then takes the place of the greatest age.", (0.001, 10.0)
    )
    m_sd: float = setting(
        SD_FROM_AGE, "SD of log M", "How uncertain a stated M is. 0.31 suits one from the greatest age.", (0.0, 2.0)
    )
    growth_rate: float | None = setting(
        None, "Growth rate K", "Von Bertalanffy's, per year. Used if there is no M and no greatest age.", (0.001, 20.0)
    )
    greatest_length: float | None = setting(
        None, "Length L∞ (cm)", "With K, it gives another estimate of M to compare.", (0.1, 2000.0)
    )
    temperature: float | None = setting(
        None, "Water (°C)", "With K and L∞, it gives Pauly's estimate of M to compare.", (-2.0, 40.0)
    )


def natural_mortality(life: Life) -> pd.DataFrame:
    """Every estimate that the life history allows, the one to use first. Several share data, so never average them."""
    check_declared(life)
    age, k, length, warmth = life.greatest_age, life.growth_rate, life.greatest_length, life.temperature
    rows = [("As stated", life.m, life.m_sd)] if life.m else []
    if age:
        rows += [
            ("Hamel and Cope (2022), from age", 5.40 / age, SD_FROM_AGE),
            ("Then et al. (2015), from age", 4.899 * age**-0.916, math.nan),
            ("Hoenig (1983), from age", math.exp(1.46) * age**-1.01, math.nan),
        ]
    if k:
        rows.append(("Hamel and Cope (2022), from growth", 1.55 * k, SD_FROM_GROWTH))
    if k and length:
        rows.append(("Then et al. (2015), from growth", 4.118 * k**0.73 * length**-0.33, math.nan))
        if warmth and warmth > 0:
            pauly = 10**-0.0066 * length**-0.279 * k**0.6543 * warmth**0.4634
            rows.append(("Pauly (1980), from growth and temperature", pauly, math.nan))
    return pd.DataFrame(rows, columns=["method", "M", "sd_of_log_M"])


@dataclass(frozen=True)
class Fishing:
    """Z beside M, taking log(Z / M) as normal."""

    z: float
    z_sd: float
    m: float
    m_sd: float
    """Both SDs are of logs."""

    @property
    def f(self) -> float:
        """NaN where Z is no more than M, since fishing then can't be detected."""
        return self.z - self.m if self.z > self.m else math.nan

    @property
    def _sd(self) -> float:
        return max(math.hypot(self.z_sd, self.m_sd), 1e-9)

    @property
    def f_over_m_interval(self) -> tuple[float, float]:
        reach = math.exp(NORMAL_95 * self._sd)
        return max(self.z / self.m / reach - 1, 0), max(self.z / self.m * reach - 1, 0)

    def chance_above(self, f_over_m: float) -> float:
        """That F / M is above this; 0 asks whether there is any fishing."""
        return float(ndtr(math.log(self.z / self.m / (1 + f_over_m)) / self._sd))

    @property
    def brief(self) -> str:
        if math.isnan(self.f):
            return f"Fishing can't be detected: Z is no more than natural mortality (M = {number(self.m, 2)})."
        lower, upper = (ratio / (1 + ratio) for ratio in self.f_over_m_interval)
        limits = f"{lower:.0%} to {upper:.0%}"
        return f"Fishing causes about {self.f / self.z:.0%} of deaths ({limits}; M = {number(self.m, 2)})."

    @property
    def sentence(self) -> str:
        return (
            f"{self.brief} The chance that Z is above M is {chance(self.chance_above(0))}, "
            f"and that fishing kills more than all other causes, {chance(self.chance_above(1))}."
        )


def fishing_share(headline: Headline, life: Life) -> Fishing | None:
    """Z's uncertainty is read from the leading range, so the allowance is in it."""
    estimates = natural_mortality(life)
    if estimates.empty:
        return None
    z_sd = math.log(headline.upper / max(headline.lower, 1e-9)) / (2 * NORMAL_95)
    return Fishing(headline.estimate, z_sd, *estimates.loc[0, ["M", "sd_of_log_M"]].tolist())
