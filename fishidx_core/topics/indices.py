"""The index combiner."""

from contextlib import suppress

from fishidx_core import InputError, indices
from fishidx_core.display.results import Headline
from fishidx_core.indices.analysis import Analysis, analysed
from fishidx_core.indices.prepare import posed
from fishidx_core.indices.present import views
from fishidx_core.topics.topic import Runner, Study, Topic, View
from fishidx_core.topics.workspace import Workspace


def _analysed(work: Workspace, run: Runner, settings: indices.Settings) -> Analysis:
    tables = work.tables["indices"], work.tables.get("cvs"), work.tables.get("stock_weights")
    return run(analysed, *tables, settings, run(posed, *tables, settings.for_fitting))


def stock_trend(study: Study[Analysis]) -> Headline | None:
    """Whether the stock is up or down, even while the page shows year classes. None if the data can't say."""
    found = study.analysis
    if found.subject == "year classes":
        with suppress(InputError):
            found = _analysed(study.work, study.run, found.settings.on_other_axis(found.surveys))
    return None if found.subject == "year classes" else found.headline


def _views(study: Study[Analysis]) -> dict[str, View]:
    analysis, run = study.analysis, study.run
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


def _report_views(study: Study[Analysis]) -> list[str]:
    wanted = ["All years", "Which to trust", *["Two-over-three ratio"] * (study.analysis.ratio is not None)]
    return [name for name in wanted if name in study.views()]


def _python(work: Workspace) -> list[str]:
    weighed = "result = analyse(result.table, result.cvs, settings, weights=work.tables['stock_weights'])"
    printed = ["print(result.headline.sentence)", "print(result.combined)", "print(compare_methods(result))"]
    return [weighed] * ("stock_weights" in work.tables) + printed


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
    analysed_tables=("indices", "cvs"),
    analysed=lambda work, run: _analysed(work, run, work.indices),
    views=_views,
    report_views=_report_views,
    python=_python,
)
