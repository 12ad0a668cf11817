"""The weight-at-age predictor."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishidx_core import weights
from fishidx_core.display.results import Block, Option, Summary
from fishidx_core.topics.topic import Runner, Slot, Study, Topic, View
from fishidx_core.weights import views

if TYPE_CHECKING:
    from fishidx_core.topics.workspace import Workspace


class WeightStudy(Study):
    def __init__(self, topic: Topic[Study], work: Workspace, run: Runner) -> None:
        super().__init__(topic, work, run)
        self.analysis = run(
            weights.analyse, work.tables["catch_weights"], work.tables.get("survey_weights"), work.weights
        )
        self.shown = self.analysis.run_named(work.display.weight_rule)

    def summary(self) -> Summary:
        return views.summarise(self.analysis, self.work.display.weight_rule, self.truth)

    def options(self) -> list[Option]:
        return views.options(self.analysis)

    def biomass(self) -> list[Block]:
        display = self.work.display
        stock = weights.biomass(
            self.analysis, self.work.tables["numbers"], display.biomass_from_age, display.counted_in
        )
        return views.biomass(self.analysis, stock)

    def views(self) -> dict[str, View]:
        analysis, shown = self.analysis, self.shown
        return {
            "Forecast": lambda: views.forecast_details(analysis, shown),
            "Past misses": lambda: views.errors(analysis, shown),
            "Predictors": lambda: views.predictors(analysis, shown),
            "Year effects": lambda: views.year_effects(analysis, shown),
            "Biomass": self.biomass,
        }

    def report_views(self) -> list[str]:
        return ["Forecast", "Biomass"] if "numbers" in self.work.tables else ["Forecast"]

    @staticmethod
    def python(work: Workspace) -> list[str]:
        return ["print(result.comparison)", f"print(result.forecast({work.display.weight_rule!r}))"]


WEIGHTS = Topic(
    name="weights",
    title="Weight-at-age predictor",
    menu_label="Weights",
    script="pages/weight_at_age.py",
    question="What will fish of each age weigh this year?",
    needs="Mean catch weights by year and age. Survey weights and numbers at age are optional.",
    credit="Magnusson (2012), Icelandic saithe: New model to predict current weight at age.",
    slots={
        "catch_weights": Slot("weights", "Catch weights"),
        "survey_weights": Slot("weights", "Survey weights", "weights.survey_unit"),
        "numbers": Slot("ages", "Numbers at age", "display.counted_in"),
    },
    inputs=("catch_weights", "survey_weights"),
    samples=(
        {
            "catch_weights": "simulated_catch_weights",
            "survey_weights": "simulated_survey_weights",
            "numbers": "simulated_numbers",
        },
        {"catch_weights": "saithe_catch_weights", "numbers": "saithe_numbers"},
    ),
    fresh={"weights": weights.Settings(), "display.weight_rule": None, "display.biomass_from_age": None},
    study_type=WeightStudy,
    view_settings=("display.biomass_from_age",),
)
