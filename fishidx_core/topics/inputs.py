"""What each page keeps in the workspace: its tables, its samples and the settings that new data start with."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from fishidx_core import catch_curve, indices, weights, what_if, year_class
from fishidx_core.data.table import Kind
from fishidx_core.what_if.settings import Overrides

TopicName = Literal["indices", "catch_curve", "weights", "year_class", "what_if"]
DEATH_RATE_SLOTS = ("cpue", "ages")


@dataclass(frozen=True)
class Slot:
    """A place for one table."""

    kind: Kind
    label: str
    unit_setting: str = ""
    """The path of a setting that names this table's unit, and so goes stale with it."""
    goes_with: tuple[str, ...] = ()
    """The main slots, any of which it can serve; by default that of its own page."""


@dataclass(frozen=True, eq=False)
class Inputs:
    slots: Mapping[str, Slot]
    """The first is the main one; the others are optional."""
    samples: tuple[Mapping[str, str], ...]
    """Sample files that belong together, by slot. A new workspace holds the first set."""
    fresh: Mapping[str, object]
    """By path, the settings that new main data starts with."""
    view_settings: tuple[str, ...] = ()
    """The paths in `fresh` that leave the answer as it is, so that a room needn't bring them back."""
    follows: tuple[str, ...] = ()
    """For a page with no main slot of its own, the slots that say which stock it is about. The first comes first."""
    borrows: tuple[str, ...] = ()
    """The other slots that such a page draws on."""

    @property
    def main_slot(self) -> str:
        return next(iter(self.follows or self.slots))

    @property
    def used_slots(self) -> list[str]:
        return list(dict.fromkeys([*self.follows, *self.slots, *self.borrows]))


INPUTS: dict[str, Inputs] = {
    "indices": Inputs(
        slots={
            "indices": Slot("indices", "Indices"),
            "cvs": Slot("cvs", "CVs or standard errors"),
            "index_weights": Slot("weights", "Weights at age"),
        },
        samples=({"indices": "simulated_indices"},),
        fresh={"indices": indices.Settings()},
    ),
    "catch_curve": Inputs(
        slots={"ages": Slot("ages", "Age samples")},
        samples=({"ages": "simulated_ages"},),
        fresh={"catch_curve": catch_curve.Settings()}
        | {f"display.{name}": None for name in ("ternary_breaks", "classic_ages", "other_sample")},
        view_settings=("display.ternary_breaks", "display.classic_ages", "display.other_sample"),
    ),
    "weights": Inputs(
        slots={
            "catch_weights": Slot("weights", "Catch weights"),
            "survey_weights": Slot("weights", "Survey weights", "weights.survey_unit"),
            "numbers": Slot("ages", "Numbers at age", "display.counted_in"),
        },
        samples=(
            {
                "catch_weights": "simulated_catch_weights",
                "survey_weights": "simulated_survey_weights",
                "numbers": "simulated_numbers",
            },
            {"catch_weights": "saithe_catch_weights", "numbers": "saithe_numbers"},
        ),
        fresh={"weights": weights.Settings(), "display.biomass_from_age": None},
        view_settings=("display.biomass_from_age",),
    ),
    "year_class": Inputs(
        slots={
            "cpue": Slot("cpue", "Catch rates at age"),
            "catch": Slot("ages", "Catch in numbers at age"),
            "stock_weights": Slot("weights", "Weights at age"),
            "natural_mortality": Slot("natural_mortality", "Natural mortality", goes_with=DEATH_RATE_SLOTS),
        },
        samples=(
            {
                "cpue": "simulated_cpue",
                "catch": "simulated_catch",
                "stock_weights": "simulated_catch_weights",
                "natural_mortality": "simulated_natural_mortality",
            },
        ),
        fresh={"year_class": year_class.Settings(), "credibility": {}},
    ),
    "what_if": Inputs(
        slots={
            "maturity": Slot("maturity", "Maturity", goes_with=DEATH_RATE_SLOTS),
            "what_if_weights": Slot("weights", "Weights at age", goes_with=DEATH_RATE_SLOTS),
        },
        samples=({},),
        fresh={"what_if": what_if.Settings(), "what_if_overrides": Overrides()},
        follows=(*DEATH_RATE_SLOTS, "maturity", "what_if_weights"),
        borrows=("catch", "natural_mortality", "catch_weights", "stock_weights"),
    ),
}
SLOTS: dict[str, Slot] = {name: slot for inputs in INPUTS.values() for name, slot in inputs.slots.items()}
