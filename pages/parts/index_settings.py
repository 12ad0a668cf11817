"""The index combiner's rarer settings."""

from dataclasses import replace

import streamlit as st

from fishidx_core.indices import Analysis
from fishidx_core.indices.settings import MOST_DRAWS, Span
from pages.parts import index_controls
from pages.ui import controls, state

PRIORS = {
    "precision_shape": ("Precision prior: shape", "Of the gamma prior on each index's precision τ."),
    "precision_rate": ("Precision prior: rate", "Of the gamma prior on each index's precision τ."),
    "level_sd": ("Spread of the yearly level (ν)", "The prior SD of the log stock size."),
    "scale_sd": ("Spread of each index's scale (χ)", "The prior SD of each index's log offset."),
    "most_process_sd": ("Greatest process error (σ)", "The top of the uniform prior on each process SD."),
}
BOUNDS = {
    "least_growth": ("Least yearly growth (λ)", "0.1 rules out a fall of over 90% in one year."),
    "most_growth": ("Greatest yearly growth (λ)", "10 rules out a more than tenfold rise in one year."),
}


def _years_compared(analysis: Analysis) -> None:
    """Moving one span into the other pushes that one along."""
    earlier, later = analysis.change.periods
    first, last = (int(year) for year in analysis.trend.series.years[[0, -1]])

    def move_earlier(years: Span) -> None:
        state.change("indices.compared", (years, (max(later[0], years[1] + 1), max(later[1], years[1] + 1))))

    def move_later(years: Span) -> None:
        state.change("indices.compared", ((min(earlier[0], years[0] - 1), min(earlier[1], years[0] - 1)), years))

    def count(years: int) -> None:
        state.change("indices", replace(state.work().indices, recent_years=years, compared=None))

    own, plural = analysis.settings, analysis.series.axis_plural
    earlier, later = own.compared or (earlier, later)
    meaning = "The answer compares the later with the earlier."
    controls.slider(f"Later {plural}", move_later, meaning, first + 1, last, later, key="later years")
    controls.slider(f"Earlier {plural}", move_earlier, meaning, first, last - 1, earlier, key="earlier years")
    meaning = "The last so many are compared with as many before."
    controls.number(f"Or compare the last so many {plural}", count, meaning, 1, 50, own.recent_years)


def _left_out(analysis: Analysis) -> None:
    own, surveys = analysis.settings, index_controls.survey_names()
    if own.ages != "youngest" and analysis.series.ages.any():
        st.button("Use each survey's youngest three ages", on_click=state.change, args=("indices.ages", "youngest"))
    if analysis.series.ages.any():
        whole = tuple(name for name in own.left_out if name in surveys)
        single = [name for name in own.left_out if name not in surveys]
        controls.several(
            "Single ages to leave out",
            lambda chosen: state.change("indices.left_out", whole + chosen),
            "One survey at one age.",
            controls.named(sorted({*analysis.series.names, *single})),
            single,
            pills=False,
        )
    if own.values_left_out:
        st.button("Put back the values left out", on_click=state.change, args=("indices.values_left_out", ()))


def _multiplicative(analysis: Analysis) -> None:
    own = index_controls.settings()

    def tune(**changes: float) -> None:
        state.change("indices", replace(own, method=analysis.method, **changes))  # type: ignore[arg-type]

    if own.weighted:
        meaning = "2 is like a mean; 1 is like a median."
        controls.slider("Pull of odd values (κ)", lambda new: tune(kappa=new), meaning, 1.0, 2.0, own.kappa, step=0.05)
        meaning = "The steadiest third share one weight, in case one was lucky."
        controls.switch("One-third floor", lambda new: tune(floor=new), meaning, own.floor)
    if analysis.series.axis != "year":
        meaning = "Those seen once or twice are pulled towards their neighbours and the average."
        controls.switch("Steady the least-seen year classes", "indices.shrunk", meaning, bool(own.shrunk))
        meaning = "The range then allows for each survey's good and bad years."
        controls.switch(
            "A survey's ages err together", "indices.ages_err_together", meaning, bool(own.ages_err_together)
        )


def more() -> None:
    analysis, own = index_controls.analysis(), index_controls.settings()
    uses = index_controls.model_in_use().uses
    if not index_controls.surveys_fit():
        index_controls.surveys()
    if analysis:
        _years_compared(analysis)
        _left_out(analysis)
    if "cvs" in state.work().tables:
        holds = {"cv": "CVs, or log-scale errors", "se": "Errors in the indices' units"}
        meaning = "Errors in the indices' units are divided by the values."
        controls.choice("The second file holds", "indices.cv_file_holds", meaning, holds)
    meaning = "The sampling error assumed by all but the multiplicative model."
    controls.number("CV where none is given", "indices.default_cv", meaning, 0.0, 2.0, step=0.05)
    meaning = "How far all the indices' catchability may wander in a year (SD of its log). It only widens the ranges."
    controls.number("Allowance for unseen drift", "indices.allowance", meaning, 0.0, 1.0, own.allowance, step=0.01)
    if analysis and "kappa" in uses:
        _multiplicative(analysis)
    for name, (label, meaning) in (PRIORS | (BOUNDS if own.errors == "normal" else {})).items():
        if name in uses:
            controls.number(label, f"indices.priors.{name}", meaning, 1e-6, 1e6, step=0.01)
    if "draws" in uses:
        controls.number("Posterior draws", "indices.draws", "More are steadier, and slower.", 100, MOST_DRAWS, step=800)
    controls.number("Random seed", "indices.seed", "The same seed gives the same numbers.", 0, 999_999)
