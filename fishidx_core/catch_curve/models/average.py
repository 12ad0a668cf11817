"""The paper's cases, averaged by Akaike weight."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.models.base import FORECAST_DRAWS, Forecast, Model, ModelFit, Outlook, Prepared
from fishidx_core.catch_curve.models.cases import CaseFit, Cases
from fishidx_core.catch_curve.prepare.design import Range
from fishidx_core.statistics.selection import model_average


@dataclass(frozen=True, eq=False)
class Average(ModelFit):
    fits: list[CaseFit]
    """The best first."""
    weights: Array
    description = "The curve is the average of Cases 1–4, weighted by how well each fits."

    @cached_property
    def _estimate(self) -> list[float]:
        return model_average([(fit.z, *fit.z_interval) for fit in self.fits], self.weights).tolist()

    @property
    def z(self) -> float:
        return self._estimate[0]

    @property
    def z_interval(self) -> Range:
        return self._estimate[1], self._estimate[2]

    @property
    def first_age(self) -> int:
        return self.fits[0].first_age

    def shares(self, last_age: int) -> Array:
        return self.weights @ [fit.shares(last_age) for fit in self.fits]

    def forecast(self, outlook: Outlook) -> Forecast:
        made = [outlook.made[fit.name] for fit in self.fits]
        chosen = outlook.random.choice(len(made), FORECAST_DRAWS, p=self.weights)
        draws = np.array([one.draws for one in made])[chosen, np.arange(FORECAST_DRAWS)]
        return Forecast(self.weights @ [one.shares for one in made], draws)


def _fit(prepared: Prepared) -> Average:
    """The multinomial counts only if nothing else fits. With no AICc, the simplest case stands alone."""
    every = list(Cases(prepared).required().values())
    fits = [fit for fit in every if fit.errors.spread_range] or every
    ranked = sorted((fit for fit in fits if math.isfinite(fit.aicc)), key=lambda fit: fit.aicc)
    support = np.exp([(ranked[0].aicc - fit.aicc) / 2 for fit in ranked] or [0.0])
    return Average(ranked or fits[:1], support / support.sum())


AVERAGE = Model(
    "average",
    "Average of the cases",
    "by AICc",
    _fit,
    "averaged over the cases",
    uses_design=True,
    method="The answer is the average of the paper's cases, by Akaike weight.",
)
