"""Work saved by earlier releases reopens to its numbers. The figures here were computed with those releases."""

import numpy as np
import pytest

from fishidx_core.data import read_file, sample
from fishidx_core.indices import Settings
from fishidx_core.record import open_saved
from fishidx_core.topics import INDICES
from fishidx_core.topics.workspace import Workspace
from testbed import simulated
from testbed.reference import ROOT

TABLES = {
    "sample": lambda: sample("simulated_indices"),
    "at age": lambda: read_file("indices", ROOT / "sample_data" / "simulated_cpue.csv"),
    "many": lambda: simulated.indices(np.random.default_rng(1), np.linspace(0.15, 0.5, 14), 8)[0],
    "long": lambda: simulated.indices(np.random.default_rng(1), years=70)[0],
}


def figures(study):
    headline = study.analysis.headline
    return headline.estimate, headline.lower, headline.upper


def test_the_saved_file_reopens_and_offers_the_new_default():
    study = INDICES.study(open_saved(ROOT / "tests" / "fixtures" / "version1.fishidx.json"))
    assert figures(study) == pytest.approx((0.9368664, 0.7481683, 1.1619791))
    newer = INDICES.study(study.work.changed("indices", study.findings().warnings[-1].remedy.settings))
    assert (newer.analysis.method, newer.work.indices.left_out) == ("random-walk", ("Inshore survey",))
    assert not any("earlier fishidx" in caution.text for caution in newer.findings().warnings)


@pytest.mark.parametrize("allowance", [None, 0.07])
def test_version_2_keeps_its_range_and_offers_todays(allowance):
    work = Workspace().changed("indices", Settings(allowance=allowance))
    study = INDICES.study(INDICES.as_in_version_2(work))
    assert figures(study) == pytest.approx((1.002752, 0.8070852, 1.248058))
    newer = INDICES.study(study.work.changed("indices", study.findings().warnings[-1].remedy.settings))
    assert figures(newer) == figures(INDICES.study(Workspace()))


@pytest.mark.parametrize(
    ("data", "settings", "released"),
    [
        ("sample", Settings(), (0.9808723, 0.8381529, 1.1478807)),
        ("sample", Settings("growth-rate", draws=320), (0.9742563, 0.7293698, 1.3042584)),
        ("at age", Settings(), (1.0411178, 0.8383135, 1.2535484)),
        ("at age", Settings(by_year_class=False), (0.6465992, 0.5498655, 0.7795259)),
        ("many", Settings(draws=160), (1.1142235, 1.0037897, 1.2266847)),
        ("long", Settings("growth-rate", draws=320), (0.8993547, 0.6308037, 1.1956362)),
    ],
)
def test_settings_keep_their_numbers(data, settings, released):
    work = Workspace().using("indices", TABLES[data]()).changed("indices", settings)
    assert figures(INDICES.study(INDICES.as_in_version_1(work))) == pytest.approx(released)
