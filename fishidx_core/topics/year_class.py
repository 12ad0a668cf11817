"""The year-class curve model selector."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import pandas as pd

from fishidx_core import InputError, year_class
from fishidx_core.data.truth import adult_mortality
from fishidx_core.display.comparison import Comparison
from fishidx_core.display.hindsight import Forecasts
from fishidx_core.display.poll import Poll
from fishidx_core.display.results import Block, Caution, Findings, Option, Picture
from fishidx_core.display.text import span
from fishidx_core.statistics.retrospective import Retrospective
from fishidx_core.topics.natural_mortality import natural_mortality
from fishidx_core.topics.topic import ModelStudy, Runner, Study, Topic, View
from fishidx_core.topics.workspace import Workspace
from fishidx_core.year_class.fitting import with_candidates
from fishidx_core.year_class.present import comparison, poll, views
from fishidx_core.year_class.present.findings import findings
from fishidx_core.year_class.validation import refits


def with_catch(work: Workspace) -> Workspace:
    """With the catch in use, if it and M are there and nobody has ruled it out."""
    ready = "catch" in work.tables and work.year_class.use_catch is None and natural_mortality(work, "year_class")
    return work.changed("year_class.use_catch", True) if ready else work


def in_force(work: Workspace) -> year_class.Settings:
    """With M from wherever it was given. The catch is used when it is asked for, or when M was typed for it."""
    settings, m = work.year_class, natural_mortality(work, "year_class")
    wanted = bool(settings.natural_mortality) if settings.use_catch is None else settings.use_catch
    used = bool(wanted and m and "catch" in work.tables and settings.about_now)
    # Following another year class needs no new fit.
    return replace(settings, natural_mortality=m.value if m else None, use_catch=used, followed=None)


class YearClassStudy(ModelStudy):
    def __init__(self, topic: Topic[Study], work: Workspace, run: Runner) -> None:
        super().__init__(topic, work, run)
        settings = in_force(work)
        catch = work.tables["catch"] if settings.use_catch else None
        self._begun = run(year_class.Analysis.begun, work.tables["cpue"], settings, catch)
        self.key, self.age = work.display.year_class_model, work.display.mortality_age
        # Where the lead is a candidate and fits, the analysis can't fail later.
        lead, chosen = None if self.key else self._begun.lead, settings.candidates
        enough = lead and (chosen is None or lead.candidate in chosen or lead.candidate.key in settings.others_compared)
        self.answer = self._begun if enough else self.analysis
        """All that the headline needs, which is seldom the other models or any validation."""
        self.fit = self.answer.shown(self.key)

    @cached_property
    def analysis(self) -> year_class.Analysis:
        return self.run(with_candidates, self._begun)

    def findings(self) -> Findings:
        m = natural_mortality(self.work, "year_class")
        found = self.run(findings, self.answer, self.key, self.age, m.source if m else "")
        return replace(found, warnings=tuple(map(self._for_the_workspace, found.warnings)))

    def _for_the_workspace(self, caution: Caution) -> Caution:
        """A remedy must not store what `in_force` filled in."""
        if not (caution.remedy and isinstance(mended := caution.remedy.settings, year_class.Settings)):
            return caution
        own = self.work.year_class
        mended = replace(
            mended, natural_mortality=own.natural_mortality, use_catch=own.use_catch, followed=own.followed
        )
        return replace(caution, remedy=replace(caution.remedy, settings=mended))

    def picture(self) -> Picture:
        return views.deaths(self.answer, self.fit, self.age, self.truth)

    def fan(self) -> Picture:
        return views.fan(self.fit, self.work.year_class.followed or self.run(views.worth_following, self.answer))

    def comparison(self) -> Comparison:
        return self._comparison

    @cached_property
    def _comparison(self) -> Comparison:
        scores = self.run(comparison.scored, self.analysis, self.age)
        return comparison.on_show(self.analysis, scores, self.key, self.work.all_credibility)

    def showing(self, key: str) -> Workspace:
        chosen = key in self.analysis.fits and key != comparison.default_key(self.analysis)
        return self.work.changed("display.year_class_model", key if chosen else None)

    def forecasts(self) -> Forecasts:
        return comparison.forecasts(self.analysis)

    def retrospective(self) -> Retrospective:
        return self.run(refits.looking_back, self.analysis, self.key, self.age)

    def poll(self) -> Poll:
        return poll.poll(self.answer, self.key, self.age)

    def assuming(self, answers: Mapping[str, str]) -> Workspace:
        return self.work.changed("year_class", poll.assuming(self.work.year_class, answers))

    def options(self) -> list[Option]:
        return poll.options(self.analysis)

    def true_answer(self, truth: pd.DataFrame) -> str:
        first, last = self.answer.headline_years
        z = adult_mortality(truth).loc[first:last]
        return (
            f"Simulated truth: adults had a mean Z of {z.mean():.2f} over {span(first, last)}, "
            f"from {z.iloc[0]:.2f} at the start to {z.iloc[-1]:.2f} at the end."
        )

    def views(self) -> dict[str, View]:
        return {
            "All years": lambda: [self.fan().exhibit, *self.under_the_fan()],
            "Fleets": lambda: views.fleets(self.analysis, self.fit),
            "Errors": lambda: views.errors(self.run(refits.compare_errors, self.analysis)),
            "Next year": lambda: views.next_year(self.fit),
            "Averaged": lambda: views.averaged(self.analysis, self.age, self.truth),
            "Coefficients": lambda: views.coefficients(self.fit),
        }

    def under_the_fan(self) -> list[Block]:
        blocks, weights = (
            views.stock(self.answer, self.fit, self.age, self.truth),
            self.work.tables.get("stock_weights"),
        )
        try:
            return blocks + (
                views.biomass(self.fit, weights) if weights else ["Add weights at age for a biomass index."]
            )
        except InputError as error:
            return [*blocks, str(error)]

    def report_views(self) -> list[str]:
        return ["All years", "Fleets", "Next year", *["Averaged"] * self.analysis.averages(None)]

    @staticmethod
    def python(work: Workspace) -> list[str]:
        key, age = work.display.year_class_model, work.display.mortality_age
        return [
            f"print(result.headline_of({key!r}, age={age}).sentence)",
            "print(result.comparison)",
            *["print(result.fishing.sentence if result.fishing else result.why_no_catch_fit)"]
            * bool(in_force(work).use_catch),
            f"fit = result.shown({key!r})",
            f"print(mortality(fit, 'year', age={age}))",
            "print(recruitment(fit))",
            *[f"print(result.averaged_mortality(age={age}))"] * (work.year_class.lead == "average"),
        ]


YEAR_CLASS = Topic(
    name="year_class",
    title="Year-class curve model selector",
    menu_label="Year classes",
    script="pages/year_class_curves.py",
    question="How fast are fish dying now, and which model should we believe?",
    needs="Catch rates by fleet, year and age.",
    credit="Cotter, Mesnil and Piet (2007), ICES Journal of Marine Science 64: 234–247.",
    analysed_slots=("cpue",),
    study_type=YearClassStudy,
    settings_in_force=in_force,
    named_slots=("catch",),
    as_in_version_1=lambda work: work.changed("year_class.lead", "average"),
    as_in_version_2=lambda work: work.changed("year_class.juveniles_apart", False),
)
