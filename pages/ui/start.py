"""What every page does first."""

import html
from collections import Counter
from pathlib import Path

import streamlit as st

from fishidx_core.display import comparison_html
from fishidx_core.topics import PAGES, Topic, on_show
from fishidx_core.topics.inputs import INPUTS
from pages.ui import chart, compute, controls, show, state, stock_choice, withholding

MENU = {
    "app.py": "Home",
    **{topic.script: topic.menu_label for topic in PAGES},
    "pages/meeting.py": "Meeting",
    "pages/save_and_report.py": "Save",
}
_SHEETS = {path.stem: path.read_text(encoding="utf-8") for path in sorted(Path(__file__).parents[1].glob("*/*.css"))}
del _SHEETS["all_ages"]  # Its component holds it.
HOME_STYLE = _SHEETS.pop("home")
STYLE = comparison_html.STYLE + "".join(_SHEETS.values())
SIDEBAR_WIDTH = 280
NO_SIDEBAR = '[data-testid="stSidebar"] { display: none; }'
# On a large screen the type grows until the page has the proportions of one at 1280 by 720.
PRESENTING = """{
  font-size: max(19px, min(2.2vh, 1.25vw)) !important;
  --control-zoom: 0.84; --figure-type: .9rem; --figure-scale: 1.15px; --least-sidebar: 17.5rem;
  & .heading .source { display: none; }
}"""
# The switch itself sets the style, with no trip to the server. The saved setting stands in while it isn't drawn.
SWITCHED = {
    False: "html:has(.st-key-menu input:checked)",
    True: "html:not(:has(.st-key-menu input:not(:checked)))",
}


def _source(topic: str) -> str:
    """The page's main file, and what it holds if it only stands in."""
    stock, role = state.work().stock, INPUTS[topic].main_role
    if not (role and (source := stock.source_of(role))):
        return ""
    name = stock.tables[source].name.removeprefix(f"{stock.name}/")
    label = name if source == role else f"From the {source}: {name}"
    return f'<span class="source">{html.escape(label)}</span>'


def start_page(title: str, page: Topic | None = None, question: str = "") -> None:
    st.set_page_config(f"{title} · fishidx", "🐟", "wide", SIDEBAR_WIDTH)
    st.session_state.pop("progress_place", None)
    state.begin_run()
    work = state.work()
    topic = page and on_show(page, work)
    st.session_state.update(
        page=title,
        explained=set(),
        titles=Counter(),
        simulated=bool(topic) and work.stock.is_simulated,
    )
    style = STYLE + SWITCHED[work.display.presenting] + PRESENTING + (NO_SIDEBAR + HOME_STYLE) * (not topic)
    st.html(f"<style>{style}</style>")
    with st.container(horizontal=True, vertical_alignment="center", key="menu"):
        for script, label in MENU.items():
            st.page_link(script, label=label, query_params=state.address())
        st.space("stretch")
        withholding.watch()
        controls.switch("Presentation", "display.presenting", "Larger type and figures.")
    if script := state.cookie_script():
        st.container(key="housekeeping").html(script, unsafe_allow_javascript=True)
    source = _source(topic.name) if topic and not work.stock.is_example else ""
    stock = f'<span class="stock">{html.escape(stock_choice.name())}</span>'
    words = f'<h1>{title}</h1><p class="question">{topic.question if topic else question}</p>{source}{stock}'
    st.html(f'<div class="heading{" brief" * bool(topic)}">{words}</div>')
    chart.load_plotly()
    compute.reserve_progress_place()
    with st.container(key="problem"):
        if problem := st.session_state.pop("problem", ""):
            show.error(problem)
        for remark in st.session_state.pop("remarks", ()):
            show.paragraph(remark, "finding")
