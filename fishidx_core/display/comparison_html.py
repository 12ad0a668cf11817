"""The shortlist as rows to choose from, and the comparison as a table. Pages and the report share both."""

import math
from pathlib import Path

from fishidx_core.display.comparison import Comparison
from fishidx_core.display.contenders import Shortlist
from fishidx_core.display.markup import render
from fishidx_core.display.text import capitalised
from fishidx_core.statistics.comparison import ModelRow

STYLE = Path(__file__).with_name("comparison.css").read_text(encoding="utf-8")
MARKS = "★ is the best; ☆ are too close to call."


def _answer(comparison: Comparison, row: ModelRow) -> tuple[str, str]:
    estimate, lower, upper = (
        comparison.measure.format(value) if math.isfinite(value) else ""
        for value in (row.estimate, row.lower, row.upper)
    )
    return estimate or "–", f"{lower} to {upper}" if lower and upper else ""


def rows(shortlist: Shortlist) -> str:
    """In words. The figures are in the table."""
    measure = shortlist.measure
    quantity = "Fish in 100 that die each year" if measure.is_death_rate else capitalised(measure.quantity)
    return render("display/comparison.html", "rows", shortlist.contenders, measure, quantity)


def table(comparison: Comparison) -> str:
    lines = [(row, _answer(comparison, row)) for row in comparison.rows]
    return render("display/comparison.html", "table", comparison, lines)
