"""One file, parsed once however many ways it is then read."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from fishidx_core.data import limits
from fishidx_core.data.columns.blocks import Block, blocks_of
from fishidx_core.data.columns.find_table import find_table
from fishidx_core.data.columns.sheet import Sheet
from fishidx_core.data.files.grid import CellGrid, splitters
from fishidx_core.data.files.lowestoft import Lowestoft, find_lowestoft
from fishidx_core.data.files.text import decode, refuse_model_input
from fishidx_core.data.files.workbook import Workbook, is_workbook
from fishidx_core.errors import InputError, require

Result = TypeVar("Result")
Notes = list[str]
MOST_BYTES_WITH_BLOCKS = 2 * 2**20
"""Looking for blocks splits the file a second time."""


@dataclass(frozen=True)
class Tables:
    """What a worksheet holds, or a text that is split in one way. Each is worked out when first called for."""

    whole: Callable[[Notes], Sheet]
    blocks: Callable[[], list[Block]]


class InputFile:
    """Each method adds to `notes` whatever was noted when the work was first done."""

    def __init__(self, name: str, content: bytes) -> None:
        self.name, self.content = name, content
        self._done: dict[object, tuple[Any, Notes]] = {}

    def _once(self, key: object, work: Callable[[Notes], Result], notes: Notes) -> Result:
        require(len(self.content) <= limits.FILE_BYTES, f"The file is over {limits.FILE_BYTES >> 20} MB, the limit.")
        if key not in self._done:
            own: Notes = []
            try:
                self._done[key] = work(own), own
            except InputError as error:
                self._done[key] = InputError(*error.args), own
        result, own = self._done[key]
        if isinstance(result, InputError):
            raise InputError(*result.args)
        notes += own
        return result

    @cached_property
    def is_workbook(self) -> bool:
        return is_workbook(self.content)

    def workbook(self) -> Workbook:
        return self._once("workbook", lambda _: Workbook(self.content), [])

    def _tables(self, key: object, split: Callable[[], CellGrid]) -> Tables:
        is_small = len(self.content) <= MOST_BYTES_WITH_BLOCKS
        return Tables(
            lambda notes: self._once(("whole", key), lambda own: find_table(split(), own), notes),
            lambda: self._once(("blocks", key), lambda _: blocks_of(split()) if is_small else [], []),
        )

    def worksheet(self, title: str) -> Tables:
        return self._tables(title, lambda: self.workbook().grid(title))

    def text(self, encoding: str | None, notes: Notes) -> str:
        def work(own: Notes) -> str:
            text = decode(self.content, encoding, own)
            require(text.strip(), "Found an empty file.")
            refuse_model_input(text)
            return text

        return self._once(("text", encoding), work, notes)

    def lowestoft(self, encoding: str | None) -> Lowestoft | None:
        if self.is_workbook:
            return None
        return self._once(("lowestoft", encoding), lambda _: find_lowestoft(self.text(encoding, [])), [])

    def splittings(self, encoding: str | None) -> list[Tables]:
        """One for each way of splitting the text, likeliest first."""
        ways = self._once(("ways", encoding), lambda _: splitters(self.text(encoding, [])), [])
        return [self._tables((encoding, way), split) for way, split in enumerate(ways)]
