"""Rewording and dropping questions, and rewording the phones' fixed phrases."""

from dataclasses import replace

import streamlit as st

from fishidx_core.meeting import Room
from fishidx_core.meeting.wording import LONGEST_WORDING, PHRASES, answer_place, phrase_place, stock_place
from pages.ui import show, state


def draw(room: Room) -> None:
    wording, questions = room.wording, room.poll.questions if room.poll else ()
    # New keys for new wording, so that the form follows a change made in another tab.
    prefix = f"wording {room.code} {hash(repr(wording))}"
    places: list[str] = []

    def box(label: str, place: str, original: str) -> None:
        places.append(place)
        text = wording.texts.get(place, "")
        st.text_input(show.literal(label), text, LONGEST_WORDING, f"{prefix} {len(places)}", placeholder=original)

    def save() -> None:
        texts = {place: st.session_state[f"{prefix} {number}"] for number, place in enumerate(places, 1)}
        asked = {one.text: st.session_state[f"{prefix} ask {number}"] for number, one in enumerate(questions, 1)}
        state.chair().reword(room.code, wording.revised(texts, asked))
        state.update(replace(state.work(), wording=state.work().wording.revised(texts, asked)))
        st.toast("The wording is saved, and phones show it from their next page.")

    with st.container(key="wording"), st.form(prefix, border=False):
        st.caption(
            "Write in any language; an empty box keeps the original. Keep each answer's meaning, since the models "
            "and the votes so far stay tied to it."
        )
        box("Name of the stock", stock_place(room.data_name), room.data_name)
        for number, question in enumerate(questions, 1):
            with st.container(border=True):
                st.checkbox(
                    f"Ask question {number}", question.text not in wording.dropped, key=f"{prefix} ask {number}"
                )
                box(question.text, question.text, question.text)
                for column, answer in zip(st.columns(len(question.answers)), question.answers, strict=True):
                    with column:
                        box(f"Question {number}: {answer.text}", answer_place(question, answer), answer.text)
        with st.expander("Fixed phrases"):
            columns = st.columns(2)
            for position, (name, phrase) in enumerate(PHRASES.items()):
                with columns[2 * position // len(PHRASES)]:
                    box(phrase, phrase_place(name), phrase)
        st.form_submit_button("Save the wording", type="primary", on_click=state.attempting(save))
