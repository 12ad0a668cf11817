"""Who may see which rooms and drafts.

Each browser has a secret, and sees what was made under it. Entering another secret adds what that one sees, and
entering the key kept in the data folder adds everything. Nothing changes hands, so nothing is ever orphaned.
"""

import hashlib
import os
import re
import secrets
from pathlib import Path

from fishidx_core.errors import InputError
from fishidx_core.meeting.store.database import Database

_EVERYONE = "*"
_SEEN = (
    "WITH RECURSIVE seen (who) AS (VALUES (:me) UNION SELECT sees FROM links JOIN seen ON links.chair = who) "
    "SELECT who FROM seen"
)
VISIBLE = f"(chair IN ({_SEEN}) OR '{_EVERYONE}' IN ({_SEEN}))"
"""An SQL condition on a row of rooms or drafts, given the fingerprint `me`."""


def new_secret() -> str:
    return secrets.token_urlsafe(24)


def is_secret(text: object) -> bool:
    return isinstance(text, str) and bool(re.fullmatch(r"[\w-]{32}", text, re.ASCII))


def fingerprint(secret: str) -> str:
    """Only this is stored, so a copy of the database gives no one a secret."""
    return hashlib.sha256(secret.encode()).hexdigest()


def key_file(database: Database) -> Path:
    """Made afresh if it is missing or spoilt, since being able to read the folder is all that it proves."""
    path = database.path.with_name("owner_key.txt")
    try:
        if not (path.exists() and is_secret(path.read_text(encoding="ascii", errors="replace").strip())):
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w") as file:
                file.write(f"{new_secret()}\n")
    except OSError as error:
        raise InputError(f"The key {path} can't be kept: {error.strerror or error}.") from error
    return path


def make_owner(database: Database, secret: str) -> None:
    with database.transaction(write=True) as connection:
        connection.execute("INSERT OR IGNORE INTO links VALUES (?, ?)", (fingerprint(secret), _EVERYONE))


def unlock(database: Database, secret: str, typed: str) -> bool:
    """Whether `typed` is the folder's key or a secret in use. If so, `secret` sees its work from now on."""
    if not is_secret(typed):
        return False
    if secrets.compare_digest(typed, key_file(database).read_text(encoding="ascii").strip()):
        make_owner(database, secret)
        return True
    with database.transaction(write=True) as connection:
        query = "SELECT chair FROM rooms UNION SELECT chair FROM drafts UNION SELECT chair FROM links"
        known = bool(connection.execute(f"SELECT ? IN ({query})", [fingerprint(typed)]).fetchone()[0])
        if known:
            connection.execute("INSERT OR IGNORE INTO links VALUES (?, ?)", (fingerprint(secret), fingerprint(typed)))
    return known


def locked(database: Database, secret: str) -> tuple[int, int]:
    """How many rooms, and how many drafts, this secret can't see."""
    count = f"SELECT COUNT(*) FROM {{}} WHERE NOT {VISIBLE}"
    with database.transaction() as connection:
        query = f"SELECT ({count.format('rooms')}), ({count.format('drafts')})"
        return tuple(connection.execute(query, {"me": fingerprint(secret)}).fetchone())
