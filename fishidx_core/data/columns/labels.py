"""The columns that say when and how old: down the side of a table, or across its header."""

from collections import Counter

import numpy as np

from fishidx_core.data import limits
from fishidx_core.data.cells import as_age, as_year
from fishidx_core.data.columns import headers
from fishidx_core.data.columns.draft import RoleDraft, named
from fishidx_core.data.columns.sheet import SAMPLE, Column
from fishidx_core.data.columns.short_years import look_like_years
from fishidx_core.data.table import SCHEMAS

_NOT_THE_AGE = {"err", "error", "method", "reader", "structure", "code", "mean", "max", "min", "source", "at", "plus"}


def find(draft: RoleDraft, beside_others: bool) -> None:
    _across(draft)
    _years(draft)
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


def _years(draft: RoleDraft) -> None:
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
    short = [c for c in draft.free[:2] if (needs_years or draft.having("across")) and look_like_years(c.present)]
    if dated:
        draft.give("year", dated[0])
        if any(not np.array_equal(dated[0].years, other.years, equal_nan=True) for other in dated[1:]):
            draft.doubt(f"both {named(dated[:2])} could be the year", dated[0])
    elif first and (draft.having("across") or draft.kind in ("indices", "cvs")) and not (worded or classes):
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
