"""The catch curve's bubble plot and ternary diagram."""

from dataclasses import replace

import streamlit as st

from fishidx_core.catch_curve import views
from fishidx_core.catch_curve.composition_figures import default_breaks
from fishidx_core.topics.catch_curve import CatchCurveStudy
from pages.parts import catch_controls
from pages.ui import controls, show, state


def all_years(study: CatchCurveStudy) -> None:
    analysis, fit = study.analysis, study.fit
    bubbles = views.bubbles(analysis)
    show.exhibit(
        replace(bubbles, caption=f"{bubbles.caption} Click a bubble to fit its year."), catch_controls.bubble_clicked
    )
    data = analysis.data
    first, last = data.youngest_age, (data.sample.plus_age or int(analysis.table.frame["age"].max())) - 1
    young, middle = state.work().display.ternary_breaks or default_breaks(analysis)
    young = min(max(young, first), last - 1)
    middle = min(max(middle, young + 1), last)

    def store(breaks: tuple[int, int]) -> None:
        state.change("display.ternary_breaks", breaks)

    left, right = st.columns(2)
    with left:
        controls.slider(
            "Young fish are up to age",
            lambda age: store((age, max(middle, age + 1))),
            "The first corner of the triangle.",
            first,
            last - 1,
            young,
        )
    with right:
        controls.slider(
            "Middle-aged fish are up to age",
            lambda age: store((min(young, age - 1), age)),
            "Older fish are the third corner.",
            first + 1,
            last,
            middle,
        )
    show.blocks(views.ternary(analysis, fit, (young, middle)))
