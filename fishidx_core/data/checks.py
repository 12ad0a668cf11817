"""The checks that turn records from any source into a table's frame, with cautions where they look wrong."""

import unicodedata
from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data import limits
from fishidx_core.data.cells import MISSING_CODES
from fishidx_core.data.table import CHECK, FLEET_KINDS, SCHEMAS, Kind
from fishidx_core.display.text import counted, listed, quoted, spans
from fishidx_core.errors import InputError, require

HIGHEST_USUAL_M, HIGHEST_M = 4, 10
MOST_OWN_CODES = 2
"""A table of weights may mark gaps with negative numbers of its own. Any more different ones are measurements."""
LEAST_SLIP: dict[Kind, float] = {
    "indices": 60,
    "cpue": 60,
    "cvs": 30,
    "ages": 200,
    "weights": 7,
    "natural_mortality": 7,
}
"""A change from one year to the next, by this factor, is more than nature or sampling makes."""
TIMES_THE_USUAL_CHANGE = 5
"""On the log scale. An index of recruits may leap every year."""
LEAST_SLIP_OF_ONE_VALUE = 300
MOST_SLIPS_NAMED = 3
MOST_LENGTHS = 5_000
"""Any more different ones have more digits than a ruler gives, and are rounded to three."""


def checked_frame(records: pd.DataFrame, kind: Kind, notes: list[str]) -> pd.DataFrame:
    """Records have `value`, `row` and `column`, and any of name, year, age, plus, cv, timing and file."""
    require(len(records) <= limits.ROWS, f"The data have more than {limits.ROWS:,} values, the limit.")
    refuse_negatives(records, kind)
    records = _without_missing(records, notes)
    require(len(records), f"Expected {SCHEMAS[kind].expected}. Found no values.")
    if kind == "lengths":
        return _tallied_lengths(records, notes)
    records = _with_valid_labels(records, kind)
    _check_values(records)
    if kind == "maturity":
        records = _as_shares(records, notes)
    elif kind == "natural_mortality":
        _check_yearly_rates(records)
    _note_look_alikes(records, notes)
    records = _without_duplicates(records, kind, notes)
    notes += cautions_about(records, kind)
    return _public(records, kind)


def _tallied_lengths(records: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Fish that are alike share a row, with their mean weight. A width of 0 is that of an exact length."""
    records = records.assign(width=records.get("width", 0.0)).fillna({"width": 0.0})
    for label in ("length", "year"):
        if label in records and (lacking := records[label].isna()).any() and not (label == "year" and lacking.all()):
            fish = f"{records['value'][lacking].sum():g} fish with no {label}"
            notes.append(
                f"{CHECK * bool(lacking.mean() > 0.2)}Left out {fish}, from {_place(records[lacking].iloc[0])}."
            )
            records = records[~lacking]
    for label, most in (("length", limits.LONGEST), ("width", limits.LONGEST), ("age", limits.OLDEST_AGE)):
        if label in records:
            wrong = (records[label] < 0) | (records[label] > most)
            _refuse(records, wrong, f"expected a {label} from 0 to {most}, found {{{label}:g}}.")
    require(records["value"].any(), "Found no fish.")
    ages = records.pop("age") if "age" in records else None  # They needn't be whole.
    records = _with_valid_labels(records.dropna(axis=1, how="all"), "lengths").assign(age=ages)
    _check_values(records)
    fish = records[records["value"] > 0]
    usual = np.quantile(fish["length"], 0.95, weights=fish["value"], method="inverted_cdf")
    for _, slip in fish[fish["length"] > 3 * usual][:1].iterrows():
        notes.append(f"{CHECK}At {_place(slip)}: a length of {slip['length']:g} is far beyond the rest. Is it a slip?")
    if records["length"].nunique() > MOST_LENGTHS:
        digits = 2 - int(np.log10(max(usual, 1e-3)))
        records = records.assign(length=records["length"].round(digits), width=10.0**-digits)
    frame = records.rename(columns={"name": "source", "value": "count"}).dropna(axis=1, how="all")
    keys = [label for label in ("source", "year", "length", "width", "age") if label in frame]
    totals = {"count": "sum"} | ({"weight": "mean"} if "weight" in frame else {})
    frame = frame.round({"length": 6, "width": 6}).groupby(keys, dropna=False, as_index=False).agg(totals)
    frame = frame[[column for column in SCHEMAS["lengths"].columns if column in frame]]
    return frame.astype({column: {"year": "int64", "source": "str"}.get(column, "float64") for column in frame})


def is_negative(values: pd.Series) -> pd.Series:
    return (values < 0) & ~values.isin(MISSING_CODES)


def refuse_negatives(records: pd.DataFrame, kind: Kind) -> None:
    negative = records[is_negative(records["value"])]
    if negative["value"].nunique() > MOST_OWN_CODES * (kind == "weights"):
        first = negative.iloc[0]
        advice = "Correct it, or leave the cell empty if it is missing."
        if len(negative) > 1:
            advice = (
                f"In all, {len(negative)} of the {records['value'].count()} values are. Give the measurements "
                "themselves, not anomalies, differences or logs, and leave a missing one empty."
            )
        raise InputError(f"At {_place(first)}: {first['value']:g} is negative. {advice}")
    if "cv" in records:
        for _, record in records[is_negative(records["cv"]) & (records["value"] >= 0)][:1].iterrows():
            raise InputError(f"At {_place(record)}: its CV or standard error, {record['cv']:g}, is negative.")


def refuse_if_too_slow(frame: pd.DataFrame, kind: Kind, file: str) -> None:
    most, name = limits.VALUES_OF_AGES if kind in ("ages", "lengths") else limits.TABLE_VALUES, SCHEMAS[kind].name
    require(len(frame) <= most, f"{file} has {len(frame):,} values; the limit for this kind of table is {most:,}.")
    if kind in FLEET_KINDS:
        fleets, years = frame[name].nunique(), frame["year"].max() - frame["year"].min() + 1
        require(
            fleets * years <= limits.FLEET_YEARS,
            f"{file} has {fleets} fleets or indices over {years} years, which would take too long to test. Their "
            f"product may be at most {limits.FLEET_YEARS:,}: leave out some of either.",
        )


def _place(record: pd.Series) -> str:
    return (f"{record['file']}, " if "file" in record else "") + f"row {record['row']}, {record['column']}"


def _refuse(records: pd.DataFrame, wrong: pd.Series, problem: str) -> None:
    """`problem` may name the record's fields in braces."""
    if wrong.any():
        record = records[wrong].iloc[0]
        raise InputError(f"At {_place(record)}: {problem.format(**record)}")


def _without_missing(records: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    values = records["value"]
    coded = values.isin(MISSING_CODES)
    if values.isna().any():
        notes.append(f"Missing (empty, NA or the like): {counted(int(values.isna().sum()), 'cell')}.")
    if coded.any():
        codes = listed(f"{code:g}" for code in sorted(values[coded].unique(), reverse=True))
        notes.append(f"Missing (coded as {codes}): {counted(int(coded.sum()), 'cell')}.")
    for value, cells in records[is_negative(values)].groupby("value"):
        taken = f"{value:g} is negative, so it was taken as missing ({counted(len(cells), 'cell')})"
        notes.append(f"{CHECK}At {_place(cells.iloc[0])}: {taken}.")
    records = records[values >= 0]
    if "cv" in records:
        records = records.assign(cv=records["cv"].mask(records["cv"].isin(MISSING_CODES)))
    return records


def _with_valid_labels(records: pd.DataFrame, kind: Kind) -> pd.DataFrame:
    schema = SCHEMAS[kind]
    for label in {*schema.required, *({"year"} & set(records))}:
        require(label in records, f"Expected {schema.expected}. Found no {label}.")
        _refuse(records, records[label].isna(), f"the value {{value:g}} has no {label}.")
    for label, least, most in (("year", limits.EARLIEST_YEAR, limits.LATEST_YEAR), ("age", 0, limits.OLDEST_AGE)):
        if label in records:
            given = records[label]
            wrong = given.notna() & ~(given.between(least, most) & (given % 1 == 0))
            _refuse(records, wrong, f"expected a whole {label} from {least} to {most}, found {{{label}:g}}.")
    if "year" in records and records["year"].max() - records["year"].min() >= limits.YEARS:
        distance = (records["year"] - records["year"].median()).abs()
        _refuse(records, distance == distance.max(), f"{{year:g}} makes the data span over {limits.YEARS} years.")
    if "name" in records:
        names = records["name"].fillna("")
        if (names == "").all() and kind not in FLEET_KINDS:
            return _with_valid_labels(records.drop(columns="name"), kind)
        _refuse(records, names == "", f"the value {{value:g}} has no {schema.name or 'name'}.")
        _refuse(records, names.str.len() > limits.NAME_LENGTH, f"the name is over {limits.NAME_LENGTH} letters long.")
        require(
            names.nunique() <= limits.FLEETS, f"The data have {names.nunique()} fleets; the limit is {limits.FLEETS}."
        )
        if schema.name is None:
            require(
                names.nunique() == 1,
                f"Expected one set of values. Found several, for {listed(map(quoted, names.unique()))}: "
                "give each its own file.",
            )
    plus = records["plus"].fillna(False).astype(bool) if "plus" in records and "age" in records else False
    return records.assign(plus=plus)


def _check_values(records: pd.DataFrame) -> None:
    values = records["value"]
    extreme = (values != 0) & ~values.between(limits.SMALLEST_VALUE, limits.LARGEST_VALUE)
    _refuse(records, extreme, "{value:g} is too large or too small to be a measurement.")
    if "cv" in records:
        _refuse(records, records["cv"] > 1e6, "its CV, {cv:g}, is not a possible CV.")
    for size in {"effective_n", "composition_n"} & set(records):
        impossible = (records[size] < 0) | (records[size] > limits.LARGEST_VALUE)
        _refuse(records, impossible, f"its sample size, {{{size}:g}}, is not a possible number of fish.")
    if "timing" in records:
        outside = records["timing"].notna() & ~records["timing"].between(0, 1)
        _refuse(records, outside, "its time of year is {timing:g}, but must be a fraction from 0 to 1.")
    if records["plus"].any():
        sample = [records[label] for label in ("name", "year") if label in records] or [np.zeros(len(records))]
        plus_age = records["age"].where(records["plus"]).groupby(sample).transform("min")
        inside = (records["age"] > plus_age) | ((records["age"] == plus_age) & ~records["plus"])
        _refuse(records, inside, "age {age:g} is given on its own and is also inside a plus group.")


def _note_look_alikes(records: pd.DataFrame, notes: list[str]) -> None:
    """A slip in one row's name would otherwise make a second fleet unnoticed."""
    spellings: dict[str, list[str]] = {}
    for name in records["name"].unique() if "name" in records else ():
        letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))
        spellings.setdefault(letters, []).append(name)
    for alike in (names for names in spellings.values() if len(names) > 1):
        notes.append(f"{listed(map(quoted, alike))} look alike but were kept apart. If they are one, correct the name.")


def _as_shares(records: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Percentages are known by their header, or by passing 50 as a whole ogive does."""
    values = records["value"]
    if values.max() <= 1:
        return records
    headed = records["column"].str.contains("%|percent|pct", case=False).any()
    yearly_most = values.groupby(records["year"]).max() if "year" in records else values.nlargest(1)
    are_percentages = headed or yearly_most.min() >= 50
    problem = "{value:g} is not a share mature. Give shares from 0 to 1, or percentages from 0 to 100, throughout."
    _refuse(records, values > (100 if are_percentages else 1), problem)
    notes.append(CHECK * (not headed) + f"The shares mature reach {values.max():g}, so they were read as percentages.")
    return records.assign(value=values / 100)


def _check_yearly_rates(records: pd.DataFrame) -> None:
    """Only the very young die faster than `HIGHEST_USUAL_M`."""
    values = records["value"]
    _refuse(
        records,
        values > (HIGHEST_USUAL_M if values.median() > HIGHEST_USUAL_M else HIGHEST_M),
        "{value:g} is too high for natural mortality. M is a rate per year, such as 0.2, and not a percentage: "
        "if 20% die in a year, M is −ln(0.8) = 0.22.",
    )


def _without_duplicates(records: pd.DataFrame, kind: Kind, notes: list[str]) -> pd.DataFrame:
    keys = [label for label in ("name", "year", "age") if label in records]
    repeated = records.duplicated(keys)
    if not repeated.any():
        return records
    first = _place(records[repeated].iloc[0])
    are_sexes = "sex" in records and not records.duplicated([*keys, "sex"]).any()
    if kind == "ages" and (are_sexes or (records["value"] % 1 == 0).all()):
        notes.append(
            "Added up the columns for the same age, such as females and males."
            if are_sexes
            else f"Added up counts for the same year and age: {counted(int(repeated.sum()), 'repeat')}, from {first}."
        )
        return records.assign(value=records.groupby(keys)["value"].transform("sum"))[~repeated]
    conflicts = repeated & ~records.duplicated([*keys, "value", *({"cv", "timing"} & set(records))])
    if conflicts.any():
        later = records[conflicts].iloc[0]
        earlier = records[(records[keys].fillna(-1) == later[keys].fillna(-1)).all(axis=1)].iloc[0]
        what = ", ".join(
            quoted(later[key]) if key == "name" else f"{key} {later[key]:g}" for key in keys if pd.notna(later[key])
        )
        advice = (
            "Many rows repeat. Give the role “name” to a column that tells them apart, or give one value for each."
            if conflicts.sum() > max(2, len(records) / 5)
            else "Keep one of them."
        )
        raise InputError(
            f"Two different entries are given for {what}: {earlier['value']:g} at {_place(earlier)} and "
            f"{later['value']:g} at {_place(later)}. {advice}"
        )
    notes.append(f"Left out {counted(int(repeated.sum()), 'exact repeat')} of an earlier value, from {first}.")
    return records[~repeated]


def _public(records: pd.DataFrame, kind: Kind) -> pd.DataFrame:
    schema = SCHEMAS[kind]
    records = records.sort_values([label for label in ("name", "year", "age") if label in records])
    frame = records.rename(columns={"name": schema.name, "value": schema.value, "plus": "plus_group"})
    frame = frame[[column for column in schema.columns if column in frame and frame[column].notna().any()]]
    if "plus_group" in frame and not frame["plus_group"].any():
        frame = frame.drop(columns="plus_group")
    types = {"year": "int64", schema.name: "str", schema.value: "float64"}
    types["age"] = "int64" if "age" in schema.required else "Int64"
    return frame.astype({column: types[column] for column in frame if column in types}).reset_index(drop=True)


def cautions_about(records: pd.DataFrame, kind: Kind) -> list[str]:
    records = records.reindex(columns=["name", "year", "age", "value", "cv"])
    records = records.assign(name=records["name"].astype(object).where(records["name"].notna(), ""))
    shape = wrong_shape(records["value"].to_numpy(float), records["age"].to_numpy(float), kind)
    given = records[records["value"] > 0].sort_values("year")
    slips = list(_unit_slips(given, "value", kind)) or _stray_values(given, kind)
    slips += _unit_slips(given[given["cv"] > 0], "cv", "cvs")
    wrong = [f"The values {shape}. Is this the right file?"] if shape else []
    return [CHECK + text for text in [*wrong, *_cut_off(given), *slips[:MOST_SLIPS_NAMED]]]


def wrong_shape(values: Array, ages: Array, kind: Kind) -> str:
    """A table of years by ages doesn't say what it holds. Empty if its change with age suits the kind."""
    by_age = pd.Series(values).where(values >= 0).groupby(ages).median().dropna().to_numpy()
    if len(by_age) < 5 or kind == "cvs":
        return ""
    first, last, most = by_age[0], by_age[-1], by_age.max()
    if kind == "maturity":
        return "don't rise with age, as the share mature does" if last <= first < 1 or last < most / 2 else ""
    if kind == "natural_mortality":
        return "rise with age, as weights and the share mature do" if last > 2 * first else ""
    if kind == "weights":
        return "fall with age, as numbers of fish do" if np.median(by_age[-3:]) < most / 3 else ""
    return "rise with every age, as weights do" if (np.diff(by_age) > 0).all() else ""


def _cut_off(given: pd.DataFrame) -> list[str]:
    """The newest year classes have yet to reach the old ages. The newest years have no such corner."""
    oldest = given.groupby("year")["age"].max().to_numpy(float)[-4:]
    if len(oldest) == 4 and (np.diff(oldest) == -1).all() and oldest[-1] <= given["age"].min() + 1:
        return ["Each of the last years stops an age sooner than the one before. Are they year classes, and not years?"]
    return []


def _unit_slips(given: pd.DataFrame, label: str, kind: Kind) -> Iterator[str]:
    """A new unit moves every age at once, and past all the other years, which a strong year class does not."""
    if kind not in LEAST_SLIP:
        return
    changes = np.log10(given[label].astype(float)).groupby([given["name"], given["age"]], dropna=False).diff()
    yearly = changes.groupby([given["name"], given["year"]]).agg(["median", "count"])
    for name, own in yearly.groupby("name"):
        change = own["median"].where(2 * own["count"] >= own["count"].median()).droplevel("name")
        least = max(np.log10(LEAST_SLIP[kind]), TIMES_THE_USUAL_CHANGE * change.abs().quantile(0.5, "lower"))
        units, level = np.sign(change.where(change.abs() >= least, 0)).cumsum(), change.fillna(0).cumsum()
        usual = units == units.value_counts(sort=False).idxmax()
        for _, odd in level[~usual].groupby(units):
            if not odd.between(level[usual].min(), level[usual].max()).any():
                whose = ("The CVs" if kind == "cvs" else "The values") + f" for {quoted(str(name), 30)}" * bool(name)
                times = _times(odd.median() - level[usual].median())
                yield f"{whose} in {spans(odd.index)} are about {times} those of other years. Has the unit changed?"


def _times(power: float) -> str:
    factor = float(f"{10 ** abs(power):.1g}")
    return f"{factor:,.0f} times" if power > 0 else f"1/{factor:,.0f} of"


def _stray_values(given: pd.DataFrame, kind: Kind) -> list[str]:
    """Catch rates vary far more than weights, so one must also dwarf all else in its fleet, its year class too."""
    if kind not in ("weights", "cpue", "indices") or given["age"].isna().all():
        return []
    values = given["value"]
    ratios = values / values.groupby([given["name"], given["age"]]).transform("median")
    stray = np.maximum(ratios, 1 / ratios) >= LEAST_SLIP_OF_ONE_VALUE
    if kind != "weights":
        stray &= values > 20 * values.mask(stray).groupby(given["name"]).transform("max")
        stray &= stray.groupby([given["name"], given["year"] - given["age"]], dropna=False).transform("sum") == 1
    cells = given[stray].itertuples()
    places = [f"age {c.age:.0f} in {c.year:.0f}" + f" for {quoted(str(c.name), 30)}" * bool(c.name) for c in cells]
    text = f"The value at {listed(places, MOST_SLIPS_NAMED)} is hundreds of times off the usual. Is it in another unit?"
    return [text] if places else []
