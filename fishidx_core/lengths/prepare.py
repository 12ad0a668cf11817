"""From a table of lengths to a growth curve, and to counts in classes with the age that each stands for."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data import Table
from fishidx_core.data.ageing.growth import NO_CURVE, Growth, fitted_growth
from fishidx_core.data.ageing.key import ROUND_WIDTHS
from fishidx_core.display.text import listed, quoted
from fishidx_core.errors import InputError, Missing, require
from fishidx_core.lengths.settings import USUAL_POOLED_YEARS, Settings

ASK_FOR_GROWTH = (
    "How do these fish grow? Give L∞ and K, or add a file of aged fish with their lengths. People look them up in "
    "FishBase, under the species' Growth, or in SeaLifeBase. Take both from one study, of waters like yours."
)
MOST_OWN_CLASSES, USUAL_CLASSES, MOST_CLASSES = 30, 25, 1000
FEWEST_FISH, NEAR_LINF = 5, 0.95
"""The usual classes end before one that has fewer fish, or that passes this share of L∞."""
NOTIONAL_FISH = 1000
"""What a table of shares or rates is taken to hold."""


def of_source(table: Table, source: str | None) -> tuple[pd.DataFrame, str]:
    """Gears select different sizes, so they are never added up."""
    rows = table.rows("lengths")
    if "source" not in rows:
        return rows, ""
    names = rows["source"].unique()
    require(source in (None, *names), f"There is no source {quoted(source or '')}, only {listed(map(quoted, names))}.")
    recent = rows[~(rows["year"] <= rows["year"].max() - USUAL_POOLED_YEARS)] if "year" in rows else rows
    source = source or recent.groupby("source")["count"].sum().idxmax()
    return rows[rows["source"] == source].dropna(axis=1, how="all"), source


def growth_rows(table: Table, source: str | None) -> pd.DataFrame:
    """Those of the source, if it has aged fish, and else all."""
    own = of_source(table, source)[0]
    return own if "age" in own else table.frame


@lru_cache(8)
def growth(table: Table, source: str | None = None, length_class: float | None = None) -> Growth:
    """Von Bertalanffy's curve through the table's aged fish. `length_class` is that in which they were picked."""
    require("age" in table.rows("lengths"), f"{table.name} has no aged fish. A growth curve needs a column of ages.")
    rows = growth_rows(table, source)
    curve = fitted_growth(rows, length_class)
    require(_suits(curve.linf, rows), NO_CURVE)
    return curve


def _suits(linf: float, rows: pd.DataFrame) -> bool:
    """Most fish are shorter, and the longest is over a quarter of it."""
    fish = rows[rows["count"] > 0]
    return np.average(fish["length"] < linf, weights=fish["count"]) > 1 / 2 and fish["length"].max() > linf / 4


def growth_in_force(table: Table | None, settings: Settings) -> Growth:
    """K is never guessed."""
    if settings.linf and settings.k:
        if table and not _suits(settings.linf, table.frame):
            ends = "{:g} to {:g}".format(*table.frame["length"].agg(["min", "max"]))
            raise Missing(f"L∞ is {settings.linf:g}, but the lengths run from {ends}. Give it in their unit.", "growth")
        return Growth(settings.linf, settings.k, settings.t0)
    if settings.linf or settings.k:
        raise Missing(f"Give {'K' if settings.linf else 'L∞'} too, from the same study.", "growth")
    if not table or "age" not in table.frame:
        raise Missing(ASK_FOR_GROWTH, "growth")
    try:
        return growth(table, settings.source)
    except InputError as error:
        raise Missing(f"{error} {ASK_FOR_GROWTH}", "growth") from None


def class_edges(rows: pd.DataFrame, width: float | None = None) -> Array:
    """The file's own, unless they are too many. One slip in typing then makes no difference."""
    lower, upper = rows["length"] - rows["width"] / 2, rows["length"] + rows["width"] / 2
    own = float(rows["width"].median())
    if not width and upper.max() - lower.min() <= MOST_OWN_CLASSES * own:
        return np.unique(np.r_[lower, upper].round(5))
    shortest, longest = np.quantile(rows["length"], [0.002, 0.998], weights=rows["count"], method="inverted_cdf")
    wanted = max((longest - shortest) / USUAL_CLASSES, own)
    if not width and own > wanted / 4:  # Classes are put together whole.
        width, start = own * np.ceil(wanted / own - 1e-6), lower[rows["length"] == shortest].min()
    else:
        width = width or next((one for one in ROUND_WIDTHS if one >= wanted), wanted)
        start = shortest // width * width
    require((longest - start) / width < MOST_CLASSES, f"Classes {width:g} wide would be over {MOST_CLASSES}.")
    return (start + width * np.arange((longest - start) // width + 2)).round(5)


def counts_in(rows: pd.DataFrame, edges: Array) -> Array:
    """A class of the file that straddles an edge is shared out. The end classes take all that lie beyond them."""
    fish = rows.groupby(["length", "width"], as_index=False)["count"].sum()
    length, width, count = fish.to_numpy().T
    below = ((edges[1:-1, None] - length) / np.maximum(width, 1e-9) + 0.5).clip(0, 1) @ count
    return np.diff(np.r_[0, below, count.sum()]).round(6)


@dataclass(frozen=True, eq=False)
class Classes:
    """A class from L1 to L2 with C fish gives the point x = t((L1 + L2) / 2), y = log(C / (t(L2) − t(L1)))."""

    edges: Array
    counts: Array
    growth: Growth
    are_counts: bool = True

    @cached_property
    def middles(self) -> Array:
        return ((self.edges[:-1] + self.edges[1:]) / 2).round(5)

    @cached_property
    def ages(self) -> Array:
        return self.growth.age_at(self.middles)

    @cached_property
    def years_in(self) -> Array:
        """The time that a fish takes to grow through each."""
        return np.diff(self.growth.age_at(self.edges))

    @cached_property
    def log_rates(self) -> Array:
        """NaN for a class that is empty or reaches L∞, and for the last, which may hold all longer fish."""
        return np.log(np.where(self.counts > 0, np.r_[self.counts[:-1], np.nan], np.nan) / self.years_in)

    @cached_property
    def with_points(self) -> Array:
        return np.flatnonzero(np.isfinite(self.log_rates))

    @property
    def peak(self) -> int:
        return int(np.argmax(np.nan_to_num(self.log_rates, nan=-np.inf)))

    def holding(self, length: float) -> int:
        return int(np.clip(np.searchsorted(self.edges, length, "right") - 1, 0, len(self.counts) - 1))

    def chosen(self, first_length: float | None = None, last_length: float | None = None) -> Array:
        """The positions of the classes to fit."""
        first = self.peak + 1 if first_length is None else self.holding(first_length)
        later = self.with_points[self.with_points >= first]
        if last_length is not None:
            return later[later <= self.holding(last_length)]
        fish = self.counts if self.are_counts else self.counts * NOTIONAL_FISH / self.counts.sum()
        is_sound = (
            np.isfinite(self.log_rates) & (fish >= FEWEST_FISH) & (self.edges[1:] <= NEAR_LINF * self.growth.linf)
        )
        return later[later < first + np.argmin(np.r_[is_sound[first:], False])]

    def expected(self, z: float) -> Array:
        """In proportion to the fish in the sea in each class, if they die at that rate."""
        return np.nan_to_num(np.exp(-z * (self.ages - self.ages[0])) * self.years_in)
