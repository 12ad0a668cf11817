"""Combining indices by the chosen method, and checking how much the answer leans on any one of them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import stdtr

from fishidx_core.aliases import Array, Progress, no_progress, part_of
from fishidx_core.data import Table
from fishidx_core.display.text import listed
from fishidx_core.errors import InputError
from fishidx_core.indices.growth_rate import growth_rate_trend
from fishidx_core.indices.level import level_trend
from fishidx_core.indices.multiplicative import fit_multiplicative, multiplicative_trend
from fishidx_core.indices.series import Series, has_ages, series_of
from fishidx_core.indices.settings import METHODS, Method, Settings
from fishidx_core.indices.trend import Trend
from fishidx_core.statistics import convergence

FITTERS: dict[Method, Callable[[Series, Settings, Progress], Trend]] = {
    "multiplicative": multiplicative_trend,
    "growth-rate": growth_rate_trend,
    "level": level_trend,
}
SIDE_DRAWS = 800
"""For refits of which only the centre is used."""
FEWEST_SHARED_YEARS = 6


@dataclass(frozen=True, eq=False)
class Analysis:
    table: Table
    cvs: Table | None
    settings: Settings
    series: Series
    method: Method
    trend: Trend
    notes: tuple[str, ...]
    cv_note: str
    """Says so if CVs were assumed, which matters to the Bayesian methods only."""

    @property
    def combined(self) -> pd.DataFrame:
        """year (or year class), estimate, lower, upper and cv."""
        return self.trend.table

    @property
    def display_scale(self) -> float:
        """What figures divide by: only the growth-rate index doesn't already average 1."""
        return float(self.trend.estimate.mean()) if self.method == "growth-rate" else 1.0

    @cached_property
    def surveys(self) -> list[str]:
        """All in the file, so that each keeps its colour when others are switched off."""
        return self.table.frame["index"].unique().tolist()

    @property
    def convergence_warning(self) -> str:
        return convergence.unconverged(self.trend.chains.diagnostics) if self.trend.chains else ""

    @cached_property
    def residual_correlation(self) -> pd.DataFrame:
        return self._shared_residuals().corr(min_periods=FEWEST_SHARED_YEARS)

    @cached_property
    def entangled_pairs(self) -> list[tuple[str, str]]:
        """Pairs whose residuals correlate by at least 0.5, beyond chance at 1%, the strongest first."""
        r, known = self.residual_correlation.to_numpy(), self._shared_residuals().notna().to_numpy(float)
        df = np.maximum(known.T @ known - 2, 1)
        p_value = stdtr(df, -r * np.sqrt(df / np.maximum(1 - r**2, 1e-12)))
        pairs = sorted(np.argwhere(np.triu((r >= 0.5) & (p_value < 0.01), 1)).tolist(), key=lambda at: -r[*at])
        names = self.trend.series.names
        return [(names[first], names[second]) for first, second in pairs]

    def _shared_residuals(self) -> pd.DataFrame:
        residuals = self.trend.residuals
        shared = np.isfinite(residuals).sum(axis=0) > 1
        return pd.DataFrame(residuals[:, shared].T.round(10), columns=self.trend.series.names)


def default_method(table: Table, cvs: Table | None) -> Method:
    return "level" if (cvs or "cv" in table.frame) and not has_ages(table) else "multiplicative"


def analyse(
    table: Table, cvs: Table | None = None, settings: Settings = Settings(), progress: Progress = no_progress
) -> Analysis:
    settings.check()
    notes: list[str] = []
    series = series_of(table, cvs, settings, notes)
    method = settings.method or default_method(table, cvs)
    lacking = series.present & np.isnan(series.cvs)
    cv_note = ""
    if lacking.any():
        names = [name for name, own in zip(series.names, lacking, strict=True) if own.any()]
        which = "any value" if lacking.sum() == series.present.sum() else f"{lacking.sum()} values of {listed(names)}"
        cv_note = f"No CV is given for {which}, so the growth-rate and level models assume {settings.default_cv:g}."
    series = replace(series, cvs=np.where(lacking, settings.default_cv, series.cvs))
    trend = FITTERS[method](series, settings, progress)
    return Analysis(table, cvs, settings, series, method, trend, (*notes, *trend.notes), cv_note)


def _centre(series: Series, method: Method, settings: Settings, progress: Progress) -> pd.Series:
    if method == "multiplicative":
        return pd.Series(np.exp(fit_multiplicative(series, settings).log_sizes), series.years)
    trend = FITTERS[method](series, settings, progress)
    return pd.Series(trend.estimate, trend.series.years)


def _on_one_scale(
    analysis: Analysis, refits: dict[str, tuple[Array | None, Method, Settings]], progress: Progress
) -> tuple[pd.DataFrame, list[str]]:
    """Each refit, scaled to the main trend's geometric mean over the years that they share."""
    main = pd.Series(analysis.trend.estimate / analysis.display_scale, analysis.trend.series.years)
    columns, notes = {}, []
    for step, (name, (indices, method, settings)) in enumerate(refits.items()):
        try:
            centre = _centre(analysis.series.only(indices), method, settings, part_of(progress, step, len(refits)))
            columns[name] = centre * np.exp(np.log(main / centre).mean())
        except InputError as error:
            notes.append(f"{name}: {error}")
        progress((step + 1) / len(refits))
    years = pd.RangeIndex(analysis.series.years[0], analysis.series.years[-1] + 1, name="year")
    return pd.DataFrame(columns, years).reset_index(), notes


def all_methods(analysis: Analysis, progress: Progress = no_progress) -> tuple[pd.DataFrame, list[str]]:
    """Every method's trend on one scale, and why any is missing."""
    refits: dict[str, tuple[Array | None, Method, Settings]] = {
        name: (None, method, replace(analysis.settings, weighted=True)) for method, name in METHODS.items()
    }
    refits["Multiplicative, unweighted"] = None, "multiplicative", replace(analysis.settings, weighted=False)
    return _on_one_scale(analysis, refits, progress)


def leave_one_out(analysis: Analysis, progress: Progress = no_progress) -> tuple[pd.DataFrame, list[str]]:
    """The trend without each index in turn, and why any is missing."""
    names, quick = np.array(analysis.series.names), replace(analysis.settings, draws=SIDE_DRAWS)
    return _on_one_scale(
        analysis, {f"Without {name}": (names != name, analysis.method, quick) for name in names}, progress
    )
