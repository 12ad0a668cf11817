import pytest

from tests.data.helpers import asked, csv, read


def down(header, classes):
    return csv(f"{header},2020,2021", [(size, 400 - 3 * size, 380 - 2 * size) for size in classes])


def across(classes, title=""):
    return title + csv(",".join(map(str, ["year", *classes])), [(2020, *(400 - 3 * size for size in classes))])


@pytest.mark.parametrize("header", ["size class", "TALLAS", "Lclass", "length", "cm", "", "luokka", "year"])
@pytest.mark.parametrize("classes", [range(14, 40), range(3, 72), range(6, 16)], ids=str)
def test_lengths_down_the_side_are_never_ages_in_silence(header, classes):
    assert "lengths" in asked("ages", down(header, classes)).doubts[0].message


def test_a_header_that_says_age_is_doubted_only_if_the_steps_are_those_of_lengths():
    assert read("ages", down("age", range(3, 72))).frame["age"].max() == 71
    assert read("ages", down("", range(1, 13))).frame["age"].max() == 12
    assert "may hold lengths" in asked("ages", down("age", range(10, 60, 5))).doubts[0].message


def test_the_user_can_insist():
    assert len(read("ages", down("size", range(14, 40)), columns=(("size", "age"),)).frame) == 52


@pytest.mark.parametrize(
    ("text", "warns"),
    [
        (across(range(14, 40)), True),
        (across(range(2, 40, 2)), True),
        (across(range(3, 72), "Numbers at length\n"), True),
        (across(range(3, 72)), False),
        (across(range(14, 40), "Numbers at age\n"), False),
    ],
    ids=range(5),
)
def test_lengths_across_the_top_get_a_warning(text, warns):
    assert ["look like lengths" in caution for caution in read("ages", text).cautions] == [True] * warns


def by_class(label, cut_off, blank=""):
    lines = [
        [label(born), *(blank if cut_off and born + age > 2019 else 90 - 20 * age for age in range(4))]
        for born in range(2014, 2020)
    ]
    return csv("year class,0,1,2,3", lines)


def season(year):
    return f"{year}/{(year + 1) % 100}"


@pytest.mark.parametrize(("label", "blank"), [(str, ""), (str, 0), (season, "")])
def test_a_table_that_is_cut_off_at_its_corner_is_by_year_class(label, blank):
    frame = read("ages", by_class(label, True, blank)).frame.query("count > 0")
    assert frame.query("age == 3")["year"].tolist() == [2017, 2018, 2019]


@pytest.mark.parametrize(("label", "role"), [(str, "year_class"), (season, "year")])
def test_one_that_is_not_is_asked_about(label, role):
    assert asked("ages", by_class(label, False)).options.columns == (("year class", role),)
    long = csv("cohort,age,cpue", [(label(born), age, 9 - age) for born in range(2014, 2019) for age in range(4)])
    assert asked("cpue", long).options.columns == (("cohort", role),)


def test_fish_by_year_class_get_ages_from_the_year_of_their_capture():
    text = "yearclass,catch,age0\n2021,96,81\n2020,74,112\n2019,19,47"
    assert asked("ages", text).options.sampled_in == 2021
    assert read("ages", text, sampled_in=2023).frame.to_numpy().tolist() == [
        [2023, 2, 96],
        [2023, 3, 74],
        [2023, 4, 19],
    ]
