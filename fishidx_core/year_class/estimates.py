"""The tables of a fit: what it says about the stock, and then those for judging it."""

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from fishidx_core.aliases import Array
from fishidx_core.data import Table
from fishidx_core.display.text import spans
from fishidx_core.errors import require
from fishidx_core.statistics.selection import NORMAL_95
from fishidx_core.year_class.models.base import CohortFit
from fishidx_core.year_class.models.curve_fit import CurveFit

LIMITS = ["estimate", "lower", "upper"]
TIMES_SEEN = 3
STRONG = 2
"""Times the average year class."""
STILL_RUNNING = 3
"""A fleet with no data in this many years gets no forecast."""


def recruitment(fit: CohortFit) -> pd.DataFrame:
    """Relative to the geometric mean year class. Rank only those that were `seen_young`."""
    table = pd.DataFrame(np.exp(np.minimum(fit.log_sizes(), 700)), columns=LIMITS)
    table.insert(0, "year_class", fit.data.year_classes)
    return table.assign(seen_young=fit.data.seen_young)


def judged(fit: CohortFit, born_by: float = np.inf) -> Array:
    """The places of the year classes that were seen young and often enough to rank. `born_by` applies if any was."""
    young = np.flatnonzero(fit.data.seen_young & np.isfinite(fit.log_sizes(when_young=True)[:, 0]))
    early = young[fit.data.year_classes[young] <= born_by]
    young = early if early.size else young
    times = np.bincount(fit.data.class_index)[young]
    return young[times >= min(TIMES_SEEN, times.max())]


def strongest(fit: CohortFit, born_by: float = np.inf) -> list[int]:
    """The largest year class, then those too close to it to call."""
    size, covariance, ranked = fit.log_sizes(when_young=True)[:, 0], fit.size_covariance(), judged(fit, born_by)
    ranked = ranked[np.argsort(-size[ranked], kind="stable")]
    top = ranked[0]
    variance = covariance[top, top] + covariance[ranked, ranked] - 2 * covariance[top, ranked]
    return fit.data.year_classes[ranked[size[top] - size[ranked] <= NORMAL_95 * np.sqrt(variance.clip(0))]].tolist()


def strong(fit: CohortFit) -> list[int]:
    """Those of twice the average that are surely above it, largest first."""
    (size, lower, _), ranked = fit.log_sizes(when_young=True).T, judged(fit)
    ranked = ranked[np.argsort(-size[ranked], kind="stable")]
    return fit.data.year_classes[ranked[(size[ranked] >= np.log(STRONG)) & (lower[ranked] > 0)]].tolist()


def mortality(fit: CohortFit, by: str = "fleet", age: int | None = None) -> pd.DataFrame:
    """Z for each fleet at one age (its oldest by default) in its last year, or `by` "age" or "year"."""
    parts = []
    for extent in fit.data.extents.itertuples():
        at_age = extent.oldest_age if age is None else np.clip(age, extent.youngest_age, extent.oldest_age)
        ages, years = np.broadcast_arrays(
            np.arange(extent.youngest_age, extent.oldest_age + 1) if by == "age" else [at_age],
            np.arange(extent.first_year, extent.last_year + 1) if by == "year" else [extent.last_year],
        )
        z, lower, upper = fit.mortality(extent.Index, ages, years).T
        parts.append(pd.DataFrame(dict(fleet=extent.Index, year=years, age=ages, Z=z, lower=lower, upper=upper)))
    return pd.concat(parts, ignore_index=True)


def catchability_changes(fit: CohortFit) -> pd.DataFrame:
    """For each split fleet, how many times more it caught of the same fish afterwards."""
    rows = [(fleet, *np.exp(fit.catchability_change(*halves))) for fleet, halves in fit.data.splits.items()]
    return pd.DataFrame(rows, columns=["fleet", "times_more_catchable", "lower", "upper"]).dropna()


def _grid(fit: CohortFit, years: dict[str, range]) -> pd.DataFrame:
    """Fitted cpue at every age of the given fleets and years."""
    extents = fit.data.extents.to_dict("index")
    rows = [
        (fleet, year, age)
        for fleet, own in years.items()
        for year in own
        for age in range(extents[fleet]["youngest_age"], extents[fleet]["oldest_age"] + 1)
    ]
    grid = pd.DataFrame(rows, columns=["fleet", "year", "age"])
    position = fit.data.positions(grid["fleet"])
    x = grid["age"] + fit.data.extents["timing"].to_numpy()[position]
    logs = fit.log_cpue(position, grid["year"], x, grid["year"] - grid["age"])
    return grid.assign(cpue=np.exp(np.minimum(logs, 700)), position=position)


def forecast(fit: CohortFit) -> pd.DataFrame:
    """Next year's cpue, with intervals from the errors made in validation."""
    year = fit.data.years[1] + 1
    replaced = {before for before, _ in fit.data.splits.values()}
    last_years = fit.data.extents["last_year"].items()
    running = [fleet for fleet, last in last_years if last >= year - STILL_RUNNING and fleet not in replaced]
    grid = _grid(fit, dict.fromkeys(running, range(year, year + 1)))
    fleet, age = grid.pop("position").to_numpy(), grid["age"].to_numpy()
    log_reach, own = fit.problem.reach(fit.prediction_errors, fleet, age)
    reach = np.exp(log_reach)
    notes = ["This year class has not been seen yet.", "No validation errors to give an interval.", ""]
    note = np.select([grid["cpue"].isna(), np.isnan(reach), own], notes, "Interval from the fleet's other ages.")
    return grid.assign(lower=grid["cpue"] / reach, upper=grid["cpue"] * reach, note=note)


def biomass_index(fit: CohortFit, weights: Table) -> pd.DataFrame:
    """Fitted cpue times weight, summed over each fleet's ages and divided by that fleet's mean.

    Only ages that have weights count, and only years in which all of them do.
    """
    known = weights.rows("weights")
    known = known[(known["weight"] > 0) & ~known["plus_group"]]
    extents = fit.data.extents.itertuples()
    grid = _grid(fit, {extent.Index: range(extent.first_year, extent.last_year + 1) for extent in extents})
    grid = grid[grid["age"].isin(known["age"])].merge(
        known, how="left", on=[key for key in ("year", "age") if key in known]
    )
    mass = (grid["cpue"] * grid["weight"]).groupby([grid["fleet"], grid["year"]]).sum(skipna=False).dropna()
    require(len(mass), "The weights cover none of the fleets' years and ages, so there is no biomass index.")
    table = (mass / mass.groupby("fleet").transform("mean")).rename("relative_biomass").reset_index()
    return table.assign(ages=table["fleet"].map(grid.groupby("fleet")["age"].agg(spans)))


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
