"""Runs the listed models on one sample, and says which of them gives the answer."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression

from fishidx_core.aliases import Estimate
from fishidx_core.catch_curve.models import model
from fishidx_core.catch_curve.models.average import AVERAGE
from fishidx_core.catch_curve.models.base import ModelFit
from fishidx_core.catch_curve.models.cases import CASES, NUMBERS, CaseFit, Cases
from fishidx_core.catch_curve.models.random_classes import RANDOM_CLASSES, RandomClasses, random_classes
from fishidx_core.catch_curve.prepare.design import Grouped
from fishidx_core.catch_curve.prepare.sample import series, that_old, totals
from fishidx_core.catch_curve.prepare.suggestion import prepared
from fishidx_core.catch_curve.settings import Settings
from fishidx_core.data import Table
from fishidx_core.errors import InputError
from fishidx_core.statistics import selection

OLDEST_SHARE = 0.01
"""Of the fish: too few to have much say in Z."""


@dataclass(frozen=True, eq=False, repr=False)
class Fitted:
    table: Table
    settings: Settings
    data: Grouped
    fits: Cases
    """The paper's cases. `fit_of` gives any model's."""
    unavailable: dict[str, str]

    def fit_of(self, key: str) -> ModelFit:
        return self.fits.prepared.fit(model(key))

    def can_fit(self, key: str) -> bool:
        with suppress(InputError):
            return bool(self.fit_of(key))
        return False

    def estimate(self, model: str) -> Estimate:
        """Z and its 95% limits from sampling alone. The average stands in for a model that can't be fitted."""
        fit = self.fit_of(model if self.can_fit(model) else AVERAGE.key)
        return fit.z, *fit.z_interval

    @cached_property
    def lead(self) -> str:
        """The model behind the headline, unless the settings name another."""
        wanted = self.settings.lead
        return wanted if wanted and self.can_fit(wanted) else AVERAGE.key

    @cached_property
    def model(self) -> str:
        """The one behind the headline."""
        chosen = self.settings.model
        return chosen if chosen and self.can_fit(chosen) else self.lead

    @property
    def falls(self) -> bool:
        return self.fit_of(self.model).falls

    @property
    def years(self) -> tuple[int, int] | None:
        """Those that the answer speaks of: back to when all but its oldest fish reached the first age fitted."""
        sample, fit = self.data.sample, self.fit_of(self.model)
        older = that_old(sample.amounts[fit.first_age :])
        lived = max(int(np.count_nonzero(older >= OLDEST_SHARE * older[0])) - 1, 1)
        return (sample.years[0] - lived, sample.years[-1]) if sample.years else None

    @property
    def headline_case(self) -> CaseFit | None:
        """The paper's case that gives the headline, or weighs most in it."""
        return self.fit_named(self.model) if model(self.model).uses_design else None

    @property
    def best(self) -> CaseFit:
        return self.fits.prepared.fit(AVERAGE).fits[0]

    def fit_named(self, name: str | None) -> CaseFit:
        """The best case when the name is not that of an available one."""
        return self.fits.get(name or "") or self.best

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """The paper's cases. The multinomial is a mass function and the others are densities, so it is ranked apart."""
        rows = [{"case": NUMBERS[key], "distribution": one.errors} | self._row(key) for key, one in CASES.items()]
        table = pd.DataFrame(rows, index=list(CASES)).astype({"parameters": "Int64"})
        table = selection.ranked(table, within=table["distribution"] == "multinomial")
        return table[[*table.columns.drop("note"), "note"]]

    def _row(self, key: str) -> dict[str, object]:
        columns = ("Z", "lower", "upper", "parameters", "nll", "AIC", "AICc")
        if not (fit := self.fits.get(key)):
            return dict.fromkeys(columns, math.nan) | {"note": self.unavailable[key]}
        count = len(fit.ranges)
        values = fit.z, *fit.z_interval, count, fit.nll, selection.aic(fit.nll, count), fit.aicc
        notes = fit.bound_note, selection.why_no_aicc(count, fit.observations)
        return dict(zip(columns, values, strict=True)) | {"note": " ".join(notes).strip()}

    @property
    def contenders(self) -> pd.DataFrame:
        """The rows that the average rests on, best first."""
        average = self.fits.prepared.fit(AVERAGE)
        return self.comparison.loc[[fit.name for fit in average.fits]].assign(akaike_weight=average.weights)

    @property
    def random_classes(self) -> RandomClasses | None:
        """None when too few ages hold fish."""
        return self.fits.prepared.fit(RANDOM_CLASSES) if self.can_fit(RANDOM_CLASSES.key) else None

    @cached_property
    def selectivity(self) -> pd.Series:
        """β by age. Where the model leaves an age out, it is the share caught of those that its curve implies."""
        sample, case, fit = self.data.sample, self.headline_case, self.fit_of(self.model)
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
    def other_ending(self) -> RandomClasses | None:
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
                own = prepared(series(self.table, sample.year, name, settings.sample_size), settings)
                found.append((own.sample.amounts.sum(), name, own.fit(RANDOM_CLASSES).z))
        return {name: z for _, name, z in sorted(found, reverse=True)}


def fit(table: Table, settings: Settings) -> Fitted:
    """Each model waits until it is asked for. The default answer needs none of the paper's cases."""
    settings.check()
    ready = prepared(series(table, settings.year, settings.source, settings.sample_size), settings)
    cases = Cases(ready).required()
    return Fitted(table, settings, ready.data, cases, cases.unavailable)
