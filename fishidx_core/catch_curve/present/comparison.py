"""The models side by side: their Z, their support by AICc and their forecasts."""

import math

import pandas as pd

from fishidx_core.catch_curve.fitting import Fitted
from fishidx_core.catch_curve.models import MODELS, model
from fishidx_core.catch_curve.models.average import AVERAGE
from fishidx_core.catch_curve.models.base import NO_MORTALITY
from fishidx_core.catch_curve.models.cases import CASES
from fishidx_core.catch_curve.present.headline import widened
from fishidx_core.catch_curve.validation import AGED_FORWARD, LAST_SAMPLE, UNFIT, Validation
from fishidx_core.display.comparison import Comparison, ModelRow
from fishidx_core.display.hindsight import Forecasts
from fishidx_core.display.results import Exhibit
from fishidx_core.display.text import listed, number
from fishidx_core.errors import require
from fishidx_core.statistics.selection import CLOSE_CALL

FIRST_COLUMNS = ["case", "distribution", "Z", "nll", "AIC", "AICc"]


def model_keys(analysis: Fitted, errors: str = "") -> list[str]:
    """The lead, the cases under these errors, the other models, and then the other errors' cases."""
    ranked = analysis.comparison.loc[list(analysis.fits)].sort_values("AICc", kind="stable")
    cases = ranked.sort_values("distribution", key=lambda names: names == "multinomial", kind="stable").index
    others = [key for key in MODELS if key not in CASES and analysis.can_fit(key)]
    return list(dict.fromkeys([analysis.lead, *(key for key in cases if CASES[key].errors == errors), *others, *cases]))


def comparison(analysis: Fitted, validation: Validation, shown: str, errors: str) -> Comparison:
    return Comparison(
        tuple(_row(analysis, validation, key) for key in model_keys(analysis, errors)),
        shown,
        "Z per year",
        validation.sentence,
        "the last sample as it was",
        validation.losses,
        _details(analysis, validation),
        "" if analysis.lead == AVERAGE.key else "The first row is the default, as it does best where Z is known.",
        format=lambda z: number(z, 2) if z > NO_MORTALITY else "0",
    )


def _row(analysis: Fitted, validation: Validation, key: str) -> ModelRow:
    delta, weight = _cells(analysis.comparison, key, "delta", "akaike_weight")
    error, skill, held = _cells(validation.scores, key, "forecast_error", "skill", "ranges_held")
    own = model(key)
    why = "Too few age groups" if key in CASES else "Not one model" if own.uses_design else "Fits older fish only"
    return ModelRow(
        key,
        own.name,
        own.code,
        *widened(analysis.estimate(key), analysis.settings.allowance),
        delta,
        weight,
        error,
        skill,
        held,
        why_no_aicc=why * math.isnan(delta),
        why_no_forecast="" if key in validation.losses else validation.why_none or UNFIT,
        ranked_with="multinomial" if own.errors == "multinomial" else "",
        assumes=own.assumes,
    )


def _cells(table: pd.DataFrame, row: str, *columns: str) -> list[float]:
    return [float(table.at[row, column]) if row in table.index else math.nan for column in columns]


def _details(analysis: Fitted, validation: Validation) -> tuple[Exhibit, ...]:
    table = analysis.comparison.reset_index(names="model")
    table = table.sort_values("distribution", key=lambda names: names == "multinomial", kind="stable")
    cases = Exhibit(
        "Cases and distributions",
        table.drop(columns=["case", "distribution"]),
        f"{verdict(analysis)} These ranges are from sampling alone. Dirichlet and logistic-normal fits are ranked "
        "together. The multinomial is on another scale, so it is ranked on its own and left out of the average.",
    )
    if validation.why_none:
        return (cases,)
    caption = "Skill is against the last sample as it was, and then against it aged forward."
    return cases, Exhibit("Forecasts, with the two simple rules", validation.scores.reset_index(names="model"), caption)


def verdict(analysis: Fitted) -> str:
    """Among the paper's cases, as the paper puts it."""
    rows = analysis.contenders
    if rows["AICc"].isna().all():
        return "There are too few age groups to rank the cases."
    by_aicc, by_aic = rows["case"].iloc[0], rows["case"][rows["AIC"].idxmin()]
    words = f"AICc picks Case {by_aicc}" + (
        ", and AIC agrees." if by_aic == by_aicc else f", while AIC picks Case {by_aic}."
    )
    if close := sorted(set(rows["case"][rows["delta"] < CLOSE_CALL]) - {by_aicc}):
        words += f" The data can't tell it from Case {listed(close)}."
    if unranked := sorted({fit.curve.case for fit in analysis.fits.values()} - set(rows["case"])):
        words += f" There are too few age groups to rank Case {listed(unranked)}."
    fitted = analysis.comparison["Z"]
    return f"{words} Across the models, Z runs from {fitted.min():.3f} to {fitted.max():.3f}."


def full_table(analysis: Fitted, validation: Validation, every_estimator: bool = False) -> pd.DataFrame:
    """The twelve models with their forecast scores. If asked, the others and the simple rules follow, under `case`."""
    table = analysis.comparison.assign(groups=len(analysis.data.observed))
    if every_estimator:
        leads = [key for key in model_keys(analysis) if key not in CASES]
        others = pd.DataFrame(map(analysis.estimate, leads), leads, ["Z", "lower", "upper"])
        others = others.reindex([*leads, LAST_SAMPLE, AGED_FORWARD])
        table = pd.concat([table, others.assign(case=others.index)]).astype({"groups": "Int64"})
    scores = validation.scores.reindex(table.index)
    scores = scores.where(table["Z"].notna() | ~table.index.isin(CASES), axis=0)
    return table[[*FIRST_COLUMNS, *table.columns.drop(FIRST_COLUMNS)]].join(scores)


def forecasts(validation: Validation) -> Forecasts:
    require(not validation.why_none, validation.sentence)
    return Forecasts(validation.forecasts, "each age group's share of the fish", log_scale=False)
