"""The year-class curve model selector."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from fishidx_core import year_class
from fishidx_core.display.results import Option, Summary
from fishidx_core.topics.story import true_mortality
from fishidx_core.topics.topic import Runner, Slot, Study, Topic, View
from fishidx_core.year_class import views

if TYPE_CHECKING:
    from fishidx_core.topics.workspace import Workspace


class YearClassStudy(Study):
    def __init__(self, topic: Topic[Study], work: Workspace, run: Runner) -> None:
        super().__init__(topic, work, run)
        self.analysis = run(year_class.analyse, work.tables["cpue"], work.year_class)
        self.fit = self.analysis.fit_named(work.display.year_class_model)

    def summary(self) -> Summary:
        display = self.work.display
        return views.summarise(
            self.analysis, display.year_class_model, display.mortality_age, self.work.all_credibility
        )

    def true_answer(self, truth: pd.DataFrame) -> str:
        return true_mortality(truth, self.analysis.best.basis.last_year)

    def options(self) -> list[Option]:
        return views.options(self.analysis)

    def views(self) -> dict[str, View]:
        fit, age = self.fit, self.work.display.mortality_age
        return {
            "Averaged Z": lambda: [views.averaged_mortality(self.analysis, age)],
            "Recruitment and Z": lambda: views.stock(fit, age, self.truth),
            "Next year": lambda: views.next_year(fit),
        }

    def report_views(self) -> list[str]:
        return list(self.views())

    @staticmethod
    def python(work: Workspace) -> list[str]:
        display = work.display
        return [
            "print(result.comparison)",
            f"fit = result.fit_named({display.year_class_model!r})",
            f"print(mortality(fit, age={display.mortality_age}))",
            "print(recruitment(fit))",
            f"print(result.averaged_mortality(age={display.mortality_age}))",
        ]


YEAR_CLASS = Topic(
    name="year_class",
    title="Year-class curve model selector",
    menu_label="Year classes",
    script="pages/year_class_curves.py",
    question="How fast do year classes fade, and which picture of the surveys is most believable?",
    needs="Catch rates by fleet, year and age.",
    credit="Cotter, Mesnil and Piet (2007), ICES Journal of Marine Science 64: 234–247.",
    slots={"cpue": Slot("cpue", "Catch rates at age"), "stock_weights": Slot("weights", "Weights at age")},
    inputs=("cpue",),
    samples=({"cpue": "simulated_cpue", "stock_weights": "simulated_catch_weights"},),
    fresh={"year_class": year_class.Settings(), "credibility": {}}
    | {f"display.{name}": None for name in ("year_class_model", "mortality_age")},
    study_type=YearClassStudy,
)
