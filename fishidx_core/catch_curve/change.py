"""How Z has changed, judging by the same source's much earlier samples."""

import math
from contextlib import suppress
from dataclasses import dataclass

from fishidx_core.aliases import Estimate
from fishidx_core.catch_curve.fitting import Fitted
from fishidx_core.catch_curve.models.base import AgeModel
from fishidx_core.catch_curve.models.random_classes import RANDOM_CLASSES
from fishidx_core.catch_curve.sample import AgeSample
from fishidx_core.errors import InputError

FAR_APART, USUAL_GAP = 5, 10
"""In years. Nearer samples hold much the same fish."""


@dataclass(frozen=True)
class Change:
    earlier: AgeSample
    then: Estimate
    now: Estimate
    both_fall: bool

    @property
    def ratio(self) -> float:
        return self.now[0] / self.then[0]

    @property
    def is_clear(self) -> bool:
        """Whether the 95% range of the difference leaves out zero. It is built from the two limits that face."""
        (low, _, its_upper), (high, its_lower, _) = sorted([self.then, self.now])
        return high - low > math.hypot(its_upper - low, high - its_lower)


def _earlier_years(fitted: Fitted) -> list[int]:
    present = fitted.data.sample.years
    return [year for year in fitted.problem.years if present and year + FAR_APART <= present[0]]


def _since(fitted: Fitted, year: int, model: AgeModel) -> Change | None:
    with suppress(InputError):
        earlier = fitted.ending_in(year).problem
        then, now = earlier.fit(model), fitted.problem.fit(model)
        return Change(earlier.sample, fitted.answer(then), fitted.answer(now), then.falls and now.falls)
    return None


def change(fitted: Fitted) -> Change | None:
    """Under the model on show, since the sample nearest to when today's fish were young, or to ten years ago."""
    first, last = fitted.years_lived or (0, 0)
    wanted = min(first, last - USUAL_GAP)
    year = min(_earlier_years(fitted), key=lambda year: abs(year - wanted), default=None)
    found = _since(fitted, year, fitted.model) if year else None
    return found if found and found.both_fall else None


def years_described(fitted: Fitted, reported: Change | None) -> tuple[int, int] | None:
    """The years that the fish lived through, less those up to the last sample that gives a clearly different Z."""
    if not fitted.years_lived:
        return None
    first, last = fitted.years_lived
    # The line is quick enough to fit to every year.
    others = [_since(fitted, year, RANDOM_CLASSES) for year in _earlier_years(fitted) if year >= first]
    return max([first, *(one.earlier.years[-1] + 1 for one in [reported, *others] if one and one.is_clear)]), last
