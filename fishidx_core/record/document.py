"""A workspace as plain JSON values, apart from its tables' rows. Saved files and the database both hold these."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import TypeAdapter, ValidationError

from fishidx_core.data import Table
from fishidx_core.errors import InputError, require
from fishidx_core.meeting.wording import Wording
from fishidx_core.record.headlines import Shown
from fishidx_core.record.migration import migrated
from fishidx_core.record.packing import StoredTable, described, restored
from fishidx_core.topics import SLOTS, TOPICS
from fishidx_core.topics.workspace import Choices, Workspace


@dataclass(frozen=True)
class _RoomWork:
    slots: dict[str, int]
    choices: Choices


@dataclass(frozen=True)
class _Body:
    tables: tuple[StoredTable, ...]
    slots: dict[str, int]
    library: tuple[int, ...]
    choices: Choices
    wording: Wording = field(default_factory=Wording)
    room_work: dict[str, _RoomWork] = field(default_factory=dict)
    headlines: dict[str, Shown] = field(default_factory=dict)


_BODY = TypeAdapter(_Body)


def written(work: Workspace) -> tuple[dict[str, Any], dict[str, Table]]:
    """The document, and by key the tables whose rows it needs."""
    seen = [table for one in work.room_work.values() for table in one.tables.values()]
    tables = list(dict.fromkeys([*work.tables.values(), *work.library, *seen]))

    def slots(one: Workspace) -> dict[str, int]:
        return {slot: tables.index(table) for slot, table in one.tables.items()}

    stored = tuple(map(described, tables))
    rooms = {code: _RoomWork(slots(one), one) for code, one in work.room_work.items()}
    body = _Body(stored, slots(work), tuple(map(tables.index, work.library)), work, work.wording, rooms)
    document = _BODY.dump_python(body, mode="json", exclude={"tables": {"__all__": {"csv"}}})
    return document, {about.key: table for about, table in zip(stored, tables, strict=True)}


def _up_to_date(document: Any, version: int) -> dict[str, Any]:
    def one(work: dict[str, Any]) -> dict[str, Any]:
        return work | {"choices": migrated(work["choices"], version)}

    return one(document) | {"room_work": {code: one(seen) for code, seen in document.get("room_work", {}).items()}}


def read(document: object, version: int, packed: Callable[[str], str]) -> tuple[Workspace, dict[str, Shown]]:
    """And the headlines that it was saved with. `packed` gives a table's rows from their key."""
    try:
        body = _BODY.validate_python(_up_to_date(document, version))
        tables = [restored(table, packed(table.key) if version > 1 else None) for table in body.tables]

        def filled(positions: dict[str, int]) -> dict[str, Table]:
            slots = {slot: tables[position] for slot, position in positions.items()}
            require(all(topic.main_slot in slots for topic in TOPICS.values()), "a page has no data")
            require(
                all(table.kind == SLOTS[slot].kind for slot, table in slots.items()), "a table is of the wrong kind"
            )
            return slots

        def reopened(choices: Choices, positions: dict[str, int]) -> Workspace:
            return Workspace(**vars(choices), tables=filled(positions))

        require(all(room.topic in TOPICS for room in body.choices.rooms), "a room belongs to no page")
        work = replace(
            reopened(body.choices, body.slots),
            library=tuple(tables[position] for position in body.library),
            wording=body.wording,
            room_work={code: reopened(one.choices, one.slots) for code, one in body.room_work.items()},
        )
        return work, body.headlines
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"The saved work is damaged at {'.'.join(map(str, first['loc']))}: {first['msg']}.") from None
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(f"The saved work is damaged: {error}") from None
