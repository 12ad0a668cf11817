"""The record of a waiting room as rows again. A record has counts and no phones, so each vote is given a seat."""

import sqlite3
from collections import Counter
from dataclasses import asdict, astuple
from itertools import cycle

from fishidx_core.errors import require
from fishidx_core.meeting.room import Room
from fishidx_core.meeting.store import rows

_PLAIN = ("code", "topic", "data_name", "data_checksum", "simulated", "opened", "accepting", "format", "votes_shown")


def restore(connection: sqlite3.Connection, room: Room, chair: str) -> None:
    """`chair` is the fingerprint of its new owner's secret."""
    _check_votes(room)
    row = {name: getattr(room, name) for name in _PLAIN} | rows.shown(room.options, room.poll, room.wording)
    rows.insert(connection, row | {"chair": chair})
    # Seats are dealt in turn, so all are used and the turnout stays. No phone's fingerprint looks like one.
    seats = cycle([f"seat {number}" for number in range(room.participants)])

    def insert(table: str, *values: object) -> None:
        connection.execute(f"INSERT INTO {table} VALUES (?{', ?' * len(values)})", (room.code, *values))

    for ballot in room.ballots:
        seat = next(seats)
        for question, answer in ballot.items():
            insert("answers", seat, question, answer)
    for question in room.answers.keys() - {question for ballot in room.ballots for question in ballot}:
        for answer in Counter(room.answers[question]).elements():
            insert("answers", next(seats), question, answer)
    for option, tally in room.phones.items():
        for level, count in asdict(tally).items():
            reasons = [one.text for one in room.reasons if (one.option, one.level) == (option, level)]
            for reason in reasons + [""] * (count - len(reasons)):
                insert("ratings", next(seats), option, level, reason)
    for option, tally in room.hands.items():
        insert("hands", option, *astuple(tally))
    for question, hands in room.raised.items():
        for answer, count in hands.items():
            insert("raised", question, answer, count)


def _check_votes(room: Room) -> None:
    by_phone = [*room.answers.values(), *map(asdict, room.phones.values())]
    by_hand = [*room.raised.values(), *map(asdict, room.hands.values())]
    numbers = [room.participants, *(count for counts in by_phone + by_hand for count in counts.values())]
    seats_needed = max(len(room.ballots), bool(room.reasons), *(sum(counts.values()) for counts in by_phone))
    require(
        all(0 <= number <= rows.MOST_PARTICIPANTS for number in numbers) and seats_needed <= room.participants,
        "A room in this file can't carry on, since its votes don't add up. Delete it on the Meeting page.",
    )
