import streamlit as st

from pages.parts import home_stock, home_story, room_resume
from pages.ui.start import start_page

start_page("fishidx", question="Quick, checkable answers from fisheries data, for the meeting room and the desk.")
with st.container(key="home"):
    room_resume.offer()
    home_stock.stock_bar()
    home_story.tell()
