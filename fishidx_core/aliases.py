"""Type names shared by the methods."""

from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
Estimate = tuple[float, float, float]
"""A figure and its 95% limits."""
Years = tuple[int, int]
"""The first and the last."""
Progress = Callable[[float], None]
"""Called with the share of a long job that is done, from 0 to 1."""


def no_progress(done: float) -> None:
    """The default for callers that show no progress."""


def part_of(progress: Progress, step: int, steps: int) -> Progress:
    """Progress for one of several equal steps."""
    return lambda done: progress((step + done) / steps)
