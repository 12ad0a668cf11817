"""Whether tables are of one stock. Formats 1 to 3 didn't say, so it is judged from the tables themselves."""

from collections.abc import Iterable
from itertools import product

import numpy as np

from fishidx_core.data import Table
from fishidx_core.data.conventions import species_in
from fishidx_core.data.table import SCHEMAS

_ABUNDANCE = {"indices", "cpue", "ages"}
_WORKBOOKS = (".xls", ".ods")
MOST_WEIGHT_RATIO = 2.5
"""Between two tables of one stock, at the middle age. Pounds against kilograms are within it."""


def cells(table: Table) -> set[tuple[float, ...]]:
    """The year, age and value of each positive cell, whichever kind of table the file was read as."""
    value = SCHEMAS[table.kind].value
    rows = table.frame[table.frame[value] > 0].reindex(columns=["year", "age", value])
    return set(rows.astype(float).fillna(-1).itertuples(index=False, name=None))


def are_related(some: Iterable[Table], others: Iterable[Table]) -> bool:
    """Whether two of them are mostly the same cells, as after a correction or another year."""
    return any(_are_alike(*pair) for pair in product(some, others))


def _are_alike(one: Table, other: Table) -> bool:
    kinds = {one.kind, other.kind}
    if not (kinds <= _ABUNDANCE or kinds == {"weights"}):  # Many stocks have the same M or maturity.
        return False
    first, second = cells(one), cells(other)
    return 2 * len(first & second) > min(len(first), len(second))


def end_alike(one: Table, other: Table) -> bool:
    """Within two years and one age, as a catch and its weights do."""
    return all(
        not abs(one.frame[label].astype(float).max() - other.frame[label].astype(float).max()) > leeway
        for label, leeway in (("year", 2), ("age", 1))
        if label in one.frame and label in other.frame
    )


def are_strangers(some: Iterable[Table], others: Iterable[Table]) -> bool:
    return any(_clash(*pair) for pair in product(some, others))


def _clash(one: Table, other: Table) -> bool:
    kinds, (first, second) = {one.kind, other.kind}, (species_in(table.name) for table in (one, other))
    if first and second and not first & second:
        return True
    if kinds == {"weights"}:
        return _weigh_differently(one, other)
    is_same_file = one.name == other.name and not any(ending in one.name.lower() for ending in _WORKBOOKS)
    return is_same_file and kinds <= _ABUNDANCE and not _are_alike(one, other)


def _weigh_differently(one: Table, other: Table) -> bool:
    first, second = (table.frame.groupby("age")["weight"].median() for table in (one, other))
    ratio = (first / second).median()
    return bool(0 < ratio < np.inf) and all(
        abs(np.log(ratio * unit)) > np.log(MOST_WEIGHT_RATIO) for unit in (1, 1000, 1 / 1000)
    )
