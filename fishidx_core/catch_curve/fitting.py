"""Which model gives the answer, and how the design switches move from one model to another."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression

from fishidx_core.aliases import Estimate
from fishidx_core.analysis import Compared
from fishidx_core.catch_curve.design import RISING_AGES, Design, Grouped
from fishidx_core.catch_curve.models import MODELS
from fishidx_core.catch_curve.models.base import AgeFit, AgeModel
from fishidx_core.catch_curve.models.cases import AVERAGE, CASES, AverageFit, Case, CaseFit, possible_cases
from fishidx_core.catch_curve.models.curve import SELECTIVE, WITH_ANOMALIES
from fishidx_core.catch_curve.models.distributions import DISTRIBUTIONS
from fishidx_core.catch_curve.models.random_classes import RANDOM_CLASSES, Line, random_classes
from fishidx_core.catch_curve.sample import ENOUGH_AGES, series, that_old, totals
from fishidx_core.catch_curve.settings import Settings
from fishidx_core.catch_curve.validation import AgeSeries, Validation, posed
from fishidx_core.data import Table
from fishidx_core.errors import InputError
from fishidx_core.statistics import selection

OLDEST_SHARE = 0.01
"""Of the fish: too few to have much say in Z."""


@dataclass(frozen=True, eq=False, repr=False)
class Fitted(Compared[AgeFit]):
    table: Table
    settings: Settings
    problem: AgeSeries

    @property
    def data(self) -> Grouped:
        return self.problem.data

    @property
    def candidates(self) -> list[AgeModel]:
        return list(MODELS.values())

    @cached_property
    def lead_model(self) -> AgeModel:
        wanted = MODELS[self.settings.lead]
        return AVERAGE if self.problem.why_unfitted(wanted) else wanted

    @property
    def model(self) -> AgeModel:
        """The one behind the headline."""
        return MODELS[self.shown_model.key]

    def answer(self, fit: AgeFit) -> Estimate:
        """Each limit also allows for what no sample can show."""
        z, allowance = fit.z, self.settings.allowance
        if not allowance:
            return fit.estimate
        below, above = (z * abs(math.log(max(limit, 1e-9) / z)) for limit in fit.z_interval)
        return z, selection.allowing_for(z, below, allowance, 1)[0], selection.allowing_for(z, above, allowance, 1)[1]

    def showing(self, key: str) -> Settings:
        case = CASES.get(key) or CASES.get(self.model.key)
        return replace(super().showing(key), errors=case.errors if case else self.settings.errors)

    @property
    def usual(self) -> Settings:
        return replace(self.settings.without_assumptions, model=None)

    def by_errors(self) -> dict[str, str]:
        """The model that each choice of errors shows: the case on show where it can, or else the best."""
        same_case = [
            key for key, fit in self.cases.items() if self.fit is self.case and fit.curve.case == self.case.curve.case
        ]
        found: dict[str, str] = {}
        for key in (self.model.key, *same_case, *self._by_aicc, *self.fits):
            found.setdefault(MODELS[key].errors, key)
        return dict(sorted(found.items()))

    def ending_in(self, year: int) -> Self:
        """With today's reading of the oldest age, since judging that afresh each time would show as a lean in Z."""
        settings, ending = self.problem.settings, self.data.sample.ending
        oldest_age = settings.oldest_age if ending == "complete" else ending
        settings = replace(settings, design=settings.design.for_another_year, oldest_age=oldest_age)
        return replace(self, problem=AgeSeries(self.problem.up_to(year), settings, stands_in=True))

    def hindsight(self, earlier: Self) -> float:
        """From the samples that were used then, pooled with all that came after."""
        years = self.problem.years[-1] - earlier.problem.sample.years[0] + 1
        settings = replace(earlier.problem.settings, pooled_years=years)
        return replace(earlier.problem, samples=self.problem.samples, settings=settings).fit(self.model).z

    @cached_property
    def validation(self) -> Validation:
        return Validation(self.problem, self.validated().made)

    @property
    def falls(self) -> bool:
        return self.fit.falls

    @property
    def years_lived(self) -> tuple[int, int] | None:
        """Those whose deaths shaped the sample: back to when all but its oldest fish reached the first age fitted."""
        sample, fit = self.data.sample, self.fit
        older = that_old(sample.amounts[fit.first_age :])
        lived = max(int(np.count_nonzero(older >= OLDEST_SHARE * older[0])) - 1, 1)
        return (sample.years[0] - lived, sample.years[-1]) if sample.years else None

    @cached_property
    def cases(self) -> dict[str, CaseFit]:
        """The paper's, where they can be fitted. The default answer needs none of them."""
        return {case.key: self.problem.fit(case) for case in possible_cases(self.data)}

    @property
    def _by_aicc(self) -> list[str]:
        return self.comparison.loc[list(self.cases)].sort_values("AICc", kind="stable").index.tolist()

    @property
    def average(self) -> AverageFit:
        return self.problem.fit(AVERAGE)

    @property
    def averaged_z(self) -> Estimate:
        """The paper's cases averaged by Akaike weight, with 95% limits."""
        return self.average.estimate

    @property
    def best(self) -> CaseFit:
        return self.average.fits[0]

    @property
    def headline_case(self) -> CaseFit | None:
        """The paper's case that gives the headline, or weighs most in it."""
        return self.fit if isinstance(self.fit, CaseFit) else self.best if self.model.uses_design else None

    @cached_property
    def case(self) -> CaseFit:
        """The one that the checks are about: that on show, or else the best under the errors last chosen."""
        if isinstance(self.fit, CaseFit):
            return self.fit
        return next((self.cases[key] for key in self._by_aicc if CASES[key].errors == self.settings.errors), self.best)

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """The paper's cases."""
        rows = [{"case": one.number, "distribution": one.errors} for one in CASES.values()]
        limits = pd.DataFrame([fit.estimate for fit in self.cases.values()], list(self.cases), ["Z", "lower", "upper"])
        table = pd.DataFrame(rows, list(CASES)).join(limits).join(self.ranking.drop(columns="ranked_with"))
        table.insert(len(table.columns) - 4, "AIC", 2 * (table["nll"] + table["parameters"]))
        bounds = pd.Series({key: fit.bound_note for key, fit in self.cases.items()}).reindex(table.index, fill_value="")
        note = (bounds + " " + table.pop("note")).str.strip()
        return table.astype({"parameters": "Int64"}).assign(note=note)

    @property
    def random_classes(self) -> Line | None:
        """None when too few ages hold fish."""
        return None if self.problem.why_unfitted(RANDOM_CLASSES) else self.problem.fit(RANDOM_CLASSES)

    @cached_property
    def selectivity(self) -> pd.Series:
        """β by age. Where the model leaves an age out, it is the share caught of those that its curve implies."""
        sample, case, fit = self.data.sample, self.headline_case, self.fit
        ages, first = np.arange(sample.last_age + 1), fit.first_age
        beta = np.ones(len(ages))
        if case:
            beta[first:] = case.curve.components(case.theta[None], ages[first:])[1][0]
        at_first = fit.shares(self.data.last_age)[0] * sample.amounts[first:].sum() / beta[first]
        beta[:first] = sample.amounts[:first] / at_first * np.exp((fit.z + sample.not_deaths) * (ages[:first] - first))
        # A strong year class among the young must not make them look better caught than older fish.
        rising = pd.Series(isotonic_regression(np.minimum(beta, 1)).x, pd.Index(ages, name="age"))
        return rising.iloc[np.flatnonzero(sample.amounts)[0] :]

    @cached_property
    def other_ending(self) -> Line | None:
        """The same line under the other reading of the oldest age, where that is in doubt."""
        sample, line = self.data.sample, self.random_classes
        if not line or sample.ending_basis != "doubtful":
            return None
        return random_classes(replace(sample, ending="plus" if sample.ending == "stops" else "stops"), line.first_age)

    @cached_property
    def z_by_source(self) -> dict[str, float]:
        """Where several sources are added up, what each gives alone, the one with the most fish first."""
        sample, settings, found = self.data.sample, self.settings, []
        names = totals(self.table, sample.year)
        for name in names if sample.source not in names else ():
            with suppress(InputError):
                own = AgeSeries(series(self.table, sample.year, name, settings.sample_size), settings)
                found.append((own.sample.amounts.sum(), name, own.fit(RANDOM_CLASSES).z))
        return {name: z for _, name, z in sorted(found, reverse=True)}


GROUPS_FOR_SELECTIVITY = 6


@dataclass(frozen=True, eq=False)
class Switches:
    """As the model on show has them. Moving one that it lacks brings in a model that has it."""

    fitted: Fitted

    @cached_property
    def _cases(self) -> set[int]:
        """The paper's cases that the answer rests on."""
        model = self.fitted.model
        cases = [model] if isinstance(model, Case) else possible_cases(self.fitted.data)
        return {case.number for case in cases if model.uses_design}

    @property
    def youngest(self) -> int:
        return self.fitted.fit.first_age

    @property
    def youngest_choices(self) -> list[int]:
        held = np.flatnonzero(self.fitted.data.sample.amounts)
        return sorted({self.youngest, *range(held[0], held[-ENOUGH_AGES:][0] + 1)})

    @property
    def full_selection(self) -> int:
        """The youngest age, for a model that has no selectivity."""
        return self.fitted.data.full_selection_age if self._cases & {*SELECTIVE} else self.youngest

    @property
    def full_selection_choices(self) -> list[int]:
        data = self.fitted.data
        later = range(max(data.youngest_age + RISING_AGES, self.youngest + 1), data.plus_age + 1)
        can_rise = len(data.observed) >= GROUPS_FOR_SELECTIVITY
        return sorted({self.youngest, self.full_selection, *(later if can_rise else ())})

    @property
    def strong(self) -> tuple[int, ...]:
        return self.fitted.data.anomalies if self._cases & {*WITH_ANOMALIES} else ()

    @property
    def strong_choices(self) -> list[int]:
        data = self.fitted.data
        return list(range(min(int(np.flatnonzero(data.sample.amounts)[0]), data.youngest_age), data.plus_age + 1))

    def with_youngest(self, age: int) -> Settings:
        """For every model. Full selection is pushed along ahead of it, and strong year classes are left behind."""
        settings, design = self.fitted.settings, self.fitted.settings.design
        full = design.full_selection_age and max(design.full_selection_age, age + RISING_AGES)
        marked = self.strong or design.anomalies
        strong = marked and tuple(one for one in marked if one >= age)
        design = replace(design, youngest_age=age, full_selection_age=full, anomalies=strong)
        return replace(settings, design=design, fully_caught_age=None if self._cases else age)

    def with_full_selection(self, age: int) -> Settings:
        design, rises = self.fitted.settings.design, age > self.youngest
        if rises:
            design = replace(design, youngest_age=self.fitted.data.youngest_age, full_selection_age=age)
        if self.strong:
            return self._with_case(design, [4, 2] if rises else [3])
        return self._with_case(design, [2] if rises else [])

    def with_strong(self, ages: tuple[int, ...]) -> Settings:
        youngest = min([self.fitted.data.youngest_age, *ages])
        design = replace(self.fitted.settings.design, youngest_age=youngest, anomalies=ages)
        # A case starts younger than the line does, so it needs selectivity wherever the best of them has it.
        rises = self.full_selection > self.youngest if self._cases else self.fitted.best.curve.has_selectivity
        if ages:
            return self._with_case(design, [4, 3] if rises else [3])
        return self._with_case(design, [2] if rises else [])

    def _with_case(self, design: Design, cases: list[int]) -> Settings:
        """The first of them that can be fitted. With neither selectivity nor strong year classes, it is the line."""
        settings, key = replace(self.fitted.settings, design=design), self.fitted.model.key
        if not cases and self.fitted.lead_model is RANDOM_CLASSES:
            return replace(settings, model=None)
        errors = [CASES[key].errors if key in CASES else self.fitted.best.errors.name, *DISTRIBUTIONS]
        wanted = [Case(case, name) for name in errors for case in cases or [1]]
        with suppress(InputError):  # The page says why.
            possible = possible_cases(posed(self.fitted.table, settings).data)
            wanted.sort(key=lambda one: one not in possible)
        return replace(settings, model=wanted[0].key)
