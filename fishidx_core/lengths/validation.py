"""The lengths as a problem for the shared comparison. Each year's shares by class are forecast from earlier years."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data import Table
from fishidx_core.data.ageing.growth import Growth
from fishidx_core.errors import require
from fishidx_core.lengths.prepare import Classes, class_edges, counts_in, growth_in_force, of_source
from fishidx_core.lengths.settings import Settings
from fishidx_core.statistics.problem import Problem

YEARS_FORECAST = 6
UNDATED = 0


@dataclass(frozen=True, eq=False)
class LengthSeries(Problem):
    edges: Array
    counts: dict[int, Array]
    """By year, in order."""
    growth: Growth
    are_counts: bool
    source: str
    settings: Settings

    @property
    def years(self) -> list[int]:
        return [year for year in self.counts if year != UNDATED]

    @cached_property
    def pooled(self) -> list[int]:
        return [year for year in self.counts if year > max(self.counts) - self.settings.pooled_years]

    @cached_property
    def classes(self) -> Classes:
        return Classes(
            self.edges, np.sum([self.counts[year] for year in self.pooled], axis=0), self.growth, self.are_counts
        )

    @cached_property
    def chosen(self) -> Array:
        return self.classes.chosen(self.settings.first_length, self.settings.last_length)

    def cut_before(self, year: int) -> Self:
        require(min(self.counts) < year, f"There are no lengths before {year}.")
        return replace(self, counts={own: counts for own, counts in self.counts.items() if own < year})

    def cases_to_forecast(self) -> pd.DataFrame:
        rows = [(year, at, self.counts[year][at]) for year in self.years[1:][-YEARS_FORECAST:] for at in self.chosen]
        cases = pd.DataFrame([row for row in rows if row[2]], columns=["year", "class", "observed"])
        cases = cases.astype({"year": int, "class": int, "observed": float})
        return cases.assign(observed=cases["observed"] / cases.groupby("year")["observed"].transform("sum"))

    def simple_forecasts(self, cases: pd.DataFrame) -> dict[str, Array]:
        last = self.counts[max(self.counts)][cases["class"]]
        return {"The last sample": np.where(last > 0, last, np.nan) / max(last.sum(), 1e-300)}


def posed(table: Table, settings: Settings) -> LengthSeries:
    settings.check()
    curve, (rows, source) = growth_in_force(table, settings), of_source(table, settings.source)
    require(rows["count"].any(), "That source has no fish.")
    edges, rows = class_edges(rows, settings.class_width), rows[rows["count"] > 0]
    years = rows["year"].astype(int) if "year" in rows else pd.Series(UNDATED, rows.index)
    require(settings.year in (None, *years.unique()), f"There are no lengths for {settings.year}.")
    counts = {year: counts_in(own, edges) for year, own in rows.groupby(years) if year <= (settings.year or year)}
    are_counts = (rows["count"] % 1 == 0).all() or rows["count"].sum() > 1000 * len(counts)
    return LengthSeries(edges, counts, curve, bool(are_counts), source, settings)
