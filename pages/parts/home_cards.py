"""Home's card for each page: its main picture, and its answer once it has real data."""

import re
from dataclasses import replace
from html import escape, unescape

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fishidx_core import InputError
from fishidx_core.display.plotting import Drawing, Trace
from fishidx_core.display.text import counted, listed
from fishidx_core.topics import TOPICS, Study, Topic
from fishidx_core.topics.indices import stock_trend
from fishidx_core.topics.topic import Unserved
from pages.parts import home_summary
from pages.ui import chart, show, state, withholding
from pages.ui.compute import run
from pages.ui.data_picker import ways_to_serve

MOST_IN_KEY = 3
SHRINK = 0.55


def cards() -> None:
    if withholding.withheld():
        withholding.notice()
    with st.container(key="home_cards"):
        # All of the cards are on screen before the first fit starts.
        places = {topic: _card(topic) for topic in TOPICS.values()}
        summary = st.container(key="home_summary")
    if not withholding.withheld():
        for topic, (words, picture) in places.items():
            _fill(topic, words, picture)
        with summary:
            home_summary.summary()


def _card(topic: Topic) -> tuple[DeltaGenerator, DeltaGenerator]:
    """Gives the places for its words and its picture."""
    work = state.work()
    names = dict.fromkeys(table.name for table in work.tables_of(topic.name).values())
    source = "Simulated example" if work.stock.is_simulated else listed(names, 2) if work.main_table(topic.name) else ""
    with st.container(key=f"card_{topic.name}"):
        with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute", wrap=False):
            label = f"**{topic.menu_label}**"
            st.page_link(topic.script, label=label, icon=":material/arrow_forward:", query_params=state.address())
            show.paragraph(source, "card-source")
        words = st.empty()
        words.html(_without_answer(topic))
        return words, st.container(key=f"picture_{topic.name}")


def _question(topic: Topic) -> str:
    return f'<p class="card-question">{escape(topic.question)}</p>'


def _needs(topic: Topic) -> str:
    return f"You need: {topic.needs[0].lower()}{topic.needs[1:]}"


def _without_answer(topic: Topic) -> str:
    if state.work().stock.is_simulated:
        why = _needs(topic)
    else:
        why = "The answer is hidden until the room has had its say." if withholding.withheld() else "Working…"
    return f"{_question(topic)}<p>{escape(why)}</p>"


def _fill(topic: Topic, words: DeltaGenerator, place: DeltaGenerator) -> None:
    try:
        study = topic.study(state.work(), run)
        if not state.work().stock.is_simulated:
            words.html(_answer(study))
        picture = study.picture()
    except Unserved:
        words.html(f"{_question(topic)}<p>{escape(_needs(topic))}</p>")
        with place:
            ways_to_serve(topic, f"_for_{topic.name}")
        return
    except InputError as error:
        words.html(f'{_question(topic)}<p class="card-warning">There is no answer yet. {escape(str(error))}</p>')
        return
    with place:
        st.html(_caption(picture.drawing))
        chart.draw(f"chart_{topic.name}", show.for_chart(replace(picture, drawing=_small(picture.drawing))))


def _answer(study: Study) -> str:
    findings, tables = study.findings(), study.work.tables_of(study.topic.name).values()
    doubts = [note for table in tables for note in table.cautions]
    warnings = list(dict.fromkeys([*doubts, *(caution.text for caution in findings.warnings)]))
    trend = stock_trend(study) if study.topic.name == "indices" else None
    words = show.explaining(trend.sentence if trend else findings.answer, "card-answer")
    if warnings:
        opening = re.split(r"(?<=[.?]) (?=[A-Z“])", warnings[0])[0]
        words += f'<p class="card-warning"><b>{counted(len(warnings), "warning")}.</b> {escape(opening)}</p>'
    return words


def _caption(drawing: Drawing) -> str:
    """In place of the axes' titles and the legend, which would leave the figure no room."""
    x, y = (unescape(drawing["layout"][axis]["title"]["text"]) for axis in ("xaxis", "yaxis"))
    lines = [one for one in drawing["data"] if one.get("showlegend") and "color" in one.get("line", {})]
    key = "".join(
        f' <span style="--colour:{escape(one["line"]["color"])}">{escape(unescape(one["name"]))}</span>'
        for one in (lines if 1 < len(lines) <= MOST_IN_KEY else ())
    )
    return f'<p class="card-caption">{escape(f"{y}, by {x[:1].lower()}{x[1:]}")}{key}</p>'


def _small(drawing: Drawing) -> Drawing:
    """With finer marks, and no words but its scales."""

    def finer(trace: Trace) -> Trace:
        marks = {
            part: trace[part] | {size: np.multiply(trace[part][size], SHRINK)}
            for part, size in (("marker", "size"), ("line", "width"))
            if size in trace.get(part, {})
        }
        return trace | marks | {"text": None}

    axes = {axis: drawing["layout"][axis] | {"title": None, "dtick": None, "nticks": 6} for axis in ("xaxis", "yaxis")}
    bare = dict(showlegend=False, annotations=[], margin=dict(l=4, r=16, t=8, b=4, pad=2))
    return dict(data=list(map(finer, drawing["data"])), layout=drawing["layout"] | axes | bare)
