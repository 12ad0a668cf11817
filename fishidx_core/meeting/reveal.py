"""What a room's answers come to, beside what the data say."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import pandas as pd

from fishidx_core.display.poll import Poll, Question
from fishidx_core.display.text import deaths_per_hundred, listed, number
from fishidx_core.meeting import weighing
from fishidx_core.meeting.weighing import Estimate
from fishidx_core.meeting.wording import DONT_KNOW, Wording, reads_leftward

CLEAR_ODDS = 2
"""The data disagree with an answer when they give another at least this many times its support."""
SMALL_CHANGE = 0.05


def in_quotes(text: str) -> str:
    """Right-to-left words are isolated, or they would reorder the sentence around them."""
    return f"“\u2068{text}\u2069”" if reads_leftward(text) else f"“{text}”"


@dataclass(frozen=True)
class Count:
    """One question's votes, and the data's support for its answers."""

    question: Question
    text: str
    answers: dict[str, str]
    votes: dict[str, int]
    data: dict[str, float]

    @property
    def room_says(self) -> str | None:
        """The answer with more votes than any other, which may be "don't know"."""
        most = max(self.votes.values(), default=0)
        leaders = [key for key, count in self.votes.items() if count == most]
        return leaders[0] if most and len(leaders) == 1 else None

    @property
    def data_say(self) -> str | None:
        return max(self.data, key=self.data.__getitem__, default=self.question.assumed or None)

    @property
    def disputed(self) -> bool:
        if not self.data:
            return (
                bool(self.data_say) and self.room_says not in (None, DONT_KNOW, self.data_say) and not self.consequence
            )
        return self.room_says in self.data and max(self.data.values()) >= CLEAR_ODDS * self.data[self.room_says]

    @property
    def consequence(self) -> str:
        return next((one.consequence for one in self.question.answers if one.key == self.room_says), "")


def counts(poll: Poll, wording: Wording, votes: weighing.Votes) -> list[Count]:
    """For the questions that were not dropped."""
    return [
        Count(
            question,
            wording.question(question),
            answers := wording.answers(question),
            {key: votes.get(question.key, {}).get(key, 0) for key in answers},
            weighing.data_shares(question, poll.stances),
        )
        for question in poll.questions
        if question.text not in wording.dropped
    ]


@dataclass(frozen=True)
class Reveal:
    poll: Poll
    """As refitted for what the room agreed."""
    counts: list[Count]

    @cached_property
    def room_weights(self) -> list[float]:
        votes = {count.question.key: count.votes for count in self.counts}
        return weighing.room_weights(self.poll.stances, [count.question for count in self.counts], votes)

    @cached_property
    def joint_weights(self) -> list[float]:
        return weighing.joint_weights(self.poll.stances, self.room_weights)

    @cached_property
    def figures(self) -> dict[str, Estimate]:
        """For the room, the data and, where models can be ranked, both together."""
        found = {"room": weighing.weighted(self.poll.stances, self.room_weights), "data": self.poll.answer}
        joint = self.joint_weights
        return found | ({"together": weighing.weighted(self.poll.stances, joint)} if joint else {})

    def shown(self, value: float) -> str:
        if self.poll.scale == "deaths":
            return deaths_per_hundred(value)
        if self.poll.scale == "change":
            return f"{value - 1:+z.0%}".replace("-", "−").replace("+0%", "0%")
        return f"{number(value)} {self.poll.unit}".strip()

    def limits(self, figure: Estimate) -> str:
        _, lower, upper = figure
        return f"{self.shown(lower).removesuffix(f' {self.poll.unit}')} to {self.shown(upper)}" if lower < upper else ""

    @property
    def caution(self) -> str:
        """Which way the figure is wrong, by the room's answers that no model can use."""
        consequences = dict.fromkeys(count.consequence for count in self.counts if count.consequence)
        return " ".join(["If the room is right:", *consequences]) if consequences else ""

    @property
    def has_view(self) -> bool:
        return any(count.votes[answer.key] for count in self.counts for answer in count.question.answers)

    @property
    def distance(self) -> Literal["close", "apart", "outside"]:
        """Of the room's figure from the data's, and from their range."""
        (room, _, _), (data, lower, upper) = self.figures["room"], self.figures["data"]
        if lower < upper and not lower <= room <= upper:
            return "outside"
        return "close" if math.isclose(room, data, rel_tol=SMALL_CHANGE) else "apart"

    @property
    def verdict(self) -> str:
        """Where the room and the data disagree, and whether it matters to the answer."""
        if not self.has_view:
            return "The room gave no view, so its figure only gives every answer the same weight."
        _, lower, upper = self.figures["data"]
        within = ", within the data's range" * (lower < upper)
        if disputed := [count for count in self.counts if count.disputed]:
            effects = {
                "close": "but that hardly changes the answer",
                "apart": f"and that moves the answer{within}",
                "outside": "and it matters: the room's answer is outside the data's range",
            }
        else:
            effects = {
                "close": "and the two answers are close",
                "apart": f"but the room's answer differs{within}",
                "outside": "but the room's answer is outside the data's range",
            }
        text = f"{_dispute(disputed)}, {effects[self.distance]}"
        unusable = [count for count in self.counts if count.consequence]
        if len(unusable) == 1 and not disputed:
            return f"{text}; no model can use the room's answer to {in_quotes(unusable[0].text)}."
        return text + f"; no model can use {len(unusable)} of the room's answers" * bool(unusable) + "."

    @property
    def answers_table(self) -> pd.DataFrame:
        rows = [(name.capitalize(), self.shown(one[0]), *one) for name, one in self.figures.items()]
        return pd.DataFrame(rows, columns=["according_to", "answer", "estimate", "lower", "upper"])

    @property
    def weights_table(self) -> pd.DataFrame:
        stances, joint = self.poll.stances, self.joint_weights
        return pd.DataFrame(
            {
                "model": [stance.name for stance in stances],
                "stands_for": [
                    "; ".join(
                        f"{position}: {count.answers[stance.answers[count.question.key]]}"
                        for position, count in enumerate(self.counts, 1)
                        if count.question.key in stance.answers
                    )
                    for stance in stances
                ],
                **{name: [getattr(stance, name) for stance in stances] for name in ("estimate", "lower", "upper")},
                "room_weight": self.room_weights,
                "akaike_weight": pd.Series([stance.akaike_weight for stance in stances], dtype=float),
                "joint_weight": [
                    joint[at] if joint and stance.akaike_weight is not None else math.nan
                    for at, stance in enumerate(stances)
                ],
            }
        )


def _dispute(disputed: list[Count]) -> str:
    if not disputed:
        return "The data contradict none of the room's views"
    if len(disputed) == 1:
        first = disputed[0]
        room, data = (in_quotes(first.answers[key or ""]) for key in (first.room_says, first.data_say))
        theirs = "the data" if first.data else "the data's figure assumes"
        return f"To {in_quotes(first.text)} the room says {room} and {theirs} {data}"
    return f"The room and the data disagree on {listed((in_quotes(count.text) for count in disputed), 2)}"
