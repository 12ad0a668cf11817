"""The figure that a page leads with."""

from dataclasses import dataclass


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
