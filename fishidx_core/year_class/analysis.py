"""The chosen candidates, fitted to the same rows and compared."""

import math
from dataclasses import asdict, dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Progress, no_progress
from fishidx_core.data import Table
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import selection
from fishidx_core.year_class import estimates
from fishidx_core.year_class.candidates import ALL, SHORTLIST_ORDER, Candidate, distinct
from fishidx_core.year_class.fit import Fit, fit_candidate
from fishidx_core.year_class.observations import FleetChoice, Observations, observe
from fishidx_core.year_class.validation import targets_of, years_to_predict
from fishidx_core.year_class.windows import windows_of

SHORTLIST_LENGTH = 6
MOST_VALIDATION_YEARS = 50


@dataclass(frozen=True)
class Settings:
    candidates: tuple[Candidate, ...] | None = None
    """None for a shortlist that suits the data."""
    fleets: tuple[FleetChoice, ...] = ()
    timing: float | None = None
    """For every fleet that is not given its own in `fleets`; None for the file's."""
    weighted: bool = True
    validate_years: int = 10
    taylor_order: int = 1


@dataclass(frozen=True, eq=False)
class Analysis:
    table: Table
    settings: Settings
    data: Observations
    predicted_years: list[int]
    candidates: dict[str, Candidate]
    fits: dict[str, Fit]
    unavailable: dict[str, str]

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """A row for each candidate, best AICc first.

        `MSPE` is over the values that all candidates could predict, so it can rank them. A fleet's
        own figures, as in the paper, are over all that the one candidate could.
        """
        validated = [np.isfinite(fit.prediction_errors) for fit in self.fits.values()]
        common = np.all([made for made in validated if made.any()] or validated, axis=0)
        rows = []
        for key, candidate in self.candidates.items():
            row = {"candidate": key, **asdict(candidate), "parameters": None, "AICc": math.nan, "MSPE": math.nan}
            row["note"] = self.unavailable.get(key, "")
            if fit := self.fits.get(key):
                overall = fit.targets.by_fleet(np.where(common, fit.prediction_errors, np.nan))[0]
                overall = overall[np.isfinite(overall)]
                row |= {"parameters": fit.parameters, "AICc": fit.aicc}
                row |= {"MSPE": overall.mean() if overall.size else math.nan}
                row["note"] = selection.why_no_aicc(fit.parameters, len(self.data.rows))
                for fleet, mspe, mpb in zip(
                    self.data.fleets, *fit.targets.by_fleet(fit.prediction_errors), strict=True
                ):
                    row |= {f"MSPE: {fleet}": mspe, f"Bias: {fleet}": mpb}
            rows.append(row)
        table = selection.ranked(pd.DataFrame(rows, index=list(self.candidates)).astype({"parameters": "Int64"}))
        table["odds"] = selection.odds_against(table["delta"])
        scores = ["parameters", "AICc", "delta", "odds", "akaike_weight", "MSPE"]
        per_fleet = [column for start in ("MSPE: ", "Bias: ") for column in table if column.startswith(start)]
        return table[["candidate", *asdict(ALL[0]), *scores, *per_fleet, "note"]].sort_values(["AICc", "parameters"])

    @property
    def best(self) -> Fit:
        return self.fits[self.comparison.index[0]]

    def fit_named(self, key: str | None) -> Fit:
        """The fit with the best AICc when the key is not that of a fitted candidate."""
        return self.fits.get(key or "", self.best)

    @cached_property
    def by_fleet(self) -> pd.DataFrame:
        """A row for each candidate and fleet; one that can't be fitted has only its reason."""
        extents, rows = self.data.extents, []
        for key, candidate in self.candidates.items():
            fit = self.fits.get(key)
            scores = fit.targets.by_fleet(fit.prediction_errors) if fit else (np.empty(0), np.empty(0))
            for position, extent in enumerate(extents.itertuples()):
                row = asdict(candidate) | {"fleet": extent.Index, "oldest_age": extent.oldest_age, "candidate": key}
                if fit:
                    z = fit.mortality(extent.Index, extent.oldest_age, extent.last_year)[0, 0]
                    row |= {"AICc": fit.aicc, "Z_at_oldest_age": z, "MSPE": scores[0][position]}
                    row |= {"MPB": scores[1][position], "observations": len(self.data.rows), "coefficients": fit.rank}
                    row |= {"variance": fit.solution.variance[-1, position], "df": fit.solution.df[-1, position]}
                rows.append(row | {"note": self.unavailable.get(key, "")})
        first = [*asdict(ALL[0]), "fleet", "AICc", "Z_at_oldest_age", "MSPE", "MPB"]
        more = ["oldest_age", "observations", "coefficients", "variance", "df", "candidate", "note"]
        return pd.DataFrame(rows, columns=first + more)

    def averaged_recruitment(self) -> pd.DataFrame:
        weights = self._akaike_weights()
        logs = [estimates.log_recruitment(self.fits[key]) for key in weights.index]
        return estimates.recruitment_table(self.data, selection.model_average(logs, weights))

    def averaged_mortality(self, by: str = "fleet", age: int | None = None) -> pd.DataFrame:
        weights, columns = self._akaike_weights(), ["Z", "lower", "upper"]
        tables = [estimates.mortality(self.fits[key], by, age) for key in weights.index]
        averaged: Array = selection.model_average([table[columns] for table in tables], weights)
        return tables[0].assign(**dict(zip(columns, averaged.T, strict=True)))

    def _akaike_weights(self) -> pd.Series:
        weights = self.comparison["akaike_weight"]
        require(weights.notna().any(), "No candidate has an AICc, so there are no weights to average by.")
        return weights[weights > 1e-8]


def analyse(table: Table, settings: Settings = Settings(), progress: Progress = no_progress) -> Analysis:
    require(
        0 <= settings.validate_years <= MOST_VALIDATION_YEARS and settings.taylor_order >= 0,
        f"Validation takes from 0 to {MOST_VALIDATION_YEARS} years, and a Taylor order of 0 or more.",
    )
    data = observe(table, settings.fleets, settings.timing)
    shortlisting = settings.candidates is None
    wanted = distinct(SHORTLIST_ORDER if settings.candidates is None else settings.candidates, len(data.fleets))
    require(wanted and set(wanted) <= set(ALL), "Choose at least one of the 48 candidates.")
    years = years_to_predict(data, settings.validate_years, any(candidate.degree for candidate in wanted))
    windows = windows_of(data, years, settings.taylor_order)
    targets = targets_of(data, windows, years)
    fits: dict[str, Fit] = {}
    candidates, unavailable = {}, {}
    for step, candidate in enumerate(wanted):
        if shortlisting and len(fits) == SHORTLIST_LENGTH:
            break
        candidates[candidate.key] = candidate
        try:
            fits[candidate.key] = fit_candidate(candidate, data, windows, targets, settings.weighted)
        except InputError as error:
            unavailable[candidate.key] = str(error)
        progress((step + 1) / len(wanted))
    require(fits, f"No chosen candidate can be fitted. {next(iter(unavailable.values()), '')}")
    return Analysis(table, settings, data, years, candidates, fits, unavailable)
