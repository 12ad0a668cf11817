"""The SQLite file that holds rooms, ratings and automatically saved work."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path

from fishidx_core.errors import InputError, require
from fishidx_core.locations import data_folder

SCHEMA_VERSION = 1
_SCHEMA = (
    """CREATE TABLE rooms (
        code TEXT PRIMARY KEY, chair TEXT NOT NULL, topic TEXT NOT NULL, data_name TEXT NOT NULL,
        data_checksum TEXT NOT NULL, simulated INTEGER NOT NULL, opened TEXT NOT NULL, options TEXT NOT NULL,
        accepting INTEGER NOT NULL DEFAULT 1, revealed INTEGER NOT NULL DEFAULT 0, chosen TEXT, why TEXT)""",
    """CREATE TABLE ratings (
        code TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, participant TEXT NOT NULL, option TEXT NOT NULL,
        level TEXT NOT NULL CHECK (level IN ('high', 'medium', 'low')), reason TEXT NOT NULL,
        PRIMARY KEY (code, participant, option))""",
    """CREATE TABLE hands (
        code TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, option TEXT NOT NULL,
        high INTEGER NOT NULL, medium INTEGER NOT NULL, low INTEGER NOT NULL, PRIMARY KEY (code, option))""",
    """CREATE TABLE drafts (
        chair TEXT NOT NULL, id TEXT NOT NULL, changed TEXT NOT NULL, label TEXT NOT NULL, document BLOB NOT NULL,
        PRIMARY KEY (chair, id))""",
)
# SQLite's own wait for a busy file is a polling loop that can starve a writer; a lock queues them.
_writing = threading.Lock()


class Database:
    def __init__(self, path: Path | None = None) -> None:
        self.path = path or data_folder() / "meetings.sqlite"

    @contextmanager
    def transaction(self, write: bool = False) -> Iterator[sqlite3.Connection]:
        """Committed to disk when the block ends, or undone whole if it fails."""
        try:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path, timeout=30, isolation_level=None)) as connection:
                connection.row_factory = sqlite3.Row
                self._prepare(connection)
                with _writing if write else nullcontext(), connection:
                    connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                    yield connection
        except (sqlite3.Error, OSError) as error:
            raise InputError(f"The meeting database {self.path} can't be used: {error}.") from error

    def _prepare(self, connection: sqlite3.Connection) -> None:
        def version() -> int:
            return connection.execute("PRAGMA user_version").fetchone()[0]

        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA secure_delete = ON")
        if version() == 0:
            with _writing, connection:
                connection.execute("BEGIN IMMEDIATE")
                for statement in (*_SCHEMA, f"PRAGMA user_version = {SCHEMA_VERSION}") if version() == 0 else ():
                    connection.execute(statement)
        require(
            version() <= SCHEMA_VERSION,
            f"The meeting database {self.path} was made by a newer fishidx. Update fishidx to open it.",
        )
