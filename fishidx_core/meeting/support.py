"""How many people accept something that must suit their answers to several questions at once."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from fishidx_core.meeting.wording import DONT_KNOW

Accepted = Mapping[str, Collection[str]]
"""By question, the answers that accept it."""


@dataclass(frozen=True)
class Support:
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
