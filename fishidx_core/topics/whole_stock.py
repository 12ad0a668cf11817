"""The whole stock."""

from contextlib import suppress
from dataclasses import replace

from fishidx_core import InputError, whole_stock
from fishidx_core.data.stock import Stock
from fishidx_core.display.results import Headline
from fishidx_core.topics.natural_mortality import natural_mortality
from fishidx_core.topics.topic import Runner, Study, Topic, View
from fishidx_core.topics.workspace import Workspace
from fishidx_core.whole_stock.analysis import Analysis, analysed
from fishidx_core.whole_stock.prepare import series_of
from fishidx_core.whole_stock.present import views
from fishidx_core.whole_stock.validation import StockProblem, posed
from fishidx_core.year_class.analysis import analysed as year_classes
from fishidx_core.year_class.fitting import posed as posed_year_classes


def in_force(work: Workspace) -> whole_stock.Settings:
    """With an M that was typed or estimated on any page. The fit takes a file's itself, by year and age."""
    m, settings = natural_mortality(work), work.whole_stock
    still_there = tuple(name for name in settings.left_out if name in series_of(work.stock))
    return replace(settings, natural_mortality=float(m.value) if m and m.by_age is None else None, left_out=still_there)


def _problem(stock: Stock, settings: whole_stock.Settings, run: Runner) -> StockProblem:
    as_recorded = run(posed, stock, settings.as_recorded.for_fitting)
    return as_recorded if settings == settings.as_recorded else run(posed, stock, settings.for_fitting, as_recorded)


def problem_of(work: Workspace, run: Runner) -> StockProblem:
    return _problem(work.stock, in_force(work), run)


def fitted(stock: Stock, settings: whole_stock.Settings, run: Runner, alone: Headline | None = None) -> Analysis:
    """Every page asks here, so that the stock is fitted once."""
    return run(analysed, stock, settings, _problem(stock, settings, run), alone)


def _surveys_alone(work: Workspace, run: Runner) -> Headline | None:
    with suppress(InputError):
        if table := work.tables.get("cpue"):
            settings = replace(work.year_class.led_by("state-space"), use_catch=False, natural_mortality=None)
            settings = settings.with_defaults("unrecorded")
            return run(
                year_classes, table, settings, run(posed_year_classes, table, settings.for_fitting, None)
            ).headline
    return None


def analysis_of(work: Workspace, run: Runner) -> Analysis:
    return fitted(work.stock, in_force(work), run, _surveys_alone(work, run))


def _views(study: Study[Analysis]) -> dict[str, View]:
    return {
        "All years": lambda: views.all_years(study.analysis, study.truth),
        "Residuals": lambda: views.residuals(study.analysis),
        "Earlier fits": lambda: views.earlier_fits(study.analysis),
        "At age": lambda: views.at_age(study.analysis),
    }


WHOLE_STOCK = Topic(
    name="whole_stock",
    title="The whole stock",
    menu_label="Stock",
    script="pages/whole_stock.py",
    question="How many fish are there, and how hard are they fished?",
    needs="The catch in numbers at age, with a survey or an index, and natural mortality.",
    credit="A state-space model of the kind of Nielsen and Berg (2014), Fisheries Research 158: 96–101.",
    analysed_tables=(),
    analysed=analysis_of,
    views=_views,
    report_views=lambda study: ["All years", "Residuals", "Earlier fits"],
    python=lambda work: ["print(result.headline.sentence)", "print(result.by_year())", "print(result.comparison)"],
    settings_in_force=in_force,
)
