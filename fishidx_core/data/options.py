"""What a user can tell the reader, and what it had to guess."""

from dataclasses import dataclass, field
from typing import Any, Literal

ROLES = {
    "year": "Year",
    "year_class": "Year class",
    "age": "Age",
    "name": "Fleet, index or source",
    "value": "Value",
    "across": "Value at this age, year or length",
    "cv": "CV",
    "se": "Standard error",
    "log_se": "Standard error on the log scale",
    "variance": "Variance",
    "effort": "Effort, to divide by",
    "length": "Length",
    "weight": "Weight of the fish",
    "size": "Sample size",
    "timing": "Time of year",
    "plus": "Plus group",
    "haul": "Haul, to average over",
    "ignore": "Leave out",
}
SINGLE_ROLES = ("year", "year_class", "age", "timing", "plus", "length", "size", "effort", "haul")
"""Those that only one column can have."""
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "koi8_r": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "euc_jp": "Japanese",
    "cp936": "Chinese",
    "cp950": "Traditional Chinese",
    "cp949": "Korean",
}


@dataclass(frozen=True)
class ReadOptions:
    """Anything left as it is gets worked out from the file."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal["point", "comma"] | None = None
    se_scale: Literal["natural", "log"] | None = None
    columns: tuple[tuple[str, str], ...] = ()
    """Pairs of a column's header and its role, one of `ROLES`."""
    one_fish_a_row: bool | None = None
    length_class: float | None = None
    """The width of the age-length key's classes, in the file's units. 0 uses the aged fish alone."""
    lengths_include_aged: bool | None = None
    """Whether a second file, of lengths, counts the aged fish too."""
    measured: int | None = None
    """The fish measured in each sample, when the numbers at length have been raised to a catch."""
    only: str | None = None
    """Which to read, when a file has several sets of weights, maturities or M, or the lengths of several species."""
    block: int | None = None
    """Which to read, counting from 1, when a sheet holds several tables. 0 reads the sheet as one table."""
    yearly_means: bool | None = None
    """Whether to average a year's hauls, or its parts, such as quarters."""
    first_year: int | None = None
    """The earliest year in full, when years are written with one or two digits."""
    sampled_in: int | None = None
    """The year in which the fish were caught, when they are counted by year class and no age is given."""
    class_mark: Literal["lower", "middle", "upper"] | None = None
    """What the number is that names a length class."""


@dataclass(frozen=True)
class Doubt:
    """One thing that the reader had to guess."""

    option: str
    """The field of `ReadOptions` that settles it."""
    message: str
    guess: dict[str, Any]
    """The fields and values that would confirm the guess."""
    choices: dict[str, str] = field(default_factory=dict)
    needs_answer: bool = False
    """The file gives no ground for the guess, so a form must not offer it ready chosen."""
