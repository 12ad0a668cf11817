"""The record of a room: what was put to it, what it said, and what was decided."""

from collections import Counter
from dataclasses import astuple, dataclass, field
from typing import Literal

import pandas as pd

from fishidx_core.display.poll import Poll
from fishidx_core.display.results import LEVELS, Block, Exhibit, Level, Option
from fishidx_core.display.text import counted
from fishidx_core.meeting import weighing
from fishidx_core.meeting.reveal import Count, Reveal, counts
from fishidx_core.meeting.wording import Wording

Format = Literal["questions", "models"]
_WHOSE_ANSWER = {"room": "The room's answer", "data": "The data's answer", "together": "The room and data together"}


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
    format: Format = "models"
    """What the phones show."""
    poll: Poll | None = None
    refit: Poll | None = None
    """The poll as refitted at the reveal, for the answers that most of the room gave."""
    wording: Wording = field(default_factory=Wording)
    answers: dict[str, dict[str, int]] = field(default_factory=dict)
    """From phones, by question and answer."""
    raised: dict[str, dict[str, int]] = field(default_factory=dict)
    """The same from shows of hands."""
    votes_shown: bool = False

    @property
    def stock(self) -> str:
        return self.wording.stock(self.data_name)

    @property
    def votes(self) -> dict[str, dict[str, int]]:
        """Phones and hands added up."""
        return {
            key: dict(Counter(self.answers.get(key, {})) + Counter(self.raised.get(key, {})))
            for key in self.answers | self.raised
        }

    @property
    def counts(self) -> list[Count]:
        return counts(self.poll, self.wording, self.votes) if self.poll else []

    @property
    def agreed(self) -> dict[str, str]:
        return weighing.agreed([count.question for count in self.counts], self.votes)

    @property
    def asked(self) -> bool:
        """Whether its questions were put, and not only whole models."""
        return self.format == "questions" or bool(self.votes)

    @property
    def rated(self) -> bool:
        return self.format == "models" or any(self.tally(option.key).total for option in self.options)

    @property
    def reveal(self) -> Reveal | None:
        """None until the chair reveals it."""
        return Reveal(self.refit or self.poll, self.counts) if self.poll and self.asked and self.revealed else None

    @property
    def choices(self) -> dict[str, str]:
        """What the chair can decide on, by key."""
        reveal = self.reveal
        if self.format == "models" or not reveal:
            return {option.key: option.key for option in self.options}
        named = {key: (_WHOSE_ANSWER[key], figure[0]) for key, figure in reveal.figures.items()}
        named |= {f"model {stance.key}": (stance.name, stance.estimate) for stance in reveal.poll.stances}
        unit = " in 100" * (reveal.poll.scale == "deaths")
        return {key: f"{name} ({reveal.shown(value)}{unit})" for key, (name, value) in named.items()}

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
        raised = [sum(hands.values()) for hands in self.raised.values()]
        hands = max([*raised, *(tally.total for tally in self.hands.values())], default=0)
        return f"{counted(self.participants, 'phone')} and {counted(hands, 'raised hand')} counted."

    @property
    def reasons_table(self) -> pd.DataFrame:
        return pd.DataFrame(map(astuple, self.reasons), columns=["model", "rating", "reason"])

    @property
    def votes_table(self) -> pd.DataFrame:
        """What the data say is in it only once it is revealed."""
        rows = []
        for position, count in enumerate(self.counts, 1):
            question = count.question
            shares = weighing.shares(question, count.votes)
            # On rows of their own, since the two may run in different directions.
            asked = {
                0: f"{position}. {count.text}",
                1: f"First worded: {question.text}" * (count.text != question.text),
            }
            for place, (key, text) in enumerate(count.answers.items()):
                row: dict[str, object] = {"question": asked.get(place, ""), "answer": text}
                row["phones"] = self.answers.get(question.key, {}).get(key, 0)
                row["hands"] = self.raised.get(question.key, {}).get(key, 0)
                row["room_share"] = shares.get(key, float("nan"))
                rows.append(row | ({"data_share": count.data.get(key, float("nan"))} if self.revealed else {}))
        return pd.DataFrame(rows)

    @property
    def outcome(self) -> str:
        if not self.decision:
            return "No model has been chosen." if self.format == "models" else "Nothing has been decided."
        return f"Chosen: {self.choices.get(self.decision.option, self.decision.option)}. Why: {self.decision.why}"

    @property
    def _caption(self) -> str:
        return f"On {self.stock}, opened {self.opened}. {self.turnout}"

    def question_blocks(self) -> list[Block]:
        blocks: list[Block] = []
        if self.poll and self.asked:
            dropped = [f"Dropped: {one.text}" for one in self.poll.questions if one.text in self.wording.dropped]
            how = "For the shares, each answer starts with one vote."
            blocks.append(Exhibit("The room's answers", self.votes_table, " ".join([self._caption, how, *dropped])))
        if reveal := self.reveal:
            scale = {"deaths": " Estimates are Z.", "change": " Estimates are ratios.", "plain": ""}[reveal.poll.scale]
            how = (
                "A model's room weight is the product of its answers' shares, divided among models with the same "
                "answers. Its joint weight is that times its Akaike weight. Each is scaled to add to 1."
            )
            blocks.append(Exhibit("The answer three ways", reveal.answers_table, f"{reveal.poll.quantity}.{scale}"))
            blocks.append(Exhibit("Weights on the models", reveal.weights_table, how))
        return blocks

    def blocks(self) -> list[Block]:
        blocks = self.question_blocks()
        if self.rated:
            blocks.append(Exhibit("The room's ratings", self.table, self._caption))
        blocks.append(self.outcome)
        return [*blocks, Exhibit("Reasons given", self.reasons_table)] if self.reasons else blocks
