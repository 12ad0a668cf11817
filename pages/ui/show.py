"""Putting results on the page. All text is escaped here, since any of it may hold the user's names."""

import html
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd
import streamlit as st

from fishidx_core import InputError
from fishidx_core.display import plotting, tabular
from fishidx_core.display.glossary import annotated, explanations
from fishidx_core.display.results import Block, Caution, Exhibit, Option
from fishidx_core.meeting.pictures import sketch_image
from pages.ui.state import work

ROWS_WITHOUT_SCROLLING = 40
MOST_ROWS = 200
Click = Callable[[dict[str, Any]], None]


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


def bullets(lines: Iterable[str]) -> None:
    if items := "".join(f"<li>{html.escape(line)}</li>" for line in lines):
        st.html(f'<ul class="notes">{items}</ul>')


def terms(text: str) -> None:
    """Explain the terms in the text that this page has not explained yet."""
    if found := explanations(text, st.session_state["explained"]):
        st.html(f'<p class="small">{" ".join(f"<b>{term}</b>: {words}" for term, words in found.items())}</p>')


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


def figure(title: str, chart: Any, on_click: Click | None = None, filling: bool = False) -> None:
    """A figure that is `filling` takes the height of the place that it is given."""
    presenting = work().display.presenting
    if filling:
        chart.layout.height = None
    elif presenting:
        chart.layout.height = round(1.15 * chart.layout.height)
    config = {
        "displayModeBar": True,
        "displaylogo": False,
        "modeBarButtons": [["toImage", "resetViews"]],
        "toImageButtonOptions": {"filename": _file_stem(title), "scale": 2},
    }
    key = _unique_key(title)
    clicking: dict[str, Any] = {}
    if on_click:
        # A new key after each click clears the selection, so the same bar can be clicked again.
        key += f" {st.session_state.get('clicks', 0)}"

        def clicked() -> None:
            st.session_state["clicks"] = st.session_state.get("clicks", 0) + 1
            for point in st.session_state[key].selection.points[:1]:
                on_click(point)

        clicking = dict(on_select=clicked, selection_mode="points")
    chart.layout.dragmode = False  # Or a finger that scrolls the page would zoom the figure.
    dressed = plotting.dressed(chart, 20 if presenting else plotting.FONT_SIZE, st.session_state["simulated"])
    # On a phone, a row of panels scrolls sideways rather than being squeezed.
    height: Any = "stretch" if filling else "content"
    place = st.container(
        key=f"{'panels' if 'xaxis2' in chart.layout else 'chart'} {_unique_key('place')}", height=height
    )
    place.plotly_chart(dressed, key=key, config=config, alt=title, height=height, **clicking)


def exhibit(item: Exhibit, on_click: Click | None = None) -> None:
    is_table = isinstance(item.content, pd.DataFrame)
    paragraph(item.title + " (simulated)" * (is_table and st.session_state["simulated"]), "exhibit", "h2")
    if is_table:
        table(item.title, item.content)
    else:
        figure(item.title, item.content, on_click)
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
