"""A room as the database's rows, and back."""

import hmac
import math
import re
import secrets
import sqlite3
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, astuple, replace
from itertools import cycle

from pydantic import TypeAdapter

from fishidx_core.aliases import Estimate
from fishidx_core.display.poll import Poll
from fishidx_core.display.results import LEVELS, Option
from fishidx_core.errors import InputError, require
from fishidx_core.meeting.reveal import Refit
from fishidx_core.meeting.room import Decision, Reason, Room, Tally
from fishidx_core.meeting.wording import PHRASES, Wording

CODE_LETTERS = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"
"""Without 0, O, 1, I and L, which look alike from the back of a room."""
MOST_PARTICIPANTS = 2000
OPTIONS = TypeAdapter(tuple[Option, ...])
POLL: TypeAdapter[Poll | None] = TypeAdapter(Poll | None)
REFITS = TypeAdapter(dict[str, Refit])
WORDING = TypeAdapter(Wording)
PARTICIPANTS = (
    "SELECT participant FROM ratings WHERE code = :code UNION SELECT participant FROM answers WHERE code = :code"
)


class NoSuchRoom(InputError):
    def __init__(self) -> None:
        super().__init__(PHRASES["no_room"])


def tidy_code(typed: str) -> str:
    letters = re.sub(r"[^A-Z0-9]", "", typed[:40].upper())
    return f"{letters[:4]}-{letters[4:]}"


def new_code() -> str:
    return tidy_code("".join(secrets.choice(CODE_LETTERS) for _ in range(8)))


def code_from(secret: str, text: str) -> str:
    """Always the same for these two, and as hard to guess or to choose as a new code."""
    digest = hmac.digest(secret.encode(), ascii(text).encode(), "sha256")
    return tidy_code("".join(CODE_LETTERS[byte % len(CODE_LETTERS)] for byte in digest[:8]))


def finite(figure: Estimate) -> Estimate:
    """JSON has no NaN, so a range that can't be given has no width."""
    estimate, lower, upper = map(float, figure)
    require(math.isfinite(estimate), "These data give no figure.")
    return (estimate, lower, upper) if math.isfinite(lower) and math.isfinite(upper) else (estimate, estimate, estimate)


def storable(poll: Poll) -> Poll:
    require(poll.questions, "These data raise no question to ask.")
    questions = tuple(
        one if all(map(math.isfinite, one.data_say.values())) else replace(one, data_say={}) for one in poll.questions
    )
    return replace(poll, questions=questions, answer=finite(poll.answer))


def shown(options: Sequence[Option], poll: Poll | None, wording: Wording) -> dict[str, str]:
    """The columns for what is put to a room."""
    return {
        "options": OPTIONS.dump_json(tuple(options)).decode(),
        "poll": POLL.dump_json(storable(poll) if poll else None).decode(),
        "wording": WORDING.dump_json(wording).decode(),
    }


def insert(connection: sqlite3.Connection, room: Mapping[str, object]) -> None:
    connection.execute(f"INSERT INTO rooms ({', '.join(room)}) VALUES (:{', :'.join(room)})", dict(room))


def find(connection: sqlite3.Connection, code: str) -> sqlite3.Row:
    row = connection.execute("SELECT * FROM rooms WHERE code = ?", [code]).fetchone()
    if row is None:
        raise NoSuchRoom
    return row


def record(connection: sqlite3.Connection, room: sqlite3.Row) -> Room:
    code, options = room["code"], OPTIONS.validate_json(room["options"])
    poll = POLL.validate_json(room["poll"])
    # Sorted by text, so that the order doesn't tell who wrote what.
    ratings = connection.execute("SELECT * FROM ratings WHERE code = ? ORDER BY option, reason", [code]).fetchall()
    counts = Counter((row["option"], row["level"]) for row in ratings)
    hands = connection.execute("SELECT * FROM hands WHERE code = ?", [code])

    def by_question(query: str) -> dict[str, dict[str, int]]:
        found: dict[str, dict[str, int]] = {}
        for question, answer, count in connection.execute(f"{query} ORDER BY 1, 2", [code]):
            found.setdefault(question, {})[answer] = count
        return found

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
        participants=connection.execute(f"SELECT COUNT(*) FROM ({PARTICIPANTS})", {"code": code}).fetchone()[0],
        accepting=bool(room["accepting"]),
        revealed=bool(room["revealed"]),
        decision=Decision(room["chosen"], room["why"]) if room["chosen"] else None,
        format=room["format"],
        poll=poll,
        refit=POLL.validate_json(room["refit"]),
        wording=WORDING.validate_json(room["wording"]),
        answers=by_question("SELECT question, answer, COUNT(*) FROM answers WHERE code = ? GROUP BY 1, 2"),
        raised=by_question("SELECT question, answer, hands FROM raised WHERE code = ? AND hands > 0"),
        votes_shown=bool(room["votes_shown"]),
        refits=REFITS.validate_json(room["refits"]),
        ballots=_ballots(connection, code, poll) if poll else (),
    )


def _ballots(connection: sqlite3.Connection, code: str, poll: Poll) -> tuple[dict[str, str], ...]:
    """Sorted, so that the order doesn't tell whose is which."""
    by_phone: dict[str, dict[str, str]] = {}
    for key in (question.key for question in poll.questions if question.personal):
        for row in connection.execute("SELECT * FROM answers WHERE code = ? AND question = ?", (code, key)):
            by_phone.setdefault(row["participant"], {})[key] = row["answer"]
    return tuple(sorted(by_phone.values(), key=lambda ballot: list(ballot.items())))


_PLAIN = ("code", "topic", "data_name", "data_checksum", "simulated", "opened", "accepting", "format", "votes_shown")


def restore(connection: sqlite3.Connection, room: Room, chair: str) -> None:
    """A waiting room's record as rows again, owned by the secret whose fingerprint is `chair`."""
    _check_votes(room)
    row = {name: getattr(room, name) for name in _PLAIN} | shown(room.options, room.poll, room.wording)
    insert(connection, row | {"chair": chair})
    # A record has counts and no phones, so each vote is given a seat.
    # Seats are dealt in turn, so all are used and the turnout stays. No phone's fingerprint looks like one.
    seats = cycle([f"seat {number}" for number in range(room.participants)])

    def add(table: str, *values: object) -> None:
        connection.execute(f"INSERT INTO {table} VALUES (?{', ?' * len(values)})", (room.code, *values))

    for ballot in room.ballots:
        seat = next(seats)
        for question, answer in ballot.items():
            add("answers", seat, question, answer)
    for question in room.answers.keys() - {question for ballot in room.ballots for question in ballot}:
        for answer in Counter(room.answers[question]).elements():
            add("answers", next(seats), question, answer)
    for option, tally in room.phones.items():
        for level, count in asdict(tally).items():
            reasons = [one.text for one in room.reasons if (one.option, one.level) == (option, level)]
            for reason in reasons + [""] * (count - len(reasons)):
                add("ratings", next(seats), option, level, reason)
    for option, tally in room.hands.items():
        add("hands", option, *astuple(tally))
    for question, hands in room.raised.items():
        for answer, count in hands.items():
            add("raised", question, answer, count)


def _check_votes(room: Room) -> None:
    by_phone = [*room.answers.values(), *map(asdict, room.phones.values())]
    by_hand = [*room.raised.values(), *map(asdict, room.hands.values())]
    numbers = [room.participants, *(count for counts in by_phone + by_hand for count in counts.values())]
    seats_needed = max(len(room.ballots), bool(room.reasons), *(sum(counts.values()) for counts in by_phone))
    require(
        all(0 <= number <= MOST_PARTICIPANTS for number in numbers) and seats_needed <= room.participants,
        "A room in this file can't carry on, since its votes don't add up. Delete it on the Meeting page.",
    )
