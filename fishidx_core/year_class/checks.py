"""Signs that the headline can't be taken at its word."""

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Years
from fishidx_core.year_class.death_rates import mean_z, place_of
from fishidx_core.year_class.fitting import last_years
from fishidx_core.year_class.models.base import CohortFit
from fishidx_core.year_class.prepare import Observations

STEPS_COMPARED = 3
LEAST_YEARS = 3
CLEAR = 2.5
"""Standard errors. It is above the usual 2 because every fleet is tested."""
LEAST_Z = 0.2
DISAGREEMENT = 1.5
GAP = 1.2
"""The ratio of the two fits' Z beyond which they tell different stories."""


def _ends_in_plus_group(logs: Array) -> bool:
    """For logs by year and age.

    A plus group is 1 / (1 − e^−Z) times too large, so a year class fades much less on its last step than on the steps
    before. An age is suspect when it shows, beyond doubt, over half of that excess.
    """
    falls = logs[:-1, :-1] - logs[1:, 1:]
    if falls.shape[1] < 2 or np.isfinite(falls[:, -1]).sum() < LEAST_YEARS:
        return False
    earlier = np.ma.masked_invalid(falls[:, -1 - STEPS_COMPARED : -1]).mean(axis=0).filled(np.nan)
    last = falls[np.isfinite(falls[:, -1]), -1]
    # Steps on which the gear still gains are no measure of Z.
    z = earlier[earlier > 0].mean() if (earlier > 0).any() else earlier[-1]
    se = last.std(ddof=1) / np.sqrt(len(last))
    return bool(z - last.mean() > max(CLEAR * se, -np.log1p(-np.exp(-max(z, LEAST_Z))) / 2))


def suspected_plus_groups(data: Observations) -> dict[str, int]:
    """The fleets whose oldest age seems to hold all older fish too, with that age."""
    whole = (fleet for fleet in data.grown_fleets if fleet not in data.cut_short)
    suspects = (fleet for fleet in whole if _ends_in_plus_group(data.grid(fleet, data.rows["log_cpue"])))
    return {fleet: int(data.extents.at[fleet, "oldest_age"]) for fleet in suspects}


def suspected_in_catch(catch: pd.DataFrame) -> bool:
    """Likewise for the catch."""
    counts = catch.pivot_table("count", "year", "age", "sum")
    counts = counts.reindex(range(counts.index[0], counts.index[-1] + 1))
    return _ends_in_plus_group(np.log(counts[counts > 0].to_numpy(float)))


def still_rising(data: Observations) -> bool:
    """Whether no fleet has two ages past its peak, so that Z rests on ages that may not be fully caught."""
    return not any(np.isfinite(own[np.nanargmax(own) + 1 :]).sum() >= 2 for own in data.mean_logs)


def z_by_fleet(fit: CohortFit, years: Years) -> pd.DataFrame:
    """For a fit with a Z for each fleet. They share its course in time, so fleets of different years compare."""
    rows = [(fleet, *mean_z(fit, years, (fleet, age))) for fleet, age in fit.full_ages.items()]
    return pd.DataFrame(rows, columns=["fleet", "Z", "lower", "upper"])


def disagreement(fit: CohortFit, years: Years) -> pd.DataFrame:
    """The two fleets whose Zs lie furthest apart, the higher first; no rows unless the gap is both large and clear."""
    table = z_by_fleet(fit, years)
    table = table[table["fleet"].map(fit.data.extents["last_year"]) >= years[0]]  # One that ended before has no say.
    z, reach = table["Z"].to_numpy(), (table["upper"] - table["Z"]).to_numpy()
    gaps = z[:, None] - z
    gaps *= (gaps > np.hypot(reach[:, None], reach)) & (z[:, None] > DISAGREEMENT * z)
    return table.iloc[list(np.unravel_index(gaps.argmax(), gaps.shape)) if gaps.any() else []]


def gap(surveys: CohortFit, with_catch: CohortFit) -> tuple[Years, float, float] | None:
    """Their last years in common and each one's Z, if those differ widely and by more than the surveys' sampling."""
    years = last_years(surveys.years)
    (alone, lower, upper), (joint, *_) = (mean_z(fit, years, place_of(fit)).tolist() for fit in (surveys, with_catch))
    apart = not lower <= joint <= upper and max(alone, joint) > GAP * min(alone, joint)
    return (years, alone, joint) if apart else None
