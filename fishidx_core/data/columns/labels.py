"""The columns that say when and how old: finding them, writing short years in full, and checking them."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fishidx_core.data import limits
from fishidx_core.data.cells import SURELY_LAST_CENTURY, as_age, as_year
from fishidx_core.data.columns import evidence, headers
from fishidx_core.data.columns.sheet import JUDGED, SAMPLE, Column, RoleDraft, Sheet, named
from fishidx_core.data.options import Doubt
from fishidx_core.data.table import SCHEMAS
from fishidx_core.display.text import quoted, span
from fishidx_core.errors import require

_NOT_THE_AGE = {"err", "error", "method", "reader", "structure", "code", "mean", "max", "min", "source", "at", "plus"}
_SHORT = re.compile(r"['’]?(\d\d?|1[0-4]\d)(?:\.0+|[-/]\d\d)?", re.ASCII)
"""Some programs count on from 1900, so that 2005 is 105."""
WIDEST_STEP = 5
"""Numbers that all lie further apart than this may not be years at all."""
USUAL_YOUNGEST, USUAL_OLDEST = 4, 20
"""Most tables of ages start by the one and end by the other. Most tables of lengths don't."""
LIKE_A_LENGTH = 10
"""Few tables of ages start this late, or have most fish there."""


def find(draft: RoleDraft, beside_others: bool) -> None:
    _across(draft)
    find_years(draft)
    for role in ("timing", "plus"):
        if not draft.having(role) and (role == "plus" or draft.kind == "cpue"):
            draft.give(role, *_headed(draft, role)[:1])
    if draft.kind in ("ages", "weights") and not draft.having("length"):
        lengths = [column for column in draft.free if column.present and headers.names_length(column.header)]
        draft.give("length", *sorted(lengths, key=lambda column: -np.isfinite(column.numbers).sum())[:1])
    if not _ages_are_across(draft):
        _ages(draft, needed="age" in SCHEMAS[draft.kind].required and not (beside_others and draft.having("length")))


def _headed(draft: RoleDraft, role: str) -> list[Column]:
    return [column for column in draft.free if headers.role_of(column.header) == role]


def _holds_ages(column: Column) -> bool:
    return bool(column.present) and all(map(as_age, column.present[:SAMPLE]))


def _holds_numbers(column: Column) -> bool:
    """Other than years."""
    return bool(column.present) and column.is_numeric and not column.holds_years


def _years_are_across(draft: RoleDraft) -> bool:
    return any(as_year(column.header) for column in draft.having("across"))


def _ages_are_across(draft: RoleDraft) -> bool:
    return bool(draft.having("across")) and not _years_are_across(draft)


def _across(draft: RoleDraft) -> None:
    """The corner of such a table may name either axis, so its cells decide which it holds."""
    years = [column for column in draft.free if as_year(column.header)]
    corners = _headed(draft, "year") + list(filter(_holds_ages, _headed(draft, "year_class")))
    if years and not draft.having("year") and all(map(_holds_ages, corners)):
        draft.give("across", *years)
        if not draft.having("age") and not _headed(draft, "age"):
            draft.give("age", *corners[:1])
            if corners and headers.role_of(corners[0].header) == "year_class":
                draft.doubt(f"{named(corners[:1])} seems to hold ages, with years of catch across", corners[0])
        return
    found = {column: age for column in draft.free if (age := headers.age_in(column.header, draft.kind))}
    prefixes = Counter(prefix for _, _, prefix in found.values())
    ages = [column for column, (_, _, prefix) in found.items() if not prefix or prefixes[prefix] > 1]
    corners = _headed(draft, "age")
    has_value = draft.having("value") or any(
        _may_be_value(column, draft) for column in draft.free if column not in ages
    )
    if ages and not draft.having("age") and not any(map(_holds_numbers, corners)) and (ages[1:] or not has_value):
        draft.give("across", *ages)
        if not draft.having("year") and not _headed(draft, "year"):
            draft.give("year", *[corner for corner in corners if corner.holds_years][:1])


def _may_be_value(column: Column, draft: RoleDraft) -> bool:
    """One age makes an index, but no sample of ages, so there a weaker sign will do."""
    is_suggested = draft.kind == "ages" and column.is_numeric and headers.suggests_value(column.header, "ages")
    return is_suggested or headers.names_value(column.header, draft.kind)


def find_years(draft: RoleDraft) -> None:
    if draft.having("year", "year_class") or _years_are_across(draft):
        return
    headed = _headed(draft, "year")
    # A season may be a year, or spring and autumn.
    dated = [column for column in headed if column.holds_years] or [c for c in headed if c.header.lower() != "season"]
    dated = [column for column in dated if headers.mentions(column.header, {"year", "yr"})] or dated
    dated = [column for column in dated if column.header.lower() == "year"] or dated
    holding = [column for column in draft.free if column.holds_years and not headers.names_length(column.header)]
    classes = _headed(draft, "year_class")
    holding = [column for column in holding if column not in classes]
    worded = [column for column in holding if headers.mentions(column.header, {"year", "yr", "date", "time"})]
    worded = worded or [column for column in draft.free_numbers if _holds_decimal_years(column)]
    first = [column for column in holding if column in draft.free[:2]]
    needs_years = "year" in SCHEMAS[draft.kind].required
    short = [
        c
        for c in draft.free[:2]
        if (needs_years or draft.kind == "weights" or draft.having("across")) and look_like_years(c.present)
    ]
    if dated:
        draft.give("year", dated[0])
        if any(not np.array_equal(dated[0].years, other.years, equal_nan=True) for other in dated[1:]):
            draft.doubt(f"both {named(dated[:2])} could be the year", dated[0])
    elif (
        first and (draft.having("across") or draft.kind in ("indices", "cvs", "assessment")) and not (worded or classes)
    ):
        draft.give("year", first[0])
    elif len(worded) == 1:
        draft.give("year", worded[0])
    elif classes:
        draft.give("year_class", classes[0])
    elif holding := worded or [column for column in holding if not headers.is_known(column.header)] or short:
        draft.give("year", holding[0])
        draft.doubt(f"{named(holding[:1])} may be the year", holding[0])
    elif needs_years:
        draft.doubt("none of them gives the year")


def _holds_decimal_years(column: Column) -> bool:
    outside = (column.numbers < limits.EARLIEST_YEAR) | (column.numbers > limits.LATEST_YEAR)
    return headers.mentions(column.header, {"time"}) and bool(np.isfinite(column.numbers).any() and not outside.any())


def _ages(draft: RoleDraft, needed: bool) -> None:
    if draft.having("age"):
        return
    has_years = draft.having("year") or _years_are_across(draft)
    by_year_class = (draft.kind == "ages" or has_years) and draft.having("year_class")
    free = [column for column in draft.free if not (by_year_class and as_age(column.header))]
    worded = [
        column
        for column in draft.free_numbers
        if column in free
        and headers.mentions(column.header, {"age"})
        and not headers.mentions(column.header, _NOT_THE_AGE)
        and not (column.numbers > limits.OLDEST_AGE).any()
    ]
    found = _headed(draft, "age") or (worded if needed else [])
    unknown = [column for column in free if _holds_ages(column) and not _is_something_else(column, draft)]
    if found:
        draft.give("age", found[0])
        if found[1:]:
            draft.doubt(f"both {named(found[:2])} could be the age", found[0])
    elif needed and has_years and (born := _headed(draft, "year_class")):
        draft.give("year_class", born[0])
    elif _years_are_across(draft) and (beside := [column for column in unknown if column in draft.free[:2]]):
        draft.give("age", beside[0])
    elif needed and unknown:
        # Ages are the smallest whole numbers in a file, apart from codes with two or three values.
        likeliest = min(unknown, key=lambda column: (len(column.present) < 4, np.nan_to_num(column.numbers).max()))
        draft.give("age", likeliest)
        draft.doubt(f"{named([likeliest])} may be the age", likeliest)
    elif needed and not by_year_class:
        lengths = [column for column in draft.sheet.columns if headers.names_length(column.header)]
        draft.doubt("none of them gives the age" + f", and {named(lengths[:1])} holds lengths" * bool(lengths))


def _is_something_else(column: Column, draft: RoleDraft) -> bool:
    others = headers.GROUPS | headers.PARTS | headers.IDENTIFIERS | headers.OF_ONE_FISH
    header = column.header
    return (
        headers.is_known(header)
        or headers.is_one_of(header, others)
        or headers.names_length(header)
        or _may_be_value(column, draft)
    )


def find_time_of_year(draft: RoleDraft) -> None:
    """From a quarter or month. One that tells surveys apart keeps that role, and gives their times too."""
    if draft.kind == "cpue" and not draft.having("timing") and not draft.splits_years:
        draft.give("timing", *[column for column in draft.free if column.time_of_year is not None][:1])


def _short(cells: list[str]) -> dict[str, int]:
    return {cell: int(match[1]) % 100 for cell in cells if (match := _SHORT.fullmatch(cell))}


def look_like_years(cells: list[str]) -> bool:
    """With no header to say so: they run on year by year, and start too high for ages or are written like 05."""
    years = list(_short(cells).values())
    if len(years) < max(len(cells), evidence.FEWEST - 1):
        return False
    in_a_run = all((later - earlier) % 100 in (1, 2, 98, 99) for earlier, later in pairwise(years))
    return in_a_run and (max(years[0], years[-1]) > 70 > len(years) or any(re.match(r"0\d", cell) for cell in cells))


def years_in_full(column: Column, first_year: int | None, notes: list[str], doubts: list[Doubt]) -> dict[str, int]:
    """By cell. Empty unless every year is short, or the short ones run on into 2000."""
    short = _short(column.present)
    others = [as_year(cell) or 0 for cell in column.present if cell not in short]
    is_other_unit = first_year is None and headers.mentions(column.header, {"date", "season"})
    if not short or is_other_unit or (others and (min(others), max(short.values())) != (2000, 99)):
        return {}
    return _in_full(short, column.place, first_year, notes, doubts, SURELY_LAST_CENTURY)


def with_full_headers(sheet: Sheet, first_year: int | None, notes: list[str], doubts: list[Doubt]) -> Sheet:
    """For ages down the side and short years across. They could be lengths, so the user is always asked."""
    numbered = [column.header for column in sheet.columns if _SHORT.fullmatch(column.header)]
    if not look_like_years(numbered) or any(column.holds_years for column in sheet.columns[:2] if column.present):
        return sheet
    full = _in_full(_short(numbered), "the header", first_year, notes, doubts, sure_from=100)
    return replace(sheet, columns=[replace(c, header=str(full.get(c.header, c.header))) for c in sheet.columns])


def _in_full(
    short: dict[str, int], place: str, first_year: int | None, notes: list[str], doubts: list[Doubt], sure_from: int
) -> dict[str, int]:
    # The years run round from 99 to 00, so the first is the one after the longest gap.
    different = sorted(set(short.values()))
    _, first = max(((year - different[at - 1]) % 100, year) for at, year in enumerate(different))
    if first_year is None:
        first_year = first + (1900 if different[-1] >= SURELY_LAST_CENTURY else 2000)
        if first < sure_from or min(np.diff(different), default=0) > WIDEST_STEP:
            cell = next(cell for cell, year in short.items() if year == first)
            message = f"The years in {place} are not written in full. Which year is {quoted(cell)}?"
            doubts.append(Doubt("first_year", message, {"first_year": first_year}))
    require(limits.EARLIEST_YEAR <= first_year <= limits.LATEST_YEAR, "Give the first year in full, like 1986.")
    full = {cell: first_year + (year - first) % 100 for cell, year in short.items()}
    notes.append(f"The short years in {place} were read as {span(first_year, max(full.values()))}.")
    return full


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
