"""The chair's view of one room, which is also the projector's."""

from dataclasses import replace

import streamlit as st

from fishidx_core.display.results import Exhibit
from fishidx_core.meeting import phone_server, reveal_html
from fishidx_core.meeting.room import Room
from fishidx_core.record import room_work
from fishidx_core.record.withholding import SWITCH
from fishidx_core.topics import TOPICS
from pages.parts import room_hands, room_invitation, room_list, room_reveal, room_wording
from pages.ui import ask_room, controls, show, state, ticker, withholding
from pages.ui.compute import run

FORMATS = {"questions": "Questions", "models": "Whole models"}


def draw(room: Room) -> None:
    others = state.is_live(room.code) and room.code in state.chair().only_sees()
    live = state.is_live(room.code) and not others
    st.session_state["simulated"] = room.simulated
    about = f"{room.stock}{', with simulated data' * (room.simulated and 'imulated' not in room.stock)}"
    about += f" · {TOPICS[room.topic].title}" + f" · {room.turnout}" * (room.revealed or not live)
    if not live:
        about += " This room is another browser's." if others else " This is a saved record, which can't be changed."
    st.html(f"<style>{reveal_html.STYLE}</style>")
    show.paragraph(about, "room-about")
    if live and not room.revealed:
        _before_reveal(room)
    else:
        if room.revealed:
            _after_reveal(room, live)
        else:
            _votes(room)
        follow()
    with show.reasons():
        if room_work.standing(state.work(), room, run) in room_work.MOVED_ON:
            with st.container(horizontal=True, vertical_alignment="center"):
                show.paragraph("That page now has other data or settings than this room was asked about.")
                st.button("Bring the room's back", on_click=state.attempting(room_list.bring_back, room))


def _stage() -> object:
    """All that the page shows but the votes: when another tab changes any of this, the whole page must follow."""
    room = state.shown_room()
    unvoted = room and replace(room, phones={}, hands={}, reasons=(), participants=0, answers={}, raised={}, ballots=())
    return unvoted, state.draft(), phone_server.running()


def follow(with_turnout: bool = False) -> None:
    """Keeps the page up with the phones, and with other tabs on the same work, even when they go to another stock."""
    _follow(_stage(), with_turnout)


@st.fragment
def _follow(drawn: object, with_turnout: bool) -> None:
    ticker.keep_rerunning("votes")
    if state.follow_move():
        st.rerun()
    state.catch_up()
    if _stage() != drawn:
        st.rerun()
    if with_turnout and (room := state.shown_room()):
        # A fragment reruns alone, so it starts its own count of titles and terms.
        st.session_state["titles"].pop("The room's ratings", None)
        st.session_state["explained"].clear()
        _turnout(room)


def _turnout(room: Room) -> None:
    show.paragraph(room.turnout, "turnout")
    if room.accepting and not room.votes_shown:
        ask_room.preview(room, counted=True)
    else:
        _votes(room)


def _votes(room: Room) -> None:
    if room.format == "questions":
        st.html(reveal_html.votes(room.counts))
    else:
        _ratings(room)


def _ratings(room: Room) -> None:
    hidden = "" if room.revealed else "AICc and validation stay hidden until you reveal them."
    show.exhibit(Exhibit("The room's ratings", room.table, hidden))
    # Reasons wait until rating ends, so that early ones don't sway the rest.
    if room.reasons and not room.accepting:
        show.exhibit(Exhibit("Reasons given", room.reasons_table))


def _before_reveal(room: Room) -> None:
    _actions(room)
    phones, hands, wording = st.tabs(["Phones", "Show of hands", "Wording"], key=f"room {room.code}", on_change="rerun")
    if hands.open:
        with hands:
            room_hands.draw(room)
    elif wording.open:
        with wording:
            room_wording.draw(room)
    with phones:
        place = st.container()
        if phones.open and room.accepting:
            beside, place = st.columns([3, 7], gap="medium")
            with beside, show.reasons():
                room_invitation.draw(room)
        with place:
            follow(with_turnout=bool(phones.open))


def _actions(room: Room) -> None:
    chair, code = state.chair(), room.code
    with st.container(horizontal=True, vertical_alignment="center"):
        reveal = st.button("Reveal the statistics", type="primary", help="This also ends the voting.")
        label = "Close the voting" if room.accepting else "Reopen the voting"
        st.button(label, on_click=state.attempting(chair.set_accepting, code, not room.accepting))
        controls.switch(
            "Show the votes",
            lambda shown: state.attempting(chair.show_votes, code, shown)(),
            "As they come in. Early votes can sway later ones.",
            room.votes_shown,
        )
        if room.poll and room.options:
            st.space("stretch")
            controls.choice(
                "The room is shown",
                lambda format: state.attempting(chair.set_format, code, format)(),
                "Questions suit fishers. A working group can rate whole models instead.",
                FORMATS,
                room.format,
                radio=True,
                horizontal=True,
                label_visibility="collapsed",
            )
    # Here and not in a callback, so that a slow refit shows its progress.
    if reveal:
        state.attempt(lambda: room_work.reveal(chair, code, run))
        st.rerun()


def _after_reveal(room: Room, live: bool) -> None:
    # The switch that hides the statistics leaves the reveal alone, but another room may be waiting on this very stock.
    if set(withholding.withheld().causes) - {SWITCH}:
        withholding.notice()
        return
    room_reveal.picture(room)
    if room.rated:
        _ratings(room)
    room_reveal.next_steps(room, live)
    if room.asked:
        controls.fold("The votes and answers in figures", lambda: show.blocks(room.question_blocks()))
    if room.rated:
        show.paragraph("What the phones showed", "exhibit", "h2")
        show.cards(room.options)
