"""Home's last place: the two death rates side by side, or else how to begin."""

from contextlib import suppress
from html import escape

import streamlit as st

from fishidx_core import InputError
from fishidx_core.data.samples import simulated_files
from fishidx_core.display.results import Headline
from fishidx_core.display.text import deaths_per_hundred, number
from fishidx_core.topics import CATCH_CURVE, YEAR_CLASS
from fishidx_core.topics.death_rates import Agreement, compare_death_rates
from fishidx_core.topics.story import simulated_story
from pages.ui import show, state
from pages.ui.compute import run

COMPARED = CATCH_CURVE, YEAR_CLASS


def summary() -> None:
    work = state.work()
    if not work.stock.is_simulated:
        with suppress(InputError):  # Its card says why.
            return _death_rates(compare_death_rates(work, run))
    if work.stock.is_simulated:
        show.paragraph("Each page opens on one simulated stock, so you can try it at once.")
        with st.container(horizontal=True):
            if st.button("What really happened to it"):
                _story()
            st.download_button("Download its files", simulated_files, "simulated_stock.zip", on_click="ignore")
    show.paragraph("In a meeting, the room has its say before it sees the statistics. Save makes the record.")
    return None


def _death_rates(verdict: Agreement) -> None:
    rows = "".join(map(_range, (topic.menu_label for topic in COMPARED), verdict.rates))
    sentence = f'<p class="{"doubtful" * verdict.doubtful}">{escape(verdict.sentence)}</p>'
    heading = "<h2>Do the two death rates agree?</h2>"
    st.html(f'<div class="death-rates">{heading}{sentence}<div class="ranges">{rows}</div></div>')


def _range(label: str, headline: Headline) -> str:
    """On a scale of 0 to 100 deaths in 100 fish."""
    ends = (headline.lower, headline.upper) if headline.lower <= headline.upper else (headline.estimate,) * 2
    low, high, at = (float(deaths_per_hundred(z)) for z in (*ends, headline.estimate))
    marks = f'<i style="left:{low}%;width:{high - low}%"></i><b style="left:{at}%"></b>'
    return f'<span>{label}</span><span class="scale">{marks}</span><span>Z = {number(headline.estimate, 2)}</span>'


@st.dialog("What really happened to the simulated stock", width="large")
def _story() -> None:
    st.session_state["simulated"] = True
    show.exhibit(simulated_story())
