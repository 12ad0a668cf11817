"""Result tables as CSV and as HTML. The user's text stays text in both."""

import math
import re

import pandas as pd

from fishidx_core.display.markup import render
from fishidx_core.display.text import number

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
HEADINGS = {
    "delta": "Δ AICc",
    "lower": "Lower 95%",
    "upper": "Upper 95%",
    "parameters": "K",
    "candidate": "Model",
    "nll": "nll",
    "df": "df",
    "se": "SE",
    "sd": "SD",
    "cv": "CV",
    "cpue": "cpue",
    "rmse": "RMSE",
    "relative_sd": "Relative SD",
    "relative_rmse": "Relative RMSE",
    "r_hat": "R-hat",
    "p_value": "p",
    "odds": "Odds against",
    "akaike_weight": "Akaike weight",
}
LONGEST_UNWRAPPED = 32
TWO_DECIMALS = {"AIC", "AICc", "nll", "delta"}
THREE_DECIMALS = {"akaike_weight", "room_weight", "joint_weight", "r_hat", "p_value"}
PERCENTAGES = {
    "relative_bias",
    "relative_sd",
    "relative_rmse",
    "room_share",
    "data_share",
    "median_miss",
    "ranges_held",
    "worst_miss",
    "skill",
    "skill_aged_forward",
    "intervals_held",
    "share_of_weight",
    "change",
}


def to_csv(frame: pd.DataFrame) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe; the reader undoes it."""

    def inert(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell

    safe = frame.copy()
    for column in frame.select_dtypes(exclude=["number", "bool"]):
        safe[column] = frame[column].map(inert)
    return safe.rename(columns=inert).to_csv(index=False, lineterminator="\n", float_format="%.12g")


def heading(column: str) -> str:
    if column in HEADINGS:
        return HEADINGS[column]
    words = column.replace("_", " ")
    return words[0].upper() + words[1:] if re.fullmatch(r"[A-Za-z_]+", column) else column


def cell_text(column: str, value: object) -> str:
    if pd.isna(value):
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, float):
        return str(value)
    if not math.isfinite(value):
        return "–"
    if column in PERCENTAGES:
        return f"{value:z.1%}"
    if column in TWO_DECIMALS:
        return f"{value:z.2f}"
    if column in THREE_DECIMALS:
        return f"{value:.3f}"
    return ">1000" if column == "odds" and value > 1000 else number(value)


def to_html(frame: pd.DataFrame) -> str:
    """Columns with nothing in them are left off."""
    columns = [name for name in frame if frame.empty or (frame[name].notna() & (frame[name] != "")).any()]
    styles = {name: "figure" if pd.api.types.is_numeric_dtype(frame[name]) else "words" for name in columns}

    def cell(name: str, value: object) -> tuple[str, str]:
        text = cell_text(name, value)
        return text, "prose" if len(text) > LONGEST_UNWRAPPED else styles[name]

    rows = [[cell(name, row[name]) for name in columns] for row in frame.to_dict("records")]
    return render("display/markup.html", "table", [(heading(name), styles[name]) for name in columns], rows)
