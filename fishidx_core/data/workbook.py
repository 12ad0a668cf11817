"""The sheets of an xlsx workbook as grids of text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import repeat
from typing import Any

from fishidx_core.data import limits
from fishidx_core.data.grid import Grid, Row, grid_of
from fishidx_core.display.text import quoted
from fishidx_core.errors import InputError, require

SIGNATURE = b"PK\x03\x04"
OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"


def sheets(content: bytes) -> dict[str, Grid]:
    """Every sheet that has something in it."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings(action="ignore"):
            require(
                sum(member.file_size for member in archive.infolist()) <= limits.UNPACKED_BYTES,
                f"The workbook unpacks to more than {limits.UNPACKED_BYTES >> 20} MB, the limit.",
            )
            parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
            has_formulas = any(re.search(rb"[<:]f[ >]", part) for part in parts)
            values = _open(content, values=True)
            formulas = _open(content, values=False) if has_formulas else None
            found = {
                sheet.title: grid_of(_rows(sheet, formulas[sheet.title] if formulas else None), "cell")
                for sheet in values.worksheets
            }
    except InputError:
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in the zip, XML or cell layers.
        raise InputError("Expected an xlsx workbook. Found a zip file that is damaged or is not one.") from error
    return {title: grid for title, grid in found.items() if grid.rows}


def _open(content: bytes, values: bool) -> Any:
    from openpyxl import load_workbook  # Slow to import, and most files are text.

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=values)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # The size that a file declares is often wrong.
    return book


def _rows(sheet: Any, formulas: Any) -> Iterator[Row]:
    written = formulas.iter_rows() if formulas else repeat(())
    filled = 0
    for number, (cells, sources) in enumerate(zip(sheet.iter_rows(), written, strict=False), 1):
        for cell, source in zip(cells, sources, strict=False):
            if source.data_type == "f" and cell.value is None and cell.data_type != "str":
                raise InputError(
                    f"Cell {source.coordinate} of sheet {quoted(sheet.title)} is a formula with no stored "
                    "result. Open the workbook in a spreadsheet program and save it again."
                )
        texts = [_text(cell.value) for cell in cells]
        while texts and not texts[-1]:
            texts.pop()
        filled += bool(texts)
        require(
            filled <= limits.ROWS + 100 and number <= 2**20,
            f"The sheet has more than {limits.ROWS:,} rows, the limit.",
        )
        yield number, texts


def _text(value: object) -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # A fourth decimal stops a stored 1.234 from looking like a thousands separator.
        return text + "0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text
    return "" if value is None else str(value)
