"""The weight-at-age predictor."""

from fishidx_core import weights
from fishidx_core.display.results import Block
from fishidx_core.errors import require
from fishidx_core.topics.topic import Runner, Study, Topic, View
from fishidx_core.topics.workspace import Workspace
from fishidx_core.weights.analysis import Analysis, analysed
from fishidx_core.weights.fitting import posed
from fishidx_core.weights.present import views


def _analysed(work: Workspace, run: Runner) -> Analysis:
    tables = work.tables["catch_weights"], work.tables.get("survey_weights")
    return run(analysed, *tables, work.weights, run(posed, *tables, work.weights.for_fitting))


def biomass(study: Study[Analysis]) -> list[Block]:
    tables, display = study.work.tables, study.work.display
    require("numbers" in tables, "Add numbers at age in the sidebar to get biomass.")
    stock = weights.biomass(study.analysis, tables["numbers"], display.biomass_from_age, display.counted_in)
    return views.biomass(study.analysis, stock)


def _views(study: Study[Analysis]) -> dict[str, View]:
    analysis = study.analysis
    return {
        "All years": lambda: views.all_years(analysis, study.truth),
        "Forecast": lambda: views.forecast_details(analysis),
        "Past misses": lambda: views.errors(analysis),
        "Predictors": lambda: views.predictors(analysis),
        "Year effects": lambda: views.year_effects(analysis),
        "Biomass": lambda: biomass(study),
    }


WEIGHTS = Topic(
    name="weights",
    title="Weight-at-age predictor",
    menu_label="Weights",
    script="pages/weight_at_age.py",
    question="What will fish of each age weigh this year?",
    needs="Mean catch weights by year and age. Survey weights and numbers at age are optional.",
    credit="Magnusson (2012), Icelandic saithe: New model to predict current weight at age.",
    analysed_tables=("catch_weights", "survey_weights"),
    analysed=_analysed,
    views=_views,
    report_views=lambda study: ["Forecast", "Biomass"] if "numbers" in study.work.tables else ["Forecast"],
    python=lambda work: ["print(result.comparison.to_string())", "print(result.forecast().to_string())"],
)
