"""Work saved automatically on every change, so that a refresh or a crash loses nothing."""

import json
import secrets
import sqlite3
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime

from fishidx_core.errors import InputError, require
from fishidx_core.meeting.access import OWN, VISIBLE
from fishidx_core.meeting.chair import Chair
from fishidx_core.meeting.room import Room
from fishidx_core.record import store
from fishidx_core.record.saved import several_stocks
from fishidx_core.topics.workspace import Workspace

MOST_DRAFTS = 30
"""Of the user's own data, and as many again of the samples, so that trying things out never pushes real work out."""
SAMPLES = "sample data"
_UNCHANGED = "SELECT 1 FROM drafts WHERE id = :id AND revision = :earlier AND document = :document AND rooms = :rooms"
_REPLACE = (
    "UPDATE drafts SET changed = :changed, label = :label, document = :document, revision = :revision, "
    f"rooms = :rooms WHERE id = :id AND revision = :earlier AND {OWN}"
)
_OF_ITS_SORT = (
    "FROM drafts WHERE chair = :me AND (label LIKE :samples OR label = '') = (:label LIKE :samples OR :label = '')"
)
_DROP_OLDEST = (
    f"DELETE FROM drafts WHERE rowid = (SELECT MIN(rowid) {_OF_ITS_SORT}) AND (SELECT COUNT(*) {_OF_ITS_SORT}) > :most"
)


@dataclass(frozen=True)
class Draft:
    id: str
    changed: str = field(compare=False)
    label: str
    revision: int
    """Rises with every change to any draft."""
    is_earlier: bool = field(default=False, compare=False)
    """Whether another release wrote it. Only `recover` says."""
    remark: str = field(default="", compare=False)
    """From the `recover` that parted older work into its stocks."""


def keep(chair: Chair, work: Workspace, earlier: Draft | None = None, live: Collection[str] = ()) -> Draft:
    """Replaces `earlier` only if it is this chair's and unchanged since; otherwise the work becomes a new draft.

    The `live` rooms are in the database already, so only their codes are kept.
    """
    draft = _write(chair, work, earlier, live)
    if not earlier or draft.id != earlier.id:
        with chair.database.transaction(write=True) as connection:
            connection.execute(
                _DROP_OLDEST, chair.me | {"samples": f"%{SAMPLES}", "label": draft.label, "most": MOST_DRAFTS}
            )
    return draft


def set_apart(chair: Chair, work: Workspace, others: Sequence[Workspace]) -> str:
    """Gives each other stock of older work a draft, which pushes none out. Returns what to tell the user."""
    for other in others:
        _write(chair, other, None, [room.code for room in chair.rooms([room.code for room in other.rooms])])
    return f"{several_stocks(work, others)} Each is under “Earlier work” on the Save page." if others else ""


def _write(chair: Chair, work: Workspace, earlier: Draft | None, live: Collection[str]) -> Draft:
    label, now = work.stock.name + f", {SAMPLES}" * work.stock.is_example, _now()
    records = tuple(room for room in work.rooms if room.code not in live)
    entry = store.Entry(chair.database, replace(work, rooms=records))
    with chair.database.transaction(write=True) as connection:
        revision = connection.execute("SELECT COALESCE(MAX(revision), 0) + 1 FROM drafts").fetchone()[0]
        row = chair.me | {"changed": now, "label": label, "document": entry.document, "revision": revision}
        row["rooms"] = json.dumps([room.code for room in work.rooms])
        based_on = row | {"id": earlier.id, "earlier": earlier.revision} if earlier else {}
        if earlier and connection.execute(_UNCHANGED, based_on).fetchone():
            _make_newest(connection, chair, earlier.id)
            return earlier
        if earlier and connection.execute(_REPLACE, based_on).rowcount:
            draft_id = earlier.id
            _make_newest(connection, chair, draft_id)
        else:
            draft_id = secrets.token_hex(6)
            connection.execute(
                "INSERT INTO drafts VALUES (:me, :id, :changed, :label, :document, :revision, :rooms)",
                row | {"id": draft_id},
            )
        entry.keep_tables(connection, "draft", draft_id)
    return Draft(draft_id, now, label, revision)


def touch(chair: Chair, draft: Draft) -> None:
    """For work that has moved on outside its draft, as when its room is decided. No other tab goes stale by it."""
    with chair.database.transaction(write=True) as connection:
        _make_newest(connection, chair, draft.id)


def _now() -> str:
    return f"{datetime.now():%Y-%m-%d %H:%M}"


def _make_newest(connection: sqlite3.Connection, chair: Chair, draft_id: str) -> None:
    query = f"UPDATE drafts SET rowid = (SELECT MAX(rowid) + 1 FROM drafts), changed = :now WHERE id = :id AND {OWN}"
    connection.execute(query, chair.me | {"now": _now(), "id": draft_id})


def recover(chair: Chair, draft_id: str) -> tuple[Workspace, Draft] | None:
    """An older draft that holds several stocks becomes a draft for each."""

    def live(row: sqlite3.Row) -> list[Room]:
        return chair.rooms(json.loads(row["rooms"]))

    def as_it_stands(work: Workspace) -> Workspace:
        rooms = {room.code: room for room in (*work.rooms, *chair.rooms([room.code for room in work.rooms]))}
        return work.with_rooms(rooms[code] for code in json.loads(row["rooms"]) or rooms if code in rooms)

    query = f"SELECT * FROM drafts WHERE id = :id AND {VISIBLE}"
    if not (found := store.fetch(chair.database, query, chair.me | {"id": draft_id}, live)):
        return None
    works, row = found
    work, *others = map(as_it_stands, works)
    draft, remark = Draft(row["id"], row["changed"], row["label"], row["revision"]), set_apart(chair, work, others)
    if others:
        draft = _write(chair, work, draft, [room.code for room in live(row)])
    return work, replace(draft, is_earlier=store.is_earlier(row), remark=remark)


def newer(chair: Chair, draft: Draft) -> tuple[Workspace, Draft] | None:
    """The draft as another tab has left it, if it has changed. Cheap enough to ask every second."""
    with chair.database.transaction() as connection:
        query = "SELECT 1 FROM drafts WHERE id = ? AND revision != ?"
        changed = connection.execute(query, (draft.id, draft.revision)).fetchone()
    return recover(chair, draft.id) if changed else None


def drafts_of(chair: Chair, room: str = "") -> list[Draft]:
    """Newest first: all, or those that hold the room with this code."""
    holding = "(instr(rooms, :room) OR instr(document, CAST(:room AS BLOB))) AND" if room else ""
    with chair.database.transaction() as connection:
        query = f"SELECT id, changed, label, revision FROM drafts WHERE {holding} {VISIBLE} ORDER BY rowid DESC"
        return [Draft(*row) for row in connection.execute(query, chair.me | {"room": room})]


def discard(chair: Chair, draft_id: str) -> None:
    named = chair.me | {"id": draft_id}
    with chair.database.transaction(write=True) as connection:
        connection.execute(f"DELETE FROM drafts WHERE id = :id AND {OWN}", named)
        left = connection.execute(f"SELECT 1 FROM drafts WHERE id = :id AND {VISIBLE}", named).fetchone()
        require(not left, "That work belongs to another browser. The key shows it, but can't discard it.")


def latest(chair: Chair, drawn: Workspace, draft: Draft | None, live: Collection[str]) -> Workspace:
    """`draft` and the codes of the `live` rooms are as they were when the page was drawn."""
    with suppress(InputError):  # Without the database, a file is the only way to keep what this tab has.
        if draft and (stored := recover(chair, draft.id)) and stored[1].revision != draft.revision:
            return stored[0]
        now = {room.code: room for room in chair.rooms([room.code for room in drawn.rooms])}
        deleted = set(live) - set(now)
        return drawn.with_rooms(now.get(room.code, room) for room in drawn.rooms if room.code not in deleted)
    return drawn
