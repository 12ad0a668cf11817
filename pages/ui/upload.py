"""Taking in the user's files. Nothing changes until a file has been read whole."""

from contextlib import suppress
from dataclasses import dataclass, replace

import streamlit as st

from fishidx_core import InputError
from fishidx_core.data import Kind, Question, ReadOptions, Table, read_contents
from fishidx_core.data.options import CODE_PAGES, ROLES
from fishidx_core.topics import SLOTS
from pages.ui import show, state

ALSO_SUITS: dict[Kind, tuple[Kind, ...]] = {"cpue": ("indices", "ages"), "indices": ("cpue",)}
MOST_COLUMNS_MAPPED = 40


@dataclass
class Upload:
    files: list[tuple[str, bytes]]
    options: ReadOptions
    outcome: Table | InputError | None = None
    dismissed: bool = False


def _uploads() -> dict[str, Upload]:
    return st.session_state.setdefault("uploads", {})


def receive(slot: str, files: list[tuple[str, bytes]], options: ReadOptions = ReadOptions()) -> None:
    _uploads()[slot] = Upload(files, options)


def adopt(slot: str, table: Table, files: list[tuple[str, bytes]], options: ReadOptions = ReadOptions()) -> None:
    """Use a table that was read elsewhere, keeping its files so that they can be read another way."""
    state.update(state.work().keeping(table).using(slot, table))
    _uploads()[slot] = Upload(files, options, table, dismissed=True)


def read_waiting(slots: list[str]) -> None:
    """In the body of the page, not in a callback, so that a large file gets a spinner."""
    for slot, upload in _uploads().items():
        if slot in slots and upload.outcome is None:
            kind = SLOTS[slot].kind
            with st.spinner("Reading the file…"):
                try:
                    table = read_contents(kind, upload.files, upload.options)
                except InputError as error:
                    upload.outcome = error
                    continue
                others = []
                for other in ALSO_SUITS.get(kind, ()):
                    with suppress(InputError):  # Then it doesn't suit that page.
                        others.append(read_contents(other, upload.files, upload.options))
                state.update(state.work().keeping(*others, table).using(slot, table))
                upload.outcome = table
            st.rerun()


def report(slots: list[str]) -> None:
    """What was understood of the latest uploads, or what stands in their way."""
    for slot, upload in _uploads().items():
        if slot not in slots or upload.dismissed or upload.outcome is None:
            continue
        with st.container(border=True):
            if isinstance(upload.outcome, Table):
                show.paragraph(f"{SLOTS[slot].label}: this is what was read from {upload.outcome.name}.", "finding")
                show.table("What was read", upload.outcome.contents())
                show.bullets(upload.outcome.notes)
            else:
                show.error(f"{upload.outcome} Your earlier data and settings are unchanged.")
                if isinstance(upload.outcome, Question):
                    answered = ask(slot, SLOTS[slot].kind, upload.files, upload.options, upload.outcome)
                    if answered:
                        receive(slot, upload.files, answered)
                        st.rerun()
            with st.container(horizontal=True):
                st.button("Close", key=f"close {slot}", on_click=setattr, args=(upload, "dismissed", True))
                _other_readings(slot, upload)


def ask(
    key: str, kind: Kind, files: list[tuple[str, bytes]], options: ReadOptions, question: Question
) -> ReadOptions | None:
    """Draws the question. Once it is answered, gives the options to read the files with."""
    with st.form(f"question {key} {question.option}", border=False):
        answer: object
        if question.option == "columns":
            roles, chosen = {"": "Work it out"} | ROLES, {}
            with st.container(horizontal=True):
                for header, guess in list(question.choices.items())[:MOST_COLUMNS_MAPPED]:
                    label = f"Column “{show.literal(header)}”"
                    chosen[header] = st.selectbox(
                        label, list(roles), list(roles).index(guess), roles.__getitem__, width=190
                    )
            answer = tuple((header, role) for header, role in chosen.items() if role)
        else:
            answer = st.selectbox("Your answer", list(question.choices), None, question.choices.__getitem__)
        if st.form_submit_button("Read the file", type="primary") and answer is not None:
            return replace(options, review_columns=False, **{question.option: answer})  # type: ignore[arg-type]
    return None


def _other_readings(slot: str, upload: Upload) -> None:
    with st.popover("Read it another way"), st.form(f"reading {slot}", border=False):
        encodings = {None: "Work it out"} | {code: f"{name} ({code})" for code, name in CODE_PAGES.items()}
        encoding = st.selectbox("Text encoding", list(encodings), format_func=encodings.__getitem__)
        decimal = st.selectbox("Decimal mark", [None, "point", "comma"], format_func=lambda mark: mark or "Work it out")
        review = st.checkbox("Let me say what each column holds")
        if st.form_submit_button("Read again"):
            receive(slot, upload.files, ReadOptions(encoding=encoding, decimal=decimal, review_columns=review))  # type: ignore[arg-type]
            st.rerun()
