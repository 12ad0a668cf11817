"""Each option's outcome and where fishing stands now, with ranges from draws of F, M and year classes."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd
from scipy.special import ndtr

from fishidx_core.aliases import Array, Estimate
from fishidx_core.errors import require
from fishidx_core.what_if.models.next_year import NextYear, next_year
from fishidx_core.what_if.models.per_recruit import HIGHEST_F, SPR_AT_F40, PerRecruit, ReferencePoints, reference_points
from fishidx_core.what_if.models.projection import project, project_from
from fishidx_core.what_if.prepare.stock import Stock, Today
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
    sizes = random.lognormal(-(stock.recruitment_sd**2) / 2, stock.recruitment_sd, (stock.year_classes + years, DRAWS))
    return Draws(drawn_f, m_factor, sizes.T)


@lru_cache(maxsize=4)
def _next_years(stock: Stock, today: Today, years: int, seed: int) -> tuple[NextYear, NextYear]:
    """The one with no error or luck, and the draws. Every option gets the same."""
    random = np.random.default_rng(seed)
    return (
        next_year(stock, today, MOST_YEARS, lambda count: np.zeros((1, count))),
        next_year(stock, today, years, lambda count: random.standard_normal((DRAWS, count))),
    )


@dataclass(frozen=True)
class YearAhead:
    """An option's first year, from today's fish."""

    year: int
    f: Estimate
    catch: Estimate
    spawners: Estimate
    """Both in tonnes. The spawners are those with fishing as now."""
    spawners_change: Estimate
    """Those of the year after, over these."""
    out_of_reach: float
    """The share of draws in which a quota can't be taken."""


def _from_today(
    stock: Stock, today: Today, option: FishingOption, years: int, seed: int
) -> tuple[Array, Array, YearAhead]:
    def figures(fish: NextYear) -> tuple[Array, Array, Array]:
        f = fish.fishing(option)
        change = fish.spawners_after(f, option.delay) / fish.spawners
        first_year = np.array([f * stock.f_share, fish.catch(f, option.delay), fish.spawners, change])
        return f, first_year, project_from(fish, option, f)

    (_, middle, path), (f, drawn, spread) = map(figures, _next_years(stock, today, years, seed))
    estimates = np.column_stack([middle, *np.quantile(drawn, [0.025, 0.975], axis=1)]).tolist()
    fishing, catch, spawners, change = map(tuple, estimates)
    out_of_reach = float(np.mean(f == HIGHEST_F)) if option.quota else 0.0
    return path[..., 0], spread, YearAhead(today.year + 1, fishing, catch, spawners, change, out_of_reach)


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """Of one option. Every catch and weight of spawners is a ratio to that of carrying on as now."""

    option: FishingOption
    delay: float
    """The option's own, or that which its size comes to."""
    path: pd.DataFrame
    """By year from 1: catch and spawners, and then their 95% limits."""
    final_catch: Estimate
    final_spawners: Estimate
    """Both in the long run."""
    chance_of_recovery: float
    """That the catch ends no lower than it is now."""
    catches: Array
    """Each year's, far past the end of `path`."""
    ahead: YearAhead | None = None

    @property
    def was_closed(self) -> bool:
        """There is then no catch to set another against, and its ratios are NaN."""
        return math.isnan(self.catches[0])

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
def outcome(stock: Stock, asked: FishingOption, years: int, seed: int) -> Outcome:
    option = replace(asked, delay=stock.delay_to(asked.size, asked.unit), size=None) if asked.size else asked
    if stock.today:
        (catch, spawners), spread, ahead = _from_today(stock, stock.today, option, years, seed)
    else:
        require(option.quota is None, "A quota needs today's fish, from the whole stock's fit. Give an effort instead.")
        drawn, steady, ahead = draws(stock, years, seed), np.ones(stock.year_classes + MOST_YEARS), None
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
        asked,
        option.delay,
        pd.DataFrame({"year": np.arange(1, years + 1)} | {name: values[:years] for name, values in columns.items()}),
        final_catch=(float(catch[-1]), float(lower[0, -1]), float(upper[0, -1])),
        final_spawners=(float(spawners[-1]), float(lower[1, -1]), float(upper[1, -1])),
        chance_of_recovery=float(np.mean(spread[0, -1] >= 1 - SAME)),
        catches=catch,
        ahead=ahead,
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
        require(self.stock.fishing_mortality or self.stock.today, "F is 0, so there is no fishing to change.")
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
        f = np.atleast_1d(self.stock.f_now if f is None else f)
        recruit = PerRecruit(self.stock, f / self.stock.f_share, self.stock.m)
        return pd.DataFrame({"F": f, "yield": recruit.catch, "spawners": recruit.spawners, "SPR": recruit.spr})

    @property
    def reference_selectivity(self) -> float:
        """What turns the stock's F into the mean that the agreed reference point is."""
        stock = self.stock
        mean = stock.mean_over(self.settings.reference_ages or stock.f_ages, np.array(stock.selectivity))
        return float(mean) / stock.f_share

    @property
    def reference_f(self) -> float:
        """The agreed point, or else F40, in the terms of the stock's F."""
        agreed = self.settings.reference_f
        return agreed / self.reference_selectivity if agreed else self.reference_points.f40

    @cached_property
    def standing(self) -> Standing:
        stock, drawn, agreed = self.stock, self.draws, self.settings.reference_f
        if not agreed:
            # F40 moves with M, so each draw is set beside its own.
            spr = PerRecruit(stock, drawn.f, np.outer(drawn.m_factor, stock.m)).spr
            return Standing(stock.f_now, self.reference_f, float(np.mean(spr < SPR_AT_F40)))
        if stock.f_ages and stock.f_now and stock.f_sd:  # Exactly, so that it is the assessment's own chance.
            chance = ndtr(math.log(stock.f_now / self.reference_f) / stock.f_sd)
            return Standing(stock.f_now, self.reference_f, float(chance))
        share = self.reference_selectivity
        return Standing(stock.f_now * share, agreed, float(np.mean(drawn.f * stock.f_share * share > agreed)))

    @property
    def at_reference(self) -> FishingOption | None:
        return FishingOption(fishing=round(self.reference_f, 4)) if math.isfinite(self.reference_f) else None

    @property
    def usual_options(self) -> list[FishingOption]:
        """The rows of a table of catch options, and then the user's own. A closed fishery has no effort to change."""
        efforts = (0.0, 0.8, 1.0, 1.2) if self.stock.f_now else (1.0,)
        own = [one for one in self.settings.options if self.stock.f_now or one.quota or one.fishing]
        return list(dict.fromkeys(filter(None, [*map(FishingOption, efforts), self.at_reference, *own])))
