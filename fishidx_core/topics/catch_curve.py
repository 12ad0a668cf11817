"""The catch curve explorer."""

from dataclasses import replace

import pandas as pd

from fishidx_core import catch_curve
from fishidx_core.catch_curve.analysis import Analysis, analysed
from fishidx_core.catch_curve.present import views
from fishidx_core.catch_curve.present.all_years import stills
from fishidx_core.catch_curve.sample import SampleKey
from fishidx_core.catch_curve.validation import posed
from fishidx_core.data.samples import adult_mortality
from fishidx_core.display.results import Block, Findings, Headline
from fishidx_core.display.text import span
from fishidx_core.errors import require
from fishidx_core.topics.natural_mortality import NaturalMortality, life_history, natural_mortality, typed_m
from fishidx_core.topics.table_facts import plus_group_said
from fishidx_core.topics.topic import Runner, Study, Topic, View
from fishidx_core.topics.workspace import Workspace


def borrowed_m(work: Workspace) -> NaturalMortality | None:
    """The stock's M, where it is better than what this page's own life history gives."""
    m = natural_mortality(work)
    is_better = m and (typed_m(work) or m.by_age is not None)
    return m if is_better and not work.catch_curve.life.m else None


def in_force(work: Workspace) -> catch_curve.Settings:
    """With the stock's M, and what the user says of the file's last age."""
    settings, m, plus = work.catch_curve, borrowed_m(work), plus_group_said(work, "age_samples")
    if plus is not None and settings.oldest_age == "auto":
        settings = replace(settings, oldest_age="plus" if plus else "stops")
    life = life_history(work)
    return replace(settings, life=replace(life, m=m.value, m_sd=m.sd) if m else life)


def _findings(study: Study[Analysis]) -> Findings:
    m = borrowed_m(study.work)
    return m.findings(bool(study.work.catch_curve.life.greatest_age)) if m else Findings("")


def analysis_of(work: Workspace, run: Runner) -> Analysis:
    table, settings = work.tables["ages"], in_force(work)
    return run(analysed, table, settings, run(posed, table, settings.for_fitting))


def true_deaths(headline: Headline, truth: pd.DataFrame) -> str:
    adults, (first, last) = adult_mortality(truth), headline.years or (0, 0)
    mean = adults.reindex(range(first, last + 1)).bfill().mean()
    return f"Simulated truth: adult Z averaged {mean:.2f} in {span(first, last)}, and ended at {adults[last]:.2f}."


def _by_year(study: Study[Analysis]) -> list[Block]:
    analysis = study.analysis
    require(analysis.data.sample.year, "The file has no years.")
    key = analysis.case.name if analysis.model.uses_design else analysis.model.key
    return views.by_year(study.run(catch_curve.mortality_by_year, analysis, key, study.work.pinned), study.truth)


def two_years(study: Study[Analysis], other: SampleKey) -> list[Block]:
    arguments = study.analysis, study.analysis.case.name, other, study.work.pinned, study.work.display.posterior_draws
    return views.two_years(study.run(catch_curve.compare_years, *arguments))


def two_years_by_model(study: Study[Analysis], other: SampleKey) -> list[Block]:
    arguments = study.analysis, other, study.work.pinned, study.work.display.posterior_draws
    return views.two_years_by_model(study.run(catch_curve.compare_years_by_model, *arguments))


def _views(study: Study[Analysis]) -> dict[str, View]:
    analysis, pinned, display = study.analysis, study.work.pinned, study.work.display
    found: dict[str, View] = {
        "All years": lambda: stills(analysis, analysis.case, display.ternary_breaks),
        "Four cases": lambda: views.four_cases(analysis),
        "The fit": lambda: views.fit_details(analysis),
        "Fishing's share": lambda: views.fishing(analysis),
        "Z by year": lambda: _by_year(study),
        "Classic estimates": lambda: views.classic(analysis, display.classic_ages),
    }
    if pinned:
        found["Pinned designs"] = lambda: views.pinned_designs(
            study.run(catch_curve.compare_designs, analysis.table, pinned)
        )
    if other := display.other_sample:
        found["Two years"] = lambda: [*two_years(study, other), *two_years_by_model(study, other)]
    return found


def _report_views(study: Study[Analysis]) -> list[str]:
    left_out = ["The fit", "Z by year", *([] if study.analysis.fishing else ["Fishing's share"])]
    return [name for name in study.views() if name not in left_out]


def _python(work: Workspace) -> list[str]:
    lines = [
        "print(result.headline)",
        "print(result.comparison)",
        "print(result.averaged_z)",
        "print(validate(result.table, settings).scores)",
        f"print(classic_estimates(result.data.sample, {work.display.classic_ages}))",
        *["print(result.fishing)"] * (in_force(work).life != catch_curve.Life()),
        *["print(compare_designs(result.table, work.pinned))"] * bool(work.pinned),
    ]
    if other := work.display.other_sample:
        lines += [
            f"changes = compare_years_by_model(result, {other}, work.pinned, {work.display.posterior_draws})",
            "for model, change in changes.items():",
            '    print(model, change.table, sep="\\n")',
        ]
    return lines


CATCH_CURVE = Topic(
    name="catch_curve",
    title="Catch curve explorer",
    menu_label="Catch curve",
    script="pages/catch_curve.py",
    question="How many fish die each year, judging by the ages in the catch?",
    needs="The ages or the lengths of a sample of fish, for one year or many.",
    credit="Schnute and Haigh (2007), ICES Journal of Marine Science 64: 218–233; random year classes: Millar (2015).",
    analysed_tables=("ages",),
    settings_in_force=in_force,
    analysed=analysis_of,
    views=_views,
    report_views=_report_views,
    python=_python,
    findings=_findings,
    true_answer=lambda study, truth: true_deaths(study.analysis.headline, truth),
)
