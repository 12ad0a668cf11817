import pytest

from tests.data.helpers import asked, csv, read, rows


def down(header, classes):
    return csv(f"{header},2020,2021", [(size, 400 - 3 * size, 380 - 2 * size) for size in classes])


def across(classes, title=""):
    return title + csv(",".join(map(str, ["year", *classes])), [(2020, *(400 - 3 * size for size in classes))])


@pytest.mark.parametrize("header", ["TALLAS", "Lclass", "cm", "", "luokka", "year"])
@pytest.mark.parametrize("classes", [range(14, 40), range(3, 72), range(6, 16)], ids=str)
def test_lengths_down_the_side_are_never_ages_in_silence(header, classes):
    assert "lengths" in asked("ages", down(header, classes)).doubts[0].message


def test_a_header_that_says_age_is_doubted_only_if_the_steps_are_those_of_lengths():
    assert read("ages", down("age", range(3, 72))).frame["age"].max() == 71
    assert read("ages", down("", range(1, 13))).frame["age"].max() == 12
    assert "may hold lengths" in asked("ages", down("age", range(10, 60, 5))).doubts[0].message


@pytest.mark.parametrize("sizes", [range(4, 18), range(1, 20)], ids=str)
def test_small_fish_are_known_by_where_most_of_them_lie(sizes):
    numbers = [400 // (1 + (size - 11) ** 2) for size in sizes]
    assert "lengths" in asked("ages", csv(",2020,2021", zip(sizes, numbers, numbers, strict=True))).doubts[0].message
    assert "lengths" in read("ages", csv(",".join(map(str, ["year", *sizes])), [(2020, *numbers)])).cautions[0]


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


@pytest.mark.parametrize("blank", ["", 0])
def test_a_table_that_is_cut_off_at_its_corner_is_by_year_class(blank):
    frame = read("ages", by_class(str, True, blank)).frame.query("count > 0")
    assert frame.query("age == 3")["year"].tolist() == [2017, 2018, 2019]
    assert asked("ages", by_class(season, True, blank)).options.columns == (("year class", "year_class"),)
    (caution,) = read("ages", by_class(str, True, blank).replace("year class", "year")).cautions
    assert "Are they year classes" in caution


@pytest.mark.parametrize("label", [str, season])
def test_one_that_is_not_is_asked_about(label):
    assert asked("ages", by_class(label, False)).options.columns == (("year class", "year"),)
    long = csv("cohort,age,cpue", [(label(born), age, 9 - age) for born in range(2014, 2019) for age in range(4)])
    assert asked("cpue", long).options.columns == (("cohort", "year"),)


def test_fish_by_year_class_get_ages_from_the_year_of_their_capture():
    text = "yearclass,catch,age0\n2021,96,81\n2020,74,112\n2019,19,47"
    assert asked("ages", text).options.sampled_in == 2021
    assert read("ages", text, sampled_in=2023).frame.to_numpy().tolist() == [
        [2023, 2, 96],
        [2023, 3, 74],
        [2023, 4, 19],
    ]


@pytest.mark.parametrize(
    "text", ["year class,2020,2021\n2018,9,4\n2021,0,30", "year,cohort,n\n2020,2018,9\n2021,2018,4\n2021,2021,30"]
)
def test_years_and_year_classes_give_the_ages(text):
    assert rows("ages", text) == [[2020, 2, 9], [2021, 0, 30], [2021, 3, 4]]


def test_ages_under_the_corner_year_class():
    table = asked("ages", "YEAR CLASS,2018/19,2019/20\n1,90,80\n2,40,50").outcome
    assert table.frame.to_numpy().tolist() == [[2018, 1, 90], [2018, 2, 40], [2019, 1, 80], [2019, 2, 50]]
