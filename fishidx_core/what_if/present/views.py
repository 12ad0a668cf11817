"""The main picture, and the details."""

import math

import numpy as np
import pandas as pd

from fishidx_core.aliases import Estimate
from fishidx_core.display.results import Block, Exhibit, Picture
from fishidx_core.display.text import counted, listed, number
from fishidx_core.errors import require
from fishidx_core.what_if.fitting import LEAN, SAME, Fitted, Outcome, YearAhead
from fishidx_core.what_if.models.per_recruit import HIGHEST_F
from fishidx_core.what_if.present import figures
from fishidx_core.what_if.present.findings import LIMITS, below_maturity, name, signed, tonnes
from fishidx_core.what_if.settings import CARRY_ON, FishingOption

CAPTION = f"Each is against carrying on as now. In a lean year the catch is over {LEAN:.0%} down."


def comparison(fitted: Fitted) -> pd.DataFrame:
    """Catch and spawners are those of the long run, over carrying on as now."""
    columns = ["option", "effort", "delay", "worst_drop", "lean_years", "years_to_recover"]
    columns += [f"{what}{limit}" for what in ("catch", "spawners") for limit in ("", "_lower", "_upper")]
    rows = [
        [
            *(name(option), option.effort, one.delay, one.worst_drop, one.lean_years, one.years_to_recover),
            *one.final_catch,
            *one.final_spawners,
        ]
        for option, one in fitted.outcomes.items()
    ]
    return pd.DataFrame(rows, columns=columns)


def label(fitted: Fitted, option: FishingOption) -> str:
    """Its name in the table of catch options."""
    if option == fitted.at_reference:
        return "The agreed F" if fitted.settings.reference_f else "F40"
    return "Stay closed" if option == CARRY_ON and not fitted.stock.f_now else name(option)


def years_ahead(fitted: Fitted) -> dict[FishingOption, YearAhead]:
    """Empty without today's fish."""
    options = fitted.usual_options if fitted.stock.today else []
    return {option: ahead for option in options if (ahead := fitted.outcome_of(option).ahead)}


def catch_options(fitted: Fitted) -> pd.DataFrame:
    """Next year's F and catch, and the spawners of the year after over next year's."""
    require(fitted.stock.today, "The table of catch options needs today's fish, from the whole stock's fit.")
    limits = [f"{what}{limit}" for what in ("catch", "spawners_change") for limit in ("", "_lower", "_upper")]
    rows = [
        [label(fitted, option), one.year, one.f[0], *one.catch, *one.spawners_change, one.out_of_reach]
        for option, one in years_ahead(fitted).items()
    ]
    return pd.DataFrame(rows, columns=["option", "year", "F", *limits, "out_of_reach"])


def ahead_in_words(ahead: YearAhead) -> dict[str, tuple[str, str]]:
    """By heading, a figure and its small print."""
    catch, lower, upper = map(tonnes, ahead.catch)
    limits = f"{lower} to {upper}" * (lower != upper)
    return {
        "F": (number(ahead.f[0], 2) if ahead.f[0] else "0", ""),
        f"Catch in {ahead.year} (tonnes)": (
            catch,
            f"not taken in {ahead.out_of_reach:.0%}" if ahead.out_of_reach >= SAME else limits,
        ),
        f"Spawners, from {ahead.year} to {ahead.year + 1}": _with_range(ahead.spawners_change),
    }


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
    if math.isnan(estimate[0]):
        return "–", ""
    middle, lower, upper = map(signed, estimate)
    return middle, "" if lower == upper else f"{lower} to {upper}"


def _table(rows: dict[str, dict[str, tuple[str, str]]]) -> pd.DataFrame:
    return pd.DataFrame(
        {"Option": option}
        | {heading: f"{figure} ({limits})" if limits else figure for heading, (figure, limits) in cells.items()}
        for option, cells in rows.items()
    )


def table_in_words(fitted: Fitted) -> pd.DataFrame:
    return _table({name(option): in_words(one) for option, one in fitted.outcomes.items()})


def next_year(fitted: Fitted) -> list[Block]:
    rows = {label(fitted, option): ahead_in_words(one) for option, one in years_ahead(fitted).items()}
    return [Exhibit("Next year", _table(rows), f"In brackets are 95% ranges. {LIMITS}")] if rows else []


_MEANINGS = {
    "Now": "Fishing as it is",
    "Agreed": "The agreed reference point",
    "F40": "Leaves 40% of the unfished spawners",
    "F30": "Leaves 30% of the unfished spawners",
    "F0.1": "More fishing adds a tenth of what the first did",
    "Fmax": "The top of the yield curve: a limit, and no target",
}


def picture(fitted: Fitted, truth: pd.DataFrame | None = None) -> Picture:
    outcome = fitted.outcome
    title = name(outcome.option) + ", against carrying on as now" * (outcome.option != CARRY_ON)
    if outcome.was_closed:
        if outcome.ahead and not outcome.ahead.f[0] and fitted.at_reference:
            outcome, truth = fitted.outcome_of(fitted.at_reference), None
        title = f"Opening at {name(outcome.option)}, against staying closed"
    drawing, immature = figures.path(outcome, truth), below_maturity(fitted.stock)
    drawing = figures.with_lengths(drawing, fitted.stock, outcome.option.size) if immature else drawing
    return Picture(title, drawing, f"{immature} Bands are 95% ranges. {LIMITS}".strip())


def per_recruit(fitted: Fitted) -> list[Block]:
    marked = figures.marked_points(fitted)
    table = fitted.per_recruit(np.array(list(marked.values())))
    table.insert(0, "point", list(marked))
    missing = [point for point in ("F40", "F30", "F0.1", "Fmax") if point not in marked]
    return [
        Exhibit(
            "What one young fish gives over its life",
            figures.per_recruit(fitted),
            "With steady recruitment. Hard fishing leaves few spawners, and so may leave few young fish: "
            "the yield curve alone is no reason to fish harder.",
        ),
        Exhibit(
            "Reference points",
            table.assign(meaning=[_MEANINGS[point] for point in marked]),
            "Yield and spawners are weights per recruit. F40 is cautious, and often below an agreed Fmsy."
            + f" No F up to {HIGHEST_F:g} reaches {listed(missing)}." * bool(missing),
        ),
    ]


def side_by_side(fitted: Fitted) -> list[Block]:
    changes = [outcome for option, outcome in fitted.outcomes.items() if option != CARRY_ON]
    return [Exhibit("The options side by side", figures.side_by_side(changes), LIMITS)] if changes else []


def year_by_year(fitted: Fitted) -> list[Block]:
    title = f"Year by year: {name(fitted.outcome.option).lower()}"
    return [Exhibit(title, fitted.outcome.path, "Each is a ratio to carrying on as now, with its 95% limits.")]


def inputs(fitted: Fitted) -> list[Block]:
    stock = fitted.stock
    oldest = "holds all older fish" if stock.plus_group else "is the last that fish reach"
    caption = f"Age {stock.ages[-1]:.0f} {oldest}."
    if stock.steps > 1:
        caption = f"Each year of age has {stock.steps} steps, and fish spawn all through it."
    elif not any(stock.f_before_spawning + stock.m_before_spawning):
        caption += f" Fish spawn {stock.spawning_time:.0%} of the way through the year."
    return [Exhibit("The stock by age", figures.inputs(fitted)), Exhibit("The same as numbers", stock.table, caption)]
