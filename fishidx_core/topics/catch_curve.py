"""The catch curve explorer."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pandas as pd

from fishidx_core import catch_curve
from fishidx_core.catch_curve import views
from fishidx_core.display.results import Option, Summary
from fishidx_core.topics.story import true_mortality
from fishidx_core.topics.topic import Runner, Slot, Study, Topic, View

if TYPE_CHECKING:
    from fishidx_core.topics.workspace import Workspace


class CatchCurveStudy(Study):
    def __init__(self, topic: Topic[Study], work: Workspace, run: Runner) -> None:
        super().__init__(topic, work, run)
        self.analysis = run(catch_curve.analyse, work.tables["ages"], work.catch_curve)
        self.fit = self.analysis.fit_named(work.display.catch_model)

    def summary(self) -> Summary:
        return views.summarise(self.analysis, self.work.display.catch_model)

    def true_answer(self, truth: pd.DataFrame) -> str:
        return true_mortality(truth, self.analysis.data.sample.year)

    def options(self) -> list[Option]:
        return views.options(self.analysis, self.work.display.catch_model)

    def views(self) -> dict[str, View]:
        analysis, work, display = self.analysis, self.work, self.work.display
        found: dict[str, View] = {
            "All years": lambda: [views.bubbles(analysis)],
            "Classic estimates": lambda: views.classic(analysis, display.classic_ages),
        }
        if work.pinned:
            found["Pinned designs"] = lambda: views.pinned_designs(
                self.run(catch_curve.compare_designs, analysis.table, work.pinned)
            )
        if other := display.other_sample:
            found["Two years"] = lambda: views.two_years(
                self.run(
                    catch_curve.compare_years, analysis, self.fit.name, other, work.pinned, display.posterior_draws
                )
            )
        return found

    def report_views(self) -> list[str]:
        return list(self.views())

    @staticmethod
    def python(work: Workspace) -> list[str]:
        display = work.display
        lines = ["print(result.comparison)", "print(result.averaged_z)"]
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


CATCH_CURVE = Topic(
    name="catch_curve",
    title="Catch curve explorer",
    menu_label="Catch curve",
    script="pages/catch_curve.py",
    question="How many fish die each year, judging by the ages in one year's catch?",
    needs="Numbers of fish at each age, for one year or many.",
    credit="Schnute and Haigh (2007), ICES Journal of Marine Science 64: 218–233.",
    slots={"ages": Slot("ages", "Age samples")},
    inputs=("ages",),
    samples=({"ages": "simulated_ages"},),
    fresh={"catch_curve": catch_curve.Settings()}
    | {f"display.{name}": None for name in ("catch_model", "ternary_breaks", "classic_ages", "other_sample")},
    study_type=CatchCurveStudy,
    view_settings=("display.ternary_breaks", "display.classic_ages", "display.other_sample"),
)
