"""What a user can tell the reader, and the question it asks when a file is ambiguous."""

from dataclasses import dataclass
from typing import Literal

from fishidx_core.errors import InputError

ROLES = {
    "year": "Year",
    "age": "Age",
    "name": "Fleet, index or source",
    "value": "Value",
    "cv": "CV",
    "se": "Standard error",
    "log_se": "Standard error on the log scale",
    "timing": "Time of year",
    "plus": "Plus group (true or false)",
    "ignore": "Leave out",
}
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "cp936": "Chinese",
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
    review_columns: bool = False
    """Ask about the columns even if they are recognised."""


class Question(InputError):
    """The file can be read once the user sets `option`, a field of `ReadOptions`.

    `choices` maps each possible answer to its label; for columns, each header to its likely role.
    """

    def __init__(self, message: str, option: str, choices: dict[str, str]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = choices
