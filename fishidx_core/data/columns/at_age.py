"""The values of a table at age: counts, weights or catch rates, or single fish."""

import numpy as np

from fishidx_core.data.ageing.fish import LEAST_UNAGED_SHARE
from fishidx_core.data.cells import as_year, is_missing
from fishidx_core.data.checks import wrong_shape
from fishidx_core.data.columns import evidence, headers
from fishidx_core.data.columns.sheet import Column, RoleDraft, named
from fishidx_core.data.columns.sources import separators
from fishidx_core.data.table import SCHEMAS

_LABELS = headers.GROUPS | headers.PARTS | headers.OF_ONE_FISH | headers.EFFECTIVE_SIZES


def find_values(draft: RoleDraft) -> None:
    if draft.kind == "ages":
        _find_counts(draft)
        _offer_lengths(draft)
        return
    if not draft.having("value"):
        _find_measure(draft)
    if draft.kind == "weights" and draft.options.one_fish_a_row is None and draft.having("value"):
        draft.one_fish_a_row = _are_weighed_fish(draft)


def find_beside_ages(draft: RoleDraft) -> None:
    """The other numbers of a table with ages or years across. None of them stands in its way."""
    across = draft.having("across")
    if draft.kind == "ages" and not draft.having("size"):
        _find_size(draft, across)
    draft.leave_out("as a total", *draft.headed(headers.TOTALS))
    if draft.kind in ("cpue", "indices") and (effort := draft.headed(frozenset({"effort"}))):
        draft.caution(
            f"The values were not divided by {named(effort)}. If they are catches, give it the role “effort”."
        )
    for column in _unknown(draft):
        if not max(across[0].position - 1, 1) <= column.position <= across[-1].position + 1:
            continue
        older = headers.mentions(column.header, {"older", "over", "plus"}) or any(map(str.isdigit, column.header))
        if (older or is_missing(column.header)) and not as_year(across[0].header):
            draft.give("across", column)
            draft.doubt(f"{named([column])} stands among the ages but is not written as one", column)
        elif not headers.mentions(column.header, headers.SAMPLING_WORDS | headers.NOT_AN_INDEX | headers.COUNTS):
            draft.caution(f"{named([column])} was left out, since its header is not an age or a year.")
    if draft.kind == "indices" and not as_year(across[0].header):
        draft.notes.append("The columns were read as ages. If they are separate indices, give each the role “value”.")


def _find_size(draft: RoleDraft, values: list[Column]) -> None:
    """Whole counts are their own sample size, unless an effective one is given."""
    if draft.having("length"):
        draft.give("size", *draft.headed(headers.MEASURED)[:1])
        return
    numbers = np.nan_to_num([column.numbers for column in values])
    shares = (numbers % 1 != 0).any() or (values[1:] and (abs(numbers.sum(axis=0) - 100) <= 2).all())
    after_bins = [
        column
        for before, column in zip(draft.sheet.columns, draft.sheet.columns[1:], strict=False)
        if headers.is_one_of(before.header, frozenset({"lbinhi"})) and column in draft.free
    ]
    sizes = draft.headed(headers.EFFECTIVE_SIZES) or after_bins or draft.headed(headers.SAMPLE_SIZES) * bool(shares)
    draft.give("size", *[column for column in sizes if column.is_numeric][:1])


def _unknown(draft: RoleDraft) -> list[Column]:
    """Columns of numbers whose headers don't rule them out as the values."""
    return [
        column
        for column in draft.free_numbers
        if not (
            headers.is_one_of(column.header, _LABELS)
            or _numbers_fish(column, draft)
            or evidence.are_dates(column.numbers)
        )
        and not (headers.role_of(column.header) or headers.uncertainty_of(column.header) or column.holds_years)
        and not (headers.names_length(column.header) or headers.mentions(column.header, {"id", "effort", "age"}))
    ]


def _numbers_fish(column: Column, draft: RoleDraft) -> bool:
    """With one row for each year and age there are no single fish, and “ind” or “no” may be the values."""
    return headers.is_one_of(column.header, headers.IDENTIFIERS) and bool(
        draft.having("across") or evidence.is_counter(column.numbers) or draft.repeats(*separators(draft))
    )


def _shaped_right(draft: RoleDraft, columns: list[Column]) -> list[Column]:
    """Those that change with age as this kind of value does."""
    grows = draft.kind in ("weights", "maturity")
    for ages in draft.having("age"):
        columns = [column for column in columns if not wrong_shape(column.numbers, ages.numbers, draft.kind)]
        columns = [c for c in columns if evidence.rises_with(c.numbers, ages.numbers) == grows] or columns
    if draft.kind in ("maturity", "natural_mortality"):
        return sorted(columns, key=lambda column: np.nan_to_num(column.numbers).max())
    return columns


def _spread(column: Column) -> float:
    """Weights spread more than lengths do."""
    known = column.numbers[np.isfinite(column.numbers)]
    return float(known.std() / abs(known).mean()) if known.any() else 0.0


def _named(draft: RoleDraft) -> list[Column]:
    return [c for c in draft.free if headers.names_value(c.header, draft.kind) and (c.is_numeric or not c.header)] or [
        column for column in draft.free if headers.names_value(column.header, draft.kind)
    ]


def _take_one(draft: RoleDraft, found: list[Column]) -> None:
    draft.give("value", found[0])
    if found[1:]:
        draft.doubt(f"both {named(found[:2])} could be the {SCHEMAS[draft.kind].value_in_words}", found[0])


def _find_measure(draft: RoleDraft) -> None:
    unknown = _unknown(draft)
    if found := _named(draft) or [column for column in unknown if headers.suggests_value(column.header, draft.kind)]:
        _take_one(draft, found)
        return
    if draft.kind == "cpue":
        unknown = _shaped_right(draft, unknown) or unknown
    else:
        unknown = _shaped_right(draft, [column for column in unknown if not headers.is_known(column.header)])
        widest = max(map(_spread, unknown), default=0)
        unknown = [column for column in unknown if draft.kind != "weights" or _spread(column) >= 0.7 * widest][:1]
    draft.give("value", *unknown)
    if draft.kind == "cpue" and unknown:
        draft.give("effort", *draft.headed(frozenset({"effort"}))[:1])
    draft.doubt(
        f"none of them is recognised as the {SCHEMAS[draft.kind].value_in_words}", *draft.having("value", "effort")
    )


def _are_weighed_fish(draft: RoleDraft) -> bool:
    """A table of means with a row typed twice is a slip, and must not be averaged."""
    (value, *_), rows = draft.having("value"), len(draft.sheet.row_numbers)
    if headers.mentions(value.header, {"mean", "avg", "average"}) or draft.headed(headers.COUNTS - {"number", "num"}):
        return False
    labels = [c for c in separators(draft) if not headers.is_one_of(c.header, headers.SEXES)]
    return draft.repeats(*labels) - draft.repeats(*labels, value) >= max(2, rows / 4) or (
        bool(draft.having("length") or _identifiers(draft)) and draft.repeats() > rows / 4
    )


def _identifiers(draft: RoleDraft) -> list[Column]:
    return [
        column
        for column in draft.free
        if headers.mentions(column.header, headers.IDENTIFIERS) and len(column.present) > 0.9 * len(column.cells)
    ]


def _find_counts(draft: RoleDraft) -> None:
    if draft.one_fish_a_row and not draft.having("value"):
        return
    draft.one_fish_a_row = False
    if not draft.having("value") and (found := _named_counts(draft)):
        _take_one(draft, found)
    if not draft.having("value"):
        _counts_or_fish(draft)
    if draft.having("value") and not draft.having("size", "length"):
        _find_size(draft, draft.having("value"))


def _offer_lengths(draft: RoleDraft) -> None:
    """Many fish with no age call for a key, and so for lengths under whatever header."""
    if not draft.one_fish_a_row or draft.having("length") or not draft.having("age"):
        return
    ages = draft.having("age")[0].numbers
    growing = [column for column in _unknown(draft) if evidence.rises_with(column.numbers, ages)]
    growing = [column for column in growing if not headers.suggests_value(column.header, "weights")]
    if growing and np.isnan(ages).mean() >= LEAST_UNAGED_SHARE:
        length = min(growing, key=_spread)
        draft.give("length", length)
        draft.doubt(f"many fish have no age, and {named([length])} may be their length", length)


def _named_counts(draft: RoleDraft) -> list[Column]:
    found = [column for column in _named(draft) if not (evidence.is_counter(column.numbers) and draft.repeats())]
    rates = [column for column in found if headers.names_rate(column.header)]
    counts = [column for column in found if column not in rates]
    if rates and counts:
        # Beside proportions, an n that is the same at every age is the size of the sample.
        sample = [column.cells for column in draft.having("year", "name")] or [[""] * len(counts[0].cells)]
        if len(set(zip(*sample, counts[0].cells, strict=True))) == len(set(zip(*sample, strict=True))) < len(sample[0]):
            draft.give("size", counts[0])
            return rates
    return counts or rates


def _counts_or_fish(draft: RoleDraft) -> None:
    weights = [column for column in draft.free_numbers if headers.names_value(column.header, "weights")]
    weights += [column for column in draft.free_numbers if headers.suggests_value(column.header, "weights")]
    unknown = [c for c in _unknown(draft) if c not in weights and not evidence.is_counter(c.numbers)]
    unknown = [column for column in unknown if not headers.names_total(column.header)] or unknown
    rates = [column for column in unknown if _are_rates(column, draft)]
    unknown = [column for column in unknown if column not in rates]
    if (rates or weights) and not unknown and not draft.repeats() and not draft.having("length"):
        draft.doubt("none of them could be numbers of fish")
        return
    measured = bool(weights or draft.having("length") or _identifiers(draft))
    repeats, told = draft.repeats(), draft.options.one_fish_a_row is False
    if unknown and not (repeats and measured) and not draft.repeats(*separators(draft)):
        _take_samples(draft, unknown)
        return
    counts = [column for column in unknown if evidence.could_be_counts(column.numbers)]
    others = [column for column in draft.free if column not in counts[-1:]]
    # Rows of counts differ in their labels, and have no weight or number of their own.
    tabulated = counts and not (weights or _identifiers(draft)) and not draft.repeats(*draft.having("length"), *others)
    uncrowded = counts and not measured and repeats < 2 * len(draft.sheet.row_numbers) / 3
    if told or uncrowded or (tabulated and len(counts[-1].present) > 6):
        draft.give("value", *(counts or unknown)[-1:])
        draft.doubt("none of them is recognised as the count", *draft.having("value"))
        return
    draft.one_fish_a_row = True
    told_so = "ignore" in draft.chosen.values() and not unknown
    if not told_so and (not repeats or tabulated or (unknown and not measured)):
        draft.doubt("none of them is recognised as the count, so each row may be one fish")


def _are_rates(column: Column, draft: RoleDraft) -> bool:
    """Fractions such as maturity, M or selectivity. Unlike shares at age, they don't add up to 1 in each sample."""
    numbers = np.nan_to_num(column.numbers)
    labels = [other.cells[: len(numbers)] for other in (*draft.having("year", "name"), *separators(draft))]
    samples = len(set(zip(*labels, strict=True))) or 1
    return bool(numbers.max() <= 1 and (numbers % 1).any() and not np.isclose(numbers.sum(), samples, rtol=0.05))


def _take_samples(draft: RoleDraft, unknown: list[Column]) -> None:
    """One row for each age, so each column of numbers may be a sample."""
    worded = [c for c in unknown if headers.suggests_value(c.header, "ages") and not headers.is_known(c.header)]
    worded = [
        column for column in worded if not headers.mentions(column.header, headers.SAMPLING_WORDS - {"catch", "prop"})
    ]
    worded = [column for column in worded if not headers.names_rate(column.header)] or worded
    likely = worded or _shaped_right(draft, unknown) or unknown
    draft.give("value", *likely)
    ages = next((column.numbers for column in draft.having("age")), None)
    counted = ages is not None and all(
        (np.nan_to_num(column.numbers) % 1 == 0).all() and not evidence.rises_with(column.numbers, ages)
        for column in unknown
    )
    if worded and not (
        worded[1:] and any(headers.names_total(word) for c in worded for word in headers.words_of(c.header))
    ):
        return
    if counted and not unknown[1:] and not draft.problems and not headers.is_known(unknown[0].header):
        draft.caution(f"{named(unknown)} was read as the number of fish.")
    else:
        draft.doubt("none of them is recognised as the count", *likely)
