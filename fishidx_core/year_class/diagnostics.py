"""Tables for judging a fit: coefficients, fleet weights, correlations and validation."""

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from fishidx_core.statistics.selection import NORMAL_95
from fishidx_core.year_class.models.base import ModelFit
from fishidx_core.year_class.models.curves.fit import CurveFit
from fishidx_core.year_class.models.curves.regression import shares

MOST_PARAMETERS_MAPPED = 120


def _level_names(fit: CurveFit) -> list[str]:
    owners = [""] if len(fit.levels) == 1 else [f" ({fleet})" for fleet in fit.data.fleets]
    return [f"U {fit.data.year_classes[at]}{owners[fleet]}" for fleet, at in np.argwhere(np.isfinite(fit.levels))]


def coefficients(fit: ModelFit) -> pd.DataFrame:
    """Estimates and standard errors, and the D-table: each fleet's share of the information on each.

    A model that is no fixed curve gives its Z in each year, and its year classes.
    """
    if not isinstance(fit, CurveFit):
        years = np.arange(fit.years[0], fit.years[1] + 1)
        estimate, lower, _ = np.vstack([fit.mortality(fit.data.fleets[0], 0, years), fit.log_sizes()]).T
        names = [*(f"Z {year}" for year in years), *(f"U {born}" for born in fit.data.year_classes)]
        return pd.DataFrame({"coefficient": names, "estimate": estimate, "se": (estimate - lower) / NORMAL_95})
    solution, seen = fit.solution, np.isfinite(fit.levels)
    columns = np.flatnonzero(solution.active[-1]).tolist()
    precision, movement = fit.absorbed
    level_variance = 1 / precision + ((movement @ fit.covariance) * movement).sum(axis=1)
    owner, year_class = np.nonzero(seen)
    in_class = fit.windows.class_sums[-1][:, year_class, 0]
    if len(seen) > 1:
        in_class = in_class * (np.arange(len(seen))[:, None] == owner)
    non_zero = np.einsum("ft,ftq->fq", fit.windows.non_zero[-1], solution.to_terms)[:, columns]
    d_table = shares((np.hstack([non_zero, in_class]) / solution.variance[-1][:, None])[None])[0]
    return pd.DataFrame(
        {
            "coefficient": [*map(fit.coefficient_name, columns), *_level_names(fit)],
            "estimate": np.r_[solution.beta[-1][columns], fit.levels[seen]],
            "se": np.sqrt(np.r_[np.diag(fit.covariance)[columns], level_variance]),
        }
        | {f"D: {fleet}": share for fleet, share in zip(fit.data.fleets, d_table, strict=True)}
    )


def parameter_correlation(fit: CurveFit) -> pd.DataFrame:
    """Among the first `MOST_PARAMETERS_MAPPED` parameters, in the order of `coefficients`."""
    columns = np.flatnonzero(fit.solution.active[-1]).tolist()
    precision, movement = fit.absorbed
    through = np.vstack([np.eye(len(fit.covariance))[columns], -movement])[:MOST_PARAMETERS_MAPPED]
    own = np.r_[np.zeros(len(columns)), 1 / precision][:MOST_PARAMETERS_MAPPED]
    covariance = through @ fit.covariance @ through.T + np.diag(own)
    sd = np.sqrt(np.diag(covariance))
    names = [*map(fit.coefficient_name, columns), *_level_names(fit)][:MOST_PARAMETERS_MAPPED]
    return pd.DataFrame(covariance / np.outer(sd, sd), names, names)


def fleet_weights(fit: ModelFit) -> pd.DataFrame:
    """Each fleet's scatter, and the F-test of whether it is greater than the best fleet's."""
    squares, df, weighted_by = fit.scatter
    weight, variance = 1 / weighted_by, np.maximum(squares, 1e-12) / np.where(df >= 0.5, df, np.nan)
    best = int(np.argmin(np.nan_to_num(variance, nan=np.inf)))
    ratio = np.where(np.arange(len(df)) == best, np.nan, variance / variance[best])
    return pd.DataFrame(
        {
            "fleet": fit.data.fleets,
            "values": np.bincount(fit.data.fleet_index),
            "df": df,
            "variance": variance,
            "share_of_weight": weight / weight.sum(),
            "F": ratio,
            "p_value": fdtrc(df, df[best], ratio),
        }
    )


def residual_correlation(fit: ModelFit, fleet: str) -> pd.DataFrame:
    """Between ages, over the years."""
    rows = fit.fitted[fit.fitted["fleet"] == fleet]
    return rows.pivot(index="year", columns="age", values="residual").corr(min_periods=4)


def neighbour_correlation(fit: ModelFit) -> pd.Series:
    """For each fleet, how far residuals of neighbouring ages in one year move together."""
    found = {}
    for fleet in sorted(fit.data.fleets):
        residuals = fit.data.grid(fleet, fit.fitted["residual"])
        paired = np.isfinite(residuals[:, 1:] + residuals[:, :-1])
        older, younger = residuals[:, 1:][paired], residuals[:, :-1][paired]
        if paired.sum() >= 10:
            found[fleet] = older @ younger / max(np.sqrt((older @ older) * (younger @ younger)), 1e-12)
    return pd.Series(found, dtype=float)


def predictions(fit: ModelFit) -> pd.DataFrame:
    """What validation predicted for each observation that it could."""
    rows = fit.targets.rows[["fleet", "year", "age", "cpue"]].rename(columns={"cpue": "observed"})
    errors = fit.prediction_errors
    return rows.assign(predicted=rows["observed"] * np.exp(np.minimum(errors, 300)), log_error=errors).dropna()


def validation_by_age(fit: ModelFit) -> pd.DataFrame:
    mspe, mpb, made = fit.targets.by_age(fit.prediction_errors)
    cells = fleet, age = np.nonzero(made)
    return pd.DataFrame(
        {
            "fleet": np.array(fit.data.fleets)[fleet],
            "age": age,
            "predictions": made[cells].astype(int),
            "MSPE": mspe[cells],
            "MPB": mpb[cells],
        }
    )
