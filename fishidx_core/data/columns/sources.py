"""The columns that tell one fleet, index or sample from another."""

import numpy as np

from fishidx_core.data import limits
from fishidx_core.data.columns import headers
from fishidx_core.data.columns.averaging import FEWEST_HAULS, MOST_PLACES
from fishidx_core.data.columns.draft import RoleDraft, named
from fishidx_core.data.columns.sheet import Column

_OF_A_FISH = {"m", "f", "u", "male", "female", "unknown", "y", "n", "yes", "no", "true", "false", "mature", "immature"}


def find_named(draft: RoleDraft) -> None:
    """From headers: the first that names a fleet, and any that names different species or places."""
    rows = len(draft.sheet.row_numbers)
    has_value = draft.having("value", "across") or any(
        headers.names_value(column.header, draft.kind) and headers.role_of(column.header) != "name"
        for column in draft.free
    )
    one_a_year = draft.kind in ("indices", "cvs") and not draft.having("age", "across") and draft.repeats() < rows / 4

    def is_name(column: Column) -> bool:
        if headers.role_of(column.header) != "name" or not column.present:
            return False
        if not column.is_numeric:
            return True
        # Numbers under "survey" or "index" may be the values themselves.
        could_be_values = headers.names_value(column.header, draft.kind) and not has_value
        return not could_be_values and not (one_a_year and 2 * len(column.present) > rows)

    for fleet in sorted(filter(is_name, draft.free), key=lambda column: column.is_numeric)[:1]:
        if not draft.having("name"):
            draft.give("name", fleet)
        elif not any(headers.role_of(column.header) == "name" for column in draft.having("name")):
            _take(draft, fleet)
    for column in draft.headed(headers.GROUPS):
        is_species = headers.is_one_of(column.header, headers.SPECIES)
        most = limits.FLEETS if is_species else MOST_PLACES
        if draft.having("haul") and not is_species and rows < FEWEST_HAULS * (rows - draft.repeats(column)):
            continue
        if (is_species or not column.is_numeric) and 1 < len(column.present) <= min(most, rows / 2):
            _take(draft, column)


def separators(draft: RoleDraft) -> list[Column]:
    """The free columns that could be labels: text before numbers."""
    most = len(draft.sheet.row_numbers) / (1 if draft.having("across") else 2)
    labels = headers.GROUPS | headers.PARTS
    found = [
        column
        for column in draft.free
        if 1 < len(column.coded[1]) <= min(most, limits.FLEETS)
        and (
            not column.is_numeric
            or headers.is_one_of(column.header, labels)
            or headers.role_of(column.header) == "name"
        )
    ]
    return sorted(found, key=lambda column: column.is_numeric)


def find_separating(draft: RoleDraft) -> None:
    """From values: whatever separates rows that would otherwise repeat."""
    if draft.one_fish_a_row:
        _among_fish(draft)
        return
    if draft.having("haul"):
        for column in draft.headed(headers.QUARTERS | headers.SEXES | {"season"}):
            if draft.repeats(column) < draft.repeats():
                _take(draft, column)
        return
    values = draft.having("value", "across")
    adds_up = draft.kind == "ages" and all((np.nan_to_num(column.numbers) % 1 == 0).all() for column in values)
    within = draft.having("length")
    candidates = [c for c in separators(draft) if not (adds_up and headers.is_one_of(c.header, headers.PARTS))]
    if adds_up and draft.headed(headers.HAULS):
        candidates = [column for column in candidates if len(column.present) <= MOST_PLACES]
    while candidates and (before := draft.repeats(*within)):
        best = min(candidates, key=lambda column: draft.repeats(*within, column))
        candidates.remove(best)
        if draft.repeats(*within, best) < before:
            _take(draft, best)
    if not (adds_up or draft.splits_years) and values and draft.repeats(*within) > len(draft.sheet.row_numbers) / 4:
        coded = [c for c in draft.free_numbers if len(c.present) <= MOST_PLACES and not draft.repeats(c)]
        if coded and 2 * len(coded[0].present) <= len(draft.sheet.row_numbers):
            draft.give("name", coded[0])
            draft.doubt(f"rows repeat, and {named(coded[:1])} may tell them apart", coded[0])


def _among_fish(draft: RoleDraft) -> None:
    """Single fish always repeat, so a column of a few words is a source unless it describes the fish."""
    described = headers.PARTS | headers.OF_ONE_FISH | headers.IDENTIFIERS
    for column in separators(draft):
        if (
            column.is_numeric
            or headers.mentions(column.header, described)
            or headers.is_one_of(column.header, described)
        ):
            continue
        if len(column.present) < 2 or {cell.lower() for cell in column.present} <= _OF_A_FISH:
            continue
        complete = len(column.present) == len(column.coded[1]) <= MOST_PLACES
        if draft.kind == "ages" and complete and not draft.having("name"):
            _take(draft, column)
        elif draft.repeats(column) < draft.repeats():
            draft.caution(f"Fish were pooled over {named([column])}. If it marks separate samples, make it the source.")


def _take(draft: RoleDraft, column: Column) -> None:
    """Unless the names already taken say as much, or there would be too many."""
    names = draft.having("name")

    def different(columns: list[Column]) -> int:
        return len(set(zip(*(one.cells for one in columns), strict=True)))

    together = different([*names, column])
    if together > limits.FLEETS and draft.kind == "ages":
        draft.caution(f"Fish were pooled over {named([column])}, which would make over {limits.FLEETS} sources.")
        draft.give("ignore", column)
    elif together > different(names):
        draft.give("name", column)
        draft.notes.append(f"Rows were kept apart by {column.place}.")
        if headers.is_one_of(column.header, headers.SPECIES):
            draft.caution(f"The file has {len(column.present)} species. An answer should be for one of them.")
