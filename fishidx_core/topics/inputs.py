"""The roles that each page asks the stock for, and the settings that go stale with its main table."""

from dataclasses import dataclass
from typing import Literal

from fishidx_core.data.stock import Role

PageName = Literal["whole_stock", "indices", "catch_curve", "weights", "year_class", "what_if"]
TopicName = Literal[PageName, "lengths"]


@dataclass(frozen=True)
class Inputs:
    roles: tuple[Role, ...]
    """The first is the main one, without which the page has no answer."""
    settings: tuple[str, ...]
    """Their paths in the workspace."""
    view_settings: tuple[str, ...] = ()
    """Those that leave the answer as it is, so that a room needn't bring them back."""
    has_main_role: bool = True
    """False for a page that makes do with whichever there are."""

    @property
    def main_role(self) -> Role | None:
        return self.roles[0] if self.has_main_role else None


INPUTS: dict[str, Inputs] = {
    "whole_stock": Inputs(
        (
            "catch",
            "surveys",
            "indices",
            "natural_mortality",
            "catch_weights",
            "stock_weights",
            "maturity",
            "f_before_spawning",
            "m_before_spawning",
            "assessment",
        ),
        ("whole_stock",),
    ),
    "indices": Inputs(("indices", "cvs", "stock_weights", "maturity"), ("indices",)),
    "catch_curve": Inputs(
        ("age_samples", "natural_mortality"),
        ("catch_curve", "by_length"),
        ("display.ternary_breaks", "display.classic_ages", "display.other_sample"),
    ),
    "lengths": Inputs(("lengths", "natural_mortality"), ("lengths", "by_length")),
    "weights": Inputs(("catch_weights", "survey_weights", "numbers"), ("weights",), ("display.biomass_from_age",)),
    "year_class": Inputs(("surveys", "catch", "stock_weights", "natural_mortality"), ("year_class", "credibility")),
    "what_if": Inputs(
        (
            "surveys",
            "age_samples",
            "maturity",
            "catch_weights",
            "stock_weights",
            "catch",
            "natural_mortality",
            "indices",
            "f_before_spawning",
            "m_before_spawning",
            "lengths",
        ),
        ("what_if", "what_if_overrides"),
        has_main_role=False,
    ),
}
