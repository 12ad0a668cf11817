"""What a file holds, when nobody has said. Its headers, name, title and type code are evidence; its values veto."""

import re
from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property

from fishidx_core.data import conventions
from fishidx_core.data.cells import as_age, as_year
from fishidx_core.data.columns import headers, lengths, results
from fishidx_core.data.columns.sheet import Column, Sheet
from fishidx_core.data.conventions import CONVENTIONS, Convention, said_in
from fishidx_core.data.files.lowestoft import Lowestoft
from fishidx_core.data.input_file import InputFile
from fishidx_core.data.options import ReadOptions
from fishidx_core.data.proposal import Proposal
from fishidx_core.data.reader import AS_FOUND, propose
from fishidx_core.data.shapes import possible_roles, suits
from fishidx_core.data.stock import ROLES, Role
from fishidx_core.data.table import Kind, Table
from fishidx_core.errors import InputError

_A_PATH = re.compile(r"\S*[\\/]\S*\.[a-zA-Z]{3}\b|\b\w:[\\/]\S*|\S+/(?!\S)")
_RATE = Convention(("surveys", "indices", "age_samples"), words=conventions.RATE)


class Sureness(IntEnum):
    VALUES = 0
    CODE = 1
    WORDS = 2
    ENDING = 3
    """Its name ends in a conventional one, as cod_cn.dat does."""
    NAME = 4
    CHOSEN = 5


@dataclass(frozen=True, eq=False)
class Sorted:
    """One file, or one sheet of a workbook."""

    file: InputFile
    options: ReadOptions = AS_FOUND
    readings: dict[Role, Proposal] = field(default_factory=dict)
    why: str = ""
    sureness: Sureness = Sureness.VALUES
    choices: tuple[Role, ...] = ()
    """What it may hold, where the evidence is split."""
    spare: Table | None = None
    """The likeliest reading of a file that has no role."""
    is_refused: bool = False
    """It is meant to be one of the stock's tables, but can't be read."""
    stock_name: str = ""
    plus_group: bool | None = None

    @property
    def name(self) -> str:
        return self.file.name

    @property
    def folder(self) -> str:
        return "/".join(self.name.split("/")[: -2 if self.options.sheet else -1])

    def read_as(self, role: Role, proposal: Proposal | None = None) -> "Sorted":
        """As the user says."""
        proposal = proposal or propose(ROLES[role][0], [self.file], self.options)
        chosen = replace(self, readings=self.readings | {role: proposal}, choices=())
        if isinstance(proposal.outcome, InputError) and not proposal.doubts:
            return replace(chosen, readings={}, why=str(proposal.outcome), is_refused=True)
        return chosen if role in self.readings else replace(chosen, why="you said so", sureness=Sureness.CHOSEN)


def sorted_tables(name: str, content: bytes) -> list[Sorted]:
    """One for the file, or for each sheet if it has several."""
    file = InputFile(name, content)
    if what := conventions.no_table(name):
        return [Sorted(file, why=f"it is {what}, which is not read")]
    titles: list[str] = []
    with suppress(InputError):  # It comes again when the file is read.
        if file.is_workbook:
            titles = [title for title in file.workbook().titles if file.workbook().rows_of_numbers(title) >= 0]
    if len(titles) < 2:
        return [_Evidence(file, AS_FOUND).verdict()]
    sheets = {title: copy(file) for title in titles}  # They share what has been parsed.
    for title, sheet in sheets.items():
        sheet.name = f"{name}/{title}"
    return [_Evidence(sheet, ReadOptions(sheet=title)).verdict() for title, sheet in sheets.items()]


def _counts_headed(labels: list[str]) -> list[Convention]:
    """For a long table at age. The size of a sample says nothing of abundance, so a count is never a catch rate."""
    said = [one for label in labels for one in said_in(label)[:1] if {"catch", "surveys"} & set(one.roles)]
    if used := [one for one in said if not one.unused]:
        return [Convention((*used[0].roles, "surveys"))]
    if said or not any(headers.suggests_value(label, "ages") or headers.names_rate(label) for label in labels):
        return said
    is_count = any(headers.is_one_of(label, headers.COUNTS - {"number", "numbers"}) for label in labels)
    return [
        Convention(("age_samples", "catch", "numbers") if is_count else ("age_samples", "catch", "numbers", "surveys"))
    ]


@dataclass(frozen=True)
class _Clue:
    source: str
    sureness: Sureness
    meanings: list[Convention]


@dataclass
class _Evidence:
    """The file is read only as the kinds that a clue points to."""

    file: InputFile
    options: ReadOptions
    _read: dict[Kind, Proposal] = field(default_factory=dict)

    def verdict(self) -> Sorted:
        try:
            found = self._by_lengths() or self._with_lengths(self._by_columns() or self._by_clues())
        except InputError as error:
            is_table = self._sheet or self._lowestoft
            is_meant = self._name.sureness > Sureness.WORDS or (is_table and any(c.meanings for c in self._clues()))
            found = Sorted(self.file, self.options, why=str(error), is_refused=bool(is_meant))
        names = [conventions.stock_named_in(text) for text in (self._title, self._stems[-1])]
        return replace(found, stock_name=next(filter(conventions.species_in, names), names[0]))

    @cached_property
    def _lowestoft(self) -> Lowestoft | None:
        with suppress(InputError):
            return self.file.lowestoft(None)
        return None

    @cached_property
    def _sheet(self) -> Sheet | None:
        with suppress(InputError):
            if self.file.is_workbook:
                book = self.file.workbook()
                title = self.options.sheet or max(book.titles, key=book.rows_of_numbers, default="")
                return self.file.worksheet(title).whole([])
            for way in [] if self._lowestoft else self.file.splittings(None):
                with suppress(InputError):
                    return way.whole([])
        return None

    @cached_property
    def _columns(self) -> list[Column]:
        """Those of numbers, other than years, ages and names."""
        columns = self._sheet.columns if self._sheet else []
        labels = ("year", "year_class", "age", "timing", "plus")
        numbers = [column for column in columns if column.present and column.is_numeric]
        numbers = [c for c in numbers if headers.role_of(c.header) != "name" or 2 * len(c.present) > len(c.cells)]
        return [column for column in numbers if column.header and headers.role_of(column.header) not in labels]

    @cached_property
    def _is_wide(self) -> bool:
        """With ages or years across, so that no header says what the values are."""
        across = [c for c in self._columns if as_year(c.header) or headers.age_in(c.header, "ages")]
        return not self._sheet or (bool(across) and 2 * len(across) >= len(self._columns)) or len(across) > 3

    @cached_property
    def _has_ages(self) -> bool:
        columns = self._sheet.columns if self._sheet else []
        estimates = results.estimates_in(self._sheet).values() if self._sheet else []  # Such as R(age 1).
        aged = (c for c in columns if headers.mentions(c.header, headers.AGES) and c.present[1:] and c not in estimates)
        return self._is_wide or any(column.numbers[0] < 100 or column not in self._columns for column in aged)

    @cached_property
    def _title(self) -> str:
        source = self._lowestoft or self._sheet
        return _A_PATH.sub(";", source.title) if source else ""

    @cached_property
    def _stems(self) -> list[str]:
        """A sheet's title, and then the file's name. In cod.cn, the ending says what it holds."""
        parts = self.file.name.split("/")
        name = parts[-2 if self.options.sheet else -1]
        stem = re.sub(rf"\.(?:{'|'.join(conventions.TABLE_ENDINGS)})$", "", name, flags=re.IGNORECASE)
        return [parts[-1], stem] if self.options.sheet else [stem]

    @cached_property
    def _name(self) -> _Clue:
        words, meanings = headers.words_of(self._stems[0]), [one for stem in self._stems for one in said_in(stem)]
        is_conventional = words and meanings and words[-1] in (*meanings[0].names.split(), "all", "total")
        sureness = Sureness.WORDS if not is_conventional else Sureness.ENDING if words[1:] else Sureness.NAME
        if self._has_ages and not self._is_wide:  # Beside ages, lengths make a key.
            meanings = [one for one in meanings if one is not conventions.LENGTHS]
        return _Clue("name", sureness, meanings)

    def _clues(self) -> Iterator[_Clue]:
        """The strongest first. Titles are often copied from another file, and type codes more often still."""
        yield _Clue("headers", Sureness.WORDS, self._headed)
        title = _Clue("title", Sureness.WORDS, [one for one in CONVENTIONS if one.is_said_in(self._title)])
        stem, code = self._stems[0].lower().rstrip("0123456789"), self._lowestoft and self._lowestoft.type_code
        ends = [one for one in CONVENTIONS for name in one.names.split() if name[1:] and stem.endswith(name)]
        ending = _Clue("name", Sureness.WORDS, ends if self._lowestoft else [])  # As in SOL7ECN.DAT.
        if self._name.sureness > Sureness.WORDS:
            yield from (self._name, title)
        elif ends and code in ends[0].codes and not self._name.meanings:
            yield from (ending, title)
        else:
            yield from (title, self._name, ending)
        yield _Clue("type code", Sureness.CODE, [one for one in CONVENTIONS if code in one.codes])

    @cached_property
    def _headed(self) -> list[Convention]:
        if self._is_wide or not self._sheet:
            return []
        labels = [column.header for column in self._columns]
        values = [label for label in labels if not headers.uncertainty_of(label)]
        is_rate = any(map(_RATE.is_said_in, values))
        if labels and not values:
            return [conventions.CVS]
        if self._has_ages:
            return [_RATE] if is_rate else _counts_headed(values)
        estimates = set(results.estimates_in(self._sheet)) - {"catch"}
        if results.is_long(self._sheet) or len(estimates) > 1:
            return [Convention(("assessment",))]
        if not is_rate and (estimates == {"spawners"} or (estimates and len(values) == 1)):
            return [Convention(("assessment", "indices"))]
        if values != labels or (is_rate and conventions.CVS not in self._name.meanings):
            return [Convention(("indices",))]
        said = [meaning for label in values for meaning in said_in(label) if meaning.is_said_in(label)]
        if any("surveys" in one.roles for one in said):
            return [Convention(("indices", "cvs"))]
        are_unused = [any(one.unused for one in said_in(label)) for label in values]
        return [meaning for meaning in said if meaning.unused and (are_unused[0] or 2 * sum(are_unused) > len(values))]

    def _reading(self, kind: Kind) -> Proposal:
        if kind not in self._read:
            self._read[kind] = propose(kind, [self.file], self.options)
        return self._read[kind]

    @property
    def _plain(self) -> Proposal:
        """As the kind that asks least of its values."""
        return self._reading("cpue" if self._lowestoft else "ages" if self._has_ages else "indices")

    def _allows(self, role: Role) -> bool:
        """Unreadable values veto nothing: a file with a slip in it must not pass for something else."""
        if not suits(role, self._has_ages):
            return False
        table = self._reading(ROLES[role][0]).outcome
        if not isinstance(table, Table) or (role == "indices" and self._has_ages):
            table = (self._reading("cpue") if role == "indices" and self._has_ages else self._plain).outcome
        return not isinstance(table, Table) or role in possible_roles(table)

    def _with(self, readings: dict[Role, Proposal], why: str, sureness: Sureness) -> Sorted:
        for proposal in readings.values():
            if isinstance(proposal.outcome, InputError) and not proposal.doubts:
                raise proposal.outcome
        return Sorted(self.file, self.options, readings, why, sureness)

    def _as(self, roles: list[Role], why: str, sureness: Sureness) -> Sorted:
        return self._with({role: self._reading(ROLES[role][0]) for role in roles}, why, sureness)

    def _without_role(self, why: str, kind: Kind | None, choices: tuple[Role, ...] = ()) -> Sorted:
        table = self._reading(kind).outcome if kind and not self._reading(kind).doubts else None
        spare = table if isinstance(table, Table) else None
        return Sorted(self.file, self.options, why=why, choices=choices, spare=spare)

    def _by_lengths(self) -> Sorted | None:
        """For lengths with no ages. Its reader vetoes means, and doubts classes that nothing calls lengths."""
        columns = self._sheet.columns if self._sheet else []
        said = " ".join(
            [*self._stems, self._title, *(column.header for column in columns if not as_age(column.header))]
        )
        is_named = conventions.LENGTHS in (*self._name.meanings, *said_in(self._title))
        if not columns or headers.mentions(said, headers.AGES | {"alk", "laa"}):
            return None
        if not is_named and not lengths.may_hold_lengths(columns):
            return None
        reading = self._reading("lengths")
        is_logbook = any(one.one_fish_a_row for one in reading.layouts) and any(
            _RATE.is_said_in(column.header) or headers.mentions(column.header, {"effort"}) for column in columns
        )
        is_read = isinstance(reading.outcome, Table) and (is_named or not reading.doubts_columns)
        if isinstance(reading.outcome, Table) and not any(headers.is_one_of(c.header, headers.COUNTS) for c in columns):
            by_length = reading.outcome.frame.query("count > 0").groupby("length")["count"].mean()
            is_read &= not (by_length.diff()[1:] >= 0).mean() > 0.9 or by_length.nunique() == 1  # Weights or maturity.
        if (is_read and not is_logbook) or (is_named and str(reading.outcome).count("Row ")):
            return self._as(["lengths"], "it holds lengths", Sureness.WORDS)
        return None

    def _with_lengths(self, found: Sorted) -> Sorted:
        """Aged fish that were measured give growth too."""
        ages = found.readings.get("age_samples")
        if ages and any("length" in layout.roles.values() for layout in ages.layouts):
            reading = self._reading("lengths")
            if isinstance(reading.outcome, Table) and not reading.doubts:
                return replace(found, readings=found.readings | {"lengths": reading})
        return found

    def _by_columns(self) -> Sorted | None:
        """For a file whose layout settles it: of fleets, of single fish, or with a column for each table."""
        if self._lowestoft and self._lowestoft.has_fleets:
            aged = self._lowestoft.fleets_have_ages()
            held: dict[Role, bool] = {"surveys": any(aged) or not aged, "indices": not all(aged)}
            sureness = max(self._name.sureness, Sureness.WORDS)
            return self._as([role for role in held if held[role]], "it is a Lowestoft fleet file", sureness)
        if self._is_wide or not self._has_ages or _RATE in self._headed:
            return None
        traits = {column: roles for column in self._columns if (roles := self._trait_in(column))}
        ages = self._reading("ages")
        if any(layout.one_fish_a_row for layout in ages.layouts) and not (ages.doubts and traits):
            return self._as(["age_samples"], "it has a row for each fish", Sureness.WORDS)
        said = [meaning for clue in list(self._clues())[1:] for meaning in clue.meanings[:1]]
        if not traits or (said and said[0].unused and len(traits) == 1):
            return None
        readings: dict[Role, Proposal] = {}
        for column, roles_said in traits.items():
            role = next((role for one in said for role in one.roles if role in roles_said), roles_said[0])
            rivals = [other for other in traits if other is not column]
            if role not in readings and roles_said in (traits[other] for other in rivals):
                readings[role] = self._reading(ROLES[role][0])
            elif role not in readings:
                told = ((column.label, "value"), *((other.label, "ignore") for other in rivals))
                readings[role] = propose(ROLES[role][0], [self.file], replace(self.options, columns=told))
        if self._headed and not ages.doubts and (counts := self._by_clues()).sureness:
            readings = counts.readings | readings
        return self._with(readings, "its headers say so", max(self._name.sureness, Sureness.WORDS))

    def _trait_in(self, column: Column) -> tuple[Role, ...]:
        """The roles of a column of weights, maturity, M or shares before spawning. Beside an F, an M is males."""
        are_sexes = {"f", "m"} <= {other.header.lower() for other in self._columns} and column.numbers[0] % 1 == 0
        is_m = headers.is_one_of(column.header, headers.NATURAL_MORTALITIES) and not are_sexes
        if headers.uncertainty_of(column.header) or (headers.words_of(column.header)[-1:] == ("m",) and not is_m):
            return ()
        meanings = said_in(column.header)
        meanings = meanings or said_in("weight" * headers.suggests_value(column.header, "weights"))
        is_trait = meanings and meanings[0].roles and ROLES[meanings[0].roles[0]][0] not in ("ages", "cpue", "indices")
        return meanings[0].roles if is_trait and not meanings[0].unused else ()

    def _meaning(self, clue: _Clue, among: tuple[Role, ...]) -> Convention | None:
        """Its first that the values allow, with only the roles that they and earlier clues leave."""
        for meaning in clue.meanings:
            roles = tuple(role for role in meaning.roles if role in among)
            if meaning.unused and (not meaning.roles or self._has_ages == (meaning.roles != ("indices",))):
                if not meaning.roles or any(map(self._allows, meaning.roles)):
                    return meaning
            elif (
                not meaning.unused and meaning.roles[0] in among and (first := next(filter(self._allows, roles), None))
            ):
                return replace(meaning, roles=roles[roles.index(first) :])
        return None

    def _by_clues(self) -> Sorted:
        roles, best, is_vetoed = tuple(ROLES), None, False
        for clue in self._clues():
            meaning = self._meaning(clue, roles)
            is_vetoed |= not meaning and self._has_ages and bool(clue.meanings) and clue.sureness > Sureness.CODE
            if meaning and meaning.unused:
                kind = ROLES[meaning.roles[0]][0] if meaning.roles and self._has_ages else None
                return self._without_role(f"by its {clue.source}, it holds {meaning.unused}", kind)
            if meaning:
                roles, best = meaning.roles, clue
                if len(roles) == 1 or (clue.source != "headers" and "catch_weights" not in roles):
                    break
        if not best:
            return self._by_values(is_vetoed)
        named = self._meaning(self._name, tuple(ROLES)) if best.source == "title" else None
        if named and not named.unused and roles[0] not in named.roles:
            return self._without_role("its title and its name disagree", ROLES[roles[0]][0], (roles[0], named.roles[0]))
        return self._as([roles[0]], f"its {best.source} say{'s' * (best.source != 'headers')} so", best.sureness)

    def _by_values(self, is_vetoed: bool) -> Sorted:
        plain = self._plain
        if not isinstance(plain.outcome, Table):
            if not plain.doubts or not self._sheet:
                raise plain.outcome
            return self._without_role("it has no columns of years or ages with values that are known here", None)
        roles = [role for role in possible_roles(plain.outcome) if role != "indices" or not self._has_ages]
        if roles[:1] == ["maturity"] and "f_before_spawning" not in roles:  # It rises to exactly 1.
            roles = roles[:1]
        is_plain = len(roles) == 1 or roles == ["catch_weights", "stock_weights", "survey_weights"]
        if is_plain and not is_vetoed and not plain.doubts_columns:
            return self._as(roles[:1], "its values suggest so", Sureness.VALUES)
        why = "its values don't suit its name or title" if is_vetoed else "nothing in it says what it holds"
        return self._without_role(why, plain.kind, tuple(roles[:3]))
