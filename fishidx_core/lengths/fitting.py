"""Which estimator leads, its range, and how Z moves with the classes, with L∞ and from year to year."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.aliases import Estimate
from fishidx_core.analysis import Compared
from fishidx_core.data import Table
from fishidx_core.display.text import span
from fishidx_core.errors import InputError
from fishidx_core.lengths.models import CONVERTED, FEWEST_POINTS, MODELS, Estimator, LengthFit, selection
from fishidx_core.lengths.prepare import Classes
from fishidx_core.lengths.settings import Settings
from fishidx_core.lengths.validation import LengthSeries
from fishidx_core.statistics.selection import NORMAL_95


@dataclass(frozen=True, eq=False, repr=False)
class Fitted(Compared[LengthFit]):
    table: Table
    settings: Settings
    problem: LengthSeries

    @property
    def lead_model(self) -> Estimator:
        return CONVERTED

    @property
    def candidates(self) -> tuple[Estimator, ...]:
        return MODELS

    @property
    def usual(self) -> Settings:
        return self.settings.with_defaults("model", "big_fish_avoid")

    @property
    def classes(self) -> Classes:
        return self.problem.classes

    @property
    def line(self) -> LengthFit:
        return self.problem.fit(CONVERTED)

    @property
    def years(self) -> tuple[int, int] | None:
        return (self.problem.pooled[0], self.problem.pooled[-1]) if self.problem.years else None

    @property
    def when(self) -> str:
        return f" of {span(*self.years)}" if self.years else ""

    def answer(self, fit: LengthFit) -> Estimate:
        z = fit.z * (1 - self.settings.big_fish_avoid)
        reach = math.hypot(min(np.nan_to_num(fit.reach / fit.z), 5), NORMAL_95 * self.settings.allowance)
        return z, z * math.exp(-reach), z * math.exp(reach)

    def hindsight(self, earlier: "Fitted") -> float:
        since = replace(self.settings, pooled_years=self.problem.pooled[-1] - earlier.problem.pooled[0] + 1)
        return self._answer_for(replace(self.problem, settings=since))[0]

    def _answer_for(self, problem: LengthSeries) -> Estimate:
        try:
            problem.fit(CONVERTED)  # It refuses a rising limb, which the mean length can't see.
            return self.answer(problem.fit(self.shown_model))
        except InputError:
            return (math.nan,) * 3

    def with_classes(self, first: int, last: int) -> Settings:
        middles = self.classes.middles
        return replace(self.settings, first_length=float(middles[first]), last_length=float(middles[last]))

    @property
    def class_choices(self) -> tuple[list[int], list[int]]:
        """For the first class and for the last: those that leave enough points."""
        points, chosen = self.classes.with_points, self.problem.chosen
        firsts, lasts = points[points <= chosen[-1]], points[points >= chosen[0]]
        return firsts[: 1 - FEWEST_POINTS].tolist(), lasts[FEWEST_POINTS - 1 :].tolist()

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """`se` and the sampling limits are the textbook's, with no allowance or assumption."""
        rows = [
            (key, *self.answer(fit), fit.se, fit.z - fit.reach, fit.z + fit.reach) for key, fit in self.fits.items()
        ]
        table = pd.DataFrame(
            rows, columns=["estimator", "Z", "lower", "upper", "se", "sampling_lower", "sampling_upper"]
        )
        return table.assign(years=span(*self.years)) if self.years else table

    def by_year(self) -> pd.DataFrame:
        """Each year alone, in the headline's classes. NaN where a year gives no Z."""
        held = replace(self.with_classes(*self.problem.chosen[[0, -1]]), pooled_years=1)
        alone = (replace(self.problem.before(year + 1), settings=held) for year in self.problem.years)
        rows = [(one.years[-1], *self._answer_for(one), one.classes.counts.sum()) for one in alone]
        return pd.DataFrame(rows, columns=["year", "Z", "lower", "upper", "fish"])

    def by_classes(self) -> pd.DataFrame:
        """Z for neighbouring first classes, down, and last classes, across."""
        ends, middles = self.problem.chosen[[0, -1]], self.classes.middles
        firsts, lasts = (
            [at for at in own if abs(at - end) <= 2] for own, end in zip(self.class_choices, ends, strict=True)
        )
        z = [
            [self._answer_for(replace(self.problem, settings=self.with_classes(first, last)))[0] for last in lasts]
            for first in firsts
        ]
        return pd.DataFrame(z, pd.Index(middles[firsts], name="first"), pd.Index(middles[lasts], name="last"))

    def by_linf(self) -> pd.DataFrame:
        """With K as it is."""
        curves = [replace(self.problem.growth, linf=self.problem.growth.linf * share) for share in (0.9, 1, 1.1)]
        rows = [(curve.linf, *self._answer_for(replace(self.problem, growth=curve))) for curve in curves]
        return pd.DataFrame(rows, columns=["Linf", "Z", "lower", "upper"])

    @cached_property
    def selection(self) -> tuple[float, float]:
        """As `models.selection`. Where the short classes don't show it, the gear starts sharply at the first class."""
        start = self.classes.edges[self.problem.chosen[0]]
        return selection(self.line) or (float(self.problem.growth.age_at(start)), 100 * self.problem.growth.k)

    def length_caught(self, share: float) -> float:
        """That at which the gear takes this share of the fish."""
        half_age, rise = self.selection
        return float(self.problem.growth.length_at(half_age + math.log(share / (1 - share)) / rise))
