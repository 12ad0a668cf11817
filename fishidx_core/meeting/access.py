"""Who may see which rooms and drafts, and who may change them.

Each browser has a secret, and owns what was made under it. Entering another browser's secret shares in what that one
owns. Entering the key kept in the data folder shows everything, for as long as that is the key, and owns nothing more.
"""

import hashlib
import os
import re
import secrets
from pathlib import Path

from fishidx_core.errors import InputError
from fishidx_core.meeting.database import Database, make_private

_LINKED = (
    "WITH RECURSIVE linked (who) AS (VALUES (:me) UNION SELECT sees FROM links JOIN linked ON links.chair = who) "
    "SELECT who FROM linked"
)
OWN = f"chair IN ({_LINKED})"
VISIBLE = f"({OWN} OR :key IN ({_LINKED}))"
"""These two are SQL conditions on a row of rooms or drafts, given the parameters from `identity`."""


def new_secret() -> str:
    return secrets.token_urlsafe(24)


def is_secret(text: object) -> bool:
    return isinstance(text, str) and bool(re.fullmatch(r"[\w-]{32}", text, re.ASCII))


def fingerprint(secret: str) -> str:
    """Only this is stored, so a copy of the database gives no one a secret."""
    return hashlib.sha256(secret.encode()).hexdigest()


def identity(database: Database, secret: str) -> dict[str, str]:
    return {"me": fingerprint(secret), "key": fingerprint(_key(database))}


def _key_path(database: Database) -> Path:
    return database.path.with_name("owner_key.txt")


def _key(database: Database) -> str:
    try:
        return _key_path(database).read_text(encoding="ascii", errors="replace").strip()
    except OSError:
        return ""


def key_file(database: Database) -> Path:
    """Made afresh if it is missing or spoilt, since being able to read the folder is all that it proves."""
    path = _key_path(database)
    make_private(path)
    try:
        if not is_secret(_key(database)):
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w") as file:
                file.write(f"{new_secret()}\n")
    except OSError as error:
        raise InputError(f"The key {path} can't be kept: {error.strerror or error}.") from error
    return path


def make_owner(database: Database, secret: str) -> None:
    key_file(database)
    unlock(database, secret, _key(database))


def unlock(database: Database, secret: str, typed: str) -> bool:
    """Whether `typed` is the folder's key or a secret in use. If so, `secret` is linked to it."""
    if not is_secret(typed):
        return False
    link = identity(database, secret) | {"typed": fingerprint(typed)}
    known = "VALUES (:key) UNION SELECT chair FROM rooms UNION SELECT chair FROM drafts UNION SELECT chair FROM links"
    with database.transaction(write=True) as connection:
        query = f"INSERT OR REPLACE INTO links SELECT :me, :typed WHERE :typed IN ({known})"
        return bool(connection.execute(query, link).rowcount)


def is_linked(database: Database, secret: str) -> bool:
    with database.transaction() as connection:
        query = "SELECT 1 FROM links WHERE ? IN (chair, sees)"
        return bool(connection.execute(query, [fingerprint(secret)]).fetchone())


def unlink(database: Database, secret: str) -> None:
    """Both ways: this browser sees only its own work again, and those that entered its secret lose sight of it."""
    with database.transaction(write=True) as connection:
        connection.execute("DELETE FROM links WHERE ? IN (chair, sees)", [fingerprint(secret)])


def locked(database: Database, secret: str) -> tuple[int, int]:
    """How many rooms, and how many drafts, this secret can't see."""
    count = f"SELECT COUNT(*) FROM {{}} WHERE NOT {VISIBLE}"
    with database.transaction() as connection:
        query = f"SELECT ({count.format('rooms')}), ({count.format('drafts')})"
        return tuple(connection.execute(query, identity(database, secret)).fetchone())
