"""Every case under every distribution, for one sample."""

import math
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from fishidx_core.aliases import Progress, no_progress, part_of
from fishidx_core.catch_curve.bayes import DRAWS, Posterior, posterior
from fishidx_core.catch_curve.curve import CASES
from fishidx_core.catch_curve.design import Design, Grouped
from fishidx_core.catch_curve.distributions import DISTRIBUTIONS
from fishidx_core.catch_curve.fit import Fit, fit_model, model_name
from fishidx_core.catch_curve.grouping import group
from fishidx_core.catch_curve.sample import pick_sample
from fishidx_core.data import Table
from fishidx_core.errors import InputError, require
from fishidx_core.statistics import selection

MODELS = {model_name(case, distribution): (case, distribution) for case in CASES for distribution in DISTRIBUTIONS}


@dataclass(frozen=True)
class Settings:
    year: int | None = None
    source: str | None = None
    sample_size: int | None = None
    """The number of fish aged, when the file holds proportions or rates."""
    design: Design = Design()
    seed: int = 1


@dataclass(frozen=True, eq=False)
class Analysis:
    table: Table
    settings: Settings
    data: Grouped
    fits: dict[str, Fit]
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
        scores = selection.aic(fit.nll, count), selection.aicc(fit.nll, count, fit.observations)
        notes = fit.bound_note, selection.why_no_aicc(count, fit.observations)
        values = fit.z, *fit.z_interval, count, fit.nll, *scores
        return dict(zip(columns, values, strict=True)) | {"note": " ".join(notes).strip()}

    @cached_property
    def contenders(self) -> pd.DataFrame:
        """The rows that the answer rests on, best first. The multinomial counts only if nothing else fits."""
        fitted = self.comparison.dropna(subset="Z")
        realistic = fitted[fitted["distribution"] != "multinomial"]
        fitted = realistic if len(realistic) else fitted
        scored = fitted.dropna(subset="AICc").sort_values("AICc")
        return scored if len(scored) else fitted[:1].assign(akaike_weight=1.0)

    @property
    def best(self) -> Fit:
        return self.fits[self.contenders.index[0]]

    @property
    def averaged_z(self) -> tuple[float, float, float]:
        """Z averaged by Akaike weight, with its 95% limits."""
        rows = self.contenders
        z, lower, upper = selection.model_average(rows[["Z", "lower", "upper"]], rows["akaike_weight"]).tolist()
        return z, lower, upper

    def fit_named(self, name: str | None) -> Fit:
        """The best fit when the name is not that of an available model."""
        return self.fits.get(name or "", self.best)


def analyse(table: Table, settings: Settings = Settings()) -> Analysis:
    sample = pick_sample(table, settings.year, settings.source, settings.sample_size)
    data = group(sample, settings.design)
    fits, unavailable = {}, {}
    for name, (case, distribution) in MODELS.items():
        try:
            fits[name] = fit_model(data, case, distribution, settings.seed)
        except InputError as error:
            unavailable[name] = str(error)
    require(
        fits,
        f"No model can be fitted to {sample.label}. {next(iter(unavailable.values()), '')} "
        "Lower the youngest age or the least proportion in a group.",
    )
    return Analysis(table, settings, data, fits, unavailable)


def posteriors(analysis: Analysis, draws: int = DRAWS, progress: Progress = no_progress) -> dict[str, Posterior]:
    return {
        name: posterior(fit, draws, analysis.settings.seed, part_of(progress, step, len(analysis.fits)))
        for step, (name, fit) in enumerate(analysis.fits.items())
    }
