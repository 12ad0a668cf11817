"""The catch curve's sidebar, and what clicks on its figures do."""

from dataclasses import fields, replace
from typing import Any

import streamlit as st

from fishidx_core import InputError
from fishidx_core.catch_curve import Analysis, Bounds, Design
from fishidx_core.catch_curve.curve import CASES
from fishidx_core.catch_curve.design import OLDEST_MODELLED_AGE, Grouped
from fishidx_core.catch_curve.fit import model_name
from fishidx_core.catch_curve.grouping import group
from fishidx_core.catch_curve.sample import AgeSample, pick_sample, sample_keys
from fishidx_core.catch_curve.years import SampleKey, design_for
from pages.ui import controls, state

DESIGN = "catch_curve.design."
SYMBOLS = dict(zip((field.name for field in fields(Bounds)), ("Z", "β_k", "α", "τ", "ρ", "n", "σ"), strict=True))
DISTRIBUTIONS = {"dirichlet": "Dirichlet", "logistic-normal": "Logistic-normal", "multinomial": "Multinomial"}


def sample_labels() -> dict[SampleKey, str]:
    keys = sample_keys(state.work().tables["ages"])
    return {key: " ".join(str(part) for part in key if part) or "The sample" for key in keys}


def select_sample(key: SampleKey) -> None:
    work = state.work()
    settings = replace(
        work.catch_curve, year=key[0], source=key[1], design=design_for(work.catch_curve, key, work.pinned)
    )
    state.update(replace(work, catch_curve=settings).changed("display.classic_ages", None))


def bubble_clicked(point: dict[str, Any]) -> None:
    if point.get("customdata"):
        clicked, frame = point["customdata"], state.work().tables["ages"].frame
        year, position = (int(clicked[str(at) if isinstance(clicked, dict) else at]) for at in (0, 1))
        select_sample((year or None, sorted(frame["source"].unique())[position] if "source" in frame else None))


def bar_clicked(analysis: Analysis, point: dict[str, Any]) -> None:
    state.change("catch_curve.design.anomalies", tuple(sorted({*analysis.data.anomalies} ^ {round(point["x"])})))


def sidebar() -> None:
    work = state.work()
    table, settings, labels = work.tables["ages"], work.catch_curve, sample_labels()
    years = [year for year, _ in labels]
    labels |= {
        (year, None): f"{year or ''} all sources" for year in years if years.count(year) > 1 and table.unit != "rate"
    }
    try:
        sample = pick_sample(table, settings.year, settings.source)
    except InputError:
        sample = None
    current = sample and (sample.year, sample.source if (sample.year, sample.source) in labels else None)
    ordered = dict(sorted(labels.items(), key=lambda item: item[1], reverse=True))
    controls.choice(
        "Sample", select_sample, "The year whose ages are fitted. You can also click the bubble plot.", ordered, current
    )
    if sample:
        if not sample.are_counts:
            controls.number(
                "Number of fish aged",
                "catch_curve.sample_size",
                "The file holds proportions or rates, so it doesn't say.",
                2,
                10**9,
            )
        _design(pick_sample(table, settings.year, settings.source, settings.sample_size), settings.design)


def _suggested(sample: AgeSample, design: Design) -> Grouped:
    """The design in force; or, if it can't be used, the sample's own, so that the controls still show."""
    try:
        return group(sample, design)
    except InputError:
        return group(sample, Design())


def _design(sample: AgeSample, design: Design) -> None:
    shown = _suggested(sample, design)
    controls.number(
        "Youngest age used (k)", DESIGN + "youngest_age", "Younger fish are left out.", 0, 200, shown.youngest_age
    )
    controls.number(
        "Age of full selection (b₀)",
        DESIGN + "full_selection_age",
        "From this age the gear catches all fish equally.",
        0,
        OLDEST_MODELLED_AGE,
        shown.full_selection_age,
    )
    ages = sorted({*range(sample.oldest_age + 1), *(design.anomalies or ())})
    born = {age: f"Age {age}" + (f", born {sample.year - age}" if sample.year else "") for age in ages}
    controls.several(
        "Strong year classes (b₁, b₂…)",
        DESIGN + "anomalies",
        "Choose here, or click a bar in the figure.",
        born,
        shown.anomalies,
        pills=False,
    )
    controls.fold("Age groups and bounds", lambda: _rare_settings(shown, design))
    st.button(
        "Use the suggested design",
        on_click=state.change,
        args=("catch_curve.design", Design()),
        disabled=design == Design(),
        width="stretch",
    )


def _rare_settings(shown: Grouped, design: Design) -> None:
    controls.number(
        "Least share in a group (ε)",
        DESIGN + "min_proportion",
        "Ages are pooled until they hold this share.",
        0.0,
        0.5,
        shown.min_proportion,
        step=0.005,
    )
    controls.number(
        "Plus class from age (A)",
        DESIGN + "plus_age",
        "All fish this old or older form one class.",
        0,
        OLDEST_MODELLED_AGE,
        shown.plus_age,
    )
    controls.number(
        "Last modelled age (B)", DESIGN + "last_age", "So old that almost no fish reaches it.", 1, OLDEST_MODELLED_AGE
    )
    for name, symbol in SYMBOLS.items():
        _bound(name, symbol, getattr(design.bounds, name))
    controls.number("Random seed", "catch_curve.seed", "The same seed gives the same numbers.", 0, 999_999)


def _bound(name: str, symbol: str, ends: tuple[float, float]) -> None:
    path, words = f"{DESIGN}bounds.{name}", name.replace("_", " ")

    def store(position: int, value: float) -> None:
        lower, upper = state.work().get(path)
        state.change(path, (lower, value) if position else (value, upper))

    for position, (column, end) in enumerate(zip(st.columns(2), ("Least", "Most"), strict=True)):
        with column:
            controls.number(
                f"{end} {symbol}",
                lambda value, position=position: store(position, value),  # type: ignore[misc]
                f"A bound on the {words}, and an end of its uniform prior.",
                0.0,
                1e6,
                ends[position],
            )


def model_choice(analysis: Analysis) -> None:
    shown = analysis.fit_named(state.work().display.catch_model)
    case, distribution = shown.curve.case, shown.errors.name

    def show(new_case: int, new_distribution: str) -> None:
        fits = [fit for fit in analysis.fits.values() if fit.errors.name == new_distribution]
        name = model_name(new_case, new_distribution)
        state.change("display.catch_model", name if name in analysis.fits else fits[0].name)

    cases = {one: f"{one}: {words}" for one, words in CASES.items() if model_name(one, distribution) in analysis.fits}
    usable = {one: words for one, words in DISTRIBUTIONS.items() if model_name(1, one) in analysis.fits}
    controls.choice(
        "Case shown", lambda new: show(new, distribution), "The best by AICc, until you choose another.", cases, case
    )
    controls.choice(
        "Error distribution shown",
        lambda new: show(case, new),
        "How samples are assumed to scatter about the curve.",
        usable,
        distribution,
    )
