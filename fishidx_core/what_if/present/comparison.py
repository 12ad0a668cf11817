"""The options side by side."""

import math

import pandas as pd

from fishidx_core.aliases import Estimate
from fishidx_core.display.text import counted
from fishidx_core.what_if.fitting import LEAN, Fitted, Outcome
from fishidx_core.what_if.present.wording import name, signed

CAPTION = f"Each is against carrying on as now. In a lean year the catch is over {LEAN:.0%} down."


def comparison(fitted: Fitted) -> pd.DataFrame:
    """Catch and spawners are those of the long run, over carrying on as now."""
    columns = ["option", "effort", "delay", "worst_drop", "lean_years", "years_to_recover"]
    columns += [f"{what}{limit}" for what in ("catch", "spawners") for limit in ("", "_lower", "_upper")]
    rows = [
        [
            *(name(option), option.effort, option.delay, one.worst_drop, one.lean_years, one.years_to_recover),
            *one.final_catch,
            *one.final_spawners,
        ]
        for option, one in fitted.outcomes.items()
    ]
    return pd.DataFrame(rows, columns=columns)


def in_words(outcome: Outcome) -> dict[str, tuple[str, str]]:
    """By heading, a figure and its small print."""
    lean = outcome.lean_years
    lasting = "for good" if math.isinf(lean) else counted(int(lean), "year") if lean else "none"
    return {
        "Catch at worst": _with_range(outcome.worst_catch),
        "Lean years": (lasting, f"over {LEAN:.0%} down" if lean else ""),
        "Catch in the end": _with_range(outcome.final_catch),
        "Spawners in the end": _with_range(outcome.final_spawners),
    }


def _with_range(estimate: Estimate) -> tuple[str, str]:
    middle, lower, upper = map(signed, estimate)
    return middle, "" if lower == upper else f"{lower} to {upper}"


def table_in_words(fitted: Fitted) -> pd.DataFrame:
    return pd.DataFrame(
        {"Option": name(option)}
        | {heading: f"{figure} ({limits})" if limits else figure for heading, (figure, limits) in in_words(one).items()}
        for option, one in fitted.outcomes.items()
    )
