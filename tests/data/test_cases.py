"""The made-up files in tests/cases, each of which stands for a kind of fault met in real ones."""

import re

import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError, catch_curve
from fishidx_core.cli import main
from fishidx_core.data import read_file
from fishidx_core.data.options import ReadOptions
from fishidx_core.data.proposal import Question
from fishidx_core.data.table import SCHEMAS
from tests.data.helpers import CASES, effective_size, names


def case(kind, start, **options):
    return read_file(kind, *sorted(CASES.glob(f"{start}*")), options=ReadOptions(**options))


@pytest.mark.parametrize(
    ("kind", "start", "rows", "total", "wanted"),
    [
        ("indices", "03a", 12, 1504, ["Estimate"]),
        ("indices", "03b", 12, 662, ["ssb"]),
        ("indices", "03c", 24, 2106, ["index1", "index2"]),
        ("indices", "03d", 16, 11545, ["2", "3"]),
        ("indices", "04a", 12, 1282, ["04a_north", "04a_south"]),
        ("indices", "04b", 12, 630, ["04b_acoustic", "04b_new_boat", "04b_old_boat"]),
        ("indices", "04c", 3, 1.8, ["04c_fleet_na"]),
        ("ages", "05a", 7, 400, []),
        ("ages", "05b", 3, 6, []),
        ("indices", "05c", 6, 1320, ["North", "South"]),
        ("indices", "05d", 6, 1250, ["East", "West"]),
        ("ages", "05e", 12, 311, []),
        ("ages", "05f", 8, 2, []),
        ("indices", "05g", 3, 13500, ["1"]),
        ("cpue", "05h", 12, 310, ["XX-IBTS"]),
        ("cpue", "06a", 4, 165, ["06a_hash_header"]),
        ("ages", "06b", 12, 2, ["Fishery"]),
        ("ages", "06c", 6, 76, ["1"]),
        ("ages", "06d", 8, 186, ["numF", "numM"]),
        ("weights", "06e", 4, 1.64, []),
        ("indices", "06f", 6, 3600, ["north", "total"]),
        ("ages", "06g", 4, 6, []),
        ("ages", "07_length_stratified.", 8, 2495, []),
        ("indices", "19a", 6, 17600, ["Biomass"]),
        ("indices", "25a", 6, 274.18, ["Index"]),
    ],
)
def test_each_case_reads_right_with_no_options(kind, start, rows, total, wanted):
    table = case(kind, start)
    assert (len(table.frame), names(table)) == (rows, wanted)
    assert table.frame[SCHEMAS[kind].value].sum() == pytest.approx(total, rel=1e-4)


@pytest.mark.parametrize(
    ("start", "cvs"),
    [
        ("03a", [0.1, 0.118, 0.086]),
        ("05c", [0.25] * 6),
        ("05g", [0.12, 0.1, 0.14]),
        ("06f", [0.2, 0.2, 0.2, 0.1, 0.1, 0.1]),
        ("19a", [0.31, 0.42, 0.55]),
        ("15", [0.2, 0.21, 0.22, 0.23]),
    ],
)
def test_each_case_has_its_cvs(start, cvs):
    assert case("indices", start).frame["cv"][: len(cvs)].tolist() == pytest.approx(cvs)


@pytest.mark.parametrize(("start", "sizes"), [("05f", [400, 500]), ("06b", [20, 22]), ("06c", [20, 25])])
def test_sample_sizes_beside_the_ages_are_kept(start, sizes):
    assert [effective_size(rows) for _, rows in case("ages", start).frame.groupby("year")] == pytest.approx(sizes)


def test_a_sample_size_shrinks_with_the_ages_left_out():
    first_year = case("ages", "05f").frame.query("year == 2019")
    assert effective_size(first_year, 3) == pytest.approx(400 * (0.2 + 0.1))


def test_ages_are_where_they_belong():
    assert case("ages", "05b").frame[["age", "count"]].to_numpy().tolist() == [[2, 3], [3, 2], [4, 1]]
    assert case("ages", "05e").frame.query("year == 2018")["age"].tolist() == [0, 1, 2, 3]
    datras = case("cpue", "05h").frame.query("year == 2018")
    assert datras[["age", "plus_group"]].to_numpy().tolist() == [[1, False], [2, False], [3, False], [4, True]]
    assert case("weights", "06e").frame["weight"].tolist() == pytest.approx([0.32, 0.5, 0.28, 0.54])
    assert "rounded down" in " ".join(case("ages", "06g").notes)


def proposed(kind, start):
    with pytest.raises(Question) as caught:
        case(kind, start)
    return caught.value.proposal.outcome


@pytest.mark.parametrize(
    ("kind", "start", "rows", "total", "sets", "years"),
    [
        ("ages", "21a", 36, 3768, 0, (2014, 2019)),
        ("ages", "21b", 6, 224, 0, (2022, 2022)),
        ("weights", "23a", 36, 66998, 0, (2016, 2021)),
        ("indices", "23b", 12, 13.765, 1, (2010, 2021)),
        ("cpue", "23d", 16, 372.45, 1, (2018, 2021)),
        ("indices", "24", 36, pd.read_csv(CASES / "24_proposal_differs.csv")["Index"].sum(), 6, (2010, 2021)),
        ("weights", "25c", 18, 359.9, 0, (2016, 2021)),
    ],
)
def test_each_case_in_doubt_gets_the_right_proposal(kind, start, rows, total, sets, years):
    table = proposed(kind, start)
    assert (len(table.frame), len(names(table))) == (rows, sets)
    assert (table.frame["year"].min(), table.frame["year"].max()) == years
    assert table.frame[SCHEMAS[kind].value].sum() == pytest.approx(total)


def test_lengths_down_the_side_are_not_proposed_as_ages():
    with pytest.raises(Question, match="“size class” holds lengths") as caught:
        case("ages", "16")
    assert isinstance(caught.value.proposal.outcome, InputError)


def test_a_datras_index_has_its_time_of_year_and_no_warning():
    table = case("cpue", "17")
    assert (set(table.frame["timing"]), table.cautions) == ({0.125}, [])


def test_two_digit_years_run_on_into_the_next_century():
    assert case("indices", "25b").frame["year"].tolist() == list(range(1996, 2004))


def test_hauls_are_averaged():
    table, hauls = case("cpue", "26", yearly_means=True), pd.read_csv(CASES / "26_haul_rows.csv")
    means = hauls.groupby("Year")[["Age_1", "Age_2", "Age_3"]].mean().to_numpy().ravel()
    assert (names(table), table.frame["cpue"].tolist()) == (["XS-BT"], pytest.approx(means))
    assert table.cautions[0].startswith("The rows are hauls")


@pytest.mark.parametrize("command", [["combine"], ["read", "indices"]])
def test_hauls_that_move_give_no_trend_until_a_question_is_answered(command, capsys):
    command = [*command, str(CASES / "47_hauls_move.csv")]
    assert main(command) == 2
    out, err = capsys.readouterr()
    assert not out and "richer ground" in err and err.endswith("--yearly-means yes\n")
    assert main([*command, "--yearly-means", "no"]) == 2
    assert main([*command, "--yearly-means", "yes"]) == 0
    with pytest.raises(Question, match=r"ReadOptions\(yearly_means=True\)"):
        case("indices", "47")


def test_a_unit_slip_reaches_the_commands_warnings(capsys):
    assert main(["read", "indices", str(CASES / "27_unit_slip.csv")]) == 0
    assert re.search("^Warning: .*“slope” in 2020–2021 are about 1,000 times", capsys.readouterr().err)


def test_roles_that_were_once_refused_are_taken():
    assert case("ages", "06d", columns=(("numF", "value"), ("numM", "value"))) == case("ages", "06d")
    assert case("indices", "06f", columns=(("total", "value"),)) == case("indices", "06f")


def test_a_model_input_file_is_named():
    with pytest.raises(InputError, match=r"an ASAP input file.*Stock Synthesis and ADAPT.*not read.*Copy"):
        case("cpue", "06h")


def test_a_subsample_by_length_gives_the_true_death_rate():
    keyed, aged_alone = (case("ages", "07_length_stratified.", length_class=width) for width in (None, 0))
    true, found, biased = (
        np.average(table.frame["age"], weights=table.frame["count"])
        for table in (case("ages", "07_length_stratified_expanded"), keyed, aged_alone)
    )
    assert abs(found - true) < 0.1 < 1 < biased - true
    headline = catch_curve.analyse(keyed).headline
    assert headline.lower < 0.5 < headline.upper


def test_species_stay_apart():
    table = case("ages", "08")
    assert (len(table.frame), table.frame["count"].sum(), len(names(table))) == (16, 2393, 2)
    assert "2 species" in table.cautions[0]


def test_a_pair_of_files_can_be_matched_by_position():
    indices, errors = case("indices", "10a_cpue"), case("cvs", "10a_se")
    cvs = errors.frame.groupby("index")["cv"].mean()
    matched = {name: cvs[other] for name, other in zip(indices.order, errors.order, strict=True)}
    assert matched == pytest.approx({"LL_early": 0.2, "LL_late": 0.3})


def test_a_recruitment_table_is_by_year_class_and_without_the_assessment():
    table = case("indices", "13")
    assert table.by_year_class
    assert names(table) == ["AS1", "AS2"]
    assert "“yearclass”) were read as the years" in " ".join(table.notes)
    assert table.cautions[0].startswith("Is “recruitment” the assessment's own estimate?")
