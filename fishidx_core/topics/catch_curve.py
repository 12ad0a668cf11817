"""The catch curve explorer."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

import pandas as pd

from fishidx_core import catch_curve
from fishidx_core.catch_curve.analysis import explained
from fishidx_core.catch_curve.fitting import fit
from fishidx_core.catch_curve.models import model
from fishidx_core.catch_curve.models.cases import CASES, NUMBERS, CaseFit
from fishidx_core.catch_curve.models.classic import version_1_ages
from fishidx_core.catch_curve.prepare.sample import SampleKey, series
from fishidx_core.catch_curve.present import comparison, composition_figures, figures, poll, views
from fishidx_core.catch_curve.settings import as_in_version_1, as_in_version_2
from fishidx_core.catch_curve.validation import for_validating, retrospective
from fishidx_core.data.truth import adult_mortality
from fishidx_core.display.comparison import Comparison
from fishidx_core.display.hindsight import Forecasts
from fishidx_core.display.poll import Poll
from fishidx_core.display.results import Block, Findings, Option, Picture
from fishidx_core.display.text import span
from fishidx_core.errors import InputError, require
from fishidx_core.statistics.retrospective import Retrospective
from fishidx_core.topics.topic import ModelStudy, Runner, Topic, View
from fishidx_core.topics.workspace import Workspace


def analysis_of(work: Workspace, run: Runner) -> catch_curve.Analysis:
    settings = work.catch_curve
    return run(explained, run(fit, work.tables["ages"], settings.for_fitting), settings)


class CatchCurveStudy(ModelStudy):
    """`model` is the row on show. `fit` is that too if it is one of the paper's, and otherwise the best of those."""

    def __init__(self, topic: Topic, work: Workspace, run: Runner) -> None:
        super().__init__(topic, work, run)
        self.analysis = analysis = analysis_of(work, run)
        # Work saved in format 1 could picture one model under the average's answer.
        pictured = work.display.catch_model or ""
        self.model = pictured if pictured in analysis.fits else analysis.model

    @cached_property
    def errors(self) -> str:
        """Of the cases that are listed first: those of the case on show, or else the last chosen, or the best's."""
        fits, chosen = self.analysis.fits, self.work.catch_curve.errors
        if self.model not in fits and chosen and chosen in {CASES[key].errors for key in fits}:
            return chosen
        return self.analysis.fit_named(self.model).errors.name

    def by_errors(self) -> dict[str, str]:
        """The model that each choice of errors shows: the case on show where it can, or else the best."""
        keys = comparison.model_keys(self.analysis)
        same_case = [key for key in keys if key in CASES and NUMBERS[key] == NUMBERS.get(self.model)]
        found: dict[str, str] = {}
        for key in (self.model, *same_case, *keys):
            found.setdefault(model(key).errors, key)
        return dict(sorted(found.items()))

    @cached_property
    def fit(self) -> CaseFit:
        fits, keys = self.analysis.fits, comparison.model_keys(self.analysis, self.errors)
        return fits[next(key for key in (self.model, *keys) if key in fits)]

    @cached_property
    def validation(self) -> catch_curve.Validation:
        return self.run(catch_curve.validate, self.analysis.table, for_validating(self.work.catch_curve))

    def findings(self) -> Findings:
        return self.analysis.findings

    def true_answer(self, truth: pd.DataFrame) -> str:
        adults, (first, last) = adult_mortality(truth), self.analysis.years or (0, 0)
        mean = adults.reindex(range(first, last + 1)).bfill().mean()
        return f"Simulated truth: adult Z averaged {mean:.2f} in {span(first, last)}, and ended at {adults[last]:.2f}."

    def picture(self) -> Picture:
        return figures.picture(self.analysis, self.model)

    def comparison(self) -> Comparison:
        return self._comparison

    @cached_property
    def _comparison(self) -> Comparison:
        return comparison.comparison(self.analysis, self.validation, self.model, self.errors)

    def showing(self, key: str) -> Workspace:
        errors = CASES[key].errors if key in CASES else self.errors
        settings = replace(self.work.catch_curve, errors=errors, model=None if key == self.analysis.lead else key)
        return self.work.changed("catch_curve", settings).changed("display.catch_model", None)

    def forecasts(self) -> Forecasts:
        return comparison.forecasts(self.validation)

    def retrospective(self) -> Retrospective:
        return self.run(retrospective, self.analysis)

    def poll(self) -> Poll:
        return self.run(poll.poll, self.analysis)

    def assuming(self, answers: Mapping[str, str]) -> Workspace:
        return self.work.changed("catch_curve", poll.assuming(self.analysis, answers))

    def options(self) -> list[Option]:
        return views.options(self.analysis, self.errors)

    def views(self) -> dict[str, View]:
        analysis, work, display = self.analysis, self.work, self.work.display
        found: dict[str, View] = {
            "All years": lambda: composition_figures.stills(analysis, self.fit, display.ternary_breaks),
            "The fit": lambda: views.fit_details(analysis, self.fit),
            "Fishing's share": lambda: views.fishing(analysis),
            "Z by year": self._by_year,
            "Classic estimates": lambda: views.classic(analysis, display.classic_ages),
        }
        if work.pinned:
            found["Pinned designs"] = lambda: views.pinned_designs(
                self.run(catch_curve.compare_designs, analysis.table, work.pinned)
            )
        if other := display.other_sample:
            found["Two years"] = lambda: [*self.two_years(other), *self.two_years_by_model(other)]
        return found

    def _by_year(self) -> list[Block]:
        require(self.analysis.data.sample.year, "The file has no years.")
        key = self.fit.name if model(self.model).uses_design else self.model
        return views.by_year(self.run(catch_curve.mortality_by_year, self.analysis, key, self.work.pinned), self.truth)

    def two_years(self, other: SampleKey) -> list[Block]:
        arguments = self.analysis, self.fit.name, other, self.work.pinned, self.work.display.posterior_draws
        return views.two_years(self.run(catch_curve.compare_years, *arguments))

    def two_years_by_model(self, other: SampleKey) -> list[Block]:
        arguments = self.analysis, other, self.work.pinned, self.work.display.posterior_draws
        return views.two_years_by_model(self.run(catch_curve.compare_years_by_model, *arguments))

    def report_views(self) -> list[str]:
        left_out = ["The fit", "Z by year", *([] if self.analysis.fishing else ["Fishing's share"])]
        return [name for name in self.views() if name not in left_out]

    @staticmethod
    def python(work: Workspace) -> list[str]:
        display, settings = work.display, work.catch_curve
        ages = display.classic_ages
        lines = [
            "print(result.headline)",
            "print(result.comparison)",
            "print(result.averaged_z)",
            "print(validate(result.table, settings).scores)",
        ]
        with suppress(InputError):  # The report then says why there is no result.
            if settings.suggestion == "version 1" and not ages:
                ages = version_1_ages(series(work.tables["ages"], settings.year, settings.source)[-1])
        lines.append(f"print(classic_estimates(result.data.sample, {ages}))")
        if settings.life != catch_curve.Life():
            lines.append("print(result.fishing)")
        if work.pinned:
            lines.append("print(compare_designs(result.table, work.pinned))")
        if other := display.other_sample:
            lines += [
                f"changes = compare_years_by_model(result, {other}, work.pinned, {display.posterior_draws})",
                "for model, change in changes.items():",
                '    print(model, change.table, sep="\\n")',
            ]
        return lines


def _as_stored(work: Workspace, change: Callable[[catch_curve.Settings], catch_curve.Settings]) -> Workspace:
    pinned = tuple(replace(one, settings=change(one.settings)) for one in work.pinned)
    return replace(work, catch_curve=change(work.catch_curve), pinned=pinned)


CATCH_CURVE = Topic(
    name="catch_curve",
    title="Catch curve explorer",
    menu_label="Catch curve",
    script="pages/catch_curve.py",
    question="How many fish die each year, judging by the ages in the catch?",
    needs="Numbers of fish at each age, for one year or many.",
    credit="Schnute and Haigh (2007), ICES Journal of Marine Science 64: 218–233; random year classes: Millar (2015).",
    analysed_slots=("ages",),
    study_type=CatchCurveStudy,
    as_in_version_1=lambda work: _as_stored(work, as_in_version_1),
    as_in_version_2=lambda work: _as_stored(work, partial(as_in_version_2, table=work.tables["ages"])),
)
