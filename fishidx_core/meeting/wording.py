"""The chair's own words for what a room is shown, in any language."""

import re
import unicodedata
from dataclasses import dataclass, field

from fishidx_core.display.poll import Answer, Question

DONT_KNOW = "?"
"""The key of the answer that every question has."""
LONGEST_WORDING = 200
PHRASES = {
    "dont_know": "Don't know",
    "back": "Back",
    "change": "Change",
    "thanks": "Thank you. Your answers are counted.",
    "anonymous": "No name is asked for or kept.",
    "closed": "Answering has closed.",
    "simulated": "These are simulated data.",
    "cookies": "Not counted: allow cookies for this page and send again.",
    "not_counted": "Not counted. Please try again, or tell the chair.",
    "too_late": "Not counted: it came after answering had closed.",
    "room_code": "Room code, as shown on the screen",
    "join": "Join",
    "no_room": "There is no room with that code.",
    "wait": "Too many wrong codes. Wait a moment and try again.",
    "scan": "Scan it, or open this address and type the code.",
    "room": "The room",
    "data": "The data",
    "if_right": "If the room is right",
}


def tidy(text: str) -> str:
    """On one line. Joiners, marks of direction and characters newer than this Python's tables all stay."""
    return re.sub(r"[\x00-\x20\x7f-\x9f\u2028\u2029\ud800-\udfff]+", " ", text).strip(" ")


def reads_leftward(text: str) -> bool:
    """By its first letter, as a browser decides."""
    directions = (unicodedata.bidirectional(letter) for letter in text)
    return next((way != "L" for way in directions if way in ("L", "R", "AL")), False)


def answer_place(question: Question, answer: Answer) -> str:
    """Each question has its own, since some languages have no one word for yes."""
    return f"{question.text} | {answer.text}"


def phrase_place(name: str) -> str:
    return f"phrase | {name}"


def stock_place(data_name: str) -> str:
    return f"stock | {data_name}"


@dataclass(frozen=True)
class Wording:
    """A question is known by its generated text, so words written for 2017's year class never stand for 2019's."""

    texts: dict[str, str] = field(default_factory=dict)
    dropped: tuple[str, ...] = ()

    def question(self, question: Question) -> str:
        return self.texts.get(question.text, question.text)

    def answers(self, question: Question) -> dict[str, str]:
        """By key, with "don't know" last."""
        given = {one.key: self.texts.get(answer_place(question, one), one.text) for one in question.answers}
        return given | {DONT_KNOW: self.phrase("dont_know")}

    def phrase(self, name: str) -> str:
        return self.texts.get(phrase_place(name), PHRASES[name])

    def stock(self, data_name: str) -> str:
        """Rooms of 0.2.0 and earlier were named after a file, and their chair could name the stock here."""
        return self.texts.get(stock_place(data_name), data_name)

    def revised(self, texts: dict[str, str], asked: dict[str, bool]) -> "Wording":
        """An empty text goes back to the original. What is not mentioned stays as it was."""
        kept = {place: words for place, text in (self.texts | texts).items() if (words := tidy(text))}
        dropped = [text for text in dict.fromkeys([*self.dropped, *asked]) if not asked.get(text)]
        return Wording(kept, tuple(dropped))
