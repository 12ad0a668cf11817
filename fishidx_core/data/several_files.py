"""The records of several files as one table, with each fleet or index under a name of its own."""

from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath

import pandas as pd

from fishidx_core.data import limits
from fishidx_core.data.cells import numbered_apart
from fishidx_core.data.columns import headers
from fishidx_core.data.one_file import Reading
from fishidx_core.data.table import FLEET_KINDS, Kind
from fishidx_core.display.text import listed, quoted
from fishidx_core.errors import require


def joined(readings: Sequence[Reading], kind: Kind, notes: list[str]) -> pd.DataFrame:
    several = len(readings) > 1
    stems = numbered_apart(PurePath(reading.file).stem[: limits.NAME_LENGTH - 6] or "unnamed" for reading in readings)
    parts = [reading.records.assign(file=reading.file) for reading in readings]
    if kind in ("ages", "weights") and any("age" not in part for part in parts):
        return _with_lengths(parts)
    shared = Counter(reading.lone_header for reading in readings)
    for part, reading, stem in zip(parts, readings, stems, strict=True):
        header = reading.lone_header
        # Two files that both say "cpue" are two indices.
        says_nothing = header and (shared[header] > 1 or headers.names_value(header, kind))
        unnamed = "name" not in part and (kind in FLEET_KINDS or (several and kind == "ages"))
        if unnamed or (several and says_nothing):
            part["name"] = stem
    if several and kind in FLEET_KINDS:
        _keep_namesakes_apart(parts, stems, notes)
    return pd.concat(parts, ignore_index=True)


def _keep_namesakes_apart(parts: list[pd.DataFrame], stems: list[str], notes: list[str]) -> None:
    """One name in two files is one series cut into years, unless they give different values for the same year."""
    given = pd.concat([part.assign(part=at) for at, part in enumerate(parts)]).dropna(subset="value")
    keys = [label for label in ("name", "year", "age") if label in given]
    files = given.groupby("name")["part"].nunique()
    given = given[given["name"].isin(files.index[files > 1])]
    differing = given.drop_duplicates([*keys, "part"]).drop_duplicates([*keys, "value"])
    # A bare number, such as VAST's fleet 1, is a name only within its own file.
    apart = {*differing["name"][differing.duplicated(keys)], *filter(str.isdigit, given["name"].unique())}
    for part, stem in zip(parts, stems, strict=True):
        part["name"] = part["name"].mask(part["name"].isin(apart), f"{stem}: " + part["name"])
    if apart:
        notes.append(f"Several files name {listed(map(quoted, sorted(apart)))}, so each was given its file's name too.")
    if spliced := sorted(set(given["name"]) - apart):
        notes.append(f"Several files name {listed(map(quoted, spliced))}, and their years were joined into one series.")


def _with_lengths(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """Aged fish in one file and lengths in another."""
    require(
        any("age" in part for part in parts),
        "Found lengths but no ages. Lengths can be used only together with a file of aged fish.",
    )
    for label, what in (("length", "lengths"), ("year", "years"), ("name", "a source")):
        given = [label in part for part in parts]
        require(
            all(given) or (label != "length" and not any(given)),
            f"For an age-length key, the file of lengths and the file of aged fish must both give {what}.",
        )
    marked = [part if "age" in part else part.assign(age=float("nan"), plus=False, unaged_file=True) for part in parts]
    return pd.concat(marked, ignore_index=True)
