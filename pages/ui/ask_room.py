"""Putting a page to the room, and hiding its statistics until the room has had its say."""

import html
from contextlib import suppress

import streamlit as st

from fishidx_core import InputError
from fishidx_core.meeting import Room
from fishidx_core.meeting.phones.drawings import drawing_image
from fishidx_core.record import room_work
from fishidx_core.topics import Study
from pages.ui import controls, show, state

REFRESH_SECONDS = 1.5


def button(study: Study) -> None:
    """At the foot of the sidebar."""
    if st.button("Ask the room", icon=":material/groups:", width="stretch"):
        _go_to_room(study)


def _go_to_room(study: Study) -> None:
    if state.attempt(lambda: state.update(room_work.ask(state.chair(), study))):
        st.switch_page("pages/meeting.py")
    st.rerun()


def hiding_switch() -> None:
    controls.switch(
        "Hide the statistics",
        "display.statistics_hidden",
        "So that the room has its say before it sees what the data say.",
    )


def _waiting(topic: str) -> str | None:
    """The database is asked, and not this tab's work, since the room may have been opened in another tab."""
    with suppress(InputError):  # A database that can't be read has no room open.
        return state.chair().waiting(topic, state.work().main_table(topic))
    return None


def is_hidden(topic: str) -> bool:
    """Whether this topic's figures must stay off the screen for now."""
    return state.work().display.statistics_hidden or bool(_waiting(topic))


def hides(study: Study) -> bool:
    """While the statistics are hidden, the page shows only what the room sees."""
    if code := _waiting(study.topic.name):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.paragraph(f"The statistics are hidden until room {code} is revealed or deleted.", "answer")
            if st.button("Go to the room", type="primary"):
                _go_to_room(study)
        with show.reasons():
            preview(state.chair().room(code))
        _until_revealed(study.topic.name, code)
        return True
    if study.work.display.statistics_hidden:
        with st.container(horizontal=True, vertical_alignment="center"):
            show.paragraph("The statistics are hidden until you show them, or reveal them to a room.", "answer")
            st.button("Show the statistics", on_click=state.change, args=("display.statistics_hidden", False))
        with show.reasons():
            show.cards(study.options())
        return True
    return False


@st.fragment(run_every=REFRESH_SECONDS)
def _until_revealed(topic: str, code: str) -> None:
    if _waiting(topic) != code:
        st.rerun()


def preview(room: Room, counted: bool = False) -> None:
    """What the phones show. `counted` adds how many have answered each question."""
    if room.format == "models":
        show.cards(room.options)
        return
    cards = (
        f'<div><img src="{drawing_image(count.question.drawing)}" alt=""><p dir="auto">{html.escape(count.text)}</p>'
        + f"<b>{sum(count.votes.values())} answered</b>" * counted
        + "</div>"
        for count in room.counts
    )
    st.html(f'<div class="question-cards">{"".join(cards)}</div>')


def outcomes(study: Study) -> list[str]:
    return [f"At the meeting. {room.outcome}" for room in study.work.rooms_on(study.topic.name) if room.decision]
