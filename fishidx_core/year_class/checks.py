"""Signs that the headline can't be taken at its word."""

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.year_class.death_rates import mean_z
from fishidx_core.year_class.models.model import ModelFit
from fishidx_core.year_class.prepare.observations import Observations, Years

STEPS_COMPARED = 3
LEAST_YEARS = 3
CLEAR = 2.5
"""Standard errors. It is above the usual 2 because every fleet is tested."""
LEAST_Z = 0.2
DISAGREEMENT = 1.5


def suspected_plus_groups(data: Observations) -> dict[str, int]:
    """The fleets whose oldest age seems to hold all older fish too, with that age.

    A plus group is 1 / (1 − e^−Z) times too large, so a year class fades much less on its last step than on the steps
    before. An age is suspect when it shows, beyond doubt, over half of that excess.
    """
    found = {}
    for fleet in data.fleets:
        logs = data.grid(fleet, data.rows["log_cpue"])
        falls = logs[:-1, :-1] - logs[1:, 1:]
        if fleet in data.cut_short or falls.shape[1] < 2:
            continue
        earlier, last = _column_means(falls[:, -1 - STEPS_COMPARED : -1]), falls[np.isfinite(falls[:, -1]), -1]
        if len(last) < LEAST_YEARS:
            continue
        # Steps on which the gear still gains are no measure of Z.
        z = earlier[earlier > 0].mean() if (earlier > 0).any() else earlier[-1]
        se = last.std(ddof=1) / np.sqrt(len(last))
        if z - last.mean() > max(CLEAR * se, -np.log1p(-np.exp(-max(z, LEAST_Z))) / 2):
            found[fleet] = int(data.extents.at[fleet, "oldest_age"])
    return found


def _column_means(grid: Array) -> Array:
    known = np.isfinite(grid).sum(axis=0)
    return np.nansum(grid, axis=0) / np.where(known, known, np.nan)


def still_rising(data: Observations) -> bool:
    """Whether no fleet has two ages past its peak, so that Z rests on ages that may not be fully caught."""
    means = (_column_means(data.grid(fleet, data.rows["log_cpue"])) for fleet in data.fleets)
    return not any(np.isfinite(own[np.nanargmax(own) + 1 :]).sum() >= 2 for own in means)


def z_by_fleet(fit: ModelFit, years: Years) -> pd.DataFrame:
    """For a fit with a Z for each fleet. They share its course in time, so fleets of different years compare."""
    rows = [(fleet, *mean_z(fit, years, (fleet, age))) for fleet, age in fit.full_ages.items()]
    return pd.DataFrame(rows, columns=["fleet", "Z", "lower", "upper"])


def disagreement(fit: ModelFit, years: Years) -> pd.DataFrame:
    """The two fleets whose Zs lie furthest apart, the higher first; no rows unless the gap is both large and clear."""
    table = z_by_fleet(fit, years)
    z, reach = table["Z"].to_numpy(), (table["upper"] - table["Z"]).to_numpy()
    gaps = z[:, None] - z
    gaps *= (gaps > np.hypot(reach[:, None], reach)) & (z[:, None] > DISAGREEMENT * z)
    return table.iloc[list(np.unravel_index(gaps.argmax(), gaps.shape)) if gaps.any() else []]
