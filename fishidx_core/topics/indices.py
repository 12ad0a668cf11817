"""The index combiner."""

from fishidx_core import indices
from fishidx_core.indices.analysis import Analysis, analysed
from fishidx_core.indices.prepare import posed, with_question
from fishidx_core.indices.present import views
from fishidx_core.indices.refits import sampled
from fishidx_core.topics.topic import Runner, Study, Topic, View
from fishidx_core.topics.workspace import Workspace

PROCESS_ERRORS = "Process errors"


def in_force(work: Workspace) -> indices.Settings:
    table = work.tables.get("indices")
    return with_question(work.indices, table, work.tables.get("stock_weights")) if table else work.indices


def _analysed(work: Workspace, run: Runner) -> Analysis:
    tables, settings = (
        (work.tables["indices"], work.tables.get("cvs"), work.tables.get("stock_weights")),
        in_force(work),
    )
    return run(analysed, *tables, settings, run(posed, *tables, settings.for_fitting, work.tables.get("maturity")))


def _views(study: Study[Analysis]) -> dict[str, View]:
    analysis, run = study.analysis, study.run
    found: dict[str, View] = {"All years": lambda: views.all_years(analysis, study.truth)}
    found[PROCESS_ERRORS] = lambda: ["One index has nothing to be checked against, so its process error is unknown."]
    if len(analysis.series.names) > 1:
        found[PROCESS_ERRORS] = lambda: views.process_errors(analysis, *run(sampled, analysis))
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
    wanted += [PROCESS_ERRORS] * (study.analysis.trend.chains is not None)
    return [name for name in wanted if name in study.views()]


def _more_arguments(work: Workspace) -> str:
    named = {"weights": "stock_weights", "maturity": "maturity"}
    return "".join(f", {name}=work.tables[{role!r}]" for name, role in named.items() if role in work.tables)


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
    analysed=_analysed,
    more_arguments=_more_arguments,
    settings_in_force=in_force,
    views=_views,
    report_views=_report_views,
    python=lambda work: [
        "print(result.headline.sentence)",
        "print(result.combined)",
        "print(compare_methods(result))",
    ],
)
