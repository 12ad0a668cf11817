"""One sample of lengths, in every layout that people keep."""

import re

import numpy as np
import pytest

from fishidx_core import InputError
from fishidx_core.data import corrections
from fishidx_core.data.drop import Drop
from fishidx_core.data.proposal import Question
from fishidx_core.data.reader import read_contents, template
from fishidx_core.record.packing import described, pack, restored
from tests.data.helpers import read, xlsx

LOWER, FISH = [20, 25, 30, 35, 40, 45, 50], [12, 90, 61, 30, 17, 8, 2]
MIDDLES = [edge + 2.5 for edge in LOWER]
HALVES = [(count // 2, count - count // 2) for count in FISH]
RANGES = [f"{edge}–{edge + 4}" for edge in LOWER]


def csv(*rows, mark=","):
    return "\n".join(mark.join(map(str, row)) if not isinstance(row, str) else row for row in rows)


def down(header, classes, values=FISH):
    return csv(header, *((one, *np.atleast_1d(value)) for one, value in zip(classes, values, strict=True)))


def across(corner, classes, labels):
    return csv((corner, *classes), *((label, *row) for label, row in zip(labels, np.transpose(HALVES), strict=True)))


LAYOUTS = {
    "mid-points": down("mid_length,count", MIDDLES),
    "unnamed mid-points": down("length,n", MIDDLES),
    "TropFishR": down("midLengths,catch", MIDDLES),
    "lower limits": down("Lower length,Frequency", LOWER),
    "ranges": down("Size class,Number", RANGES),
    "ranges that touch": down("class,count", [f"{edge}-{edge + 5}" for edge in LOWER]),
    "ranges in tenths": down("length,count", [f"{edge}.0 - {edge + 4}.9" for edge in LOWER]),
    "open ends": down("length,count", ["<25", *RANGES[1:-1], "50+"]),
    "R's cut": down("length,Freq", [f'"[{edge},{edge + 5})"' for edge in LOWER]),
    "two limits": down("length_from,length_to,count", [f"{edge},{edge + 5}" for edge in LOWER]),
    "a total, and percentages": down("length,count,percent", [*RANGES, "Total"], [(n, n / 2.2) for n in [*FISH, 220]]),
    "longest first": down("length,count", RANGES[::-1], FISH[::-1]),
    "samples across": down("length,North quay,South quay", RANGES, HALVES),
    "samples and their total": down("length,May,June,Total", RANGES, [(*pair, sum(pair)) for pair in HALVES]),
    "numbered samples": down("length,1,2,3", RANGES, [(*pair, 0) for pair in HALVES]),
    "sexes": down("length,male,female", MIDDLES, HALVES),
    "years across": down("length,2022,2023", MIDDLES, HALVES),
    "dates across": down("length,2023-03-01,2023-09-01", RANGES, HALVES),
    "years down": across("year", RANGES, [2022, 2023]),
    "years down, mid-points across": across("year", MIDDLES, [2022, 2023]),
    "samples down": "Lengths (mid-points)\n" + across("month", MIDDLES, ["May", "June"]),
    "long, by site": csv(
        "year,site,length,count",
        *(
            (2023, site, one, pair[at])
            for at, site in enumerate("AB")
            for one, pair in zip(RANGES, HALVES, strict=True)
        ),
    ),
    "decimal commas": down("mid length,count", MIDDLES).replace(",", ";").replace(".", ","),
    "single fish": csv("id,length", *enumerate(np.repeat(MIDDLES, FISH), 1)),
    "single fish, numbered in each haul": csv(
        "Haul no,Tow length,Min depth,Max depth,No,Length",
        *((at // 20, 900 + at // 20, 30, 60, at % 20, one) for at, one in enumerate(np.repeat(MIDDLES, FISH))),
    ),
    "DATRAS": csv(
        "TotalNo,LngtCode,LngtClass,HLNoAtLngt", *((220, 1, *row) for row in zip(MIDDLES, FISH, strict=True))
    ),
    "single fish, alone": csv("TL", *zip(np.repeat(MIDDLES, FISH))),
    "single fish, a column a year": csv("2022,2023", *np.repeat(MIDDLES, FISH).reshape(-1, 2)),
    "exponents": down("length,count", [f"{one:.2E}" for one in MIDDLES]),
    "Stock Synthesis": "# Mid-points\n"
    + across("Year,Month,Fleet,Sex,Nsamps", MIDDLES, ["2023,7,1,1,9", "2023,7,1,2,9"]),
    "a workbook": xlsx(Sheet=[["length", "count"], *zip(RANGES, FISH, strict=True)]),
}


def dropped(*files, role=None):
    drop = Drop.of([(name, text if isinstance(text, bytes) else text.encode()) for name, text in files], role)
    assert drop.ask(None) is None
    return drop.added_to(None)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("role", [None, "age_samples", "lengths"])
def test_every_layout_gives_the_same_fish_by_every_way_in(layout, role):
    tables = dropped(("sheet.csv", LAYOUTS[layout]), role=role).tables
    assert list(tables) == ["lengths"]
    frame = tables["lengths"].frame
    assert frame.groupby("length")["count"].sum().to_dict() == dict(zip(MIDDLES, FISH, strict=True))
    assert set(frame["width"]) == {5}
    assert ("year" in frame) == bool(re.search("year|dates|site|Synthesis", layout))


@pytest.mark.parametrize(("mark", "first"), [("lower", 22.5), ("middle", 20), ("upper", 17.5)])
def test_a_bare_number_could_be_either_end_of_its_class_so_it_is_asked(mark, first):
    with pytest.raises(Question, match="5 wide") as caught:
        read("lengths", "Landings from May to June\n" + down("length,count", LOWER))
    assert caught.value.option == "class_mark"
    assert read("lengths", down("length,count", LOWER), class_mark=mark).frame["length"][0] == first


@pytest.mark.parametrize(
    ("text", "name", "unit"),
    [
        (down("Length (cm),count", RANGES), "x.csv", "cm"),
        (down("TL_mm,count", RANGES), "x.csv", "mm"),
        (down("length (in),count", RANGES), "x.csv", "inches"),
        ("Fork length in inches\n" + down("length,count", RANGES), "x.csv", "inches"),
        (down("length,count", [f"{one} cm" for one in RANGES]), "x.csv", "cm"),
        (down("length,count", RANGES), "hake_cm.csv", "cm"),
        (down("length,count", [10 * one for one in MIDDLES]), "x.csv", "mm"),
        (down("length,count", RANGES), "x.csv", ""),
    ],
)
def test_the_unit_is_read_but_never_guessed(text, name, unit):
    assert read("lengths", text, name).unit == unit


def test_single_fish_keep_their_ages_and_weights_and_none_goes_unsaid():
    text = "length,weight (g),age\n30,300,2\n30,320,2\n35,,\n40,700,3.5\n,100,1\n45,900,-9\n50,1300,6+"
    table = read("lengths", text)
    expected = [[30, 2, 2, 310], [35, 1, 0, 0], [40, 1, 3.5, 700], [45, 1, 0, 900], [50, 1, 6, 1300]]
    assert table.frame[["length", "count", "age", "weight"]].fillna(0).to_numpy().tolist() == expected
    assert any("1 fish with no length" in note and "row 6" in note for note in table.notes)
    assert restored(described(table), pack(table)) == table
    assert corrections.corrected(table, corrections.as_cells(table)) is table


def test_numbered_columns_whose_fish_grow_are_ages():
    frame = read("lengths", down("length,1,2,3,4", MIDDLES[:5], np.eye(5, 4, dtype=int) + np.eye(5, 4, -1, int))).frame
    assert frame.query("count > 0").groupby("age")["length"].mean().tolist() == [25, 30, 35, 40]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (down("length,count", ["20-24", "Oct-29", *RANGES[2:]]), r"Row 3, column 1.*expected a length.*Oct-29"),
        (down("length,count", ["about 20", *RANGES[1:]]), r"Row 2, column 1.*expected a length"),
        (down("length,count", RANGES, [5, -4, *FISH[2:]]), r"row 3.*-4 is negative"),
        (down("length,count", RANGES, [0] * 7), "no fish"),
        (down("length,count", RANGES[:3], FISH[:3]), "under 5 different lengths"),
        (down("age,length", range(1, 8), MIDDLES), "not their means"),
        (down("year,mean length", range(2001, 2008), FISH), "not their means"),
        (down("age,count", range(1, 8)), "none of them gives the length"),
    ],
)
def test_what_is_no_sample_of_lengths_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read("lengths", text)


def test_a_column_that_is_not_shaped_like_counts_is_asked_about():
    with pytest.raises(Question, match="“salinity” may be the number of fish"):
        read("lengths", down("length,salinity", MIDDLES, [34, 35, 33, 35, 34, 34, 35]))


def test_a_slip_in_typing_is_pointed_out():
    assert "row 4" in read("lengths", csv("length", *zip([31, 35, 350, *range(20, 60)]))).cautions[0]


def test_species_are_never_added_up():
    text = csv("species,length", *(("cod", one) for one in range(20, 60)), *(("dab", one) for one in range(10, 30)))
    with pytest.raises(Question, match="“cod” and “dab”"):
        read("lengths", text)
    assert read("lengths", text, only="dab").frame["count"].sum() == 20


@pytest.mark.parametrize(
    "text",
    [
        down("year,cpue,mean_length", range(2001, 2008), zip(FISH, MIDDLES, strict=True)),
        down("year,1,2", range(2001, 2008), HALVES),
        csv("year,length,cpue", *((2001 + at % 7, 10 + at % 6, at / 7) for at in range(90))),
        down("MeanLength,2022,2023", MIDDLES, [(one**3 // 100,) * 2 for one in LOWER]),
        down("length,mature", MIDDLES, [0, 0.1, 0.3, 0.7, 0.9, 1, 1]),
    ],
    ids=["an index", "ages across", "a logbook with boats' lengths", "weights at length", "maturity at length"],
)
def test_other_tables_are_not_taken_for_lengths(text):
    assert not any("lengths" in one.readings for one in Drop.of([("x.csv", text.encode())]).files)


AGED = csv("length,age", *((20 + 5 * age + at, age) for age in range(1, 7) for at in range(4)))


def test_aged_fish_join_a_file_of_lengths_and_give_way_to_an_age_sample():
    files = [("aged.csv", AGED), ("landings.csv", LAYOUTS["ranges"]), ("sample.csv", template("ages"))]
    tables = dropped(*files).tables
    assert tables["lengths"].frame.groupby("source")["count"].sum().to_dict() == {"aged": 24, "landings": 220}
    assert "sample.csv" in tables["age_samples"].name


def test_files_of_different_years_make_one_series():
    files = [(f"{year}.csv", down(f"length,{year}", RANGES).encode()) for year in (2022, 2023)]
    frame = read_contents("lengths", files).frame
    assert "source" not in frame
    assert frame.groupby("year")["count"].sum().to_dict() == {2022: 220, 2023: 220}
