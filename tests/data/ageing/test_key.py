"""The age-length key, against FSA and fishmethods, a sum done by hand, and known truth."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError
from fishidx_core.data import from_frame, read_file
from fishidx_core.data.ageing.key import AgeLengthKey
from fishidx_core.data.ageing.key_view import key_picture, keys_of, with_length_class
from fishidx_core.data.options import ReadOptions
from fishidx_core.data.proposal import Question
from fishidx_core.data.reader import read_contents
from testbed import reference
from tests.data.helpers import effective_size, read

FILES = {"snapper": ("snapper_length_age_counts", 1), "spot": ("spot_fish", 1), "siscowet": ("siscowet_fish", 25)}
AGED = "length,age,count\n10,1,4\n20,1,1\n20,2,3\n"
BY_HAND = [60 + 40 / 4, 40 * 3 / 4]
"""For 60 fish of length 10 and 40 of length 20."""
COUNTS = AGED + "10,,56\n20,,36\n"


@cache
def real(sample):
    name, width = FILES[sample]
    return read_file("ages", reference.DATA / f"{name}.csv", options=ReadOptions(length_class=width))


def wanted(name, sample):
    return reference.expected(name).query("sample == @sample")


@reference.needed
@pytest.mark.parametrize("sample", FILES)
def test_shares_and_their_errors_match_fsa_and_fishmethods(sample):
    table, right = real(sample), wanted("key_proportions", sample)
    assert (table.frame["count"] / table.frame["count"].sum()).tolist() == pytest.approx(right["proportion"], rel=1e-7)
    assert keys_of(table)["the sample"].shares()["se"].tolist() == pytest.approx(right["se"], rel=1e-7)


@reference.needed
@pytest.mark.parametrize(("sample", "variable"), [*((sample, "length") for sample in FILES), ("siscowet", "weight")])
def test_means_at_age_and_their_errors_match(sample, variable):
    fish = pd.read_csv(reference.DATA / f"{FILES[sample][0]}.csv", dtype=float)
    counts = fish["count"].to_numpy() if "count" in fish else np.ones(len(fish))
    found = AgeLengthKey(fish["length"].to_numpy(), fish["age"].to_numpy(), counts, FILES[sample][1]).means(
        fish[variable].to_numpy()
    )
    for name, columns in (("key_means", ["mean"]), ("key_mean_errors", ["age", "aged", "mean", "sd", "se"])):
        right = wanted(name, sample).query("variable == @variable")
        np.testing.assert_allclose(found[columns], right[columns], rtol=1e-7)


@reference.needed
def test_effective_sizes_match():
    for right in reference.expected("key_effective_size").itertuples():
        rows = real(right.sample).frame
        older = rows[rows["age"] >= right.first_age]
        found = [effective_size(rows, right.first_age, for_shares) for for_shares in (False, True)]
        assert found == pytest.approx([right.n_mean_age, right.n_composition], rel=1e-7)
        assert older["count"].sum() == pytest.approx(right.measured, rel=1e-7)
        assert np.average(older["age"], weights=older["count"]) == pytest.approx(right.mean_age, rel=1e-7)
    assert "40 fish (5.1%)" in " ".join(real("siscowet").notes)


def test_the_effective_size_gives_the_true_spread_of_the_mean_age():
    chance, misses = np.random.default_rng(0), []
    for _ in range(80):
        ages = chance.geometric(0.35, 1500).astype(float)
        lengths = 60 * (1 - np.exp(-0.25 * ages)) * chance.lognormal(0, 0.1, 1500)
        picked = np.isin(np.arange(1500), np.concatenate([np.flatnonzero(lengths // 3 == at)[:8] for at in range(30)]))
        key = AgeLengthKey(lengths, np.where(picked, ages, np.nan), np.ones(1500), 3)
        shares = key.shares()
        mean = shares["share"] @ shares["age"]
        variance = shares["share"] @ (shares["age"] - mean) ** 2 / key.effective_sizes()["effective_n"][0]
        misses.append((mean - 1 / 0.35) / np.sqrt(variance))
    assert abs(np.mean(misses)) < 0.25
    assert 0.85 < np.std(misses) < 1.2


FORMS = {
    "counts": COUNTS,
    "single fish": "tl,age\n" + "10,1\n" * 4 + "20,1\n" + "20,2\n" * 3 + "10,NA\n" * 56 + "20,-9\n" * 36,
    "lengths by ages": "length,measured,1,2\n10-19,60,4,0\n20-29,40,1,3",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_subsample_gives_the_sum_done_by_hand(form):
    assert read("ages", FORMS[form]).frame["count"].tolist() == pytest.approx(BY_HAND)


@pytest.mark.parametrize(("lengths", "included"), [("10,60\n20,40", True), ("10,56\n20,36", False)])
def test_lengths_in_a_second_file_are_asked_about(lengths, included):
    files = [("aged.csv", AGED.encode()), ("lengths.csv", f"length,count\n{lengths}".encode())]
    with pytest.raises(Question, match="include the fish that were aged"):
        read_contents("ages", files)
    table = read_contents("ages", files, ReadOptions(lengths_include_aged=included))
    pd.testing.assert_frame_equal(table.frame, read("ages", COUNTS).frame)


def test_lengths_under_an_unknown_header_are_offered_for_the_key():
    with pytest.raises(Question, match="“pituus” may be their length") as caught:
        read("ages", FORMS["single fish"].replace("tl,", "pituus,"))
    assert caught.value.proposal.outcome.frame["count"].tolist() == pytest.approx(BY_HAND)


def test_lengths_raised_to_a_catch_need_the_number_measured():
    text = AGED + "10,,600000.5\n20,,400000.3"
    with pytest.raises(Question, match="How many fish were measured"):
        read("ages", text)
    pd.testing.assert_frame_equal(read("ages", text, measured=100).frame, read("ages", COUNTS).frame, rtol=1e-5)


def test_a_class_with_none_aged_joins_the_nearest_and_the_shorter_on_a_tie():
    table = read("ages", "length,age,count\n10,1,2\n30,2,2\n20,,10\n40,,6\n,,3", length_class=10)
    assert table.frame["count"].tolist() == pytest.approx([12, 8])
    assert "80% in the sample" in table.cautions[0]
    assert "3 fish with no length" in " ".join(table.notes)


def test_each_year_has_its_own_key_and_none_is_borrowed():
    text = "year,length,age,count\n2000,10,1,2\n2000,10,,18\n2001,10,2,2\n2001,10,,8\n2002,10,,30"
    table = read("ages", text)
    assert table.frame[["year", "age", "count"]].to_numpy().tolist() == [[2000, 1, 20], [2001, 2, 10]]
    assert "left out 2002" in table.cautions[0]
    with pytest.raises(InputError, match="No fish has an age"):
        read("ages", "length,age\n" + "10,\n" * 20, one_fish_a_row=True)


def test_weighed_fish_count_for_the_fish_of_their_length():
    text = (
        "year,length,age,weight\n2000,10,1,100\n2000,20,1,400\n2000,20,2,500\n"
        + "2000,10,,\n" * 29
        + "2000,20,,\n" * 18
    )
    assert read("weights", text).frame["weight"].tolist() == pytest.approx([(30 * 100 + 10 * 400) / 40, 500])


def test_a_key_survives_the_checks_and_can_be_drawn_and_remade():
    table = read("ages", COUNTS)
    assert from_frame("ages", table.frame).checksum == table.checksum
    assert effective_size(read("ages", table.text).frame) == pytest.approx(effective_size(table.frame))
    bars = key_picture(keys_of(table)["the sample"], "the sample").content.data[:-1]
    assert [sum(bar.y) for bar in bars] == pytest.approx(BY_HAND)
    assert with_length_class(table, 100).frame["count"].tolist() == pytest.approx([100 * 5 / 8, 100 * 3 / 8])
    assert with_length_class(with_length_class(table, 100), table.length_class) == table
