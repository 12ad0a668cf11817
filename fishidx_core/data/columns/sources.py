"""Rows of the same year and age: kept apart as fleets or samples, or averaged as hauls or parts of a year."""

import numpy as np
import pandas as pd

from fishidx_core.data import limits
from fishidx_core.data.columns import headers
from fishidx_core.data.columns.sheet import Column, RoleDraft, named
from fishidx_core.data.options import Doubt
from fishidx_core.data.table import CHECK, FLEET_KINDS
from fishidx_core.display.text import spans
from fishidx_core.errors import require

_OF_A_FISH = {"m", "f", "u", "male", "female", "unknown", "y", "n", "yes", "no", "true", "false", "mature", "immature"}
MOST_PLACES = 20
"""Past this, places are stations of one survey rather than samples of their own."""
FEWEST_HAULS = 5
"""In a year, for them to make an index."""
QUARTERS, MONTHS = 4, 12
HAULS_AVERAGED = (
    f"{CHECK}The rows are hauls, so each year's value is their plain mean. The survey's own index, which allows for "
    "where they were taken, is better."
)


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


def _may_be_hauls(draft: RoleDraft) -> bool:
    """Whole counts of fish are added up over hauls instead, and so would rows of lengths have to be."""
    has_rates = any((np.nan_to_num(column.numbers) % 1).any() for column in draft.having("across"))
    has_lengths = any(headers.names_length(column.header) for column in draft.sheet.columns)
    return (draft.kind in ("indices", "cpue") or (draft.kind == "ages" and has_rates)) and not has_lengths


def find_hauls(draft: RoleDraft) -> None:
    """A column that tells repeated rows apart, and is headed as hauls or has too many labels to be of fleets."""
    if draft.having("haul") or not _may_be_hauls(draft):
        return
    fleets = [column for column in draft.free if headers.role_of(column.header) == "name" and not column.is_numeric]
    others = headers.SPECIES | headers.PARTS_OF_YEARS
    texts = [c for c in draft.free if not (c.is_numeric or c in fleets or headers.is_one_of(c.header, others))]
    hauls = draft.headed(headers.HAULS | headers.STATIONS | headers.GROUPS - others) + texts
    repeats = draft.repeats(*fleets)
    hauls = [column for column in hauls if repeats - draft.repeats(*fleets, column) > len(column.cells) / 4]
    stations = [c for c in hauls if headers.is_one_of(c.header, headers.STATIONS) and len(c.present) >= FEWEST_HAULS]
    places = [column for column in hauls if len(column.present) > MOST_PLACES]
    if sure := [c for c in hauls if headers.is_one_of(c.header, headers.HAULS) or (c in stations and c in places)]:
        draft.give("haul", sure[0])
    elif likely := stations or (places if draft.having("age", "across") else []):
        draft.give("haul", likely[0])
        draft.doubt(f"{named(likely[:1])} names {len(likely[0].present)} places, so the rows may be hauls", likely[0])


def set_aside_parts_of_years(draft: RoleDraft) -> None:
    """At age, each quarter stays a fleet of its own, since the fish die between them."""
    told, has_ages = draft.options.yearly_means, draft.having("age", "across")
    if draft.kind not in FLEET_KINDS or told is False or draft.having("haul") or not draft.having("year"):
        return
    for column in draft.headed(headers.PARTS_OF_YEARS):
        if told or not (has_ages or _are_surveys(draft, column)):
            draft.leave_out("as it marks parts of a year", column)
            draft.splits_years = True


def find_parts_of_years(draft: RoleDraft) -> None:
    """Where no column names them: several dates in one year, or years of one row and then of four or twelve."""
    if draft.kind in FLEET_KINDS and draft.having("year") and not draft.having("haul") and draft.repeats():
        rows = _rows(draft, draft.having("year")[0])
        is_dated = not rows.duplicated().any()
        sizes = rows.groupby(["series", "year"]).size().value_counts()
        draft.splits_years |= is_dated or (1 in sizes and any(sizes.get(size, 0) > 1 for size in (QUARTERS, MONTHS)))


def _rows(draft: RoleDraft, part: Column) -> pd.DataFrame:
    series = list(map(str, zip(*(column.cells for column in draft.having("name", "age")), strict=True)))
    year = draft.having("year")[0]
    years = year.years if np.isfinite(year.years).any() else year.cells
    return pd.DataFrame({"series": series or "", "year": years, "part": part.cells})


def _are_surveys(draft: RoleDraft, column: Column) -> bool:
    """Spring and autumn run side by side, or one joins the other. Quarters that take over from a year are one index."""
    rows = _rows(draft, column)
    rows["size"] = rows.groupby(["series", "year"])["part"].transform("nunique")
    for _, own in rows.groupby("series"):
        whole, split = set(own["part"][own["size"] == 1]), set(own["part"][own["size"] > 1])
        if split and (len(whole | split) >= QUARTERS or whole - split):
            return False
    return True


def averaged(records: pd.DataFrame, draft: RoleDraft, notes: list[str], doubts: list[Doubt]) -> pd.DataFrame:
    told, values = draft.options.yearly_means, {column.header.upper() for column in draft.having("value")}
    quarters_across = len(values - {"Q1", "Q2", "Q3", "Q4"}) <= len(values) - QUARTERS <= 1
    if quarters_across and told is not False and draft.kind in FLEET_KINDS and not draft.having("name"):
        records = records.drop(columns="name")
    keys = [label for label in ("name", "year", "age") if label in records]
    if "haul" in records:
        is_chosen = told is None and "haul" in draft.chosen.values()
        _ask_about_hauls(is_chosen or told, notes, doubts)
        return _means(_with_empty_hauls(records, keys), keys).drop(columns="haul")
    if draft.kind not in FLEET_KINDS or not records.duplicated(keys).any():
        return records
    given = records[records["value"] >= 0]
    counts = given.groupby(keys, dropna=False)["value"].transform("size")
    are_parts = draft.splits_years or quarters_across
    if not are_parts and counts.median() >= FEWEST_HAULS and _may_be_hauls(draft):
        _ask_about_hauls(told, notes, doubts)
        return _means(records, keys)
    if told is False or not (counts > 1).any() or not (told or are_parts):
        return records
    years = spans(given["year"][counts > 1].dropna())
    if told is None:
        message = f"There are several values a year in {years}. Should they be averaged?"
        choices = {"yes": "Yes: use yearly means", "no": "No: keep them apart"}
        doubts.append(Doubt("yearly_means", message, {"yearly_means": True}, choices))
    notes.append(f"The values for {years} are means over parts of the year.")
    series = [given[label] for label in keys if label != "year"] or [pd.Series(0, given.index)]
    so_far = counts[given["year"].sort_values().index].groupby(series, dropna=False).cummax()
    if short := spans(given["year"][counts < so_far.reindex(counts.index)].dropna()):
        notes.append(f"{CHECK}Parts of {short} are missing, so the season may sway those yearly means.")
    return _means(records, keys)


def _ask_about_hauls(told: bool | None, notes: list[str], doubts: list[Doubt]) -> None:
    """Nothing in the file shows whether the hauls moved, so only the user can vouch for their mean."""
    require(
        told is not False,
        "The mean of these hauls could rise or fall only because they moved. Give the survey's own yearly index, "
        "or only the stations that were fished every year.",
    )
    if told is None:
        message = (
            "The rows seem to be single hauls. If hauls move to richer ground, their mean rises though the stock "
            "does not. Were they spread over the same grounds in the same way every year?"
        )
        choices = {"yes": "Yes: use each year's mean", "no": "No, or I don't know"}
        doubts.append(Doubt("yearly_means", message, {"yearly_means": True}, choices, needs_answer=True))
    notes.append(HAULS_AVERAGED)


def _with_empty_hauls(records: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """A long table has no row for an age that a haul didn't catch. Scaling the rest counts those hauls as zeros."""
    samples = [label for label in keys if label != "age"]
    if "age" not in keys or not samples:
        return records
    rows = records.groupby(keys, dropna=False)["value"].transform("size")
    hauls = np.maximum(rows, records.groupby(samples, dropna=False)["haul"].transform("nunique"))
    return records.assign(value=records["value"].mask(records["value"] > 0, records["value"] * rows / hauls))


def _means(records: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Missing and negative values are left as they are, for the checks to note or refuse."""
    is_given = records["value"] >= 0
    given = records[is_given]
    groups = [given[label] for label in keys]

    def over_group(values: pd.Series, how: str) -> pd.Series:
        return values.groupby(groups, dropna=False).transform(how)

    means = given.assign(**{label: over_group(given[label], "mean") for label in ("value", "timing") if label in given})
    if "cv" in given:  # The parts' errors are taken to be independent.
        variances = (given["cv"].where(given["cv"] >= 0) * given["value"]) ** 2
        means["cv"] = np.sqrt(over_group(variances, "mean") / over_group(variances, "size")) / means["value"]
    return pd.concat([means.drop_duplicates(keys), records[~is_given]])
