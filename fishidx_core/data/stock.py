"""One named stock: its files, and the one table that they give in each role."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath
from typing import Literal

import pandas as pd

from fishidx_core.data.table import FLEET_KINDS, SCHEMAS, Kind, Table, with_plus_group
from fishidx_core.display.text import listed, spans

Role = Literal[
    "catch",
    "surveys",
    "indices",
    "cvs",
    "age_samples",
    "lengths",
    "catch_weights",
    "stock_weights",
    "survey_weights",
    "numbers",
    "maturity",
    "natural_mortality",
    "f_before_spawning",
    "m_before_spawning",
    "assessment",
]
ROLES: dict[Role, tuple[Kind, str]] = {
    "catch": ("ages", "Catch in numbers at age"),
    "surveys": ("cpue", "Survey catch rates at age"),
    "indices": ("indices", "Abundance indices"),
    "cvs": ("cvs", "CVs of the indices"),
    "age_samples": ("ages", "Age samples"),
    "lengths": ("lengths", "Lengths of fish"),
    "catch_weights": ("weights", "Weights in the catch"),
    "stock_weights": ("weights", "Weights in the stock"),
    "survey_weights": ("weights", "Weights in a survey"),
    "numbers": ("ages", "Numbers at age in the stock"),
    "maturity": ("maturity", "Maturity"),
    "natural_mortality": ("natural_mortality", "Natural mortality"),
    "f_before_spawning": ("maturity", "Share of F before spawning"),
    "m_before_spawning": ("maturity", "Share of M before spawning"),
    "assessment": ("assessment", "An assessment's results"),
}
"""The kind of table that each takes, and its name. A share before spawning has the shape of maturity."""
FALLBACKS: dict[Role, tuple[Role, ...]] = {
    "age_samples": ("catch", "surveys"),
    "indices": ("surveys",),
    "stock_weights": ("catch_weights",),
}
"""What stands in for an empty role, the best first. Stock weights often copy the catch's, so never predict them."""


@dataclass(frozen=True)
class StockFile:
    """What one file gives in one role. A file that holds several tables has one of these for each."""

    name: str
    role: Role | None
    """None if it is not used."""
    table: Table | None
    """For a file that is not used, its likeliest reading, if it has any."""
    why: str = ""
    """What it was taken for, and on what evidence; or why it is not used."""
    plus_group: bool | None = None
    """What the user says of its last age. None leaves it to the file, and then to convention."""


@dataclass(frozen=True, repr=False)
class Stock:
    name: str = ""
    files: tuple[StockFile, ...] = ()
    """In order of name. Those of one role can be `joined`."""

    def __repr__(self) -> str:
        return f"<stock {self.name}: {listed(self.tables, len(ROLES)) or 'no tables'}>"

    @cached_property
    def tables(self) -> dict[Role, Table]:
        """The last age of a catch is a plus group, as in SAM and FLCore. So is that age in a table that ends in it."""
        found: dict[Role, Table] = {}
        for role in ROLES:
            own = [
                _marked(file, file.table, found.get("catch")) for file in self.files if file.role == role and file.table
            ]
            if own and (table := joined(own, role)):
                found[role] = table
        return with_one_plus_group(found)

    def source_of(self, role: Role) -> Role | None:
        """The role itself, or the one that stands in for it."""
        return next((one for one in (role, *FALLBACKS.get(role, ())) if one in self.tables), None)

    @cached_property
    def in_use(self) -> dict[Role, Table]:
        """With the fallbacks."""
        sources = {role: source for role in ROLES if (source := self.source_of(role))}
        return {role: as_kind(self.tables[source], ROLES[role][0]) for role, source in sources.items()}

    @property
    def is_simulated(self) -> bool:
        return any(table.origin == "simulated" for table in self.tables.values())

    @property
    def is_example(self) -> bool:
        return any(table.origin != "user" for table in self.tables.values())

    def with_files(self, files: Sequence[StockFile]) -> "Stock":
        """These and no others."""
        return replace(self, files=tuple(sorted(files, key=lambda file: (file.name, file.role or ""))))

    def with_table(self, role: Role, table: Table | None) -> "Stock":
        """In place of whatever has that role. Files of other names stay in the list, unused."""
        kept = [
            replace(file, role=None, why=f"replaced by {table.name}" if table else "left out")
            if file.role == role
            else file
            for file in self.files
            if not (table and file.name == table.name and file.role == role)
        ]
        return self.with_files([*kept, *([StockFile(table.name, role, table)] if table else [])])


def _marked(file: StockFile, table: Table, catch: Table | None) -> Table:
    frame = table.frame
    if file.plus_group is not None:
        return with_plus_group(table, file.plus_group)
    if "plus_group" in frame or not table.is_at_age or table.by_year_class:
        return table
    if file.role == "catch":
        return with_plus_group(table)
    if catch is None or "plus_group" not in catch.frame or file.role == "age_samples":
        return table
    marked = with_plus_group(table).frame
    plus = marked["plus_group"] & marked["age"].eq(catch.frame["age"].max()).fillna(False).astype(bool)
    return replace(table, frame=frame.assign(plus_group=plus)) if plus.any() else table


def with_one_plus_group(tables: dict[Role, Table]) -> dict[Role, Table]:
    """A plus group that was lowered or raised leaves zeros above it. The youngest then serves for all years."""
    catch = tables.get("catch")
    if not catch or not {"year", "plus_group"} <= set(catch.frame) or catch.measured:
        return tables
    counts = catch.frame.groupby(["year", "age"])["count"].sum()
    caught = counts[counts > 0].reset_index()
    oldest = caught.groupby("year")["age"].max()
    runs = oldest.groupby(oldest.diff().ne(0).cumsum()).size()
    # Old fish that are merely scarce come and go.
    if len(runs) != 2 or runs.min() < 2:
        return tables
    age, keys = oldest.min(), [key for key in catch.frame if key not in ("count", "plus_group")]
    summed = catch.frame.assign(age=catch.frame["age"].clip(upper=age))
    summed = summed.groupby(keys, as_index=False, sort=False, dropna=False)["count"].sum()
    note = f"The catch has no fish over age {age} in {spans(oldest.index[oldest == age])}, so {age} is its plus group."
    found = {"catch": replace(catch, frame=summed, notes=(*catch.notes, note))}
    for role in ("catch_weights", "stock_weights"):
        if (table := tables.get(role)) and "year" in table.frame:
            rows = table.frame[table.frame["weight"] > 0].join(counts, ["year", "age"])
            old = rows[(rows["age"] >= age) & (rows["count"] > 0)]
            mean = (old["weight"] * old["count"]).groupby(old["year"]).sum() / old.groupby("year")["count"].sum()
            rows = rows[rows["age"] <= age].drop(columns="count").reset_index(drop=True)
            rows["weight"] = rows["year"].map(mean).where(rows["age"] == age).fillna(rows["weight"])
            found[role] = replace(table, frame=rows)
    return {role: with_plus_group(found[role]) if role in found else table for role, table in tables.items()}


def joined(tables: Sequence[Table], role: Role | None = None) -> Table | None:
    """None unless they are alike, and no two have the same fleet in the same year. Nothing is ever added up.

    The sources of a catch are summed when it is used, so no two catches may share a year, whatever their sources.
    """
    first, schema = tables[0], SCHEMAS[tables[0].kind]
    if len(tables) == 1:
        return first
    if first.kind == "lengths":
        return _lengths_joined(tables)
    if len({(one.kind, one.unit, one.by_year_class, "age" in one.frame) for one in tables}) > 1:
        return None
    labels = ("year",) if role in ("catch", "numbers") else (schema.name, "year")
    keys = [key for key in labels if all(key in one.frame for one in tables)]
    apart = keys and not pd.concat(one.frame[keys].drop_duplicates() for one in tables).duplicated().any()
    if not apart or any(one.measured for one in tables):
        return None
    whole = _stacked(tables, [one.frame for one in tables])
    return replace(whole, frame=whole.frame.sort_values([*keys, *["age"] * ("age" in whole.frame)], ignore_index=True))


def _stacked(tables: Sequence[Table], frames: Sequence[pd.DataFrame]) -> Table:
    """One table of these frames, with the names and notes of all."""
    frame, schema = pd.concat(frames, ignore_index=True), SCHEMAS[tables[0].kind]
    if schema.name in frame:
        frame[schema.name] = frame[schema.name].fillna("unnamed")
    if "plus_group" in frame:
        frame["plus_group"] = frame["plus_group"].eq(True)
    return replace(
        tables[0],
        frame=frame[[column for column in schema.columns if column in frame]],
        name=listed((one.name for one in tables), 3),
        notes=tuple(dict.fromkeys(note for one in tables for note in one.notes)),
        order=tuple(name for one in tables for name in one.order),
    )


def _lengths_joined(lengths: Sequence[Table]) -> Table | None:
    """Files of lengths, in one unit. Those that don't each have years of their own become sources."""
    units, frames = {one.unit for one in lengths} - {""}, [one.frame for one in lengths]
    dated = ["year" in frame for frame in frames]
    if len(units) > 1 or len({one.name for one in lengths}) < len(lengths):
        return None
    if not all(dated) or pd.concat(frame["year"].drop_duplicates() for frame in frames).duplicated().any():
        frames = [
            one.frame.assign(source=(f"{PurePath(one.name).stem} " + one.frame.get("source", ""))) for one in lengths
        ]
        frames = [frame.assign(source=frame["source"].str.strip()) for frame in frames]
    return replace(_stacked(lengths, frames), unit="".join(units))


def as_kind(table: Table, kind: Kind) -> Table:
    """The same values under another kind's columns. They are not checked again."""
    if kind == table.kind:
        return table
    old, new = SCHEMAS[table.kind], SCHEMAS[kind]
    frame = table.frame.rename(columns={old.value: new.value} | ({old.name: new.name} if old.name and new.name else {}))
    if kind in FLEET_KINDS and new.name not in frame:
        frame = frame.assign(**{str(new.name): PurePath(table.name).stem or "unnamed"})
    frame = frame[[column for column in new.columns if column in frame]]
    unit = "rate" if (table.kind, kind) == ("cpue", "ages") else ""
    return replace(
        table,
        kind=kind,
        frame=frame.astype({"age": "Int64"}) if kind == "indices" and "age" in frame else frame,
        unit=unit,
    )
