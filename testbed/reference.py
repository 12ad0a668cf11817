"""Other people's data and the answers computed from it in R, kept outside the project.

The folder is ../shared, or wherever FISHIDX_REFERENCE points. See docs/validation.md.
"""

import os
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from fishidx_core import catch_curve, year_class
from fishidx_core.data import read_file

ROOT = Path(__file__).resolve().parent.parent
FOLDER = Path(os.environ.get("FISHIDX_REFERENCE", ROOT.parent / "shared"))
DATA = FOLDER / "data"

needed = pytest.mark.skipif(not DATA.is_dir(), reason="the reference data is not here (see docs/validation.md)")

QUILLBACK_2004 = catch_curve.Settings(
    year=2004,
    design=catch_curve.Design(youngest_age=5, full_selection_age=20, anomalies=(11, 19), min_proportion=0.025),
).as_published()
PLAICE_TO_2003 = year_class.Settings(
    candidates=year_class.combinations(),
    fleets=(
        year_class.FleetChoice("BTS-Isis", years=(1985, 2003)),
        year_class.FleetChoice("BTS-Tridens", years=(1996, 2003), ages=(2, 9)),
        year_class.FleetChoice("SNS", years=(1982, 2003)),
    ),
    timing=0.705,
).as_published()


def expected(name):
    return pd.read_csv(FOLDER / "expected" / f"{name}.csv")


@cache
def quillback():
    return read_file("ages", DATA / "quillback_ages.csv")


@cache
def plaice(kind="cpue"):
    return read_file(kind, DATA / "plaice_cpue.csv")


@cache
def haddock():
    return tuple(read_file("weights", DATA / f"haddock_{name}_weights.csv") for name in ("catch", "survey"))


@cache
def swordfish():
    return read_file("indices", DATA / "swordfish_cpue.csv"), read_file("cvs", DATA / "swordfish_se.csv")
