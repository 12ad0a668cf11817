"""The candidates averaged by Akaike weight. The best one's own range would ignore that it was picked."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array
from fishidx_core.errors import require
from fishidx_core.statistics.comparison import ranking
from fishidx_core.statistics.selection import model_average
from fishidx_core.year_class.models.base import CohortFit, CohortModel, Place
from fishidx_core.year_class.validation import CatchRates


@dataclass(frozen=True)
class Average(CohortModel):
    among: tuple[CohortModel, ...]
    key, name, code, z_varies_by = "average", "Average of the models", "", ("year", "age", "fleet")
    formula = r"\bar Z = \sum_m w_m Z_m"

    def sentence(self, fleets: int = 2) -> str:
        return "No one model is trusted: each counts by how well it fits."

    def fit(self, problem: CatchRates) -> CohortFit:
        return AverageFit(self, problem)


class AverageFit(CohortFit):
    why_no_aicc = "an average of models"

    def __init__(self, candidate: Average, problem: CatchRates) -> None:
        super().__init__(candidate, problem)
        weights = ranking(problem, candidate.among)["akaike_weight"].to_numpy()
        require(np.isfinite(weights).any(), "No candidate has an AICc, so there are no weights to average by.")
        self.weights = weights[weights > 1e-8]
        self.fits = [
            problem.fit(model) for model, weight in zip(candidate.among, weights, strict=True) if weight > 1e-8
        ]
        self.parameters, self.observations = self.weights @ [fit.parameters for fit in self.fits], 0

    def _averaged(self, limits: Callable[[CohortFit], Array]) -> Array:
        return model_average([limits(fit) for fit in self.fits], self.weights)

    def log_cpue(self, fleet: ArrayLike, year: ArrayLike, x: ArrayLike, year_class: ArrayLike) -> Array:
        return np.average([fit.log_cpue(fleet, year, x, year_class) for fit in self.fits], 0, self.weights)

    def mortality(self, fleet: str, age: ArrayLike, year: ArrayLike) -> Array:
        return self._averaged(lambda fit: fit.mortality(fleet, age, year))

    def combined_z(self, weights: Array, years: Array, place: Place) -> Array:
        return self._averaged(lambda fit: fit.combined_z(weights, years, place))

    def log_sizes(self, when_young: bool = False) -> Array:
        return self._averaged(lambda fit: fit.log_sizes(when_young))
