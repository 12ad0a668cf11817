"""Putting results on the page. All text is escaped here, since any of it may hold the user's names."""

import html
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from fishidx_core import InputError
from fishidx_core.display import tabular
from fishidx_core.display.glossary import annotated, explanations
from fishidx_core.display.results import Block, Caution, Exhibit, Option, Picture
from fishidx_core.meeting.phone_pages import sketch_image
from pages.ui import chart

ROWS_WITHOUT_SCROLLING = 40
MOST_ROWS = 200


def literal(text: str) -> str:
    """Markdown that renders as exactly this text."""
    # Streamlit turns :name: into icons and -- or -> into symbols even when escaped; a word joiner stops it.
    joined = re.sub(r"(?<=:)(?=[^\s])|(?<=[-<>~])(?=[-=>])|(?<=www)(?=\.)|(?=@)", "\u2060", text)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", joined)


def paragraph(text: str, style: str = "", tag: str = "p") -> None:
    st.html(f'<{tag} class="{style}">{html.escape(text)}</{tag}>')


def explaining(text: str, style: str = "") -> str:
    """A paragraph of HTML whose terms explain themselves."""
    return f'<p class="{style}">{annotated(text)}</p>' if text else ""


def warning(text: str) -> None:
    st.warning(literal(text), icon=":material/warning:")


def error(text: str) -> None:
    st.error(literal(text), icon=":material/error:")


def listing(lines: Iterable[str]) -> str:
    items = "".join(f"<li>{html.escape(line)}</li>" for line in lines)
    return items and f'<ul class="notes">{items}</ul>'


def bullets(lines: Iterable[str]) -> None:
    if markup := listing(lines):
        st.html(markup)


def new_terms(text: str) -> str:
    """HTML that explains the terms in the text that this page has not explained yet."""
    found = explanations(text, st.session_state["explained"])
    words = " ".join(f"<b>{term}</b>: {words}" for term, words in found.items())
    return words and f'<p class="small">{words}</p>'


def terms(text: str) -> None:
    if markup := new_terms(text):
        st.html(markup)


@contextmanager
def reasons() -> Iterator[None]:
    """A part of the page that can't be computed says why, and the rest carries on."""
    try:
        yield
    except InputError as problem:
        st.info(literal(str(problem)), icon=":material/info:")


def _unique_key(title: str) -> str:
    used = st.session_state["titles"]
    used[title] += 1
    return f"{title} {used[title]}"


def _file_stem(title: str) -> str:
    return "simulated_" * st.session_state["simulated"] + re.sub(r"\W+", "_", title.lower()).strip("_")[:60]


def table(title: str, frame: pd.DataFrame, markup: str = "") -> None:
    """`markup` is the frame's own HTML, if it has any."""
    long = len(frame) > ROWS_WITHOUT_SCROLLING
    region = f'<div class="scroll{" long" * long}" tabindex="0" role="region" aria-label="{html.escape(title)}">'
    st.html(f"{region}{markup or tabular.to_html(frame[:MOST_ROWS])}</div>")
    extent = f"only {MOST_ROWS} are shown" if len(frame) > MOST_ROWS and not markup else "scroll the table to see them"
    st.download_button(
        f"Download CSV ({len(frame)} rows; {extent})" if long else "Download CSV",
        lambda: tabular.to_csv(frame).encode("utf-8-sig"),
        f"{_file_stem(title)}.csv",
        "text/csv",
        key=_unique_key(title),
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def figure(title: str, content: go.Figure) -> None:
    chart.draw(_unique_key("chart"), chart.packed(title, _file_stem(title), content.to_dict()))


def for_chart(picture: Picture) -> dict[str, str]:
    return chart.packed(picture.title, _file_stem(picture.title), picture.drawing)


def exhibit(item: Exhibit) -> None:
    is_table = isinstance(item.content, pd.DataFrame)
    paragraph(item.title + " (simulated)" * (is_table and st.session_state["simulated"]), "exhibit", "h2")
    if is_table:
        table(item.title, item.content)
    else:
        figure(item.title, item.content)
    if item.caption:
        paragraph(item.caption, "small")
    terms(item.words)


def blocks(items: Iterable[Block]) -> None:
    for item in items:
        if isinstance(item, Caution):
            warning(item.text)
        elif isinstance(item, str):
            paragraph(item, "finding")
        else:
            exhibit(item)


def cards(options: Iterable[Option]) -> None:
    """The candidates as a phone shows them."""
    parts = (
        f"<div><b>{html.escape(option.key)}</b><p>{html.escape(option.sentence)}</p>"
        f'<img src="{sketch_image(option.sketch)}" alt="{html.escape(option.sketch.y_title)} by age"></div>'
        for option in options
    )
    st.html(f'<div class="cards">{"".join(parts)}</div>')
