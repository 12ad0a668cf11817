"""The weight-at-age predictor."""

from collections.abc import Mapping
from dataclasses import replace
from typing import get_args

from fishidx_core import weights
from fishidx_core.display.comparison import Comparison
from fishidx_core.display.hindsight import Forecasts
from fishidx_core.display.poll import Poll
from fishidx_core.display.results import Block, Findings, Option, Picture
from fishidx_core.errors import require
from fishidx_core.statistics.retrospective import Retrospective
from fishidx_core.topics.topic import ModelStudy, Runner, Topic, View
from fishidx_core.topics.workspace import Workspace
from fishidx_core.weights.models.rule import Errors
from fishidx_core.weights.present import comparison, findings, poll, views
from fishidx_core.weights.validation.retrospective import earlier_answers


class WeightStudy(ModelStudy):
    def __init__(self, topic: Topic, work: Workspace, run: Runner) -> None:
        super().__init__(topic, work, run)
        self.analysis = self._analysed(work.weights)
        self.shown = self.analysis.run_named(work.display.weight_rule)

    def _analysed(self, settings: weights.Settings) -> weights.Analysis:
        tables = self.work.tables
        return self.run(weights.analyse, tables["catch_weights"], tables.get("survey_weights"), settings)

    def findings(self) -> Findings:
        return self.run(findings.findings, self.analysis, self.work.display.weight_rule)

    def picture(self) -> Picture:
        return views.picture(self.analysis, self.shown, self.truth)

    def comparison(self) -> Comparison:
        return self.run(comparison.comparison, self.analysis, self.shown.rule.key)

    def showing(self, key: str) -> Workspace:
        return self.work.changed("display.weight_rule", None if key == self.analysis.leading.rule.key else key)

    def forecasts(self) -> Forecasts:
        return comparison.forecasts(self.analysis)

    def retrospective(self) -> Retrospective:
        return earlier_answers(self.analysis, self.shown.rule.key, comparison.quantity(self.analysis).capitalize())

    def poll(self) -> Poll:
        return poll.poll(self.analysis)

    def assuming(self, answers: Mapping[str, str]) -> Workspace:
        return self.work.changed("weights", poll.assuming(self.work.weights, answers))

    def options(self) -> list[Option]:
        return poll.options(self.analysis)

    def errors(self) -> list[Block]:
        settings = self.work.weights
        both = [self._analysed(replace(settings, errors=errors)) for errors in get_args(Errors)]
        return views.error_distributions(both)

    def biomass(self) -> list[Block]:
        require("numbers" in self.work.tables, "Add numbers at age in the sidebar to get biomass.")
        display = self.work.display
        stock = weights.biomass(
            self.analysis, self.work.tables["numbers"], display.biomass_from_age, display.counted_in
        )
        return views.biomass(self.analysis, stock)

    def views(self) -> dict[str, View]:
        analysis, shown = self.analysis, self.shown
        return {
            "All years": lambda: views.all_years(analysis, shown, self.truth),
            "Forecast": lambda: views.forecast_details(analysis, shown),
            "Past misses": lambda: views.errors(analysis, shown),
            "Errors": self.errors,
            "Predictors": lambda: views.predictors(analysis, shown),
            "Year effects": lambda: views.year_effects(analysis, shown),
            "Biomass": self.biomass,
        }

    def report_views(self) -> list[str]:
        return ["Forecast", "Biomass"] if "numbers" in self.work.tables else ["Forecast"]

    @staticmethod
    def python(work: Workspace) -> list[str]:
        forecast = f"result.forecast({work.display.weight_rule!r})"
        return ["print(result.comparison.to_string())", f"print({forecast}.to_string())"]


WEIGHTS = Topic(
    name="weights",
    title="Weight-at-age predictor",
    menu_label="Weights",
    script="pages/weight_at_age.py",
    question="What will fish of each age weigh this year?",
    needs="Mean catch weights by year and age. Survey weights and numbers at age are optional.",
    credit="Magnusson (2012), Icelandic saithe: New model to predict current weight at age.",
    analysed_slots=("catch_weights", "survey_weights"),
    study_type=WeightStudy,
)
