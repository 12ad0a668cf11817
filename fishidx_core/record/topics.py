"""The four topics: what each asks, and how its results come from a workspace.

The page and the report both go through here, so they can't disagree.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import pandas as pd

from fishidx_core import catch_curve, indices, weights, year_class
from fishidx_core.catch_curve import views as catch_views
from fishidx_core.data import simulated_truth
from fishidx_core.data.truth import adult_mortality
from fishidx_core.indices import views as index_views
from fishidx_core.record.workspace import SLOTS, TopicName, Workspace
from fishidx_core.summary import Block, Option, Summary
from fishidx_core.weights import views as weight_views
from fishidx_core.year_class import views as year_class_views

Runner = Callable[..., Any]
"""Calls a function with arguments. The dashboard passes one that caches and shows progress."""
Section = Callable[[], list[Block]]


def directly(function: Callable[..., Any], *arguments: object) -> Any:
    return function(*arguments)


def _true_mortality(truth: pd.DataFrame, year: int | None) -> str:
    adults = adult_mortality(truth)
    return (
        f"Simulated truth: adults had Z = {adults[year]:.2f} in {year}, "
        f"up from {adults.iloc[0]:.2f} in {adults.index[0]}."
    )


class Topic(ABC):
    name: TopicName
    title: str
    question: str
    needs: str
    credit: str
    analyser: Callable[..., Any]
    inputs: tuple[str, ...]
    """The slots whose tables `analyser` takes, before the settings."""

    @property
    def slots(self) -> list[str]:
        return [slot for slot, about in SLOTS.items() if about.topic == self.name]

    def analyse(self, work: Workspace, run: Runner = directly) -> Any:
        return run(self.analyser, *map(work.tables.get, self.inputs), work.get(self.name))

    def truth(self, work: Workspace) -> pd.DataFrame | None:
        shown = work.display.show_truth and work.main_table(self.name).origin == "simulated"
        return simulated_truth() if shown else None

    def true_answer(self, analysis: Any, truth: pd.DataFrame) -> str:
        """For a topic whose main picture has no place for the truth."""
        return ""

    @abstractmethod
    def summary(self, work: Workspace, analysis: Any, run: Runner = directly) -> Summary: ...

    @abstractmethod
    def sections(self, work: Workspace, analysis: Any, run: Runner = directly) -> list[Section]:
        """The details that go into the report."""

    @abstractmethod
    def python(self, work: Workspace) -> list[str]:
        """The lines that print the report's main tables, given `result`."""

    def options(self, work: Workspace, analysis: Any) -> list[Option]:
        """What a room can rate."""
        return []


class Indices(Topic):
    name = "indices"
    title = "Index combiner"
    question = "Is the stock going up or down, and which surveys should we believe?"
    needs = "Two or more abundance indices by year, with CVs if you have them."
    credit = (
        "Evans and Nakashima (2002), ICES Journal of Marine Science 59: 1116–1119; "
        "Conn (2008), SEDAR-17-AW-06. The level model follows Conn (2010)."
    )
    analyser = staticmethod(indices.analyse)
    inputs = ("indices", "cvs")

    def summary(self, work: Workspace, analysis: indices.Analysis, run: Runner = directly) -> Summary:
        comparison = run(indices.compare_methods, analysis, work.display.validate_bayesian)
        return index_views.summarise(analysis, comparison, self.truth(work))

    def sections(self, work: Workspace, analysis: indices.Analysis, run: Runner = directly) -> list[Section]:
        return [lambda: index_views.combined_table(analysis), lambda: index_views.trust(analysis)]

    def python(self, work: Workspace) -> list[str]:
        return ["print(result.combined)", f"print(compare_methods(result, {work.display.validate_bayesian}))"]


class CatchCurve(Topic):
    name = "catch_curve"
    title = "Catch curve explorer"
    question = "How many fish die each year, judging by the ages in one year's catch?"
    needs = "Numbers of fish at each age, for one year or many."
    credit = "Schnute and Haigh (2007), ICES Journal of Marine Science 64: 218–233."
    analyser = staticmethod(catch_curve.analyse)
    inputs = ("ages",)

    def summary(self, work: Workspace, analysis: catch_curve.Analysis, run: Runner = directly) -> Summary:
        return catch_views.summarise(analysis, work.display.catch_model)

    def true_answer(self, analysis: catch_curve.Analysis, truth: pd.DataFrame) -> str:
        return _true_mortality(truth, analysis.data.sample.year)

    def options(self, work: Workspace, analysis: catch_curve.Analysis) -> list[Option]:
        return catch_views.options(analysis, work.display.catch_model)

    def sections(self, work: Workspace, analysis: catch_curve.Analysis, run: Runner = directly) -> list[Section]:
        display = work.display
        sections: list[Section] = [
            lambda: [catch_views.bubbles(analysis)],
            lambda: catch_views.classic(analysis, display.classic_ages),
        ]
        if work.pinned:
            sections.append(
                lambda: catch_views.pinned_designs(run(catch_curve.compare_designs, analysis.table, work.pinned))
            )
        if display.other_sample:
            arguments = (
                analysis.fit_named(display.catch_model).name,
                display.other_sample,
                work.pinned,
                display.posterior_draws,
            )
            sections.append(lambda: catch_views.two_years(run(catch_curve.compare_years, analysis, *arguments)))
        return sections

    def python(self, work: Workspace) -> list[str]:
        display, lines = work.display, ["print(result.comparison)", "print(result.averaged_z)"]
        lines.append(f"print(classic_estimates(result.data.sample, {display.classic_ages}))")
        if work.pinned:
            lines.append("print(compare_designs(result.table, work.pinned))")
        if display.other_sample:
            lines.append(f"model = result.fit_named({display.catch_model!r}).name")
            lines.append(
                f"print(compare_years(result, model, {display.other_sample}, "
                f"work.pinned, {display.posterior_draws}).table)"
            )
        return lines


class Weights(Topic):
    name = "weights"
    title = "Weight-at-age predictor"
    question = "What will fish of each age weigh this year?"
    needs = "Mean catch weights by year and age. Survey weights and numbers at age are optional."
    credit = "Magnusson (2012), Icelandic saithe: New model to predict current weight at age."
    analyser = staticmethod(weights.analyse)
    inputs = ("catch_weights", "survey_weights")

    def summary(self, work: Workspace, analysis: weights.Analysis, run: Runner = directly) -> Summary:
        return weight_views.summarise(analysis, work.display.weight_rule, self.truth(work))

    def options(self, work: Workspace, analysis: weights.Analysis) -> list[Option]:
        return weight_views.options(analysis)

    def biomass(self, work: Workspace, analysis: weights.Analysis) -> list[Block]:
        stock = weights.biomass(
            analysis, work.tables["numbers"], work.display.biomass_from_age, work.display.counted_in
        )
        return weight_views.biomass(analysis, stock)

    def sections(self, work: Workspace, analysis: weights.Analysis, run: Runner = directly) -> list[Section]:
        sections: list[Section] = [
            lambda: weight_views.forecast_details(analysis, analysis.run_named(work.display.weight_rule))
        ]
        return [*sections, lambda: self.biomass(work, analysis)] if "numbers" in work.tables else sections

    def python(self, work: Workspace) -> list[str]:
        return ["print(result.comparison)", f"print(result.forecast({work.display.weight_rule!r}))"]


class YearClass(Topic):
    name = "year_class"
    title = "Year-class curve model selector"
    question = "How fast do year classes fade, and which picture of the surveys is most believable?"
    needs = "Catch rates by fleet, year and age."
    credit = "Cotter, Mesnil and Piet (2007), ICES Journal of Marine Science 64: 234–247."
    analyser = staticmethod(year_class.analyse)
    inputs = ("cpue",)

    def summary(self, work: Workspace, analysis: year_class.Analysis, run: Runner = directly) -> Summary:
        display = work.display
        return year_class_views.summarise(
            analysis, display.year_class_model, display.mortality_age, work.all_credibility
        )

    def true_answer(self, analysis: year_class.Analysis, truth: pd.DataFrame) -> str:
        return _true_mortality(truth, analysis.best.basis.last_year)

    def options(self, work: Workspace, analysis: year_class.Analysis) -> list[Option]:
        return year_class_views.options(analysis)

    def sections(self, work: Workspace, analysis: year_class.Analysis, run: Runner = directly) -> list[Section]:
        fit = analysis.fit_named(work.display.year_class_model)
        return [
            lambda: [year_class_views.averaged_mortality(analysis, work.display.mortality_age)],
            lambda: year_class_views.stock(fit, work.display.mortality_age, self.truth(work))[:-1],
            lambda: year_class_views.prediction(fit)[:2],
        ]

    def python(self, work: Workspace) -> list[str]:
        fit = f"fit = result.fit_named({work.display.year_class_model!r})"
        return [
            "print(result.comparison)",
            fit,
            f"print(mortality(fit, age={work.display.mortality_age}))",
            "print(recruitment(fit))",
            f"print(result.averaged_mortality(age={work.display.mortality_age}))",
        ]


INDICES, CATCH_CURVE, WEIGHTS, YEAR_CLASS = Indices(), CatchCurve(), Weights(), YearClass()
TOPICS: dict[str, Topic] = {topic.name: topic for topic in (INDICES, CATCH_CURVE, WEIGHTS, YEAR_CLASS)}
