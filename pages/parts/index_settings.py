"""The index combiner's rarer settings."""

from dataclasses import replace

import streamlit as st

from fishidx_core.declared import declared
from fishidx_core.indices.analysis import Analysis
from fishidx_core.indices.models.multiplicative import FEWEST_YEAR_CLASSES
from fishidx_core.indices.prepare import has_ages
from pages.parts import index_controls
from pages.ui import controls, state

OF_NORMAL_ERRORS = ("least_growth", "most_growth")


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
    if own.improving or own.suspected_improving:
        controls.setting("indices.yearly_improvement")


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
    if (analysis.problem.rows["value"] == 0).any():
        controls.setting("indices.zeros")
    if own.values_left_out:
        st.button("Put back the values left out", on_click=state.change, args=("indices.values_left_out", ()))


def _multiplicative(analysis: Analysis) -> None:
    own = index_controls.settings()

    def tune(**changes: float) -> None:
        state.change("indices", replace(own, method=analysis.method, **changes))  # type: ignore[arg-type]

    if own.weighted:
        kappa = declared(own)["kappa"]
        controls.slider(kappa.label, lambda new: tune(kappa=new), kappa.help, 1.0, 2.0, own.kappa, step=kappa.step)
        controls.setting("indices.floor", lambda new: tune(floor=new))
    series = analysis.series
    if series.axis != "year" and len(series.years) >= FEWEST_YEAR_CLASSES:
        controls.setting("indices.shrunk")
    if len(series.names) > len(set(series.surveys)):
        controls.setting("indices.ages_err_together")


def more() -> None:
    analysis, own = index_controls.analysis(), index_controls.settings()
    uses = index_controls.method_in_use().uses
    if not index_controls.surveys_fit():
        index_controls.surveys()
    if analysis:
        _years_compared(analysis)
        _left_out(analysis)
    if "cvs" in state.work().tables:
        controls.setting("indices.cv_file_holds")
    _improving()
    if analysis and "default_cv" in uses and analysis.problem.cv_note:
        controls.setting("indices.default_cv")
    controls.setting("indices.allowance")
    controls.setting("indices.exponent_sd")
    if analysis and "kappa" in uses:
        _multiplicative(analysis)
    for name in declared(own.priors):
        if name in uses and (own.errors == "normal" or name not in OF_NORMAL_ERRORS):
            controls.setting(f"indices.priors.{name}")
    if "draws" in uses:
        controls.setting("indices.draws")
    controls.setting("indices.seed")
