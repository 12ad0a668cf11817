"""The comparison of models, which has the same columns on every page."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from fishidx_core.display.text import deaths_per_hundred, number
from fishidx_core.statistics.comparison import ModelRow, leaders
from fishidx_core.statistics.problem import Model
from fishidx_core.statistics.selection import CLOSE_CALL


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
    is_death_rate: bool = False
    """If so, a room is told how many in 100 die, and not Z."""
    least_move: float = 0
    """The share by which a candidate must differ from the others to be worth a row of the first screen."""

    def apart(self, value: float, other: float) -> bool:
        return abs(value - other) >= self.least_move * abs(other)

    def stretched(self, value: float) -> float:
        """On the scale on which equal gaps matter equally."""
        if self.is_death_rate:
            return -math.expm1(-value)
        return value if not self.log_scale or math.isnan(value) else math.log(value) if value > 0 else -math.inf

    def spoken(self, value: float) -> str:
        return "–" if not math.isfinite(value) else (deaths_per_hundred if self.is_death_rate else self.format)(value)

    def between(self, values: Sequence[float]) -> str:
        return " to ".join(dict.fromkeys(map(self.spoken, (min(values), max(values)))))


@dataclass(frozen=True, eq=False)
class Comparison:
    rows: tuple[ModelRow, ...]
    shown: str
    measure: Measure
    losses: pd.DataFrame = field(default_factory=pd.DataFrame)
    """One row for each year forecast, and a column of losses for each key."""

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
        tests = {"fits": self.best_fitting, "forecasts": self.best_forecasting}
        won: dict[str, list[str]] = defaultdict(list)
        for test, best in tests.items():
            if len(best) == 1:
                won[best[0].name].append(test)
        if not won:
            return "No model clearly wins." if any(tests.values()) else ""
        return "; ".join(f"“{name}” {' and '.join(wins)} best" for name, wins in won.items()) + "."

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


def full_name(row: ModelRow | Model[Any]) -> str:
    return f"{row.name} ({row.code})" if row.code else row.name


def reasons(row: ModelRow) -> str:
    apart = f"Its fit is compared only within: {row.ranked_with}" if row.ranked_with else ""
    return "; ".join(filter(None, [row.why_no_aicc, apart, row.why_no_forecast]))
