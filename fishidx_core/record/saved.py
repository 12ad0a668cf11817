"""The saved file: versioned JSON holding the data and every choice."""

import hashlib
import io
import json
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
from pydantic import TypeAdapter, ValidationError

from fishidx_core import __version__
from fishidx_core.data import Kind, Table, from_frame
from fishidx_core.data.reader import file_bytes
from fishidx_core.data.table import SCHEMAS, Origin
from fishidx_core.errors import InputError, require
from fishidx_core.topics import SLOTS, TOPICS
from fishidx_core.topics.workspace import Choices, Workspace

FORMAT = "fishidx saved work"
VERSION = 2
FILE_NAME = "meeting.fishidx.json"
LARGEST_FILE = 100 * 2**20


@dataclass(frozen=True)
class _StoredTable:
    kind: Kind
    name: str
    notes: tuple[str, ...]
    unit: str
    origin: Origin
    credit: str
    csv: str


@dataclass(frozen=True)
class _Body:
    tables: tuple[_StoredTable, ...]
    slots: dict[str, int]
    library: tuple[int, ...]
    choices: Choices


_BODY = TypeAdapter(_Body)


def _checksum(body: object) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()


def save(work: Workspace) -> bytes:
    tables = list(dict.fromkeys([*work.tables.values(), *work.library]))
    stored = tuple(_StoredTable(t.kind, t.name, t.notes, t.unit, t.origin, t.credit, t.text) for t in tables)
    slots = {slot: tables.index(table) for slot, table in work.tables.items()}
    body = _BODY.dump_python(_Body(stored, slots, tuple(map(tables.index, work.library)), work), mode="json")
    document = {"format": FORMAT, "version": VERSION, "fishidx": __version__, "checksum": _checksum(body), "work": body}
    return json.dumps(document, indent=1).encode()


def load(content: bytes) -> Workspace:
    """Raises InputError, and returns nothing partial, for a file that is damaged, foreign or newer."""
    require(len(content) <= LARGEST_FILE, f"The file is over {LARGEST_FILE >> 20} MB, the limit for saved work.")
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        problem = "it is cut short or damaged" if FORMAT.encode() in content[:200] else "it is some other kind of file"
        raise InputError(f"Expected work saved by fishidx, but {problem}.") from None
    require(
        isinstance(document, dict) and document.get("format") == FORMAT and isinstance(document.get("version"), int),
        "Expected work saved by fishidx, but this is some other JSON file.",
    )
    require(
        document["version"] <= VERSION,
        f"This file is from a newer fishidx (format {document['version']}; this one reads up to {VERSION}). "
        "Update fishidx to open it.",
    )
    require(
        document.get("checksum") == _checksum(document.get("work")),
        "The saved file is damaged or has been edited: its contents don't match their checksum.",
    )
    try:
        body = _BODY.validate_python(document.get("work"))
        tables = [_restored(table) for table in body.tables]
        slots = {slot: tables[position] for slot, position in body.slots.items()}
        require(all(topic.main_slot in slots for topic in TOPICS.values()), "a page has no data")
        require(all(table.kind == SLOTS[slot].kind for slot, table in slots.items()), "a table is of the wrong kind")
        work = Workspace(
            **vars(body.choices), tables=slots, library=tuple(tables[position] for position in body.library)
        )
        if document["version"] == 1:
            for topic in TOPICS.values():
                work = topic.as_in_version_1(work)
        return work
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"The saved file is damaged at {'.'.join(map(str, first['loc']))}: {first['msg']}.") from None
    except (ValueError, LookupError) as error:
        raise InputError(f"The saved file is damaged: {error}") from None


def open_saved(path: str | Path) -> Workspace:
    return load(file_bytes(path, LARGEST_FILE))


def _restored(stored: _StoredTable) -> Table:
    frame = pd.read_csv(io.StringIO(stored.csv), dtype=str, keep_default_na=False)
    for column in frame.columns.drop(SCHEMAS[stored.kind].name, errors="ignore"):
        # Python's own float gives back every last digit, which pandas' parser doesn't promise.
        cells = frame[column]
        frame[column] = cells == "True" if column == "plus_group" else [float(cell or "nan") for cell in cells]
    table = from_frame(stored.kind, frame, stored.name)
    return replace(table, notes=stored.notes, unit=stored.unit, origin=stored.origin, credit=stored.credit)
