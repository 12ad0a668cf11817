"""Whether the oldest age holds all older fish. It is settled once, here, for every estimator."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fishidx_core.catch_curve.models.random_classes import random_classes
from fishidx_core.catch_curve.prepare.design import Design
from fishidx_core.catch_curve.prepare.peak import FEWEST_AGES, fully_caught_age
from fishidx_core.catch_curve.prepare.sample import AgeSample, Basis, Ending, pooled
from fishidx_core.catch_curve.settings import Settings

YEARS_JUDGED = 10
"""Earlier samples with the same last age help to judge it, since their strong year classes lie elsewhere."""
HANDFUL = 5
LEAD_NEEDED = 0.5
"""In log-likelihood."""
FIRM_SLOPE = 4
"""In standard errors. A nearly flat curve has its evidence in the plus group, and without it Z would be near zero."""


def ending_of(sample: AgeSample, samples: Sequence[AgeSample], settings: Settings) -> tuple[Ending, Basis]:
    """For a sample that was pooled from the last of a source's samples."""
    if sample.plus_age is not None:
        return "plus", "marked"
    design = settings.design
    with_older: Ending = "plus" if sample.amounts[-1] else "complete"
    if settings.oldest_age == "stops" or design.last_age == sample.last_age:
        return "stops", "chosen"
    if settings.oldest_age == "plus":
        return with_older, "chosen"
    alike = [one for one in samples if one.last_age == sample.last_age and one.plus_age is None]
    ending, basis = judged(pooled(alike, YEARS_JUDGED) if samples[-1] in alike else sample)
    # The paper's own reading holds wherever the user has taken charge of its design.
    as_given = design.is_given_in_full or design.last_age != Design.last_age or settings.suggestion == "version 1"
    # One year's oldest age can outnumber the one before by luck, but several years' hardly can.
    piled_up = sample.is_pooled and sample.amounts[-1] > sample.amounts[-2:][0]
    if ending == "stops" and (as_given or piled_up or (design.plus_age or 0) > sample.last_age):
        return with_older, "doubtful"
    return ending, basis


def judged(sample: AgeSample) -> tuple[Ending, Basis]:
    """A plus group, unless the numbers peter out, or a line that firmly falls fits better without one."""
    if not sample.amounts[-2:].all() or np.count_nonzero(sample.amounts) < FEWEST_AGES:
        return "complete", "clear"
    as_plus = replace(sample, ending="plus")
    first = fully_caught_age(as_plus)
    plus, stops = random_classes(as_plus, first), random_classes(replace(sample, ending="stops"), first)
    lead = stops.nll - plus.nll
    if sample.are_counts and stops.expected_older < HANDFUL and (lead < 0 or stops.counts[-1] < HANDFUL):
        return "complete", "clear"
    is_cut_off = lead < -LEAD_NEEDED and stops.slope > FIRM_SLOPE * stops.slope_se
    return "stops" if is_cut_off else "plus", "clear" if lead > 0 else "doubtful"
