import pytest

from fishidx_core import InputError
from fishidx_core.data import read_file
from testbed import reference
from tests.data.helpers import read, rows

FLEETS = """Made-up tuning data
999
North trawl
2000 2002
1 1 0.5 0.75
1 2
2 10 4 77
4 20 -1
0 9 9
Eggs
2000 2001
1 1 0 0
-1 -1
1 300
1 400
"""
AT_AGE = "Made-up weights\n1 3\n2000 2001\n1 2\n1\n0.1 0.2\n0.3 0.4\n"


def test_a_fleet_file_is_divided_by_effort_whatever_its_fleet_count_says():
    table = read("cpue", FLEETS)
    assert table.frame[["year", "age", "cpue", "timing"]].to_numpy().tolist() == [
        [2000, 1, 5, 0.625],
        [2000, 2, 2, 0.625],
        [2001, 1, 5, 0.625],
    ]
    notes = " ".join(table.notes)
    assert all(
        words in notes for words in ("past the last age in row 7", "no effort in 2002", "Left out Eggs", "coded as -1")
    )


def test_a_biomass_index_suits_the_combiner():
    eggs = read("indices", FLEETS).frame.query("index == 'Eggs'")
    assert eggs["value"].tolist() == [300, 400]
    assert eggs["age"].isna().all()


@pytest.mark.parametrize(
    ("ending", "values"),
    [
        ("1\n0.1 0.2\n0.3 0.4", [0.1, 0.2, 0.3, 0.4]),
        ("2\n0.1 0.2", [0.1, 0.2, 0.1, 0.2]),
        ("3\n0.5", [0.5] * 4),
        ("5\n0.1\n0.3", [0.1, 0.1, 0.3, 0.3]),
        ("5\n0.1 0.3", [0.1, 0.1, 0.3, 0.3]),
    ],
)
def test_at_age_layouts(ending, values):
    assert [row[2] for row in rows("weights", "Title\n1 3\n2000 2001 years\n1 2 ages\n" + ending)] == values


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("cpue", FLEETS.replace("2000 2002", "2000 20044"), "Row 4"),
        ("cpue", FLEETS.replace("2000 2002", "2000 2001"), "Row 9"),
        ("cpue", FLEETS.replace("2000 2002", "2000 2003"), "Row 10"),
        ("cpue", FLEETS.replace("4 20 -1", "4 20"), "Row 8"),
        ("cpue", FLEETS.replace("4 20 -1", "4 2,5 1"), "Row 8"),
        ("cpue", FLEETS.replace("4 20 -1", "4 x 1"), "Row 8, column 2"),
        ("weights", FLEETS, "Found a Lowestoft fleet file"),
        ("weights", AT_AGE.replace("\n1\n", "\n4\n"), "layout code"),
        ("weights", AT_AGE + "0.5 0.6", "Row 8 is past the last year"),
    ],
    ids=range(9),
)
def test_a_broken_file_names_its_row(kind, text, words):
    with pytest.raises(InputError, match=words):
        read(kind, text)


@reference.needed
def test_real_files_match_what_sam_reads():
    for wanted in reference.expected("lowestoft_contents").itertuples():
        frame = read_file("indices", reference.DATA / "lowestoft" / wanted.file).frame
        frame = frame[frame["index"] == wanted.fleet] if isinstance(wanted.fleet, str) else frame
        ages, positive = frame["age"].fillna(-1), frame["value"][frame["value"] > 0]
        assert (frame["year"].min(), frame["year"].max()) == (wanted.first_year, wanted.last_year)
        assert (ages.min(), ages.max(), len(positive)) == (wanted.first_age, wanted.last_age, wanted.positive_values)
        assert positive.sum() == pytest.approx(wanted.their_sum, rel=1e-6)


@pytest.mark.parametrize("second_line", ["Two surveys, updated in May\n", "2 fleets 2015\n", ""])
def test_the_second_line_is_ignored(second_line):
    assert read("cpue", FLEETS.replace("999\n", second_line)).text == read("cpue", FLEETS).text
    assert read("weights", AT_AGE.replace("1 3\n", second_line)).text == read("weights", AT_AGE).text


def test_two_blocks_with_one_name_stay_two():
    table = read("indices", FLEETS.replace("Eggs", "North trawl"))
    assert table.frame.groupby("index").size().to_dict() == {"North trawl": 3, "North trawl (2)": 2}
