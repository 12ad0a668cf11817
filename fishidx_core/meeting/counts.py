"""Each question's votes, beside what the data say of it."""

from collections.abc import Mapping
from dataclasses import dataclass

from fishidx_core.display.poll import Poll, Question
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
