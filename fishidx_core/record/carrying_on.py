"""A room that was saved before its reveal carries on wherever the file is opened."""

from dataclasses import replace

from fishidx_core.meeting import Chair
from fishidx_core.record import store
from fishidx_core.topics.workspace import Workspace


def with_rooms_carried_on(chair: Chair, work: Workspace) -> Workspace:
    """Each waiting room that the chair can't see in the database becomes a room of the chair's own."""
    rooms, room_work = [], dict(work.room_work)
    for room in work.rooms:
        if room.revealed or chair.rooms([room.code]):
            rooms.append(room)
            continue
        rooms.append(carried := chair.carry_on(room))
        if seen := room_work.pop(room.code, None):
            room_work[carried.code] = seen
            store.keep_room_work(chair.database, carried.code, seen)
    return replace(work, rooms=tuple(rooms), room_work=room_work)
