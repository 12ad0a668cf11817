import streamlit as st

from fishidx_core.display.results import Exhibit
from fishidx_core.topics import TOPICS
from pages.parts import room_list, room_panel
from pages.ui import controls, show, state
from pages.ui.start import TOPIC_PAGES, start_page

start_page("Meeting", "How believable is each model? The room says first, and then sees the statistics.")

if state.work().rooms:
    room = state.work().rooms[-1]
    live = state.is_live(room.code)
    st.session_state["simulated"] = room.simulated
    show.paragraph(
        f"{TOPICS[room.topic].title}, on {room.data_name}."
        + ("" if live else " This is a saved record, which can't be changed."),
        "small",
    )
    if room.decision:
        show.paragraph(room.outcome, "answer")
    place = st.container()
    if live and room.accepting:
        beside, place = st.columns([1, 3], gap="medium")
        with beside, show.reasons():
            room_panel.invitation(room)
    with place:
        room_panel.ratings(room)
        if live and not room.revealed:
            room_panel.actions(room)
    if live and room.revealed:
        room_panel.decision(room)
    # Reasons wait until rating ends, so that early ones don't sway the rest.
    if room.reasons and not (live and room.accepting):
        show.exhibit(Exhibit("Reasons given", room.reasons_table))
    show.paragraph("What the phones show", "exhibit", "h2")
    show.cards(room.options)
else:
    show.paragraph(
        "No room is open. Go to one of these pages, and choose “Put these models to the room” in its sidebar.",
        "finding",
    )
    for name in ("year_class", "catch_curve", "weights"):
        st.page_link(
            TOPIC_PAGES[name], label=TOPICS[name].title, icon=":material/arrow_forward:", query_params=state.address()
        )
    show.paragraph("People rate on their phones, with no account and no internet, or by a show of hands.")

with show.reasons():
    room_list.room_list()
controls.fold("Use your rooms in another browser", room_list.chairs_secret)
