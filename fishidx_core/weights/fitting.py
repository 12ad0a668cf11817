"""Which rules are compared, which of them leads, and what they forecast."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, get_args

import numpy as np
import pandas as pd

from fishidx_core.analysis import Compared
from fishidx_core.data import Table
from fishidx_core.display.text import span, spans
from fishidx_core.errors import require
from fishidx_core.statistics.comparison import Validation, ranking, validate
from fishidx_core.weights.models import Blend, Regression, model
from fishidx_core.weights.models.blend import MEMORY
from fishidx_core.weights.models.regression import Errors
from fishidx_core.weights.prepare import WeightSeries, series_of
from fishidx_core.weights.settings import Settings
from fishidx_core.weights.validation import Rule, RuleFit, Weights

MOMENTS = ["bias", "sd", "rmse", "relative_bias", "relative_sd", "relative_rmse"]
SCORES = [*MOMENTS, "worst_miss", "skill", "intervals_held", "median_miss"]
NO_FORECAST = "None: no recent weights at this age"
STAND_IN_CAUSES = {
    "Recent mean (no survey weight)": "there is no survey weight",
    "Recent mean (no weight for the cohort last year)": "the year class has no weight for last year",
    "Recent mean (the rule gave no usable weight)": "the rule gives no usable weight",
}
"""Where the recent mean makes a forecast that the rule should have made."""


def posed(catch: Table, survey: Table | None, settings: Settings) -> Weights:
    settings.check()
    survey_unit = settings.survey_unit or (survey.unit if survey else "")
    series = series_of(catch, survey, settings.unit or catch.unit, survey_unit)
    ages, years = settings.ages or series.default_ages, settings.years or (series.years[0], series.years[-2])
    in_ages = (series.ages >= ages[0]) & (series.ages <= ages[1])
    in_years = (series.years >= years[0]) & (series.years <= years[1])
    require(in_ages.any(), f"There are no weights at ages {span(*ages)}. The ages are {spans(series.ages)}.")
    require(in_years[:-1].any(), f"There are no weights in {span(*years)}. The years are {spans(series.years[:-1])}.")
    singles = tuple(rule for rule in settings.applied_rules if not isinstance(rule, Blend))
    # A blend's range looks back over its misses, and each of those came from a choice that looked back as far again.
    memory = 2 * MEMORY * (singles != settings.applied_rules)
    options = settings.errors, settings.recent_years, settings.validate_years
    problem = Weights(series, ages, np.outer(in_years, in_ages), singles, *options, memory, int(series.years[-1]))
    require(problem.singles, f"No chosen rule can be fitted. {problem.why_unfitted(singles[0])}")
    return problem


@dataclass(frozen=True, eq=False, repr=False)
class Fitted(Compared[RuleFit]):
    catch: Table
    survey: Table | None
    settings: Settings
    problem: Weights

    @property
    def series(self) -> WeightSeries:
        return self.problem.series

    @property
    def year(self) -> int:
        return self.problem.year

    @property
    def unit(self) -> str:
        return self.settings.unit or self.catch.unit

    @property
    def validation_years(self) -> list[int]:
        return np.unique(self.problem.cases["year"]).tolist()

    @property
    def validation_ages(self) -> list[int]:
        return np.unique(self.problem.cases["age"]).tolist()

    @cached_property
    def candidates(self) -> tuple[Rule, ...]:
        """The chosen rules, and each regression under the other errors, so that one table ranks them all."""
        chosen = self.settings.applied_rules
        regressions = [rule for rule in self.problem.single_rules if isinstance(rule, Regression)]
        kinds = () if self.settings.errors else get_args(Errors)
        twins = [replace(rule, errors=errors) for rule in regressions for errors in kinds]
        return tuple(dict.fromkeys([*chosen, *(twin for twin in twins if not self.problem.why_unfitted(twin))]))

    @cached_property
    def fits(self) -> dict[str, RuleFit]:
        """Of the chosen rules and the one on show."""
        rules = self.lead_model, *self.settings.applied_rules, self.shown_model
        return {rule.key: self.problem.fit(rule) for rule in rules if not self.problem.why_unfitted(rule)}

    @cached_property
    def best(self) -> RuleFit:
        """The best validated single rule among those that have what they need for the coming year."""
        problem, fits = self.problem, {fit.rule.key: fit for fit in self.problem.singles}
        rules, wanted = problem.single_rules, problem.fitted_cells.any(axis=0)
        table = problem.once("singles", lambda: ranking(problem, rules).join(validate(problem, rules).scores))
        ranked = [fits[key] for key in table.sort_values(["forecast_error", "AICc"]).index if key in fits]
        return next((fit for fit in ranked if not fit.fell_back[-1, wanted].all()), ranked[0])

    @property
    def lead_model(self) -> Rule:
        return next((rule for rule in self.settings.applied_rules if isinstance(rule, Blend)), None) or self.best.rule

    @property
    def leading(self) -> RuleFit:
        return self.problem.fit(self.lead_model)

    @cached_property
    def shown_model(self) -> Rule:
        """A regression also answers to its key under other settings. For a rule not in use, the leading one does."""
        key = self.settings.model
        if not key:
            return self.lead_model
        usable = {rule.key: rule for rule in self.candidates if not self.problem.why_unfitted(rule)}
        if key not in usable and isinstance(rule := model(key), Regression) and (now := self.settings.applied(rule)):
            key = now.key
        return usable.get(key, self.lead_model)

    def under(self, key: str | None) -> Self:
        """With another rule on show."""
        return replace(self, settings=replace(self.settings, model=key))

    @cached_property
    def headline_position(self) -> int:
        """Of the headline's age among the ages: the nearest to the one wanted that has a forecast."""
        wanted = np.mean(self.problem.ages) if self.settings.headline_age is None else self.settings.headline_age
        distance = np.abs(self.series.ages - wanted)
        return int(np.where(np.isfinite(self.leading.forecasts[-1, :, 0]), distance, np.inf).argmin())

    def scores(self, age: int | None = None) -> pd.DataFrame:
        """By key, at one age or at all. Errors are forecast − observed; relative ones are divided by observed."""
        cases, rows = self.problem.cases, {}
        wanted = (cases["age"].to_numpy() == age) | (age is None)
        made = {key: np.where(wanted[:, None], own, np.nan) for key, own in self.validated().made.items()}
        for key in made if wanted.any() else ():
            errors = (made[key][:, 0] - cases["observed"])[wanted]
            relative = errors / cases["observed"][wanted]
            moments = [one for own in (errors, relative) for one in (own.mean(), own.std(), (own**2).mean() ** 0.5)]
            rows[key] = *moments, relative[relative.abs().idxmax()], relative.abs().median()
        table = pd.DataFrame(list(rows.values()), list(rows), [*MOMENTS, "worst_miss", "median_miss"], float)
        return table.join(Validation(self.problem, made).scores).rename(columns={"ranges_held": "intervals_held"})[
            SCORES
        ]

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """A row for each rule, smallest relative RMSE first."""
        table = self.ranking.join(self.scores()).astype({"parameters": "Int64"})
        table["rule"] = pd.Series({rule.key: rule.title for rule in self.candidates})
        cells = self.series.positions(self.problem.cases)
        for rule in self.candidates:
            if (key := rule.key) not in self.unavailable and (count := self.problem.fit(rule).fell_back[cells].sum()):
                note = f"The recent mean stood in for {count} of {len(self.problem.cases)} test forecasts."
                table.loc[key, "note"] = f"{table.loc[key, 'note']} {note}".strip()
        columns = ["rule", "parameters", "AICc", "delta", "akaike_weight", *SCORES, "note"]
        return table[columns].sort_values(["relative_rmse", "AICc"])

    @cached_property
    def by_age(self) -> pd.DataFrame:
        tables = {age: self.scores(age) for age in self.validation_ages}
        rows = [(fit.rule.title, age, *tables[age].loc[key]) for key, fit in self.fits.items() for age in tables]
        return pd.DataFrame(rows, columns=["rule", "age", *SCORES])

    def forecast(self, key: str | None = None) -> pd.DataFrame:
        """The coming year's weight at every age, and which rule produced it."""
        fit, series, ages = (self.under(key) if key else self).fit, self.series, self.problem.ages
        weight, lower, upper = fit.forecasts[-1].T
        no_survey, no_cohort, unusable = STAND_IN_CAUSES
        reasons = {
            NO_FORECAST: np.isnan(weight),
            "Recent mean (the weight never changes)": series.constant,
            fit.rule.title: ~fit.fell_back[-1],
            "Recent mean (plus group)": series.plus_group[-1],
            "Recent mean (outside the chosen ages)": (series.ages < ages[0]) | (series.ages > ages[1]),
            no_survey: np.isnan(series.survey[-1]) & ("survey" in fit.rule.rests_on),
            no_cohort: np.isnan(series.cohort_last_year[-1]),
        }
        made_by = np.select(list(reasons.values()), list(reasons), unusable)
        return pd.DataFrame(
            dict(year=self.year, age=series.ages, weight=weight, lower=lower, upper=upper, made_by=made_by)
        ).assign(change=weight / series.catch[-2] - 1)

    @property
    def forecasts(self) -> pd.DataFrame:
        """`forecast` for every rule."""
        tables = {key: self.forecast(key) for key in self.fits}
        return pd.concat(tables, names=["model", None]).reset_index(level="model").reset_index(drop=True)

    def validation(self, key: str | None = None) -> pd.DataFrame:
        """Each past forecast beside the weight that was then observed."""
        weight, lower, upper = (self.under(key) if key else self).fit.predict(self.problem.cases).T
        return self.problem.cases.assign(weight=weight, lower=lower, upper=upper)
