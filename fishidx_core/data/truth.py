"""Yearly series of the simulated stock, from the table that `simulated_truth` gives."""

import pandas as pd


def adult_mortality(truth: pd.DataFrame) -> pd.Series:
    return truth.groupby("year")["Z"].max()


def total_biomass(truth: pd.DataFrame) -> pd.Series:
    """In kilograms."""
    return (truth["number"] * truth["weight"]).groupby(truth["year"]).sum()


def recruits_by_year_class(truth: pd.DataFrame) -> pd.Series:
    """In thousands at age 1."""
    return truth[truth["age"] == 1].set_index("year")["number"].rename(lambda year: year - 1)
