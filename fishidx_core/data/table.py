"""The checked table that every method starts from."""

import hashlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import pandas as pd

from fishidx_core.display.text import counted, listed, quoted, spans
from fishidx_core.errors import require
from fishidx_core.identity import EqualByValue

Kind = Literal["indices", "cvs", "ages", "weights", "cpue", "maturity", "natural_mortality", "assessment", "lengths"]
Origin = Literal["user", "simulated", "published"]
FLEET_KINDS = ("indices", "cvs", "cpue")
"""Those in which every value belongs to a named fleet or index."""
LENGTH_UNITS = ("mm", "cm", "inches")
CHECK = "Check: "
"""Starts a note that changes what an answer means."""


@dataclass(frozen=True)
class Schema:
    columns: tuple[str, ...]
    value: str
    name: str | None
    """The column that tells fleets or sources apart. None where a table is one set of values for the stock."""
    required: tuple[str, ...]
    expected: str

    @property
    def value_in_words(self) -> str:
        return self.value.replace("_", " ")


SCHEMAS: dict[Kind, Schema] = {
    "indices": Schema(
        ("index", "year", "value", "age", "cv", "plus_group"),
        "value",
        "index",
        ("year",),
        "abundance indices: columns index, year and value, or a year column and one column for each index",
    ),
    "cvs": Schema(
        ("index", "year", "cv", "age", "plus_group"),
        "cv",
        "index",
        ("year",),
        "CVs or standard errors: columns index, year and cv, or a year column and one column for each index",
    ),
    "ages": Schema(
        ("year", "age", "count", "source", "effective_n", "composition_n", "plus_group"),
        "count",
        "source",
        ("age",),
        "numbers of fish at age: columns year, age and count, a table of years by ages, or one row per fish",
    ),
    "weights": Schema(
        ("year", "age", "weight", "plus_group"),
        "weight",
        None,
        ("age",),
        "mean weights at age: columns year, age and weight, or a table of years by ages",
    ),
    "cpue": Schema(
        ("fleet", "year", "age", "cpue", "timing", "plus_group"),
        "cpue",
        "fleet",
        ("year", "age"),
        "catch rates at age: columns fleet, year, age and cpue, a table of years by ages, or a Lowestoft fleet file",
    ),
    "maturity": Schema(
        ("year", "age", "maturity", "plus_group"),
        "maturity",
        None,
        ("age",),
        "the share mature at age: columns age and maturity, a table of years by ages, or a Lowestoft mo.dat",
    ),
    "natural_mortality": Schema(
        ("year", "age", "natural_mortality", "plus_group"),
        "natural_mortality",
        None,
        ("age",),
        "natural mortality at age: columns age and M, a table of years by ages, or a Lowestoft nm.dat",
    ),
    "assessment": Schema(
        ("quantity", "year", "estimate"),
        "estimate",
        "quantity",
        ("year",),
        "an assessment's results: a column of years, and columns of SSB, F, recruits or catch",
    ),
    "lengths": Schema(
        ("source", "year", "length", "width", "count", "age", "weight"),
        "count",
        "source",
        ("length",),
        "lengths of fish: one row per fish, columns length and count, or a table of length classes by samples or years",
    ),
}


@dataclass(frozen=True, eq=False)
class Table(EqualByValue):
    """Data in long form, sorted, without missing values or duplicates. Treat `frame` as read-only."""

    kind: Kind
    frame: pd.DataFrame
    name: str = ""
    notes: tuple[str, ...] = ()
    unit: str = ""
    """"g" or "kg" for weights, "rate", "thousands" or "millions" for ages, one of `LENGTH_UNITS`; or empty."""
    origin: Origin = "user"
    credit: str = ""
    by_year_class: bool = False
    """The years are years of birth, as in a table of recruitment indices."""
    measured: str = ""
    """For a table made through an age-length key: the fish at each length and age, as CSV."""
    length_class: float = 0.0
    """The width of that key's classes."""
    order: tuple[str, ...] = ()
    """The names in the order that the file gave them, for matching two files by position."""

    @property
    def cautions(self) -> list[str]:
        """The notes that change what an answer means."""
        return [note.removeprefix(CHECK) for note in self.notes if note.startswith(CHECK)]

    @property
    def is_at_age(self) -> bool:
        """So that its last age may be a plus group."""
        return "age" in self.frame and self.kind != "lengths"

    @cached_property
    def text(self) -> str:
        """The frame as CSV, with every digit."""
        return self.frame.to_csv(index=False, lineterminator="\n")

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(self.text.encode()).hexdigest()

    def rows(self, kind: Kind) -> pd.DataFrame:
        """The frame for a method that needs this kind, always with a plus_group column."""
        require(self.kind == kind, f"Expected {SCHEMAS[kind].expected}. Found a table of {self.kind}.")
        return self.frame if "plus_group" in self.frame else self.frame.assign(plus_group=False)

    def extent(self) -> str:
        """What it holds, as part of a sentence."""
        schema, frame = SCHEMAS[self.kind], self.frame
        total = frame[schema.value].sum()
        are_counts = self.kind == "lengths" or (self.kind == "ages" and not self.unit)
        are_fish = are_counts and abs(total - round(total)) < 1e-6 < total - len(frame)
        words = [f"{total:,.0f} fish" if are_fish else counted(len(frame), "value")]
        if schema.name in frame:
            words[0] += f" for {listed((quoted(name, 25) for name in frame[schema.name].unique()), 3)}"
        for label in ("year", "length", "age"):
            if label in frame:
                ends = f"{frame[label].min():g}" + f"–{frame[label].max():g}" * (several := frame[label].nunique() > 1)
                words.append(f"{label}{'s' * several} {ends} {self.unit * (label == 'length')}".strip())
        return ", ".join(words)

    def contents(self) -> pd.DataFrame:
        """What was understood: the years, ages and coverage of each fleet."""
        schema, frame = SCHEMAS[self.kind], self.rows(self.kind)
        if self.kind == "lengths":
            fish = frame[frame["count"] > 0].reindex(columns=schema.columns)
            fish = fish.assign(aged=fish["count"] * fish["age"].notna())
            totals = dict(fish=("count", "sum"), aged=("aged", "sum"), shortest=("length", "min"))
            samples = fish.groupby(["source", "year"], dropna=False).agg(**totals, longest=("length", "max"))
            return samples.reset_index().dropna(axis=1, how="all")
        summaries = []
        for name, part in frame.groupby(schema.name) if schema.name in frame else [("", frame)]:
            years = part["year"].unique() if "year" in part else []
            ages = part["age"].dropna().unique() if "age" in part else []
            cells = (max(years) - min(years) + 1 if len(years) else 1) * max(len(ages), 1)
            summaries.append(
                {
                    schema.name or "name": name,
                    "years": spans(years),
                    "ages": spans(ages) + ("+" if part["plus_group"].any() else ""),
                    "values": len(part),
                    "zeros": int((part[schema.value] == 0).sum()),
                    "coverage": f"{len(part) / cells:.0%}",
                }
            )
        return pd.DataFrame(summaries)


def with_plus_group(table: Table, plus: bool = True) -> Table:
    """The table with each fleet's oldest age marked as a plus group, or with no plus group."""
    frame = table.frame.drop(columns="plus_group", errors="ignore")
    if plus and table.is_at_age:
        name = SCHEMAS[table.kind].name
        oldest = frame.groupby(name)["age"].transform("max") if name in frame else frame["age"].max()
        frame = frame.assign(plus_group=(frame["age"] == oldest).fillna(False).astype(bool))
    return replace(table, frame=frame)
