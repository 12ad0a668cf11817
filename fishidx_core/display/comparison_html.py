"""The comparison as a picture with a row for each model, and as a table. Pages and the report share both."""

import math
from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path

from fishidx_core.display.comparison import Comparison
from fishidx_core.display.glossary import explained
from fishidx_core.display.text import capitalised, counted, number
from fishidx_core.statistics.comparison import ModelRow
from fishidx_core.statistics.selection import OUT_OF_THE_RACE

STYLE = Path(__file__).with_name("comparison.css").read_text(encoding="utf-8")
ROWS_PICTURED = 6
SAME_SKILL = 0.03
MARKS = "★ is the best; ☆ are too close to call."
_BEST = '<span class="best" role="img" aria-label="best">★</span>'
_TIED = '<span class="best" role="img" aria-label="among the best">☆</span>'


def _mark(row: ModelRow, best: Sequence[ModelRow]) -> str:
    return "" if row not in best else _BEST if len(best) == 1 else _TIED


def _answer(comparison: Comparison, row: ModelRow) -> tuple[str, str]:
    estimate, lower, upper = (
        escape(comparison.measure.format(value)) if math.isfinite(value) else ""
        for value in (row.estimate, row.lower, row.upper)
    )
    return estimate or "–", f"{lower} to {upper}" if lower and upper else ""


def _share(value: float, signed: bool = False) -> str:
    if not math.isfinite(value):
        return "–"
    return f"{value:{'+' * signed}z.0%}".replace("-", "−")


def pictured(comparison: Comparison) -> list[ModelRow]:
    """The first rows, making room for the one on show and for each test's leader."""
    shown = [row for row in comparison.rows if row.key == comparison.shown]
    leaders = [*comparison.best_fitting[:1], *comparison.best_forecasting[:1]]
    wanted = [*shown, *comparison.rows[:1], *leaders, *comparison.rows]
    keys = list(dict.fromkeys(row.key for row in wanted))[:ROWS_PICTURED]
    return [row for row in comparison.rows if row.key in keys]


def _scale(comparison: Comparison, rows: Sequence[ModelRow]) -> Callable[[float], float]:
    """From a value to a place across the strip, in percent."""

    def stretched(value: float) -> float:
        return (math.log(value) if value > 0 else -math.inf) if comparison.measure.log_scale else value

    values = [value for row in rows for value in (row.estimate, row.lower, row.upper)]
    known = [
        place
        for value in [*values, comparison.measure.reference]
        if value is not None and math.isfinite(place := stretched(value))
    ]
    low, high = min(known, default=0), max(known, default=0)
    return lambda value: min(max(4 + 92 * (stretched(value) - low) / (high - low), 0), 100) if high > low else 50


def _strip(comparison: Comparison, row: ModelRow, place: Callable[[float], float]) -> str:
    parts = (
        []
        if comparison.measure.reference is None
        else [f'<i class="mark" style="left:{place(comparison.measure.reference):.1f}%"></i>']
    )
    if math.isfinite(row.lower) and math.isfinite(row.upper):
        left, right = place(row.lower), place(row.upper)
        parts.append(f'<i class="range" style="left:{left:.1f}%;width:{right - left:.1f}%"></i>')
    if math.isfinite(row.estimate):
        parts.append(f'<i class="dot" style="left:{place(row.estimate):.1f}%"></i>')
    estimate, limits = _answer(comparison, row)
    return f'<span class="strip">{"".join(parts)}</span><span title="{limits}">{estimate}</span>'


def _grade(word: str, kind: str, why: str = "") -> str:
    return f'<span class="grade {kind}" title="{escape(why)}">{word}</span>'


def _fit(comparison: Comparison, row: ModelRow) -> str:
    if row not in comparison.ranked:
        return _grade("Not rated", "none", row.why_no_aicc or "Its fit can't be set against the other models'.")
    if row in comparison.best_fitting:
        return _grade("Best" if len(comparison.best_fitting) == 1 else "Good", "good")
    return _grade("Fair", "middling") if row.delta < OUT_OF_THE_RACE else _grade("Poor", "bad")


def _forecast(row: ModelRow) -> str:
    if not math.isfinite(row.skill):
        return _grade("Not tested", "none", row.why_no_forecast)
    if abs(row.skill) < SAME_SKILL:
        return _grade("Same", "middling")
    return _grade("Better", "good") if row.skill > 0 else _grade("Worse", "bad")


def picture(comparison: Comparison) -> str:
    """In words. The figures are in the table."""
    rows = pictured(comparison)
    place = _scale(comparison, rows)
    count = f"{len(rows)} of " * (len(rows) < len(comparison.rows)) + counted(len(comparison.rows), "model")
    fit = explained("Fit", "how well it fits these data beside the other models, by AICc.")
    forecast = explained(
        "Forecast", f"how it forecast past years beside a simple rule: {comparison.measure.simple_rule}."
    )
    heads = [
        f"{escape(capitalised(comparison.measure.quantity))}<small>{count}</small>",
        f"{fit}<small>to the data</small>",
        f"{forecast}<small>vs simple rule</small>",
    ]
    lines = [f'<div class="heads"><span>{"</span><span>".join(heads)}</span></div>']
    for row in rows:
        lines.append(
            f'<button type="button" data-model="{escape(row.key)}" '
            f'aria-pressed="{str(row.key == comparison.shown).lower()}">'
            f'<span class="name">{escape(row.name)} <small>{escape(row.code)}</small></span>'
            f"{_strip(comparison, row, place)}{_fit(comparison, row)}{_forecast(row)}</button>"
        )
    return f'<div class="models" role="group" aria-label="The models">{"".join(lines)}</div>'


def table(comparison: Comparison) -> str:
    fitting, forecasting = comparison.best_fitting, comparison.best_forecasting
    heads = ["Model", "Answer and range", "Δ AICc", "Weight", "Forecast error", "Skill", "Ranges held"]
    head = "".join(
        f'<th scope="col" class="{"figure" if position else "words"}">'
        f'<button type="button" data-sort>{words}</button></th>'
        for position, words in enumerate(heads)
    )

    def cell(value: float, words: str, why_not: str = "") -> str:
        if math.isfinite(value):
            return f'<td class="figure" data-value="{value}">{words}</td>'
        return f'<td class="figure why">{escape(why_not) or "–"}</td>'

    lines = []
    for row in comparison.rows:
        estimate, limits = _answer(comparison, row)
        apart = f"<br><small>Fit compared only within: {escape(row.ranked_with)}</small>" if row.ranked_with else ""
        cells = [
            f'<td class="prose"><button type="button" data-model="{escape(row.key)}">{escape(row.name)} '
            f"<small>{escape(row.code)}</small></button>{apart}</td>",
            cell(row.estimate, f"{estimate} ({limits})" if limits else estimate),
            cell(row.delta, f"{_mark(row, fitting)}{row.delta:z.1f}", row.why_no_aicc),
            cell(row.weight, _share(row.weight)),
            cell(row.forecast_error, _mark(row, forecasting) + number(row.forecast_error), row.why_no_forecast),
            cell(row.skill, _share(row.skill, signed=True)),
            cell(row.held, _share(row.held)),
        ]
        lines.append(f'<tr class="{"shown" * (row.key == comparison.shown)}">{"".join(cells)}</tr>')
    return f'<table class="results compared"><thead><tr>{head}</tr></thead><tbody>{"".join(lines)}</tbody></table>'
