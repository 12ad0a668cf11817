"""A small picture of a table, for the home page. It needs no fit and no plotting library, so it is there at once."""

import base64
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from fishidx_core.data import Kind, Table
from fishidx_core.display.plotting import GREY, PALETTE

LEFT, RIGHT, TOP, BOTTOM = 24, 236, 8, 140
MOST_LINES = 12
RECENT_YEARS = 5


@dataclass(frozen=True)
class _Drawing:
    about: str
    x_title: str
    y_title: str
    lines: list[pd.Series]
    as_bars: bool = False


def _columns(wide: pd.DataFrame) -> list[pd.Series]:
    return [wide[column].dropna() for column in wide.columns[:MOST_LINES]]


def _indices(rows: pd.DataFrame) -> _Drawing:
    totals = rows.groupby(["year", "index"])["value"].sum().unstack()
    return _Drawing("Each index over its own mean", "Year", "Index", _columns(totals / totals.mean()))


def _ages(rows: pd.DataFrame) -> _Drawing:
    rows = rows.assign(year=rows.get("year", 0), source=rows.get("source", ""))
    rows = rows[rows["count"] > 0]
    recent = rows[rows["year"] > rows["year"].max() - RECENT_YEARS]
    shares = recent["count"] / recent.groupby(["year", "source"])["count"].transform("sum")
    return _Drawing("Recent fish by age", "Age", "Share of fish", [shares.groupby(recent["age"]).sum()], as_bars=True)


def _weights(rows: pd.DataFrame) -> _Drawing:
    wide = rows.pivot(index="year", columns="age", values="weight")
    return _Drawing("A line for each age", "Year", "Weight at each age", _columns(wide))


def _catch_rates(rows: pd.DataFrame) -> _Drawing:
    rows = rows[(rows["cpue"] > 0) & ~rows["plus_group"]]
    rows = rows[rows["fleet"].isin(rows["fleet"].mode()[:1])]
    classes = [own.set_index("year")["cpue"] for _, own in rows.groupby(rows["year"] - rows["age"])]
    longest = max(map(len, classes), default=0)
    followed = [np.log(own) for own in classes if len(own) >= 0.7 * longest]
    return _Drawing("A line for each year class", "Year", "Catch rate (log)", followed[::-2][:6])


_DRAWINGS: dict[Kind, Callable[[pd.DataFrame], _Drawing]] = {
    "indices": _indices,
    "ages": _ages,
    "weights": _weights,
    "cpue": _catch_rates,
}


def _marks(drawing: _Drawing) -> Iterable[str]:
    lines = [line for line in drawing.lines if len(line)]
    if not lines:
        return
    values = pd.concat(lines)
    first, last, room = values.index.min(), values.index.max(), 0.5 + 0.2 * drawing.as_bars
    low = values.min() if "log" in drawing.y_title else 0
    step = (RIGHT - LEFT) / (last - first + 2 * room)
    for position, line in enumerate(lines):
        xs = LEFT + step * (line.index.to_numpy(float) - first + room)
        ys = BOTTOM - (BOTTOM - TOP) * (line.to_numpy(float) - low) / (values.max() - low or 1)
        pen = f'fill="none" stroke="{PALETTE[position % len(PALETTE)]}"'
        if drawing.as_bars:
            path = "".join(f"M{x:.1f} {BOTTOM}V{y:.1f}" for x, y in zip(xs, ys, strict=True))
            yield f'<path d="{path}" {pen} stroke-width="{0.8 * step:.1f}"/>'
        else:
            path = " ".join(f"{x:.1f} {y:.1f}" for x, y in zip(xs, ys, strict=True))
            yield f'<path d="M{path}h0" {pen} stroke-width="2" stroke-linejoin="round" stroke-linecap="round"/>'
    yield f'<text x="{LEFT}" y="156">{first:.0f}</text><text x="{RIGHT}" y="156" text-anchor="end">{last:.0f}</text>'


@lru_cache(maxsize=16)
def thumbnail(table: Table) -> tuple[str, str]:
    """An SVG as a data URI, and what it shows. None of the user's text is in either."""
    drawing = _DRAWINGS[table.kind](table.rows(table.kind))
    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 240 160"',
        f' font-family="sans-serif" font-size="13" fill="{GREY}">',
        *_marks(drawing),
        f'<path d="M{LEFT} {TOP}V{BOTTOM}H{RIGHT}" fill="none" stroke="{GREY}"/>',
        f'<text x="130" y="156" text-anchor="middle">{drawing.x_title}</text>',
        f'<text transform="translate(15 74) rotate(-90)" text-anchor="middle">{drawing.y_title}</text></svg>',
    ]
    return "data:image/svg+xml;base64," + base64.b64encode("".join(parts).encode()).decode(), drawing.about
