import streamlit as st

from fishidx_core.topics import PAGES
from pages.parts import room_access, room_invitation, room_list, room_panel
from pages.ui import show, state
from pages.ui.start import start_page

start_page("Meeting")

if room := state.shown_room():
    room_panel.draw(room)
else:
    show.paragraph("The room says what it knows of the fish, and then sees what that changes.", "answer")
    show.paragraph("No room is open. Go to one of these pages, and press “Ask the room” in its sidebar.", "finding")
    for topic in PAGES:
        st.page_link(topic.script, label=topic.title, icon=":material/arrow_forward:", query_params=state.address())
    show.paragraph("People answer on their phones, with no account and no internet, or by a show of hands.")
    room_panel.follow()

room_invitation.while_shared()
with show.reasons():
    room_list.room_list()
room_access.section()
