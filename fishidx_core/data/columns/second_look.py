"""Checking the years and ages against the shape of the numbers, and asking where the two disagree."""

import numpy as np

from fishidx_core.data.cells import as_age
from fishidx_core.data.columns import evidence, headers
from fishidx_core.data.columns.draft import RoleDraft, named
from fishidx_core.data.columns.sheet import JUDGED, Column
from fishidx_core.display.text import span

USUAL_YOUNGEST, USUAL_OLDEST = 4, 20
"""Most tables of ages start by the one and end by the other. Most tables of lengths don't."""
YOUNGEST_LIKE_A_LENGTH = 10


def check_labels(draft: RoleDraft) -> None:
    across = [age[0] for column in draft.having("across") if (age := headers.age_in(column.header, draft.kind))]
    if across:
        _check_ages_across(draft, sorted(set(across)))
    for column in draft.having("age"):
        if column not in draft.chosen:
            _check_ages_down(draft, column)
    for column in draft.having("year_class"):
        if column not in draft.chosen and not draft.having("year") and (across or draft.having("age")):
            _check_year_classes(draft, column)


def _check_ages_across(draft: RoleDraft, ages: list[int]) -> None:
    said = " ".join([draft.sheet.title, *(column.header for column in draft.sheet.columns)])
    of_lengths = headers.mentions(said, headers.LENGTHS - {"size"} | {"cm", "mm"}) and not draft.having("length")
    is_unusual = ages[0] >= YOUNGEST_LIKE_A_LENGTH or (of_lengths and ages[-1] > USUAL_OLDEST)
    if evidence.step_as_lengths(ages) or (is_unusual and not headers.mentions(said, {"age", "ages"})):
        draft.caution(f"The columns {span(ages[0], ages[-1])} were read as ages, but look like lengths.")


def _check_ages_down(draft: RoleDraft, column: Column) -> None:
    ages = sorted({age[0] for cell in column.present if (age := as_age(cell))})
    is_headed = headers.role_of(column.header) == "age" or headers.mentions(column.header, {"age", "ages"})
    if len(ages) < evidence.FEWEST:
        return
    is_unusual = ages[0] > USUAL_YOUNGEST or ages[-1] > USUAL_OLDEST
    if evidence.step_as_lengths(ages) or (is_unusual and not is_headed):
        problem = (
            f"{named([column])} runs from {ages[0]} to {ages[-1]}, so it may hold lengths, which are no use as ages"
        )
        draft.doubt(problem, column)


def _check_year_classes(draft: RoleDraft, column: Column) -> None:
    """The newest year classes have not yet reached the old ages, so a true table of them is cut off at a corner."""
    born = np.nan_to_num(column.years[:JUDGED])
    if across := draft.having("across"):
        has_fish = np.array([own.numbers > 0 for own in across]).T
        ages = np.where(has_fish, np.arange(len(across)), -1)
    else:
        has_fish = np.all([own.numbers > 0 for own in draft.having("value")], axis=0)
        ages = np.where(has_fish, np.nan_to_num(draft.having("age")[0].numbers, nan=-1), -1)
    if ages[born == born.max()].max() < ages.max():
        return
    if any("/" in cell or "-" in cell for cell in column.present):
        draft.give("year", column)
        draft.doubt(f"{named([column])} seems to hold fishing seasons, and not years of birth", column)
    elif len(set(born)) > 2 and len(np.unique(ages)) > 2:
        problem = "has fish of the oldest age even in its newest class, so it may hold years of catch, and not of birth"
        draft.doubt(f"{named([column])} {problem}", column)
