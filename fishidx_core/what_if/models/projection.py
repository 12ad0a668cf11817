"""The years after a change, from the numbers that present fishing leaves in the long run, with steady recruitment."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array
from fishidx_core.what_if.models.per_recruit import PerRecruit
from fishidx_core.what_if.prepare.stock import Stock
from fishidx_core.what_if.settings import FishingOption


def delayed(stock: Stock, years: float) -> Stock:
    """Selectivity moved older. It is 0 a year below the youngest age, and stays level past the oldest."""
    ages = np.array(stock.ages)
    moved = np.interp(ages - years, np.r_[ages[0] - 1, ages], np.r_[0, stock.selectivity])
    return replace(stock, selectivity=tuple(moved.tolist()))


def _with_older_ages(stock: Stock, count: int) -> Stock:
    """The same stock, with the first years of its plus group as ages of their own."""

    def longer(values: tuple[float, ...]) -> tuple[float, ...]:
        return (*values, *values[-1:] * count)

    return replace(
        stock,
        ages=tuple(range(stock.ages[0], stock.ages[-1] + count + 1)),
        weight=longer(stock.weight),
        selectivity=longer(stock.selectivity),
        maturity=longer(stock.maturity),
        natural_mortality_at_age=longer(stock.natural_mortality_at_age),
    )


def project(stock: Stock, option: FishingOption, years: int, f: ArrayLike, m_factor: ArrayLike, sizes: Array) -> Array:
    """Catch and spawners over those of carrying on, shaped (2, years + 1, draws...). The last year is the long run.

    `m_factor` multiplies M. `sizes` are of the year classes, over the mean: those at each age in year 1, and then
    each later year's recruits. A plus group mixes many, so it starts at the mean.
    """
    alive, recruits = np.split(sizes, [len(stock.ages)], axis=-1)
    single_ages = len(stock.ages) - stock.plus_group
    if stock.plus_group:
        # Fish that a larger mesh spares as they enter the plus group must still grow into the gear.
        stock = _with_older_ages(stock, max(0, math.ceil(option.delay)))
    m = np.multiply.outer(m_factor, stock.m)
    now, then = PerRecruit(stock, f, m), PerRecruit(delayed(stock, option.delay), np.multiply(f, option.effort), m)

    def ratios(numbers: Array) -> tuple[Array, Array]:
        carrying_on, changed = numbers
        catch = option.effort * then.catch_rate_from(changed) / now.catch_rate_from(carrying_on)
        return catch, then.spawners_from(changed) / now.spawners_from(carrying_on)

    numbers, survival, path = np.array([now.numbers] * 2), np.exp(-np.array([now.z, then.z])), []
    numbers[..., :single_ages] *= alive[..., :single_ages]
    for year in range(years):
        path.append(ratios(numbers))
        survivors = numbers * survival
        numbers[..., 0], numbers[..., 1:] = recruits[..., year], survivors[..., :-1]
        if stock.plus_group:
            numbers[..., -1] += survivors[..., -1]
    return np.swapaxes([*path, ratios(np.array([now.numbers, then.numbers]))], 0, 1)
