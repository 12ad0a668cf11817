"""The comparison of models, which has the same columns and the same verdict on every page."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from fishidx_core.display.results import Exhibit
from fishidx_core.display.text import number
from fishidx_core.statistics.scores import leaders
from fishidx_core.statistics.selection import CLOSE_CALL

LITTLE = 1 / 3
"""Answers that span less than this share of one model's own range are much the same."""
EXPLAINED = 0.5
"""An assumption splits the models if it accounts for this share of the variance of their answers."""
MOST_SIDES = 3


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
        known = ~np.isnan(self.losses.to_numpy(float)).all(axis=0)
        keys = [key for key in self.losses.columns[known] if key in rows]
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
        return f"The answer is: {self.quantity}. {self.error_measure} Skill is measured against {self.baseline}."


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
        return " to ".join(dict.fromkeys(map(comparison.format, ends)))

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
