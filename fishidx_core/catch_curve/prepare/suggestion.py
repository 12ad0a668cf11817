"""The sample as the settings ask for it, and a suggested design that never runs a line through the rising limb."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from fishidx_core.catch_curve.models.base import Prepared
from fishidx_core.catch_curve.models.cases import CASES, Cases
from fishidx_core.catch_curve.prepare.design import Design, Grouped, group
from fishidx_core.catch_curve.prepare.oldest import ending_of
from fishidx_core.catch_curve.prepare.peak import fully_caught_age, peak_age
from fishidx_core.catch_curve.prepare.sample import ENOUGH_AGES, AgeSample, pooled
from fishidx_core.catch_curve.settings import Settings
from fishidx_core.errors import InputError

FEWEST_GROUPS = 4
"""For the simplest case with its scatter estimated."""


def prepared(samples: Sequence[AgeSample], settings: Settings, rough: bool = False) -> Prepared:
    """The last of a source's samples, pooled as the settings ask. The user's youngest age holds for every model."""
    sample = pooled(samples, settings.pooled_years)
    ending, basis = ending_of(sample, samples, settings)
    sample = replace(sample, ending=ending, ending_basis=basis, not_deaths=settings.not_deaths)
    sample = replace(sample, ages_independent=settings.suggestion != "current")
    first = settings.fully_caught_age
    if first is None:
        first = max(fully_caught_age(sample), settings.design.youngest_age or 0)
    return Prepared(sample, first, partial(_completed, sample, settings), settings.seed, rough)


def _completed(sample: AgeSample, settings: Settings) -> Grouped:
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
    cases = Cases(Prepared(data.sample, data.youngest_age, lambda: data, seed=1, rough=True))
    fits = [cases[key] for key in cases if CASES[key].errors == "dirichlet"]
    ranked = [fit for fit in fits if math.isfinite(fit.aicc)]
    return bool(ranked) and min(ranked, key=lambda fit: fit.aicc).curve.has_selectivity
