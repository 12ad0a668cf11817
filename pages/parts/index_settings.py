"""The index combiner's rarer settings."""

from dataclasses import replace

import streamlit as st

from fishidx_core.indices import Analysis
from fishidx_core.indices.models.shrinkage import FEWEST_YEAR_CLASSES
from fishidx_core.indices.prepare.rows import has_ages
from fishidx_core.indices.settings import MOST_DRAWS
from pages.parts import index_controls
from pages.ui import controls, state

PRIORS = {
    "precision_shape": ("Precision prior: shape", "Of the gamma prior on each index's precision τ."),
    "precision_rate": ("Precision prior: rate", "Of the gamma prior on each index's precision τ."),
    "level_sd": ("Spread of the yearly level (ν)", "The prior SD of the log stock size."),
    "scale_sd": ("Spread of each index's scale (χ)", "The prior SD of each index's log offset."),
    "most_process_sd": ("Greatest process error (σ)", "The top of the uniform prior on each process SD."),
}
ALLOWANCES = {
    "allowance": ("Allowance for unseen drift", "How far all catchabilities may wander in a year (SD of the log)."),
    "exponent_sd": ("Allowance for wrong swings", "The SD of β, where the indices go as the stock to the power β."),
}
BOUNDS = {
    "least_growth": ("Least yearly growth (λ)", "0.1 rules out a fall of over 90% in one year."),
    "most_growth": ("Greatest yearly growth (λ)", "10 rules out a more than tenfold rise in one year."),
}


def _years_compared(analysis: Analysis) -> None:
    def count(years: int) -> None:
        state.change("indices", replace(state.work().indices, recent_years=years, compared=None))

    if has_ages(analysis.table):
        index_controls.years_compared(analysis)
    label, most = f"Compare the last so many {analysis.series.axis_plural}", len(analysis.trend.series.years) // 2
    in_force = None if analysis.settings.compared else len(analysis.change.later)
    controls.number(label, count, "They are compared with as many before.", 1, most, in_force, placeholder="As chosen")


def _improving() -> None:
    own, meaning = index_controls.settings(), "A steady rise in their catchability is taken out of their values."
    surveys = controls.named(name for name in index_controls.survey_names() if name not in own.left_out)
    controls.several("Getting better at catching", "indices.improving", meaning, surveys, pills=False)
    if own.improving:
        controls.number("By how much a year", "indices.yearly_improvement", "0.02 is 2%.", 0.0, 0.5, step=0.01)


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
    if (analysis.rows["value"] == 0).any():
        meanings = {"small": "Nothing was caught", "omit": "There was no survey"}
        controls.choice("A zero means", "indices.zeros", "Leaving real zeros out would hide a collapse.", meanings)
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
    series = analysis.series
    if series.axis != "year" and len(series.years) >= FEWEST_YEAR_CLASSES:
        meaning = "Those seen once or twice are pulled towards their neighbours and the average."
        controls.switch("Steady the least-seen year classes", "indices.shrunk", meaning)
    if len(series.names) > len(set(series.surveys)):
        meaning = "The range then allows for each survey's good and bad years."
        controls.switch("A survey's ages err together", "indices.ages_err_together", meaning)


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
    _improving()
    if analysis and analysis.cv_note and "default_cv" in uses:
        meaning = "The least sampling error. The models estimate any further noise from the data."
        controls.number("CV where none is given", "indices.default_cv", meaning, 0.0, 2.0, step=0.05)
    for name, (label, meaning) in ALLOWANCES.items():
        controls.number(label, f"indices.{name}", meaning, 0.0, 1.0, step=0.01)
    if analysis and "kappa" in uses:
        _multiplicative(analysis)
    for name, (label, meaning) in (PRIORS | (BOUNDS if own.errors == "normal" else {})).items():
        if name in uses:
            controls.number(label, f"indices.priors.{name}", meaning, 1e-6, 1e6, step=0.01)
    if "draws" in uses:
        controls.number("Posterior draws", "indices.draws", "More are steadier, and slower.", 100, MOST_DRAWS, step=800)
    controls.number("Random seed", "indices.seed", "The same seed gives the same numbers.", 0, 999_999)
