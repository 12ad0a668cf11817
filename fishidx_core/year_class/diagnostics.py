"""Tables for judging a fit: coefficients, fleet weights, correlations and validation."""

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from fishidx_core.statistics.selection import NORMAL_95
from fishidx_core.year_class.models.base import CohortFit
from fishidx_core.year_class.models.curves.fit import CurveFit

MOST_PARAMETERS_MAPPED = 120


def _names(fit: CurveFit) -> list[str]:
    """Of the coefficients, and then the levels."""
    owners = [""] if fit.shares_classes else [f" ({fleet})" for fleet in fit.data.fleets]
    levels = zip(fit.data.year_classes[fit.solver.year_classes], fit.solver.owners, strict=True)
    return [*map(fit.coefficient_name, range(len(fit.solver.beta))), *(f"U {born}{owners[at]}" for born, at in levels)]


def coefficients(fit: CohortFit) -> pd.DataFrame:
    """Estimates and standard errors, and the D-table: each fleet's share of the information on each.

    A model that is no fixed curve gives its Z in each year, and its year classes.
    """
    if not isinstance(fit, CurveFit):
        years = np.arange(fit.years[0], fit.years[1] + 1)
        estimate, lower, _ = np.vstack([fit.mortality(fit.data.fleets[0], 0, years), fit.log_sizes()]).T
        names = [*(f"Z {year}" for year in years), *(f"U {born}" for born in fit.data.year_classes)]
        return pd.DataFrame({"coefficient": names, "estimate": estimate, "se": (estimate - lower) / NORMAL_95})
    covariance, precision, movement = fit.uncertainty
    variance = np.r_[np.diag(covariance), 1 / precision + ((movement @ covariance) * movement).sum(axis=1)]
    return pd.DataFrame(
        {"coefficient": _names(fit), "estimate": np.r_[fit.solver.beta, fit.solver.levels], "se": np.sqrt(variance)}
        | {f"D: {fleet}": share for fleet, share in zip(fit.data.fleets, fit.solver.d_table, strict=True)}
    )


def parameter_correlation(fit: CurveFit) -> pd.DataFrame:
    """Among the first `MOST_PARAMETERS_MAPPED` parameters, in the order of `coefficients`."""
    (covariance, precision, movement), names = fit.uncertainty, _names(fit)[:MOST_PARAMETERS_MAPPED]
    through = np.vstack([np.eye(len(covariance)), -movement])[: len(names)]
    whole = through @ covariance @ through.T + np.diag(np.r_[np.zeros(len(covariance)), 1 / precision][: len(names)])
    return pd.DataFrame(whole / np.sqrt(np.outer(np.diag(whole), np.diag(whole))), names, names)


def fleet_weights(fit: CohortFit) -> pd.DataFrame:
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


def residual_correlation(fit: CohortFit, fleet: str) -> pd.DataFrame:
    """Between ages, over the years."""
    rows = fit.fitted[fit.fitted["fleet"] == fleet]
    return rows.pivot(index="year", columns="age", values="residual").corr(min_periods=4)


def neighbour_correlation(fit: CohortFit) -> pd.Series:
    """For each fleet, how far residuals of neighbouring ages in one year move together."""
    found = {}
    for fleet in sorted(fit.data.fleets):
        residuals = fit.data.grid(fleet, fit.fitted["residual"])
        paired = np.isfinite(residuals[:, 1:] + residuals[:, :-1])
        older, younger = residuals[:, 1:][paired], residuals[:, :-1][paired]
        if paired.sum() >= 10:
            found[fleet] = older @ younger / max(np.sqrt((older @ older) * (younger @ younger)), 1e-12)
    return pd.Series(found, dtype=float)


def predictions(fit: CohortFit) -> pd.DataFrame:
    """What validation predicted for each observation that it could."""
    rows, forecasts = fit.problem.cases.drop(columns="x"), fit.problem.past_forecasts(fit.candidate)
    return rows.assign(predicted=forecasts[:, 0], log_error=fit.prediction_errors).dropna()


def validation_by_age(fit: CohortFit) -> pd.DataFrame:
    mspe, mpb, made = fit.problem.by_age(fit.prediction_errors)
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
