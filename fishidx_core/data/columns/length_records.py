"""The cells of a sheet of lengths as records, with each class's limits and the unit."""

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data.cells import MISSING_CODES, as_age, as_length_class, as_number, as_year
from fishidx_core.data.columns import headers
from fishidx_core.data.columns.lengths import FEWEST_CLASSES, MARK_WORDS, UNIT_WORDS, said_in
from fishidx_core.data.columns.records import CellReader, Shape, ValueColumn
from fishidx_core.data.columns.sheet import Column, RoleDraft
from fishidx_core.data.options import Doubt
from fishidx_core.display.text import quoted
from fishidx_core.errors import require

ONLY_IN_MM = 350
"""A tenth of the fish are never this many centimetres long."""
MARKS = {"lower": (0.5, "Its lower limit"), "middle": (0.0, "Its mid-point"), "upper": (-0.5, "Its upper limit")}
"""What a class's one number may be, and how many widths its mid-point then lies above it."""
_MARKS_IN_A_TITLE = {"middle": r"\bmid ?(?:point|length)"} | {
    end: rf"\b{end} (?:limit|bound)" for end in ("lower", "upper")
}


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
                require(as_length_class(header), f"The header {quoted(header)} is not a length, as the others are.")
                one.fixed = dict(zip(("start", "end"), as_length_class(header) or (), strict=True))
            elif header:
                age = headers.age_in(header, "ages")
                one.fixed = {"age": age[0]} if age and not as_year(header) else {"year": as_year(header)}
        return cls(draft, Shape(keys, draft.having("name"), series or [ValueColumn(None)]), notes, doubts)

    def _labels(self) -> dict[str, object]:
        keys, ends = self.shape.keys, self.draft.having("length")
        found: dict[str, object] = {"row": np.array(self.draft.sheet.row_numbers)}
        if self.shape.names:
            found["name"] = self._names()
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
            return (
                (np.nan, np.nan) if as_number(cell, "point") in MISSING_CODES else as_length_class(cell, self.decimal)
            )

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
            said = said_in(MARK_WORDS, own[0].header) or said_in(_MARKS_IN_A_TITLE, sheet.title)
            mark = self._mark(starts, step, said, "age" in records)
            lower = (start + (MARKS[mark][0] - 0.5) * step).fillna(end - step)
            upper = lower + step
        records = records.assign(length=(lower + upper) / 2, width=upper - lower)
        is_in_mm = records["length"][records["value"] > 0].quantile(0.9) > ONLY_IN_MM
        return records, said_in(UNIT_WORDS, *texts) or "mm" * bool(is_in_mm)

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
