"""The years after a change, from today's fish, or else from those that present fishing leaves in the long run."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array
from fishidx_core.what_if.models.next_year import NextYear
from fishidx_core.what_if.models.per_recruit import PerRecruit, delayed, year_on
from fishidx_core.what_if.prepare.stock import BY_AGE, Stock
from fishidx_core.what_if.settings import FishingOption


def _longer(values: ArrayLike, count: int) -> Array:
    """The last age's value is repeated."""
    return np.concatenate([values, np.repeat(np.asarray(values)[..., -1:], count, axis=-1)], axis=-1)


def _with_older_ages(stock: Stock, option: FishingOption) -> Stock:
    """The same stock, with the first years of its plus group as ages of their own.

    Fish that a larger mesh spares as they enter the plus group must still grow into the gear.
    """
    count = max(0, math.ceil(option.delay)) * stock.plus_group * stock.steps
    longer = {name: _longer(getattr(stock, name), count) for name in BY_AGE}
    ages = (*stock.ages, *(stock.ages[-1] + np.arange(1, count + 1) / stock.steps))
    return replace(stock, ages=ages, today=None, **longer)  # type: ignore[arg-type]


def project(stock: Stock, option: FishingOption, years: int, f: ArrayLike, m_factor: ArrayLike, sizes: Array) -> Array:
    """Catch and spawners over those of carrying on, shaped (2, years + 1, draws...). The last year is the long run.

    `m_factor` multiplies M. `sizes` are of the year classes, over the mean: those at each age in year 1, and then
    each later year's recruits. A plus group mixes many, so it starts at the mean.
    """
    alive, recruits = np.split(sizes, [stock.year_classes], axis=-1)
    single_ages, longer = stock.year_classes - stock.plus_group, _with_older_ages(stock, option)
    m, effort = np.multiply.outer(m_factor, longer.m), option.applied_to(np.array(1.0), stock.f_share)
    if option.fishing is not None:
        effort = effort / stock.fishing_mortality
    now = PerRecruit(longer, f, m)
    then = PerRecruit(
        longer, np.multiply(f, effort), m, delayed(np.array(longer.selectivity), option.delay * stock.steps)
    )
    numbers = now.numbers.copy()
    numbers[..., :single_ages] *= alive[..., :single_ages]
    return _ratios(now, then, effort, numbers, recruits[..., :years])


def project_from(fish: NextYear, option: FishingOption, f: Array) -> Array:
    """The same from today's fish, with the option's `f` held. While the fishery is closed, the catch's are NaN."""
    longer = _with_older_ages(fish.stock, option)
    added = len(longer.ages) - len(fish.stock.ages)
    selectivity, numbers = _longer(fish.selectivity, added), _longer(fish.numbers, added)
    now = PerRecruit(longer, fish.f, longer.m, selectivity)
    then = PerRecruit(longer, f, longer.m, delayed(selectivity, option.delay))
    oldest = now.numbers[:, -1 - added :].clip(np.finfo(float).tiny)  # A draw's F may leave none.
    numbers[:, -1 - added :] *= oldest / oldest.sum(axis=1, keepdims=True)
    return _ratios(now, then, f / np.where(fish.f > 0, fish.f, np.nan), numbers, fish.year_class_sizes)


def _ratios(now: PerRecruit, then: PerRecruit, effort: Array, start: Array, recruits: Array) -> Array:
    def ratios(numbers: Array) -> tuple[Array, Array]:
        carrying_on, changed = numbers
        catch = effort * then.catch_rate_from(changed) / now.catch_rate_from(carrying_on)
        return catch, then.spawners_from(changed) / now.spawners_from(carrying_on)

    numbers, survival, path = np.array([start] * 2), np.exp(-np.array([now.z, then.z])), []
    for size in np.moveaxis(recruits, -1, 0):
        path.append(ratios(numbers))
        numbers = year_on(numbers * survival, size, now.stock.plus_group)
    return np.swapaxes([*path, ratios(np.array([now.numbers, then.numbers]))], 0, 1)
