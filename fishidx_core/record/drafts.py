"""Work saved automatically on every change, so that a refresh or a crash loses nothing."""

from dataclasses import dataclass
from datetime import datetime

from fishidx_core.display.text import listed
from fishidx_core.meeting import Chair
from fishidx_core.meeting.rooms import fingerprint
from fishidx_core.record.saved import load, save
from fishidx_core.topics.workspace import Workspace

MOST_DRAFTS = 30


@dataclass(frozen=True)
class Draft:
    id: str
    changed: str
    label: str


def keep(chair: Chair, draft_id: str, work: Workspace) -> None:
    label = listed(dict.fromkeys(table.name for table in work.tables.values() if table.origin == "user"), 3)
    owner, now = fingerprint(chair.secret), f"{datetime.now():%Y-%m-%d %H:%M}"
    row = owner, draft_id, now, label or "sample data", save(work)
    with chair.database.transaction(write=True) as connection:
        connection.execute("INSERT OR REPLACE INTO drafts VALUES (?, ?, ?, ?, ?)", row)
        connection.execute(
            "DELETE FROM drafts WHERE chair = :owner AND rowid NOT IN "
            "(SELECT rowid FROM drafts WHERE chair = :owner ORDER BY rowid DESC LIMIT :most)",
            {"owner": owner, "most": MOST_DRAFTS},
        )


def recover(chair: Chair, draft_id: str) -> Workspace | None:
    with chair.database.transaction() as connection:
        query = "SELECT document FROM drafts WHERE chair = ? AND id = ?"
        row = connection.execute(query, (fingerprint(chair.secret), draft_id)).fetchone()
    return load(row["document"]) if row else None


def drafts_of(chair: Chair) -> list[Draft]:
    """Newest first."""
    with chair.database.transaction() as connection:
        query = "SELECT id, changed, label FROM drafts WHERE chair = ? ORDER BY rowid DESC"
        return [Draft(*row) for row in connection.execute(query, [fingerprint(chair.secret)])]


def discard(chair: Chair, draft_id: str) -> None:
    with chair.database.transaction(write=True) as connection:
        connection.execute("DELETE FROM drafts WHERE chair = ? AND id = ?", (fingerprint(chair.secret), draft_id))
