import streamlit as st

from pages.parts import home_cards, home_drop, room_resume
from pages.ui import chart
from pages.ui.start import start_page

start_page("fishidx", "Quick, checkable answers from fisheries data, for the meeting room and the desk.")
with st.container(key="home"):
    room_resume.offer()
    home_drop.drop_zone()
    home_cards.cards()

# Last and unseen, so that the browser loads its plotting code while the user reads, and not on the next page.
with st.container(key="warm_up"):
    chart.draw("unseen_chart", chart.packed("", "", {"data": [{"type": "scatter"}], "layout": {"height": 100}}))
