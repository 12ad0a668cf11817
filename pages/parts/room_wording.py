"""Rewording and dropping questions, and rewording the phones' fixed phrases. Each change is stored as it is typed."""

import streamlit as st

from fishidx_core.display.poll import Question
from fishidx_core.meeting.room import Room
from fishidx_core.meeting.wording import LONGEST_WORDING, PHRASES, answer_place, phrase_place, tidy
from pages.ui import controls, show, state


def draw(room: Room) -> None:
    with st.container(key="wording"):
        st.caption(
            "Write in any language; an empty box keeps the original. Keep each answer's meaning, since the models "
            "and the votes so far stay tied to it. It is saved as you type, and phones show it from their next page."
        )
        for number, question in enumerate(room.poll.questions if room.poll else (), 1):
            with st.container(border=True):
                _question(room, number, question)
        with st.expander("Fixed phrases"):
            columns = st.columns(2)
            for position, (name, phrase) in enumerate(PHRASES.items()):
                with columns[2 * position // len(PHRASES)]:
                    _box(room, phrase, phrase_place(name), phrase)


def _question(room: Room, number: int, question: Question) -> None:
    controls.switch(
        f"Ask question {number}",
        lambda asked: state.attempting(_revise, room.code, {}, {question.text: asked})(),
        "",
        question.text not in room.wording.dropped,
        key=f"ask {room.code} {number}",
    )
    _box(room, question.text, question.text, question.text)
    for column, answer in zip(st.columns(len(question.answers)), question.answers, strict=True):
        with column:
            _box(room, f"Question {number}: {answer.text}", answer_place(question, answer), answer.text)


def _box(room: Room, label: str, place: str, original: str) -> None:
    key, stored = f"wording {room.code} {place}", room.wording.texts.get(place, "")
    # The room holds it tidied, and putting that in the box would take away a space that has just been typed.
    typed = st.session_state.get(f"typed {key}", "")

    def store(text: str) -> None:
        st.session_state[f"typed {key}"] = text
        state.attempt(lambda: _revise(room.code, {place: text}, {}))

    shown = typed if tidy(typed) == stored else stored
    controls.text(
        show.literal(label), store, "", shown, key=key, placeholder=original, max_chars=LONGEST_WORDING, live=True
    )


def _revise(code: str, texts: dict[str, str], asked: dict[str, bool]) -> None:
    chair = state.chair()
    chair.reword(code, chair.room(code).wording.revised(texts, asked))
    state.change("wording", state.work().wording.revised(texts, asked))
