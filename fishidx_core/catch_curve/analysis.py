"""One sample's analysis: every case under every distribution, random year classes, and the headline."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from fishidx_core.aliases import Progress, no_progress, part_of
from fishidx_core.catch_curve.bayes import DRAWS, Posterior, posterior
from fishidx_core.catch_curve.design import Grouped
from fishidx_core.catch_curve.fit import MODELS, Fit, Fits, averaging_weights
from fishidx_core.catch_curve.headline import NO_MORTALITY, Estimate, headline
from fishidx_core.catch_curve.natural import Fishing, fishing_share
from fishidx_core.catch_curve.oldest import prepared
from fishidx_core.catch_curve.random_classes import RandomClasses, random_classes
from fishidx_core.catch_curve.sample import AgeSample, sample_keys, series
from fishidx_core.catch_curve.settings import AVERAGE, RANDOM_CLASSES, Lead, Settings
from fishidx_core.catch_curve.suggestion import completed, line_start
from fishidx_core.catch_curve.wording import plain_name
from fishidx_core.data import Table
from fishidx_core.display.headline import Headline
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import selection


@dataclass(frozen=True, eq=False)
class Analysis:
    table: Table
    settings: Settings
    data: Grouped
    fits: Mapping[str, Fit]
    unavailable: dict[str, str]

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """The multinomial is a mass function and the others are densities, so it is ranked on its own."""
        rows = [
            {"case": case, "distribution": distribution} | self._row(name)
            for name, (case, distribution) in MODELS.items()
        ]
        table = pd.DataFrame(rows, index=list(MODELS)).astype({"parameters": "Int64"})
        table = selection.ranked(table, within=table["distribution"] == "multinomial")
        return table[[*table.columns.drop("note"), "note"]]

    def _row(self, name: str) -> dict[str, object]:
        columns = ("Z", "lower", "upper", "parameters", "nll", "AIC", "AICc")
        if name in self.unavailable:
            return dict.fromkeys(columns, math.nan) | {"note": self.unavailable[name]}
        fit = self.fits[name]
        count = len(fit.ranges)
        scores = selection.aic(fit.nll, count), fit.aicc
        notes = fit.bound_note, selection.why_no_aicc(count, fit.observations)
        values = fit.z, *fit.z_interval, count, fit.nll, *scores
        return dict(zip(columns, values, strict=True)) | {"note": " ".join(notes).strip()}

    @cached_property
    def contenders(self) -> pd.DataFrame:
        """The rows that the average rests on, best first."""
        weights = averaging_weights(self.fits)
        return self.comparison.loc[list(weights)].assign(akaike_weight=list(weights.values()))

    @property
    def best(self) -> Fit:
        return self.fits[next(iter(averaging_weights(self.fits)))]

    @cached_property
    def averaged_z(self) -> Estimate:
        """Z averaged by Akaike weight, with its 95% limits."""
        weights = averaging_weights(self.fits)
        z, lower, upper = selection.model_average(list(map(self.estimate, weights)), list(weights.values())).tolist()
        return z, lower, upper

    def fit_named(self, name: str | None) -> Fit:
        """The best fit when the name is not that of an available model."""
        return self.fits.get(name or "") or self.best

    @cached_property
    def random_classes(self) -> RandomClasses | None:
        """None when too few ages hold fish."""
        try:
            return random_classes(self.data.sample, line_start(self.data.sample, self.settings))
        except InputError:
            return None

    @property
    def lead(self) -> Lead:
        """The estimator behind the headline, unless the settings name another model."""
        return RANDOM_CLASSES if self.settings.wanted_lead == RANDOM_CLASSES and self.random_classes else AVERAGE

    @property
    def model(self) -> str:
        """The one behind the headline."""
        chosen = self.settings.model or ""
        is_fitted = chosen in (AVERAGE, *self.fits) or (chosen == RANDOM_CLASSES and self.random_classes)
        return chosen if is_fitted else self.lead

    @property
    def headline_line(self) -> RandomClasses | None:
        """None when the headline comes from the paper's cases."""
        return self.random_classes if self.model == RANDOM_CLASSES else None

    def estimate(self, model: str) -> Estimate:
        """Z and its 95% limits from sampling alone, by either lead or by one of the paper's models."""
        fit = self.random_classes if model == RANDOM_CLASSES else self.fits.get(model)
        return (fit.z, *fit.z_interval) if fit else self.averaged_z

    @cached_property
    def other_ending(self) -> RandomClasses | None:
        """The same line under the other reading of the oldest age, where that is in doubt."""
        sample, line = self.data.sample, self.random_classes
        if not line or sample.ending_basis != "doubtful":
            return None
        return random_classes(replace(sample, ending="plus" if sample.ending == "stops" else "stops"), line.first_age)

    @cached_property
    def z_by_source(self) -> dict[str, float]:
        """Where several sources are added up, what each gives alone, the one with the most fish first."""
        sample, settings, found = self.data.sample, self.settings, []
        names = [name for year, name in sample_keys(self.table) if year == sample.year and name]
        for name in names if sample.source not in names else ():
            with suppress(InputError):
                own = prepared(series(self.table, sample.year, name, settings.sample_size), settings)
                found.append((own.amounts.sum(), name, random_classes(own, line_start(own, settings)).z))
        return {name: z for _, name, z in sorted(found, reverse=True)}

    @property
    def falls(self) -> bool:
        """Whether the headline's line slopes down, as it must to give a death rate."""
        return self.headline_line.slope > 0 if self.headline_line else self.estimate(self.model)[0] > NO_MORTALITY

    @cached_property
    def headline(self) -> Headline:
        name = plain_name(self.model) if self.model != self.lead else ""
        return headline(self.data.sample, self.estimate(self.model), self.settings.allowance, self.falls, name)

    @cached_property
    def fishing(self) -> Fishing | None:
        """The headline beside M, if the settings give an M or what it can be worked out from."""
        return fishing_share(self.headline, self.settings.life) if self.falls else None


def analyse(table: Table, settings: Settings = Settings()) -> Analysis:
    analysis = analyse_on_demand(table, settings)
    return replace(analysis, fits=dict(analysis.fits))


def analyse_on_demand(table: Table, settings: Settings) -> Analysis:
    """As `analyse`, but the paper's models wait until they are asked for. The default answer needs none of them."""
    settings.check()
    sample = prepared(series(table, settings.year, settings.source, settings.sample_size), settings)
    return analyse_sample(table, sample, settings)


def analyse_sample(table: Table, sample: AgeSample, settings: Settings) -> Analysis:
    data = completed(sample, settings)
    fits = Fits(data, settings.seed)
    unavailable = fits.unavailable
    require(
        fits,
        f"No model can be fitted to {sample.label}. {next(iter(unavailable.values()), '')} "
        + (
            "Lower the youngest age or the least proportion in a group."
            if (sample.amounts > 0).sum() > len(data.observed)
            else "A catch curve needs fish at four or more ages."
        ),
    )
    return Analysis(table, settings, data, fits, unavailable)


def reworded(analysis: Analysis, settings: Settings) -> Analysis:
    """The same fits, under settings whose `for_fitting` is the same."""
    settings.check()
    return replace(analysis, settings=settings)


def posteriors(analysis: Analysis, draws: int = DRAWS, progress: Progress = no_progress) -> dict[str, Posterior]:
    return {
        name: posterior(fit, draws, analysis.settings.seed, part_of(progress, step, len(analysis.fits)))
        for step, (name, fit) in enumerate(analysis.fits.items())
    }
