"""Joining what two tabs have done to the same work."""

from dataclasses import fields, is_dataclass, replace
from typing import Any

from fishidx_core.errors import InputError, require
from fishidx_core.topics.workspace import Workspace


def merged(base: Workspace, mine: Workspace, theirs: Workspace) -> Workspace | None:
    """With the changes that each has made to `base`. None if that would lose one, or put a setting on other data."""
    known = {room.code: room for room in base.rooms}
    theirs = theirs.with_rooms(known.get(room.code, room) for room in theirs.rooms)  # Votes are no tab's change.
    for one, other in ((mine, theirs), (theirs, mine)):
        if one.stock.files != base.stock.files and replace(other, display=base.display) != base:
            return None
    try:
        return _merged(base, mine, theirs)
    except InputError:
        return None


def _merged(base: Any, mine: Any, theirs: Any) -> Any:
    if mine in (base, theirs):
        return theirs
    if theirs == base:
        return mine
    require(is_dataclass(base) and type(base) is type(mine) is type(theirs), "Both have changed the same thing.")
    parts = {part.name: [getattr(one, part.name) for one in (base, mine, theirs)] for part in fields(base)}
    return replace(theirs, **{name: _merged(*versions) for name, versions in parts.items()})
