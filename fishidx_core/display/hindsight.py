"""Looking back: each model's forecasts against what happened, and the headline as it stood in earlier years."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishidx_core.display import plotting as plot
from fishidx_core.display.comparison import Comparison, Measure
from fishidx_core.display.results import Block, Exhibit
from fishidx_core.display.text import capitalised

MOST_MODELS_DRAWN = 6
WORRYING_RHO = 0.2


@dataclass(frozen=True)
class EarlierAnswer:
    last_year: int
    estimate: float
    lower: float
    upper: float
    hindsight: float
    """The same quantity, for the same years, from all the data."""


@dataclass(frozen=True)
class Retrospective:
    answers: tuple[EarlierAnswer, ...]
    """The latest first."""

    @property
    def rho(self) -> float:
        """Mohn's: the mean share by which answers given at the time exceed those from all the data."""
        excess = [one.estimate / one.hindsight - 1 for one in self.answers if one.hindsight > 0]
        return float(pd.Series(excess, dtype=float).mean())


def forecast_blocks(table: pd.DataFrame, comparison: Comparison) -> list[Block]:
    """`table` is a validation's forecasts."""
    log = comparison.measure.forecasts_in_logs
    drawn = table[(table["observed"] > 0) & (table["predicted"] > 0)] if log else table
    tested = set(drawn["model"])
    rows = sorted((row for row in comparison.rows if row.key in tested), key=lambda row: row.key != comparison.shown)
    if not rows:
        return ["There are too few years to test any forecast."]
    values = drawn[["observed", "predicted"]].to_numpy(float)
    ends = np.array([values.min(), values.max()])
    contents = {}
    for row in rows[:MOST_MODELS_DRAWN]:
        own = drawn[drawn["model"] == row.key]
        dots = plot.points(own["observed"], own["predicted"], size=7) | dict(text=own["year"].astype(str).to_numpy())
        title = row.name if row.name not in contents else f"{row.name} ({row.code or row.key})"
        contents[title] = [plot.line(ends, ends, colour=plot.GREY, width=1.5), dots]
    chart = plot.panels(contents, "What happened", "Forecast", log_x=log, log_y=log, row_height=230, shared=True)
    chart.update_annotations(font_size=13)
    caption = "Each dot was forecast from earlier years alone. A perfect forecast lies on the line."
    if len(rows) > MOST_MODELS_DRAWN:
        caption += f" {MOST_MODELS_DRAWN} of {len(rows)} models are drawn; the one on show comes first."
    if len(drawn) < len(table):
        caption += " Zeros can't be drawn on these axes."
    return [
        Exhibit(f"Forecasts against what happened: {comparison.measure.forecast}", chart, caption),
        Exhibit("Every forecast", table),
    ]


def retrospective_blocks(retrospective: Retrospective, measure: Measure) -> list[Block]:
    if not math.isfinite(rho := retrospective.rho):
        return ["There are too few years to take any away."]
    table = pd.DataFrame(retrospective.answers).sort_values("last_year", ignore_index=True)
    then = plot.points(table["last_year"], table["estimate"], "As it looked then", size=12)
    traces = [
        plot.with_limits(then, table["lower"], table["upper"]),
        plot.joined_points(table["last_year"], table["hindsight"], "With all the data", plot.ORANGE),
    ]
    lean = f"{abs(rho):.0%} {'higher' if rho > 0 else 'lower'} than" if abs(rho) >= 0.005 else "the same as"
    finding = f"On average, the answer given at the time was {lean} it looks now (Mohn's ρ = {rho:z.2f}).".replace(
        "-", "−"
    )
    if abs(rho) > WORRYING_RHO:
        finding += " That is a strong lean, and today's answer may share it."
    chart = plot.figure(traces, "Last year of data", capitalised(measure.quantity), height=330)
    return [
        finding,
        Exhibit("The answer with the last years removed", chart, measure.hindsight),
        Exhibit("The retrospective, in numbers", table),
    ]
