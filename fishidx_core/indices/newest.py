"""The size of the newest year class, from past sizes and its first few indices."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import logsumexp, softmax

from fishidx_core.aliases import Array
from fishidx_core.errors import require
from fishidx_core.indices.models.multiplicative import fit_multiplicative
from fishidx_core.indices.prepare.series import Series
from fishidx_core.indices.settings import Settings

GRID_POINTS = 2000
FEWEST_RESIDUALS = 3


@dataclass(frozen=True, eq=False)
class Newest:
    year: int
    indices: list[str]
    curves: pd.DataFrame = field(repr=False)
    """`size`, against the geometric mean of the earlier ones, and the three cumulative probabilities."""

    @property
    def table(self) -> pd.DataFrame:
        curves = self.curves.set_index("size")
        rows = [(evidence, *np.interp([0.5, 0.025, 0.975], own, curves.index)) for evidence, own in curves.items()]
        return pd.DataFrame(rows, columns=["evidence", "median", "lower", "upper"])


def _bandwidth(values: Array) -> float:
    """Silverman's rule of thumb."""
    sd, quartiles = values.std(ddof=1), np.ptp(np.quantile(values, [0.25, 0.75])) / 1.34
    return max(0.9 * (min(sd, quartiles) if quartiles > 1e-6 else sd) * len(values) ** -0.2, 1e-3)


def _log_density(at: Array, values: Array) -> Array:
    """A Gaussian kernel density up to a constant. In logs, so that far tails still multiply."""
    return logsumexp(-0.5 * ((at[:, None] - values) / _bandwidth(values)) ** 2, axis=1)


def newest_year_class(series: Series, settings: Settings) -> Newest:
    earlier = series.linked().part(series.years < series.years[-1])
    fit = fit_multiplicative(earlier, settings)
    latest = dict(zip(series.names, series.logs[:, -1], strict=True))
    # A value that was alone in its year has a residual of zero, which says nothing about its error.
    shared = earlier.present & (earlier.present.sum(axis=0) > 1)
    implied = {
        name: latest[name] - calibration - residuals[keep]
        for name, calibration, residuals, keep in zip(
            earlier.names, fit.log_calibrations, fit.residuals, shared, strict=True
        )
        if np.isfinite(latest[name]) and keep.sum() >= FEWEST_RESIDUALS
    }
    require(
        implied,
        f"No index of {series.axis} {series.years[-1]} has {FEWEST_RESIDUALS} earlier values to judge its errors by.",
    )
    samples = [fit.log_sizes, *implied.values()]
    margin = 4 * max(map(_bandwidth, samples))
    grid = np.linspace(min(map(min, samples)) - margin, max(map(max, samples)) + margin, GRID_POINTS)
    history = _log_density(grid, fit.log_sizes)
    indices = np.sum([_log_density(grid, values) for values in implied.values()], axis=0)
    densities = {"History alone": history, "New indices alone": indices, "Both": history + indices}
    curves = {name: np.cumsum(mass := softmax(logs)) - mass / 2 for name, logs in densities.items()}
    return Newest(int(series.years[-1]), list(implied), pd.DataFrame({"size": np.exp(grid)} | curves))
