"""The suggested design, which never leaves a model to run a line through the rising limb."""

import math
from dataclasses import replace

import numpy as np

from fishidx_core.catch_curve.curve import CASES, has_selectivity
from fishidx_core.catch_curve.design import Design, Grouped
from fishidx_core.catch_curve.fit import fit_models, model_name
from fishidx_core.catch_curve.grouping import group
from fishidx_core.catch_curve.peak import ENOUGH_AGES, fully_caught_age, peak_age
from fishidx_core.catch_curve.sample import AgeSample
from fishidx_core.catch_curve.settings import Settings
from fishidx_core.errors import InputError

FEWEST_GROUPS = 4
"""For the simplest case with its scatter estimated."""


def completed(sample: AgeSample, settings: Settings) -> Grouped:
    """The young fish stay only if the data then choose a model with selectivity. Otherwise start at the peak."""
    design = settings.design
    if settings.suggestion == "version 1":
        return group(sample, design)
    with_young = _grouped(sample, design)
    if design.youngest_age is not None:
        return with_young
    latest = int(np.flatnonzero(sample.amounts)[-ENOUGH_AGES:][0])
    youngest = min(peak_age(sample), latest)
    if with_young.youngest_age <= latest and (youngest <= with_young.youngest_age or _limb_is_modelled(with_young)):
        return with_young
    try:
        # A strong year class that the user marked keeps its place in the fit.
        marked = [age for age in design.anomalies or () if age >= with_young.youngest_age]
        return _grouped(sample, replace(design, youngest_age=min([youngest, *marked])))
    except InputError:  # The user's plus class starts before the peak.
        return with_young


def line_start(sample: AgeSample, settings: Settings) -> int:
    """The first age for random year classes. A youngest age that the user has set holds for them too."""
    if settings.fully_caught_age is not None:
        return settings.fully_caught_age
    return max(fully_caught_age(sample), settings.design.youngest_age or 0)


def _grouped(sample: AgeSample, design: Design) -> Grouped:
    """A suggested least proportion gives way when it would leave too few groups to fit."""
    data = group(sample, design)
    if design.min_proportion is not None or len(data.observed) >= FEWEST_GROUPS:
        return data
    kept = sample.amounts[data.youngest_age :]
    share = np.sort(kept[kept > 0])[-FEWEST_GROUPS:][0] / kept.sum()
    return group(
        sample, replace(design, min_proportion=min(data.min_proportion, 10.0 ** math.floor(math.log10(share))))
    )


def _limb_is_modelled(data: Grouped) -> bool:
    fits, _ = fit_models(data, 1, [model_name(case, "dirichlet") for case in CASES], rough=True)
    ranked = [fit for fit in fits.values() if math.isfinite(fit.aicc)]
    return bool(ranked) and has_selectivity(min(ranked, key=lambda fit: fit.aicc).curve.case)
