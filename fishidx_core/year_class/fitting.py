"""Which models are compared, and which of them leads."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fishidx_core import whole_stock
from fishidx_core.aliases import Years
from fishidx_core.analysis import Compared
from fishidx_core.data import Table
from fishidx_core.errors import require
from fishidx_core.year_class.models import LEADING_CURVES, MODELS, SHORTLIST, SURVEYS_ALONE, WITH_CATCH, model
from fishidx_core.year_class.models.assumptions import Assumptions
from fishidx_core.year_class.models.base import CohortFit, CohortModel
from fishidx_core.year_class.models.candidates import CURVES, Average, Candidate, distinct
from fishidx_core.year_class.models.whole import CatchFit
from fishidx_core.year_class.prepare import Observations, observe
from fishidx_core.year_class.settings import Settings
from fishidx_core.year_class.validation import CatchRates, years_to_predict

PAPERS_ON_SHORTLIST = 6
RECENT_YEARS = 5
MOST_CELLS, MOST_CELLS_OF_FLEETS = 7_500, 15_000


def last_years(years: Years) -> Years:
    return max(years[0], years[1] - RECENT_YEARS + 1), years[1]


def _check_size(data: Observations) -> None:
    """The state-space model has an unknown for each year and age of the stock, and again for each fleet's."""
    own, ages = data.extents, data.rows["age"]
    of_fleets = (own["last_year"] - own["first_year"] + 1) @ (own["oldest_age"] - own["youngest_age"] + 1)
    for what, cells, most in (
        ("years × ages", (np.ptp(data.years) + 1) * (np.ptp(ages) + 1), MOST_CELLS),
        ("fleets × years × ages", of_fleets, MOST_CELLS_OF_FLEETS),
    ):
        require(
            cells <= most,
            f"These data are too large to fit: {what} comes to {cells:,.0f}, and the limit is {most:,}. "
            "Use fewer fleets, years or ages.",
        )


def posed(table: Table, settings: Settings, whole: whole_stock.Analysis | str | None) -> CatchRates:
    data = observe(table, settings.fleets, settings.timing, settings.zero_rule, settings.juveniles_apart)
    chosen = settings.candidates
    polynomials = chosen is None or any(one.degree and not one.family.levels_off for one in chosen)
    _check_size(data)
    creep = dict.fromkeys(data.fleets, settings.creep)
    return CatchRates(
        data,
        years_to_predict(data, settings.validate_years, polynomials),
        Assumptions(settings.steps, settings.errors, data.full_ages, settings.old_fish_escape, creep),
        settings.weighted,
        settings.taylor_order,
        settings.sized_young,
        whole,
    )


@dataclass(frozen=True, eq=False, repr=False)
class Fitted(Compared[CohortFit]):
    table: Table
    settings: Settings
    problem: CatchRates

    @property
    def data(self) -> Observations:
        return self.problem.data

    def _first_fit(self, models: Iterable[CohortModel]) -> CohortFit | None:
        """The first that may lead. AICc has no say in it."""
        fits = (self.problem.fit(one) for one in models if not self.problem.why_unfitted(one))
        return None if self.settings.lead == "average" else next((fit for fit in fits if fit.may_lead), None)

    @cached_property
    def surveys_fit(self) -> CohortFit | None:
        """The one that leads without the catch."""
        return self._first_fit([SURVEYS_ALONE] * self.settings.about_now + [*LEADING_CURVES])

    @cached_property
    def catch_fit(self) -> CatchFit | None:
        fit = self._first_fit([WITH_CATCH] * (self.problem.whole is not None and self.settings.about_now))
        return fit if isinstance(fit, CatchFit) else None

    @property
    def why_no_catch_fit(self) -> str:
        """Empty unless there is a catch that can't be fitted."""
        return "" if self.problem.whole is None else self.problem.why_unfitted(WITH_CATCH)

    @cached_property
    def fit_by_fleet(self) -> CohortFit | None:
        """The leading curve with a Z for each fleet, where several can measure one."""
        curve = self._first_fit(LEADING_CURVES)
        if curve and isinstance(curve.candidate, Candidate) and len(curve.full_ages) > 1:
            return self._first_fit([replace(curve.candidate, slope="fleet")])
        return None

    @property
    def as_published(self) -> bool:
        """Whether the headline is the paper's, at the oldest age, and not the mean Z of grown fish."""
        return not (self.catch_fit or self.surveys_fit)

    @cached_property
    def average(self) -> Average:
        return Average(tuple(one for one in self.candidates if not one.needs_catch))

    @cached_property
    def lead_model(self) -> CohortModel:
        if fit := self.catch_fit or self.surveys_fit:
            return fit.candidate
        fitted = [one for one in self.candidates if not self.problem.why_unfitted(one)]
        require(fitted, f"No chosen candidate can be fitted. {self.problem.why_unfitted(self.candidates[0])}")
        return fitted[0] if len(fitted) == 1 or self.problem.why_unfitted(self.average) else self.average

    @cached_property
    def shown_model(self) -> CohortModel:
        """A curve stays on show when the fleets are cut to one, or the shortlist moves on."""
        chosen = MODELS.get(self.settings.model or "")
        chosen = distinct([chosen], len(self.data.fleets))[0] if isinstance(chosen, Candidate) else chosen
        usable = chosen and (self.problem.whole is not None or not chosen.needs_catch)
        return chosen if chosen and usable and not self.problem.why_unfitted(chosen) else self.lead_model

    @property
    def lead(self) -> CohortFit:
        return self.problem.fit(self.lead_model)

    @property
    def best(self) -> CohortFit:
        """By AICc."""
        ranked = self.ranking.loc[list(self.fits), "delta"].drop(Average.key, errors="ignore")
        return self.fits[ranked.sort_values(kind="stable").index[0]]

    @cached_property
    def candidates(self) -> tuple[CohortModel, ...]:
        chosen, others = self.settings.candidates, map(model, self.settings.others_compared)
        curves = self._shortlist() if chosen is None else distinct(chosen, len(self.data.fleets))
        return *curves, *(one for one in others if self.problem.whole is not None or not one.needs_catch)

    def _shortlist(self) -> Iterator[CohortModel]:
        """The paper's, until enough can be fitted; then the leading curve, its simpler forms and its form by fleet."""
        found = 0
        for candidate in distinct(SHORTLIST, len(self.data.fleets)):
            if found < PAPERS_ON_SHORTLIST:
                yield candidate
                found += not self.problem.why_unfitted(candidate)
        if (curve := self._first_fit(LEADING_CURVES)) and isinstance(lead := curve.candidate, Candidate):
            yield from (one for one in CURVES if replace(one, degree=lead.degree) == lead and one.degree <= lead.degree)
        if self.fit_by_fleet:
            yield self.fit_by_fleet.candidate

    @property
    def years(self) -> Years:
        """The first and last whose Z the data measure."""
        return self.data.years if self.as_published else self.lead.years

    @property
    def headline_years(self) -> Years:
        return last_years(self.years) if self.settings.about_now else self.years

    def allowance_for(self, fit: CohortFit) -> float:
        return self.settings.catch_allowance if fit.candidate.needs_catch else self.settings.allowance
