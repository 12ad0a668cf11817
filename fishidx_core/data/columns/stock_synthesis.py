"""The conventions of Stock Synthesis's tables."""

import numpy as np
import pandas as pd

from fishidx_core.data.columns import headers
from fishidx_core.data.columns.sheet import Column, Sheet
from fishidx_core.data.table import CHECK, Kind
from fishidx_core.display.text import spans
from fishidx_core.errors import require


def _column(sheet: Sheet, *phrases: str) -> Column | None:
    found = (column for column in sheet.columns if headers.is_one_of(column.header, frozenset(phrases)))
    return next((column for column in found if column.present and column.is_numeric), None)


def _whole_numbers(column: Column | None, rows: int) -> np.ndarray:
    return pd.to_numeric(pd.Series(column.cells), errors="coerce").to_numpy(float) if column else np.full(rows, np.nan)


def without_excluded_rows(sheet: Sheet, kind: Kind, notes: list[str]) -> Sheet:
    """Stock Synthesis skips a row whose fleet or year is negative. Its tables always have a season or month."""
    fleet = _column(sheet, "fleet", "flt", "fltsvy") or (_column(sheet, "index") if _column(sheet, "obs") else None)
    if not fleet or not (_column(sheet, "seas", "season", "month") or _column(sheet, "obs")):
        return sheet
    rows = len(sheet.row_numbers)
    fleets, years = _whole_numbers(fleet, rows), _whole_numbers(_column(sheet, "year", "yr", "xyear", "xyr"), rows)
    # Among weights, fleets 0 and -1 are the stock's, and -2 is not a weight.
    excluded = (years < 0) | (fleets < (-1 if kind == "weights" else 0))
    if excluded.any():
        numbers = spans(np.array(sheet.row_numbers)[excluded])
        notes.append(f"Left out, as a negative fleet or year excludes a row in Stock Synthesis: row {numbers}.")
    low, high = (_whole_numbers(_column(sheet, name), rows) for name in ("lbinlo", "lbinhi"))
    bounded = (low > 0) & (high > 0) & ~excluded
    if bounded.any() and (narrow := bounded & (high - low < (high[bounded].max() - low[bounded].min()) / 2)).any():
        require(
            not (narrow | excluded).all(),
            "Every row holds the ages at one length, which say nothing of how common each age is. Export the "
            "marginal age compositions instead.",
        )
        notes.append(f"{CHECK}Left out {narrow.sum()} rows of ages at one length, which are no sample of the stock.")
        excluded |= narrow
    require(not excluded.all(), "Every row has a negative fleet or year, which excludes it in Stock Synthesis.")
    return sheet.only((~excluded).tolist()) if excluded.any() else sheet


def ends_in_plus_group(sheet: Sheet) -> bool:
    """The last age of a Stock Synthesis composition holds all older fish."""
    return bool(_column(sheet, "ageerr") and _column(sheet, "lbinlo"))
