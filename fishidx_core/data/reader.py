"""The one way in: files, pasted text or a DataFrame to a checked table."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePath

import pandas as pd

from fishidx_core.data import limits
from fishidx_core.data.ageing import fish
from fishidx_core.data.cells import numbered_apart
from fishidx_core.data.checks import checked_frame, refuse_if_too_slow, refuse_negatives
from fishidx_core.data.columns import headers
from fishidx_core.data.input_file import InputFile
from fishidx_core.data.one_file import Reading, read_one
from fishidx_core.data.options import ROLES, Doubt, ReadOptions
from fishidx_core.data.proposal import Proposal
from fishidx_core.data.stock import joined
from fishidx_core.data.table import CHECK, FLEET_KINDS, SCHEMAS, Kind, Table
from fishidx_core.display.text import listed, quoted
from fishidx_core.errors import InputError, require

AS_FOUND = ReadOptions()


def read_file(kind: Kind, *paths: str | Path, options: ReadOptions = AS_FOUND) -> Table:
    """Several files make one table; a file that doesn't name its fleet lends it its own name."""
    return read_contents(kind, [(Path(path).name, file_bytes(path, limits.FILE_BYTES)) for path in paths], options)


def file_bytes(path: str | Path, limit: int) -> bytes:
    """At most one byte over the limit, which is enough for the caller to refuse the file."""
    try:
        with Path(path).open("rb") as file:
            return file.read(limit + 1)
    except OSError as error:
        raise InputError(f"Can't open {path}: {error.strerror or error}.") from None


def read_contents(kind: Kind, files: Sequence[tuple[str, bytes]], options: ReadOptions = AS_FOUND) -> Table:
    """As `read_file`, from pairs of a name and its bytes."""
    return propose(kind, [InputFile(name, content) for name, content in files], options).settled()


def propose(kind: Kind, inputs: Sequence[InputFile], options: ReadOptions = AS_FOUND) -> Proposal:
    """Reads on past every doubt, so that the user can be asked about all of them at once."""
    require(kind in SCHEMAS, f"{quoted(kind)} is not a kind of table. The kinds are {listed(SCHEMAS)}.")
    require(0 < len(inputs) <= limits.FLEETS, f"Give from 1 to {limits.FLEETS} files.")
    for _, role in options.columns:
        require(role in ROLES, f"{quoted(role)} is not a column role. The roles are {listed(ROLES, len(ROLES))}.")
    proposal = latest = _one_pass(kind, inputs, options)
    tried = set()
    # A confirmed guess can lead the reader elsewhere, so what is described is read as its confirmation would be.
    while latest.doubts and isinstance(latest.outcome, Table):
        if proposal.options in tried:
            return replace(proposal, outcome=InputError("No one answer suits all these files. Read them one by one."))
        tried.add(proposal.options)
        latest = _one_pass(kind, inputs, proposal.options)
        proposal = proposal.followed_by(latest)
    return proposal


def _one_pass(kind: Kind, inputs: Sequence[InputFile], options: ReadOptions) -> Proposal:
    readings = [read_one(file, kind, options, len(inputs) > 1) for file in inputs]
    layouts = tuple(reading.layout for reading in readings if reading.layout)
    doubts = [doubt for reading in readings for doubt in reading.doubts]
    outcome: Table | InputError
    try:
        for label, _ in options.columns if layouts else ():
            if not any(label in layout.roles for layout in layouts):
                doubts.clear()
                raise InputError(f"{layouts[0].file}: The file has no column {quoted(label)}.")
        outcome = _table(kind, readings, options, doubts)
    except InputError as error:
        outcome = error
    return Proposal(kind, tuple(inputs), options, layouts, tuple(doubts), outcome)


def _table(kind: Kind, readings: list[Reading], options: ReadOptions, doubts: list[Doubt]) -> Table:
    notes = []
    for reading in readings:
        if reading.error:
            raise reading.error
        file = f"{reading.file}: " * (len(readings) > 1)
        notes += [CHECK * note.startswith(CHECK) + file + note.removeprefix(CHECK) for note in reading.notes]
    units = {reading.unit for reading in readings} - {""}
    require(len(units) < 2, f"The files are in different units: {listed(sorted(units))}.")
    table = Table(kind, pd.DataFrame(), listed((reading.file for reading in readings), 3), unit="".join(units))
    if kind == "lengths":
        parts = [_lengths(reading, options, doubts) for reading in readings]
        if not (whole := joined(parts)):
            raise InputError("Give each file a name of its own.")
        return replace(whole, notes=(*notes, *(note for part in parts for note in part.notes)))
    records = _joined(readings, kind, notes)
    if SCHEMAS[kind].name is None and "name" in records:
        records = _one_set(records, table, options, notes, doubts)
    single = all(reading.one_fish_a_row for reading in readings)
    refuse_negatives(records, kind)
    if single or (kind == "ages" and ("length" in records or options.length_class)):
        try:
            tally = fish.tally(records, kind, single, options, notes, doubts)
        except InputError as error:
            raise InputError(f"{table.name}: {error}") from None
        records, table = tally.records, replace(table, measured=tally.measured, length_class=tally.length_class)
    if kind == "ages":
        records = fish.with_given_sizes(records, notes)
    frame = checked_frame(records, kind, notes)
    refuse_if_too_slow(frame, kind, table.name)
    by_year_class = "year_class" in records and "age" not in frame
    order = tuple(records["name"].unique()) if kind in ("indices", "cvs") else ()
    return replace(table, frame=frame, notes=tuple(notes), by_year_class=by_year_class, order=order)


def _lengths(reading: Reading, options: ReadOptions, doubts: list[Doubt]) -> Table:
    records, notes = reading.records.assign(file=reading.file), list[str]()
    table = Table("lengths", pd.DataFrame(), reading.file, unit=reading.unit)
    roles = reading.layout.roles.items() if reading.layout else ()
    if any(role == "name" and headers.is_one_of(label, headers.SPECIES) for label, role in roles):
        records = _one_set(records, table, options, notes, doubts)
    samples = [label for label in ("name", "year", "age") if label in records]
    require(
        not samples or records.duplicated(samples).mean() > 0.1,
        f"{table.name}: Found about one length for each {samples and samples[-1]}. Give the lengths of the fish "
        "themselves, and not their means.",
    )
    frame = checked_frame(records, "lengths", notes)
    refuse_if_too_slow(frame, "lengths", table.name)
    return replace(table, frame=frame, notes=tuple(notes))


def _one_set(
    records: pd.DataFrame, table: Table, options: ReadOptions, notes: list[str], doubts: list[Doubt]
) -> pd.DataFrame:
    """Values for different fleets, sexes or stocks are never averaged unasked."""
    names = records["name"].value_counts().index.tolist()
    if len(names) < 2:
        return records
    likeliest = max(names, key=lambda name: headers.names_value(name, table.kind))
    chosen = options.only if options.only and options.only in names else likeliest
    if chosen != options.only:
        message = f"{table.name}: Expected one set of values. Found several, for {listed(map(quoted, names))}. Which?"
        doubts.append(Doubt("only", message, {"only": chosen}, {name: name for name in names[: limits.FLEETS]}))
    notes.append(f"Only the values for {quoted(chosen)} were read.")
    return records[records["name"] == chosen]


def from_frame(kind: Kind, frame: pd.DataFrame, name: str = "") -> Table:
    """Check a long DataFrame that has the columns which `fishidx read` prints."""
    schema = SCHEMAS[kind]
    needed = [*schema.required, schema.value, *([schema.name] if kind in FLEET_KINDS else [])]
    require(
        set(needed) <= set(frame),
        f"Expected the columns {listed(needed)}. Found {listed(map(quoted, map(str, frame.columns))) or 'none'}.",
    )
    frame = frame.reset_index(drop=True)
    records = pd.DataFrame({"row": frame.index + 1, "column": f"column {quoted(schema.value)}"})
    for column in (column for column in schema.columns if column in frame):
        if column == schema.name:
            records["name"] = frame[column].fillna("").astype(str).str.strip()
        elif column == "plus_group":
            records["plus"] = frame[column].isin([True])
        else:
            numbers = pd.to_numeric(frame[column], errors="coerce").astype(float)
            for row in frame.index[numbers.isna() & frame[column].notna()][:1]:
                found = quoted(str(frame[column][row]))
                raise InputError(f"Row {row + 1}, column {quoted(column)}: expected a number, found {found}.")
            records["value" if column == schema.value else column] = numbers
    notes: list[str] = []
    return Table(kind, checked_frame(records, kind, notes), name, tuple(notes))


def _joined(readings: Sequence[Reading], kind: Kind, notes: list[str]) -> pd.DataFrame:
    """The records of several files, with each fleet or index under a name of its own."""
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


def template(kind: Kind) -> str:
    """A few made-up rows in a layout that the reader takes."""
    return {
        "indices": "index,year,value,cv\n"
        "Spring survey,2021,12.1,0.2\nSpring survey,2022,10.4,0.2\nSpring survey,2023,9.6,0.25\n"
        "Longline,2021,310,0.1\nLongline,2022,295,0.1\nLongline,2023,240,0.1\n",
        "cvs": "year,Spring survey,Longline\n2021,0.2,0.1\n2022,0.2,0.1\n2023,0.25,0.1\n",
        "ages": "year,age,count\n2023,3,120\n2023,4,85\n2023,5,51\n2023,6,38\n2023,7,20\n2023,8+,31\n",
        "weights": "year,3,4,5,6+\n2021,810,1260,1790,2900\n2022,790,1310,1750,2840\n2023,835,1240,1820,2950\n",
        "cpue": "fleet,year,age,cpue,timing\n"
        "Spring survey,2022,2,140,0.25\nSpring survey,2022,3,61,0.25\nSpring survey,2022,4,35,0.25\n"
        "Spring survey,2023,2,95,0.25\nSpring survey,2023,3,72,0.25\nSpring survey,2023,4,29,0.25\n",
        "maturity": "age,maturity\n1,0\n2,0.15\n3,0.55\n4,0.9\n5,1\n6+,1\n",
        "natural_mortality": "age,M\n1,0.6\n2,0.35\n3,0.25\n4,0.2\n5,0.2\n6+,0.2\n",
        "lengths": "year,length (cm),count\n"
        "2023,20-24,35\n2023,25-29,160\n2023,30-34,118\n2023,35-39,64\n2023,40-44,31\n2023,45-49,12\n2023,50+,4\n",
        "assessment": "quantity,year,estimate\n"
        "spawners,2021,5900\nspawners,2022,5400\nspawners,2023,5100\n"
        "fishing,2021,0.28\nfishing,2022,0.31\nfishing,2023,0.35\n",
    }[kind]
