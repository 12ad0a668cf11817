"""What a chair can do with rooms, and the little that a participant can."""

import hashlib
import re
import secrets
import sqlite3
from collections import Counter
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from datetime import datetime

from pydantic import TypeAdapter

from fishidx_core.data import Table
from fishidx_core.display.results import LEVELS, Level, Option, Sketch
from fishidx_core.errors import InputError, require
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.room import Decision, Reason, Room, Tally

CODE_LETTERS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"
"""Without 0, O, 1, I and L, which look alike from the back of a room."""
MOST_OPTIONS = 12
MOST_PARTICIPANTS = 2000
LONGEST_REASON = 300
LONGEST_DECISION = 2000
_OPTIONS = TypeAdapter(tuple[Option, ...])


class NoSuchRoom(InputError):
    def __init__(self) -> None:
        super().__init__("There is no room with that code.")


def new_secret() -> str:
    return secrets.token_urlsafe(24)


def is_secret(text: object) -> bool:
    return isinstance(text, str) and bool(re.fullmatch(r"[\w-]{32}", text, re.ASCII))


def fingerprint(secret: str) -> str:
    """Only this is stored, so a copy of the database gives no one a secret."""
    return hashlib.sha256(secret.encode()).hexdigest()


def tidy_code(typed: str) -> str:
    letters = re.sub(r"[^A-Z0-9]", "", typed[:40].upper())
    return f"{letters[:4]}-{letters[4:]}"


@dataclass(frozen=True)
class Chair:
    """Whoever holds the secret. Another chair's room behaves as if it didn't exist."""

    database: Database
    secret: str

    def open_room(self, topic: str, table: Table, options: Sequence[Option]) -> Room:
        require(
            2 <= len(options) <= MOST_OPTIONS,
            f"A room can rate from 2 to {MOST_OPTIONS} models, and this list has {len(options)}.",
        )
        code = tidy_code("".join(secrets.choice(CODE_LETTERS) for _ in range(8)))
        about = topic, table.name, table.checksum, table.origin == "simulated", f"{datetime.now():%Y-%m-%d %H:%M}"
        with self.database.transaction(write=True) as connection:
            connection.execute(
                "INSERT INTO rooms (code, chair, topic, data_name, data_checksum, simulated, opened, options) "
                "VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                (code, fingerprint(self.secret), *about, _OPTIONS.dump_json(tuple(options)).decode()),
            )
        return self.room(code)

    def room(self, code: str) -> Room:
        with self.database.transaction() as connection:
            return _record(connection, self._own(connection, code))

    def rooms(self, codes: Sequence[str] | None = None) -> list[Room]:
        """Newest first: all of this chair's, or those among `codes`."""
        with self.database.transaction() as connection:
            rows = connection.execute(
                "SELECT * FROM rooms WHERE chair = ? ORDER BY rowid DESC", [fingerprint(self.secret)]
            )
            return [_record(connection, row) for row in rows.fetchall() if codes is None or row["code"] in codes]

    def set_accepting(self, code: str, accepting: bool) -> None:
        """A revealed room stays closed: ratings count only while the statistics are unseen."""
        self._change(code, "UPDATE rooms SET accepting = ? AND NOT revealed WHERE code = ?", accepting)

    def reveal(self, code: str) -> None:
        self._change(code, "UPDATE rooms SET revealed = 1, accepting = 0 WHERE code = ?")

    def show_of_hands(self, code: str, tallies: dict[str, Tally]) -> None:
        room = self.room(code)
        require(not room.revealed, "The statistics have been revealed, so the ratings are final.")
        require(set(tallies) <= {option.key for option in room.options}, "That model is not in this room.")
        counts = [count for tally in tallies.values() for count in astuple(tally)]
        require(
            all(0 <= count <= MOST_PARTICIPANTS for count in counts), f"Counts must lie from 0 to {MOST_PARTICIPANTS}."
        )
        with self.database.transaction(write=True) as connection:
            rows = [(code, option, *astuple(tally)) for option, tally in tallies.items()]
            connection.executemany("INSERT OR REPLACE INTO hands VALUES (?, ?, ?, ?, ?)", rows)

    def decide(self, code: str, option: str, why: str) -> None:
        room = self.room(code)
        require(room.revealed, "Reveal the statistics before recording a decision.")
        require(option in {one.key for one in room.options}, "Choose one of this room's models.")
        require(0 < len(why.strip()) <= LONGEST_DECISION, f"Say why, in at most {LONGEST_DECISION} characters.")
        self._change(code, "UPDATE rooms SET chosen = ?, why = ? WHERE code = ?", option, why.strip())

    def delete(self, code: str) -> None:
        self._change(code, "DELETE FROM rooms WHERE code = ?")

    def _change(self, code: str, statement: str, *values: object) -> None:
        with self.database.transaction(write=True) as connection:
            self._own(connection, code)
            connection.execute(statement, (*values, code))

    def _own(self, connection: sqlite3.Connection, code: str) -> sqlite3.Row:
        row = _find(connection, code)
        if not secrets.compare_digest(row["chair"], fingerprint(self.secret)):
            raise NoSuchRoom
        return row


@dataclass(frozen=True)
class Ballot:
    """All that a participant may see."""

    code: str
    accepting: bool
    simulated: bool
    options: list[tuple[str, str, Sketch]]
    """Each one's name, sentence and picture."""
    own: dict[str, tuple[Level, str]]


@dataclass(frozen=True)
class Participant:
    """Known only by a random token that the phone keeps."""

    database: Database
    token: str

    def ballot(self, code: str) -> Ballot:
        with self.database.transaction() as connection:
            room = _find(connection, code)
            rows = connection.execute(
                "SELECT * FROM ratings WHERE code = ? AND participant = ?", (code, fingerprint(self.token))
            )
            own = {row["option"]: (row["level"], row["reason"]) for row in rows}
        options = [(option.key, option.sentence, option.sketch) for option in _OPTIONS.validate_json(room["options"])]
        return Ballot(code, bool(room["accepting"]), bool(room["simulated"]), options, own)

    def rate(self, code: str, ratings: dict[str, tuple[str, str]]) -> None:
        """Each option's level and reason. A second rating of an option replaces the first."""
        with self.database.transaction(write=True) as connection:
            room, me = _find(connection, code), fingerprint(self.token)
            require(room["accepting"], "Rating has closed, so this was not counted.")
            others = "SELECT COUNT(DISTINCT participant) FROM ratings WHERE code = ? AND participant != ?"
            require(connection.execute(others, (code, me)).fetchone()[0] < MOST_PARTICIPANTS, "This room is full.")
            keys = {option.key for option in _OPTIONS.validate_json(room["options"])}
            for option, (level, reason) in ratings.items():
                require(option in keys, "That model is not in this room.")
                require(level in LEVELS, f"Choose high, medium or low for {option}.")
                require(len(reason) <= LONGEST_REASON, f"The reason for {option} is over {LONGEST_REASON} characters.")
                text = " ".join("".join(letter if letter.isprintable() else " " for letter in reason).split())
                connection.execute(
                    "INSERT OR REPLACE INTO ratings VALUES (?, ?, ?, ?, ?)", (code, me, option, level, text)
                )


def _find(connection: sqlite3.Connection, code: str) -> sqlite3.Row:
    row = connection.execute("SELECT * FROM rooms WHERE code = ?", [code]).fetchone()
    if row is None:
        raise NoSuchRoom
    return row


def _record(connection: sqlite3.Connection, room: sqlite3.Row) -> Room:
    code, options = room["code"], _OPTIONS.validate_json(room["options"])
    # Sorted by text, so that the order doesn't tell who wrote what.
    ratings = connection.execute("SELECT * FROM ratings WHERE code = ? ORDER BY option, reason", [code]).fetchall()
    counts = Counter((row["option"], row["level"]) for row in ratings)
    hands = connection.execute("SELECT * FROM hands WHERE code = ?", [code])
    return Room(
        code=code,
        topic=room["topic"],
        data_name=room["data_name"],
        data_checksum=room["data_checksum"],
        simulated=bool(room["simulated"]),
        opened=room["opened"],
        options=options,
        phones={option.key: Tally(*(counts[option.key, level] for level in LEVELS)) for option in options},
        hands={row["option"]: Tally(row["high"], row["medium"], row["low"]) for row in hands},
        reasons=tuple(Reason(row["option"], row["level"], row["reason"]) for row in ratings if row["reason"]),
        participants=len({row["participant"] for row in ratings}),
        accepting=bool(room["accepting"]),
        revealed=bool(room["revealed"]),
        decision=Decision(room["chosen"], room["why"]) if room["chosen"] else None,
    )
