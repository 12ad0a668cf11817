"""The data that ships with fishidx, and the simulated stock's truth."""

import io
from dataclasses import replace
from functools import cache
from zipfile import ZipFile

import pandas as pd

from fishidx_core.data.reader import read_file
from fishidx_core.data.stock import Role, Stock, StockFile
from fishidx_core.data.table import Kind, Table
from fishidx_core.locations import app_folder

SAITHE_CREDIT = "Magnusson, A. (2012), Icelandic saithe: New model to predict current weight at age, Tables 1 and 2"
_SAMPLES: dict[str, tuple[Kind, str]] = {
    "simulated_indices": ("indices", "Simulated stock"),
    "simulated_ages": ("ages", "Simulated stock"),
    "simulated_cpue": ("cpue", "Simulated stock"),
    "simulated_catch_weights": ("weights", "Simulated stock"),
    "simulated_survey_weights": ("weights", "Simulated survey weights"),
    "simulated_numbers": ("ages", "Simulated numbers at age"),
    "simulated_catch": ("ages", "Simulated catch at age"),
    "simulated_maturity": ("maturity", "Simulated maturity"),
    "simulated_natural_mortality": ("natural_mortality", "Simulated M"),
    "simulated_lengths": ("lengths", "Simulated lengths"),
    "saithe_catch_weights": ("weights", "Icelandic saithe"),
    "saithe_numbers": ("ages", "Icelandic saithe numbers"),
}
SIMULATED = "Simulated stock"
_SIMULATED_ROLES: tuple[Role, ...] = (
    "catch",
    "indices",
    "lengths",
    "catch_weights",
    "survey_weights",
    "numbers",
    "maturity",
    "natural_mortality",
)
EXAMPLES: dict[str, dict[Role, str]] = {
    SIMULATED: {
        "surveys": "simulated_cpue",
        "age_samples": "simulated_ages",
        **{role: f"simulated_{role}" for role in _SIMULATED_ROLES},
    },
    "Icelandic saithe": {"catch_weights": "saithe_catch_weights", "numbers": "saithe_numbers"},
}


@cache
def sample(name: str) -> Table:
    """One of the files in sample_data, by its name without .csv."""
    kind, label = _SAMPLES[name]
    table = read_file(kind, app_folder() / "sample_data" / f"{name}.csv")
    unit = "g" if kind == "weights" else "thousands" if name.endswith(("numbers", "catch")) else table.unit
    table = replace(table, name=label, notes=(), unit=unit)
    if name.startswith("saithe"):
        return replace(table, origin="published", credit=SAITHE_CREDIT)
    return replace(table, origin="simulated")


@cache
def example(name: str = SIMULATED) -> Stock:
    files = [StockFile(f"{file}.csv", role, sample(file)) for role, file in EXAMPLES[name].items()]
    return Stock(name).with_files(files)


def simulated_files() -> bytes:
    """A zip of the simulated stock's files, for trying a drop on home."""
    with ZipFile(content := io.BytesIO(), "w") as archive:
        for name in (file.name for file in example().files):
            archive.write(app_folder() / "sample_data" / name, name)
    return content.getvalue()


@cache
def simulated_truth() -> pd.DataFrame:
    """By year and age: numbers on 1 January in thousands, mean catch weight in grams, and Z."""
    return pd.read_csv(app_folder() / "sample_data" / "simulated_truth.csv")


def adult_mortality(truth: pd.DataFrame) -> pd.Series:
    return truth.groupby("year")["Z"].max()


def total_biomass(truth: pd.DataFrame) -> pd.Series:
    """In kilograms."""
    return (truth["number"] * truth["weight"]).groupby(truth["year"]).sum()


def recruits_by_year_class(truth: pd.DataFrame) -> pd.Series:
    """In thousands at age 1."""
    return truth[truth["age"] == 1].set_index("year")["number"].rename(lambda year: year - 1)
