"""Workspaces in the database. A table's rows are stored once, for as long as any draft or room uses them."""

import json
import sqlite3
from collections.abc import Callable, Sequence
from typing import Literal

from fishidx_core import __version__
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.room import Room
from fishidx_core.record import document
from fishidx_core.record.packing import pack
from fishidx_core.record.saved import VERSION
from fishidx_core.topics.workspace import Workspace

_AMONG = "IN (SELECT value FROM json_each(?))"
_WRITER = {"version": VERSION, "fishidx": __version__}


class Entry:
    """A workspace made ready to store. New tables are packed here, so that phones never wait on that."""

    def __init__(self, database: Database, work: Workspace) -> None:
        body, self._tables = document.written(work)
        self.document = json.dumps({**_WRITER, "work": body}).encode()
        with database.transaction() as connection:
            missing = self._missing(connection)
        self._packed = {key: pack(self._tables[key]) for key in missing}

    def _missing(self, connection: sqlite3.Connection) -> set[str]:
        held = connection.execute(f"SELECT key FROM contents WHERE key {_AMONG}", [json.dumps(list(self._tables))])
        return set(self._tables) - {row["key"] for row in held}

    def keep_tables(self, connection: sqlite3.Connection, user: Literal["draft", "room"], name: str) -> None:
        for key in self._missing(connection):
            packed = self._packed.get(key) or pack(self._tables[key])
            connection.execute("INSERT INTO contents VALUES (?, ?)", (key, packed))
        used = {row["key"] for row in connection.execute(f"SELECT key FROM uses WHERE {user} = ?", [name])}
        wanted = set(self._tables)
        connection.executemany(f"INSERT INTO uses (key, {user}) VALUES (?, ?)", [(key, name) for key in wanted - used])
        connection.executemany(f"DELETE FROM uses WHERE key = ? AND {user} = ?", [(key, name) for key in used - wanted])


def keep_room_work(database: Database, code: str, seen: Workspace) -> bool:
    """The work on which a room was opened. False, and nothing changes, if it has one already."""
    entry = Entry(database, seen)
    with database.transaction(write=True) as connection:
        first = connection.execute("INSERT OR IGNORE INTO room_work VALUES (?, ?)", (code, entry.document)).rowcount
        if first:
            entry.keep_tables(connection, "room", code)
    return bool(first)


def fetch(
    database: Database, query: str, parameters: dict[str, str], live: Callable[[sqlite3.Row], Sequence[Room]]
) -> tuple[list[Workspace], sqlite3.Row] | None:
    """The work on each stock in the `document` column of the query's first row, with its `live` rooms; and that row."""
    with database.transaction() as connection:
        row = connection.execute(query, parameters).fetchone()
        if row is None:
            return None
        stored = json.loads(row["document"])
        keys = [table.get("key") for table in stored["work"]["tables"]]  # Version 1 has its rows in the document.
        contents = dict(connection.execute(f"SELECT * FROM contents WHERE key {_AMONG}", [json.dumps(keys)]).fetchall())
    return document.read(stored["work"], stored["version"], contents.__getitem__, live(row))[0], row


def is_earlier(row: sqlite3.Row) -> bool:
    """Whether another release wrote a row that `fetch` gave."""
    return json.loads(row["document"]).get("fishidx") != __version__
