"""The comparison of models, which has the same columns and the same verdict on every page."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.display.text import number
from fishidx_core.statistics.comparison import ModelRow, leaders
from fishidx_core.statistics.selection import CLOSE_CALL

LITTLE = 1 / 3
"""Answers that span less than this share of one model's own range are much the same."""
EXPLAINED = 0.5
"""An assumption splits the models if it accounts for this share of the variance of their answers."""
MOST_SIDES = 3


@dataclass(frozen=True)
class Measure:
    """What a method's figures are, in words."""

    quantity: str
    """The answers, such as "Z per year"."""
    forecast: str
    """What is forecast, with its unit, such as "weight (kg)"."""
    error: str
    """A sentence on how forecasts are made and scored."""
    simple_rule: str
    """Such as "the three-year mean"."""
    hindsight: str
    """A sentence on what the retrospective sets an earlier answer against."""
    format: Callable[[float], str] = number
    log_scale: bool = False
    reference: float | None = None
    """An answer worth a line of its own, such as 1 for no change."""
    forecasts_in_logs: bool = True


@dataclass(frozen=True, eq=False)
class Comparison:
    rows: tuple[ModelRow, ...]
    shown: str
    measure: Measure
    losses: pd.DataFrame = field(default_factory=pd.DataFrame)
    """One row for each year forecast, and a column of losses for each key."""
    note: str = ""

    @cached_property
    def ranked(self) -> list[ModelRow]:
        """By AICc, among those that can be ranked together: the set of the model on show, or else the largest."""
        sets: dict[str, list[ModelRow]] = defaultdict(list)
        for row in self.rows:
            if math.isfinite(row.delta):
                sets[row.ranked_with].append(row)
        rivals = [rows for rows in sets.values() if len(rows) > 1]
        main = max(rivals, key=lambda rows: (self.shown in [row.key for row in rows], len(rows)), default=[])
        return sorted(main, key=lambda row: row.delta)

    @property
    def best_fitting(self) -> list[ModelRow]:
        """The best by AICc, then those too close to it to call."""
        return [row for row in self.ranked if row.delta < CLOSE_CALL]

    @cached_property
    def best_forecasting(self) -> list[ModelRow]:
        """The best in forward validation, then those whose paired errors can't be told from its own."""
        rows = {row.key: row for row in self.rows}
        keys = [key for key in self.losses if key in rows]
        return [rows[key] for key in leaders(self.losses[keys])] if len(keys) > 1 else []

    @property
    def verdict(self) -> str:
        """Who wins, and whether the choice changes the answer."""
        return " ".join(filter(None, [_winners(self), _does_it_matter(self), self.note]))

    @property
    def table(self) -> pd.DataFrame:
        columns = ["estimate", "lower", "upper", "delta", "weight", "forecast_error", "skill", "held"]
        frame = pd.DataFrame(
            [
                {"model": full_name(row), **{name: getattr(row, name) for name in columns}, "note": reasons(row)}
                for row in self.rows
            ]
        )
        return frame.rename(columns={"weight": "akaike_weight", "held": "ranges_held"})

    @property
    def caption(self) -> str:
        measure = self.measure
        return f"The answer is: {measure.quantity}. {measure.error} Skill is measured against {measure.simple_rule}."


def full_name(row: ModelRow) -> str:
    return f"{row.name} ({row.code})" if row.code else row.name


def reasons(row: ModelRow) -> str:
    apart = f"Its fit is compared only within: {row.ranked_with}" if row.ranked_with else ""
    return "; ".join(filter(None, [row.why_no_aicc, apart, row.why_no_forecast]))


def _winners(comparison: Comparison) -> str:
    tests = {"fits": comparison.best_fitting, "forecasts": comparison.best_forecasting}
    won: dict[str, list[str]] = defaultdict(list)
    for test, best in tests.items():
        if len(best) == 1:
            won[best[0].name].append(test)
    if not won:
        return "No model clearly wins." if any(tests.values()) else ""
    return "; ".join(f"“{name}” {' and '.join(wins)} best" for name, wins in won.items()) + "."


def _does_it_matter(comparison: Comparison) -> str:
    """Among the model on show, and those that lead either test or can't be told from its leader."""
    leading = {comparison.shown, *(row.key for row in (*comparison.best_fitting, *comparison.best_forecasting))}
    rows = [row for row in comparison.rows if row.key in leading and math.isfinite(row.estimate)]
    if len(rows) < 2:
        return ""

    def answers(some: Sequence[ModelRow]) -> str:
        ends = min(row.estimate for row in some), max(row.estimate for row in some)
        return " to ".join(dict.fromkeys(map(comparison.measure.format, ends)))

    widths = [row.upper - row.lower for row in rows if math.isfinite(row.upper - row.lower)]
    spread = np.ptp([row.estimate for row in rows])
    if " to " not in answers(rows) or (widths and spread <= LITTLE * np.median(widths)):
        every = "both models" if len(rows) == 2 else f"all {len(rows)}"
        return f"The choice changes little: {every} in the running give {answers(rows)}."
    if split := _split(rows):
        question, sides = split
        return f"The answer turns on {question}: {'; '.join(f'{answers(own)} {side}' for side, own in sides.items())}."
    return f"The choice matters: the {len(rows)} in the running give {answers(rows)}."


def _split(rows: Sequence[ModelRow]) -> tuple[str, dict[str, list[ModelRow]]] | None:
    """The assumption that best accounts for how the answers differ, with the models on each side of it."""
    questions: dict[str, dict[str, list[ModelRow]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        for question, side in row.assumes:
            questions[question][side].append(row)

    def explained(question: str) -> float:
        """Models that take no side explain nothing."""
        mean = np.mean(estimates := [row.estimate for row in rows])
        sides = [[row.estimate for row in own] for own in questions[question].values()]
        return float(sum(len(own) * (np.mean(own) - mean) ** 2 for own in sides) / (len(rows) * np.var(estimates)))

    best = max((one for one, sides in questions.items() if 1 < len(sides) <= MOST_SIDES), key=explained, default=None)
    return (best, questions[best]) if best and explained(best) >= EXPLAINED else None
