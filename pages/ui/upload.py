"""Taking in the user's files. Nothing changes until a file has been read whole."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import streamlit as st

from fishidx_core import InputError
from fishidx_core.data import Table
from fishidx_core.data.input_file import InputFile
from fishidx_core.data.options import Doubt, ReadOptions
from fishidx_core.data.proposal import Proposal, Question
from fishidx_core.data.reader import propose
from fishidx_core.data.table import Kind
from fishidx_core.topics import SLOTS
from pages.ui import question as form
from pages.ui import show, state

ALSO_SUITS: dict[Kind, tuple[Kind, ...]] = {"cpue": ("indices", "ages"), "indices": ("cpue",)}
Files = list[tuple[str, bytes]]


@dataclass
class Upload:
    """On its way in. It has no `asking` until it has been tried."""

    files: Files
    options: ReadOptions
    asking: form.Asking | None = None
    reviewing: bool = False
    """The user asked to see the columns, whatever the reader made of them."""


def _store(name: str) -> dict:
    """Under one key, which is cleared when other work is opened."""
    return st.session_state.setdefault("uploads", {}).setdefault(name, {})


def _inputs(files: Files) -> list[InputFile]:
    return [InputFile(name, content) for name, content in files]


def receive(slot: str, files: Files, options: ReadOptions = ReadOptions(), reviewing: bool = False) -> None:
    _store("waiting")[slot] = Upload(files, options, reviewing=reviewing)


def adopt(slot: str, table: Table, files: Files, options: ReadOptions = ReadOptions()) -> None:
    """Use a table that has been read, keeping its files so that they can be read another way."""
    state.update(state.work().keeping(table).using(slot, table))
    _store("read")[slot] = table.name, Upload(files, options)


def files_of(name: str) -> Upload | None:
    return next((upload for own, upload in reversed(_store("read").values()) if own == name), None)


def read_waiting(slots: list[str]) -> None:
    """In the body of the page, not in a callback, so that a large file gets a spinner."""
    for slot, upload in list(_store("waiting").items()):
        if slot in slots and upload.asking is None:
            with st.spinner("Reading the file…"):
                proposal = propose(SLOTS[slot].kind, _inputs(upload.files), upload.options)
                upload.asking = form.Asking(proposal, _answered(proposal) if upload.reviewing else {})
            if isinstance(proposal.outcome, Table) and not proposal.doubts and not upload.reviewing:
                _accept(slot, upload, proposal)


def _answered(proposal: Proposal) -> dict[str, Doubt]:
    """The questions that its options have settled, so that they can be answered otherwise."""
    unaided = ReadOptions(sheet=proposal.asked.sheet, encoding=proposal.asked.encoding)
    doubts = propose(proposal.kind, proposal.inputs, unaided).doubts
    return {doubt.option: doubt for doubt in doubts if doubt.option != "columns"}


def _accept(slot: str, upload: Upload, proposal: Proposal) -> None:
    table, options = proposal.outcome, proposal.options
    assert isinstance(table, Table)
    with st.spinner("Reading the file…"):
        others = [propose(kind, proposal.inputs, options) for kind in ALSO_SUITS.get(table.kind, ())]
    suiting = [other.outcome for other in others if isinstance(other.outcome, Table) and not other.doubts]
    work = state.work()
    if upload.reviewing:
        misread = [old for old in work.library if (old.kind, old.name) in {(t.kind, t.name) for t in (table, *suiting)}]
        work = replace(work, library=tuple(old for old in work.library if old not in misread))
    state.update(work.keeping(*suiting))
    adopt(slot, table, upload.files, options)
    del _store("waiting")[slot]
    _store("news")[slot] = table
    st.rerun()


def report(slots: list[str]) -> None:
    """A file that was read takes no room from the answer. One that stands in doubt, or was refused, does."""
    for slot in slots:
        if table := _store("news").pop(slot, None):
            st.toast(show.literal(f"Read {table.extent()} from {table.name}."), icon=":material/check:")
        upload = _store("waiting").get(slot)
        if upload and upload.asking:
            with st.container(border=True):
                _waiting(slot, upload, upload.asking)


def _waiting(slot: str, upload: Upload, asking: form.Asking) -> None:
    def close() -> None:
        st.button("Close", key=f"close {slot}", on_click=_store("waiting").pop, args=(slot, None))

    proposal = asking.proposal
    if not (proposal.doubts or upload.reviewing):
        show.error(f"{proposal.outcome} Your earlier data and settings are unchanged.")
        with st.container(horizontal=True):
            close()
            st.button("Read it another way", key=f"again {slot}", on_click=setattr, args=(upload, "reviewing", True))
        return
    upload.reviewing = True
    _heading(proposal)
    if accepted := form.draw(slot, asking, close):
        _accept(slot, upload, accepted)


def _heading(proposal: Proposal) -> None:
    problems = [doubt.message for doubt in proposal.doubts if doubt.option == "columns"]
    if problems and isinstance(proposal.outcome, InputError):
        show.error(f"{problems[0]} Your earlier data and settings are unchanged.")
        return
    names = ", ".join(file.name for file in proposal.inputs[:3])
    show.paragraph(f"Is this how to read {names}?", "exhibit", "h2")
    if problems:
        problem = problems[0].split("”: ", 1)[-1]
        show.paragraph(problem[:1].upper() + problem[1:], "small")


def ask(
    key: str, kind: Kind, files: Sequence[tuple[str, bytes]], options: ReadOptions, question: Question
) -> ReadOptions | None:
    """Draws the question on any page. Once it is answered, gives the options to read the files with."""
    about, asking = _store("asked").get(key, (None, None))
    if about != (now := (kind, tuple(files), options)):
        asking = form.Asking(question.proposal)
        _store("asked")[key] = now, asking
    accepted = form.draw(key, asking)
    if accepted:
        del _store("asked")[key]
    return accepted.options if accepted else None
