"""Which columns are what: long, wide with years down, wide with years across, or a row per fish."""

from dataclasses import dataclass, field

from fishidx_core.data import headers
from fishidx_core.data.cells import as_age, as_year
from fishidx_core.data.layout import Column, Sheet
from fishidx_core.data.options import ROLES, Question, ReadOptions
from fishidx_core.data.table import SCHEMAS, Kind
from fishidx_core.display.text import listed, quoted
from fishidx_core.errors import require

LABEL_ROLES = ("year", "age", "name", "timing", "plus")


@dataclass
class Series:
    """A column of values and what its header fixes for all of them. No column means one fish a row."""

    values: Column | None
    fixed: dict[str, object] = field(default_factory=dict)
    uncertainty: tuple[str, Column] | None = None


@dataclass
class Shape:
    keys: dict[str, Column]
    series: list[Series]


class _Unclear(Exception):
    """What stops the columns from being recognised. It becomes a question for the user."""


def find_shape(sheet: Sheet, kind: Kind, options: ReadOptions, notes: list[str]) -> Shape:
    roles = _roles(sheet.columns, kind, options)
    try:
        if options.review_columns:
            raise _Unclear("say what each one holds")
        shape = _shape(sheet.columns, roles, kind)
        unused = _unused(sheet.columns, roles, shape)
    except _Unclear as problem:
        found = listed((quoted(column.label) for column in sheet.columns), 10)
        raise Question(
            f"Expected {SCHEMAS[kind].expected}. Found the columns {found}: {problem}.",
            "columns",
            {column.label: roles.get(column, "") for column in sheet.columns},
        ) from None
    if unused:
        notes.append(f"Not used: {listed(column.place for column in unused)}.")
    if kind == "indices" and "age" in shape.series[0].fixed:
        notes.append("The columns were read as ages. If they are separate indices, give each the role “value”.")
    return shape


def _shape(columns: list[Column], roles: dict[Column, str], kind: Kind) -> Shape:
    free = [column for column in columns if column not in roles]
    keys: dict[str, Column] = {}
    for column, role in roles.items():
        if role in keys and role in LABEL_ROLES:
            raise _Unclear(f"both {quoted(keys[role].label)} and {quoted(column.label)} could be the {role}")
        keys[role] = column
    series = _wide(free, keys, roles, kind) or [_long(roles, free, keys, kind)]
    for needed in SCHEMAS[kind].required:
        if needed not in keys and needed not in series[0].fixed:
            raise _Unclear(f"none of them gives the {needed}")
    return Shape({role: column for role, column in keys.items() if role in LABEL_ROLES}, series)


def _unused(columns: list[Column], roles: dict[Column, str], shape: Shape) -> list[Column]:
    """The columns left over, so long as none of them looks as if it was needed."""
    used = {*shape.keys.values(), *(one.values for one in shape.series)}
    used |= {one.uncertainty[1] for one in shape.series if one.uncertainty}
    unused, fixed = [column for column in columns if column not in used], shape.series[0].fixed
    for column in (column for column in unused if column not in roles):
        if column.holds_years and "year" not in shape.keys and "year" not in fixed:
            raise _Unclear(f"{quoted(column.label)} may be the year")
        if fixed and column.is_numeric and column.present and not headers.is_not_an_index(column.header):
            raise _Unclear(f"{quoted(column.label)} holds numbers but is not an age or a year")
    return unused


def _roles(columns: list[Column], kind: Kind, options: ReadOptions) -> dict[Column, str]:
    chosen = dict(options.columns)
    for label, role in chosen.items():
        require(role in ROLES, f"{quoted(role)} is not a column role. The roles are {listed(ROLES, 12)}.")
        require(any(column.label == label for column in columns), f"The file has no column {quoted(label)}.")
    roles = {column: chosen[column.label] for column in columns if column.label in chosen}
    has_value = any(
        headers.names_value(column.header, kind) and headers.role_of(column.header) != "name" for column in columns
    )
    for column in columns:
        guess = headers.role_of(column.header)
        is_name = guess == "name" and (has_value or "value" in chosen.values() or not column.is_numeric)
        if headers.names_value(column.header, kind) and not is_name:
            guess = "value"
        if guess and column not in roles and guess not in chosen.values():
            roles[column] = guess
    dates = [column for column, role in roles.items() if role == "year" and column.label not in chosen]
    if len(dates) > 1 and (plain := [column for column in dates if column.header.lower() == "year"]):
        roles |= {column: "ignore" for column in dates if column not in plain}
    return roles


def _wide(free: list[Column], keys: dict[str, Column], roles: dict[Column, str], kind: Kind) -> list[Series]:
    """The series of a wide table, adding to `keys` the column that labels its rows."""
    years = {column: year for column in free if (year := as_year(column.header))}
    ages = {column: age for column in free if (age := as_age(column.header))}
    labels = [column for column in free if column not in years and column not in ages]
    if years and "year" not in keys:
        for column in labels[:2]:
            role = "age" if all(map(as_age, column.present)) else "name" if not column.is_numeric else None
            if role:
                keys.setdefault(role, column)
        return [Series(column, {"year": year}) for column, year in years.items()]
    year_column = keys.get("year") or next((column for column in labels[:2] if column.holds_years), None)
    if ages and "age" not in keys and ("value" not in keys or len(ages) > 1):
        if year_column:
            keys["year"] = year_column
        return [Series(column, {"age": age, "plus": plus}) for column, (age, plus) in ages.items()]
    if kind not in ("indices", "cvs") or not year_column or "age" in keys:
        return []
    others = sorted((column for column in [*free, *roles] if column is not year_column), key=lambda c: c.position)
    others = [column for column in others if roles.get(column) != "ignore"]
    one_row_a_year = len(set(year_column.cells)) > 0.75 * len(year_column.cells)
    is_long = "name" in keys and (
        not keys["name"].is_numeric or 2 * len(set(keys["name"].cells)) <= len(year_column.cells)
    )
    if is_long or not one_row_a_year or any(not column.is_numeric for column in others[:1]):
        return []
    series = _index_columns([column for column in others if column.is_numeric], roles, kind)
    if series:
        keys.clear()
        keys["year"] = year_column
    return series


def _index_columns(columns: list[Column], roles: dict[Column, str], kind: Kind) -> list[Series]:
    """One index a column. A CV or SE column belongs to the index that it names, or else stands after."""
    series: dict[str, Series] = {}
    waiting = []
    for column in columns:
        owner, role = headers.uncertainty_of(column.header) or ("", "")
        if roles.get(column) in ("cv", "se", "log_se"):
            role = roles[column]
        if role and kind == "indices" and roles.get(column) != "value":
            waiting.append((owner.lower() or next(reversed(series), ""), role, column, bool(owner)))
        elif column.header and (not headers.is_not_an_index(column.header) or column in roles):
            name = owner if kind == "cvs" and owner else column.header
            require(name.lower() not in series, f"Two columns are named {quoted(name)}: see {column.place}.")
            series[name.lower()] = Series(column, {"name": name})
    for owner, role, column, names_it in waiting:
        # Among NE, SE and SW, the second is no standard error.
        if owner not in series or not (names_it or role == "cv" or len(waiting) == len(series)):
            raise _Unclear(f"{quoted(column.label)} could be an index of its own, or another's uncertainty")
        series[owner].uncertainty = role, column
    return list(series.values())


def _long(roles: dict[Column, str], free: list[Column], keys: dict[str, Column], kind: Kind) -> Series:
    values = [column for column, role in roles.items() if role == "value"]
    if kind == "cvs":
        values = [column for column in values if headers.role_of(column.header)] or values
    if kind == "ages":
        values = [column for column in values if not headers.names_rate(column.header)] or values
    if len(values) > 1:
        raise _Unclear(
            f"both {quoted(values[0].label)} and {quoted(values[1].label)} could be the {SCHEMAS[kind].value}"
        )
    if values:
        role = next((role for role in ("cv", "log_se", "se") if role in keys and kind == "indices"), None)
        return Series(values[0], uncertainty=(role, keys[role]) if role else None)
    if kind == "ages" and "age" in keys:
        numbers = [column for column in free if column.is_numeric and column.present]
        labels = [keys[role].cells for role in ("year", "age", "name") if role in keys]
        ages_repeat = len(set(zip(*labels, strict=True))) < len(keys["age"].cells)
        told_so = "ignore" in keys and not numbers
        if (ages_repeat or told_so) and all(headers.describes_one_fish(column.header) for column in numbers):
            return Series(None)
    raise _Unclear(f"none of them is recognised as the {SCHEMAS[kind].value}")
