"""Biomass: numbers at age times each rule's weights."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data import Table
from fishidx_core.display.text import spans
from fishidx_core.errors import require
from fishidx_core.weights.fitting import Fitted
from fishidx_core.weights.prepare import GRAMS, on_grid

Counted = Literal["", "fish", "thousands", "millions"]
FISH = {"fish": 1.0, "thousands": 1e3, "millions": 1e6}


@dataclass(frozen=True, eq=False, repr=False)
class Biomass:
    unit: str
    from_age: int
    by_age: pd.DataFrame
    """In the coming year, a column for each rule; empty without numbers for that year."""
    totals: pd.DataFrame
    retrospective: pd.DataFrame
    """In the validation years: the total from observed weights, and from each rule's forecasts."""
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<weights.Biomass from age {self.from_age}, in {self.unit}>\n{self.totals.to_string(index=False)}"

    @property
    def deviations(self) -> pd.DataFrame:
        """How far each rule's past totals were from those with the observed weights."""
        past = self.retrospective
        rules, observed = past.drop(columns=["year", "Observed weights"]), past["Observed weights"]
        differences, logs = rules.sub(observed, axis=0), np.log(rules.div(observed, axis=0))
        table = {"mean_difference": differences.mean(), "sd": differences.std(), "SD of log ratio": logs.std()}
        return pd.DataFrame(table).rename_axis("rule").reset_index()


def biomass(analysis: Fitted, numbers: Table, from_age: int | None = None, counted_in: Counted = "") -> Biomass:
    """In tonnes when the units of both weights and numbers are known. A total with a missing age is missing."""
    series, rows = analysis.series, numbers.rows("ages")
    require(
        "source" not in rows or rows["source"].nunique() == 1,
        "Expected one set of numbers at age for the stock. Found several sources.",
    )
    rows = rows if "year" in rows else rows.assign(year=analysis.year)
    from_age = analysis.problem.ages[0] if from_age is None else from_age
    counts = on_grid(rows, "count", series.years, series.ages)
    summed = (series.ages >= from_age) & np.isfinite(counts).any(axis=0)
    require(summed.any(), f"The numbers share no year with the weights at ages from {from_age}.")
    notes = []
    if unweighed := set(rows["age"][rows["age"] >= from_age]) - set(series.ages):
        notes.append(f"Age {spans(unweighed)} has numbers but no weights, and is left out of the totals.")
    if uncounted := series.ages[(series.ages >= from_age) & ~summed].tolist():
        notes.append(f"Age {spans(uncounted)} has weights but no numbers, and is left out of the totals.")
    fish = FISH.get(counted_in or numbers.unit, 0)
    in_tonnes = bool(analysis.unit and fish)
    counts = counts * (GRAMS[analysis.unit] * fish / 1e6 if in_tonnes else 1)
    masses = {fit.rule.title: counts * fit.forecasts[..., 0] for fit in analysis.fits.values()}

    def total(mass: Array) -> Array:
        return np.where(counts == 0, 0, mass)[:, summed].sum(axis=1)

    by_age = pd.DataFrame({"age": series.ages} | {name: mass[-1] for name, mass in masses.items()})
    totals = pd.DataFrame({"rule": list(masses), "biomass": [total(mass)[-1] for mass in masses.values()]})
    if np.isnan(counts[-1]).all():
        notes.append(f"There are no numbers for {analysis.year}, so there is no biomass forecast.")
    elif totals["biomass"].isna().any():
        notes.append(f"Some ages lack a number or a weight in {analysis.year}, so their total is missing.")
    past = pd.DataFrame({"year": series.years, "Observed weights": total(counts * series.catch)})
    past = past.assign(**{name: total(mass) for name, mass in masses.items()})
    past = past[past["year"].isin(analysis.validation_years) & (past["Observed weights"] > 0)].dropna()
    return Biomass(
        "tonnes" if in_tonnes else "files' units",
        from_age,
        by_age[np.isfinite(counts[-1])],
        totals.dropna(),
        past.reset_index(drop=True),
        tuple(notes),
    )
