"""The year-class page's checks that have controls of their own."""

from typing import Any

import streamlit as st

from fishidx_core.display.results import LEVELS
from fishidx_core.errors import require
from fishidx_core.topics import Study, year_class
from fishidx_core.year_class.analysis import Analysis
from fishidx_core.year_class.models import MODELS
from fishidx_core.year_class.models.base import CohortFit
from fishidx_core.year_class.present import views
from fishidx_core.year_class.settings import Credibility
from pages.ui import chart, controls, show, state

PANELS_AT_FIRST, TOO_YOUNG_FOR_A_CURVE = 12, 2
CHOSEN_IN_THE_PAPER = "C9", "C11"
RATED_AT_ONCE = 12


def all_years(study: Study[Analysis]) -> None:
    """The fan of year classes, in which one can be followed, and then the rest."""

    def follow(point: dict[str, Any]) -> None:
        if isinstance(born := point.get("customdata"), int | float):
            state.change("year_class.followed", int(born))

    fan = year_class.fan(study.analysis)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        show.paragraph(fan.title, "exhibit", "h2")
        choices = {None: "A strong one"} | {
            born: f"Born in {born}" for born in study.analysis.data.year_classes[::-1].tolist()
        }
        help, label = "Clicking a grey line does the same.", "Year class to follow"
        controls.choice(label, "year_class.followed", help, choices, width=200, label_visibility="collapsed")
    chart.draw("fan", show.for_chart(fan), follow)
    show.paragraph(f"{fan.caption} Click one to follow it.", "small")
    show.blocks(year_class.under_the_fan(study))


def candidates(analysis: Analysis) -> None:
    """What each assumes, its formula, and the user's rating of it."""
    keys = [key for key in MODELS if MODELS[key] in analysis.models]
    if len(keys) > RATED_AT_ONCE:
        keys = st.multiselect(
            "Candidates to describe and rate", keys, [key for key in analysis.comparison.index if key in keys][:6]
        )
    for key in keys:
        candidate = MODELS[key]
        with st.container(border=True):
            show.paragraph(f"{key}: {candidate.sentence(len(analysis.data.fleets))}")
            with st.container(horizontal=True, vertical_alignment="bottom"):
                _credibility(key)
                with st.popover("Formula", key=f"formula {key}"):
                    st.latex(candidate.formula)
                    st.caption(
                        "c is the year class, f the fleet, a the age, x the age plus the time of year, "
                        "y the year, and F_f the age from which the fleet catches fish fully. R and U are the year "
                        "class's size, ϵ its luck, L a survey's luck, D a drift in the gear, and s the selectivity."
                    )


def _credibility(key: str) -> None:
    rated = state.work().credibility.get(key)

    def store(rating: Credibility | None) -> None:
        others = {name: own for name, own in state.work().credibility.items() if name != key}
        state.change("credibility", others | {key: rating} if rating else others)

    controls.choice(
        f"Credibility of {key}",
        lambda level: store(level and Credibility(level, rated.reason if rated else "")),
        "How believable it is, apart from the statistics. Left unrated, it takes the room's rating.",
        {None: "Not rated"} | {level: level.title() for level in LEVELS},
        rated and rated.level,
        width=170,
    )
    controls.text(
        f"Reason for {key}",
        lambda reason: store(rated and Credibility(rated.level, reason)),
        "It appears in the notes and the report.",
        rated.reason if rated else "",
        max_chars=300,
        disabled=not rated,
    )


def side_by_side(analysis: Analysis) -> None:
    keys = [key for key in analysis.comparison.index if key in analysis.fits]
    require(len(keys) > 1, "Comparing needs two candidates that can be fitted.")
    for position, (column, label) in enumerate(
        zip(st.columns(2), ("First candidate", "Second candidate"), strict=True)
    ):
        with column:
            key = st.selectbox(label, keys, position, lambda key: f"{key}: {analysis.fits[key].candidate.name}")
            show.blocks(views.portrait(analysis.under(key, analysis.settings.age)))


def curves(analysis: Analysis) -> None:
    """Those of the model on show, or of either that the paper chose."""
    papers = (MODELS[key] for key in CHOSEN_IN_THE_PAPER if len(analysis.data.fleets) > 1)
    models = {"The model on show": analysis.shown_model} | {
        f"Cotter's {one.code}": one for one in papers if not analysis.problem.why_unfitted(one)
    }
    first, last = (int(year) for year in analysis.data.year_classes[[0, -1]])
    with st.container(horizontal=True, vertical_alignment="center", gap="large"):
        fit = analysis.problem.fit(models[controls.view_choice("curves drawn", list(models))])
        if last - first >= PANELS_AT_FIRST:
            end = max(last - TOO_YOUNG_FOR_A_CURVE, first + PANELS_AT_FIRST - 1)
            first, last = st.slider("Year classes drawn", first, last, (end - PANELS_AT_FIRST + 1, end))
    show.paragraph(f"{fit.candidate.name}. {fit.candidate.caution}", "small")
    require(fit.data.rows["year_class"].between(first, last).any(), "There are no data for these year classes.")
    show.blocks(views.curves(fit, first, last))


def residuals(fit: CohortFit) -> None:
    show.blocks(views.residuals(fit, st.selectbox("Fleet in the correlation map", fit.data.fleets, width=300)))
