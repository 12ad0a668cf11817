"""The record of a room: what was put to it, how it rated, and what was decided."""

from dataclasses import astuple, dataclass

import pandas as pd

from fishidx_core.display.results import LEVELS, Block, Exhibit, Level, Option
from fishidx_core.display.text import counted


@dataclass(frozen=True)
class Tally:
    high: int = 0
    medium: int = 0
    low: int = 0

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self.high + other.high, self.medium + other.medium, self.low + other.low)

    @property
    def total(self) -> int:
        return self.high + self.medium + self.low

    @property
    def middle(self) -> Level | None:
        """The median rating. A room split evenly down the middle counts as medium."""
        if not self.total:
            return None
        return "high" if 2 * self.high > self.total else "low" if 2 * self.low > self.total else "medium"


@dataclass(frozen=True)
class Reason:
    option: str
    level: Level
    text: str


@dataclass(frozen=True)
class Decision:
    option: str
    why: str


@dataclass(frozen=True)
class Room:
    code: str
    topic: str
    data_name: str
    data_checksum: str
    simulated: bool
    opened: str
    options: tuple[Option, ...]
    phones: dict[str, Tally]
    hands: dict[str, Tally]
    reasons: tuple[Reason, ...]
    participants: int
    accepting: bool
    revealed: bool
    decision: Decision | None

    def tally(self, option: str) -> Tally:
        return self.phones.get(option, Tally()) + self.hands.get(option, Tally())

    @property
    def table(self) -> pd.DataFrame:
        """The statistics are in it only once they are revealed."""
        rows = []
        for option in self.options:
            tally = self.tally(option.key)
            row = {"model": option.key, "assumes": option.sentence, **dict(zip(LEVELS, astuple(tally), strict=True))}
            row["Room's rating"] = tally.middle or ""
            if self.revealed:
                row |= {name: float("nan") if value is None else value for name, value in option.statistics.items()}
            rows.append(row)
        return pd.DataFrame(rows)

    @property
    def turnout(self) -> str:
        hands = max((tally.total for tally in self.hands.values()), default=0)
        return f"{counted(self.participants, 'phone')} and {counted(hands, 'raised hand')} counted."

    @property
    def reasons_table(self) -> pd.DataFrame:
        return pd.DataFrame(map(astuple, self.reasons), columns=["model", "rating", "reason"])

    @property
    def outcome(self) -> str:
        return (
            f"Chosen: {self.decision.option}. Why: {self.decision.why}"
            if self.decision
            else "No model has been chosen."
        )

    def blocks(self) -> list[Block]:
        caption = f"On {self.data_name}, opened {self.opened}. {self.turnout}"
        blocks: list[Block] = [Exhibit("The room's ratings", self.table, caption), self.outcome]
        return [*blocks, Exhibit("Reasons given", self.reasons_table)] if self.reasons else blocks
