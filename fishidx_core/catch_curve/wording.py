"""The models' names, and what each assumes."""

from fishidx_core.catch_curve.curve import has_anomalies, has_selectivity
from fishidx_core.catch_curve.fit import MODELS, Fit
from fishidx_core.catch_curve.settings import AVERAGE, RANDOM_CLASSES
from fishidx_core.display.text import listed

CASE_NAMES = {
    1: "Deaths alone",
    2: "Young fish escape",
    3: "Some strong year classes",
    4: "Young escape; strong classes",
}
LEAD_NAMES: dict[str, str] = {RANDOM_CLASSES: "Every year class differs", AVERAGE: "Average of the cases"}
DISTRIBUTION_NAMES = {"dirichlet": "Dirichlet", "logistic-normal": "Logistic-normal", "multinomial": "Multinomial"}


def plain_name(model: str) -> str:
    return LEAD_NAMES.get(model) or CASE_NAMES[MODELS[model][0]]


def sentence(fit: Fit) -> str:
    data, case = fit.curve.data, fit.curve.case
    gear = (
        f"Fish younger than {data.full_selection_age} partly escape the gear."
        if has_selectivity(case)
        else f"The gear catches all ages from {data.youngest_age} equally well."
    )
    year, ages = data.sample.year_of_ages, data.anomalies
    strong = f"born in {listed(sorted(year - age for age in ages))}" if year else f"aged {listed(ages)}"
    classes = (
        f"The fish {strong} were unusually many."
        if has_anomalies(case)
        else "Every year class began about the same size."
    )
    return f"{gear} {classes}"
