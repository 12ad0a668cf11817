"""A revealed room: what its views do to the answer, where that leads, and the decision."""

import streamlit as st

from fishidx_core.meeting import reveal_html
from fishidx_core.meeting.chair import LONGEST_DECISION
from fishidx_core.meeting.room import Room
from fishidx_core.record import room_work
from fishidx_core.topics import TOPICS
from fishidx_core.topics.what_if_fishing import drawing_on
from pages.parts import decision_reason, room_list
from pages.ui import show, state
from pages.ui.compute import run


def picture(room: Room) -> None:
    if reveal := room.reveal:
        st.html(reveal_html.picture(reveal, room.wording))
    elif room.personal:
        show.paragraph("This is what the room could bear.", "answer")
        st.html(reveal_html.votes(room.counts))


def next_steps(room: Room, live: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if room.personal:
            if st.button("See which options the room could bear", type="primary"):
                st.switch_page(TOPICS[room.topic].script)
            return
        _carry(room)
        if live:
            with st.popover("Change the decision" if room.decision else "Decide", key=f"decide {hash(room.decision)}"):
                _decision(room)
        if room.decision:
            show.paragraph(room.outcome, "outcome")


def _carry(room: Room) -> None:
    """To What if, or to the room's own page if What if has no use for that page's fit."""
    decided = room.decision and room_work.as_chosen(state.work(), room, room.decision.option, run)
    if not decided and not room_work.can_assume(state.work(), room):
        return

    def assume() -> None:
        room_list.set_aside_other_work(room)
        work = decided or room_work.as_the_room_has_it(state.work(), room, run)
        state.update(drawing_on(work, room.topic) or work)

    as_asked = state.work().with_topic_of(state.work().room_work[room.code], room.topic)
    to = TOPICS["what_if" if drawing_on(as_asked, room.topic) else room.topic]
    what = "the decision" if decided else "the room's assumptions"
    if st.button(f"Take {what} to {to.menu_label}", type="primary"):
        if state.attempt(assume):
            st.switch_page(to.script)
        st.rerun()


def _decision(room: Room) -> None:
    choices, made = room.choices, room.decision
    keys = list(choices)
    # Streamlit tells options apart by their labels, and two models may share a name.
    labels = {key: label + f" [{key}]" * (list(choices.values()).count(label) > 1) for key, label in choices.items()}
    with st.container(width=480):
        chosen = st.radio(
            "Chosen model" if room.format == "models" else "Chosen answer",
            keys,
            keys.index(made.option) if made and made.option in keys else None,
            lambda key: show.literal(labels[key]),
            key=f"chosen {room.code} {hash(made)}",
        )

        def record(why: str) -> None:
            state.update(room_work.decide(state.chair(), state.work(), room.code, chosen or "", why, run))

        decision_reason.ask(room.code, made.why if made else "", LONGEST_DECISION, record)
