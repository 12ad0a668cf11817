"""What the user can choose."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.errors import require

MOST_EFFORT = 10.0
MOST_DELAY = 20.0
MOST_PINNED = 3
MOST_YEARS = 200
FishingSource = Literal["catch", "surveys", "catch_curve"]


@dataclass(frozen=True)
class FishingOption:
    """A way to fish from next year on. The default is to carry on as now."""

    effort: float = 1.0
    """Multiplies F."""
    delay: float = 0.0
    """How many years older fish are when the gear takes them; negative for younger."""
    quota: float | None = None
    """Next year's catch in tonnes, in place of an effort. The F that takes it is then held."""
    fishing: float | None = None
    """F itself, in place of an effort."""
    size: float | None = None
    """The length at which half are caught, in place of a delay. The stock must have its `sizes`."""
    unit: str = ""
    """Of that length."""

    def applied_to(self, f: Array, f_share: float) -> Array:
        """What becomes of an F at a selectivity of 1, quotas aside."""
        return f * self.effort if self.fishing is None else np.full(f.shape, self.fishing / f_share)

    def check(self) -> None:
        given = [value for value in (self.quota, self.fishing) if value is not None]
        require(len(given) + (self.effort != 1) <= 1, "Give only one of an effort, a quota and an F.")
        require(self.size is None or (self.size > 0 and not self.delay), "Give a size above 0, or else a delay.")
        require(all(0 <= value < math.inf for value in given), "A quota or an F must be a number, 0 or more.")
        require(
            0 <= self.effort <= MOST_EFFORT,
            f"The effort must lie from 0 to {MOST_EFFORT:g} times today's; it is {self.effort:g}. "
            "A fifth less fishing is 0.8.",
        )
        require(
            abs(self.delay) <= MOST_DELAY,
            f"The delay must lie from {-MOST_DELAY:g} to {MOST_DELAY:g} years; it is {self.delay:g}.",
        )


CARRY_ON = FishingOption()


@dataclass(frozen=True)
class Settings:
    option: FishingOption = FishingOption(effort=0.8)
    """The one that the headline and the picture are about."""
    pinned: tuple[FishingOption, ...] = ()
    years: int | None = None
    """How far ahead the path goes; by default until most of the change has come."""
    reference_f: float | None = None
    """An agreed reference point, which then takes the place of F40."""
    reference_ages: tuple[int, int] | None = None
    """The ages over which that F is a mean; by default those of the stock's own F."""
    seed: int = 1

    @property
    def options(self) -> list[FishingOption]:
        """All that are compared."""
        return list(dict.fromkeys([CARRY_ON, *self.pinned, self.option]))

    def check(self) -> None:
        for option in self.options:
            option.check()
        require(len(self.pinned) <= MOST_PINNED, f"At most {MOST_PINNED} options can be pinned.")
        require(
            self.years is None or 1 <= self.years <= MOST_YEARS,
            f"The years ahead must lie from 1 to {MOST_YEARS}; found {self.years}.",
        )
        require(
            self.reference_f is None or self.reference_f > 0,
            f"The agreed reference point must be above 0; it is {self.reference_f}.",
        )


@dataclass(frozen=True)
class Overrides:
    """What the page's user knows of the stock. None leaves it to the other pages and the files."""

    source: FishingSource | None = None
    """The fit that gives F."""
    fishing_mortality: float | None = None
    natural_mortality: float | None = None
    half_caught_age: float | None = None
    half_mature_age: float | None = None
    half_mature_length: float | None = None
    plus_group: bool = True
    spawning_time: float = 0.0


@dataclass(frozen=True)
class RecordedChoice:
    """The option that a meeting chose."""

    option: FishingOption
    why: str
    stock: str
    data_checksum: str
    expected: str
    """The page's sentence about it at the time, which stands whatever is changed later."""
