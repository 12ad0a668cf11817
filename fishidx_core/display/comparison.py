"""The comparison of models, which has the same columns and the same verdict on every page."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.display.results import Exhibit
from fishidx_core.display.text import number
from fishidx_core.statistics.scores import leaders
from fishidx_core.statistics.selection import CLOSE_CALL


@dataclass(frozen=True)
class ModelRow:
    key: str
    name: str
    """What it assumes, in 32 letters at most. No other row has the same."""
    code: str = ""
    """Its name in the paper, such as C21 or Case 4, for small type."""
    estimate: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    delta: float = math.nan
    weight: float = math.nan
    forecast_error: float = math.nan
    skill: float = math.nan
    held: float = math.nan
    """The share of its 95% forecast ranges that held."""
    why_no_aicc: str = ""
    why_no_forecast: str = ""
    """A few words each, which stand in the empty cell."""
    ranked_with: str = ""
    """Names a set whose AICc can't be set against the other rows'. The main set has no name."""
    assumes: tuple[tuple[str, str], ...] = ()
    """Questions that models differ on, with this one's side: ("whether young fish escape", "if they do")."""


@dataclass(frozen=True, eq=False)
class Comparison:
    rows: tuple[ModelRow, ...]
    """The default first, then by merit. The first screen has room for about six."""
    shown: str
    quantity: str
    """What the estimates are, such as "Z per year"."""
    error_measure: str
    """A sentence on how forecasts were made and scored."""
    baseline: str
    """The simple rule that skill is measured against, such as "the three-year mean"."""
    losses: pd.DataFrame = field(default_factory=pd.DataFrame)
    """One row for each year forecast, and a column of losses for each key."""
    details: tuple[Exhibit, ...] = ()
    """Every other column, a click away."""
    note: str = ""
    """Added to the verdict, such as why the default leads."""
    log_scale: bool = False
    reference: float | None = None
    """An estimate worth a line of its own, such as 1 for no change."""
    format: Callable[[float], str] = number

    @cached_property
    def best_fitting(self) -> list[ModelRow]:
        """The best by AICc, then those too close to it to call."""
        ranked = [row for row in self.rows if math.isfinite(row.delta)]
        sets = [row.ranked_with for row in ranked if row.key == self.shown] or [row.ranked_with for row in ranked]
        rivals = [row for row in ranked if row.ranked_with == sets[0]]
        return sorted((row for row in rivals if row.delta < CLOSE_CALL and len(rivals) > 1), key=lambda row: row.delta)

    @cached_property
    def best_forecasting(self) -> list[ModelRow]:
        """The best in forward validation, then those whose paired errors can't be told from its own."""
        rows = {row.key: row for row in self.rows}
        known = ~np.isnan(self.losses.to_numpy(float)).all(axis=0)
        keys = [key for key in self.losses.columns[known] if key in rows]
        return [rows[key] for key in leaders(self.losses[keys])] if len(keys) > 1 else []

    @property
    def verdict(self) -> str:
        parts = [
            _call("fit", "fits best", self.best_fitting),
            _call("forecasts", "forecasts best", self.best_forecasting),
        ]
        return " ".join(filter(None, [*parts, self.note]))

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
        return f"The answer is: {self.quantity}. {self.error_measure} Skill is measured against {self.baseline}."


def full_name(row: ModelRow) -> str:
    return f"{row.name} ({row.code})" if row.code else row.name


def reasons(row: ModelRow) -> str:
    apart = f"Ranked apart: {row.ranked_with}" if row.ranked_with else ""
    return "; ".join(filter(None, [row.why_no_aicc, apart, row.why_no_forecast]))


def _call(test: str, winning: str, best: Sequence[ModelRow]) -> str:
    if len(best) < 2:
        return f"“{full_name(best[0])}” {winning}." if best else ""
    return f"On {test}, it is too close to call between {len(best)} models (☆)."
