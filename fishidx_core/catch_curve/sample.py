"""One year's sample of ages."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data import Table
from fishidx_core.display.text import listed, quoted, spans
from fishidx_core.errors import require


@dataclass(frozen=True, eq=False)
class AgeSample:
    amounts: Array
    """At each age from 0: numbers of fish if `are_counts`, otherwise rates or proportions."""
    are_counts: bool = True
    plus_age: int | None = None
    year: int | None = None
    source: str = ""

    @property
    def oldest_age(self) -> int:
        return int(np.flatnonzero(self.amounts)[-1])

    @property
    def label(self) -> str:
        return " ".join(str(part) for part in (self.year, self.source) if part) or "the sample"


def sample_keys(table: Table) -> list[tuple[int | None, str | None]]:
    """The year and source of every sample that has fish in it, oldest first."""
    rows = table.rows("ages")
    rows = rows[rows["count"] > 0]
    years, sources = (rows[column].tolist() if column in rows else [None] * len(rows) for column in ("year", "source"))
    return sorted(set(zip(years, sources, strict=True)), key=lambda key: (key[0] or 0, key[1] or ""))


def pick_sample(
    table: Table, year: int | None = None, source: str | None = None, sample_size: int | None = None
) -> AgeSample:
    """The latest year by default. Counts from several sources are added up unless one is named."""
    keys = sample_keys(table)
    require(keys, "Every count in the file is zero.")
    years = [known for known, _ in keys if known is not None]
    require(year is None or not years or year in years, f"There are no fish for {year}. The years are {spans(years)}.")
    year = (year or years[-1]) if years else None
    sources = [known for when, known in keys if when == year and known]
    require(
        source is None or source in sources,
        f"There is no sample from {quoted(source or '')} in {year}. Its sources: {listed(sources) or 'none'}.",
    )
    rows = table.rows("ages")
    rows = rows[rows["year"] == year] if year else rows
    rows = rows[rows["source"] == source] if source else rows
    are_counts = holds_counts(table, rows)
    if not source and len(sources) > 1 and not are_counts:
        # Rates from different gears are on different scales and can't be added.
        return pick_sample(table, year, rows["source"].mode()[0], sample_size)
    plus_age = int(rows["age"][rows["plus_group"]].min()) if rows["plus_group"].any() else None
    amounts = np.bincount(rows["age"].clip(upper=plus_age), rows["count"])
    if sample_size and not are_counts:
        require(sample_size > 1, "The number of fish aged must be at least 2.")
        amounts, are_counts = amounts * sample_size / amounts.sum(), True
    return AgeSample(amounts, are_counts, plus_age, year, source or " + ".join(sources))


def holds_counts(table: Table, rows: pd.DataFrame) -> bool:
    return table.unit != "rate" and bool((rows["count"] % 1 == 0).all())
