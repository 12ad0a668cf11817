"""The year-class curve model selector."""

from dataclasses import replace
from functools import cached_property

import pandas as pd

from fishidx_core import InputError, year_class
from fishidx_core.data.truth import adult_mortality
from fishidx_core.display.comparison import Comparison
from fishidx_core.display.hindsight import Forecasts
from fishidx_core.display.poll import Poll
from fishidx_core.display.results import Block, Findings, Option, Picture
from fishidx_core.display.text import span
from fishidx_core.statistics.retrospective import Retrospective
from fishidx_core.topics.topic import ModelStudy, Runner, Study, Topic, View
from fishidx_core.topics.workspace import Workspace
from fishidx_core.year_class.fitting import with_candidates
from fishidx_core.year_class.present import comparison, poll, views
from fishidx_core.year_class.present.findings import findings
from fishidx_core.year_class.validation import refits


class YearClassStudy(ModelStudy):
    def __init__(self, topic: Topic[Study], work: Workspace, run: Runner) -> None:
        super().__init__(topic, work, run)
        # Following another year class needs no new fit.
        self._begun = run(year_class.Analysis.begun, work.tables["cpue"], replace(work.year_class, followed=None))
        self.key, self.age = work.display.year_class_model, work.display.mortality_age
        # Where the lead is a candidate and fits, the analysis can't fail later.
        lead, chosen = None if self.key else self._begun.lead, work.year_class.candidates
        self._enough = self._begun if lead and (chosen is None or lead.candidate in chosen) else self.analysis
        self.fit = self._enough.shown(self.key)

    @cached_property
    def analysis(self) -> year_class.Analysis:
        return self.run(with_candidates, self._begun)

    def findings(self) -> Findings:
        return self.run(findings, self._enough, self.key, self.age)

    def picture(self) -> Picture:
        return views.picture(self.fit, self.work.year_class.followed or self.run(views.worth_following, self._enough))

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
        return poll.poll(self._enough, self.key, self.age)

    def options(self) -> list[Option]:
        return poll.options(self.analysis)

    def true_answer(self, truth: pd.DataFrame) -> str:
        first, last = self._enough.years
        z = adult_mortality(truth).loc[first:last]
        return (
            f"Simulated truth: adults had a mean Z of {z.mean():.2f} over {span(first, last)}, "
            f"from {z.iloc[0]:.2f} at the start to {z.iloc[-1]:.2f} at the end."
        )

    def views(self) -> dict[str, View]:
        return {
            "All years": self._all_years,
            "Fleets": lambda: views.fleets(self.analysis, self.fit),
            "Errors": lambda: views.errors(self.run(refits.compare_errors, self.analysis)),
            "Next year": lambda: views.next_year(self.fit),
            "Averaged": lambda: views.averaged(self.analysis, self.age, self.truth),
            "Coefficients": lambda: views.coefficients(self.fit),
        }

    def _all_years(self) -> list[Block]:
        blocks, weights = views.stock(self.fit, self.age, self.truth), self.work.tables.get("stock_weights")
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
    question="How fast do year classes fade, and which picture of the surveys is most believable?",
    needs="Catch rates by fleet, year and age.",
    credit="Cotter, Mesnil and Piet (2007), ICES Journal of Marine Science 64: 234–247.",
    analysed_slots=("cpue",),
    study_type=YearClassStudy,
    as_in_version_1=lambda work: work.changed("year_class.lead", "average"),
)
