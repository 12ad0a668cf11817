"""Which values are used, and what each fleet has a say in."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fishidx_core import year_class
from fishidx_core.data import from_frame, read_file, with_plus_group
from fishidx_core.topics import YEAR_CLASS
from fishidx_core.topics.workspace import Workspace
from fishidx_core.year_class import FleetChoice, Settings, estimates
from fishidx_core.year_class.models.candidates import CURVES
from tests.year_class.stocks import CASES, now, surveys, warned


def test_zeros_gaps_and_plus_groups_are_counted():
    frame = surveys(1, years=20).drop(index=[9, 10])
    frame.loc[0, "cpue"] = 0
    analysis = year_class.analyse(with_plus_group(from_frame("cpue", frame)), Settings())
    assert all(words in analysis.data.notes[0] for words in ("1 zero", "20 plus-group values", "2 gaps"))
    assert analysis.data.rows["age"].max() == 7


def with_juvenile_index(frame, strays=0.002):
    """It is the largest fleet, and loses its fish as they leave the nursery."""
    young = surveys(1, errors=(0.1,) * 3, years=20, ages=4, caught=(1, 0.2, strays, strays**2))
    return pd.concat([frame, young.query("fleet == 'F2'")])


def test_a_juvenile_index_sets_z_under_no_model():
    alone = surveys(1, errors=(0.2,), years=20, ages=7).query("year > 2008")
    steady = tuple(one for one in CURVES if not one.degree)
    settings = Settings(steady, validate_years=0, other_models=("S1",))
    both, main = (year_class.analyse(from_frame("cpue", one), settings) for one in (with_juvenile_index(alone), alone))
    assert both.data.juveniles == ("F2",)
    assert not both.unavailable
    for key, fit in both.fits.items():
        same = key if key == "S1" else replace(fit.candidate, year_classes="shared", slope="common").key
        same = {"C9": "C5"}.get(same, same)
        assert both.headline_of(key).estimate == pytest.approx(main.headline_of(same).estimate, abs=0.07), key
    assert not warned(both, "disagree")


def test_a_datras_download_gives_the_main_fleets_z_unless_every_fleet_has_a_say_as_in_the_paper():
    work = Workspace().using("surveys", read_file("cpue", CASES / "17_datras_juvenile_index.csv"))
    study = YEAR_CLASS.study(work.changed("year_class.zeros", "omit"))
    assert study.analysis.headline.estimate == pytest.approx(0.6, abs=0.1)
    # The main fleet has two noisy grown ages, so a range that reaches 0 is true. Nothing else is worth a warning.
    assert [one.text for one in study.findings().warnings if "too few or too noisy" not in one.text] == []
    plateau = work.changed("year_class", Settings(lead="plateau", zeros="omit"))
    assert YEAR_CLASS.study(plateau).analysis.headline.estimate == pytest.approx(0.6, abs=0.1)
    assert (
        round(YEAR_CLASS.study(plateau.changed("year_class.juveniles_apart", False)).analysis.headline.estimate, 2)
        == 4.95
    )


def test_the_state_space_model_obeys_the_fleet_switches():
    frame = surveys(2, errors=(0.1, 0.1), years=16)
    choices = FleetChoice("F0", years=(2002, 2015), ages=(2, 7)), FleetChoice("F1", used=False)
    kept = frame.query("fleet == 'F0' and year >= 2002 and 2 <= age <= 7")
    assert now(frame, fleets=choices).headline == now(kept).headline
    assert now(kept, fleets=(FleetChoice("F0", full_selection_age=3),)).lead.full_ages == {"F0": 3}
    frame["cpue"] *= np.where((frame["fleet"] == "F0") & (frame["year"] >= 2008), 3, 1)
    split = estimates.catchability_changes(now(frame, fleets=(FleetChoice("F0", split_year=2008),)).lead).iloc[0]
    assert 1.5 < split["lower"] < 3 < split["upper"] < 6
