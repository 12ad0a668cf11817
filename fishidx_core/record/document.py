"""A workspace as plain JSON values, apart from its tables' rows. Saved files and the database both hold these."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import TypeAdapter, ValidationError

from fishidx_core.data import Table
from fishidx_core.data.stock import ROLES, Role, Stock, StockFile
from fishidx_core.errors import InputError, require
from fishidx_core.meeting.room import Room
from fishidx_core.meeting.wording import Wording
from fishidx_core.record import migration
from fishidx_core.record.headlines import Shown
from fishidx_core.record.packing import StoredTable, described, restored
from fishidx_core.topics import TOPICS
from fishidx_core.topics.workspace import Choices, Workspace


@dataclass(frozen=True)
class _File:
    name: str
    role: Role | None
    table: int | None
    """Its position among the document's tables."""
    why: str = ""
    plus_group: bool | None = None


@dataclass(frozen=True)
class _Work:
    stock: str
    files: tuple[_File, ...]
    choices: Choices


@dataclass(frozen=True)
class _Body(_Work):
    tables: tuple[StoredTable, ...]
    wording: Wording = field(default_factory=Wording)
    room_work: dict[str, _Work] = field(default_factory=dict)
    headlines: dict[str, Shown] = field(default_factory=dict)


_BODY = TypeAdapter(_Body)
_TABLES = TypeAdapter(tuple[StoredTable, ...])


def written(work: Workspace) -> tuple[dict[str, Any], dict[str, Table]]:
    """The document, and by key the tables whose rows it needs."""
    positions: dict[Table, int] = {}

    def listed(file: StockFile) -> _File:
        position = positions.setdefault(file.table, len(positions)) if file.table else None
        return _File(file.name, file.role, position, file.why, file.plus_group)

    def part(one: Workspace) -> _Work:
        return _Work(one.stock.name, tuple(map(listed, one.stock.files)), one)

    own, rooms = part(work), {code: part(one) for code, one in work.room_work.items()}
    body = _Body(**vars(own), tables=tuple(map(described, positions)), wording=work.wording, room_work=rooms)
    document = _BODY.dump_python(body, mode="json", exclude={"tables": {"__all__": {"csv"}}})
    return document, {about.key: table for about, table in zip(body.tables, positions, strict=True)}


def read(
    document: Any, version: int, packed: Callable[[str], str], live: Sequence[Room] = ()
) -> tuple[list[Workspace], dict[str, Shown]]:
    """The work on each stock, and the headlines that it was saved with. `packed` gives a table's rows from their key.

    `live` are its rooms that the database holds. Only formats 1 to 3 can hold more than one stock.
    """
    try:
        stored = _TABLES.validate_python(document["tables"])
        tables = [restored(table, packed(table.key) if version > 1 else None) for table in stored]
        if version < 4:
            return migration.stocks_of(document, version, tables, live), {}
        body = _BODY.validate_python(document)
        require(all(room.topic in TOPICS for room in body.choices.rooms), "a room belongs to no page")
        seen = {code: _reopened(one, tables) for code, one in body.room_work.items()}
        rooms = tuple({room.code: room for room in (*body.choices.rooms, *live)}.values())
        return [replace(_reopened(body, tables), rooms=rooms, wording=body.wording, room_work=seen)], body.headlines
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"The saved work is damaged at {'.'.join(map(str, first['loc']))}: {first['msg']}.") from None
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(f"The saved work is damaged: {error}") from None


def _reopened(work: _Work, tables: list[Table]) -> Workspace:
    files = [
        StockFile(one.name, one.role, None if one.table is None else tables[one.table], one.why, one.plus_group)
        for one in work.files
    ]
    require(
        all(file.table and file.table.kind == ROLES[file.role][0] for file in files if file.role),
        "a table is of the wrong kind",
    )
    return Workspace(**vars(work.choices), stock=Stock(work.stock, tuple(files)))
