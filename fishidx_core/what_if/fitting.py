"""Each option's outcome and where fishing stands now, with ranges from draws of F, M and year classes."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array, Estimate
from fishidx_core.display.text import span, spans
from fishidx_core.errors import require
from fishidx_core.what_if.models.per_recruit import SPR_AT_F40, PerRecruit, ReferencePoints, reference_points
from fishidx_core.what_if.models.projection import project
from fishidx_core.what_if.prepare.stock import Stock
from fishidx_core.what_if.settings import MOST_YEARS, FishingOption, Settings

DRAWS = 2000
SAME = 0.005
"""A change this small rounds to 0%."""
LEAN = 0.05
"""A year is lean if its catch is down by more than this."""


@dataclass(frozen=True, eq=False)
class Draws:
    f: Array
    m_factor: Array
    year_class_sizes: Array


def draws(stock: Stock, years: int, seed: int) -> Draws:
    """A Z that is drawn at or below M is kept, as no fishing.

    Year classes vary too, since what a change of mesh does to one year's catch depends most on which it spares.
    """
    random = np.random.default_rng(seed)
    for_m, for_f = random.standard_normal((2, DRAWS))
    f, m, m_factor = stock.fishing_mortality, stock.natural_mortality, np.exp(stock.m_sd * for_m)
    if stock.z_sd is None:
        drawn_f = f * np.exp(stock.f_sd * for_f)
    else:
        drawn_f = np.maximum((f + m) * np.exp(stock.z_sd * for_f) - m * m_factor, 0)
    sizes = random.lognormal(-(stock.recruitment_sd**2) / 2, stock.recruitment_sd, (len(stock.ages) + years, DRAWS))
    return Draws(drawn_f, m_factor, sizes.T)


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """Of one option. Every catch and weight of spawners is a ratio to that of carrying on as now."""

    option: FishingOption
    path: pd.DataFrame
    """By year from 1: catch and spawners, and then their 95% limits."""
    final_catch: Estimate
    final_spawners: Estimate
    """Both in the long run."""
    chance_of_recovery: float
    """That the catch ends no lower than it is now."""
    catches: Array
    """Each year's, far past the end of `path`."""

    def __repr__(self) -> str:
        return f"<{self.option}: catch × {self.final_catch[0]:.3f} and spawners × {self.final_spawners[0]:.3f}>"

    @property
    def worst_drop(self) -> float:
        return max(1 - float(self.catches.min()), 0.0)

    @property
    def worst_catch(self) -> Estimate:
        """That of the year with the least; the long run's if that lies past the path."""
        year = int(self.catches.argmin())
        if year >= len(self.path):
            return self.final_catch
        lowest, lower, upper = self.path.loc[year, ["catch", "catch_lower", "catch_upper"]].tolist()
        return lowest, lower, upper

    @property
    def loses_spawners(self) -> bool:
        return self.final_spawners[0] < 1 - SAME

    @property
    def lean(self) -> Array:
        """Whether each year is."""
        return self.catches < 1 - LEAN

    @property
    def lean_years(self) -> float:
        """Infinite if they never end."""
        return math.inf if self.lean[-1] else int(self.lean.sum())

    @property
    def years_to_recover(self) -> float:
        """Those that pass before the catch is back for good; infinite if it never is."""
        lower = np.flatnonzero(self.catches < 1 - SAME) + 1
        return math.inf if len(self.catches) in lower else int(lower.max(initial=0))


@lru_cache(maxsize=64)  # So that moving a lever leaves the pinned options as they are.
def outcome(stock: Stock, option: FishingOption, years: int, seed: int) -> Outcome:
    drawn = draws(stock, years, seed)
    steady = np.ones(len(stock.ages) + MOST_YEARS)
    catch, spawners = project(stock, option, MOST_YEARS, stock.fishing_mortality, 1.0, steady)
    spread = project(stock, option, years, drawn.f, drawn.m_factor, drawn.year_class_sizes)
    lower, upper = np.quantile(spread, [0.025, 0.975], axis=-1)
    columns = {"catch": catch, "spawners": spawners}
    columns |= {
        "catch_lower": lower[0],
        "catch_upper": upper[0],
        "spawners_lower": lower[1],
        "spawners_upper": upper[1],
    }
    return Outcome(
        option,
        pd.DataFrame({"year": np.arange(1, years + 1)} | {name: values[:years] for name, values in columns.items()}),
        final_catch=(float(catch[-1]), float(lower[0, -1]), float(upper[0, -1])),
        final_spawners=(float(spawners[-1]), float(lower[1, -1]), float(upper[1, -1])),
        chance_of_recovery=float(np.mean(spread[0, -1] >= 1 - SAME)),
        catches=catch,
    )


@dataclass(frozen=True)
class Standing:
    """Fishing now beside the agreed reference point, or else F40. Both are means over the same ages."""

    f: float
    reference: float
    chance_above: float


@dataclass(frozen=True, eq=False, repr=False)
class Fitted:
    stock: Stock
    settings: Settings

    @cached_property
    def draws(self) -> Draws:
        return draws(self.stock, self.years, self.settings.seed)

    @property
    def years(self) -> int:
        """By default, in fives, the time in which today's fish all but die out."""
        lasting = 6 / (self.stock.fishing_mortality + self.stock.natural_mortality)
        return self.settings.years or min(max(5 * math.ceil(lasting / 5), 10), 40)

    @cached_property
    def outcomes(self) -> dict[FishingOption, Outcome]:
        require(self.stock.fishing_mortality > 0, "F is 0, so there is no fishing to change.")
        require(self.per_recruit()["SPR"].item() > 1e-12, "At this F no fish lives to spawn. Check F and the maturity.")
        return {option: self.outcome_of(option) for option in self.settings.options}

    def outcome_of(self, option: FishingOption) -> Outcome:
        return outcome(self.stock, option, self.years, self.settings.seed)

    @property
    def outcome(self) -> Outcome:
        return self.outcomes[self.settings.option]

    @cached_property
    def reference_points(self) -> ReferencePoints:
        return reference_points(self.stock)

    def per_recruit(self, f: Array | None = None) -> pd.DataFrame:
        """Yield, spawners and SPR at each F; by default at today's."""
        f = np.atleast_1d(self.stock.fishing_mortality if f is None else f)
        recruit = PerRecruit(self.stock, f, self.stock.m)
        return pd.DataFrame({"F": f, "yield": recruit.catch, "spawners": recruit.spawners, "SPR": recruit.spr})

    @property
    def reference_selectivity(self) -> float:
        """What turns the F of fully selected fish into the mean that the agreed reference point is."""
        if not self.settings.reference_ages:
            return 1.0
        (first, last), ages = self.settings.reference_ages, self.stock.ages
        require(
            ages[0] <= first <= last <= ages[-1],
            f"The ages don't line up: the reference point is for {span(first, last)}, and the stock has {spans(ages)}.",
        )
        mean = float(np.mean(self.stock.selectivity[ages.index(first) : ages.index(last) + 1]))
        require(mean > 0, f"No fish are caught at the reference point's ages, {span(first, last)}.")
        return mean

    @cached_property
    def standing(self) -> Standing:
        stock, drawn = self.stock, self.draws
        if agreed := self.settings.reference_f:
            share = self.reference_selectivity
            return Standing(stock.fishing_mortality * share, agreed, float(np.mean(drawn.f * share > agreed)))
        # F40 moves with M, so each draw is set beside its own.
        spr = PerRecruit(stock, drawn.f, np.outer(drawn.m_factor, stock.m)).spr
        return Standing(stock.fishing_mortality, self.reference_points.f40, float(np.mean(spr < SPR_AT_F40)))
