"""The figure that a page leads with."""

from collections.abc import Iterable
from dataclasses import dataclass

from fishidx_core.display.text import spans


@dataclass(frozen=True)
class Headline:
    estimate: float
    lower: float
    upper: float
    """The leading 95% range. Its ends are NaN where no range can be given."""
    years: tuple[int, int] | None
    """The first and last that it describes; None for data without years."""
    sentence: str
    sampling: tuple[float, float] | None = None
    """The range from sampling alone, where the leading one also allows for what the data can't show."""


def stops_short(last_described: int, years_in_file: Iterable[int]) -> str:
    """A further sentence, so that an answer about earlier years never passes for one about the file's last."""
    missed = {year for year in years_in_file if year > last_described}
    return f" The data for {spans(missed)} can't be used, so this says nothing of then." if missed else ""
