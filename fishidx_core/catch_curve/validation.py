"""What the models are fitted to, and how they are tested: each sample is forecast from its source's earlier ones."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import cast

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.design import Design, Grouped, group
from fishidx_core.catch_curve.models.base import Prepared
from fishidx_core.catch_curve.models.cases import Case, possible_cases, require_a_case, searched
from fishidx_core.catch_curve.models.random_classes import random_classes
from fishidx_core.catch_curve.sample import (
    ENOUGH_AGES,
    FEWEST_AGES,
    AgeSample,
    Basis,
    Ending,
    fully_caught_age,
    peak_age,
    pooled,
    series,
    to_plus_class,
)
from fishidx_core.catch_curve.settings import Settings
from fishidx_core.data import Table
from fishidx_core.display.text import counted, number
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import comparison
from fishidx_core.statistics.problem import Model, OwnFit

LAST_SAMPLE = "last sample"
AGED_FORWARD = "last sample, aged forward"


@dataclass(frozen=True, eq=False)
class AgeSeries(Prepared):
    samples: tuple[AgeSample, ...]
    """One source's, oldest first. The last is fitted, pooled as the settings ask."""
    settings: Settings
    stands_in: bool = False
    """For another year than the chosen one: if it has no strong year class, Case 3 becomes 1 and Case 4 becomes 2."""
    rough: bool = False

    @property
    def seed(self) -> int:
        return self.settings.seed

    @cached_property
    def sample(self) -> AgeSample:
        sample = pooled(self.samples, self.settings.pooled_years)
        ending, basis = ending_of(sample, self.samples, self.settings)
        return replace(sample, ending=ending, ending_basis=basis, not_deaths=self.settings.not_deaths)

    @property
    def last(self) -> AgeSample:
        return replace(self.samples[-1], ending=self.sample.ending)

    @cached_property
    def fully_caught_age(self) -> int:
        """The user's youngest age holds for every model."""
        first = self.settings.fully_caught_age
        return max(fully_caught_age(self.sample), self.settings.design.youngest_age or 0) if first is None else first

    @cached_property
    def data(self) -> Grouped:
        return _completed(self.sample, self.settings)

    def fit(self, model: Model[OwnFit]) -> OwnFit:
        if self.stands_in and isinstance(model, Case) and model.number > 2 and not self.data.anomalies:
            return self.fit(cast(Model[OwnFit], replace(model, number=model.number - 2)))
        return super().fit(model)

    @property
    def years(self) -> list[int]:
        return [one.year or 0 for one in self.samples]

    def up_to(self, year: int) -> tuple[AgeSample, ...]:
        return tuple(one for one in self.samples if (one.year or 0) <= year)

    def cut_before(self, year: int) -> "AgeSeries":
        """Without the marks that describe the latest sample alone, which no forecast of it may know.

        The catch falls with age just as fast whatever is assumed to cause the fall, so forecasts assume nothing.
        """
        settings = replace(self.settings.without_assumptions, design=self.settings.design.for_another_year)
        return _to_forecast_from(self.up_to(year - 1), settings)

    def cases_to_forecast(self) -> pd.DataFrame:
        """Each later sample's shares, in the age groups of the fit before it."""
        rows = []
        for later in self.samples[max(1, len(self.samples) - self.settings.validate_samples) :]:
            with suppress(InputError):
                then = self.before(later.year or 0)
                data = require_a_case(then.data)
                require(
                    all(one.amounts[data.youngest_age :].any() for one in (then.last, later)), "No fish is old enough."
                )
                require(later.plus_age is None or later.plus_age >= data.first_ages[-1], "Its plus group hides ages.")
                shares = zip(data.labels, _in_groups(data, later.amounts), strict=True)
                rows += [(then.last.year, later.year, *share) for share in shares]
        return pd.DataFrame(rows, columns=["from_year", "year", "ages", "observed"])

    def simple_forecasts(self, cases: pd.DataFrame) -> dict[str, Array]:
        aged = _aged_forward(self.last, cases["year"].iloc[0] - self.years[-1], self.fully_caught_age)
        return {LAST_SAMPLE: _in_groups(self.data, self.last.amounts), AGED_FORWARD: _in_groups(self.data, aged)}

    def loss(self, predicted: Array) -> Array:
        """A year's mean is the area between the forecast and observed cumulative shares, in years of age."""
        losses = predicted - self.cases["observed"].to_numpy(float)
        for year, cases in self._cases_by_year.items():
            widths = np.append(np.diff(self.before(year).data.first_ages), 0)
            losses[cases.index] = np.abs(losses[cases.index].cumsum()) * widths * len(cases)
        return losses

    def forecast_error(self, mean_loss: float) -> float:
        return mean_loss


@lru_cache(maxsize=12)
def _to_forecast_from(samples: tuple[AgeSample, ...], settings: Settings) -> AgeSeries:
    """Kept, so that marking a strong year class in the latest sample refits none of the earlier ones."""
    return AgeSeries(samples, settings, stands_in=True, rough=True)


def posed(table: Table, settings: Settings) -> AgeSeries:
    settings.check()
    problem = AgeSeries(series(table, settings.year, settings.source, settings.sample_size), settings)
    require_a_case(problem.data)
    return problem


class Validation(comparison.Validation):
    """With skill against both simple rules."""

    problem: AgeSeries

    def __repr__(self) -> str:
        return f"<{self.sentence} See .scores>"

    @cached_property
    def scores(self) -> pd.DataFrame:
        table = super().scores
        errors = table["forecast_error"]
        table.insert(2, "skill_aged_forward", 1 - errors / (errors.get(AGED_FORWARD) or np.nan))
        return table.assign(samples_forecast=len(self.losses)).astype({"samples_forecast": "Int64"})

    @property
    def sentence(self) -> str:
        if len(self.problem.samples) < 2:
            return "It takes two samples to test a forecast, and this one has no earlier sample from its source."
        if not self.problem.settings.validate_samples:
            return "No forecast is tested: the number of samples to forecast is set to 0."
        if self.losses.empty:
            return "No forecast is tested: the earlier samples have too few ages to fit, or to compare with the next."
        last, aged = map(number, self.losses[[LAST_SAMPLE, AGED_FORWARD]].mean())
        return (
            f"{counted(len(self.losses), 'sample')} of this source {'were' if len(self.losses) > 1 else 'was'} "
            "forecast from earlier ones. The error is the area between the forecast and observed cumulative shares "
            f"at age, in years. The last sample as it was erred by {last}, and aged forward by {aged}."
        )


def _in_groups(data: Grouped, amounts: Array) -> Array:
    """Amounts at each age from 0, as shares of the groups. They must include a fish old enough."""
    starts = data.first_ages - data.youngest_age
    totals = np.add.reduceat(to_plus_class(amounts[data.youngest_age :], starts[-1]), starts)
    return totals / totals.sum()


def _aged_forward(last: AgeSample, gap: int, first_age: int) -> Array:
    """Fully caught fish move up by the gap, and share what those ages held before. Younger ages stay as they were."""
    amounts = np.pad(last.amounts, (0, gap))
    moved = np.pad(last.amounts, (gap, 0))[first_age + gap :]
    if last.ending == "stops":
        moved[-gap:] = 0
    if moved.any():
        amounts[first_age + gap :] = moved * amounts[first_age + gap :].sum() / moved.sum()
    return amounts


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
    as_given = design.is_given_in_full or design.last_age != Design.last_age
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


FEWEST_GROUPS = 4
"""For the simplest case with its scatter estimated."""


def _completed(sample: AgeSample, settings: Settings) -> Grouped:
    """The young fish stay only if the data then choose a model with selectivity. Otherwise start at the peak."""
    design = settings.design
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
    fits = [searched(data, case, 1, True) for case in possible_cases(data) if case.errors == "dirichlet"]
    ranked = [fit for fit in fits if math.isfinite(fit.aicc)]
    return bool(ranked) and min(ranked, key=lambda fit: fit.aicc).curve.has_selectivity
