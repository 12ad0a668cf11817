"""The candidate models, each with its plain name, its sentence and its formula."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

Sharing = Literal["shared", "fleet"]
Slope = Literal["common", "fleet"]
Selectivity = Literal["none", "common", "fleet", "plateau"]
Degree = Literal[0, 1, 2, 3]

SWITCHES: dict[str, dict[object, str]] = {
    "year_classes": {"shared": "shared", "fleet": "by fleet"},
    "slope": {"common": "common", "fleet": "by fleet"},
    "selectivity": {"none": "none", "common": "common", "fleet": "by fleet", "plateau": "plateau"},
    "degree": {0: "constant", 1: "trend", 2: "one bend", 3: "two bends"},
}
_OVER_TIME = (
    "The death rate stays the same over the years.",
    "The death rate rises or falls steadily over the years.",
    "The death rate changes over the years, and can turn once.",
    "The death rate changes over the years, and can turn twice.",
)


@dataclass(frozen=True)
class Candidate:
    year_classes: Sharing = "shared"
    slope: Slope = "common"
    selectivity: Selectivity = "none"
    degree: Degree = 0

    @property
    def has_plateau(self) -> bool:
        return self.selectivity == "plateau"

    @property
    def key(self) -> str:
        """C1 to C48 for the paper's, and P1 to P12 with a plateau: the same for every data set."""
        return f"P{PLATEAUS.index(self) + 1}" if self.has_plateau else f"C{ALL.index(self) + 1}"

    @property
    def name(self) -> str:
        catching = {
            "none": "All ages caught",
            "common": "Catch varies by age",
            "fleet": "Gears vary by age",
            "plateau": "Young fish escape",
        }[self.selectivity]
        course = ("steady", "trending", "changing", "turning twice")[self.degree]
        deaths = course if self.slope == "common" else f"{course}, by survey" if self.degree else "by survey"
        return f"{catching}; deaths {deaths}" + "; own year classes" * (self.year_classes == "fleet")

    @property
    def outline(self) -> str:
        classes, slope, selectivity, degree = (words[getattr(self, name)] for name, words in SWITCHES.items())
        return f"classes {classes}, Z {slope} ({degree}), selectivity {selectivity}"

    def sentence(self, fleets: int = 2) -> str:
        if fleets == 1:
            catching = {
                "none": "all ages equally well",
                "plateau": "young fish poorly, and all older fish equally well",
            }.get(self.selectivity, "young and old fish unequally")
            return f"The survey catches {catching}. {_OVER_TIME[self.degree]}"
        seeing = {
            ("shared", "common"): "All surveys see the same year classes and the same death rate",
            ("shared", "fleet"): "All surveys see the same year classes, which fade from each at its own rate",
            ("fleet", "common"): "Each survey sees its own year classes, all with the same death rate",
            ("fleet", "fleet"): "Each survey sees its own year classes and its own death rate",
        }[self.year_classes, self.slope]
        catching = {
            "none": "and each catches all ages equally well",
            "common": "and all favour young or old fish in the same way",
            "fleet": f"{'but' if self.year_classes == 'shared' else 'and'} each catches young fish differently",
            "plateau": "and each misses some young fish but catches all older ones equally well",
        }[self.selectivity]
        return f"{seeing}, {catching}. {_OVER_TIME[self.degree]}"

    @property
    def formula(self) -> str:
        """In LaTeX."""
        slope = "Z" if self.slope == "common" else "Z_f"
        if self.has_plateau:
            size = "U_c" if self.year_classes == "shared" else "U_{cf}"
            yearly = slope + "".join([" + Z_1 y", " + Z_2 |y|"][: self.degree])
            return (
                rf"\log \mathrm{{cpue}} = {size} + q_{{f,\,\min(a, F_f)}}"
                rf" - \sum_{{\text{{years lived}}}} ({yearly}) + \varepsilon"
            )
        level = "U_c + V_f" if self.year_classes == "shared" else "U_{cf}"
        selectivity = {"none": "", "common": r" + S \log(x + 1)", "fleet": r" + S_f \log(x + 1)"}[self.selectivity]
        powers = " + ".join(["Z_1 y", "Z_2 y^2", "Z_3 y^3"][: self.degree])
        trend = rf" + x\,({powers})" if powers else ""
        return rf"\log \mathrm{{cpue}} = {level} - {slope}\,x{selectivity}{trend} + \varepsilon"


def combinations(
    year_classes: Iterable[Sharing] = ("shared", "fleet"),
    slope: Iterable[Slope] = ("common", "fleet"),
    selectivity: Iterable[Selectivity] = ("none", "common", "fleet"),
    degree: Iterable[Degree] = (0, 1, 2, 3),
) -> tuple[Candidate, ...]:
    """Every candidate that the switches allow: the paper's 48 by default. A plateau has at most one bend."""
    return tuple(
        Candidate(classes, z, s, power)
        for power, s, z, classes in product(degree, selectivity, slope, year_classes)
        if not (s == "plateau" and power == 3)
    )


ALL = combinations()
PLATEAUS = tuple(
    sorted(combinations(selectivity=["plateau"]), key=lambda one: (one.year_classes == "fleet", one.slope == "fleet"))
)
EVERY = ALL + PLATEAUS
SHORTLIST_ORDER = (
    Candidate("shared", "common", "none", 0),
    Candidate("shared", "fleet", "none", 0),
    Candidate("shared", "common", "fleet", 0),
    Candidate("shared", "fleet", "fleet", 0),
    Candidate("fleet", "fleet", "fleet", 0),
    Candidate("shared", "common", "fleet", 1),
    *combinations(["shared"], ["common"], ["none", "common"]),
)
"""The first six of these that the data can identify are the paper's part of the shortlist."""


def distinct(candidates: Iterable[Candidate], fleets: int) -> list[Candidate]:
    """With one fleet, "by fleet" and "common" are the same model."""

    def collapsed(one: Candidate) -> Candidate:
        selectivity: Selectivity = "common" if one.selectivity == "fleet" else one.selectivity
        return replace(one, year_classes="shared", slope="common", selectivity=selectivity)

    return list(dict.fromkeys(collapsed(one) if fleets == 1 else one for one in candidates))
