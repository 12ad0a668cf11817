"""The index combiner's sidebar."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from fishidx_core import InputError
from fishidx_core.display.text import listed
from fishidx_core.indices.analysis import default_method
from fishidx_core.indices.series import Disconnected, has_ages, index_rows
from fishidx_core.indices.settings import METHODS, MOST_DRAWS
from pages.ui import controls, show, state

PRIORS = {
    "growth-rate": {
        "precision_shape": ("Precision prior: shape", "Of the gamma prior on each index's precision τ."),
        "precision_rate": ("Precision prior: rate", "Of the gamma prior on each index's precision τ."),
        "least_growth": ("Least yearly growth (λ)", "0.1 rules out a fall of over 90% in one year."),
        "most_growth": ("Greatest yearly growth (λ)", "10 rules out a more than tenfold rise in one year."),
    },
    "level": {
        "level_sd": ("Spread of the yearly level (ν)", "The prior SD of the log stock size."),
        "scale_sd": ("Spread of each index's scale (χ)", "The prior SD of each index's log offset."),
        "most_process_sd": ("Greatest process error (σ)", "The top of the uniform prior on each process SD."),
    },
}


def _index_names() -> list[str]:
    work = state.work()
    with suppress(InputError):  # The page itself reports it.
        return index_rows(work.tables["indices"], None, work.indices, [])["index"].unique().tolist()
    return []


def _keep_only(kept: tuple[str, ...]) -> None:
    state.change("indices.left_out", tuple(name for name in _index_names() if name not in kept))


def _combine_by(year_class: bool) -> None:
    """The indices then have other names, so all are switched back on."""
    state.change("indices", replace(state.work().indices, by_year_class=year_class, left_out=()))


def sidebar() -> None:
    work = state.work()
    table, cvs, settings = work.tables["indices"], work.tables.get("cvs"), work.indices
    method = settings.method or default_method(table, cvs)
    if cvs:
        holds = {"cv": "CVs, or log-scale errors", "se": "Errors in the indices' units"}
        controls.choice(
            "The second file holds",
            "indices.cv_file_holds",
            "Errors in the indices' units are divided by the values.",
            holds,
        )
    controls.choice(
        "Method", "indices.method", "Three ways to find the trend that the indices share.", METHODS, method, radio=True
    )
    if has_ages(table):
        controls.switch(
            "Combine by year class",
            _combine_by,
            "If off, each survey's ages are added up and combined by year.",
            settings.by_year_class,
        )
    names = _index_names()
    in_use = [name for name in names if name not in settings.left_out]
    controls.several("Indices in use", _keep_only, "Click one to switch it off or on.", controls.named(names), in_use)
    if method == "multiplicative":
        controls.switch("Weight the indices", "indices.weighted", "Indices that stray from the others count for less.")
        idle = not settings.weighted
        controls.slider(
            "Pull of odd values (κ)",
            "indices.kappa",
            "2 is like a mean; 1 is like a median.",
            1.0,
            2.0,
            step=0.05,
            disabled=idle,
        )
        controls.switch(
            "One-third floor",
            "indices.floor",
            "The steadiest third share one weight, in case one was lucky.",
            disabled=idle,
        )
    if not cvs and "cv" not in table.frame and method != "multiplicative":
        _default_cv()
    with st.expander("More settings"):
        if cvs or "cv" in table.frame or method == "multiplicative":
            _default_cv()
        controls.number(
            "Years in the recent change",
            "indices.recent_years",
            "The last so many are compared with as many before.",
            1,
            50,
        )
        for name, (label, help) in PRIORS.get(method, {}).items():
            controls.number(label, f"indices.priors.{name}", help, 1e-6, 1e6, step=0.01)
        if method != "multiplicative":
            controls.number(
                "Posterior draws", "indices.draws", "More are steadier, and slower.", 100, MOST_DRAWS, step=800
            )
        controls.number("Random seed", "indices.seed", "The same seed gives the same numbers.", 0, 999_999)


def _default_cv() -> None:
    controls.number(
        "CV where none is given",
        "indices.default_cv",
        "The sampling error that the Bayesian methods assume.",
        0.0,
        2.0,
        step=0.05,
    )


def remedy(error: InputError) -> None:
    for group in error.groups if isinstance(error, Disconnected) else ():
        if len(group) > 1:
            st.button(f"Combine only {show.literal(listed(group, 4))}", on_click=_keep_only, args=(tuple(group),))
