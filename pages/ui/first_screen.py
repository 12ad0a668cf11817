"""What a projector shows without scrolling: the answer, what to watch out for, the picture and the shortlist."""

import re
from dataclasses import replace
from functools import partial
from html import escape
from zlib import crc32

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from fishidx_core.display import comparison_html
from fishidx_core.display.contenders import Contender
from fishidx_core.display.results import Caution, Findings, Picture
from fishidx_core.topics.topic import Study
from pages.ui import ask_room, chart, live, show, state

LONG_WARNING = 170


def answer(study: Study, findings: Findings) -> None:
    actions = {
        _press(caution): partial(state.update, study.applying(caution.remedy.settings))
        for caution in findings.warnings
        if caution.remedy
    }
    # What may be wrong with the file comes before what may be wrong with the fit.
    doubts = [Caution(text) for table in study.work.tables_of(study.topic.name).values() for text in table.cautions]
    live.draw("band", _band(replace(findings, warnings=(*doubts, *findings.warnings))), actions)


def _band(findings: Findings) -> str:
    said = show.explaining(findings.answer, "answer") + show.explaining(findings.aside, "aside")
    return f'<div class="said">{said}</div>{_watch(findings.warnings) if findings.warnings else ""}'


def _watch(warnings: tuple[Caution, ...]) -> str:
    first, *others = warnings
    every = f"<li>{escape(first.text)}</li>" + "".join(f"<li>{escape(one.text)}{_remedy(one)}</li>" for one in others)
    brief = _opening(first.text)
    more = f"All {len(warnings)} warnings" if others else "In full" if brief != first.text else ""
    button = more and f'<button popovertarget="warnings">{more}</button>'
    return (
        f'<div class="watch"><p class="warning" role="alert">{escape(brief)}</p><div>{_remedy(first)}'
        f"{button}</div>"
        f'<ul popover id="warnings" aria-label="Warnings">{every}</ul></div>'
    )


def _opening(text: str) -> str:
    """As many whole sentences as there is room for, and at least one."""
    ends = [stop.end() for stop in re.finditer(r"[.?](?= [A-Z“]|$)", text)] or [len(text)]
    return text[: max([ends[0], *(end for end in ends if end <= LONG_WARNING)])]


def _press(caution: Caution) -> str:
    """From the whole text, so that a button left from other findings does nothing."""
    return str(crc32(f"{caution.text} {caution.remedy and caution.remedy.label}".encode()))


def _remedy(caution: Caution) -> str:
    remedy = caution.remedy
    return f'<button data-press="{_press(caution)}">{escape(remedy.label)}</button>' if remedy else ""


def main_picture(
    study: Study, picture: Picture, findings: Findings, on_click: chart.Click | None, hint: str
) -> DeltaGenerator:
    """With its caption and the notes. Gives the place beside it, for the shortlist."""
    figure, place = show.for_chart(picture), st.container(horizontal=True, key="pictures", wrap=False)
    with place:
        chart.draw(chart.MAIN, figure, on_click)
    st.html(show.explaining(f"{picture.caption} {hint}", "small"))
    st.html(f'<div class="below">{_notes(study, findings)}</div>')
    return place


def shortlist(study: Study) -> None:
    if found := study.shortlist:
        choices = {one.letter: partial(_choose, study, one) for one in found.contenders}
        live.draw("models", comparison_html.rows(found) + show.explaining(found.verdict, "verdict"), choices)


def _choose(study: Study, contender: Contender) -> None:
    state.update(study.applying(contender.analysis.settings))


def _notes(study: Study, findings: Findings) -> str:
    facts = [
        study.topic.true_answer(study, truth) if (truth := study.truth) is not None else "",
        *ask_room.outcomes(study),
    ]
    tables = study.work.tables_of(study.topic.name).values()
    credits = dict.fromkeys(f"Data: {table.credit}." for table in tables if table.credit)
    notes = show.listing(findings.notes) + show.new_terms(findings.answer)
    said = "".join(f'<p class="finding">{escape(fact)}</p>' for fact in facts if fact)
    return said + show.listing(list(credits)) + f"<details><summary>Notes</summary>{notes}</details>" * bool(notes)
