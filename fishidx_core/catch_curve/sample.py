"""A sample of ages: one year's or several years' pooled, and where its rising limb ends."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from fishidx_core.aliases import Array
from fishidx_core.data import Table
from fishidx_core.display.text import listed, quoted, span, spans
from fishidx_core.errors import require

SampleKey = tuple[int | None, str | None]
Ending = Literal["complete", "plus", "stops"]
"""No older fish was caught; the last age holds all older fish; or older fish were left out."""
Basis = Literal["marked", "chosen", "clear", "doubtful"]
"""How the ending is known: from the file, from the user, or from the numbers, clearly or not."""

ASSUMED_FISH = 400
"""How noisy one year's rates or proportions are taken to be."""
ENOUGH_AGES = 4
USUAL_POOLED_YEARS = 5
FEWEST_SAMPLES_POOLED = 3


@dataclass(frozen=True, eq=False)
class AgeSample:
    amounts: Array
    """At each age from 0: numbers of fish if `are_counts`, otherwise rates or proportions."""
    are_counts: bool = True
    plus_age: int | None = None
    year: int | None = None
    """The last, if several are pooled."""
    source: str = ""
    years: tuple[int, ...] = ()
    sizes: Array | None = None
    """Where the fish are not one random draw: how many random fish those of each age and older are worth.
    The first row is for their mean age, and the second for the share at each age."""
    ending: Ending = "complete"
    ending_basis: Basis = "clear"
    not_deaths: float = 0.0
    """How much of the fall in log numbers with each year of age is assumed to have other causes. Z is the rest."""
    parts: tuple["AgeSample", ...] = ()
    """Each year's own, if several are pooled."""

    @property
    def oldest_age(self) -> int:
        return int(np.flatnonzero(self.amounts)[-1])

    @property
    def last_age(self) -> int:
        """The oldest that the file lists, with fish or without."""
        return len(self.amounts) - 1

    @property
    def is_pooled(self) -> bool:
        return len(self.years) > 1

    @property
    def year_of_ages(self) -> int | None:
        """The year from which an age gives a year of birth. Pooled ages have none."""
        return None if self.is_pooled else self.year

    @property
    def when(self) -> str:
        return span(self.years[0], self.years[-1]) if self.is_pooled else str(self.year or "")

    @property
    def label(self) -> str:
        return f"{self.when} {self.source}".strip() or "the sample"

    def year_classes(self, ages: Sequence[int]) -> str:
        year = self.year_of_ages
        return f"born in {listed(sorted(year - age for age in ages))}" if year else f"aged {listed(ages)}"

    def fish_from(self, age: int, for_shares: bool = False) -> float:
        """The effective number of fish this old or older. For rates it is an assumption."""
        held = float(self.amounts[age:].sum())
        if not self.are_counts:
            return ASSUMED_FISH * max(len(self.years), 1) * held / self.amounts.sum()
        return held if self.sizes is None or not held else float(self.sizes[int(for_shares), age])

    def counts_from(self, age: int) -> Array:
        kept = self.amounts[age:]
        return kept * (self.fish_from(age) / kept.sum()) if kept.any() else kept


def sample_keys(table: Table) -> list[SampleKey]:
    """The year and source of every sample that has fish in it, oldest first."""
    return list(_samples(table))


def totals(table: Table, year: int | None) -> dict[str, float]:
    """Of each source's values in that year."""
    return {one.source: float(one.amounts.sum()) for one in _samples(table).values() if one.year == year}


def series(
    table: Table, year: int | None = None, source: str | None = None, sample_size: int | None = None
) -> tuple[AgeSample, ...]:
    """The chosen year's sample, or the latest, after the same source's earlier ones. Unless named, sources add up."""
    samples = _samples(table)
    require(samples, "Every count in the file is zero.")
    years = list(dict.fromkeys(known for known, _ in samples if known is not None))
    require(year is None or not years or year in years, f"There are no fish for {year}. The years are {spans(years)}.")
    year = (year or years[-1]) if years else None
    sources = [known for when, known in samples if when == year]
    require(
        source is None or source in sources,
        f"There is no sample from {quoted(source or '')} in {year}. "
        f"Its sources: {listed(filter(None, sources)) or 'none'}.",
    )
    sources = [source] if source else sources
    if not all(samples[year, name].are_counts for name in sources):
        # Rates from different gears are on different scales and can't be added. The largest that makes a curve leads.
        amounts = {name: samples[year, name].amounts for name in sources}
        sources = [max(sources, key=lambda name: (np.count_nonzero(amounts[name]) >= ENOUGH_AGES, amounts[name].sum()))]
    return tuple(
        _sized(_added([samples[when, name] for name in sources]), sample_size)
        for when in [*(known for known in years if known < (year or 0)), year]
        if all((when, name) in samples for name in sources)
    )


def pooled(samples: Sequence[AgeSample], years: int | None) -> AgeSample:
    """The mean shares at age over the last years. With None, over five years if they hold three samples."""
    last = samples[-1]
    recent = [one for one in samples if (one.year or 0) > (last.year or 0) - (years or USUAL_POOLED_YEARS)]
    if len(recent) < (2 if years else FEWEST_SAMPLES_POOLED):
        return last
    mean_total = np.mean([one.amounts.sum() for one in recent])
    together = _combined(recent, [mean_total / one.amounts.sum() for one in recent])
    return replace(together, years=tuple(one.year or 0 for one in recent), parts=tuple(recent))


def holds_counts(table: Table, rows: pd.DataFrame) -> bool:
    return not table.unit and bool((rows["count"] % 1 == 0).all())


@lru_cache(maxsize=4)
def _samples(table: Table) -> dict[SampleKey, AgeSample]:
    rows = table.rows("ages")
    keys = [rows.get(column, pd.Series(blank, rows.index)) for column, blank in (("year", 0), ("source", ""))]
    return {
        (key := (int(year) or None, source or None)): _from_rows(table, own, key)
        for (year, source), own in rows.groupby(keys)
        if own["count"].any()
    }


def _from_rows(table: Table, rows: pd.DataFrame, key: SampleKey) -> AgeSample:
    (year, source), ages, plus = key, rows["age"].to_numpy(int), rows["plus_group"].to_numpy(bool)
    plus_age = int(ages[plus].min()) if plus.any() else None
    amounts = np.bincount(ages.clip(max=plus_age), rows["count"])
    sample = AgeSample(amounts, holds_counts(table, rows), plus_age, year, source or "", (year,) if year else ())
    if plus.any():
        sample = replace(sample, ending="plus", ending_basis="marked")
    sizes = _stated_sizes(rows, len(amounts))
    if sizes is None:
        return sample
    return replace(sample, amounts=amounts * sizes[0, 0] / amounts.sum(), are_counts=True, sizes=sizes)


def _stated_sizes(rows: pd.DataFrame, ages: int) -> Array | None:
    """From an age-length key, or from a sample size beside proportions. An age with no row takes the next one's."""
    if "effective_n" not in rows or not (rows["effective_n"] > 0).any():
        return None
    stated = rows.set_index("age").reindex(index=range(ages), columns=["effective_n", "composition_n"])
    # The very oldest fish have no spread in age, and so no size of their own.
    return stated.where(stated > 0).ffill(axis=1).bfill().fillna(1.0).to_numpy(float).T


def _sized(sample: AgeSample, fish: int | None) -> AgeSample:
    if not fish or sample.are_counts:
        return sample
    return replace(sample, amounts=sample.amounts * fish / sample.amounts.sum(), are_counts=True)


def _added(samples: list[AgeSample]) -> AgeSample:
    if len(samples) == 1:
        return samples[0]
    return replace(_combined(samples, [1.0] * len(samples)), source=" + ".join(one.source for one in samples))


def _combined(samples: Sequence[AgeSample], weights: Sequence[float]) -> AgeSample:
    """A weighted sum, which is worth fewer fish than went into it when the weights are uneven."""
    plus_age = min((one.plus_age for one in samples if one.plus_age is not None), default=None)
    ages = 1 + (max(one.last_age for one in samples) if plus_age is None else plus_age)
    parts = np.array(
        [weight * to_plus_class(one.amounts, ages - 1) for one, weight in zip(samples, weights, strict=True)]
    )
    are_counts, sizes = all(one.are_counts for one in samples), None
    if are_counts and (set(weights) != {1.0} or any(one.sizes is not None for one in samples)):
        held = that_old(parts)[:, None]
        worth = np.array([_sizes_to(one, ages) for one in samples])
        variance = (held**2 / np.maximum(worth, 1e-300)).sum(axis=0)
        sizes = held.sum(axis=0) ** 2 / np.maximum(variance, 1e-300)
    together = replace(samples[-1], amounts=parts.sum(axis=0), are_counts=are_counts, plus_age=plus_age, sizes=sizes)
    return together if plus_age is None else replace(together, ending="plus", ending_basis="marked")


def _sizes_to(sample: AgeSample, ages: int) -> Array:
    sizes = np.tile(that_old(sample.amounts), (2, 1)) if sample.sizes is None else sample.sizes
    return np.pad(sizes, ((0, 0), (0, ages)))[:, :ages]


def that_old(amounts: Array) -> Array:
    """At each age, the total of that age and older."""
    return np.cumsum(amounts[..., ::-1], axis=-1)[..., ::-1]


def to_plus_class(values: Array, position: int) -> Array:
    padded = np.pad(values, (0, max(0, position + 1 - len(values))))
    return np.append(padded[:position], padded[position:].sum())


SMOOTHING = 0.2
"""The smoother's SD as a share of the ages' interquartile range, so that it suits short and long lives alike."""
NEARLY_AS_TALL = 0.75
HUMP_WIDTH = 5
"""A hump tops the two ages on either side, so that one weak year class on the rising limb makes none."""
FEWEST_AGES = 3


def peak_age(sample: AgeSample) -> int:
    """The first hump of the smoothed numbers that is nearly the tallest. A later one is a strong year class."""
    youngest = int(np.flatnonzero(sample.amounts)[0])
    amounts = sample.amounts[youngest : max(sample.last_age, youngest + 1) if sample.ending == "plus" else None]
    quartiles = np.searchsorted(np.cumsum(amounts) / amounts.sum(), [0.25, 0.75])
    smooth = gaussian_filter1d(amounts, max(SMOOTHING * np.ptp(quartiles), 0.3), mode="nearest")
    humps = (smooth == maximum_filter1d(smooth, HUMP_WIDTH)) & (smooth >= NEARLY_AS_TALL * smooth.max())
    return youngest + int(np.argmax(humps))


def fully_caught_age(sample: AgeSample) -> int:
    """One past the peak; the peak itself if that leaves under four ages; and always early enough to leave three."""
    peak, held = peak_age(sample), np.flatnonzero(sample.amounts)
    if (held > peak).sum() >= ENOUGH_AGES:
        return peak + 1
    return min(peak, int(held[-FEWEST_AGES:][0]))
