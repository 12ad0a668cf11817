"""The catch curve explorer, for a sample of lengths."""

from fishidx_core import lengths
from fishidx_core.catch_curve.natural import Life, fishing_share
from fishidx_core.display.results import Findings
from fishidx_core.lengths.analysis import Analysis
from fishidx_core.lengths.present import views
from fishidx_core.topics.catch_curve import CATCH_CURVE, true_deaths
from fishidx_core.topics.natural_mortality import rough_natural_mortality
from fishidx_core.topics.topic import Runner, Study, Topic, View
from fishidx_core.topics.workspace import Workspace


def analysis_of(work: Workspace, run: Runner) -> Analysis:
    return run(lengths.analyse, work.tables["lengths"], work.lengths)


def _findings(study: Study[Analysis]) -> Findings:
    m = rough_natural_mortality(study.work)
    share = fishing_share(study.analysis.headline, Life(m=m.value, m_sd=m.sd)) if m else None
    return Findings("", notes=(m.sentence,), aside=share.brief) if m and share else Findings("")


def _views(study: Study[Analysis]) -> dict[str, View]:
    analysis = study.analysis
    return {
        "The curve": lambda: views.curve(analysis),
        "What moves Z": lambda: views.what_moves_z(analysis),
        "Growth": lambda: views.growth(analysis.problem.growth, analysis.table, analysis.settings.source),
        "All years": lambda: views.by_year(analysis),
        "The classes": lambda: views.class_table(analysis),
    }


LENGTHS = Topic(
    name="lengths",
    title=CATCH_CURVE.title,
    menu_label=CATCH_CURVE.menu_label,
    script=CATCH_CURVE.script,
    question="How many fish die each year, judging by the lengths in the catch?",
    needs="Lengths of fish, with some ages or a growth curve.",
    credit="Pauly (1983), FAO Fisheries Technical Paper 234; mean length: Beverton and Holt (1956).",
    analysed_tables=("lengths",),
    analysed=analysis_of,
    views=_views,
    report_views=lambda study: [
        name for name in study.views() if name != "All years" or study.analysis.problem.years[1:]
    ],
    python=lambda work: ["print(result.headline)", "print(result.comparison)", "print(result.by_linf())"],
    findings=_findings,
    true_answer=lambda study, truth: true_deaths(study.analysis.headline, truth),
)
