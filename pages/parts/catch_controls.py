"""The catch curve's sidebar, and what clicks on its figures do."""

from dataclasses import replace
from typing import Any

import streamlit as st

from fishidx_core import InputError
from fishidx_core.catch_curve import Analysis, Design, Life
from fishidx_core.catch_curve.natural import LIMITS
from fishidx_core.catch_curve.prepare.design import OLDEST_MODELLED_AGE, group
from fishidx_core.catch_curve.prepare.peak import fully_caught_age
from fishidx_core.catch_curve.prepare.sample import (
    MOST_POOLED_YEARS,
    USUAL_POOLED_YEARS,
    AgeSample,
    SampleKey,
    pooled,
    sample_keys,
    series,
)
from fishidx_core.catch_curve.settings import MOST_ALLOWANCE
from fishidx_core.catch_curve.years import design_for
from fishidx_core.topics.catch_curve import analysis_of, errors_shown, with_errors
from pages.parts.catch_design import design_controls
from pages.ui import controls, state
from pages.ui.compute import run

DISTRIBUTION_NAMES = {"dirichlet": "Dirichlet", "logistic-normal": "Logistic-normal", "multinomial": "Multinomial"}
OLDEST_AGES = {
    "auto": "Is judged from the numbers",
    "plus": "Includes all older fish",
    "stops": "Leaves older fish out",
}


def sample_labels() -> dict[SampleKey, str]:
    keys = sample_keys(state.work().tables["ages"])
    return {key: " ".join(str(part) for part in key if part) or "The sample" for key in keys}


def select_sample(key: SampleKey) -> None:
    work = state.work()
    settings = replace(
        work.catch_curve, year=key[0], source=key[1], design=design_for(work.catch_curve, key, work.pinned)
    )
    state.update(replace(work, catch_curve=settings).changed("display.classic_ages", None))


def bar_clicked(analysis: Analysis, point: dict[str, Any]) -> None:
    state.change("catch_curve.design.anomalies", tuple(sorted({*analysis.data.anomalies} ^ {round(point["x"])})))


def _analysis() -> Analysis | None:
    """The page itself says why there is none."""
    try:
        return analysis_of(state.work(), run)
    except InputError:
        return None


def _sample(sized: bool = True) -> AgeSample | None:
    table, settings = state.work().tables["ages"], state.work().catch_curve
    try:
        size = settings.sample_size if sized else None
        return pooled(series(table, settings.year, settings.source, size), settings.pooled_years)
    except InputError:
        return None


def errors() -> None:
    analysis = _analysis()
    fitted = {fit.errors.name for fit in analysis.fits.values()} if analysis else DISTRIBUTION_NAMES
    controls.errors(
        lambda errors: state.update(with_errors(state.work(), errors)),
        "How samples are assumed to scatter about the paper's four cases. The multinomial needs counts of fish.",
        {name: words for name, words in DISTRIBUTION_NAMES.items() if name in fitted},
        errors_shown(analysis, state.work()) if analysis else "dirichlet",
    )


def usual() -> None:
    table, labels, sample = state.work().tables["ages"], sample_labels(), _sample()
    years = [year for year, _ in labels]
    labels |= {
        (year, None): f"{year or ''} all sources" for year in years if years.count(year) > 1 and table.unit != "rate"
    }
    current = sample and (sample.year, sample.source if (sample.year, sample.source) in labels else None)
    ordered = dict(sorted(labels.items(), key=lambda item: item[1], reverse=True))
    controls.choice(
        "Sample", select_sample, "The year whose ages are fitted. You can also click the bubble plot.", ordered, current
    )
    left, right = st.columns(2)
    with left:
        controls.number(
            "Years pooled",
            _pool,
            "The source's samples in this many years, up to the one chosen, are averaged.",
            1,
            MOST_POOLED_YEARS,
            state.work().catch_curve.pooled_years or (USUAL_POOLED_YEARS if sample and sample.is_pooled else 1),
            disabled=len(set(years)) < 2,
        )
    with right:
        life_number("Greatest age", "greatest_age", "That the species reaches unfished. It shows fishing's share of Z.")


def _pool(years: int) -> None:
    """A strong year class has another age in each year, so marks don't carry over."""
    state.update(state.work().changed("catch_curve.pooled_years", years).changed("catch_curve.design.anomalies", None))


def life_number(label: str, name: str, help: str) -> None:
    """A fact about the species, which can be left empty, or emptied again."""
    key, path, (_, least, most) = f"life {label}", f"catch_curve.life.{name}", LIMITS[name]
    st.session_state[key] = state.work().get(path)

    def store() -> None:
        typed = st.session_state[key]
        state.change(path, getattr(Life, name) if typed is None else typed)

    st.number_input(label, least, most, None, format="%g", key=key, help=help, on_change=store)


def more() -> None:
    if not (sample := _sample()):
        return
    analysis, settings, unsized = _analysis(), state.work().catch_curve, _sample(sized=False)
    if unsized and not unsized.are_counts:
        controls.number(
            "Number of fish aged",
            "catch_curve.sample_size",
            "In each year. The file holds proportions or rates, so it doesn't say.",
            2,
            10**9,
        )
    if sample.plus_age is None:
        controls.choice(
            f"The oldest age, {sample.last_age}",
            "catch_curve.oldest_age",
            "Whether fish older than the last age in the file were counted in it, or left out.",
            OLDEST_AGES,
        )
    line = analysis.random_classes if analysis else None
    controls.number(
        "Fully caught from age",
        "catch_curve.fully_caught_age",
        "Where the line for random year classes starts. By default, one age past the peak.",
        0,
        OLDEST_MODELLED_AGE,
        line.first_age if line else fully_caught_age(sample),
    )
    controls.number(
        "Allowance (a)",
        "catch_curve.allowance",
        "Widens the range for what ages can't show, such as old fish avoiding the gear. It is an SD in log Z.",
        0.0,
        MOST_ALLOWANCE,
        step=0.05,
    )
    # If the design can't be used, the controls start from the sample's own.
    design_controls(analysis.data if analysis else group(sample, Design()), settings.design)
    controls.number(
        "Samples forecast", "catch_curve.validate_samples", "The latest ones, each from those before it.", 0, 100
    )
