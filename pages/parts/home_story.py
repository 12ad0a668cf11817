"""Home's view of the stock's story: the lead and its picture, and beside them a line for each other method."""

import re
from html import escape

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fishidx_core.data.samples import simulated_files
from fishidx_core.display.text import counted
from fishidx_core.topics import Topic
from fishidx_core.topics.agreement import Agreement
from fishidx_core.topics.story import Line, Story
from pages.ui import chart, show, state, stock_choice, withholding
from pages.ui.compute import run


def tell() -> None:
    if withholding.withheld():
        withholding.notice()
        return
    story = Story(state.work(), run)
    with st.container(key="story"):
        with st.container(key="story_lead", gap=None):
            _lead(story)
        with st.container(key="story_lines", gap=None):
            # Every link is there, and no line of an earlier stock, before the slower fits start.
            places = {topic: _place(topic) for topic in story.others}
    for topic, place in places.items():
        place.html(_line(story.line(topic), story.agreement(topic)))


def _place(topic: Topic) -> DeltaGenerator:
    with st.container(key=f"line_{topic.name}"):
        st.page_link(topic.script, label=f"**{topic.menu_label}**", query_params=state.address())
        place = st.empty()
    place.html('<p class="line-needs">Working…</p>')
    return place


def _lead(story: Story) -> None:
    lead, simulated = story.lead, story.work.stock.is_simulated
    if not lead:
        is_asked = any(story.line(topic).is_question for topic in story.topics)
        step = "Open a page that has a question for you." if is_asked else "Drop the stock's files above."
        show.paragraph(f"There is no answer yet. {step}", "lead-answer")
        st.button("See the example", help="Your stock is kept, under Stock.", on_click=stock_choice.open_example)
        return
    answer = show.explaining("With simulated data: " * simulated + lead.sentence, "lead-answer")
    st.html(answer + show.explaining(lead.aside, "lead-aside") + _warnings(lead))
    if picture := lead.picture:
        with st.container(key="story_picture"):
            chart.draw("story_chart", show.for_chart(picture))
        show.paragraph(picture.caption, "lead-caption")
    with st.container(horizontal=True, vertical_alignment="center", key="story_links"):
        label = f"More on the {lead.topic.menu_label} page"
        st.page_link(lead.topic.script, label=label, icon=":material/arrow_forward:", query_params=state.address())
        if simulated:
            st.download_button(
                "Download its files", simulated_files, "simulated_stock.zip", on_click="ignore", type="tertiary"
            )


def _warnings(line: Line) -> str:
    """The gravest's first sentence. A click opens the rest."""
    if not line.warnings:
        return ""
    first, *rest = re.split(r"(?<=[.?]) (?=[A-Z“])", line.warnings[0], maxsplit=1)
    gravest = f"<summary><b>{counted(len(line.warnings), 'warning')}.</b> {escape(first)}</summary>"
    return f'<details class="story-warning">{gravest}{show.listing([*rest, *line.warnings[1:]])}</details>'


def _line(line: Line, agreement: Agreement) -> str:
    if not line.study:
        return f'<p class="{"story-warning" if line.is_question else "line-needs"}">{escape(line.sentence)}</p>'
    verdict = f'<b class="{"doubtful" * agreement.doubtful}">{agreement.verdict}:</b> ' * bool(agreement.verdict)
    check = f'<p class="line-check">{verdict}{escape(agreement.words)}</p>' * bool(agreement.words)
    return show.explaining(line.sentence, "line-answer") + check + _warnings(line)
