"""The one comparison of models: AICc, forward validation, skill and ranges held, in a row for each."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from fishidx_core.aliases import Array, Estimate, Progress, no_progress
from fishidx_core.errors import InputError
from fishidx_core.statistics import selection
from fishidx_core.statistics.problem import Fit, Model, Problem

Models = Sequence[Model[Fit]]
UNFITTED = "can't be fitted"
ROUNDING = 1e-9
FEWEST_YEARS = 3
NOTICEABLE = 0.05
"""A smaller share of the loss may be steady from year to year, but is nothing to choose a model by."""
Standing = Literal["better", "same", "worse", "untested"]


@dataclass(frozen=True)
class ModelRow:
    key: str
    name: str
    code: str = ""
    estimate: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    delta: float = math.nan
    weight: float = math.nan
    forecast_error: float = math.nan
    skill: float = math.nan
    held: float = math.nan
    """The share of its 95% forecast ranges that held."""
    why_no_aicc: str = ""
    why_no_forecast: str = ""
    """A few words each, which stand in the empty cell."""
    ranked_with: str = ""


def ranking(problem: Problem, models: Models) -> pd.DataFrame:
    """By key: parameters, nll, AICc, delta, akaike_weight, ranked_with, and a note on what is missing."""
    rows = []
    for model in models:
        try:
            fit = problem.fit_to_rank(model)
            note = selection.why_no_aicc(fit.parameters, fit.observations) * (fit.observations > 0)
            rows.append((fit.parameters, fit.nll, fit.aicc, fit.ranked_with, note))
        except InputError as refusal:
            rows.append((math.nan, math.nan, math.nan, "", str(refusal)))
    table = pd.DataFrame(rows, [model.key for model in models], ["parameters", "nll", "AICc", "ranked_with", "note"])
    table = selection.ranked(table, within=table["ranked_with"])
    alone = (table["ranked_with"] != "") & ~table["ranked_with"].duplicated(keep=False)
    table.loc[alone, ["delta", "akaike_weight"]] = math.nan
    return table


@dataclass(frozen=True, eq=False)
class Validation:
    """The models, and then the simple rules, all scored on the same values."""

    problem: Problem
    made: dict[str, Array]
    """By key, the forecasts of `problem.cases`."""

    @cached_property
    def _scored(self) -> tuple[dict[str, Array], Array]:
        """One that forecasts under half of the values is left out, and then any value that one of the rest misses."""
        known = {key: np.isfinite(own[:, 0]) for key, own in self.made.items()}
        most = max((own.sum() for own in known.values()), default=0)
        keys = [key for key, own in known.items() if own.sum() > most / 2]
        shared = np.all([np.full(len(self.problem.cases), bool(keys)), *(known[key] for key in keys)], axis=0)
        return {key: self.made[key] for key in keys}, shared

    @cached_property
    def losses(self) -> pd.DataFrame:
        """The mean loss in each year, with a column for each key. One year's errors go together."""
        made, shared = self._scored
        each = pd.DataFrame({key: self.problem.loss(own[:, 0])[shared] for key, own in made.items()})
        return each.groupby(self.problem.cases["year"].to_numpy()[shared]).mean().rename_axis("year")

    @cached_property
    def scores(self) -> pd.DataFrame:
        """By key. Skill is the share of the first simple rule's loss that a model removes."""
        (made, shared), mean = self._scored, self.losses.mean()
        simple = mean.get(next(iter(self.problem.past_simple_forecasts), None), math.nan)
        observed, rows = self.problem.cases["observed"].to_numpy(float), {}
        for key, own in made.items():
            ranged, slack = shared & np.isfinite(own[:, 1]), ROUNDING * np.abs(observed)
            held = ((own[:, 1] - slack <= observed) & (observed <= own[:, 2] + slack))[ranged]
            skill = 1 - mean[key] / simple if simple > ROUNDING**2 else math.nan
            rows[key] = self.problem.forecast_error(mean[key]), skill, held.mean() if held.size else math.nan
        return pd.DataFrame(list(rows.values()), list(rows), ["forecast_error", "skill", "ranges_held"], float)

    @cached_property
    def forecasts(self) -> pd.DataFrame:
        """Every forecast that was made: model, the columns of the cases, predicted, lower and upper."""
        cases, keys = self.problem.cases, list(self.made)
        table = cases.iloc[np.tile(cases.index, len(keys))].reset_index(drop=True)
        table.insert(0, "model", np.repeat(keys, len(cases)))
        table[["predicted", "lower", "upper"]] = np.reshape(list(self.made.values()), (-1, 3))
        return table.dropna(subset="predicted", ignore_index=True)


def validate(problem: Problem, models: Models, progress: Progress = no_progress) -> Validation:
    made = {}
    for step, model in enumerate(models, 1):
        if not problem.why_unfitted(model):
            made[model.key] = problem.past_forecasts(model)
        progress(step / len(models))
    return Validation(problem, problem.past_simple_forecasts | made)


def model_rows(
    models: Models, ranked: pd.DataFrame, validation: Validation, answer: Callable[[Any], Estimate]
) -> tuple[ModelRow, ...]:
    """The first model leads. The rest follow by their forecasts, with any that are known to be biased after them."""
    problem, scores, ranks, rows = validation.problem, validation.scores.to_dict("index"), ranked.to_dict("index"), {}
    for model in models:
        named = model.key, model.name, model.code
        if problem.why_unfitted(model):
            rows[model] = ModelRow(*named, why_no_aicc=UNFITTED, why_no_forecast=UNFITTED)
            continue
        fit, rank, estimate = problem.fit(model), ranks[model.key], (math.nan,) * 3
        with suppress(InputError):  # It may have nothing to say of the years that the answer is about.
            estimate = answer(fit)
        error, skill, held = scores[model.key].values() if model.key in scores else (math.nan,) * 3
        unranked = fit.why_no_aicc if math.isnan(rank["AICc"]) else fit.ranked_with
        untested = "too few years" if math.isnan(error) else "no simple rule to beat"
        rows[model] = ModelRow(
            *named,
            *estimate,
            rank["delta"],
            rank["akaike_weight"],
            error,
            skill,
            held,
            unranked * math.isnan(rank["delta"]),
            untested * math.isnan(skill),
            fit.ranked_with * math.isfinite(rank["delta"]),
        )

    def merit(model: Model[Fit]) -> tuple[float, ...]:
        row = rows[model]
        worst = np.nan_to_num([row.forecast_error, row.delta], nan=math.inf)
        return model is not models[0], row.why_no_aicc == UNFITTED, bool(model.caution), *worst

    return tuple(rows[model] for model in sorted(rows, key=merit))


def clearly_better(losses: ArrayLike, other: ArrayLike) -> bool:
    """By a paired t test at 5%, on one loss for each year."""
    lead = np.subtract(other, losses, dtype=float)
    if len(lead) < FEWEST_YEARS or lead.mean() <= ROUNDING * abs(np.asarray(other, float).mean()):
        return False
    return bool(lead.mean() > stdtrit(len(lead) - 1, 0.975) * lead.std(ddof=1) / math.sqrt(len(lead)))


def standing(losses: pd.DataFrame) -> Standing:
    """Of the first column against the second, on the cases that both forecast. Its index has a level `year`."""
    if (shared := losses.dropna()).empty or len(by_year := shared.groupby(level="year").mean()) < FEWEST_YEARS:
        return "untested"
    own, other = by_year.to_numpy().T
    if abs(own.mean() - other.mean()) <= NOTICEABLE * other.mean():
        return "same"
    return "better" if clearly_better(own, other) else "worse" if clearly_better(other, own) else "same"


def leaders(losses: pd.DataFrame) -> list[str]:
    """The column with the least mean loss, then those that it doesn't clearly beat."""
    best, *others = losses.mean().sort_values(kind="stable").index
    return [best, *(key for key in others if not clearly_better(losses[best].to_numpy(), losses[key].to_numpy()))]
