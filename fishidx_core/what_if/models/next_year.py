"""Next year's fish, stepped forward from today's by the whole stock's equations, and what can be caught of them.

N' = N exp(−Z + ε)        catch = scale × Σ N w (F s / Z)(1 − exp(−Z))

The scale makes each draw's last catch the recorded one.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.what_if.models.per_recruit import HIGHEST_F, PerRecruit, delayed, year_on
from fishidx_core.what_if.prepare.stock import Stock, Today
from fishidx_core.what_if.settings import CARRY_ON, FishingOption

SURVIVAL_SD, SHARED_SURVIVAL_SD, WEIGHT_STEP = 0.12, 0.12, 0.07
HALVINGS = 24


@dataclass(frozen=True, eq=False)
class NextYear:
    """Each array has a row for every draw."""

    stock: Stock
    f: Array
    selectivity: Array
    numbers: Array
    """On 1 January, over the usual number of recruits."""
    usual_recruits: Array
    year_class_sizes: Array
    """Of the recruits in each later year, over the usual."""
    survival_luck: Array
    weight_luck: Array
    """Next year's, and the year after's."""
    catch_scale: Array

    def _fished(self, f: Array, delay: float) -> PerRecruit:
        return PerRecruit(self.stock, f, self.stock.m, delayed(self.selectivity, delay))

    def catch(self, f: Array, delay: float) -> Array:
        per_recruit = f * self._fished(f, delay).catch_rate_from(self.numbers)
        return per_recruit * self.usual_recruits * self.weight_luck[:, 0] * self.catch_scale

    def fishing(self, option: FishingOption) -> Array:
        """F at a selectivity of 1. It is HIGHEST_F where a quota can't be taken."""
        if option.quota is None:
            return option.applied_to(self.f, self.stock.f_share)
        enough, step = np.full(len(self.f), HIGHEST_F * bool(option.quota)), HIGHEST_F
        for _ in range(HALVINGS * bool(option.quota)):
            step /= 2
            enough -= step * (self.catch(enough - step, option.delay) >= option.quota)
        return enough

    @property
    def spawners(self) -> Array:
        """With fishing as now."""
        per_recruit = self._fished(self.fishing(CARRY_ON), 0).spawners_from(self.numbers)
        return per_recruit * self.usual_recruits * self.weight_luck[:, 0]

    def spawners_after(self, f: Array, delay: float) -> Array:
        """A year later."""
        fished = self._fished(f, delay)
        survivors = self.numbers * np.exp(-fished.z) * self.survival_luck
        numbers = year_on(survivors, self.year_class_sizes[:, 0], self.stock.plus_group)
        return fished.spawners_from(numbers) * self.usual_recruits * self.weight_luck[:, 1]


def next_year(stock: Stock, today: Today, years: int, normal: Callable[[int], Array]) -> NextYear:
    """`normal(n)` gives n standard normal values for each draw."""
    ages = len(stock.ages)

    def survival_luck() -> Array:
        return np.exp(SURVIVAL_SD * normal(ages) + SHARED_SURVIVAL_SD * normal(1))

    variances, directions = np.linalg.eigh(today.covariance)
    errors = np.exp(normal(len(variances)) @ (directions * np.sqrt(variances.clip(0))) @ directions.T)
    of_numbers, of_fishing, (of_recruits, of_scale) = errors[:, :ages], errors[:, ages:-2], errors[:, -2:].T
    selectivity, usual = stock.selectivity * of_fishing, today.usual_recruits * of_recruits
    of_f = stock.mean_over(stock.f_ages, selectivity) / stock.f_share
    survival = np.exp(-stock.m - stock.fishing_mortality * selectivity) * survival_luck()
    recruits = np.exp(stock.recruitment_sd * normal(1)[:, 0])
    return NextYear(
        stock,
        f=stock.fishing_mortality * of_f,
        selectivity=selectivity / of_f[:, None],
        numbers=year_on(today.numbers * of_numbers * survival / usual[:, None], recruits, stock.plus_group),
        usual_recruits=usual,
        survival_luck=survival_luck(),
        weight_luck=np.exp(WEIGHT_STEP * normal(2).cumsum(axis=1)),
        catch_scale=today.catch_scale * of_scale,
        year_class_sizes=np.exp(stock.recruitment_sd * normal(years)),
    )
