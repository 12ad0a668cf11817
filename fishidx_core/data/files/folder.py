"""The files in a folder or a zip, by their paths within it."""

import io
import lzma
import os
import zlib
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from fishidx_core.data import limits
from fishidx_core.data.conventions import no_table
from fishidx_core.data.reader import file_bytes
from fishidx_core.errors import require

Files = list[tuple[str, bytes]]
_CLUTTER = ("__macosx", "thumbs.db", "desktop.ini", "renv", "library")


def is_clutter(path: str) -> bool:
    """What systems and programs leave about, and their users never see."""
    hidden = (part for part in path.split("/") if part not in (".", ".."))
    return any(part.startswith((".", "~$")) or part.endswith("~") or part.lower() in _CLUTTER for part in hidden)


def _refuse_too_much(name: str, sizes: list[int]) -> None:
    advice = "Give only the stock's own tables."
    require(len(sizes) <= limits.FILES, f"{name} holds more than {limits.FILES:,} files, the limit. {advice}")
    most = limits.UNPACKED_BYTES
    require(sum(sizes) <= most, f"{name} holds more than {most >> 20} MB unpacked, the limit. {advice}")


def in_folder(folder: Path) -> Files:
    """A file that can hold no table is named, but not read."""
    paths: dict[str, Path] = {}
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not is_clutter(name)]
        found = (Path(parent, name) for name in names if not is_clutter(name))
        paths |= {path.relative_to(folder).as_posix(): path for path in found if path.is_file()}
        _refuse_too_much(str(folder), [0] * len(paths))
    _refuse_too_much(str(folder), [path.stat().st_size for name, path in paths.items() if not no_table(name)])
    return [(name, b"" if no_table(name) else file_bytes(path, limits.FILE_BYTES)) for name, path in paths.items()]


def in_zip(name: str, content: bytes) -> Files | None:
    """None if it is no zip that can be opened. Its size is judged before anything is unpacked."""
    if not name.lower().endswith(".zip"):
        return None
    require(len(content) <= limits.FILE_BYTES, f"{name} is over {limits.FILE_BYTES >> 20} MB, the limit.")
    try:
        with ZipFile(io.BytesIO(content)) as archive:
            members = {member.filename.replace("\\", "/"): member for member in archive.infolist()}
            members = {path: one for path, one in members.items() if not (path.endswith("/") or is_clutter(path))}
            _refuse_too_much(name, [member.file_size for member in members.values()])
            return [
                (path, b"" if no_table(path) else archive.open(member).read(limits.FILE_BYTES + 1))
                for path, member in members.items()
            ]
    except (BadZipFile, RuntimeError, OSError, EOFError, UnicodeError, zlib.error, lzma.LZMAError):
        return None
