"""A table's contents as compact text, and back."""

import base64
import hashlib
import io
import json
import zlib
from dataclasses import dataclass, fields, replace

import pandas as pd

from fishidx_core.data import Table, from_frame
from fishidx_core.data.table import SCHEMAS, Kind, Origin
from fishidx_core.errors import require

LARGEST_UNPACKED = 200 * 2**20
"""Several times the largest table that can be read."""


@dataclass(frozen=True)
class StoredTable:
    """All but the rows, which are stored once under their key however many tables and drafts share them."""

    kind: Kind
    name: str
    notes: tuple[str, ...]
    unit: str
    origin: Origin
    credit: str
    by_year_class: bool = False
    length_class: float = 0.0
    order: tuple[str, ...] = ()
    key: str = ""
    csv: str = ""
    """Version 1 held the rows here."""


_DESCRIBING = [field.name for field in fields(StoredTable) if field.name not in ("key", "csv")]


def described(table: Table) -> StoredTable:
    key = hashlib.sha256((table.checksum + table.measured).encode()).hexdigest()
    return StoredTable(**{name: getattr(table, name) for name in _DESCRIBING}, key=key)


def pack(table: Table) -> str:
    """Names are listed once and numbered in the rows, since a long one would otherwise be most of each row."""
    frame, column, names = table.frame, SCHEMAS[table.kind].name, []
    if column and column in frame:
        numbers, found = pd.factorize(frame[column])
        frame, names = frame.assign(**{column: numbers}), list(found)
    contents = {"names": names, "csv": frame.to_csv(index=False, lineterminator="\n"), "measured": table.measured}
    return base64.b64encode(zlib.compress(json.dumps(contents).encode())).decode()


def restored(stored: StoredTable, packed: str | None) -> Table:
    """Raises ValueError or LookupError for contents that are damaged."""
    contents = {"csv": stored.csv} if packed is None else _unpacked(packed)
    frame = pd.read_csv(io.StringIO(contents["csv"]), dtype=str, keep_default_na=False)
    for column, cells in frame.items():
        if column == SCHEMAS[stored.kind].name:
            frame[column] = cells if packed is None else [contents["names"][int(cell)] for cell in cells]
        else:
            # Python's own float gives back every last digit, which pandas' parser doesn't promise.
            frame[column] = cells == "True" if column == "plus_group" else [float(cell or "nan") for cell in cells]
    about = {name: getattr(stored, name) for name in _DESCRIBING}
    return replace(from_frame(stored.kind, frame, stored.name), measured=contents.get("measured", ""), **about)


def _unpacked(packed: str) -> dict[str, str]:
    unpacker = zlib.decompressobj()
    try:
        text = unpacker.decompress(base64.b64decode(packed), LARGEST_UNPACKED)
    except zlib.error as error:
        raise ValueError("a table can't be unpacked") from error
    require(unpacker.eof, "a table is cut short, or too large")
    contents = json.loads(text)
    require(isinstance(contents, dict) and isinstance(contents.get("csv"), str), "a table has no rows")
    return contents
