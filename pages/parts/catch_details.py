"""The catch curve's detail tabs."""

import streamlit as st

from fishidx_core import catch_curve
from fishidx_core.catch_curve import Analysis, Fit, Pinned, views
from fishidx_core.catch_curve.classic import default_ages
from fishidx_core.errors import require
from fishidx_core.topics import CATCH_CURVE
from pages.parts import catch_controls
from pages.ui import controls, show, state
from pages.ui.compute import run


def every_year(analysis: Analysis, fit: Fit) -> None:
    require(analysis.data.sample.year, "The file has no years.")
    work = state.work()
    show.blocks(
        views.by_year(
            run(catch_curve.mortality_by_year, analysis, fit.name, work.pinned), CATCH_CURVE.study(work, run).truth
        )
    )


def two_years(analysis: Analysis, fit: Fit) -> None:
    work, year = state.work(), analysis.data.sample.year
    others = {key: label for key, label in catch_controls.sample_labels().items() if key[0] != year}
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
    show.blocks(
        views.two_years(
            run(catch_curve.compare_years, analysis, fit.name, other, work.pinned, work.display.posterior_draws)
        )
    )
    controls.switch(
        "Put this comparison in the report",
        lambda wanted: state.change("display.other_sample", other if wanted else None),
        "The report then repeats it.",
        work.display.other_sample == other,
    )


def posteriors(analysis: Analysis, fit: Fit) -> None:
    controls.number(
        "Draws for each model",
        "display.posterior_draws",
        "More are steadier, and slower.",
        640,
        64_000,
        step=3200,
        width=240,
    )
    everything = run(catch_curve.posteriors, analysis, state.work().display.posterior_draws)
    show.blocks(views.posterior_details(everything, everything[fit.name]))


def classic(analysis: Analysis) -> None:
    sample = analysis.data.sample
    controls.slider(
        "Ages used",
        "display.classic_ages",
        "Start at the commonest age, or one after it.",
        0,
        sample.oldest_age,
        default_ages(sample),
    )
    show.blocks(views.classic(analysis, state.work().display.classic_ages))


def _without(name: str) -> tuple[Pinned, ...]:
    return tuple(one for one in state.work().pinned if one.name != name)


def pinned(analysis: Analysis) -> None:
    def add() -> None:
        taken = {one.name for one in state.work().pinned}
        unnamed = next(name for number in range(1, len(taken) + 2) if (name := f"Design {number}") not in taken)
        name = st.session_state["pin name"].strip() or unnamed
        state.change("pinned", (*_without(name), catch_curve.pin(analysis, name)))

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
                args=("catch_curve", one.settings),
            )
            st.button(
                "Unpin",
                key=f"unpin {one.name}",
                on_click=state.change,
                args=("pinned", _without(one.name)),
                type="tertiary",
            )
