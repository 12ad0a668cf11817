"""The chosen models, fitted to the same rows and compared."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Progress, Years, no_progress
from fishidx_core.data import Table, with_plus_group
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import selection
from fishidx_core.year_class import estimates
from fishidx_core.year_class.models import LEADING_CURVES, SHORTLIST, SURVEYS_ALONE, WITH_CATCH, model
from fishidx_core.year_class.models.assumptions import Assumptions
from fishidx_core.year_class.models.base import Model, ModelFit, Problem
from fishidx_core.year_class.models.candidates import CURVES, SWITCHES, Candidate, distinct
from fishidx_core.year_class.models.walk_fit import WalkFit
from fishidx_core.year_class.models.with_catch import CatchFit
from fishidx_core.year_class.prepare.fleets import observe
from fishidx_core.year_class.prepare.observations import Observations
from fishidx_core.year_class.settings import Settings
from fishidx_core.year_class.validation.forward import years_to_predict

PAPERS_ON_SHORTLIST = 6
RECENT_YEARS = 5
RANKED_APART = "It is fitted to the catch as well, so its AICc can't be set against the others'."


def last_years(years: Years) -> Years:
    return max(years[0], years[1] - RECENT_YEARS + 1), years[1]


@dataclass(frozen=True, eq=False)
class Fitter:
    """Fits each model once, when it is first wanted."""

    problem: Problem
    _outcomes: dict[Model, ModelFit | str] = field(default_factory=dict)

    def attempt(self, candidate: Model) -> ModelFit | str:
        """The fit, or the reason why there is none."""
        if candidate not in self._outcomes:
            try:
                self._outcomes[candidate] = candidate.fit(self.problem)
            except InputError as error:
                self._outcomes[candidate] = str(error)
        return self._outcomes[candidate]


@dataclass(frozen=True, eq=False, repr=False)
class Fitted:
    table: Table
    settings: Settings
    data: Observations
    predicted_years: list[int]
    candidates: dict[str, Model]
    fits: dict[str, ModelFit]
    unavailable: dict[str, str]
    fitter: Fitter | None = None
    catch: Table | None = None
    """None unless it is in use."""

    @classmethod
    def begun(cls, table: Table, settings: Settings, catch: Table | None = None) -> Self:
        """With no candidates yet. Where it has a `lead`, that is all that the default headline needs."""
        settings.check()
        data = observe(table, settings.fleets, settings.timing, settings.zero_rule, settings.juveniles_apart)
        chosen = settings.candidates
        require(
            chosen is None or (set(chosen) <= set(CURVES) and (chosen or settings.others_compared)),
            "Choose at least one of the curves C1 to C48 and P1 to P12.",
        )
        polynomials = chosen is None or any(one.degree and not one.family.levels_off for one in chosen)
        years = years_to_predict(data, settings.validate_years, polynomials)
        catch = None if settings.use_catch is False else catch
        catch = with_plus_group(catch) if catch and settings.catch_plus_group else catch
        require(catch is None or settings.natural_mortality, "The fit with the catch needs the natural mortality, M.")
        creep = dict.fromkeys(data.fleets, settings.creep)
        problem = Problem(
            data,
            years,
            Assumptions(settings.steps, settings.errors, data.full_ages, settings.old_fish_escape, creep),
            settings.weighted,
            settings.taylor_order,
            bool(settings.sized_young),
            None if catch is None else catch.rows("ages"),
            settings.natural_mortality,
        )
        return cls(table, settings, data, years, {}, {}, {}, Fitter(problem), catch)

    def first_fit(self, candidates: Iterable[Model]) -> ModelFit | None:
        """The first that may lead."""
        fits = map(self.fitter.attempt, candidates) if self.fitter and self.settings.lead != "average" else ()
        return next((fit for fit in fits if isinstance(fit, ModelFit) and fit.may_lead), None)

    @cached_property
    def lead(self) -> ModelFit | None:
        """The fit behind the headline, compared or not; None where the average leads. AICc has no say in it."""
        return self.catch_fit or self.surveys_fit

    @cached_property
    def surveys_fit(self) -> ModelFit | None:
        """The one that leads without the catch."""
        return self.first_fit([SURVEYS_ALONE] * self.settings.about_now + [*LEADING_CURVES])

    @cached_property
    def catch_fit(self) -> WalkFit[CatchFit] | None:
        fit = self.first_fit([WITH_CATCH] if self.catch and self.settings.about_now else [])
        return fit if isinstance(fit, WalkFit) else None

    @property
    def why_no_catch_fit(self) -> str:
        """Empty unless there is a catch that can't be fitted."""
        outcome = self.fitter.attempt(WITH_CATCH) if self.catch and self.fitter else ""
        return outcome if isinstance(outcome, str) else ""

    def allowance_for(self, fit: ModelFit) -> float:
        return self.settings.catch_allowance if fit.candidate.needs_catch else self.settings.allowance

    @cached_property
    def lead_by_fleet(self) -> ModelFit | None:
        """The leading curve with a Z for each fleet, where several can measure one."""
        curve = self.first_fit(LEADING_CURVES)
        if curve and isinstance(curve.candidate, Candidate) and len(curve.full_ages) > 1:
            return self.first_fit([replace(curve.candidate, slope="fleet")])
        return None

    def averages(self, key: str | None) -> bool:
        """Whether the headline for this key is the Akaike average. The best's own range ignores that it was picked."""
        return not self.lead and key not in self.fits and int(self.comparison["AICc"].count()) > 1

    def shown(self, key: str | None) -> ModelFit:
        """The fit with this key, or else the one that stands for the headline."""
        return self.fits.get(key or "") or self.lead or self.best

    @property
    def years(self) -> Years:
        """The first and last whose Z the data measure."""
        return self.lead.years if self.lead else self.data.years

    @property
    def headline_years(self) -> Years:
        return last_years(self.years) if self.settings.about_now else self.years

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
            row = {"candidate": key, **_switches(candidate), "parameters": None, "AICc": math.nan, "MSPE": math.nan}
            row["note"] = self.unavailable.get(key, "")
            if fit := self.fits.get(key):
                overall = fit.targets.by_fleet(np.where(common, fit.prediction_errors, np.nan))[0]
                overall = overall[np.isfinite(overall)]
                row |= {"parameters": round(fit.parameters), "AICc": fit.aicc}
                row |= {"MSPE": overall.mean() if overall.size else math.nan}
                row["note"] = selection.why_no_aicc(fit.parameters, fit.count) or RANKED_APART * candidate.needs_catch
                for fleet, mspe, mpb in zip(
                    self.data.fleets, *fit.targets.by_fleet(fit.prediction_errors), strict=True
                ):
                    row |= {f"MSPE: {fleet}": mspe, f"Bias: {fleet}": mpb}
            rows.append(row)
        table = pd.DataFrame(rows, index=list(self.candidates)).astype({"parameters": "Int64"})
        table["apart"] = [one.needs_catch for one in self.candidates.values()]
        table = selection.ranked(table, table["apart"]).sort_values(["apart", "AICc", "parameters"])
        table.loc[table["apart"], ["delta", "akaike_weight"]] = np.nan
        table["odds"] = selection.odds_against(table["delta"])
        scores = ["parameters", "AICc", "delta", "odds", "akaike_weight", "MSPE"]
        per_fleet = [column for start in ("MSPE: ", "Bias: ") for column in table if column.startswith(start)]
        return table[["candidate", *SWITCHES, *scores, *per_fleet, "note"]]

    @property
    def best(self) -> ModelFit:
        return next(self.fits[key] for key in self.comparison.index if key in self.fits)

    def fit_named(self, key: str | None) -> ModelFit:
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
                row = _switches(candidate) | {"fleet": extent.Index, "oldest_age": extent.oldest_age, "candidate": key}
                if fit:
                    z = fit.mortality(extent.Index, extent.oldest_age, extent.last_year)[0, 0]
                    row |= {"AICc": fit.aicc, "Z_at_oldest_age": z, "MSPE": scores[0][position]}
                    row |= {"MPB": scores[1][position], "observations": fit.count, "coefficients": fit.rank}
                    row |= {"variance": fit.scatter[2][position], "df": fit.scatter[1][position]}
                rows.append(row | {"note": self.unavailable.get(key, "")})
        first = [*SWITCHES, "fleet", "AICc", "Z_at_oldest_age", "MSPE", "MPB"]
        more = ["oldest_age", "observations", "coefficients", "variance", "df", "candidate", "note"]
        return pd.DataFrame(rows, columns=first + more)

    def averaged_recruitment(self) -> pd.DataFrame:
        weights = self._akaike_weights()
        logs = [self.fits[key].log_sizes() for key in weights.index]
        return estimates.recruitment_table(self.data, selection.model_average(logs, weights))

    def averaged_mortality(self, by: str = "fleet", age: int | None = None) -> pd.DataFrame:
        weights, columns = self._akaike_weights(), ["Z", "lower", "upper"]
        tables = [estimates.mortality(self.fits[key], by, age) for key in weights.index]
        averaged: Array = selection.model_average([table[columns] for table in tables], weights)
        return tables[0].assign(**dict(zip(columns, averaged.T, strict=True)))

    def mortality_under(self, key: str | None, by: str, age: int | None) -> pd.DataFrame:
        return self.averaged_mortality(by, age) if self.averages(key) else estimates.mortality(self.shown(key), by, age)

    def _akaike_weights(self) -> pd.Series:
        weights = self.comparison["akaike_weight"]
        require(weights.notna().any(), "No candidate has an AICc, so there are no weights to average by.")
        return weights[weights > 1e-8]


def _switches(candidate: Model) -> dict[str, Any]:
    """Any other model has its key in their place."""
    other = dict.fromkeys(SWITCHES, candidate.key) | {"degree": 0}
    return asdict(candidate) if isinstance(candidate, Candidate) else other


def _shortlist(fitted: Fitted, fitter: Fitter) -> Iterator[Model]:
    """The paper's, until enough can be fitted; then the leading curve, its simpler forms and its form by fleet."""
    papers, found = distinct(SHORTLIST, len(fitted.data.fleets)), 0
    for candidate in papers:
        if found < PAPERS_ON_SHORTLIST:
            yield candidate
            found += isinstance(fitter.attempt(candidate), ModelFit)
    if (curve := fitted.first_fit(LEADING_CURVES)) and isinstance(lead := curve.candidate, Candidate):
        yield from (one for one in CURVES if replace(one, degree=lead.degree) == lead and one.degree <= lead.degree)
    if fitted.lead_by_fleet:
        yield fitted.lead_by_fleet.candidate


def _between(progress: Progress, start: float, end: float) -> Progress:
    return lambda done: progress(start + done * (end - start))


AnyFitted = TypeVar("AnyFitted", bound=Fitted)


def with_candidates(begun: AnyFitted, progress: Progress = no_progress) -> AnyFitted:
    """With every model fitted and validated."""
    fitter, chosen = begun.fitter, begun.settings.candidates
    assert fitter
    curves = _shortlist(begun, fitter) if chosen is None else distinct(chosen, len(begun.data.fleets))
    others = [one for one in map(model, begun.settings.others_compared) if begun.catch or not one.needs_catch]
    wanted, fits, unavailable = [*curves, *others], {}, {}
    # A curve's earlier fits come with it. Any other model is fitted again for each year, and takes most of the time.
    costs = np.cumsum([0, *(1 + len(begun.predicted_years) * (one in others) for one in wanted)])
    for step, candidate in enumerate(wanted):
        if isinstance(outcome := fitter.attempt(candidate), str):
            unavailable[candidate.key] = outcome
        else:
            fits[candidate.key] = outcome
            outcome.validated(_between(progress, *costs[step : step + 2] / costs[-1]))
        progress(costs[step + 1] / costs[-1])
    require(fits, f"No chosen candidate can be fitted. {next(iter(unavailable.values()), '')}")
    return replace(begun, candidates={one.key: one for one in wanted}, fits=fits, unavailable=unavailable)
