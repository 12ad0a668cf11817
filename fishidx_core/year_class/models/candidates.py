"""The paper's candidates: a curve chosen by its four switches, and their average."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import compress, product

import numpy as np
from numpy.typing import ArrayLike

from fishidx_core.aliases import Array
from fishidx_core.errors import require
from fishidx_core.statistics.comparison import ranking
from fishidx_core.statistics.selection import model_average
from fishidx_core.year_class.models.base import CohortFit, CohortModel, Place
from fishidx_core.year_class.models.curve_basis import Basis, Degree, Selectivity, Sharing, Slope, Switches
from fishidx_core.year_class.models.curve_fit import CurveFit
from fishidx_core.year_class.models.plateau import Plateau
from fishidx_core.year_class.models.polynomial import Polynomial
from fishidx_core.year_class.validation import CatchRates

CATCHING = Polynomial.catching | Plateau.catching
SWITCHES: dict[str, dict[object, str]] = {
    "year_classes": {"shared": "shared", "fleet": "by fleet"},
    "slope": {"common": "common", "fleet": "by fleet"},
    "selectivity": {value: words.label for value, words in CATCHING.items()},
    "degree": {0: "constant", 1: "trend", 2: "one bend", 3: "two bends"},
}
NAMED_IN_THE_PAPER = {"C9": "model (10)", "C11": "model (4)", "C12": "the global model"}
_OVER_TIME = (
    "The death rate stays the same over the years.",
    "The death rate rises or falls steadily over the years.",
    "The death rate changes over the years, and can turn once.",
    "The death rate changes over the years, and can turn twice.",
)


@dataclass(frozen=True)
class Candidate(Switches, CohortModel):
    @property
    def family(self) -> type[Basis]:
        return Plateau if self.selectivity in Plateau.catching else Polynomial

    def fit(self, problem: CatchRates) -> CohortFit:
        return CurveFit(self, self.family, problem)

    @property
    def key(self) -> str:
        """C1 to C48, and P1 to P12: the same for every data set."""
        return _KEYS[self]

    @property
    def name(self) -> str:
        course = ("are steady", "follow a trend", "can turn once", "can turn twice")[self.degree]
        deaths = f"deaths {course}" + " but differ by survey" * (self.slope == "fleet")
        classes = ["year classes differ by survey"] * (self.year_classes == "fleet")
        return ", ".join([CATCHING[self.selectivity].name, *classes, f"and {deaths}"])

    @property
    def code(self) -> str:
        return NAMED_IN_THE_PAPER.get(self.key, self.key)

    @property
    def formula(self) -> str:
        return self.family.formula(self)

    @property
    def caution(self) -> str:
        return CATCHING[self.selectivity].caution

    @property
    def z_varies_by(self) -> tuple[str, ...]:
        varies = {
            "year": self.degree,
            "age": not self.family.levels_off and (self.selectivity != "none" or self.degree),
            "fleet": "fleet" in (self.slope, self.selectivity),
        }
        return tuple(by for by, does in varies.items() if does)

    @property
    def outline(self) -> str:
        classes, slope, selectivity, degree = (words[getattr(self, name)] for name, words in SWITCHES.items())
        return f"classes {classes}, Z {slope} ({degree}), selectivity {selectivity}"

    def sentence(self, fleets: int = 2) -> str:
        if fleets == 1:
            return f"The survey catches {CATCHING[self.selectivity].of_one_fleet}. {_OVER_TIME[self.degree]}"
        seeing = {
            ("shared", "common"): "All surveys see the same year classes and the same death rate",
            ("shared", "fleet"): "All surveys see the same year classes, which fade from each at its own rate",
            ("fleet", "common"): "Each survey sees its own year classes, all with the same death rate",
            ("fleet", "fleet"): "Each survey sees its own year classes and its own death rate",
        }[self.year_classes, self.slope]
        return f"{seeing}, and {CATCHING[self.selectivity].of_several}. {_OVER_TIME[self.degree]}"


def combinations(
    year_classes: Iterable[Sharing] = ("shared", "fleet"),
    slope: Iterable[Slope] = ("common", "fleet"),
    selectivity: Iterable[Selectivity] = ("none", "common", "fleet"),
    degree: Iterable[Degree] = (0, 1, 2, 3),
) -> tuple[Candidate, ...]:
    """Every candidate that the switches allow: the paper's 48 by default. A plateau has at most one bend."""
    every = (
        Candidate(classes, z, s, power) for power, s, z, classes in product(degree, selectivity, slope, year_classes)
    )
    return tuple(one for one in every if not (one.family.levels_off and one.degree == 3))


PAPERS = combinations()
PLATEAUS = tuple(
    sorted(
        combinations(selectivity=Plateau.catching), key=lambda one: (one.year_classes == "fleet", one.slope == "fleet")
    )
)
CURVES = PAPERS + PLATEAUS
_KEYS = {one: f"{one.family.letter}{place}" for ones in (PAPERS, PLATEAUS) for place, one in enumerate(ones, 1)}


def distinct(candidates: Iterable[Candidate], fleets: int) -> list[Candidate]:
    """With one fleet, "by fleet" and "common" are the same model."""

    def collapsed(one: Candidate) -> Candidate:
        selectivity: Selectivity = "common" if one.selectivity == "fleet" else one.selectivity
        return replace(one, year_classes="shared", slope="common", selectivity=selectivity)

    return list(dict.fromkeys(collapsed(one) if fleets == 1 else one for one in candidates))


@dataclass(frozen=True)
class Average(CohortModel):
    """By Akaike weight. The best one's own range would ignore that it was picked."""

    among: tuple[CohortModel, ...]
    key, name, z_varies_by = "average", "Each model counts by how well it fits", ("year", "age", "fleet")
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
        counting = weights > 1e-8
        self.weights, self.fits = weights[counting], list(map(problem.fit, compress(candidate.among, counting)))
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
