"""The index combiner."""

from __future__ import annotations

from typing import TYPE_CHECKING

from fishidx_core import indices
from fishidx_core.display.results import Summary
from fishidx_core.indices import views
from fishidx_core.topics.topic import Runner, Slot, Study, Topic, View

if TYPE_CHECKING:
    from fishidx_core.topics.workspace import Workspace


class IndexStudy(Study):
    def __init__(self, topic: Topic[Study], work: Workspace, run: Runner) -> None:
        super().__init__(topic, work, run)
        self.analysis = run(indices.analyse, work.tables["indices"], work.tables.get("cvs"), work.indices)

    def summary(self) -> Summary:
        comparison = self.run(indices.compare_methods, self.analysis, self.work.display.validate_bayesian)
        return views.summarise(self.analysis, comparison, self.truth)

    def views(self) -> dict[str, View]:
        analysis, run = self.analysis, self.run
        found: dict[str, View] = {
            "Combined index": lambda: views.combined_table(analysis),
            "Which to trust": lambda: views.trust(analysis),
            "All methods": lambda: views.methods(analysis, *run(indices.all_methods, analysis)),
            "Leave one out": lambda: views.without_each(analysis, *run(indices.leave_one_out, analysis)),
            f"Newest {analysis.series.axis}": lambda: views.newest(analysis),
        }
        if analysis.trend.chains:
            found["Yearly changes"] = lambda: views.changes(analysis)
            found["Sampling checks"] = lambda: views.sampling(analysis)
        return found

    def report_views(self) -> list[str]:
        return ["Combined index", "Which to trust"]

    @staticmethod
    def python(work: Workspace) -> list[str]:
        return ["print(result.combined)", f"print(compare_methods(result, {work.display.validate_bayesian}))"]


INDICES = Topic(
    name="indices",
    title="Index combiner",
    menu_label="Indices",
    script="pages/index_combiner.py",
    question="Is the stock going up or down, and which surveys should we believe?",
    needs="Two or more abundance indices by year, with CVs if you have them.",
    credit=(
        "Evans and Nakashima (2002), ICES Journal of Marine Science 59: 1116–1119; "
        "Conn (2008), SEDAR-17-AW-06. The level model follows Conn (2010)."
    ),
    slots={"indices": Slot("indices", "Indices"), "cvs": Slot("cvs", "CVs or standard errors")},
    inputs=("indices", "cvs"),
    samples=({"indices": "simulated_indices"},),
    fresh={"indices": indices.Settings()},
    study_type=IndexStudy,
)
