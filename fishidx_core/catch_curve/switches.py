"""The main design switches as the model on show has them. Moving one that it lacks brings in a model that has it."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from fishidx_core.catch_curve.fitting import Fitted, fit
from fishidx_core.catch_curve.models import model
from fishidx_core.catch_curve.models.cases import CASES, NUMBERS, case_key
from fishidx_core.catch_curve.models.curve import SELECTIVE, WITH_ANOMALIES
from fishidx_core.catch_curve.models.distributions import DISTRIBUTIONS
from fishidx_core.catch_curve.prepare.design import RISING_AGES, Design
from fishidx_core.catch_curve.prepare.sample import ENOUGH_AGES
from fishidx_core.catch_curve.settings import Settings
from fishidx_core.errors import InputError

GROUPS_FOR_SELECTIVITY = 6


@dataclass(frozen=True, eq=False)
class Switches:
    fitted: Fitted

    @property
    def _cases(self) -> set[int]:
        """The paper's cases that the answer rests on."""
        fits, key = self.fitted.fits, self.fitted.model
        return {NUMBERS[one] for one in ([key] if key in fits else fits)} if model(key).uses_design else set()

    @property
    def youngest(self) -> int:
        return self.fitted.fit_of(self.fitted.model).first_age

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
        settings, key = replace(self.fitted.settings, design=design), self.fitted.model
        if not cases and not model(self.fitted.lead).uses_design:
            return replace(settings, model=None)
        errors = [CASES[key].errors if key in CASES else self.fitted.best.errors.name, *DISTRIBUTIONS]
        keys = [case_key(case, name) for name in errors for case in cases or [1]]
        with suppress(InputError):  # The page says why.
            available = fit(self.fitted.table, settings).fits
            keys.sort(key=lambda one: one not in available)
        return replace(settings, model=keys[0])
