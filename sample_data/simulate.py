"""Makes the simulated stock. Run `python sample_data/simulate.py` to write its files again.

A cod-like stock is fished harder and harder from 1995 to 2024. Three strong year classes pass
through it, and its fish grow more slowly as time goes on. Three surveys of unequal quality watch
it fall, while the trawlers' catch rate hides the fall because their gear keeps improving.
The fish are caught from about age 2.5, and half are mature at 4.5.
"""

from pathlib import Path

import numpy as np
import pandas as pd

SEED = 1995
LAST_YEAR = 2024
YEARS = np.arange(1995, LAST_YEAR + 2)  # One more, for the survey weights and numbers of the forecast year.
AGES = np.arange(1, 26)
NATURAL_MORTALITY = 0.15
STRONG_YEAR_CLASSES = {1998: 3.0, 2008: 3.5, 2017: 4.0}
HALF_MATURE_AGE = 4.5
PLUS_AGE = 12
WEIGHED_AGES = slice(1, 12)
# Name: first year, ages, time of year, log-scale error, catchability, rise of selectivity with age.
SURVEYS = {
    "Spring survey": (1995, range(1, 11), 0.25, 0.15, 4e-3, 0.9),
    "Autumn survey": (2002, range(2, 10), 0.8, 0.3, 2e-3, 1.6),
    "Inshore survey": (1998, range(1, 6), 0.5, 0.55, 3e-2, -0.6),
}


def _rising(half_age: float) -> np.ndarray:
    return 1 / (1 + np.exp(-1.8 * (AGES - half_age)))


def _population(random: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Numbers on 1 January and total mortality, by year and age."""
    fishing = np.interp(YEARS, [1995, 2014, 2025], [0.08, 0.27, 0.3])
    z = NATURAL_MORTALITY + np.outer(fishing, _rising(2.5))
    strength = np.array([STRONG_YEAR_CLASSES.get(year - 1, 1.0) for year in YEARS.tolist()])
    numbers = np.zeros(z.shape)
    survival = np.exp(-np.r_[0, np.cumsum(z[0, :-1])])
    numbers[0] = 50_000 * survival * random.lognormal(0, 0.2, len(AGES))
    numbers[:, 0] = 50_000 * strength * random.lognormal(0, 0.2, len(YEARS))
    for row in range(1, len(YEARS)):
        numbers[row, 1:] = (numbers[row - 1] * np.exp(-z[row - 1]))[:-1]
    return numbers, z


def _weights(random: np.random.Generator) -> np.ndarray:
    """Each year every cohort closes part of the gap to its greatest length; good years close more."""
    growth = np.linspace(0.21, 0.16, len(YEARS)) * random.lognormal(0, 0.2, len(YEARS))
    length = np.zeros((len(YEARS), len(AGES)))
    length[0] = 95 * (1 - np.exp(-0.21 * (AGES + 0.5)))
    length[:, 0] = length[0, 0] * random.lognormal(0, 0.04, len(YEARS))
    for row in range(1, len(YEARS)):
        length[row, 1:] = 95 - (95 - length[row - 1, :-1]) * np.exp(-growth[row])
    return 0.01 * length**3


def _by_year_and_age(values: np.ndarray, last_year: int) -> pd.DataFrame:
    table = pd.DataFrame(values[:, WEIGHED_AGES].round().astype(int), YEARS, AGES[WEIGHED_AGES])
    return table.loc[:last_year].rename_axis("year").reset_index()


def _catch_rates(numbers: np.ndarray, z: np.ndarray, random: np.random.Generator) -> pd.DataFrame:
    rows = []
    for name, (first_year, ages, timing, error, catchability, rise) in SURVEYS.items():
        present = numbers * np.exp(-z * timing) * catchability * (AGES + timing + 1) ** (rise / 3)
        for year in range(first_year, LAST_YEAR + 1):
            for age in ages:
                cpue = present[year - YEARS[0], age - 1] * random.lognormal(0, error)
                rows.append((name, year, age, round(cpue, 3), timing))
    return pd.DataFrame(rows, columns=["fleet", "year", "age", "cpue", "timing"])


def _indices(biomass: np.ndarray, random: np.random.Generator) -> pd.DataFrame:
    relative = biomass / biomass.mean()
    gear_creep = 1.05 ** (YEARS - YEARS[0])
    series = {
        "Spring survey": (1995, 120 * relative, 0.1, 0.1),
        "Autumn survey": (2002, 45 * relative, 0.17, 0.15),
        "Inshore survey": (1998, 8 * relative, 0.35, 0.25),
        "Trawler catch rate": (1995, 300 * relative * gear_creep, 0.06, 0.05),
    }
    rows = [
        (name, year, round(expected[year - YEARS[0]] * random.lognormal(0, error), 2), reported_cv)
        for name, (first_year, expected, error, reported_cv) in series.items()
        for year in range(first_year, LAST_YEAR + 1)
    ]
    return pd.DataFrame(rows, columns=["index", "year", "value", "cv"])


def _age_samples(numbers: np.ndarray, random: np.random.Generator) -> pd.DataFrame:
    parts = []
    for year in range(1996, LAST_YEAR + 1, 2):
        source, fish, half_selected = ("survey", 900, 2.0) if year % 4 == 0 else ("commercial", 450, 3.5)
        caught = numbers[year - YEARS[0]] * _rising(half_selected)
        counts = random.multinomial(fish, caught / caught.sum())
        parts.append(pd.DataFrame({"year": year, "source": source, "age": AGES, "count": counts}))
    return pd.concat(parts, ignore_index=True)


def _catch(numbers: np.ndarray, z: np.ndarray, random: np.random.Generator) -> pd.DataFrame:
    """In thousands, by Baranov's equation, with the oldest ages as a plus group."""
    caught = numbers * (1 - NATURAL_MORTALITY / z) * -np.expm1(-z)
    grouped = np.column_stack([caught[:, : PLUS_AGE - 1], caught[:, PLUS_AGE - 1 :].sum(axis=1)])
    recorded = (grouped * random.lognormal(0, 0.12, grouped.shape)).round().astype(int)
    table = pd.DataFrame(recorded, YEARS, [*range(1, PLUS_AGE), f"{PLUS_AGE}+"])
    return table.loc[:LAST_YEAR].rename_axis("year").reset_index()


def _lengths(numbers: np.ndarray, z: np.ndarray, weights: np.ndarray, random: np.random.Generator) -> pd.DataFrame:
    """Landed fish of the last five years, in cm, of which two in five are aged. Each has its own size for its age."""
    parts = []
    for row in range(len(YEARS) - 6, len(YEARS) - 1):
        caught = numbers[row] * (1 - NATURAL_MORTALITY / z[row]) * -np.expm1(-z[row])
        ages = random.choice(AGES, 400, p=caught / caught.sum())
        lengths = np.cbrt(100 * weights[row, ages - 1]) * random.normal(1, 0.07, len(ages))
        aged = pd.Series(ages, dtype="Int64").where(random.random(len(ages)) < 0.4)
        parts.append(pd.DataFrame({"year": YEARS[row], "length_cm": lengths.round().astype(int), "age": aged}))
    return pd.concat(parts, ignore_index=True)


def _landing_site(random: np.random.Generator) -> pd.DataFrame:
    """Another fish altogether, measured each quarter: L∞ = 48 cm, K = 0.35, M = 0.55 and F = 0.75 from 19 cm."""
    ages, own_linf = np.meshgrid(np.arange(0.02, 12, 0.04), random.normal(48, 3.5, 200))
    lengths = own_linf * -np.expm1(-0.35 * ages)
    fishing = 0.75 / (1 + np.exp(-(lengths - 19) / 1.2))
    caught = (fishing * np.exp(-0.04 * np.cumsum(0.55 + fishing, axis=1))).ravel()
    edges = np.arange(12, 48, 2)
    samples = {
        quarter: np.histogram(random.choice(lengths.ravel(), 450, p=caught / caught.sum()).clip(12, 45), edges)[0]
        for quarter in ("Jan-Mar", "Apr-Jun", "Jul-Sep", "Oct-Dec")
    }
    return pd.DataFrame({"Length (cm)": [f"{edge}-{edge + 2}" for edge in edges[:-1]]} | samples)


def simulate(seed: int = SEED) -> dict[str, pd.DataFrame]:
    """Each file's name, without .csv, and its contents."""
    random = np.random.default_rng(seed)
    numbers, z = _population(random)
    weights = _weights(random)
    truth = pd.DataFrame(
        {
            "year": np.repeat(YEARS, len(AGES)),
            "age": np.tile(AGES, len(YEARS)),
            "number": numbers.ravel().round(2),
            "weight": weights.ravel().round(1),
            "Z": z.ravel().round(4),
        }
    )
    return {
        "simulated_truth": truth,
        "simulated_cpue": _catch_rates(numbers, z, random),
        "simulated_indices": _indices((numbers * weights).sum(axis=1), random),
        "simulated_ages": _age_samples(numbers, random),
        "simulated_catch_weights": _by_year_and_age(weights * random.lognormal(0, 0.025, z.shape), LAST_YEAR),
        "simulated_survey_weights": _by_year_and_age(
            0.88 * weights * random.lognormal(0, 0.04, z.shape), LAST_YEAR + 1
        ),
        "simulated_numbers": _by_year_and_age(numbers, LAST_YEAR + 1),
        "simulated_catch": _catch(numbers, z, random),
        "simulated_maturity": pd.DataFrame({"age": AGES, "maturity": _rising(HALF_MATURE_AGE).round(3)}),
        "simulated_natural_mortality": pd.DataFrame({"age": AGES, "natural_mortality": NATURAL_MORTALITY}),
        "simulated_lengths": _lengths(numbers, z, weights, random),
        "simulated_landing_site": _landing_site(random),
    }


if __name__ == "__main__":
    for stem, frame in simulate().items():
        frame.to_csv(Path(__file__).with_name(f"{stem}.csv"), index=False, lineterminator="\n")
