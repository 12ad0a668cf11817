"""A fitted random walk as a trend, with errors that allow for its variances having been estimated."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import chdtri, softmax

from fishidx_core.aliases import Array
from fishidx_core.indices.models.trend import Trend, process_trust
from fishidx_core.indices.models.walk_search import SMALLEST_SD, WalkFit
from fishidx_core.indices.settings import Settings

NUDGE = 1e-3
STEP_SDS = np.geomspace(0.004, 3, 30)


def centring(fit: WalkFit) -> Array:
    """The matrix that sets the levels' scale: one index keeps its units, and several average zero."""
    surveyed = fit.grid.years <= fit.series.years[-1]
    return np.eye(len(surveyed)) - (len(fit.series.names) > 1) * surveyed / surveyed.sum()


def covariance_given_variances(fit: WalkFit) -> Array:
    length = len(fit.grid.years)
    return fit.solution.covariance()[:length, :length]


def _by_curvature(fit: WalkFit) -> Array | None:
    """Adds J H⁻¹ Jᵀ, over the log SDs that are not zero. None where the likelihood has no clean peak."""
    free = np.flatnonzero(fit.variances > SMALLEST_SD**2)
    slopes, moves = [], []
    for position in free:
        nudges = np.exp(2 * NUDGE * (np.arange(len(fit.variances)) == position))
        up, down = (replace(fit, variances=fit.variances * nudges**way) for way in (1, -1))
        slopes.append((up.slopes() * up.variances - down.slopes() * down.variances)[free] / NUDGE)
        moves.append((up.solution.levels - down.solution.levels) / (2 * NUDGE))
    hessian, jacobian = (np.array(slopes) + np.transpose(slopes)) / 2, np.array(moves)
    if np.linalg.eigvalsh(hessian)[0] <= 0:
        return None
    return covariance_given_variances(fit) + jacobian.T @ np.linalg.solve(hessian, jacobian)


def _by_averaging(fit: WalkFit) -> Array:
    """The mean squared error over all sizes of step, each weighed by its likelihood under a flat prior."""
    others = [replace(fit, variances=np.r_[sd**2, fit.variances[1:]]) for sd in STEP_SDS]
    shares = softmax([np.log(sd) - other.solution.nll for sd, other in zip(STEP_SDS, others, strict=True)])
    total = np.zeros((len(fit.grid.years),) * 2)
    for share, other in zip(shares, others, strict=True):
        if share > 1e-6:
            shift = other.solution.levels - fit.solution.levels
            total += share * (covariance_given_variances(other) + np.outer(shift, shift))
    return total


def _extra_sd_limits(fit: WalkFit) -> Array:
    """Rough 95% limits, from a chi-squared on the values that the levels leave free. NaN where none is fitted."""
    present, solution = fit.grid.present, fit.solution
    freedom = (present - solution.weights * solution.level_variances).sum(axis=1) - 1
    freedom = np.maximum(freedom.sum() if fit.walk.extra_variance == "shared" else freedom, 1) * np.ones(len(present))
    sampling = np.nanmedian(fit.series.sampling_variance, axis=1)
    totals = (sampling + fit.extra_variances) * freedom / chdtri(freedom, [[0.025], [0.975]])
    return np.sqrt(np.maximum(totals - sampling, 0)) * (np.nan if fit.walk.extra_variance == "none" else 1)


def _trust(fit: WalkFit) -> pd.DataFrame:
    counts, solution = fit.grid.present.sum(axis=1), fit.solution
    weight, offsets = solution.weights.sum(axis=1) / counts, solution.offsets + fit.grid.means
    lower, upper = _extra_sd_limits(fit)
    variability = (solution.residuals**2 * fit.grid.present).sum(axis=1) / (counts - 1)
    sds, catchability = np.array([lower, np.sqrt(fit.extra_variances), upper]), np.exp(offsets - offsets[0])
    return process_trust(fit.series, weight, sds, variability=variability, relative_catchability=catchability)


def _logs(fit: WalkFit) -> Array:
    return centring(fit) @ (fit.solution.levels + fit.grid.means[0])


def walk_centre(fit: WalkFit) -> Trend:
    """In the years with values, and with no range."""
    series, seen = fit.series, fit.series.years - fit.series.years[0]
    residuals = np.where(series.present, fit.solution.residuals[:, seen], np.nan)
    return Trend(series, np.exp(_logs(fit)[seen]), np.empty((0, len(seen))), residuals, _trust(fit), walk=fit)


def walk_trend(fit: WalkFit, settings: Settings) -> Trend:
    series, centre, notes = fit.series, centring(fit), []
    covariance = None if fit.is_still else _by_curvature(fit)
    if covariance is None:
        covariance = _by_averaging(fit)
        why = "The best fit has no random steps" if fit.is_still else "The likelihood has no clean peak"
        notes.append(f"{why}, so the range averages over all the sizes of step that the data allow.")
    covariance = centre @ covariance @ centre.T
    logs = _logs(fit)
    path = pd.DataFrame({"year": fit.grid.years, "log": logs, "se": np.sqrt(np.maximum(np.diag(covariance), 0))})
    seen = series.years - series.years[0]
    # The symmetric root, since eigenvectors' signs may differ between computers and the draws shouldn't.
    sizes, directions = np.linalg.eigh(covariance[np.ix_(seen, seen)])
    root = directions * np.sqrt(np.maximum(sizes, 0)) @ directions.T
    half = np.random.default_rng(settings.seed).standard_normal((settings.draws // 2, len(seen))) @ root
    trend = replace(walk_centre(fit), log_draws=logs[seen] + np.vstack([half, -half]), notes=tuple(notes), path=path)
    return replace(trend, parameters=fit.parameters, aicc=fit.aicc)
