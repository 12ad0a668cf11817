"""The comparison as a picture with a row for each model, and as a table. Pages and the report share both."""

import math
from collections.abc import Sequence
from pathlib import Path

from fishidx_core.display.comparison import Comparison
from fishidx_core.display.markup import render
from fishidx_core.display.text import capitalised, counted
from fishidx_core.statistics.comparison import ModelRow
from fishidx_core.statistics.selection import OUT_OF_THE_RACE

STYLE = Path(__file__).with_name("comparison.css").read_text(encoding="utf-8")
ROWS_PICTURED = 6
SAME_SKILL = 0.03
MARKS = "★ is the best; ☆ are too close to call."
Grade = tuple[str, str, str]
"""Its word, its style, and why there is none."""


def _answer(comparison: Comparison, row: ModelRow) -> tuple[str, str]:
    estimate, lower, upper = (
        comparison.measure.format(value) if math.isfinite(value) else ""
        for value in (row.estimate, row.lower, row.upper)
    )
    return estimate or "–", f"{lower} to {upper}" if lower and upper else ""


def _pictured(comparison: Comparison) -> list[ModelRow]:
    """The first rows, making room for the one on show and for each test's leader."""
    shown = [row for row in comparison.rows if row.key == comparison.shown]
    leaders = [*comparison.best_fitting[:1], *comparison.best_forecasting[:1]]
    wanted = [*shown, *comparison.rows[:1], *leaders, *comparison.rows]
    keys = list(dict.fromkeys(row.key for row in wanted))[:ROWS_PICTURED]
    return [row for row in comparison.rows if row.key in keys]


def _places(comparison: Comparison, rows: Sequence[ModelRow]) -> list[list[float | None]]:
    """Of each row's reference, answer and limits across the strip, in percent. None for what it lacks."""

    def stretched(value: float | None) -> float | None:
        if value is None or not math.isfinite(value):
            return None
        return (math.log(value) if value > 0 else -math.inf) if comparison.measure.log_scale else value

    strips = [list(map(stretched, (comparison.measure.reference, row.estimate, row.lower, row.upper))) for row in rows]
    known = [value for strip in strips for value in strip if value is not None and math.isfinite(value)]
    low, high = min(known, default=0), max(known, default=0)

    def place(value: float) -> float:
        return max(4 + 92 * (value - low) / (high - low), 0.0) if high > low else 50.0

    return [[None if value is None else place(value) for value in strip] for strip in strips]


def _fit(comparison: Comparison, row: ModelRow) -> Grade:
    if row not in comparison.ranked:
        return "Not rated", "none", row.why_no_aicc or "Its fit can't be set against the other models'."
    if row in comparison.best_fitting:
        return "Best" if len(comparison.best_fitting) == 1 else "Good", "good", ""
    return ("Fair", "middling", "") if row.delta < OUT_OF_THE_RACE else ("Poor", "bad", "")


def _forecast(row: ModelRow) -> Grade:
    if not math.isfinite(row.skill):
        return "Not tested", "none", row.why_no_forecast
    if abs(row.skill) < SAME_SKILL:
        return "Same", "middling", ""
    return ("Better", "good", "") if row.skill > 0 else ("Worse", "bad", "")


def picture(comparison: Comparison) -> str:
    """In words. The figures are in the table."""
    rows = _pictured(comparison)
    count = f"{len(rows)} of " * (len(rows) < len(comparison.rows)) + counted(len(comparison.rows), "model")
    lines = [
        (row, places, _answer(comparison, row), [_fit(comparison, row), _forecast(row)])
        for row, places in zip(rows, _places(comparison, rows), strict=True)
    ]
    quantity = capitalised(comparison.measure.quantity)
    return render("display/comparison.html", "picture", comparison, quantity, count, lines)


def table(comparison: Comparison) -> str:
    lines = [(row, _answer(comparison, row)) for row in comparison.rows]
    return render("display/comparison.html", "table", comparison, lines)
