"""The index combiner."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from fishidx_core import InputError, indices
from fishidx_core.aliases import Progress, no_progress
from fishidx_core.data import Table
from fishidx_core.display.comparison import Comparison
from fishidx_core.display.headline import Headline
from fishidx_core.display.hindsight import Forecasts
from fishidx_core.display.poll import Poll
from fishidx_core.display.results import Findings, Option, Picture
from fishidx_core.indices.present import comparison, poll, views
from fishidx_core.indices.settings import with_default_model
from fishidx_core.indices.validation import forward
from fishidx_core.statistics.retrospective import Retrospective
from fishidx_core.topics.topic import ModelStudy, Runner, Topic, View
from fishidx_core.topics.workspace import Workspace


def _analysed(
    table: Table, cvs: Table | None, weights: Table | None, settings: indices.Settings, progress: Progress = no_progress
) -> indices.Analysis:
    return indices.analyse(table, cvs, settings, progress, weights)


def switched_axis(settings: indices.Settings, table: Table) -> indices.Settings:
    """From year classes to years, or back. The years then mean something else, and other ages and models suit."""
    own, surveys = with_default_model(settings), set(table.frame["index"])
    own = replace(own, left_out=tuple(name for name in own.left_out if name in surveys), values_left_out=())
    return replace(own, compared=None, ages=indices.Settings.ages, by_year_class=not own.by_year_class)


class IndexStudy(ModelStudy):
    def __init__(self, topic: Topic, work: Workspace, run: Runner) -> None:
        super().__init__(topic, work, run)
        tables = work.tables
        self.analysis = run(_analysed, tables["indices"], tables.get("cvs"), tables.get("index_weights"), work.indices)

    @cached_property
    def _validation(self) -> forward.Validation:
        series, settings = self.analysis.series, forward.batch_settings(self.analysis.used)
        done = [self.run(forward.validate_batch, series, batch, settings) for batch in forward.batches(self.analysis)]
        return self.run(forward.Validation, self.analysis, sum(done, ()))

    def findings(self) -> Findings:
        return self.analysis.findings

    def stock_trend(self) -> Headline | None:
        """Whether the stock is up or down, even while the page shows year classes. None if the data can't say."""
        shown = self.analysis
        if shown.measure != "year classes":
            return shown.headline
        with suppress(InputError):
            whole = self.run(
                _analysed, shown.table, shown.cvs, shown.weights, switched_axis(shown.settings, shown.table)
            )
            return whole.headline if whole.measure != "year classes" else None
        return None

    def picture(self) -> Picture:
        return views.picture(self.analysis, self.truth)

    def comparison(self) -> Comparison:
        return self.run(comparison.comparison_of, self._validation)

    def showing(self, key: str) -> Workspace:
        return self.work.changed("indices", comparison.choosing(self._validation, key, self.work.indices))

    def forecasts(self) -> Forecasts:
        return Forecasts(comparison.relative_forecasts(self._validation), "index values, each index's average = 1")

    def retrospective(self) -> Retrospective:
        return self.run(indices.retrospective, self.analysis)

    def poll(self) -> Poll:
        return self.run(poll.poll_of, self.analysis)

    def assuming(self, answers: Mapping[str, str]) -> Workspace:
        return self.work.changed("indices", poll.assuming(self.analysis, answers))

    def options(self) -> list[Option]:
        return self.run(poll.options_of, self._validation)

    def views(self) -> dict[str, View]:
        analysis, run = self.analysis, self.run
        found: dict[str, View] = {"All years": lambda: views.all_years(analysis)}
        if len(analysis.series.names) > 1:
            found["Which to trust"] = lambda: views.trust(analysis)
            found["All methods"] = lambda: views.methods(analysis, *run(indices.all_methods, analysis))
            found["Leave one out"] = lambda: views.without_each(analysis, *run(indices.leave_one_out, analysis))
            found[f"Newest {analysis.series.axis}"] = lambda: views.newest(analysis)
        if analysis.series.axis == "year":
            found["Two-over-three ratio"] = lambda: views.advice(analysis)
        if analysis.trend.chains:
            found["Yearly changes"] = lambda: views.changes(analysis)
            found["Sampling checks"] = lambda: views.sampling(analysis)
        return found

    def report_views(self) -> list[str]:
        wanted = ["All years", "Which to trust", *["Two-over-three ratio"] * (self.analysis.ratio is not None)]
        return [name for name in wanted if name in self.views()]

    @staticmethod
    def python(work: Workspace) -> list[str]:
        weighed = "result = analyse(result.table, result.cvs, settings, weights=work.tables['index_weights'])"
        printed = ["print(result.headline.sentence)", "print(result.combined)", "print(compare_methods(result))"]
        return [weighed] * ("index_weights" in work.tables) + printed


INDICES = Topic(
    name="indices",
    title="Index combiner",
    menu_label="Indices",
    script="pages/index_combiner.py",
    question="Is the stock going up or down, and which surveys should we believe?",
    needs="One or more abundance indices by year, with CVs if you have them.",
    credit=(
        "Evans and Nakashima (2002), ICES Journal of Marine Science 59: 1116–1119; "
        "Conn (2008), SEDAR-17-AW-06. The level model follows Conn (2010), and the random walk rema and JARA."
    ),
    analysed_slots=("indices", "cvs"),
    study_type=IndexStudy,
)
