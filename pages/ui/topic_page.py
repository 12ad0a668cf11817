"""The frame that the four method pages share: data, answer, picture, comparison, details."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from fishidx_core import InputError
from fishidx_core.topics.topic import OwnStudy, Study, Topic
from pages.ui import controls, show, state, upload
from pages.ui.compute import run
from pages.ui.data_picker import data_picker
from pages.ui.data_review import data_review
from pages.ui.start import start_page


def begin(topic: Topic[Study]) -> None:
    start_page(topic.title, topic.question, topic.name)
    with st.container():
        upload.read_waiting(list(topic.slots))
        upload.report(list(topic.slots))
    with st.sidebar:
        data_picker(list(topic.slots))
        if state.work().main_table(topic.name).origin == "simulated":
            controls.switch(
                "Show the simulated truth",
                "display.show_truth",
                "Adds what really happened to the figures, as a dotted line.",
            )


def study(topic: Topic[OwnStudy], remedy: Callable[[InputError], None] | None = None) -> OwnStudy:
    """The results. Without any, the page says why, offers the data for correction, and ends."""
    try:
        return topic.study(state.work(), run)
    except InputError as error:
        show.error(str(error))
        if remedy:
            remedy(error)
        data_review(topic.name)
        st.stop()


def offer_to_room(study: Study) -> None:
    """While the statistics are hidden, the page shows only what the room sees, and ends here."""
    topic, work = study.topic, study.work
    waiting = [room for room in work.rooms_on(topic.name) if not room.revealed and state.is_live(room.code)]
    with st.sidebar:
        st.divider()
        controls.switch(
            "Hide the statistics",
            "display.statistics_hidden",
            "So that the room rates the models before it sees which fits best.",
        )
        if st.button("Put these models to the room", icon=":material/groups:", width="stretch"):
            table = work.main_table(topic.name)
            if state.attempt(
                lambda: state.update(work.with_room(state.chair().open_room(topic.name, table, study.options())))
            ):
                st.switch_page("pages/meeting.py")
            st.rerun()
    if waiting or work.display.statistics_hidden:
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
        st.stop()


def headline(study: Study, on_click: show.Click | None = None, hint: str = "") -> None:
    topic, work = study.topic, study.work
    with st.spinner("Working…"):
        summary = study.summary()
    show.paragraph(summary.answer, "answer")
    with st.container():
        if (truth := study.truth) is not None and (fact := study.true_answer(truth)):
            show.paragraph(fact, "finding")
        for line in summary.warnings:
            show.warning(line)
    show.exhibit(summary.picture, on_click)
    show.terms(summary.answer)
    tables = work.tables_of(topic.name).values()
    credits = dict.fromkeys(f"Data: {table.credit}." for table in tables if table.credit)
    read_notes = [f"{table.name}: {note}" for table in tables for note in table.notes]
    with st.expander("Notes") if work.display.presenting else st.container():
        show.bullets(filter(None, [hint, *summary.notes, *read_notes, *credits]))
    show.paragraph("Which model?", "exhibit", "h2")
    show.paragraph(summary.verdict, "finding")
    for room in work.rooms_on(topic.name):
        if room.decision:
            show.paragraph(f"At the meeting. {room.outcome}", "finding")
    show.exhibit(summary.comparison)


def details(topic: Topic[Study], tabs: dict[str, Callable[[], None]]) -> None:
    """Only the open tab is computed."""
    place: Any = st.container()
    if state.work().display.presenting:
        place = st.expander("The analyst's detail", key=f"detail {topic.name}", on_change="rerun")
        if not place.open:
            return
    tabs = tabs | {"Data": lambda: data_review(topic.name)}
    for tab, draw in zip(
        place.tabs(list(tabs), key=f"tabs {topic.name}", on_change="rerun"), tabs.values(), strict=True
    ):
        if tab.open:
            with tab, show.reasons(), st.spinner("Working…"):
                draw()
    show.paragraph(f"Method: {topic.credit}", "small")
