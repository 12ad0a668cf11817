import pytest

from fishidx_core import InputError
from tests.data.helpers import asked, names, read, rows, xlsx

FIRST = [["year", 1, 2, 3], [2000, 90, 40, 10], [2001, 80, 30, 20]]
SECOND = [["year", 1, 2, 3], [2000, 70, 50, 15], [2001, 60, 35, 25]]


def beside(left, right, gap=(None,)):
    return [[*one, *gap, *other] for one, other in zip(left, right, strict=True)]


def text(cells, delimiter=","):
    return "\n".join(delimiter.join("" if cell is None else str(cell) for cell in row) for row in cells)


def no_corner(table):
    return [[None, *table[0][1:]], *table[1:]]


SHEETS = {
    "side by side": text(beside(FIRST, SECOND)),
    "touching": text(beside(FIRST, SECOND, ())),
    "side by side with no corners": text(beside(no_corner(FIRST), no_corner(SECOND))),
    "sharing the years": text(beside(FIRST, [row[1:] for row in SECOND])),
    "sharing the years, touching": text(beside(FIRST, [row[1:] for row in SECOND], ())),
    "stacked": text([*FIRST, [], *SECOND]),
    "stacked with no gap": text([*FIRST, *SECOND]),
    "stacked with titles": text([["Males"], *FIRST, ["Females"], *SECOND]),
    "stacked with years in the titles": text([["As in 2019"], *FIRST, [], ["Table 2"], *SECOND], " "),
    "stacked with no corners": text([*no_corner(FIRST), [], *no_corner(SECOND)]),
    "four in a workbook": xlsx(data=[*beside(FIRST, SECOND), [], ["Again"], *beside(FIRST, SECOND)]),
}


@pytest.mark.parametrize("sheet", SHEETS)
def test_each_table_on_a_sheet_can_be_picked(sheet):
    (doubt,) = asked("ages", SHEETS[sheet]).doubts
    assert "more than one table" in doubt.message
    assert rows("ages", SHEETS[sheet], block=1) == rows("ages", text(FIRST))
    assert rows("ages", SHEETS[sheet], block=2) == rows("ages", text(SECOND))


def test_tables_that_repeat_each_other_are_added_up_only_when_asked():
    assert rows("ages", SHEETS["stacked"], block=0)[0] == [2000, 1, 160]


def test_the_table_that_is_proposed_has_the_shape_of_the_kind():
    header = ["year", 1, 2, 3, 4, 5]
    sheet = text([header, [2000, 900, 400, 100, 40, 9], [], header, [2000, 10, 40, 90, 150, 220]])
    assert [asked(kind, sheet).options.block for kind in ("ages", "weights")] == [1, 2]


def test_one_table_with_a_page_break_or_a_spare_column_stays_one():
    assert len(rows("ages", text([*FIRST, [], FIRST[0], [2002, 5, 4, 3]]))) == 9
    assert names(read("indices", "year,A,,B\n2000,5,,7\n2001,6,,9")) == ["A", "B"]
    with pytest.raises(InputError, match="Row 3, column 4"):
        read("indices", "year,A,,B\n2000,5,,7.5\n2001,6,,x\n2002,6,,9.5")


def test_a_fault_in_a_block_is_named_by_its_place_on_the_sheet():
    with pytest.raises(InputError, match=r"Row 3, column 8.*“3x”"):
        read("ages", SHEETS["side by side"].replace("35", "3x"), block=2)


def test_notes_beside_a_table_do_not_stop_it():
    sheet = text(beside(FIRST, [["Notes"], ["M", 0.2], ["Linf", 88]]))
    assert asked("ages", sheet).outcome.frame.to_numpy().tolist() == rows("ages", text(FIRST))
