"""The models side by side, in the paper's own terms."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from fishidx_core.display.comparison import Measure
from fishidx_core.display.text import span, spans
from fishidx_core.statistics.selection import odds_against
from fishidx_core.year_class.fitting import Fitted
from fishidx_core.year_class.models.candidates import SWITCHES, Candidate
from fishidx_core.year_class.validation import SIMPLE_RULE


def measure(fitted: Fitted) -> Measure:
    years = fitted.problem.predicted_years
    tested = (
        f"Forecast error is the root mean square miss in log cpue over {spans(years)}, each from earlier years alone."
    )
    return Measure(
        "Z in the last year" if fitted.as_published else f"mean Z, {span(*fitted.headline_years)}",
        "catch rate (cpue)",
        tested if years else "No year can be validated.",
        SIMPLE_RULE,
        "Hindsight is Z in the years that each answer was for, from the fit to all the data.",
        "{:z.2f}".format,
    )


def _switches(model: Any) -> dict[str, Any]:
    """Any model but a curve has its key in their place."""
    return asdict(model) if isinstance(model, Candidate) else dict.fromkeys(SWITCHES, model.key) | {"degree": 0}


def by_model(fitted: Fitted) -> pd.DataFrame:
    """Best AICc first.

    `MSPE` is over the values that all models could predict, so it can rank them. A fleet's own figures, as in the
    paper, are over all that the one model could.
    """
    problem, fleets = fitted.problem, fitted.data.fleets
    errors = {key: fit.prediction_errors for key, fit in fitted.fits.items()}
    made = [np.isfinite(own) for own in errors.values()]
    common, scores = np.all([own for own in made if own.any()] or made, axis=0), {}
    for key, own in errors.items():
        overall = pd.Series(problem.by_fleet(np.where(common, own, np.nan))[0]).mean()
        scores[key] = overall, *np.concatenate(problem.by_fleet(own))
    names = ["MSPE", *(f"{score}: {fleet}" for score in ("MSPE", "Bias") for fleet in fleets)]
    rows = {one.key: {"candidate": one.key, "assumes": one.name, **_switches(one)} for one in fitted.models}
    table = pd.DataFrame.from_dict(rows, "index").join([fitted.ranking, pd.DataFrame(scores, names).T])
    table = table.assign(odds=odds_against(table["delta"]), parameters=table["parameters"].round().astype("Int64"))
    first = ["candidate", "assumes", *SWITCHES, "parameters", "AICc", "delta", "odds", "akaike_weight"]
    return table.sort_values(["delta", "parameters"])[[*first, *names, "note"]]


def by_fleet(fitted: Fitted) -> pd.DataFrame:
    """A row for each model and fleet; one that can't be fitted has only its reason."""
    rows = []
    for model in fitted.candidates:
        fit = fitted.fits.get(model.key)
        mspe, mpb = fitted.problem.by_fleet(fit.prediction_errors) if fit else (np.empty(0),) * 2
        for position, extent in enumerate(fitted.data.extents.itertuples()):
            row = _switches(model) | {"fleet": extent.Index, "oldest_age": extent.oldest_age, "candidate": model.key}
            if fit:
                z = fit.mortality(extent.Index, extent.oldest_age, extent.last_year)[0, 0]
                row |= {"AICc": fit.aicc, "Z_at_oldest_age": z, "MSPE": mspe[position], "MPB": mpb[position]}
                row |= {"observations": fit.observations, "coefficients": fit.rank}
                row |= {"variance": fit.scatter[2][position], "df": fit.scatter[1][position]}
            rows.append(row | {"note": fitted.unavailable.get(model.key, "")})
    first = [*SWITCHES, "fleet", "AICc", "Z_at_oldest_age", "MSPE", "MPB"]
    more = ["oldest_age", "observations", "coefficients", "variance", "df", "candidate", "note"]
    return pd.DataFrame(rows, columns=first + more).astype({"observations": "Int64", "coefficients": "Int64"})
