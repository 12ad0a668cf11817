"""Bytes as text, unless they are no text or hold a whole assessment model."""

import re

import chardet

from fishidx_core.data import limits
from fishidx_core.display.text import quoted
from fishidx_core.errors import InputError, require

DETECTED = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
"""A table has too few words to tell code pages apart: with more to choose from, Tromsø can come out as Tromsř."""
_BINARY = "Expected a text file or a workbook. Found binary data"
_FILE_LIST = re.compile(r".*\n[ \t]*\d+[ \t]*\n(?:[^\n,;]+\.[a-zA-Z]{2,4}[ \t]*(?:\n|$)){3}")
_INPUT_FILES = {
    r"^#\s*ASAP VERSION|^#\s*Number of Years.*\n.*\n#\s*First Year": (
        "an ASAP input file",
        "Copy the index, catch-at-age or weight-at-age block into a file of its own, with a year column and a header.",
    ),
    r"#_?\s*(?:StartYr|styr|Nfleets?|N_Growth_Patterns)\b|^DEFINITIONS\b[\s\S]*^N_seasons|#.*init_values_src": (
        "a Stock Synthesis model file",
        "Export one table as CSV: in R, r4ss::SS_readdat(file) gives CPUE for indices and agecomp for ages.",
    ),
    r"^VPA/ADAPT\b|^MODEL ID\s*\n.*\nPARAM\b": (
        "an ADAPT input file",
        "Copy the survey, catch-at-age or weight-at-age block into a file of its own, with a year column and a header.",
    ),
}


def decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text, with every kind of line end made a newline."""
    require(not content.startswith(b"%PDF"), "This is a PDF, which is not read. Save its table as CSV or xlsx.")
    body = content.removesuffix(b"\x1a")  # DOS ends a file so, and a short one would pass for binary.
    chosen = encoding or chardet.detect(body, include_encodings=DETECTED, max_bytes=limits.FILE_BYTES)["encoding"]
    if not chosen:
        raise InputError(f"{_BINARY}.")
    try:
        text = content.decode(chosen)
    except LookupError:
        raise InputError(f"{quoted(chosen)} is not a known text encoding.") from None
    except UnicodeError as error:
        row = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"Row {row} is not {chosen} text. Save the file as UTF-8, or name its encoding.") from None
    if not (encoding or text.isascii() or chosen.lower().startswith("utf")):
        notes.append("The file was read as Western European (cp1252). If names look wrong, choose another encoding.")
    text = re.sub(r"\r+\n|[\r\x85\u2028\u2029]", "\n", text.replace("\r\n", "\n") if "\r\r" not in text else text)
    text = re.sub("[\ufeff\u200b\u200e\u200f\x1a]", "", text)
    if control := re.search(r"[\x00-\x08\x0e-\x1f]", text):
        row = text.count("\n", 0, control.start()) + 1
        raise InputError(f"{_BINARY} or a control code in row {row}.")
    require(text.count("\n") <= limits.ROWS + 100, limits.TOO_MANY_ROWS)
    return text


def refuse_model_input(text: str) -> None:
    """These hold many tables without headers, and any one of them could be misread as the data."""
    require(not _FILE_LIST.match(text[:2000]), "This is a Lowestoft index file, which only lists the other files.")
    for pattern, (what, advice) in _INPUT_FILES.items():
        if re.search(pattern, text[:20_000], re.MULTILINE | re.IGNORECASE):
            raise InputError(
                f"This is {what}. ASAP, Stock Synthesis and ADAPT input files hold a whole model, and are not read. "
                + advice
            )
