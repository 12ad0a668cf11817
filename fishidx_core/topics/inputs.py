"""What each page keeps in the workspace: its tables, its samples and the settings that new data start with."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from fishidx_core import catch_curve, indices, weights, year_class
from fishidx_core.data import Kind
from fishidx_core.indices.settings import filled_in

TopicName = Literal["indices", "catch_curve", "weights", "year_class"]


@dataclass(frozen=True)
class Slot:
    """A place for one table."""

    kind: Kind
    label: str
    unit_setting: str = ""
    """The path of a setting that names this table's unit, and so goes stale with it."""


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

    @property
    def main_slot(self) -> str:
        return next(iter(self.slots))


INPUTS: dict[str, Inputs] = {
    "indices": Inputs(
        slots={
            "indices": Slot("indices", "Indices"),
            "cvs": Slot("cvs", "CVs or standard errors"),
            "index_weights": Slot("weights", "Weights at age"),
        },
        samples=({"indices": "simulated_indices"},),
        # Spelt out, so that choosing another model keeps the same ages and allowances.
        fresh={"indices": filled_in(indices.Settings(errors="lognormal"))},
    ),
    "catch_curve": Inputs(
        slots={"ages": Slot("ages", "Age samples")},
        samples=({"ages": "simulated_ages"},),
        fresh={"catch_curve": catch_curve.Settings(pooled_years=None, lead="random-year-classes")}
        | {f"display.{name}": None for name in ("catch_model", "ternary_breaks", "classic_ages", "other_sample")},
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
        fresh={"weights": weights.Settings(), "display.weight_rule": None, "display.biomass_from_age": None},
        view_settings=("display.biomass_from_age",),
    ),
    "year_class": Inputs(
        slots={"cpue": Slot("cpue", "Catch rates at age"), "stock_weights": Slot("weights", "Weights at age")},
        samples=({"cpue": "simulated_cpue", "stock_weights": "simulated_catch_weights"},),
        fresh={"year_class": year_class.Settings(), "credibility": {}}
        | {f"display.{name}": None for name in ("year_class_model", "mortality_age")},
    ),
}
SLOTS: dict[str, Slot] = {name: slot for inputs in INPUTS.values() for name, slot in inputs.slots.items()}
