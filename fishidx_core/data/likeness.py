"""Whether two tables are the same data, parts of one catch, or of different stocks."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from fishidx_core.data.columns.headers import words_of
from fishidx_core.data.conventions import species_in
from fishidx_core.data.stock import Stock, StockFile
from fishidx_core.data.table import SCHEMAS, Table
from fishidx_core.display.text import span

_AT_THE_CATCHS_AGES = ("catch", "catch_weights", "stock_weights", "maturity", "natural_mortality")


def is_copy(table: Table, other: Table) -> bool:
    """Whether `other` has all its values, if under another fleet's name."""
    name = SCHEMAS[table.kind].name
    columns = [column for column in table.frame if column != name]
    if table.unit not in ("", other.unit) or not set(columns) <= set(other.frame):
        return False
    is_part = bool(name and name in other.frame and other.frame[name].nunique() > 1)
    shared = table.frame[columns].merge(other.frame[columns].drop_duplicates())
    return len(shared) == len(table.frame) and (is_part or len(shared) == len(other.frame))


def added_up(catches: Sequence[Table]) -> Table | None:
    """None unless they have the same unit and the same oldest age."""
    if len({(table.unit, table.frame["age"].max()) for table in catches}) > 1:
        return None
    frame = pd.concat(table.frame for table in catches).groupby(["year", "age"], as_index=False)["count"].sum()
    return replace(catches[0], frame=frame, name=" + ".join(table.name for table in catches), notes=())


def sign_of_another_stock(stock: Stock, files: Sequence[StockFile], titled: str) -> str:
    """As a sentence, or empty. `titled` is the stock that the files' titles name."""
    theirs, ours = set(words_of(titled)), set(words_of(stock.name))
    if species_in(titled) and species_in(stock.name) and not (theirs <= ours or ours <= theirs):
        return f"The title speaks of {titled}."
    dated = {role: table.frame for role, table in stock.tables.items() if "year" in table.frame}
    alike = [frame for role, frame in dated.items() if role in _AT_THE_CATCHS_AGES]
    for file in files:
        if not file.table or "year" not in (frame := file.table.frame) or not dated:
            continue
        first, last = frame["year"].min(), frame["year"].max()
        if all(first > own["year"].max() + 1 or last < own["year"].min() - 1 for own in dated.values()):
            return f"The years {span(first, last)} are in none of the other tables."
        differs = [
            frame["age"].max() != own["age"].max() and first != own["year"].min()
            for own in alike
            if file.role in _AT_THE_CATCHS_AGES
        ]
        if differs and all(differs):
            return f"The ages {span(frame['age'].min(), frame['age'].max())} are not those of the other tables."
    return ""
