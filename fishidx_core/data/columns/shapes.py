"""From the columns' roles to the table's shape: its labels, and one series for each column of values."""

from dataclasses import dataclass, field

from fishidx_core.data.cells import as_year
from fishidx_core.data.columns import headers
from fishidx_core.data.columns.draft import RoleDraft, named
from fishidx_core.data.columns.sheet import Column
from fishidx_core.data.columns.uncertainty import UNCERTAINTY_ROLES, owner_of
from fishidx_core.data.options import SINGLE_ROLES
from fishidx_core.data.table import SCHEMAS
from fishidx_core.display.text import quoted
from fishidx_core.errors import InputError, require


@dataclass
class ValueColumn:
    """A column of values and what its header fixes for all of them. No column means one fish a row."""

    values: Column | None
    fixed: dict[str, object] = field(default_factory=dict)
    uncertainty: tuple[str, Column] | None = None


@dataclass
class Shape:
    keys: dict[str, Column]
    names: list[Column]
    series: list[ValueColumn]

    def has(self, label: str) -> bool:
        return label in self.keys or label in self.series[0].fixed


def shape_of(draft: RoleDraft) -> Shape:
    keys: dict[str, Column] = {}
    for role in SINGLE_ROLES:
        columns = draft.having(role)
        require(len(columns) < 2, f"Both {named(columns[:2])} have the role “{role}”. Give it to one of them.")
        keys |= dict.fromkeys([role], *columns) if columns else {}
    series = _across(draft) or _down(draft)
    require(series, f"No column holds the {SCHEMAS[draft.kind].value_in_words}.")
    shape = Shape(keys, draft.having("name"), series)
    gives_ages = draft.kind == "ages" or shape.has("year")
    for needed in SCHEMAS[draft.kind].required:
        stands_in = {"year": ["year_class"], "age": ["length", *["year_class"] * gives_ages]}[needed]
        require(any(map(shape.has, [needed, *stands_in])), f"No column gives the {needed}.")
    return shape


def _across(draft: RoleDraft) -> list[ValueColumn]:
    columns = draft.having("across")
    if any(as_year(column.header) for column in columns):
        for column in columns:
            require(as_year(column.header), f"The header of {column.place} is not a year, as the others are.")
        return [ValueColumn(column, {"year": as_year(column.header)}) for column in columns]
    written = {at: age for at, column in enumerate(columns) if (age := headers.age_in(column.header, draft.kind))}
    if columns and not written:
        raise InputError(f"The header of {columns[0].place} is not an age or a year.")
    ages = []
    for at, column in enumerate(columns):
        # A header such as "older" follows on from its neighbour.
        nearest = min(written, key=lambda other: abs(other - at))
        known, _, prefix = written[nearest]
        ages.append(written.get(at) or (known + at - nearest, column is columns[-1], prefix))
    # Counts of females and males are added up. Anything else keeps its prefix as a name.
    prefixes = {prefix for _, _, prefix in ages}
    apart = len(prefixes) > 1 and not (draft.kind == "ages" and prefixes <= {"f", "m", "u", "fem", "female", "male"})
    label = [] if len(prefixes) == 1 else ["name" if apart else "sex"]
    return [
        ValueColumn(column, {"age": age, "plus": plus} | dict.fromkeys(label, prefix or "all"))
        for column, (age, plus, prefix) in zip(columns, ages, strict=True)
    ]


def _down(draft: RoleDraft) -> list[ValueColumn]:
    values = draft.having("value")
    if not values:
        return [ValueColumn(None)] if draft.one_fish_a_row and draft.kind == "ages" else []
    series = {column: ValueColumn(column) for column in values}
    seen = set()
    for column in values if values[1:] or draft.named_by_header else ():
        owner = (headers.uncertainty_of(column.header) or [""])[0] if draft.kind == "cvs" else ""
        name = series[column].fixed["name"] = owner or column.header or column.label
        require(name.lower() not in seen, f"Two columns are named {quoted(name)}: see {column.place}.")
        seen.add(name.lower())
    for error in draft.having(*UNCERTAINTY_ROLES) if draft.kind == "indices" else ():
        series[owner_of(error, values)].uncertainty = draft.roles[error], error
    return list(series.values())
