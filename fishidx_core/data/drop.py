"""Files on their way into a stock."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePath

from fishidx_core.data import limits
from fishidx_core.data.conventions import STAGES, species_in
from fishidx_core.data.files.folder import in_folder, in_zip, is_clutter
from fishidx_core.data.input_file import InputFile
from fishidx_core.data.likeness import added_up, is_copy, sign_of_another_stock
from fishidx_core.data.options import ReadOptions
from fishidx_core.data.proposal import Question
from fishidx_core.data.reader import AS_FOUND, file_bytes, propose
from fishidx_core.data.shapes import possible_roles
from fishidx_core.data.sorting import Sorted, Sureness, sorted_tables
from fishidx_core.data.stock import FALLBACKS, ROLES, Role, Stock, StockFile, as_kind, joined
from fishidx_core.data.table import Kind, Table
from fishidx_core.display.text import listed
from fishidx_core.errors import InputError, require

UNNAMED = "My stock"
LEAVE_OUT, ADD, REPLACE, KEEP, ANOTHER = "leave out", "add", "replace", "keep", "another"
SAMPLES: set[Role] = {"age_samples", "lengths"}
"""The catch curve's own Upload takes either."""
_THE_STOCK = "/"
"""What the question about the whole drop is about. No file has this name."""
_RESULTS: tuple[Role, ...] = ("assessment", "numbers")
"""A folder often has those of several runs, and they are not worth a question."""


@dataclass(frozen=True)
class Ask:
    text: str
    answers: dict[str, str]
    """Labels by key, the likeliest first. Empty for a question of the reader's."""
    reading: tuple[Kind, list[tuple[str, bytes]], ReadOptions, Question] | None = None
    """The reader's question, which is answered with ReadOptions."""
    file: str = ""
    role: Role | None = None


@dataclass(frozen=True, eq=False)
class Drop:
    """Nothing changes until `ask` gives None."""

    files: tuple[Sorted, ...]
    source: str = ""
    """The name of the folder, zip or workbook that they came in."""
    role: Role | None = None
    answers: dict[str, str] = field(default_factory=dict)
    """By the role that several files claim, or for the stock."""

    @classmethod
    def of(cls, files: Iterable[tuple[str, bytes]], role: Role | None = None) -> "Drop":
        """`role` is that of a page's own Upload. Raises InputError only past a limit."""
        given = sorted({(name.replace("\\", "/"), content) for name, content in files})
        opened: dict[str, bytes] = {}
        for name, content in given:
            members = in_zip(name, content) if "/" not in name else None
            role = role if members is None else None
            inside = f"{name[:-4]}/" * (len(given) > 1)
            for path, held in [(name, content)] if members is None else [(inside + p, c) for p, c in members]:
                if not is_clutter(path):
                    opened[f"{len(opened)} {path}" if path in opened else path] = held
        require(len(opened) <= limits.FILES, f"Give at most {limits.FILES:,} files.")
        if role and opened:
            return cls(_uploaded(opened, role), role=role)
        tables = tuple(one for name in sorted(opened) for one in sorted_tables(name, opened[name]))
        if any("catch" in one.readings and one.sureness > Sureness.WORDS for one in tables):
            tables = tuple(map(_unless_stray, tables))
        is_packed = len(given) == 1 and [one.name for one in tables] != [given[0][0]]
        return cls(tables, PurePath(given[0][0]).stem if is_packed else "")

    @property
    def is_usable(self) -> bool:
        return any(one.readings or one.choices for one in self.files)

    @property
    def refusals(self) -> list[str]:
        """Scripts and the like beside a stock's tables are only listed."""
        refused = [one for one in self.files if one.is_refused or not self.is_usable]
        return [one.why if one.why.startswith(one.name) else f"{one.name}: {one.why}" for one in refused]

    def ask(self, stock: Stock | None) -> Ask | None:
        """`stock` is None while an example is on show."""
        own = self._own_question or self._placed[1]
        return own or (self._about(stock) if stock and _THE_STOCK not in self.answers else None)

    def answered(self, ask: Ask, answer: str | ReadOptions) -> "Drop":
        if not ask.file:
            return replace(self, answers=self.answers | {ask.role or _THE_STOCK: str(answer)})
        old = next(one for one in self.files if one.name == ask.file)
        if isinstance(answer, ReadOptions) and ask.role:
            asked = old.readings[ask.role]
            new = old.read_as(ask.role, propose(asked.kind, asked.inputs, answer))
        elif role := next((role for role in ROLES if role == answer), None):
            new = replace(old, readings={}).read_as(role)
        else:
            new = replace(old, readings={}, choices=(), why="you left it out")
        return replace(self, files=tuple(new if one is old else one for one in self.files))

    def begins_stock(self, stock: Stock | None) -> bool:
        return stock is None or self.answers.get(_THE_STOCK) == ANOTHER

    def added_to(self, stock: Stock | None) -> Stock:
        new = self._placed[0]
        if stock is None or self.begins_stock(stock):
            return Stock(self._name or UNNAMED).with_files(new)
        answer, (replacing, adding) = self.answers.get(_THE_STOCK), self._clashes(stock)
        names, old = {file.name for file in stock.files if file.role}, list(stock.files)
        taken = replacing | adding if answer == REPLACE else set() if answer == KEEP else replacing
        if "indices" in taken and "cvs" not in {file.role for file in new}:
            taken |= {"cvs"}  # They were those of the indices that go.
        entering = []
        for file in new:
            rivals = [one for one in old if one.role and one.role == file.role]
            if rivals and file.role not in taken and (file.role in replacing or _copies(file, rivals)):
                file = replace(file, role=None, why=f"{rivals[0].name} is used instead")
            if file.role or file.name not in names:
                entering.append(file)
        arrived = {file.name for file in entering}
        kept = [
            replace(file, role=None, why="it was replaced")
            if file.role in taken and _gives_way(file, entering, old)
            else file
            for file in old
            if file.name not in arrived or (file.role and file.role not in taken)
        ]
        name = self._name if stock.name in ("", UNNAMED) else ""
        return replace(stock, name=name or stock.name).with_files([*kept, *entering])

    @cached_property
    def _home(self) -> str:
        """The folder with the stock's own tables. Others may hold copies, older runs or a model's output."""
        roles: dict[str, set[Role]] = {}
        for one in self.files:
            if one.name == self.answers.get("catch"):
                return one.folder
            roles.setdefault(one.folder, set()).update(one.readings if one.sureness else ())
        most = max(map(len, roles.values()), default=0)
        full = [folder for folder in roles if 2 * len(roles[folder]) >= most]
        return min(full, key=lambda at: ("catch" not in roles[at], len(_named(at)), -len(roles[at]), at), default="")

    @cached_property
    def _rivals(self) -> list[Sorted]:
        """The catches in the folders of other stocks or runs."""
        return [one for one in self.files if "catch" in one.readings and _named(one.folder) != _named(self._home)]

    def _claims(self, role: Role) -> list[Sorted]:
        """The surest first."""
        home = _named(self._home)
        others = [_named(one.folder) for one in self._rivals if _named(one.folder) != home[: len(_named(one.folder))]]
        claims = [one for one in self.files if role in one.readings]
        is_settled = any(one.sureness and one.folder == self._home for one in self.files)
        away = [
            one
            for one in claims
            if not any(_named(one.folder)[: len(other)] == other for other in others)
            if not (species_in(self._home) and species_in(one.folder) - species_in(self._home))
            if not is_settled or (one.sureness and (role != "cvs" or self._claims("indices")))
        ]
        claims = [one for one in claims if one.folder == self._home] or away
        return sorted(
            claims,
            key=lambda one: (one.name != self.answers.get(role), -one.sureness, "lengths" in one.readings, one.name),
        )

    @cached_property
    def _own_question(self) -> Ask | None:
        """About one file. One that is unclear is merely listed, if it could add nothing that the stock lacks."""
        filled = {
            role for one in self.files if Sureness.VALUES < one.sureness < Sureness.CHOSEN for role in one.readings
        }
        for one in self.files:
            choices = one.choices
            if not one.sureness and "indices" in one.readings and filled & {"catch", "surveys"}:
                choices = ("indices",)  # Any yearly numbers read as an index, and would push the surveys aside.
            is_wanted = set(choices[:2]) - filled - {"age_samples", "cvs"} if one.choices else True
            if choices and (not filled or (is_wanted and one.folder == self._home)):
                answers = {str(role): ROLES[role][1] for role in choices} | {LEAVE_OUT: "Something else: leave it out"}
                return Ask(f"What does {one.name} hold?", dict(list(answers.items())[:3]), file=one.name)
        for role in ROLES:
            for one in self._claims(role):
                if (proposal := one.readings[role]).doubts:
                    question, files = Question(proposal), [(file.name, file.content) for file in proposal.inputs]
                    return Ask(str(question), {}, (proposal.kind, files, proposal.asked, question), one.name, role)
        return None

    @cached_property
    def _placed(self) -> tuple[list[StockFile], Ask | None]:
        """Every file with its role or none, and the first question about files that claim the same role."""
        files: list[StockFile] = []
        asks = [self._which_stock()]
        for role in ROLES:
            used, ask = self._chosen(role)
            files, asks = files + used, [*asks, ask]
        for one in self.files:
            if all(file.name != one.name for file in files):
                claimed = next(iter(one.readings), None)
                instead = [file.name for file in files if claimed and file.role == claimed]
                why = f"{instead[0]} is used instead" if instead else "it lies apart from the stock's other files"
                table = one.readings[claimed].outcome if claimed and not one.readings[claimed].doubts else one.spare
                why = why if claimed else one.why.removeprefix(f"{one.name}: ")
                files.append(StockFile(one.name, None, table if isinstance(table, Table) else None, why))
        return files, next(filter(None, asks), None)

    def _which_stock(self) -> Ask | None:
        beside = {one.folder: one for one in self._rivals if len(_named(one.folder)) == len(_named(self._home))}
        if not beside or "catch" in self.answers:
            return None
        answers = {one.name: one.folder for one in [self._claims("catch")[0], *beside.values()][:3]}
        return Ask(f"{len(beside) + 1} folders each hold a catch. Which is the stock's?", answers, role="catch")

    def _chosen(self, role: Role) -> tuple[list[StockFile], Ask | None]:
        """Those that can be joined to the surest. One that can't, and is as sure, raises a question."""
        claims = {
            StockFile(one.name, role, table, one.why, one.plus_group): one
            for one in self._claims(role)
            if isinstance(table := one.readings[role].outcome, Table)
        }
        used: list[StockFile] = []
        tied: list[StockFile] = []
        for file, one in claims.items():
            if _copies(file, used):
                continue
            if _join([*used, file]):
                used.append(file)
            elif "lengths" in one.readings and "lengths" not in claims[used[-1]].readings:
                continue  # Its aged fish still give growth.
            elif (one.sureness, one.folder) == (claims[used[-1]].sureness, claims[used[-1]].folder):
                tied.append(file)
        total = added_up([file.table for file in used + tied if file.table]) if role == "catch" and tied else None
        if total and self.answers.get(role) == ADD:
            return [StockFile(total.name, role, total, "you had them added up")], None
        if not tied or role in _RESULTS or self.answers.get(role) in {file.name for file in claims}:
            return used, None
        rivals = [used[-1], *tied]
        answers = {file.name: f"Use {file.name}" for file in rivals[: 2 if total else 3]}
        answers |= {ADD: "They are parts of the catch: add them up"} if total else {}
        text = f"{listed(file.name for file in rivals)} each seem to hold the same table: {ROLES[role][1]}."
        return used, Ask(f"{text} Which is to be used?", answers, role=role)

    @cached_property
    def _folder(self) -> str:
        return (_named(self._home) or _named(self.source) or [""])[-1]

    @cached_property
    def _titled(self) -> str:
        """A name that has a species in it, or that several files share."""
        names = Counter(one.stock_name for one in self.files if one.stock_name and one.readings)
        likely = [name for name in names if species_in(name) or names[name] > 1]
        return min(likely, key=lambda name: (-names[name], name), default="")

    @property
    def _name(self) -> str:
        return (self._folder or self._titled)[: limits.NAME_LENGTH]

    def _clashes(self, stock: Stock) -> tuple[set[Role], set[Role]]:
        """The roles whose tables would be replaced, and those to which new fleets or years could be added."""
        replacing: set[Role] = set()
        adding: set[Role] = set()
        for role in stock.tables:
            old = [file for file in stock.files if file.role == role]
            if new := [file for file in self._placed[0] if file.role == role and not _copies(file, old)]:
                is_new = not {file.name for file in old} & {file.name for file in new}
                (adding if is_new and _join(old + new) else replacing).add(role)
        return replacing, adding

    def _about(self, stock: Stock) -> Ask | None:
        new = [file for file in self._placed[0] if file.role]
        if not new or not stock.tables:
            return None
        replacing, adding = self._clashes(stock)
        folders = {name for file in stock.files for name in _named(file.name)[:-1]}
        sign = ""
        if self._folder not in folders | {stock.name}:
            is_elsewhere = self._folder and stock.name != UNNAMED
            sign = (
                f"They come from {self._folder}." if is_elsewhere else sign_of_another_stock(stock, new, self._titled)
            )
        # Files that are named alike, such as survey_spring and survey_autumn, belong together.
        kin = {(file.role, _first_word(file.name)) for file in stock.files if not self.role}
        adding = {file.role for file in new if file.role in adding and (file.role, _first_word(file.name)) not in kin}
        if not (sign or replacing or adding):
            return None
        names = listed(dict.fromkeys(file.name for file in new if sign or file.role in replacing | adding), 3)
        held = listed((file.name for file in stock.files if file.role in replacing | adding), 3)
        if replacing:
            text, answers = f"{names} would replace {held}.", {REPLACE: "Replace", KEEP: "Keep what is there"}
        elif adding:
            text, answers = f"{names} could join {held}, or replace it.", {ADD: "Use both", REPLACE: "Replace"}
        else:
            text, answers = f"{names} may be of another stock.", {ADD: f"Add to {stock.name}"}
        another = {ANOTHER: "It is another stock"}
        text = " ".join(filter(None, [text, sign, f"Is this still {stock.name}?"]))
        return Ask(text, another | answers if sign else answers | another)


def _unless_stray(one: Sorted) -> Sorted:
    """In a stock's usual folder, a file such as survey_stations.csv is not worth a question about its columns."""
    for role, proposal in one.readings.items():
        is_needed = role not in (*FALLBACKS, *_RESULTS, "cvs", "lengths") and isinstance(proposal.outcome, Table)
        is_in_doubt = proposal.doubts_columns or (role == "lengths" and proposal.doubts)
        if one.sureness <= Sureness.WORDS and is_in_doubt and not is_needed:
            return replace(one, readings={}, why=f"{Question(proposal)} To use it, upload it on its page.")
    return one


def _uploaded(files: dict[str, bytes], role: Role) -> tuple[Sorted, ...]:
    """Several files are read as one, as lengths and their aged fish must be. Catches would be added up so."""
    inputs = [InputFile(name, content) for name, content in files.items()]
    if not inputs[1:] or role in ("catch", "lengths"):
        return tuple(_uploaded_alone(file, role) for file in inputs)
    together = Sorted(InputFile(listed(files, 3), b"")).read_as(role, propose(ROLES[role][0], inputs, AS_FOUND))
    if role == "age_samples":
        alone = tuple(_uploaded_alone(file, role) for file in inputs)
        if all(set(one.readings) == {"lengths"} for one in alone):
            return alone
        if all("lengths" in one.readings for one in alone):
            together = together.read_as("lengths", propose("lengths", inputs, AS_FOUND))
    return (together,)


def _uploaded_alone(file: InputFile, role: Role) -> Sorted:
    own, *sheets = sorted_tables(file.name, file.content)
    told = Sorted(file, stock_name=own.stock_name).read_as(role)
    if sheets or role in own.readings or (role in SAMPLES and own.readings.keys() & SAMPLES):
        return told if sheets else replace(own, sureness=Sureness.CHOSEN)
    table = told.readings[role].outcome if told.readings else None
    if own.readings and isinstance(table, Table) and role not in possible_roles(table) and role != "indices":
        return replace(told, readings={}, choices=(next(iter(own.readings)), role))
    return replace(told, plus_group=True if "catch" in own.readings else None)


def _named(folder: str) -> list[str]:
    """The parts of its path that could name a stock."""
    return [part for part in folder.split("/") if part and not re.fullmatch(STAGES, part.lower())]


def _first_word(name: str) -> str:
    return re.split(r"[\W\d_]", PurePath(name).name.lower())[0] or name


def _join(files: list[StockFile]) -> Table | None:
    return joined([file.table for file in files if file.table], files[0].role)


def _copies(file: StockFile, others: list[StockFile]) -> bool:
    """A new version of a file is no copy, even if it merely lacks a fleet."""
    return any(
        is_copy(file.table, other.table) and (file.name != other.name or file.table.text == other.table.text)
        for other in others
        if file.table and other.table
    )


def _gives_way(old: StockFile, new: list[StockFile], files: Iterable[StockFile]) -> bool:
    """Of several surveys, a corrected one replaces only itself."""
    rivals = [file for file in new if file.role == old.role]
    corrects_another = any(file.name == rival.name for file in files for rival in rivals if file.role == old.role)
    return not (corrects_another and _join([old, *rivals]))


def roles_for(file: StockFile) -> list[Role]:
    """Those that could be right, with the one that it has."""
    possible = possible_roles(file.table) if file.table else []
    return [role for role in ROLES if role in possible or role == file.role]


def recast(stock: Stock, file: StockFile, role: Role | None) -> Stock:
    """A file that had the role stays in the list, unused, unless the two can be joined."""
    others = [one for one in stock.files if one != file]
    if role is None:
        return stock.with_files([*others, replace(file, role=None, why="you left it out")])
    if not file.table or role not in roles_for(file):
        raise InputError(f"The values in {file.name} don't suit this: {ROLES[role][1]}.")
    new = replace(file, role=role, table=as_kind(file.table, ROLES[role][0]), why="you said so")
    if not _join([new, *(one for one in others if one.role == role)]):
        others = [replace(o, role=None, why=f"{file.name} is used instead") if o.role == role else o for o in others]
    return stock.with_files([*others, new])


def read_stock(path: str | Path) -> Stock:
    """From a folder, a zip, a workbook or one file. Where the dashboard would ask, this raises InputError."""
    path = Path(path)
    if path.is_dir():
        folder = next(reversed(_named("/".join(path.resolve().parts[-3:]))), "")
        drop = replace(Drop.of(in_folder(path)), source=folder)
    else:
        drop = Drop.of([(path.name, file_bytes(path, limits.FILE_BYTES))])
    require(drop.is_usable, " ".join([f"Found none of a stock's tables in {path}.", *drop.refusals[:3]]))
    if ask := drop.ask(None):
        advice = (
            f"Write it out with `fishidx read {ask.reading[0].replace('_', '-')}`, and use that in its place."
            if ask.reading
            else "Name it for what it holds, such as catch, survey or catch_weights, or move it out of the folder."
            if ask.file
            else "Keep only that one."
        )
        raise InputError(f"{ask.text} {advice}")
    return drop.added_to(None)
