"""The year-class curve model selector."""

from dataclasses import replace

import pandas as pd

from fishidx_core import InputError, whole_stock, year_class
from fishidx_core.data.samples import adult_mortality
from fishidx_core.display.results import LEVELS, Block, Caution, Findings, Picture
from fishidx_core.display.text import listed, span
from fishidx_core.topics import whole_stock as stock_page
from fishidx_core.topics.natural_mortality import natural_mortality
from fishidx_core.topics.topic import Runner, Study, Topic, View
from fishidx_core.topics.workspace import Workspace
from fishidx_core.year_class.analysis import Analysis, analysed
from fishidx_core.year_class.catch import Whole, as_chosen
from fishidx_core.year_class.fitting import posed
from fishidx_core.year_class.present import views


def in_force(work: Workspace) -> year_class.Settings:
    """With M from wherever it was given. The catch is used once there is an M, unless it is ruled out."""
    settings, m = work.year_class, natural_mortality(work)
    used = bool(settings.use_catch is not False and m and "catch" in work.tables and settings.about_now)
    return replace(settings, natural_mortality=m.value if m else None, use_catch=used)


def whole(work: Workspace) -> Whole:
    """What the Stock page fits."""
    return work.stock, stock_page.in_force(work)


def _analysed(work: Workspace, run: Runner) -> Analysis:
    settings, table = in_force(work), work.tables["cpue"]
    fitted: whole_stock.Analysis | str | None = None
    if settings.use_catch:
        try:
            fitted = stock_page.fitted(*as_chosen(whole(work), table, settings), run)
        except InputError as refusal:
            fitted = str(refusal)
    return run(analysed, table, settings, run(posed, table, settings.for_fitting, fitted))


def _findings(study: Study[Analysis]) -> Findings:
    m = natural_mortality(study.work)
    found = m.findings(bool(study.work.year_class.greatest_age) and m.by_age is not None) if m else Findings("")
    fit, own = study.analysis.catch_fit, whole(study.work)
    notes = [] if fit and m and m.by_age is not None else list(found.notes)  # That fit says how it reads the file.
    for level in LEVELS:
        rated = (
            f"{key} ({one.reason})" if one.reason else key
            for key, one in study.work.all_credibility.items()
            if one.level == level
        )
        notes += [f"Rated {level} for credibility: {keys}." for keys in [listed(rated)] if keys]
    apart = Caution("The fleets or assumptions chosen here are not the Stock page's, so its F may differ.")
    differs = bool(fit and (fit.solved.stock, fit.solved.settings) != own)
    return replace(found, warnings=found.warnings + (apart,) * differs, notes=tuple(notes))


def _true_answer(study: Study[Analysis], truth: pd.DataFrame) -> str:
    first, last = study.analysis.headline_years
    z = adult_mortality(truth).loc[first:last]
    return (
        f"Simulated truth: adults had a mean Z of {z.mean():.2f} over {span(first, last)}, "
        f"from {z.iloc[0]:.2f} at the start to {z.iloc[-1]:.2f} at the end."
    )


def fan(analysis: Analysis) -> Picture:
    return views.fan(analysis.fit, analysis.settings.followed or views.worth_following(analysis))


def under_the_fan(study: Study[Analysis]) -> list[Block]:
    blocks, weights = views.stock(study.analysis, study.truth), study.work.tables.get("stock_weights")
    try:
        return blocks + (
            views.biomass(study.analysis.fit, weights) if weights else ["Add weights at age for a biomass index."]
        )
    except InputError as error:
        return [*blocks, str(error)]


def _views(study: Study[Analysis]) -> dict[str, View]:
    analysis = study.analysis
    return {
        "All years": lambda: [fan(analysis).exhibit, *under_the_fan(study)],
        "Fleets": lambda: views.fleets(analysis),
        "Errors": lambda: views.errors(study.run(year_class.compare_errors, analysis)),
        "Next year": lambda: views.next_year(analysis.fit),
        "Averaged": lambda: views.averaged(analysis, study.truth),
        "Coefficients": lambda: views.coefficients(analysis.fit),
    }


def _whole_in_python(work: Workspace) -> str:
    filled = vars(stock_page.in_force(work)).items() - vars(work.whole_stock).items()
    own = "work" + "".join(f".changed('whole_stock.{name}', {value!r})" for name, value in sorted(filled))
    return f", whole=(work.stock, {own}.whole_stock)" * bool(in_force(work).use_catch)


def _python(work: Workspace) -> list[str]:
    return [
        "print(result.headline.sentence)",
        "print(result.comparison)",
        *["print(result.fishing.sentence if result.fishing else result.why_no_catch_fit)"]
        * bool(in_force(work).use_catch),
        "print(mortality(result.fit, 'year', settings.age))",
        "print(recruitment(result.fit))",
    ]


YEAR_CLASS = Topic(
    name="year_class",
    title="Year-class curve model selector",
    menu_label="Year classes",
    script="pages/year_class_curves.py",
    question="How fast are fish dying now, and which model should we believe?",
    needs="Catch rates by fleet, year and age.",
    credit="Cotter, Mesnil and Piet (2007), ICES Journal of Marine Science 64: 234–247.",
    analysed_tables=("cpue",),
    analysed=_analysed,
    views=_views,
    report_views=lambda study: ["All years", "Fleets", "Next year"],
    python=_python,
    findings=_findings,
    true_answer=_true_answer,
    settings_in_force=in_force,
    more_arguments=_whole_in_python,
)
