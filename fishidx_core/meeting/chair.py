"""What a chair can do with rooms."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import astuple, dataclass, replace
from datetime import datetime

from fishidx_core.data import Table
from fishidx_core.display.poll import Poll
from fishidx_core.display.results import Option
from fishidx_core.errors import require
from fishidx_core.meeting import rows
from fishidx_core.meeting.access import OWN, VISIBLE, fingerprint, identity
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.reveal import Refit
from fishidx_core.meeting.room import Format, Room, Tally
from fishidx_core.meeting.rows import MOST_PARTICIPANTS, NoSuchRoom, restore
from fishidx_core.meeting.urls import public_url
from fishidx_core.meeting.wording import LONGEST_WORDING, Wording

MOST_OPTIONS = 12
LONGEST_DECISION = 2000


@dataclass(frozen=True)
class Chair:
    """Whoever holds the secret. Another chair's room behaves as if it didn't exist, or with the key is read-only."""

    database: Database
    secret: str

    @property
    def me(self) -> dict[str, str]:
        """The parameters that `OWN` and `VISIBLE` need."""
        return identity(self.database, self.secret)

    def open_room(
        self,
        topic: str,
        table: Table,
        options: Sequence[Option],
        poll: Poll | None = None,
        wording: Wording = Wording(),
        once: bool = False,
    ) -> Room:
        """It takes the table's name, and with a poll starts on its questions. `once` gives back one already waiting."""
        require(
            2 <= len(options) <= MOST_OPTIONS or (poll and not options),
            f"A room can rate from 2 to {MOST_OPTIONS} models, and this list has {len(options)}.",
        )
        if poll and all(question.text in wording.dropped for question in poll.questions):
            wording = wording.revised({}, {question.text: True for question in poll.questions})
        row = {
            "code": rows.new_code(),
            "chair": fingerprint(self.secret),
            "topic": topic,
            "data_name": table.name,
            "data_checksum": table.checksum,
            "simulated": table.origin == "simulated",
            "opened": f"{datetime.now():%Y-%m-%d %H:%M}",
            "format": "questions" if poll else "models",
            **rows.shown(options, poll, wording),
        }
        with self.database.transaction(write=True) as connection:
            waiting = self.waiting(topic, table) if once else None
            if not waiting:
                rows.insert(connection, row)
        return self.room(waiting or str(row["code"]))

    def carry_on(self, saved: Room) -> Room:
        """A room of this chair's own, from the record of a waiting one. The same record always gives the same room.

        It has a new code, so that a file can't claim another chair's room or the phones that know its code.
        """
        code = rows.code_from(self.secret, repr(saved))
        with self.database.transaction(write=True) as connection:
            if not connection.execute("SELECT 1 FROM rooms WHERE code = ?", [code]).fetchone():
                restore(connection, replace(saved, code=code), fingerprint(self.secret))
        return self.room(code)

    def waiting(self, topic: str, table: Table) -> str | None:
        """The code of this chair's newest room on these data under this name, unless it has been revealed."""
        same = "data_checksum = :data AND data_name = :name AND topic = :topic"
        query = f"SELECT code, revealed FROM rooms WHERE {same} AND {OWN}"
        newest = self._select(query, data=table.checksum, name=table.name, topic=topic)[:1]
        return next((row["code"] for row in newest if not row["revealed"]), None)

    def waiting_rooms(self, with_simulated: bool = True) -> list[str]:
        """The codes of this chair's rooms that are still to be revealed. Cheap enough to ask every second."""
        waiting = self._select(f"SELECT code, simulated FROM rooms WHERE NOT revealed AND {OWN}")
        return [row["code"] for row in waiting if with_simulated or not row["simulated"]]

    def rename(self, codes: Sequence[str], stock: str) -> None:
        """Those of the rooms that are this chair's."""
        with self.database.transaction(write=True) as connection:
            query = f"UPDATE rooms SET data_name = :stock WHERE code IN (SELECT value FROM json_each(:codes)) AND {OWN}"
            connection.execute(query, self.me | {"stock": stock, "codes": json.dumps(list(codes))})

    def room(self, code: str) -> Room:
        with self.database.transaction() as connection:
            return rows.record(connection, self._visible(connection, code))

    def only_sees(self) -> set[str]:
        """The codes of other chairs' rooms, which the key shows."""
        return {row["code"] for row in self._select(f"SELECT code FROM rooms WHERE {VISIBLE} AND NOT {OWN}")}

    def take_over(self, code: str) -> None:
        """For a chair whose cookies were cleared. On a server the room would be some other visitor's."""
        require(not public_url(), "On a hosted dashboard, a room stays with the browser that opened it.")
        with self.database.transaction(write=True) as connection:
            self._visible(connection, code)
            connection.execute("UPDATE rooms SET chair = ? WHERE code = ?", (fingerprint(self.secret), code))

    def rooms(self, codes: Sequence[str] | None = None) -> list[Room]:
        """Newest first: all that this chair can see, or those among `codes`."""
        among = "" if codes is None else "code IN (SELECT value FROM json_each(:codes)) AND"
        with self.database.transaction() as connection:
            query = f"SELECT * FROM rooms WHERE {among} {VISIBLE} ORDER BY rowid DESC"
            found = connection.execute(query, self.me | {"codes": json.dumps(list(codes or ()))}).fetchall()
            return [rows.record(connection, row) for row in found]

    def set_accepting(self, code: str, accepting: bool) -> None:
        """A revealed room stays closed: votes count only while the statistics are unseen."""
        self._change(code, "UPDATE rooms SET accepting = ? AND NOT revealed WHERE code = ?", accepting)

    def show_votes(self, code: str, shown: bool) -> None:
        self._change(code, "UPDATE rooms SET votes_shown = ? WHERE code = ?", shown)

    def set_format(self, code: str, format: Format) -> None:
        with self._unrevealed(code) as (connection, room):
            require(room.poll if format == "questions" else room.options, f"This room has no {format} to show.")
            connection.execute("UPDATE rooms SET format = ? WHERE code = ?", (format, code))

    def reword(self, code: str, wording: Wording) -> None:
        with self._unrevealed(code) as (connection, room):
            require(
                not room.poll or any(question.text not in wording.dropped for question in room.poll.questions),
                "Keep at least one question.",
            )
            require(
                all(len(text) <= LONGEST_WORDING for text in wording.texts.values()),
                f"Keep each wording to {LONGEST_WORDING} characters.",
            )
            stored = rows.WORDING.dump_json(wording).decode()
            connection.execute("UPDATE rooms SET wording = ? WHERE code = ?", (stored, code))

    def reveal(self, code: str, refits: Mapping[str, Refit] | None = None) -> None:
        """The first reveal's figures stand for good. `refits` are as in `Room`."""
        self._change(
            code,
            "UPDATE rooms SET revealed = 1, accepting = 0, refits = ? WHERE code = ? AND NOT revealed",
            rows.REFITS.dump_json(dict(refits or {})).decode(),
        )

    def show_of_hands(self, code: str, tallies: dict[str, Tally]) -> None:
        with self._unrevealed(code) as (connection, room):
            require(set(tallies) <= {option.key for option in room.options}, "That model is not in this room.")
            _check_counts(count for tally in tallies.values() for count in astuple(tally))
            counts = [(code, option, *astuple(tally)) for option, tally in tallies.items()]
            connection.executemany("INSERT OR REPLACE INTO hands VALUES (?, ?, ?, ?, ?)", counts)

    def count_hands(self, code: str, question: str, hands: Mapping[str, int]) -> None:
        """By answer. It replaces that question's earlier count."""
        with self._unrevealed(code) as (connection, room):
            answers = {count.question.key: set(count.answers) for count in room.counts}
            require(question in answers and set(hands) <= answers[question], "That answer is not in this room.")
            _check_counts(hands.values())
            connection.execute("DELETE FROM raised WHERE code = ? AND question = ?", (code, question))
            connection.executemany(
                "INSERT INTO raised VALUES (?, ?, ?, ?)", [(code, question, *one) for one in hands.items()]
            )

    def decide(self, code: str, option: str, why: str) -> None:
        """`option` is a key of the room's `choices`."""
        room = self.room(code)
        require(room.revealed, "Reveal the statistics before recording a decision.")
        require(option in room.choices, "Choose one of this room's answers or models.")
        require(0 < len(why.strip()) <= LONGEST_DECISION, f"Say why, in at most {LONGEST_DECISION} characters.")
        self._change(code, "UPDATE rooms SET chosen = ?, why = ? WHERE code = ?", option, why.strip())

    def delete(self, code: str) -> None:
        self._change(code, "DELETE FROM rooms WHERE code = ?")

    def _change(self, code: str, statement: str, *values: object) -> None:
        with self.database.transaction(write=True) as connection:
            self._own(connection, code)
            connection.execute(statement, (*values, code))

    @contextmanager
    def _unrevealed(self, code: str) -> Iterator[tuple[sqlite3.Connection, Room]]:
        with self.database.transaction(write=True) as connection:
            room = rows.record(connection, self._own(connection, code))
            require(not room.revealed, "The statistics have been revealed, so the room's votes and words are final.")
            yield connection, room

    def _own(self, connection: sqlite3.Connection, code: str) -> sqlite3.Row:
        row = self._visible(connection, code)
        require(row["own"], "That room belongs to another browser. The key shows it, but can't change it.")
        return row

    def _visible(self, connection: sqlite3.Connection, code: str) -> sqlite3.Row:
        query = f"SELECT *, {OWN} AS own FROM rooms WHERE code = :code AND {VISIBLE}"
        row = connection.execute(query, self.me | {"code": code}).fetchone()
        if row is None:
            raise NoSuchRoom
        return row

    def _select(self, query: str, **parameters: str) -> list[sqlite3.Row]:
        """Newest first."""
        with self.database.transaction() as connection:
            return connection.execute(f"{query} ORDER BY rowid DESC", self.me | parameters).fetchall()


def _check_counts(counts: Iterable[int]) -> None:
    require(all(0 <= count <= MOST_PARTICIPANTS for count in counts), f"Counts must lie from 0 to {MOST_PARTICIPANTS}.")
