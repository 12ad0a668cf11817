"""What every method hands to the page, the report and the room."""

from __future__ import annotations  # So that Plotly loads only when a figure is made.

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd
import plotly.graph_objects as go

from fishidx_core.display.plotting import Drawing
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


Level = Literal["high", "medium", "low"]
LEVELS: tuple[Level, ...] = ("high", "medium", "low")
TOO_NARROW = "In simulations these 95% ranges held the truth a little under 9 times in 10."
"""For intervals that benchmarks/calibration.py finds short."""


@dataclass(frozen=True, eq=False)
class Exhibit:
    title: str
    content: go.Figure | pd.DataFrame
    caption: str = ""

    @property
    def words(self) -> str:
        """Where to look for terms that need explaining."""
        if isinstance(self.content, pd.DataFrame):
            inside = [*self.content.columns, *map(str, self.content[:1].to_numpy().ravel())]
        else:
            inside = [trace.name or "" for trace in self.content.data[:10]]
        return "\n".join([self.title, self.caption, *inside])


@dataclass(frozen=True, eq=False)
class Picture:
    """A page's main figure, which is redrawn at every click."""

    title: str
    drawing: Drawing
    caption: str

    @property
    def content(self) -> go.Figure:
        return go.Figure(self.drawing)

    @property
    def exhibit(self) -> Exhibit:
        return Exhibit(self.title, self.content, self.caption)


@dataclass(frozen=True)
class Remedy:
    label: str
    """For its button: two to five words."""
    settings: object
    """The method's own Settings, with the remedy applied."""


@dataclass(frozen=True)
class Caution:
    text: str
    remedy: Remedy | None = None


Block = Exhibit | Caution | str
"""One piece of a page's details or of the report."""


@dataclass(frozen=True)
class Findings:
    """A result in words, with no figure, as the page, the report and the command line give it."""

    answer: str
    warnings: tuple[Caution, ...] = ()
    """The gravest first, since the first screen has room for one."""
    notes: tuple[str, ...] = ()
    aside: str = ""
    """One line under the answer, such as the range from sampling alone."""


@dataclass(frozen=True)
class Stroke:
    name: str
    x: tuple[float, ...]
    y: tuple[float, ...]


@dataclass(frozen=True)
class Sketch:
    """A picture small enough for a phone."""

    x_title: str
    y_title: str
    strokes: tuple[Stroke, ...]


@dataclass(frozen=True)
class Option:
    """A candidate model as the room sees it. Its statistics stay hidden until the chair reveals them."""

    key: str
    sentence: str
    sketch: Sketch
    statistics: dict[str, float | None] = field(default_factory=dict)


def stroke(name: str, x: object, y: object) -> Stroke:
    pairs = pd.DataFrame({"x": x, "y": y}, dtype=float).dropna()
    return Stroke(name, tuple(pairs["x"]), tuple(pairs["y"]))


def statistics_of(row: pd.Series, columns: list[str]) -> dict[str, float | None]:
    return {column: None if pd.isna(row[column]) else float(row[column]) for column in columns}
