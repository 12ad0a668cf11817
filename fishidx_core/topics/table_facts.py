"""What the user says of a table is kept with its files, so that every page agrees."""

from collections.abc import Callable
from dataclasses import replace

from fishidx_core.data import Table, with_plus_group
from fishidx_core.data.stock import Role, StockFile
from fishidx_core.topics.workspace import Workspace

CORRECTED = " (corrected)"
UNIT_SETTINGS: dict[Role, str] = {
    "catch_weights": "weights.unit",
    "survey_weights": "weights.survey_unit",
    "numbers": "display.counted_in",
}


def files_for(work: Workspace, role: Role) -> list[StockFile]:
    """Those of the role, or of the one that stands in for it."""
    source = work.stock.source_of(role)
    return [file for file in work.stock.files if source and file.role == source]


def _changing(work: Workspace, role: Role, change: Callable[[StockFile, Table], StockFile]) -> Workspace:
    own = files_for(work, role)
    files = [change(file, file.table) if file.table and file in own else file for file in work.stock.files]
    return replace(work, stock=work.stock.with_files(files))


def unit_of(work: Workspace, role: Role) -> str:
    return work.get(UNIT_SETTINGS[role]) or work.stock.tables[role].unit


def in_unit(work: Workspace, role: Role, unit: str) -> Workspace:
    work = work.changed(UNIT_SETTINGS[role], "") if role in UNIT_SETTINGS else work
    return _changing(work, role, lambda file, table: replace(file, table=replace(table, unit=unit)))


def plus_group_said(work: Workspace, role: Role) -> bool | None:
    """None if the user has left it to the file and to convention."""
    said = {file.plus_group for file in files_for(work, role)}
    return said.pop() if len(said) == 1 else None


def saying_plus_group(work: Workspace, role: Role, plus: bool | None) -> Workspace:
    """A page's own word on it, from Python or a saved file, is withdrawn."""
    source = work.stock.source_of(role)
    if source == work.stock.source_of("age_samples"):
        work = work.changed("catch_curve.oldest_age", "auto")
    if source == "catch":
        work = work.changed("year_class.catch_plus_group", False)
    if source in ("catch_weights", "stock_weights"):
        work = work.changed("what_if_overrides.plus_group", True)
    for fleet in work.tables["cpue"].frame["fleet"].unique() if source == "surveys" else ():
        work = _unset_for(work, fleet)
    return _changing(work, role, lambda file, table: replace(file, plus_group=plus))


def _unset_for(work: Workspace, fleet: str) -> Workspace:
    if not work.year_class.choice_for(fleet).plus_group:
        return work
    return work.changed("year_class", work.year_class.with_fleet(fleet, plus_group=False))


def saying_fleets_plus_group(work: Workspace, fleet: str, plus: bool) -> Workspace:
    """One file holds several fleets, so this is marked in its rows. The other fleets keep their marks."""
    keys, surveys = ["fleet", "year", "age"], work.stock.tables["surveys"]
    rows, oldest = surveys.rows("cpue"), with_plus_group(surveys).frame["plus_group"]
    marks = rows[keys].assign(plus_group=rows["plus_group"].where(rows["fleet"] != fleet, oldest & plus))

    def marked(file: StockFile, table: Table) -> StockFile:
        frame = table.frame.drop(columns="plus_group", errors="ignore").merge(marks, on=keys)
        if frame["plus_group"].any():
            return replace(file, table=replace(table, frame=frame), plus_group=None)
        return replace(file, plus_group=False)

    return _changing(_unset_for(work, fleet), "surveys", marked)


def moved_to_files(work: Workspace, before: Workspace) -> Workspace:
    """Each plus group that a remedy has set since `before` is said of the file instead."""
    ending, now, earlier = work.catch_curve.oldest_age, work.year_class, before.year_class
    if ending not in ("auto", before.catch_curve.oldest_age):
        work = saying_plus_group(work, "age_samples", ending == "plus")
    if now.catch_plus_group and not earlier.catch_plus_group:
        work = saying_plus_group(work, "catch", True)
    for fleet in work.tables["cpue"].frame["fleet"].unique() if now != earlier else ():
        if now.choice_for(fleet).plus_group and not earlier.choice_for(fleet).plus_group:
            work = saying_fleets_plus_group(work, fleet, True)
    return work


def corrected(work: Workspace, file: StockFile, table: Table) -> Workspace:
    """The table as it was read stays in the list, and comes back when the corrections are undone."""
    name, others = file.name.removesuffix(CORRECTED), [one for one in work.stock.files if one != file]
    as_read = {one: one.table for one in others if (one.name, one.role) == (name, None) and one.table}
    same = table.checksum, table.length_class
    if undone := [one for one, read in as_read.items() if (read.checksum, read.length_class) == same]:
        others.remove(undone[0])
        new = replace(file, name=name, table=replace(as_read[undone[0]], unit=table.unit))
    else:
        others += [replace(file, role=None, why="as it was before your corrections")] * (file.name == name)
        table = replace(table, name=table.name.removesuffix(CORRECTED) + CORRECTED)
        new = replace(file, name=name + CORRECTED, table=table)
    return replace(work, stock=work.stock.with_files([*others, new]))
