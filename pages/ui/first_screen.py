"""What a projector shows without scrolling: the answer, what to watch out for, and two pictures."""

import html

import streamlit as st

from fishidx_core.display import comparison_html
from fishidx_core.display.results import Caution, Findings
from fishidx_core.topics import Study
from pages.ui import ask_room, comparing, show, state

LONG_ANSWER = 170


def answer(study: Study, findings: Findings) -> None:
    long = len(findings.answer) > LONG_ANSWER * (0.7 if findings.warnings else 1.1)
    with st.container(horizontal=True, key="band", wrap=False):
        st.html(show.explaining(findings.answer, "answer" + " long" * long) + show.explaining(findings.aside, "aside"))
        if findings.warnings:
            with st.container(key="watch"):
                _warnings(study, findings.warnings)


def _warnings(study: Study, warnings: tuple[Caution, ...]) -> None:
    st.html(f'<p class="warning" role="alert">{html.escape(warnings[0].text)}</p>')
    with st.container(horizontal=True, key="watch_buttons", vertical_alignment="center", wrap=False):
        _remedy(study, warnings[0], "first")
        with st.popover(f"All {len(warnings)} warnings" if warnings[1:] else "In full", type="tertiary"):
            for position, caution in enumerate(warnings):
                show.warning(caution.text)
                if position:
                    _remedy(study, caution, str(position))


def _remedy(study: Study, caution: Caution, key: str) -> None:
    if remedy := caution.remedy:
        arguments = study.topic.name, remedy.settings
        st.button(show.literal(remedy.label), key=f"remedy {key}", on_click=state.change, args=arguments)


def pictures(study: Study, findings: Findings, on_click: show.Click | None, hint: str) -> None:
    picture = study.picture()
    with st.container(horizontal=True, key="pictures", wrap=False):
        with st.container(key="main_picture", height="stretch"):
            show.paragraph(picture.title, "picture-title", "h2")
            show.figure(picture.title, picture.content, on_click, filling=True)
        # The main picture is on its way while the other models are fitted and tested.
        with st.container(key="model_picture", height="stretch"), show.reasons():
            comparison = study.comparison()
            st.html(comparison_html.picture(comparison) + show.explaining(comparison.verdict, "verdict"))
    st.html(show.explaining(f"{picture.caption} {hint}", "small"))
    comparing.listen(study)
    _notes(study, findings)


def _notes(study: Study, findings: Findings) -> None:
    if (truth := study.truth) is not None and (fact := study.true_answer(truth)):
        show.paragraph(fact, "finding")
    for outcome in ask_room.outcomes(study):
        show.paragraph(outcome, "finding")
    tables = study.work.tables_of(study.topic.name).values()
    credits = dict.fromkeys(f"Data: {table.credit}." for table in tables if table.credit)
    read_notes = [f"{table.name}: {note}" for table in tables for note in table.notes]
    with st.expander("Notes") if study.work.display.presenting else st.container():
        show.bullets([*findings.notes, *read_notes, *credits])
        show.terms(findings.answer)
