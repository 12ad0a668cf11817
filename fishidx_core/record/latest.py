"""The work as it stands now. Phones and other tabs move it on after a page is drawn."""

from collections.abc import Collection
from contextlib import suppress

from fishidx_core.errors import InputError
from fishidx_core.meeting import Chair
from fishidx_core.record import drafts
from fishidx_core.record.drafts import Draft
from fishidx_core.topics.workspace import Workspace


def latest(chair: Chair, drawn: Workspace, draft: Draft | None, live: Collection[str]) -> Workspace:
    """`draft` and the codes of the `live` rooms are as they were when the page was drawn."""
    with suppress(InputError):  # Without the database, a file is the only way to keep what this tab has.
        if draft and (stored := drafts.recover(chair, draft.id)) and stored[1].revision != draft.revision:
            return stored[0]
        now = {room.code: room for room in chair.rooms([room.code for room in drawn.rooms])}
        deleted = set(live) - set(now)
        return drawn.with_rooms(now.get(room.code, room) for room in drawn.rooms if room.code not in deleted)
    return drawn
