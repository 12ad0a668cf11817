"""What a file is good for, when nobody has said."""

from dataclasses import dataclass
from typing import Literal

from fishidx_core.data.options import Question, ReadOptions
from fishidx_core.data.reader import AS_FOUND, read_contents
from fishidx_core.data.table import Kind, Table
from fishidx_core.errors import InputError

Use = Literal["indices", "cvs", "ages", "numbers", "cpue", "catch_weights", "survey_weights", "stock_weights"]
KIND_OF_USE: dict[Use, Kind] = {
    "indices": "indices",
    "cvs": "cvs",
    "ages": "ages",
    "numbers": "ages",
    "cpue": "cpue",
    "catch_weights": "weights",
    "survey_weights": "weights",
    "stock_weights": "weights",
}


@dataclass(frozen=True)
class Suit:
    use: Use
    outcome: Table | Question
    sureness: Literal["sure", "likely", "possible"]
    """Sure: the file says so. Likely: its name or values do. Possible: it can be read so, and no more."""
    why: str = ""

    @property
    def kind(self) -> Kind:
        return KIND_OF_USE[self.use]


def suits(name: str, content: bytes, options: ReadOptions = AS_FOUND) -> list[Suit]:
    """Every use that the file can be put to, the surest first. Raises InputError if there is none."""
    outcomes: dict[Kind, Table | InputError] = {}
    for kind in dict.fromkeys(KIND_OF_USE.values()):
        try:
            outcomes[kind] = read_contents(kind, [(name, content)], options)
        except InputError as error:
            outcomes[kind] = error
    found = [
        Suit(use, outcome, "possible")
        for use, kind in KIND_OF_USE.items()
        if isinstance(outcome := outcomes[kind], Table | Question)
    ]
    if not found:
        raise InputError(str(outcomes["indices"]))
    return found
