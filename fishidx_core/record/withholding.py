"""Whether answers may be shown. The pages, the report and the handout all ask here.

A room is asked first and told after. While one waits, no page gives its answer, whichever stock is on show: another
copy of the work may hold the same fish. Only a rehearsal on simulated data is surely about other fish.
"""

from collections.abc import Collection
from dataclasses import dataclass

from fishidx_core.display.text import listed
from fishidx_core.errors import InputError
from fishidx_core.meeting.chair import Chair
from fishidx_core.topics.workspace import Workspace

SWITCH = "switch"
NO_DATABASE = "no database"


@dataclass(frozen=True)
class Withheld:
    """True if there is any cause."""

    causes: tuple[str, ...] = ()
    """The codes of waiting rooms, newest first; NO_DATABASE; and SWITCH, for “Hide the statistics”."""

    def __bool__(self) -> bool:
        return bool(self.causes)

    @property
    def rooms(self) -> list[str]:
        return [cause for cause in self.causes if cause not in (SWITCH, NO_DATABASE)]

    @property
    def sentence(self) -> str:
        if rooms := self.rooms:
            named = f"rooms {listed(rooms, 3)} are" if rooms[1:] else f"room {rooms[0]} is"
            return f"The statistics are hidden until {named} revealed or deleted."
        if NO_DATABASE in self.causes:
            return "The statistics are hidden, since the database can't be opened to see whether a room is waiting."
        return "The statistics are hidden until you show them."


def withheld(work: Workspace, chair: Chair | None = None, overruled: Collection[str] = ()) -> Withheld:
    """The chair's database knows of rooms opened in other tabs. `overruled` are causes that the chair looks past."""
    try:
        causes = chair.waiting_rooms(with_simulated=work.stock.is_simulated) if chair else []
    except InputError:
        causes = [NO_DATABASE]
    causes += [room.code for room in reversed(work.rooms) if not room.revealed]
    causes += [SWITCH] * work.display.statistics_hidden
    return Withheld(tuple(cause for cause in dict.fromkeys(causes) if cause not in overruled))
