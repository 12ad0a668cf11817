"""A sheet of lengths: a row for each fish, counts by class, or classes by samples or years, across or down."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data.cells import MISSING_CODES, as_age, as_number, as_year
from fishidx_core.data.columns import evidence, headers, labels
from fishidx_core.data.columns.records import CellReader, Shape, ValueColumn
from fishidx_core.data.columns.sheet import Column, RoleDraft, named
from fishidx_core.data.options import Doubt
from fishidx_core.display.text import quoted
from fishidx_core.errors import require

FEWEST_CLASSES = 5
FEWEST_SINGLE_FISH = 30
ONLY_IN_MM = 350
"""A tenth of the fish are never this many centimetres long."""
MARKS = {"lower": (0.5, "Its lower limit"), "middle": (0.0, "Its mid-point"), "upper": (-0.5, "Its upper limit")}
"""What a class's one number may be, and how many widths its mid-point then lies above it."""
_MARK_WORDS = {
    "middle": r"\bl?mid\w*|\bcent(?:re|er)\b|\bml\b|\bclass mark\b|\bnearest\b",
    "lower": r"\b(?:lower|low|lo|lwr|from|min|start|below|floor)\b",
    "upper": r"\b(?:upper|high|hi|upr|to|max|end)\b",
}
_UNITS = {"mm": r"\bmm\b|millimet", "cm": r"\bcms?\b|centimet", "inches": r"\binch|\bin$"}
_NUMBER = r"\d+(?:[., ]\d+)*(?:e\+?\d+)?"
_CLASS = re.compile(
    rf"(?:x|[ft]?l|len|length)?[ _]?(?P<open>[<>≤≥]=?)? ?(?P<start>{_NUMBER})(?: ?(?:[-–—]|to) ?<?(?P<end>{_NUMBER}))?"
    r" ?(?:[cm]m|in|inch(?:es)?|\")? ?\+?"
)


def _class_in(cell: str, decimal: str = "point") -> tuple[float, float] | None:
    """Its one number and NaN; or the ends of 20–24 or of [20,25). A class such as <10 has only an end."""
    text = cell.lower().strip("[]()").replace(",", "-") if cell[:1] in "[(" else cell.lower()
    if not (match := _CLASS.fullmatch(text)):
        return None
    numbers = [[as_number(part, mark) for mark in (decimal, "point", "comma")] for part in match.groups("0")[1:]]
    start, end = (next((number for number in tried if number is not None), None) for tried in numbers)
    if start is None or end is None or (match["end"] and end < start):
        return None
    return (np.nan, start) if (match["open"] or " ")[0] in "<≤" else (start, end if match["end"] else np.nan)


def _are_classes(cells: list[str]) -> bool:
    found = [None if as_year(cell) else _class_in(cell) for cell in cells]
    starts = [np.nan_to_num(one[0]) for one in found if one]
    return len(starts) == len(cells) >= FEWEST_CLASSES and len(set(np.sign(np.diff(starts)))) == 1


def _words(*texts: str) -> list[str]:
    return [" ".join(headers.words_of(re.sub(r"(?<=\d)(?=[^\W\d])", " ", text))) for text in texts]


def _said(patterns: dict[str, str], *texts: str) -> str:
    """By the first text that says one thing alone."""
    found = ([key for key, pattern in patterns.items() if re.search(pattern, words)] for words in _words(*texts))
    return next((keys[0] for keys in found if len(keys) == 1), "")


def _names_length(header: str) -> bool:
    is_length = headers.names_length(header) or headers.mentions(header, headers.LENGTHS - {"size"})
    return is_length or bool(re.fullmatch(r"(?:class )?(?:l?mid ?\w*|ml)(?: [cm]m)?|inches", _words(header)[0]))


def may_hold_lengths(columns: list[Column]) -> bool:
    """A quick look, which spares most files a reading."""
    across = [column.header for column in columns if _class_in(column.header) and not as_year(column.header)]
    are_ages = all(map(as_age, across)) and not evidence.step_as_lengths([int(_start(one)) for one in across])
    is_headed = any(_names_length(column.header) or _said(_UNITS, column.header) for column in columns)
    are_ranges = any(np.isfinite(_class_in(cell) or np.nan).all() for c in columns[:2] for cell in c.present[1:2])
    return is_headed or are_ranges or not are_ages or _are_fish_by_year(columns)


def _are_fish_by_year(columns: list[Column]) -> bool:
    """As LBSPR keeps them: a column for each year, and a fish in each cell."""
    return all(as_year(column.header) for column in columns) and len(columns[0].cells) >= FEWEST_SINGLE_FISH


def find_roles(draft: RoleDraft, file: str) -> None:
    draft.leave_out("as a total", *draft.headed(headers.TOTALS - {"all"}))
    is_said = headers.mentions(f"{file} {draft.sheet.title}", headers.LENGTHS | {"lfd", "lfq", "cm", "mm"})
    across = [column for column in draft.free if _class_in(column.header) and not as_year(column.header)]
    headed = [column for column in draft.free if column.present and _names_length(column.header)]
    headed = [column for column in headed if column not in across and _class_in(column.present[0])]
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
    lower, upper = (
        [c for c in draft.free_numbers if _said(_MARK_WORDS, c.header) == end] for end in ("lower", "upper")
    )
    down = [column for column in draft.free[:2] if _are_classes(column.present) and not headers.role_of(column.header)]
    if lower and upper and (headed or is_said or _are_classes(lower[0].present)):
        draft.give("length", lower[0], upper[0])
    elif headed:
        draft.give("length", max(headed, key=lambda column: sum(map(bool, column.cells))))
    elif draft.having("across") or _are_classes([column.header for column in across]):
        draft.give("across", *across)
        marks = [_class_in(column.header) or (0, np.nan) for column in across]
        is_plain = is_said or any(column.header[-2:] in _UNITS for column in across) or np.isfinite(marks).all(1).any()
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
        if not (headers.mentions(column.header, {"id"}) or evidence.is_counter(column.numbers))
    ]
    samples = [c for c in draft.free if c not in (*numbers, *weights) and 2 * len(c.present) < len(c.cells)]
    is_table = not draft.repeats(length, *samples)
    worded = [column for column in numbers if is_table or not headers.names_rate(column.header)]
    counts = [column for column in worded if headers.names_value(column.header, "ages")]
    counts = sorted(counts, key=lambda column: headers.names_rate(column.header))[:1]
    counts = counts or (numbers if is_table else [c for c in worded if headers.suggests_value(c.header, "ages")])
    if draft.options.one_fish_a_row or not counts:
        draft.one_fish_a_row = True
        draft.give("weight", *weights[: not draft.having("weight")])
        if is_table and _are_classes(length.cells) and not draft.options.one_fish_a_row and not draft.having("age"):
            draft.doubt("each length comes once, but none of them is the count")
    elif not draft.having("age") and _are_ages(counts, length):
        draft.give("across", *(column for column in counts if headers.age_in(column.header, "ages")))
    else:
        draft.give("value", *counts)
        if not _are_classes(length.present) and not all(headers.suggests_value(c.header, "ages") for c in counts):
            draft.doubt(f"{named(counts)} may be the number of fish", *counts)


def _start(cell: str) -> float:
    return np.nan_to_num((_class_in(cell) or (0,))[0])


def _are_ages(columns: list[Column], length: Column) -> bool:
    """Numbered columns are samples, unless the fish grow longer from one to the next."""
    aged = [column for column in columns if headers.age_in(column.header, "ages")]
    fish, lengths = np.nan_to_num([c.numbers for c in aged]), np.array([*map(_start, length.cells)])
    if len(aged) < 3 or not fish.any(axis=1).all():
        return False
    means = fish @ lengths[: fish.shape[1]] / fish.sum(axis=1)
    return bool((np.diff(means) > 0).mean() > 0.75 and means[-1] > 1.3 * means[0])


class LengthReader(CellReader):
    """Its records have a class's mid-point in `length`, and its `width`. A single fish's is the ruler's step."""

    @classmethod
    def of(cls, draft: RoleDraft, notes: list[str], doubts: list[Doubt]) -> "LengthReader":
        keys = {role: found[0] for role in ("year", "age", "length", "weight") if (found := draft.having(role))}
        series = [ValueColumn(column) for column in draft.having("value", "across")]
        require("length" in keys or draft.having("across"), "No column gives the length.")
        if draft.one_fish_a_row and "length" not in keys:
            series = [ValueColumn(column, {"year": as_year(column.header)}) for column in draft.having("across")]
            return cls(draft, Shape(keys, [], series), notes, doubts)
        for one in series:
            header = one.values.header if one.values and draft.roles[one.values] == "across" else ""
            if header and "length" not in keys:
                require(_class_in(header), f"The header {quoted(header)} is not a length, as the others are.")
                one.fixed = dict(zip(("start", "end"), _class_in(header) or (), strict=True))
            elif header:
                age = headers.age_in(header, "ages")
                one.fixed = {"age": age[0]} if age and not as_year(header) else {"year": as_year(header)}
        return cls(draft, Shape(keys, draft.having("name"), series or [ValueColumn(None)]), notes, doubts)

    def _labels(self) -> dict[str, object]:
        keys, ends = self.shape.keys, self.draft.having("length")
        found = replace(CellReader(**vars(self)), shape=replace(self.shape, keys={}))._labels()
        if "year" in keys:
            found["year"] = self._years(keys["year"])
        if "age" in keys:
            found["age"] = self._parse(keys["age"], self._age_in, "an age in years")
        if "weight" in keys:
            found["weight"] = self._aside(keys["weight"])
        if ends:
            found["start"], found["end"] = self._classes(ends[0]).T
        return found | ({"end": self._classes(ends[1])[:, 0]} if ends[1:] else {})

    def _age_in(self, cell: str) -> float | None:
        age = (as_age(cell) or [as_number(cell, "point") or as_number(cell, "comma")])[0]
        return np.nan if age in MISSING_CODES else age

    def _classes(self, column: Column) -> Array:
        def read(cell: str) -> tuple[float, float] | None:
            return (np.nan, np.nan) if as_number(cell, "point") in MISSING_CODES else _class_in(cell, self.decimal)

        return self._parse(column, read, "a length, such as 31.5 or 30–34", (np.nan, np.nan))

    def _part(self, series: ValueColumn, labels: dict[str, object]) -> pd.DataFrame:
        if series.values and self.draft.one_fish_a_row and "length" not in self.shape.keys:
            part = pd.DataFrame(
                labels | series.fixed | dict(zip(("start", "end"), self._classes(series.values).T, strict=True))
            )
            return part.dropna(subset="start").assign(value=1.0, column=series.values.place)
        place = (series.values or self.shape.keys["length"]).place
        counts = self._numbers(series.values) if series.values else 1.0
        return pd.DataFrame(labels | series.fixed).assign(value=counts, column=place)

    def with_classes(self, file: str) -> tuple[pd.DataFrame, str]:
        """The records, and their unit if the file shows it."""
        records, sheet = self.records(), self.draft.sheet
        self.notes += [f"Each length was read as one fish: {len(records)} in all."] * self.draft.one_fish_a_row
        start, end = records.pop("start"), records.pop("end")
        starts = np.unique(start.dropna().round(6))
        require(len(starts) >= FEWEST_CLASSES, f"Found under {FEWEST_CLASSES} different lengths.")
        own = self.draft.having("length") or self.draft.having("across")
        texts = [own[0].header, own[-1].header, own[0].cells[0], sheet.columns[0].header, sheet.title, file]
        step = float(np.diff(starts).min() if self.draft.one_fish_a_row else np.median(np.diff(starts)))
        if (start.notna() & end.notna()).any():
            # In 20–24 and 25–29, the first class runs up to 25.
            ends = np.unique(end[start.notna() & (end <= starts[-1])].dropna())
            gap = min(starts[np.searchsorted(starts, ends - 1e-9)] - ends, default=0)
            lower, upper = start.fillna((end - step).clip(lower=0)), (end + gap * start.notna()).fillna(start + step)
        else:
            mark = self._mark(starts, step, _said(_MARK_WORDS, *texts[:1], sheet.title), "age" in records)
            lower = (start + (MARKS[mark][0] - 0.5) * step).fillna(end - step)
            upper = lower + step
        records = records.assign(length=(lower + upper) / 2, width=upper - lower)
        is_in_mm = records["length"][records["value"] > 0].quantile(0.9) > ONLY_IN_MM
        return records, _said(_UNITS, *texts) or "mm" * bool(is_in_mm)

    def _mark(self, starts: Array, step: float, said: str, has_ages: bool) -> str:
        """Half a class matters little if classes are narrow, and not at all if growth is from the same lengths."""
        if told := self.draft.options.class_mark or said:
            return told
        are_halves = step != 2 and np.allclose(starts / step % 1, 0.5)
        if are_halves or has_ages or self.draft.one_fish_a_row or step < starts[-1] / 150:
            return "middle"
        message = f"The length classes are {step:g} wide. What is the number that names one, such as {starts[1]:g}?"
        choices = {
            mark: f"{words}: {starts[1] + (shift - 0.5) * step:g} to {starts[1] + (shift + 0.5) * step:g}"
            for mark, (shift, words) in MARKS.items()
        }
        self.doubts.append(Doubt("class_mark", message, {"class_mark": "lower"}, choices))
        return "lower"
