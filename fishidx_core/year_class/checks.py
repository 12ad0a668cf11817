"""Signs that the headline can't be taken at its word."""

import numpy as np
import pandas as pd

from fishidx_core.year_class.fit import Fit
from fishidx_core.year_class.headline import Years, mean_contrast
from fishidx_core.year_class.observations import Observations
from fishidx_core.year_class.plateau import Plateau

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
    for fleet, rows in data.rows.groupby("fleet", sort=False):
        if fleet in data.cut_short:
            continue
        logs = rows.pivot(index="year_class", columns="age", values="log_cpue")
        logs = logs.reindex(columns=range(logs.columns[0], logs.columns[-1] + 1))
        falls = -logs.diff(axis=1).iloc[:, 1:]
        if falls.shape[1] < 2:
            continue
        earlier = falls.iloc[:, -1 - STEPS_COMPARED : -1].mean()
        # Steps on which the gear still gains are no measure of Z.
        z = earlier[earlier > 0].mean() if (earlier > 0).any() else earlier.iloc[-1]
        last = falls.iloc[:, -1].dropna()
        excess = z - last.mean()
        if len(last) >= LEAST_YEARS and excess > max(CLEAR * last.sem(), -np.log1p(-np.exp(-max(z, LEAST_Z))) / 2):
            found[fleet] = int(logs.columns[-1])
    return found


def still_rising(data: Observations) -> bool:
    """Whether no fleet has two ages past its peak, so that Z rests on ages that may not be fully caught."""
    means = data.rows.groupby(["fleet", "age"])["log_cpue"].mean()
    return not any(len(own) - 1 - own.to_numpy().argmax() >= 2 for _, own in means.groupby("fleet"))


def z_by_fleet(fit: Fit, years: Years) -> pd.DataFrame:
    """For a plateau with a Z for each fleet. They share its course in time, so fleets of different years compare."""
    assert isinstance(fit.basis, Plateau)
    fleets = [fleet for fleet, measuring in zip(fit.data.fleets, fit.basis.measuring, strict=True) if measuring]
    limits = fit.cautious_contrast(np.vstack([mean_contrast(fit, years, (fleet, 0)) for fleet in fleets]))
    return pd.DataFrame(limits, columns=["Z", "lower", "upper"]).assign(fleet=fleets)[["fleet", "Z", "lower", "upper"]]


def disagreement(fit: Fit, years: Years) -> pd.DataFrame:
    """The two fleets whose Zs lie furthest apart, the higher first; no rows unless the gap is both large and clear."""
    table = z_by_fleet(fit, years)
    z, reach = table["Z"].to_numpy(), (table["upper"] - table["Z"]).to_numpy()
    gaps = z[:, None] - z
    gaps *= (gaps > np.hypot(reach[:, None], reach)) & (z[:, None] > DISAGREEMENT * z)
    return table.iloc[list(np.unravel_index(gaps.argmax(), gaps.shape)) if gaps.any() else []]
