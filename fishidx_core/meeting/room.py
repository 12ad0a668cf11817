"""The record of a room: what was put to it, what it said, and what was decided."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import astuple, dataclass, field
from typing import Literal

import pandas as pd

from fishidx_core.display.poll import Poll
from fishidx_core.display.results import LEVELS, Block, Exhibit, Level, Option
from fishidx_core.display.text import counted, listed
from fishidx_core.meeting import model_weights
from fishidx_core.meeting.reveal import Count, Refit, Reveal, counts
from fishidx_core.meeting.wording import DONT_KNOW, Wording

Accepted = Mapping[str, Collection[str]]
"""By question, the answers that accept it."""


@dataclass(frozen=True)
class Support:
    """How many people accept something that must suit their answers to several questions at once."""

    least: int
    """Those who surely accept it."""
    most: int
    """Those who may."""
    total: int

    def __add__(self, other: "Support") -> "Support":
        return Support(self.least + other.least, self.most + other.most, self.total + other.total)

    @property
    def text(self) -> str:
        if not self.total:
            return "No one answered"
        low, high = (f"{100 * count / self.total:.0f}" for count in (self.least, self.most))
        if self.least == self.most:
            return f"{self.least} of {self.total} ({low}%)"
        return f"{self.least} to {self.most} of {self.total} ({low}–{high}%)"


def of_phones(ballots: Sequence[Mapping[str, str]], accepted: Accepted) -> Support:
    least = most = 0
    for ballot in ballots:
        others = {answer for key in accepted if (answer := ballot.get(key, DONT_KNOW)) not in accepted[key]}
        least += not others
        most += others <= {DONT_KNOW}
    return Support(least, most, len(ballots))


def of_hands(raised: Mapping[str, Mapping[str, int]], accepted: Accepted) -> Support:
    """Separate counts don't say who raised both hands: those who object may be the same people, or all different."""
    people = max((sum(hands.values()) for hands in raised.values()), default=0)
    not_for, against = [], []
    for key, answers in accepted.items():
        hands = raised.get(key, {})
        in_favour = sum(hands.get(answer, 0) for answer in answers)
        not_for.append(people - in_favour)
        against.append(sum(hands.values()) - in_favour - hands.get(DONT_KNOW, 0))
    return Support(max(0, people - sum(not_for)), people - max(against, default=0), people)


Format = Literal["questions", "models"]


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
    """Only in rooms of release 0.1.0: the poll with its models as refitted at the reveal."""
    wording: Wording = field(default_factory=Wording)
    answers: dict[str, dict[str, int]] = field(default_factory=dict)
    """From phones, by question and answer."""
    raised: dict[str, dict[str, int]] = field(default_factory=dict)
    """The same from shows of hands."""
    votes_shown: bool = False
    refits: dict[str, Refit] = field(default_factory=dict)
    """From the reveal: by each question on which the room changed an assumption, and under `ALL`."""
    ballots: tuple[dict[str, str], ...] = ()
    """Each phone's answers to the personal questions."""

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
        return {count.question.key: count.view for count in self.counts if count.view}

    @property
    def personal(self) -> bool:
        """Whether it asks what people could bear, and not what they know."""
        return any(count.question.personal for count in self.counts)

    def support(self, accepted: Accepted) -> Support:
        """Of phones and hands. A dropped question rules nothing out."""
        asked = {count.question.key for count in self.counts}
        accepted = {key: answers for key, answers in accepted.items() if key in asked}
        raised = {key: hands for key, hands in self.raised.items() if key in asked}
        return of_phones(self.ballots, accepted) + of_hands(raised, accepted)

    @property
    def support_note(self) -> str:
        """Why support can be a range."""
        reasons = ["a show of hands doesn't say who raised a hand both times"] * bool(self.raised)
        if len({count.total for count in self.counts}) > 1 or any(count.votes[DONT_KNOW] for count in self.counts):
            reasons.append("some people didn't know or didn't answer")
        return f"A range gives the fewest and the most, since {', and '.join(reasons)}." if reasons else ""

    @property
    def asked(self) -> bool:
        """Whether its questions were put, and not only whole models."""
        return self.format == "questions" or bool(self.votes)

    @property
    def rated(self) -> bool:
        return self.format == "models" or any(self.tally(option.key).total for option in self.options)

    @property
    def reveal(self) -> Reveal | None:
        """None until the chair reveals it, and for personal questions, which change no figure."""
        if self.poll and self.asked and self.revealed and not self.personal:
            return Reveal(self.refit or self.poll, self.counts, self.refits)
        return None

    @property
    def choices(self) -> dict[str, str]:
        """What the chair can decide on, by key."""
        reveal = self.reveal
        if self.format == "models" or not reveal:
            return {option.key: option.key for option in self.options}
        named = {one.key: (one.label, one.figure[0]) for one in reveal.choices}
        named |= {f"model {model.key}": (model.name, model.estimate) for model in reveal.poll.stances}
        figures = {key: f"{name} ({reveal.with_unit(value)})" for key, (name, value) in named.items()}
        return figures | {"none": "No figure, until more is known"}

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
        given = [
            counted(count, what) for count, what in ((self.participants, "phone"), (hands, "raised hand")) if count
        ]
        return f"{listed(given)} counted." if given else "No one has answered."

    @property
    def reasons_table(self) -> pd.DataFrame:
        return pd.DataFrame(map(astuple, self.reasons), columns=["model", "rating", "reason"])

    @property
    def votes_table(self) -> pd.DataFrame:
        """What the data say is in it only once it is revealed."""
        rows, with_data = [], self.revealed and not self.personal
        for position, count in enumerate(self.counts, 1):
            question = count.question
            shares = {key: votes / count.total for key, votes in count.votes.items() if count.total}
            if self.poll and self.poll.stances:
                shares = model_weights.shares(question, count.votes)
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
                rows.append(row | ({"data_share": count.data.get(key, float("nan"))} if with_data else {}))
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
            blocks.append(Exhibit("The room's answers", self.votes_table, " ".join([self._caption, *dropped])))
        if reveal := self.reveal:
            scale = {"deaths": " Estimates are Z.", "change": " Estimates are ratios.", "plain": ""}[reveal.poll.scale]
            blocks.append(Exhibit("The answer each way", reveal.table, f"{reveal.poll.quantity}.{scale}"))
            if reveal.weights is not None:
                blocks.append(Exhibit("Weights on the models", reveal.weights, model_weights.HOW))
        return blocks

    def blocks(self) -> list[Block]:
        blocks = self.question_blocks()
        if self.rated:
            blocks.append(Exhibit("The room's ratings", self.table, self._caption))
        if not self.personal:
            blocks.append(self.outcome)
        return [*blocks, Exhibit("Reasons given", self.reasons_table)] if self.reasons else blocks
