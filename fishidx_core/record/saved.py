"""The saved file: versioned JSON holding the data and every choice."""

import hashlib
import json
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from fishidx_core import __version__
from fishidx_core.data.reader import file_bytes
from fishidx_core.display.text import listed
from fishidx_core.errors import InputError, require
from fishidx_core.record.document import read, written
from fishidx_core.record.headlines import WORKED_OUT_AFRESH, Shown, changes, headlines
from fishidx_core.record.packing import pack
from fishidx_core.topics.topic import Runner, directly
from fishidx_core.topics.workspace import Workspace

FORMAT = "fishidx saved work"
VERSION = 4
FILE_NAME = "meeting.fishidx.json"
LARGEST_FILE = 500 * 2**20
"""Enough for a stock's tables at the reader's limits. server.maxUploadSize must be as large."""


def _checksum(body: object) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True)
class Reopened:
    work: Workspace
    headlines: dict[str, Shown]
    is_earlier: bool
    """Whether another release saved it."""
    others: tuple[Workspace, ...] = ()
    """The other stocks that older work held."""

    def choosing(self, stock: str | None) -> "Reopened":
        """With the stock of that name as the work."""
        if stock is None:
            return self
        works = {work.stock.name: work for work in (self.work, *self.others)}
        require(stock in works, f"This file has no stock “{stock}”. It holds {_named(works.values())}.")
        return replace(self, work=works.pop(stock), others=tuple(works.values()))

    def remarks(self, run: Runner = directly, with_figures: bool = True) -> list[str]:
        return [WORKED_OUT_AFRESH] * self.is_earlier + changes(self.headlines if with_figures else {}, self.work, run)


def save(work: Workspace, run: Runner = directly) -> bytes:
    """Never gives a file that `load` would refuse as too large."""
    body, tables = written(work)
    body["contents"] = {key: pack(table) for key, table in tables.items()}
    body["headlines"] = {name: asdict(shown) for name, shown in headlines(work, run).items()}
    document = {"format": FORMAT, "version": VERSION, "fishidx": __version__, "checksum": _checksum(body), "work": body}
    content = json.dumps(document, indent=1).encode()
    require(
        len(content) <= LARGEST_FILE,
        f"This work would save to over {LARGEST_FILE >> 20} MB. Delete the rooms held on other data first.",
    )
    return content


def _named(works: Iterable[Workspace]) -> str:
    names = [f"“{work.stock.name}”" for work in works]
    return listed(names, len(names))


def several_stocks(work: Workspace, others: Sequence[Workspace]) -> str:
    return f"This work held more than one stock. This is {_named([work])}; kept apart from it: {_named(others)}."


def load(content: bytes, stock: str | None = None) -> Workspace:
    """Work of 0.2.0 or earlier may hold several stocks. Unless one is named, a warning names the rest."""
    found = reopened(content).choosing(stock)
    if found.others and stock is None:
        warnings.warn(f"{several_stocks(found.work, found.others)} Open another with stock=NAME.", stacklevel=2)
    return found.work


def reopened(content: bytes) -> Reopened:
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
    body = document.get("work")
    require(
        document["version"] >= 1 and document.get("checksum") == _checksum(body),
        "The saved file is damaged or has been edited: its contents don't match their checksum.",
    )
    (work, *others), shown = read(body, document["version"], lambda key: body["contents"][key])
    return Reopened(work, shown, document.get("fishidx") != __version__, tuple(others))


def open_saved(path: str | Path, stock: str | None = None) -> Workspace:
    return load(file_bytes(path, LARGEST_FILE), stock)
