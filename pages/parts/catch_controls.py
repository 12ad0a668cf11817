"""The catch curve's sidebar, and what clicks on its figures do."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from fishidx_core import InputError
from fishidx_core.catch_curve import Design, Settings
from fishidx_core.catch_curve.analysis import Analysis
from fishidx_core.catch_curve.design import group
from fishidx_core.catch_curve.fitting import Switches
from fishidx_core.catch_curve.sample import (
    USUAL_POOLED_YEARS,
    AgeSample,
    SampleKey,
    holds_counts,
    pooled,
    sample_keys,
    series,
)
from fishidx_core.catch_curve.years import design_for
from fishidx_core.declared import declared
from fishidx_core.topics import Study
from fishidx_core.topics.catch_curve import CATCH_CURVE, in_force
from fishidx_core.topics.table_facts import saying_plus_group
from pages.parts.catch_design import design_controls
from pages.ui import controls, state
from pages.ui.compute import run


def sample_labels() -> dict[SampleKey, str]:
    keys = sample_keys(state.work().tables["ages"])
    return {key: " ".join(str(part) for part in key if part) or "The sample" for key in keys}


def select_sample(key: SampleKey) -> None:
    work = state.work()
    settings = replace(
        work.catch_curve, year=key[0], source=key[1], design=design_for(work.catch_curve, key, work.pinned)
    )
    state.update(replace(work, catch_curve=settings).changed("display.classic_ages", None))


def _move(change: Callable[[Any], Settings], value: object) -> None:
    if study := _study():
        state.update(study.applying(change(value)))


def picture_used(study: Study[Analysis], point: dict[str, Any]) -> None:
    switches, age, handle = Switches(study.analysis), round(point["x"]), point.get("customdata")
    if handle:
        _move(switches.with_youngest if handle == "youngest" else switches.with_full_selection, age)
    elif age in switches.strong_choices:
        _move(switches.with_strong, tuple(sorted({*switches.strong} ^ {age})))


def _study() -> Study[Analysis] | None:
    """The page itself says why there is none."""
    try:
        return CATCH_CURVE.study(state.work(), run)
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
    if study := _study():
        keys = study.analysis.by_errors()
        controls.errors(
            lambda errors: state.update(study.showing(keys[errors])),
            "How samples are assumed to scatter. Other errors bring in a model that has them. "
            "The multinomial needs counts of fish.",
            {name: name[0].upper() + name[1:] for name in keys},
            study.analysis.model.errors,
        )


def usual() -> None:
    table, labels, sample = state.work().tables["ages"], sample_labels(), _sample()
    years = [year for year, _ in labels]
    if holds_counts(table, table.frame):
        labels |= {(year, None): f"{year or ''} all sources" for year in years if years.count(year) > 1}
    current = sample and (sample.year, sample.source if (sample.year, sample.source) in labels else None)
    ordered = dict(sorted(labels.items(), key=lambda item: item[1], reverse=True))
    controls.choice(
        "Sample", select_sample, "The year whose ages are fitted. You can also click the bubble plot.", ordered, current
    )
    left, right = st.columns(2)
    with left:
        usually = USUAL_POOLED_YEARS if sample and sample.is_pooled else 1
        controls.setting("catch_curve.pooled_years", _pool, usually, disabled=len(set(years)) < 2)
    with right:
        controls.setting("catch_curve.life.greatest_age")
    if study := _study():
        _switches(Switches(study.analysis))
    elif state.work().catch_curve.design.youngest_age is not None:
        controls.setting("catch_curve.design.youngest_age")


def _switches(now: Switches) -> None:
    left, right = st.columns(2)
    with left:
        own, oldest = declared(Design)["youngest_age"], now.youngest_choices[-1]
        controls.number(own.label, partial(_move, now.with_youngest), own.help, 0, oldest, now.youngest)
    with right:
        controls.choice(
            "Full selection",
            partial(_move, now.with_full_selection),
            "From this age, b₀, the gear catches all fish equally. Any but the youngest age brings in a model "
            "in which young fish escape, and that takes six age groups.",
            controls.named(now.full_selection_choices),
            now.full_selection,
        )
    year = now.fitted.data.sample.year_of_ages
    controls.several(
        "Strong year classes",
        partial(_move, now.with_strong),
        "Marking one brings in a model that allows for it. You can also click its bar.",
        {age: str(year - age) if year else f"Age {age}" for age in now.strong_choices},
        now.strong,
        pills=False,
        placeholder="None marked",
        select_all=False,
    )


def _pool(years: int) -> None:
    """A strong year class has another age in each year, so marks don't carry over."""
    state.update(state.work().changed("catch_curve.pooled_years", years).changed("catch_curve.design.anomalies", None))


def _oldest_age(sample: AgeSample) -> None:
    """It is said of the file, for every page."""
    own, ending = declared(Settings)["oldest_age"], in_force(state.work()).oldest_age
    is_marked = ending == "auto" and sample.plus_age is not None

    def say(new: str) -> None:
        state.update(saying_plus_group(state.work(), "age_samples", None if new == "auto" else new == "plus"))

    choices = {key: label for key, label in own.choices.items() if key != "auto" or not is_marked}
    controls.choice(f"{own.label}, {sample.last_age}", say, own.help, choices, "plus" if is_marked else ending)


def more() -> None:
    if not (sample := _sample()):
        return
    study, settings, unsized = _study(), state.work().catch_curve, _sample(sized=False)
    if unsized and not unsized.are_counts:
        controls.setting("catch_curve.sample_size")
    _oldest_age(sample)
    for name in ("old_fish_avoid", "recruitment_trend", "allowance", "validate_samples"):
        controls.setting(f"catch_curve.{name}")
    # If the design can't be used, the controls start from the sample's own.
    design_controls(study.analysis.data if study else group(sample, Design()), settings.design)
