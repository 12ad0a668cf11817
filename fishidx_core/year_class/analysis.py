"""The chosen candidates, fitted to the same rows and compared."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Progress, no_progress
from fishidx_core.data import Table
from fishidx_core.display.headline import Headline
from fishidx_core.errors import require
from fishidx_core.statistics import selection
from fishidx_core.year_class import estimates
from fishidx_core.year_class.candidates import ALL, EVERY, PLATEAUS, SHORTLIST_ORDER, Candidate, distinct
from fishidx_core.year_class.fit import Fit
from fishidx_core.year_class.fitter import Fitter
from fishidx_core.year_class.headline import Change, Years, at_one_age, change, naming, over_years
from fishidx_core.year_class.observations import Observations, observe
from fishidx_core.year_class.plateau import Plateau
from fishidx_core.year_class.settings import Settings
from fishidx_core.year_class.validation import years_to_predict

PAPERS_ON_SHORTLIST = 6


@dataclass(frozen=True, eq=False)
class Analysis:
    table: Table
    settings: Settings
    data: Observations
    predicted_years: list[int]
    candidates: dict[str, Candidate]
    fits: dict[str, Fit]
    unavailable: dict[str, str]
    fitter: Fitter | None = None

    @cached_property
    def lead(self) -> Fit | None:
        """The plateau model behind the headline, among the candidates or not. None where their average leads."""
        return self.fitter.lead() if self.fitter else None

    @cached_property
    def lead_by_fleet(self) -> Fit | None:
        """The same with a Z for each fleet, where several can measure one."""
        return self.fitter.by_fleet(self.lead) if self.fitter and self.lead else None

    @cached_property
    def headline(self) -> Headline:
        return self.headline_of(None)

    def headline_of(self, key: str | None, age: int | None = None) -> Headline:
        """Under one candidate, or by default for any other key. `age` matters only without a plateau."""
        death_rate = self.death_rate(key, age)
        strongest = self.strongest if self.lead else estimates.strongest(self.shown(key))[:1]
        return replace(death_rate, sentence=f"{death_rate.sentence} {naming(strongest)}")

    def death_rate(self, key: str | None, age: int | None = None) -> Headline:
        fit = self.shown(key)
        if self.lead:
            under = "" if fit is self.lead else f", under {fit.candidate.key}"
            return over_years(fit, self.years, self.settings.allowance, age, under)
        # The best candidate's own range ignores that it was picked, so the average leads until the user picks one.
        averaging = self.averages(key)
        table = self.averaged_mortality(age=age) if averaging else estimates.mortality(fit, age=age)
        under = ", averaged over the models" if averaging else f", under {fit.candidate.key}"
        return at_one_age(table.iloc[self.data.fleets.index(self.data.main_fleet)], fit.candidate.degree > 0, under)

    def averages(self, key: str | None) -> bool:
        """Whether the headline for this key is the Akaike average."""
        return not self.lead and key not in self.fits and int(self.comparison["AICc"].count()) > 1

    def shown(self, key: str | None) -> Fit:
        """The candidate with this key, or else the one that stands for the headline."""
        return self.fits.get(key or "") or self.lead or self.best

    @property
    def years(self) -> Years:
        """The first and last whose Z the data measure."""
        if self.lead and isinstance(self.lead.basis, Plateau):
            return self.lead.basis.years
        return int(self.data.rows["year"].min()), int(self.data.rows["year"].max())

    @cached_property
    def strongest(self) -> list[int]:
        """The strongest year class, then those too close to it to call."""
        return estimates.strongest(self.shown(None))

    @cached_property
    def change(self) -> Change | None:
        """Whether Z is rising or falling. None where there are too few years to ask."""
        return change(self.shown(None), self.years)

    @cached_property
    def commonly_predicted(self) -> Array:
        """Which of validation's targets every validated candidate could predict."""
        validated = [np.isfinite(fit.prediction_errors) for fit in self.fits.values()]
        return np.all([made for made in validated if made.any()] or validated, axis=0)

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """A row for each candidate, best AICc first.

        `MSPE` is over the values that all candidates could predict, so it can rank them. A fleet's
        own figures, as in the paper, are over all that the one candidate could.
        """
        common, rows = self.commonly_predicted, []
        for key, candidate in self.candidates.items():
            row = {"candidate": key, **asdict(candidate), "parameters": None, "AICc": math.nan, "MSPE": math.nan}
            row["note"] = self.unavailable.get(key, "")
            if fit := self.fits.get(key):
                overall = fit.targets.by_fleet(np.where(common, fit.prediction_errors, np.nan))[0]
                overall = overall[np.isfinite(overall)]
                row |= {"parameters": fit.parameters, "AICc": fit.aicc}
                row |= {"MSPE": overall.mean() if overall.size else math.nan}
                row["note"] = selection.why_no_aicc(fit.parameters, self.data.count)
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
                    row |= {"MPB": scores[1][position], "observations": self.data.count, "coefficients": fit.rank}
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
    return with_candidates(begin(table, settings), progress)


def _wanted(settings: Settings, data: Observations) -> Sequence[Candidate]:
    return distinct(SHORTLIST_ORDER if settings.candidates is None else settings.candidates, len(data.fleets))


def begin(table: Table, settings: Settings) -> Analysis:
    """With no candidates yet. Where it has a `lead`, that is all that the default headline needs."""
    settings.check()
    data = observe(table, settings.fleets, settings.timing, settings.zero_rule)
    wanted = _wanted(settings, data)
    require(wanted and set(wanted) <= set(EVERY), "Choose at least one of the paper's 48 candidates, or a plateau.")
    polynomials = any(candidate.degree and not candidate.has_plateau for candidate in wanted)
    years = years_to_predict(data, settings.validate_years, polynomials)
    return Analysis(table, settings, data, years, {}, {}, {}, Fitter(data, years, settings))


def with_candidates(begun: Analysis, progress: Progress = no_progress) -> Analysis:
    fitter, wanted, shortlisting = begun.fitter, _wanted(begun.settings, begun.data), begun.settings.candidates is None
    assert fitter
    outcomes: dict[Candidate, Fit | str] = {}
    for step, candidate in enumerate(wanted):
        if shortlisting and sum(isinstance(one, Fit) for one in outcomes.values()) == PAPERS_ON_SHORTLIST:
            break
        outcomes[candidate] = fitter.attempt(candidate)
        progress((step + 1) / len(wanted))
    if shortlisting and (lead := fitter.lead()):
        simpler = [one for one in PLATEAUS if replace(one, degree=lead.candidate.degree) == lead.candidate]
        outcomes |= {one: fitter.attempt(one) for one in simpler[: lead.candidate.degree + 1]}
        if twin := fitter.by_fleet(lead):
            outcomes[twin.candidate] = twin
    fits = {one.key: fit for one, fit in outcomes.items() if isinstance(fit, Fit)}
    unavailable = {one.key: reason for one, reason in outcomes.items() if isinstance(reason, str)}
    require(fits, f"No chosen candidate can be fitted. {next(iter(unavailable.values()), '')}")
    return replace(begun, candidates={one.key: one for one in outcomes}, fits=fits, unavailable=unavailable)
