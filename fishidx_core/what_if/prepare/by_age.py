"""Values by age that come from different places, brought onto the same ages."""

import numpy as np
import pandas as pd
from scipy.special import expit

from fishidx_core.data import Table
from fishidx_core.display.text import span, spans
from fishidx_core.errors import require

RECENT_YEARS = 3
NEARLY_NONE, NEARLY_ALL = 0.1, 0.9


def recent_mean(frame: pd.DataFrame, value: str) -> pd.Series:
    """By age, over the table's last three years, if it has years."""
    recent = frame[frame["year"].isin(recent_years(frame))] if "year" in frame else frame
    return recent.groupby("age")[value].mean()


def recent_years(frame: pd.DataFrame) -> list[int]:
    return sorted(frame["year"].unique())[-RECENT_YEARS:] if "year" in frame else []


def table_name(table: Table) -> str:
    """With the years that are used."""
    years = recent_years(table.frame)
    return f"{table.name}, {span(years[0], years[-1])}" if years else table.name


def logistic(what: str, half_age: float, ages: pd.Index) -> pd.Series:
    """The share that is mature, or caught: a half at `half_age`, and 95% a quarter of that age later."""
    require(
        0 < half_age <= ages.max(),
        f"The ages don't line up: half are {what} at age {half_age:g}, but the weights are for ages {spans(ages)}.",
    )
    return pd.Series(expit(np.log(19) * (ages.to_numpy(float) - half_age) / (half_age / 4)), ages)


def weights(frame: pd.DataFrame, notes: list[str]) -> pd.Series:
    """At every age from the youngest that was weighed lately to the oldest."""
    weighed = recent_mean(frame[frame["weight"] > 0], "weight")
    require(len(weighed) > 1, "The last three years of the weights must have at least two ages.")
    ages = pd.RangeIndex(weighed.index.min(), weighed.index.max() + 1)
    if len(gaps := ages.difference(weighed.index)):
        notes.append(f"There is no recent weight at age {spans(gaps)}, so it is interpolated.")
    if len(lapsed := np.setdiff1d(frame["age"], ages)):
        notes.append(f"There is no recent weight at age {spans(lapsed)}, which is left out.")
    return at_ages(weighed, ages)


def at_ages(values: pd.Series, ages: pd.Index) -> pd.Series:
    """Gaps are interpolated, and ages beyond either end take the value at that end."""
    return pd.Series(np.interp(ages, values.index, values), ages)


def shares_at_ages(name: str, shares: pd.Series, ages: pd.Index, notes: list[str]) -> pd.Series:
    """Younger ages than are given take 0, and older ones the last share."""
    first, last = shares.index.min(), shares.index.max()
    require(
        first <= ages.max() and last >= ages.min(),
        f"The ages don't line up: {name} is for ages {span(first, last)}, and the weights for {spans(ages)}.",
    )
    for outside, share in ((ages[ages < first], 0.0), (ages[ages > last], shares[last])):
        if len(outside):
            notes.append(f"No {name} is given at age {spans(outside)}, so it is taken as {share:.2g}.")
    return at_ages(shares, ages).where(ages >= first, 0.0)


def maturity_at_ages(maturity: pd.Series, ages: pd.Index, notes: list[str]) -> pd.Series:
    """It may stop short of the weights' ages only where none are mature yet, or all are."""
    lined_up = shares_at_ages("maturity", maturity, ages, notes)
    first, last = maturity.index.min(), maturity.index.max()
    for end, is_short in (
        (first, first > ages.min() and maturity[first] > NEARLY_NONE),
        (last, last < ages.max() and maturity[last] < NEARLY_ALL),
    ):
        require(
            not is_short,
            f"The ages don't line up: the weights are for ages {spans(ages)}, but maturity stops at age {end}, "
            f"where {maturity[end]:.0%} are mature. Add the other ages, or give the age at which half are mature.",
        )
    return lined_up
