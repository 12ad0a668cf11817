"""From which age each fleet catches fish fully, and which fleets can say how fast grown fish die."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array

AGES_PAST_PEAK = 2
"""At the peak, the gear's gain still equals the loss by death, so selection is complete only later."""
CLIFF = 20
"""No death rate leaves so small a part of a year class a year later. Past such a fall, a fleet catches only strays."""


def mean_logs(rows: pd.DataFrame) -> pd.DataFrame:
    """By fleet and age: the mean log of the catch rates above zero, and their count."""
    caught = rows[rows["cpue"] > 0]
    return np.log(caught["cpue"]).groupby([caught["fleet"], caught["age"]]).agg(["mean", "count"])


def past_peak(means: pd.Series, ages: int) -> int:
    """So many ages past the highest of the means, and no later than the last age but one."""
    return int(min(means.idxmax() + ages, means.index[-2:][0]))


def full_age(mean_logs: Array, chosen: int | None = None) -> int:
    """`mean_logs` is indexed by age. Past the highest of them, and no later than the last age but one."""
    ages = np.flatnonzero(np.isfinite(mean_logs))
    if not ages.size:
        return 0
    if chosen is not None:
        return int(np.clip(chosen, ages[0], ages[-1]))
    return int(min(np.nanargmax(mean_logs) + AGES_PAST_PEAK, ages[-2:][0]))


def _last_well_caught(ages: Array, means: Array, counts: Array) -> int:
    """Before any cliff, and caught in at least half as many years as the fleet's commonest age."""
    strays = np.cumsum(np.r_[False, np.diff(means) < -np.log(CLIFF) * np.diff(ages)]) > 0
    return int(ages[~strays & (counts >= counts.max() / 2)].max(initial=-1))


def full_ages(rows: pd.DataFrame, chosen: Mapping[str, int]) -> dict[str, int]:
    """For the fleets that measure Z: those that catch two ages of grown fish well, or whose age the user has chosen.

    Fish count as grown from the youngest age at which any fleet is seen to be two past its peak.
    """
    full, last_well_caught, levelled = {}, {}, []
    for fleet, own in mean_logs(rows).groupby("fleet"):
        means, counts = own.droplevel("fleet").T.to_numpy()
        ages = own.index.get_level_values("age").to_numpy()
        age = int(np.clip(chosen.get(fleet, past_peak(pd.Series(means, ages), AGES_PAST_PEAK)), ages[0], ages[-1]))
        if (ages >= age).sum() < 2:
            continue
        full[fleet], last_well_caught[fleet] = age, _last_well_caught(ages, means, counts)
        if last_well_caught[fleet] > age >= ages[means.argmax()] + AGES_PAST_PEAK:
            levelled.append(age)
    grown = min(levelled, default=0)
    measuring = [fleet for fleet, age in full.items() if last_well_caught[fleet] > max(age, grown) or fleet in chosen]
    return {fleet: full[fleet] for fleet in measuring or full}


def juvenile_fleets(rows: pd.DataFrame, chosen: Mapping[str, int]) -> tuple[str, ...]:
    """Those of several ages that catch no grown fish well. How fast fish leave them says nothing about deaths."""
    measuring, found = full_ages(rows, chosen), []
    for fleet, own in mean_logs(rows).groupby("fleet"):
        last = _last_well_caught(own.index.get_level_values("age").to_numpy(), *own.T.to_numpy())
        if fleet not in measuring and len(own) > 1 and last < min(measuring.values(), default=0):
            found.append(fleet)
    return tuple(found)
