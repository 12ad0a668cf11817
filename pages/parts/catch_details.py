"""The catch curve's checks that have controls of their own."""

from dataclasses import replace

import streamlit as st

from fishidx_core import catch_curve
from fishidx_core.catch_curve.analysis import Analysis
from fishidx_core.catch_curve.analysis import posteriors as every_posterior
from fishidx_core.catch_curve.models.classic import default_ages
from fishidx_core.catch_curve.present import views
from fishidx_core.catch_curve.years import Pinned
from fishidx_core.errors import require
from fishidx_core.topics import Study
from fishidx_core.topics import catch_curve as topic
from pages.parts import catch_controls
from pages.ui import controls, show, state
from pages.ui.compute import run


def fishing(study: Study[Analysis]) -> None:
    names = "m", "m_sd", "growth_rate", "greatest_length", "temperature"
    for column, name in zip(st.columns(len(names)), names, strict=True):
        with column:
            controls.setting(f"catch_curve.life.{name}")
    if m := topic.borrowed_m(study.work):
        show.paragraph(f"{m.sentence} An M typed here takes its place.", "small")
    show.blocks(views.fishing(study.analysis))


def two_years(study: Study[Analysis]) -> None:
    work, analysis = state.work(), study.analysis
    years = analysis.data.sample.years or (None,)
    others = {key: label for key, label in catch_controls.sample_labels().items() if key[0] not in years}
    require(others, "Comparing needs samples from two years.")
    alike = [key for key in others if key[1] == analysis.data.sample.source] or list(others)
    other = work.display.other_sample if work.display.other_sample in others else alike[0]
    controls.choice(
        "Compare with",
        "display.other_sample",
        "It uses the design pinned for it, or else a suggested one.",
        others,
        other,
    )
    show.blocks(topic.two_years(study, other))
    controls.switch(
        "Put this comparison in the report",
        lambda wanted: state.change("display.other_sample", other if wanted else None),
        "The report then repeats it.",
        work.display.other_sample == other,
    )
    show.blocks(topic.two_years_by_model(study, other))


def posteriors(study: Study[Analysis]) -> None:
    controls.number(
        "Draws for each model",
        "display.posterior_draws",
        "More are steadier, and slower.",
        640,
        64_000,
        step=3200,
        width=240,
    )
    everything = run(every_posterior, study.analysis, state.work().display.posterior_draws)
    show.blocks(views.posterior_details(everything, everything[study.analysis.case.name]))


def classic(study: Study[Analysis]) -> None:
    analysis, sample = study.analysis, study.analysis.data.sample
    controls.slider(
        "Ages used",
        "display.classic_ages",
        "Start one age past the peak. Chapman–Robson needs every older fish.",
        0,
        sample.last_age,
        default_ages(sample),
    )
    if state.work().display.classic_ages:
        st.button("Use the suggested ages", on_click=state.change, args=("display.classic_ages", None))
    show.blocks(views.classic(analysis, state.work().display.classic_ages))


def _without(name: str) -> tuple[Pinned, ...]:
    return tuple(one for one in state.work().pinned if one.name != name)


def pinned(study: Study[Analysis]) -> None:
    analysis = study.analysis

    def add() -> None:
        taken = {one.name for one in state.work().pinned}
        unnamed = next(name for number in range(1, len(taken) + 2) if (name := f"Design {number}") not in taken)
        name = st.session_state["pin name"].strip() or unnamed
        design = catch_curve.pin(analysis, name)
        # The stock's M is no part of a design, or using it would pass for typing that M.
        own = replace(design.settings, life=state.work().catch_curve.life)
        state.change("pinned", (*_without(name), replace(design, settings=own)))

    with st.form("pin", clear_on_submit=True, border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Name for the present design",
            key="pin name",
            max_chars=60,
            help="A name already in use replaces that design.",
        )
        st.form_submit_button("Pin it", on_click=add)
    designs = state.work().pinned
    if designs:
        show.blocks(views.pinned_designs(run(catch_curve.compare_designs, analysis.table, designs)))
    for one in designs:
        with st.container(horizontal=True):
            st.button(
                f"Use {show.literal(one.name)}",
                key=f"use {one.name}",
                on_click=state.change,
                args=("catch_curve", replace(one.settings, oldest_age=state.work().catch_curve.oldest_age)),
            )
            st.button(
                "Unpin",
                key=f"unpin {one.name}",
                on_click=state.change,
                args=("pinned", _without(one.name)),
                type="tertiary",
            )
