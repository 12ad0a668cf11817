"""Fitting candidates, and saying why one can't be fitted."""

from dataclasses import dataclass, field, replace

import numpy as np

from fishidx_core.display.text import listed
from fishidx_core.errors import InputError, require
from fishidx_core.year_class.candidates import PLATEAUS, Candidate
from fishidx_core.year_class.fit import Fit
from fishidx_core.year_class.likelihood import Design, design_of, maximise
from fishidx_core.year_class.observations import Observations
from fishidx_core.year_class.plateau import Plateau
from fishidx_core.year_class.polynomial import LEVEL, TERMS
from fishidx_core.year_class.regression import System, solve
from fishidx_core.year_class.settings import Settings
from fishidx_core.year_class.validation import Targets, targets_of
from fishidx_core.year_class.windows import Windows, windows_of

YEARS_PER_KNOT = 5
ROUGHLY = 1e-2
"""How far the weights must settle in a least-squares fit that is only a starting point."""


@dataclass(eq=False)
class Fitter:
    """Fits candidates to the same rows, once each, sharing what a family of them has in common."""

    data: Observations
    predicted_years: list[int]
    settings: Settings
    _families: dict[bool, tuple[Windows, Targets, Design | None]] = field(default_factory=dict)
    _done: dict[Candidate, Fit | str] = field(default_factory=dict)

    def attempt(self, candidate: Candidate) -> Fit | str:
        """The fit, or the reason why the data can't identify the candidate."""
        if candidate not in self._done:
            try:
                self._done[candidate] = self._fit(candidate)
            except InputError as error:
                self._done[candidate] = str(error)
        return self._done[candidate]

    def lead(self) -> Fit | None:
        """The plateau with as many knots as the years allow, if the settings let one lead.

        AICc has no say. A constant Z would lean towards the years with the most data, and a changing one costs little.
        """
        if self.settings.lead != "plateau":
            return None
        first, last = self._plateau.years
        choices = [one for one in PLATEAUS if one.slope == "common" and one.degree * YEARS_PER_KNOT <= last - first + 1]
        outcomes = map(self.attempt, sorted(choices, key=lambda one: (one.year_classes == "fleet", -one.degree)))
        return next((fit for fit in outcomes if isinstance(fit, Fit)), None)

    def by_fleet(self, lead: Fit) -> Fit | None:
        twin = self.attempt(replace(lead.candidate, slope="fleet")) if self._plateau.measuring.sum() > 1 else None
        return twin if isinstance(twin, Fit) else None

    @property
    def _plateau(self) -> Plateau:
        basis = self._family(True)[0].bases[-1]
        assert isinstance(basis, Plateau)
        return basis

    def _family(self, plateau: bool) -> tuple[Windows, Targets, Design | None]:
        if plateau not in self._families:
            windows = windows_of(self.data, self.predicted_years, self.settings.taylor_order, plateau)
            least_squares = self.settings.errors == "lognormal" and self.data.zeros.empty
            design = None if least_squares else design_of(self.data, windows)
            self._families[plateau] = windows, targets_of(self.data, windows, self.predicted_years), design
        return self._families[plateau]

    def _fit(self, candidate: Candidate) -> Fit:
        data, (windows, targets, design) = self.data, self._family(candidate.has_plateau)
        system, weighted, errors = System(windows, candidate), self.settings.weighted, self.settings.errors
        start = solve(system, weighted) if design is None else solve(system, weighted, ROUGHLY)
        fit = Fit(candidate, data, windows, targets, start, weighted, errors, self.settings.sizes_young)
        require(
            not isinstance(fit.basis, Plateau) or fit.basis.measuring.any(),
            "No fleet has two fully caught ages to measure Z between.",
        )
        if not fit.solution.identified[-1]:
            raise InputError(_why_confounded(fit))
        require(len(data.rows) > fit.rank, f"Its {fit.rank} coefficients need more than these {len(data.rows)} values.")
        exhausted = [fleet for fleet, df in zip(data.fleets, fit.solution.df[-1], strict=True) if df < 0.5]
        require(
            not (weighted and exhausted),
            f"Its curves would pass through every value of {listed(exhausted)}, leaving nothing to measure scatter by.",
        )
        if design is None:
            return fit
        return replace(fit, solution=maximise(design, system, start, errors, weighted))


def _why_confounded(fit: Fit) -> str:
    columns = np.flatnonzero(fit.solution.confounded).tolist()
    tangled = [fit.solution.coefficients[column] for column in columns]
    ages = fit.data.rows.groupby("fleet")["age"].nunique()[fit.data.fleets].to_numpy()
    owners = sorted(
        {owner for term, owner in tangled if owner is not None and LEVEL < term < TERMS and ages[owner] < 3}
    )
    if owners:
        fleets = listed(fit.data.fleets[owner] for owner in owners)
        how_many = "one age" if ages[owners].max() == 1 else "one or two ages"
        return f"With only {how_many}, {fleets} can't have a slope or selectivity of its own."
    if all(term == 0 for term, _ in tangled):
        fleets = listed(fit.data.fleets[owner] for _, owner in tangled if owner is not None)
        return f"No year class links {fleets} to the other fleets, so they can't share year classes."
    names = listed((fit.coefficient_name(column) for column in columns), 4)
    return f"The data have too few ages or years to tell {names} apart from the year-class sizes."
