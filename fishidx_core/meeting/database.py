"""The SQLite file that holds rooms, votes and automatically saved work, and its tables."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from pathlib import Path

from fishidx_core.errors import InputError, require
from fishidx_core.locations import data_folder

# The steps that take the tables from each version to the next. A released step never changes.
_TO_VERSION_1 = (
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

_TO_VERSION_2 = (
    "ALTER TABLE rooms ADD COLUMN format TEXT NOT NULL DEFAULT 'models'",
    "ALTER TABLE rooms ADD COLUMN poll TEXT NOT NULL DEFAULT 'null'",
    "ALTER TABLE rooms ADD COLUMN refit TEXT NOT NULL DEFAULT 'null'",
    "ALTER TABLE rooms ADD COLUMN wording TEXT NOT NULL DEFAULT '{}'",
    "ALTER TABLE rooms ADD COLUMN votes_shown INTEGER NOT NULL DEFAULT 0",
    "CREATE INDEX rooms_by_data ON rooms (data_checksum)",
    """CREATE TABLE answers (
        code TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, participant TEXT NOT NULL, question TEXT NOT NULL,
        answer TEXT NOT NULL, PRIMARY KEY (code, participant, question))""",
    """CREATE TABLE raised (
        code TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE, question TEXT NOT NULL, answer TEXT NOT NULL,
        hands INTEGER NOT NULL, PRIMARY KEY (code, question, answer))""",
    "CREATE TABLE room_work (code TEXT PRIMARY KEY REFERENCES rooms ON DELETE CASCADE, document BLOB NOT NULL)",
    "CREATE TABLE links (chair TEXT NOT NULL, sees TEXT NOT NULL, PRIMARY KEY (chair, sees))",
    "ALTER TABLE drafts ADD COLUMN revision INTEGER NOT NULL DEFAULT 0",
    "ALTER TABLE drafts ADD COLUMN rooms TEXT NOT NULL DEFAULT '[]'",
    "UPDATE drafts SET revision = rowid",
    # Version 1 could hold one id under two secrets. Both are kept.
    "UPDATE drafts SET id = id || '-' || rowid WHERE rowid NOT IN (SELECT MAX(rowid) FROM drafts GROUP BY id)",
    "CREATE UNIQUE INDEX drafts_by_id ON drafts (id)",
    "CREATE INDEX drafts_by_revision ON drafts (revision, chair, label)",
    "CREATE TABLE contents (key TEXT PRIMARY KEY, packed TEXT NOT NULL)",
    """CREATE TABLE uses (
        key TEXT NOT NULL, draft TEXT REFERENCES drafts (id) ON DELETE CASCADE,
        room TEXT REFERENCES rooms ON DELETE CASCADE)""",
    "CREATE INDEX uses_by_key ON uses (key)",
    "CREATE INDEX uses_by_draft ON uses (draft)",
    """CREATE TRIGGER forget_unused AFTER DELETE ON uses WHEN NOT EXISTS (SELECT 1 FROM uses WHERE key = OLD.key)
        BEGIN DELETE FROM contents WHERE key = OLD.key; END""",
)

_TO_VERSION_3 = (
    "ALTER TABLE rooms ADD COLUMN refits TEXT NOT NULL DEFAULT '{}'",
    "CREATE INDEX rooms_waiting ON rooms (chair) WHERE NOT revealed",
    # Version 2 didn't note which key had made these links, so it may have been replaced since.
    "DELETE FROM links WHERE sees = '*'",
)

STEPS = (_TO_VERSION_1, _TO_VERSION_2, _TO_VERSION_3)
SCHEMA_VERSION = len(STEPS)
# SQLite's own wait for a busy file is a polling loop that can starve a writer; a lock queues them.
_writing = threading.Lock()


def make_private(path: Path) -> None:
    """The file may be missing, another user's, or on a disk that has no permissions."""
    with suppress(OSError):
        if (mode := path.stat().st_mode) & 0o077:
            path.chmod(mode & 0o700)


class Database:
    def __init__(self, path: Path | None = None) -> None:
        self.path = path or data_folder() / "meetings.sqlite"

    @contextmanager
    def transaction(self, write: bool = False) -> Iterator[sqlite3.Connection]:
        """Committed to disk when the block ends, or undone whole if it fails."""
        try:
            self._keep_private()
            with closing(sqlite3.connect(self.path, timeout=30, isolation_level=None)) as connection:
                connection.row_factory = sqlite3.Row
                self._prepare(connection)
                with _writing if write else nullcontext(), connection:
                    connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                    yield connection
        except (sqlite3.Error, OSError) as error:
            raise InputError(f"The meeting database {self.path} can't be used: {error}.") from error

    def _keep_private(self) -> None:
        """The folder may be open to all. SQLite gives a new journal the database's own permissions."""
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Only a new file is opened here: closing one in use would drop SQLite's locks on it.
        with suppress(FileExistsError):
            self.path.touch(0o600, exist_ok=False)
        for ending in ("", "-journal", "-wal", "-shm"):
            make_private(Path(f"{self.path}{ending}"))

    def _prepare(self, connection: sqlite3.Connection) -> None:
        def version() -> int:
            return connection.execute("PRAGMA user_version").fetchone()[0]

        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA secure_delete = ON")
        if version() < SCHEMA_VERSION:
            # One transaction for every step, so that an interruption leaves the old database whole.
            with _writing, connection:
                connection.execute("BEGIN IMMEDIATE")
                for reached, step in list(enumerate(STEPS, 1))[version() :]:
                    for statement in (*step, f"PRAGMA user_version = {reached}"):
                        connection.execute(statement)
        require(
            version() <= SCHEMA_VERSION,
            f"The meeting database {self.path} was made by a newer fishidx. Update fishidx to open it.",
        )
