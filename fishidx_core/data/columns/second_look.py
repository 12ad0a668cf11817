"""Checking the years and ages against the shape of the numbers, and asking where the two disagree."""

import numpy as np

from fishidx_core.data.cells import as_age
from fishidx_core.data.columns import evidence, headers
from fishidx_core.data.columns.draft import RoleDraft, named
from fishidx_core.data.columns.sheet import JUDGED, Column
from fishidx_core.display.text import span

USUAL_YOUNGEST, USUAL_OLDEST = 4, 20
"""Most tables of ages start by the one and end by the other. Most tables of lengths don't."""
LIKE_A_LENGTH = 10
"""Few tables of ages start this late, or have most fish there."""


def check_labels(draft: RoleDraft) -> None:
    across = {c: age[0] for c in draft.having("across") if (age := headers.age_in(c.header, draft.kind))}
    if across and _are_lengths(draft, list(across.values()), [np.nansum(column.numbers) for column in across]):
        ages = span(min(across.values()), max(across.values()))
        draft.caution(f"The columns {ages} were read as ages, but look like lengths.")
    for column in draft.having("age"):
        if column not in draft.chosen:
            _check_ages_down(draft, column)
    for column in draft.having("year_class"):
        if column not in draft.chosen and not draft.having("year") and (across or draft.having("age")):
            _check_year_classes(draft, column)


def _are_lengths(draft: RoleDraft, ages: list[int], numbers: list[float], is_unusual: bool = False) -> bool:
    """Steps of 2 or 5 give them away under any header. The rest counts only where nothing speaks of age."""
    said = " ".join([draft.sheet.title[:100], *(column.header for column in draft.sheet.columns)])
    commonest = int(np.bincount(ages, numbers).argmax()) if draft.kind in ("ages", "cpue", "indices") else 0
    is_unusual |= max(min(ages), commonest) >= LIKE_A_LENGTH
    is_unusual |= headers.mentions(said, headers.LENGTHS - {"size"} | {"cm", "mm"}) and not draft.having("length")
    says_age = headers.mentions(said, headers.AGES) or any(headers.role_of(c.header) == "age" for c in draft.roles)
    return evidence.step_as_lengths(sorted(set(ages))) or (is_unusual and not says_age)


def _check_ages_down(draft: RoleDraft, column: Column) -> None:
    numbers = np.nansum([np.zeros_like(column.numbers), *(c.numbers for c in draft.having("value", "across"))], axis=0)
    rows = [(age[0], total) for cell, total in zip(column.cells, numbers, strict=False) if (age := as_age(cell))]
    ages = [age for age, _ in rows]
    if len(set(ages)) < evidence.FEWEST:
        return
    if _are_lengths(draft, ages, [total for _, total in rows], min(ages) > USUAL_YOUNGEST or max(ages) > USUAL_OLDEST):
        draft.doubt(f"{named([column])} runs from {min(ages)} to {max(ages)}, so it may hold lengths, not ages", column)


def _check_year_classes(draft: RoleDraft, column: Column) -> None:
    """The newest year classes have not yet reached the old ages, so a true table of them is cut off at a corner."""
    born = np.nan_to_num(column.years[:JUDGED])
    if across := draft.having("across"):
        ages = np.where(np.array([own.numbers > 0 for own in across]).T, np.arange(len(across)), -1)
    else:
        has_fish = np.all([own.numbers > 0 for own in draft.having("value")], axis=0)
        ages = np.where(has_fish, np.nan_to_num(draft.having("age")[0].numbers, nan=-1), -1)
    is_cut_off = ages[born == born.max()].max() < 0.6 * ages.max()
    if any("/" in cell or "-" in cell for cell in column.present):
        problem = "may hold fishing seasons, and not years of birth"
    elif not is_cut_off and len(set(born)) > 2 and len(np.unique(ages)) > 2:
        problem = "has old fish even in its newest class, so it may hold years of catch, and not of birth"
    else:
        return
    draft.give("year_class" if is_cut_off or draft.kind == "indices" else "year", column)
    draft.doubt(f"{named([column])} {problem}", column)
