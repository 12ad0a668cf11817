"""The index combiner's usual controls, and its ways out of an error."""

from dataclasses import replace

import streamlit as st

from fishidx_core import InputError
from fishidx_core.aliases import Years
from fishidx_core.declared import declared
from fishidx_core.display.text import listed
from fishidx_core.indices.analysis import Analysis
from fishidx_core.indices.models import METHODS
from fishidx_core.indices.models.base import IndexModel
from fishidx_core.indices.prepare import has_ages
from fishidx_core.indices.series import Disconnected
from fishidx_core.indices.settings import Settings
from fishidx_core.topics import INDICES
from fishidx_core.topics.indices import in_force
from pages.ui import controls, show, state
from pages.ui.compute import run

MOST_PILLS = 8
"""More surveys than this, or two fewer beside the controls for ages, would make the sidebar scroll."""


def settings() -> Settings:
    return in_force(state.work())


def analysis() -> Analysis | None:
    """The page's own fit, which is cached. None if it fails; the page says why."""
    try:
        return INDICES.study(state.work(), run).analysis
    except InputError:
        return None


def method_in_use() -> type[IndexModel]:
    """Where the fit fails, the one that was asked for, so that its settings can be mended."""
    found = analysis()
    return METHODS.get((found or settings()).method or "", METHODS["random-walk"])


def errors() -> None:
    shown, own = method_in_use(), settings()

    def use_power(kappa: float) -> None:
        state.change("indices", replace(own, method=shown.method, weighted=True, kappa=kappa, errors="lognormal"))

    if "kappa" in shown.uses:
        kappa = own.kappa if own.weighted else 2.0
        powers = {kappa: f"In between (κ = {kappa:g})"} | {2.0: "Lognormal (κ = 2)", 1.0: "Heavy tails (κ = 1)"}
        choices = dict(sorted(powers.items(), reverse=True))
        controls.errors(use_power, "Heavy tails let a freak value count for less.", choices, kappa)
    else:
        kinds = declared(own)["errors"]
        controls.errors("indices.errors", kinds.help, {name: kinds.choices[name] for name in shown.takes})


def survey_names() -> list[str]:
    return state.work().tables["indices"].frame["index"].unique().tolist()


def surveys_fit() -> bool:
    return len(survey_names()) <= MOST_PILLS - 2 * has_ages(state.work().tables["indices"])


def surveys() -> None:
    """One that the fit can't use is not offered, and a note on the page says why."""
    own, found = state.work().indices, analysis()
    off = (*own.left_out, *own.distrusted)
    names = [name for name in survey_names() if not found or name in (*found.trend.series.surveys, *off)]

    def keep_only(kept: tuple[str, ...]) -> None:
        """One that a row has set aside comes back if it is clicked, and otherwise stays the row's."""
        by_hand = [name for name in names if name not in kept and (name in own.left_out or name not in off)]
        single_ages = [name for name in own.left_out if name not in names]
        distrusted = tuple(name for name in own.distrusted if name not in kept)
        state.change("indices", replace(own, left_out=(*by_hand, *single_ages), distrusted=distrusted))

    in_use = [name for name in names if name not in off]
    controls.several("Indices in use", keep_only, "Click one to switch it off or on.", controls.named(names), in_use)


def _ages() -> None:
    own, found = settings(), analysis()
    ages = state.work().tables["indices"].frame["age"].dropna()
    used = found.series.ages if found and own.by_year_class else ages
    youngest = (found.used if found else own).ages == "youngest" and own.by_year_class
    controls.slider(
        "Ages (each survey's youngest three)" if youngest else "Ages",
        lambda chosen: state.change("indices.ages", tuple(chosen)),
        "Older ages reflect fishing as well as the size of a year class.",
        int(ages.min()),
        int(ages.max()),
        own.ages if isinstance(own.ages, tuple) else (int(used.min()), int(used.max())),
        key="index ages",
    )


def years_compared(analysis: Analysis) -> None:
    """Moving one span into the other pushes that one along."""
    earlier, later = analysis.settings.compared or analysis.periods
    first, last = (int(year) for year in analysis.trend.series.years[[0, -1]])

    def move_earlier(years: Years) -> None:
        state.change("indices.compared", (years, (max(later[0], years[1] + 1), max(later[1], years[1] + 1))))

    def move_later(years: Years) -> None:
        state.change("indices.compared", ((min(earlier[0], years[0] - 1), min(earlier[1], years[0] - 1)), years))

    plural, meaning = analysis.series.axis_plural, "The answer compares the later with the earlier."
    controls.slider(f"Later {plural}", move_later, meaning, first + 1, last, later, key="later years")
    controls.slider(f"Earlier {plural}", move_earlier, meaning, first, last - 1, earlier, key="earlier years")


def _ask(by_year_class: bool) -> None:
    state.change("indices", settings().on_axis(by_year_class, survey_names()))


def usual() -> None:
    """Indices at age have other switches that matter more than the years compared, which then go under More."""
    table = state.work().tables["indices"]
    if has_ages(table):
        controls.setting(
            "indices.by_year_class", _ask, settings().by_year_class, radio=True, label_visibility="collapsed"
        )
    if len(survey_names()) > 1 and surveys_fit():
        surveys()
    if has_ages(table):
        _ages()
    elif found := analysis():
        years_compared(found)


def remedy(error: InputError) -> None:
    own = settings()
    groups = error.groups if isinstance(error, Disconnected) else []
    for group in groups:
        others = tuple(name for other in groups if other != group for name in other)
        label = f"Combine only {show.literal(listed(group, 4))}"
        if len(group) > 1:
            st.button(label, on_click=state.change, args=("indices.left_out", own.left_out + others))
    if own != own.with_default_model():
        st.button("Use the default model", on_click=state.change, args=("indices", own.with_default_model()))
    if state.work().indices.with_default_model() != Settings():
        st.button("Start this page's settings again", on_click=state.change, args=("indices", Settings()))
