"""Each question's votes beside what the data say of it, and what the room's views do to the answer."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from fishidx_core.aliases import Estimate
from fishidx_core.display.poll import Poll, Question, Row
from fishidx_core.display.text import capitalised, counted, deaths_per_hundred, number, percent
from fishidx_core.meeting import model_weights
from fishidx_core.meeting.wording import DONT_KNOW, Wording

CLEAR_ODDS = 2
"""The data choose between two answers when they give one at least this many times the other's chance."""


@dataclass(frozen=True)
class Count:
    question: Question
    text: str
    answers: dict[str, str]
    """In the chair's words, like `text`."""
    votes: dict[str, int]
    data: dict[str, float]
    """The data's chance of each answer; empty if they can't tell."""

    @property
    def total(self) -> int:
        return sum(self.votes.values())

    @property
    def view(self) -> str | None:
        """The answer of over half of those who answered, including those who didn't know."""
        return next((key for key, count in self.votes.items() if key != DONT_KNOW and 2 * count > self.total), None)

    @property
    def most_popular(self) -> list[str]:
        """Several, if they tie."""
        return [key for key, count in self.votes.items() if count == max(self.votes.values())]

    @property
    def likeliest(self) -> str | None:
        return max(self.data, key=self.data.__getitem__, default=None)

    @property
    def consequence(self) -> str:
        return next((answer.consequence for answer in self.question.answers if answer.key == self.view), "")

    @property
    def disputed(self) -> bool:
        return self.view in self.data and max(self.data.values()) >= CLEAR_ODDS * self.data[self.view]

    @property
    def confirmed(self) -> bool:
        others = [chance for key, chance in self.data.items() if key != self.view]
        return self.view in self.data and self.data[self.view] >= CLEAR_ODDS * max(others, default=0)


def counts(poll: Poll, wording: Wording, votes: Mapping[str, Mapping[str, int]]) -> list[Count]:
    """For the questions that were not dropped, from the votes by question and answer."""
    return [
        Count(
            question,
            wording.question(question),
            answers := wording.answers(question),
            {key: votes.get(question.key, {}).get(key, 0) for key in answers},
            question.data_say or ({} if question.data_note else model_weights.data_shares(poll, question)),
        )
        for question in poll.questions
        if question.text not in wording.dropped
    ]


ALL = ""
"""Among refits by question, the key of the one under all of the room's assumptions at once."""
LONGEST_CLAUSE = 70
WHOSE_ANSWER = {"room": "The room's answer", "data": "The data's answer", "together": "The room and data together"}


@dataclass(frozen=True)
class Refit:
    """The answer if the room is right."""

    assumption: str
    figure: Estimate | None
    """None if nothing could be fitted; the note then says why."""
    note: str = ""


@dataclass(frozen=True)
class Choice:
    """A figure that the meeting can decide on."""

    key: str
    figure: Estimate
    whose: tuple[str, ...]
    """Those of the reveal's `figures` that it is."""
    letter: str = ""
    name: str = ""

    @property
    def label(self) -> str:
        if self.letter:
            return f"{self.letter}, “{self.name}”"
        return WHOSE_ANSWER[self.key] + f", “{self.name}”" * bool(self.name)


@dataclass(frozen=True)
class Reveal:
    poll: Poll
    counts: list[Count]
    refits: dict[str, Refit]

    @cached_property
    def weights(self) -> pd.DataFrame | None:
        """Only for a room that weighed the models."""
        if self.refits or not self.poll.stances:
            return None
        shares = {one.question.key: model_weights.shares(one.question, one.votes) for one in self.counts}
        return model_weights.weights(self.poll, shares)

    @cached_property
    def figures(self) -> dict[str, Estimate]:
        """The room has one of its own only if it changes an assumption."""
        room, together = self.refits[ALL].figure if self.refits else None, None
        if (weights := self.weights) is not None:
            room = model_weights.average(weights, "room_weight")
            together = model_weights.average(weights, "joint_weight") if weights["joint_weight"].any() else None
        found = {"room": room, "data": self.poll.answer, "together": together}
        return {whose: figure for whose, figure in found.items() if figure}

    def row_of(self, figure: Estimate | None, assumption: str = "") -> Row | None:
        """The first screen's candidate that has this figure. The name tells apart two that have the same."""
        alike = [row for row in self.poll.rows if figure and math.isclose(row.figure[0], figure[0])]
        return min(alike, key=lambda row: row.name != capitalised(assumption), default=None)

    @cached_property
    def choices(self) -> list[Choice]:
        """The first screen's candidates, and then any figure that is none of them."""
        said = {"room": self.refits[ALL].assumption} if self.refits and self.poll.rows else {}
        row_of = {whose: self.row_of(figure, said.get(whose, "")) for whose, figure in self.figures.items()}
        found = []
        for row in self.poll.rows:
            whose = tuple(one for one in row_of if row_of[one] == row)
            found.append(Choice(whose[-1] if whose else f"row {row.letter}", row.figure, whose, row.letter, row.name))
        return found + [
            Choice(whose, figure, (whose,), name=capitalised(said.get(whose, "")))
            for whose, figure in self.figures.items()
            if not row_of[whose]
        ]

    def shown(self, value: float) -> str:
        if self.poll.scale == "deaths":
            return deaths_per_hundred(value)
        if self.poll.scale == "change":
            return percent(value - 1, signed=True).replace("+0%", "0%")
        return number(value)

    def with_unit(self, value: float) -> str:
        return f"{self.shown(value)} {'in 100' if self.poll.scale == 'deaths' else self.poll.unit}".strip()

    def limits(self, figure: Estimate) -> str:
        _, lower, upper = figure
        return f"{self.shown(lower)} to {self.shown(upper)}" if lower < upper else ""

    def verdict(self, count: Count) -> str:
        """On the room's view of a question that led to no refit."""
        if count.view in count.data:
            return f"The data {'disagree' if count.disputed else 'agree' if count.confirmed else 'allow it'}"
        return "Same answer" if count.view and self.weights is None else "–"

    @property
    def sentence(self) -> str:
        """What the room knows, and what that does to the answer."""
        if self.refits:
            return f"The room says {self._assumptions}, which {self._effect}."
        if self.weights is not None:
            return f"Weighing the models by the room's votes {self._effect}."
        stays = f"{self._subject} stays at {self.with_unit(self.poll.answer[0])}."
        if disputed := sum(count.disputed for count in self.counts):
            return f"The room and the data disagree on {counted(disputed, 'question')}, but {stays}"
        if any(count.view for count in self.counts):
            return f"Nothing that the room says goes against the data, so {stays}"
        return f"The room has no clear view, so {stays}"

    @property
    def _assumptions(self) -> str:
        """If they are too many to read at a glance, the one that moves the answer furthest stands for them."""
        first, *others = sorted(
            (refit for key, refit in self.refits.items() if key != ALL),
            key=lambda refit: -abs((refit.figure or self.poll.answer)[0] - self.poll.answer[0]),
        )
        if others and len(self.refits[ALL].assumption) > LONGEST_CLAUSE:
            return f"{first.assumption}, among other things"
        return self.refits[ALL].assumption

    @property
    def _subject(self) -> str:
        return "the death rate" if self.poll.scale == "deaths" else "the answer"

    @property
    def _effect(self) -> str:
        if "room" not in self.figures:
            return "leaves these data with no answer"
        data, room = self.poll.answer[0], self.figures["room"][0]
        if self.shown(data) == self.shown(room):
            return f"leaves {self._subject} at {self.with_unit(room)}"
        return f"takes {self._subject} from {self.shown(data)} to {self.with_unit(room)}"

    @property
    def notes(self) -> list[str]:
        notes = [self.poll.note, self.refits[ALL].note if self.refits else ""]
        return list(filter(None, [*notes, model_weights.NOTE * ("together" in self.figures)]))

    @property
    def table(self) -> pd.DataFrame:
        """The figures, and then that of each assumption alone if there are several."""
        figures = {one.label if one.name else one.key.capitalize(): one.figure for one in self.choices}
        alone = [refit for key, refit in self.refits.items() if key != ALL]
        others = [one for one in alone if len(alone) > 1 and not self.row_of(one.figure)]
        figures |= {f"If {one.assumption}": one.figure for one in others if one.figure}
        rows = [(name, self.with_unit(figure[0]), *figure) for name, figure in figures.items()]
        return pd.DataFrame(rows, columns=["according_to", "answer", "estimate", "lower", "upper"])
