"""A sheet of lengths: a row for each fish, counts by class, or classes by samples or years, across or down."""

import re

import numpy as np

from fishidx_core.data.cells import as_age, as_length_class, as_year
from fishidx_core.data.columns import evidence, headers, labels
from fishidx_core.data.columns.sheet import Column, RoleDraft, named

FEWEST_CLASSES = 5
FEWEST_SINGLE_FISH = 30
MARK_WORDS = {
    "middle": r"\bl?mid\w*|\bcent(?:re|er)\b|\bml\b|\bclass mark\b|\bnearest\b",
    "lower": r"\b(?:lower|low|lo|lwr|from|min|start|below|floor)\b",
    "upper": r"\b(?:upper|high|hi|upr|to(?! the| near| \w+ below)|max|end)\b",
}
_NOT_OF_THE_FISH = {"tow", "haul", "net", "mesh", "vessel", "boat", "trip", "otolith", "head", "code", "no", "number"}
_OF_A_LIMIT = {"limit", "bound", "class", "cm", "mm"}
UNIT_WORDS = {"mm": r"\bmm\b|millimet", "cm": r"\bcms?\b|centimet", "inches": r"\binch|\bin$"}


def _are_classes(cells: list[str]) -> bool:
    found = [None if as_year(cell) else as_length_class(cell) for cell in cells]
    starts = [np.nan_to_num(one[0]) for one in found if one]
    return len(starts) == len(cells) >= FEWEST_CLASSES and len(set(np.sign(np.diff(starts)))) == 1


def _words(*texts: str) -> list[str]:
    return [" ".join(headers.words_of(re.sub(r"(?<=\d)(?=[^\W\d])", " ", text))) for text in texts]


def said_in(patterns: dict[str, str], *texts: str) -> str:
    """By the first text that says one thing alone."""
    found = ([key for key, pattern in patterns.items() if re.search(pattern, words)] for words in _words(*texts))
    return next((keys[0] for keys in found if len(keys) == 1), "")


def _counts_at_length(header: str) -> bool:
    """As DATRAS's HLNoAtLngt does."""
    return bool(re.search(" at (?:len|lngt)", _words(header)[0]))


def _names_length(header: str) -> bool:
    if headers.mentions(header, _NOT_OF_THE_FISH) or _counts_at_length(header):
        return False
    is_length = headers.names_length(header) or headers.mentions(header, headers.LENGTHS - {"size"})
    return is_length or bool(re.fullmatch(r"(?:class )?(?:l?mid ?\w*|ml)(?: [cm]m)?|inches", _words(header)[0]))


def may_hold_lengths(columns: list[Column]) -> bool:
    """A quick look, which spares most files a reading."""
    across = [column.header for column in columns if as_length_class(column.header) and not as_year(column.header)]
    are_ages = all(map(as_age, across)) and not evidence.step_as_lengths([int(_start(one)) for one in across])
    is_headed = any(_names_length(column.header) or said_in(UNIT_WORDS, column.header) for column in columns)
    are_ranges = any(np.isfinite(as_length_class(cell) or np.nan).all() for c in columns[:2] for cell in c.present[1:2])
    return is_headed or are_ranges or not are_ages or _are_fish_by_year(columns)


def _are_fish_by_year(columns: list[Column]) -> bool:
    """As LBSPR keeps them: a column for each year, and a fish in each cell."""
    return all(as_year(column.header) for column in columns) and len(columns[0].cells) >= FEWEST_SINGLE_FISH


def find_roles(draft: RoleDraft, file: str) -> None:
    draft.leave_out("as a total", *draft.headed(headers.TOTALS - {"all"}))
    is_said = headers.mentions(f"{file} {draft.sheet.title}", headers.LENGTHS | {"lfd", "lfq", "cm", "mm"})
    across = [column for column in draft.free if as_length_class(column.header) and not as_year(column.header)]
    headed = [column for column in draft.free if column.present and _names_length(column.header)]
    headed = [column for column in headed if column not in across and any(map(as_length_class, column.present[:9]))]
    if _are_fish_by_year(draft.sheet.columns):
        draft.give("across", *draft.free)
        draft.one_fish_a_row = True
    elif not draft.having("length"):
        _find_lengths(draft, headed, across, is_said)
    if draft.having("length"):
        draft.give("across", *(column for column in draft.free if as_year(column.header)))
    labels.find_years(draft)
    draft.give("name", *draft.headed(headers.SPECIES)[:1])
    draft.give("name", *(c for c in draft.free if c.present and headers.role_of(c.header) == "name"))
    aged = [c for c in draft.free_numbers if headers.role_of(c.header) == "age"] or [
        c for c in draft.free_numbers if headers.mentions(c.header, {"age"}) and not headers.age_in(c.header, "ages")
    ]
    if not draft.having("age"):
        draft.give("age", *aged[:1])
    if draft.having("length") and not draft.having("value", "across"):
        _find_counts(draft)


def _find_lengths(draft: RoleDraft, headed: list[Column], across: list[Column], is_said: bool) -> None:
    ends = [c for c in draft.free_numbers if c in headed or len(set(headers.words_of(c.header)) - _OF_A_LIMIT) == 1]
    ends = [c for c in ends if c in headed or not headed]
    lower, upper = ([c for c in ends if said_in(MARK_WORDS, c.header) == end] for end in ("lower", "upper"))
    down = [column for column in draft.free[:2] if _are_classes(column.present) and not headers.role_of(column.header)]
    if lower and upper:
        draft.give("length", lower[0], upper[0])
    elif headed:
        draft.give("length", max(headed, key=lambda column: sum(map(bool, column.cells))))
    elif draft.having("across") or _are_classes([column.header for column in across]):
        draft.give("across", *across)
        marks = [as_length_class(column.header) or (0, np.nan) for column in across]
        is_plain = (
            is_said or any(column.header[-2:] in UNIT_WORDS for column in across) or np.isfinite(marks).all(1).any()
        )
        if across and not is_plain and not evidence.step_as_lengths([int(start) for start, _ in marks]):
            draft.doubt("the columns across may be length classes", *across)
    elif down:
        draft.give("length", down[0])
        if not is_said and not re.search(r"\d ?[-–—]", down[0].present[1]):
            draft.doubt(f"{named(down[:1])} may be the length", down[0])
    else:
        draft.doubt("none of them gives the length")


def _find_counts(draft: RoleDraft) -> None:
    """In a table no class comes twice in a sample, and its other columns of numbers may each be a sample."""
    length, known = draft.having("length")[0], headers.GROUPS | headers.PARTS | headers.OF_ONE_FISH
    weights = [column for column in draft.free_numbers if headers.suggests_value(column.header, "weights")]
    numbers = [
        column
        for column in draft.free_numbers
        if not (headers.is_one_of(column.header, known) or _names_length(column.header) or column in weights)
        if not (headers.mentions(column.header, {"id"}) or _numbers_the_rows(column))
    ]
    samples = [c for c in draft.free if c not in (*numbers, *weights) and 2 * len(c.present) < len(c.cells)]
    samples = [column for column in samples if not _numbers_the_rows(column)]
    is_table = not draft.repeats(length, *samples)
    worded = [column for column in numbers if is_table or not headers.names_rate(column.header)]
    counts = [column for column in worded if headers.names_value(column.header, "ages")]
    counts += [column for column in worded if _counts_at_length(column.header)]
    counts = sorted(counts, key=lambda column: headers.names_rate(column.header))[:1]
    have_tails = all(np.nan_to_num(c.numbers).min() <= np.nan_to_num(c.numbers).max() / 3 for c in numbers)
    is_sure = counts or (is_table and have_tails and _are_classes(length.present))
    worded = [c for c in worded if headers.suggests_value(c.header, "ages") and not headers.mentions(c.header, known)]
    counts = counts or (numbers if is_table else worded)
    if draft.options.one_fish_a_row or not counts:
        draft.one_fish_a_row = True
        draft.give("weight", *weights[: not draft.having("weight")])
        if is_table and _are_classes(length.cells) and not draft.options.one_fish_a_row and not draft.having("age"):
            draft.doubt("each length comes once, but none of them is the count")
    elif not draft.having("age") and _are_ages(counts, length):
        draft.give("across", *(column for column in counts if headers.age_in(column.header, "ages")))
    else:
        draft.give("value", *counts)
        if not is_sure:
            draft.doubt(f"{named(counts)} may be the number of fish", *counts)


def _numbers_the_rows(column: Column) -> bool:
    """If only within each sample."""
    return len(column.numbers) > FEWEST_CLASSES and bool((np.diff(column.numbers) == 1).mean() > 0.75)


def _start(cell: str) -> float:
    return np.nan_to_num((as_length_class(cell) or (0,))[0])


def _are_ages(columns: list[Column], length: Column) -> bool:
    """Numbered columns are samples, unless the fish grow longer from one to the next."""
    aged = [column for column in columns if headers.age_in(column.header, "ages")]
    fish, lengths = np.nan_to_num([c.numbers for c in aged]), np.array([*map(_start, length.cells)])
    if len(aged) < 3 or not fish.any(axis=1).all():
        return False
    means = fish @ lengths[: fish.shape[1]] / fish.sum(axis=1)
    return bool((np.diff(means) > 0).mean() > 0.75 and means[-1] > 1.3 * means[0])
