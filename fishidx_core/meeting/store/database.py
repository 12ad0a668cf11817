"""The SQLite file that holds rooms, votes and automatically saved work."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from pathlib import Path

from fishidx_core.errors import InputError, require
from fishidx_core.locations import data_folder
from fishidx_core.meeting.store.schema import STEPS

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
