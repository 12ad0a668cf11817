"""Putting a page to the room, and hiding its statistics until the room has had its say."""

import streamlit as st

from fishidx_core.topics import Study
from pages.ui import controls, show, state


def button(study: Study) -> None:
    """At the foot of the sidebar."""
    topic, work = study.topic, study.work
    if study.options() and st.button("Ask the room", icon=":material/groups:", width="stretch"):
        table = work.main_table(topic.name)
        if state.attempt(
            lambda: state.update(work.with_room(state.chair().open_room(topic.name, table, study.options())))
        ):
            st.switch_page("pages/meeting.py")
        st.rerun()


def hiding_switch() -> None:
    controls.switch(
        "Hide the statistics",
        "display.statistics_hidden",
        "So that the room rates the models before it sees which fits best.",
    )


def hides(study: Study) -> bool:
    """While the statistics are hidden, the page shows only what the room sees."""
    work = study.work
    waiting = [room for room in work.rooms_on(study.topic.name) if not room.revealed and state.is_live(room.code)]
    if not (waiting or work.display.statistics_hidden):
        return False
    until = (
        f"room {waiting[-1].code} is revealed or deleted on the Meeting page"
        if waiting
        else "you switch them back on in the sidebar"
    )
    show.paragraph("Which of these pictures of the fish do you find believable?", "answer")
    show.paragraph(f"The statistics are hidden until {until}.", "small")
    options = study.options()
    show.cards(options)
    show.terms(" ".join(option.sentence for option in options))
    return True


def outcomes(study: Study) -> list[str]:
    return [f"At the meeting. {room.outcome}" for room in study.work.rooms_on(study.topic.name) if room.decision]


def is_hidden(topic: str) -> bool:
    """Whether this topic's figures must stay off the screen for now."""
    work = state.work()
    return work.display.statistics_hidden or any(
        not room.revealed and state.is_live(room.code) for room in work.rooms_on(topic)
    )
