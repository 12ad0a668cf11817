"""Each computed sentence, against simulated truth."""

import re

import numpy as np
import pytest

from fishidx_core import year_class
from fishidx_core.data import read_file
from fishidx_core.year_class import Settings
from tests.year_class.stocks import CASES, led, now, surveys


@pytest.mark.parametrize(
    ("z", "words"),
    [
        ((0.4, 0.4, 0.4, 0.9), "Deaths have been rising"),
        ((0.9, 0.9, 0.9, 0.4), "Deaths have been falling"),
        ((0.3, 1.2, 0.4), "Deaths have been falling"),
    ],
)
def test_a_true_rise_or_fall_is_named(z, words):
    assert words in now(surveys(5, z, (0.1, 0.2), years=24)).headline.sentence


@pytest.mark.parametrize(("z", "way"), [((1.0, 0.4, 0.4, 0.4), "lower"), ((0.3, 0.8, 0.8, 0.8), "higher")])
def test_a_change_long_past_is_only_a_note(z, way):
    found = now(surveys(5, z, (0.1, 0.2), years=24)).findings
    assert f"Deaths are {way} than in 2000–2004" in found.notes[0]
    assert "2004" not in found.answer + found.aside


def test_the_long_run_mean_names_its_own_change():
    sentence = led(surveys(5, (0.3, 1.2, 0.4), years=24)).headline.sentence
    said = re.search(
        r"have been falling, from (\d+) in 100 during 2009–2013 to (\d+) during 2018–2022", sentence
    ).groups()
    true_z = np.interp(np.arange(23), [0, 11, 22], [0.3, 1.2, 0.4])
    assert list(map(int, said)) == pytest.approx(-100 * np.expm1([-true_z[9:14].mean(), -true_z[18:].mean()]), rel=0.1)


def test_steady_deaths_and_even_year_classes_get_no_story():
    for seed in range(5):
        found = now(surveys(seed, years=16, spread=0.1)).findings
        assert "no clear trend" in found.answer or "changed little" in found.answer
        assert found.notes[0] == "No year class stands out."
        assert int(found.answer.split("about ")[1][:2]) == pytest.approx(100 * (1 - np.exp(-0.5)), abs=4)


def test_four_strong_year_classes_are_all_named():
    result = year_class.analyse(read_file("cpue", CASES / "18_four_strong_year_classes.csv"), Settings())
    named = next(note for note in result.findings.notes if "strong" in note).partition(
        "Several year classes were strong: "
    )[2]
    assert sorted(named.strip(".").replace(" and", ",").split(", ")) == ["2001", "2006", "2011", "2016"]


@pytest.mark.parametrize(("times", "words"), [(8, "The strongest year class was born in 2005."), (1, "stands out")])
def test_one_strong_year_class_is_named(times, words):
    frame = surveys(6, spread=0.1)
    frame["cpue"] *= np.where(frame["year"] - frame["age"] == 2005, times, 1)
    assert words in " ".join(now(frame).findings.notes)


def test_catch_rates_that_never_fade_give_no_z():
    result = now(surveys(7, z=-0.3, caught=()))
    assert np.isnan([result.headline.estimate, *result.by_year()["Z"]]).all()
    assert result.headline.sentence.endswith("don't fall with age, so they give no death rate.")


def test_the_strongest_year_class_is_no_artefact_of_the_start():
    table = read_file("cpue", CASES / "01_strongest_year_class.csv")
    analysis = year_class.analyse(table, Settings(validate_years=0))
    assert "The strongest year class was born in 2009." in analysis.findings.notes
    polynomial = min((fit for key, fit in analysis.fits.items() if key[0] == "C"), key=lambda fit: fit.aicc)
    sizes = year_class.recruitment(polynomial).set_index("year_class")
    assert sizes["estimate"].idxmax() == 2009
    assert sizes["estimate"].drop(2009).between(0.4, 2).all()
    assert sizes.index[sizes["seen_young"]].min() == 1999
    assert "born in 2009" in year_class.analyse(table, Settings(validate_years=0, lead="average")).findings.notes[0]
