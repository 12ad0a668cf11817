"""The little that a participant can see and do."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from fishidx_core.display.poll import Drawing
from fishidx_core.display.results import LEVELS, Level, Sketch
from fishidx_core.errors import InputError, require
from fishidx_core.meeting import rows
from fishidx_core.meeting.access import fingerprint
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.room import Format
from fishidx_core.meeting.wording import Wording, tidy

LONGEST_REASON = 300


class TooLate(InputError):
    """A vote for a room that has closed."""


@dataclass(frozen=True)
class Card:
    """A question in the chair's words, without what the data say."""

    key: str
    text: str
    drawing: Drawing
    answers: dict[str, str]


@dataclass(frozen=True)
class Ballot:
    """All that a participant may see."""

    code: str
    accepting: bool
    simulated: bool
    options: list[tuple[str, str, Sketch]]
    """Each one's name, sentence and picture."""
    own: dict[str, tuple[Level, str]]
    format: Format = "models"
    stock: str = ""
    cards: tuple[Card, ...] = ()
    own_answers: dict[str, str] = field(default_factory=dict)
    wording: Wording = field(default_factory=Wording)


@dataclass(frozen=True)
class Participant:
    """Known only by a random token that the phone keeps."""

    database: Database
    token: str

    def ballot(self, code: str) -> Ballot:
        with self.database.transaction() as connection:
            room, mine = rows.find(connection, code), (code, fingerprint(self.token))
            ratings = connection.execute("SELECT * FROM ratings WHERE code = ? AND participant = ?", mine).fetchall()
            answers = connection.execute("SELECT * FROM answers WHERE code = ? AND participant = ?", mine).fetchall()
        wording = rows.WORDING.validate_json(room["wording"])
        return Ballot(
            code,
            bool(room["accepting"]),
            bool(room["simulated"]),
            [(option.key, option.sentence, option.sketch) for option in rows.OPTIONS.validate_json(room["options"])],
            {row["option"]: (row["level"], row["reason"]) for row in ratings},
            room["format"],
            wording.stock(room["data_name"]),
            _cards(room),
            {row["question"]: row["answer"] for row in answers},
            wording,
        )

    def rate(self, code: str, ratings: dict[str, tuple[str, str]]) -> None:
        """Each option's level and reason. A second rating of an option replaces the first."""
        with self._voting(code) as (connection, room):
            keys = {option.key for option in rows.OPTIONS.validate_json(room["options"])}
            for option, (level, reason) in ratings.items():
                require(option in keys, "That model is not in this room.")
                require(level in LEVELS, f"Choose high, medium or low for {option}.")
                require(len(reason) <= LONGEST_REASON, f"The reason for {option} is over {LONGEST_REASON} characters.")
                row = code, fingerprint(self.token), option, level, tidy(reason)
                connection.execute("INSERT OR REPLACE INTO ratings VALUES (?, ?, ?, ?, ?)", row)

    def answer(self, code: str, question: str, answer: str) -> None:
        """By their keys. A second answer to a question replaces the first."""
        with self._voting(code) as (connection, room):
            require(
                any(card.key == question and answer in card.answers for card in _cards(room)),
                "That answer is not in this room.",
            )
            row = code, fingerprint(self.token), question, answer
            connection.execute("INSERT OR REPLACE INTO answers VALUES (?, ?, ?, ?)", row)

    @contextmanager
    def _voting(self, code: str) -> Iterator[tuple[sqlite3.Connection, sqlite3.Row]]:
        with self.database.transaction(write=True) as connection:
            room = rows.find(connection, code)
            if not room["accepting"]:
                raise TooLate("Rating has closed, so this was not counted.")
            query = f"SELECT COUNT(*) FROM ({rows.PARTICIPANTS}) WHERE participant != :me"
            others = connection.execute(query, {"code": code, "me": fingerprint(self.token)}).fetchone()[0]
            require(others < rows.MOST_PARTICIPANTS, "This room is full.")
            yield connection, room


def _cards(room: sqlite3.Row) -> tuple[Card, ...]:
    poll, wording = rows.POLL.validate_json(room["poll"]), rows.WORDING.validate_json(room["wording"])
    return tuple(
        Card(question.key, wording.question(question), question.drawing, wording.answers(question))
        for question in (poll.questions if poll else ())
        if question.text not in wording.dropped
    )


def newest_wording(database: Database) -> Wording | None:
    """That of the newest room still to be revealed, if there is one."""
    with database.transaction() as connection:
        row = connection.execute("SELECT wording FROM rooms WHERE NOT revealed ORDER BY rowid DESC LIMIT 1").fetchone()
    return rows.WORDING.validate_json(row["wording"]) if row else None
