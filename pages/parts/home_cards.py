"""Home's card for each method, which gives the answer once the page has real data."""

from html import escape

import streamlit as st

from fishidx_core import InputError
from fishidx_core.display.headline import Headline
from fishidx_core.display.text import counted, deaths_per_hundred, listed, number, span
from fishidx_core.topics import CATCH_CURVE, TOPICS, YEAR_CLASS, Study, Topic
from fishidx_core.topics.death_rates import agreement, death_rates
from fishidx_core.topics.story import simulated_story
from fishidx_core.topics.thumbnails import thumbnail
from pages.parts import home_drop
from pages.ui import controls, show, state, withholding
from pages.ui.compute import run


def cards() -> None:
    work, places = state.work(), {}
    if withholding.withheld():
        withholding.notice()
    with st.container(key="home_cards"):
        for topic in TOPICS.values():
            with st.container(key=f"card_{topic.name}"):
                st.page_link(
                    topic.script,
                    label=f"**{topic.title}**",
                    icon=":material/arrow_forward:",
                    query_params=state.address(),
                )
                places[topic.name] = st.empty()
                places[topic.name].html(_card(topic, _without_answer(topic)))
    # All four cards are on screen before the first fit starts.
    answered = set()
    for name, topic in TOPICS.items():
        if not work.is_simulated(name) and not withholding.withheld():
            try:
                words = _answer(topic.study(work, run))
                answered.add(name)
            except InputError as error:
                words = f'<p class="card-warning in-full">There is no answer yet. {escape(str(error))}</p>'
            places[topic.name].html(_card(topic, words))
    if {CATCH_CURVE.name, YEAR_CLASS.name} <= answered and not home_drop.may_mix_stocks():
        _death_rates(*death_rates(work, run))
    elif all(map(work.is_simulated, TOPICS)) and not withholding.withheld():
        _introduction()


def _card(topic: Topic[Study], words: str) -> str:
    work = state.work()
    image, about = thumbnail(work.main_table(topic.name))
    tables = work.tables_of(topic.name).values()
    source = "Simulated example" if work.main_table(topic.name).origin == "simulated" else None
    source = escape(source or listed(dict.fromkeys(table.name for table in tables)))
    drawn = "" if withholding.withheld() else f'<img src="{image}" alt="{about}">'
    picture = f"<figure>{drawn}<figcaption>{source}</figcaption></figure>"
    return f'<div class="card">{picture}<div class="card-words">{words}</div></div>'


def _without_answer(topic: Topic[Study]) -> str:
    work = state.work()
    if work.is_simulated(topic.name):
        why = f"You need: {topic.needs[0].lower()}{topic.needs[1:]}"
    else:
        why = "The answer is hidden until the room has had its say." if withholding.withheld() else "Working…"
    return f'<p class="card-question">{escape(topic.question)}</p><p>{escape(why)}</p>'


def _answer(study: Study) -> str:
    findings, tables = study.findings(), study.work.tables_of(study.topic.name).values()
    warnings = [caution.text for caution in findings.warnings] + [note for table in tables for note in table.cautions]
    words = show.explaining(findings.answer, "card-answer")
    if warnings:
        words += f'<p class="card-warning"><b>{counted(len(warnings), "warning")}.</b> {escape(warnings[0])}</p>'
    return words


def _death_rates(catch_curve: Headline, year_class: Headline) -> None:
    verdict = agreement(catch_curve, year_class)
    names = [state.work().main_table(topic.name).name for topic in (CATCH_CURVE, YEAR_CLASS)]
    same_stock = f" Check that {listed(names)} are of one stock." * (verdict.doubtful and names[0] != names[1])
    rows = "".join(map(_range, (CATCH_CURVE, YEAR_CLASS), (catch_curve, year_class)))
    sentence = f'<p class="{"doubtful" * verdict.doubtful}">{escape(verdict.sentence + same_stock)}</p>'
    st.html(f'<div class="death-rates">{sentence}<div class="ranges">{rows}</div></div>')


def _range(topic: Topic[Study], headline: Headline) -> str:
    """On a scale of 0 to 100 deaths in 100 fish."""
    ends = (headline.lower, headline.upper) if headline.lower <= headline.upper else (headline.estimate,) * 2
    low, high, at = (float(deaths_per_hundred(z)) for z in (*ends, headline.estimate))
    marks = f'<i style="left:{low}%;width:{high - low}%"></i><b style="left:{at}%"></b>'
    years = f", {span(*headline.years)}" if headline.years else ""
    label, z = f"{topic.menu_label}{years}", f"Z = {number(headline.estimate, 2)}"
    return f'<span>{label}</span><span class="scale">{marks}</span><span>{z}</span>'


def _introduction() -> None:
    show.paragraph(
        "Each page opens on one simulated stock, so you can try it at once. "
        "In a meeting, the room can say what it knows before it sees the statistics. Save gives everyone the record."
    )
    controls.fold("What really happened to the simulated stock", _story)


def _story() -> None:
    st.session_state["simulated"] = True
    show.exhibit(simulated_story())
