"""What the user can choose. Every length is in the table's unit."""

from dataclasses import dataclass, replace

from fishidx_core.data import limits
from fishidx_core.declared import Declared, setting

ANY_LENGTH = (0.01, float(limits.LONGEST))
USUAL_POOLED_YEARS = 3
ESTIMATORS = {
    "length-converted": "Fish die at one rate, judged by how the sizes thin out",
    "mean-length": "Fish die at one rate, judged by their average size",
}


@dataclass(frozen=True)
class Settings(Declared):
    linf: float | None = setting(
        None, "L∞", "The mean length of very old fish. With K, it takes the place of any aged fish.", ANY_LENGTH
    )
    k: float | None = setting(None, "K (per year)", "How fast they near it. Z is in proportion to K.", (0.01, 10.0))
    t0: float = setting(
        0.0, "t₀ (years)", "The age at length 0, for a typed curve. It leaves Z as it is.", (-10.0, 10.0)
    )
    year: int | None = setting(None, "Last year", "By default the latest.", (limits.EARLIEST_YEAR, limits.LATEST_YEAR))
    source: str | None = setting(None, "Source", "The gear or fleet. By default, that with most fish.")
    pooled_years: int = setting(
        USUAL_POOLED_YEARS, "Years pooled", "Several years even out strong and weak year classes.", (1, 100)
    )
    first_length: float | None = setting(
        None, "First class", "A length in the first class that is fitted: by default, one past the peak.", ANY_LENGTH
    )
    last_length: float | None = setting(
        None, "Last class", "By default, the last with five fish that is short of 95% of L∞.", ANY_LENGTH
    )
    class_width: float | None = setting(
        None, "Class width", "By default the file's own classes, or a round width that makes about 20.", ANY_LENGTH
    )
    big_fish_avoid: float = setting(
        0.0, "Big fish avoid the gear", "The share of the fall in numbers that is put down to that.", (0.0, 0.9), 0.05
    )
    allowance: float = setting(
        0.3,
        "Allowance (a)",
        "Widens the range for what lengths can't show, such as wrong growth. It is an SD in log Z.",
        (0.0, 2.0),
        0.05,
    )
    model: str | None = setting(None, "Estimator", "The one that gives the answer.", choices=ESTIMATORS)

    @property
    def with_usual_classes(self) -> "Settings":
        return replace(self, first_length=None, last_length=None)
