import streamlit as st

from fishidx_core.topics import TOPICS
from fishidx_core.topics.story import simulated_story
from pages.ui import show, state
from pages.ui.start import TOPIC_PAGES, start_page

start_page("fishidx", "Quick, checkable answers from fisheries data, for the meeting room and the desk.")

topics = list(TOPICS.values())
for pair in (topics[:2], topics[2:]):
    for column, topic in zip(st.columns(2, border=True), pair, strict=True):
        with column:
            show.paragraph(topic.question, "answer")
            show.paragraph(f"You need: {topic.needs[0].lower()}{topic.needs[1:]}")
            st.page_link(
                TOPIC_PAGES[topic.name],
                label=f"**{topic.title}**",
                icon=":material/arrow_forward:",
                query_params=state.address(),
            )

show.paragraph(
    "Each page opens on one simulated stock, so you can try it at once and see the truth behind it. "
    "Upload your own CSV, xlsx or Lowestoft files in the sidebar. They stay on this computer."
)
show.paragraph(
    "In a meeting, the room can rate the models before it sees the statistics. Save then gives everyone the record."
)

# Drawing a figure here also has the browser load its plotting code before a method page needs it.
st.session_state["simulated"] = True
show.exhibit(simulated_story())
