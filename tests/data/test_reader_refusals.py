"""Wrong files get a message with the cause and the place; ambiguous ones get a question."""

import io
import tracemalloc
import zipfile

import pandas as pd
import pytest

from fishidx_core import InputError
from fishidx_core.data import from_frame, limits, read_file
from fishidx_core.data.proposal import Question
from tests.data.helpers import read, rows, xlsx

LONG = "fleet,year,age,cpue\nA,2000,1,5\n"


@pytest.mark.parametrize(
    ("kind", "content", "words"),
    [
        ("cpue", LONG + "A,2001,1,abc\nA,2002,1,5", ["Row 3, column 4", "“abc”"]),
        ("cpue", LONG + "A,2001,1,abc", ["Row 3, column 4", "“abc”"]),
        ("cpue", LONG + "A,20044,1,5", ["Row 3, column 2", "20044"]),
        ("cpue", LONG + "A,2001,2.5,5", ["Row 3, column 3", "whole age"]),
        ("cpue", LONG + "A,2001,201,5", ["Row 3, column 3", "200"]),
        ("cpue", LONG + "A,,1,5", ["row 3", "no year"]),
        ("cpue", LONG + ",2001,1,5", ["row 3", "no fleet"]),
        ("cpue", LONG + "A,2001,1,-5", ["row 3", "negative"]),
        ("cpue", LONG + "A,2001,1,1e999", ["row 3", "too large"]),
        ("cpue", LONG + "A,2000,1,6", ["“A”, year 2000, age 1", "row 2", "row 3"]),
        ("cpue", LONG + "A,2001,1,5,5", ["Row 3 has 5 cells"]),
        ("cpue", LONG + "A,1700,1,5\nA,2001,1,5", ["row 3", "300 years"]),
        ("cpue", LONG + '"A,2001,1,5\n' + "A,2002,1,5\n" * 9, ["Row 3", "quotation mark"]),
        ("cpue", "year;1;2\n2000;1.5;2,5", ["decimal points", "row 2, column 2", "row 2, column 3"]),
        ("cpue", "year 1 2\n2000 5 6\n2001 7\n2002 8 9", ["Row 3 has 2 cells"]),
        ("weights", "year,3,4\n19x5,1,2\n1996,1,2", ["Row 2", "19x5"]),
        ("weights", "year,3,4\n1995,1,2\n19x6,1,2", ["Row 3", "19x6"]),
        ("weights", "year,age,weight\n1995,x,abc\n1996,1,2\n1997,1,2", ["Row 2"]),
        ("weights", "year,3+,4\n2000,1,2", ["plus group"]),
        ("weights", LONG, ["Expected mean weights", "Found the columns", "“cpue”"]),
        ("weights", "1986,810,1260\n1987,790,1310", ["no header", "row 1"]),
        ("weights", "year,3,4\n", ["Expected mean weights", "Found"]),
        ("weights", "Dear colleague,\nhere it is.", ["Expected mean weights", "no rows of numbers"]),
        ("ages", "ikä;määrä\n1;2\n2;9\n3;4", ["“ikä” and “määrä”"]),
        ("weights", "", ["empty file"]),
        ("weights", b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), ["binary"]),
        ("weights", b"\xd0\xcf\x11\xe0 and so on", ["old", "xlsx"]),
        ("weights", b"PK\x03\x04 and no more", ["damaged"]),
        ("weights", xlsx(data=[["year", 3], [2000, "=1+1"]]), ["B2", "formula"]),
        ("ages", "year,age,weight\n2000,1,5\n2000,2,6", ["Expected numbers of fish", "“weight”"]),
        ("ages", "year,age,share\n2000,1,0.5\n2000,1,0.4", ["Two different entries"]),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, list) else "",  # A workbook's bytes hold the time.
)
def test_the_message_names_the_cause_and_the_place(kind, content, words):
    with pytest.raises(InputError) as caught:
        read(kind, content)
    assert all(word in str(caught.value) for word in ["file.csv", *words]), caught.value


@pytest.mark.parametrize(
    ("kind", "content", "option", "answer", "value"),
    [
        ("weights", "year;3\n2000;1,234", "decimal", "comma", 1.234),
        ("weights", "year;3\n2000;1.234", "decimal", "comma", 1234),
        ("weights", "year\t3\t4\n2000\t810\t1.234", "decimal", "comma", 1234),
        ("weights", xlsx(a=[["year", 3], [2000, 1]], b=[["year", 3], [2000, 1.234]]), "sheet", "b", 1.234),
        (
            "weights",
            "vuosi,ikä,paino\n2000,3,7.5",
            "columns",
            (("vuosi", "year"), ("ikä", "age"), ("paino", "value")),
            7.5,
        ),
        ("ages", "year,age,fjöldi\n2000,3,7\n2000,3,8", "columns", (("fjöldi", "value"),), 15),
        ("ages", "vuosi,age,count\n2000,3,7\n2001,3,8", "columns", (("vuosi", "year"),), 8),
        ("indices", "index,year,value,se\nA,2000,2,0.2", "se_scale", "natural", 0.1),
        ("indices", "index,year,value,se\nA,2000,2,0.2", "se_scale", "log", 0.2),
        ("indices", "year,NE,SE,NW\n2000,1,2,3", "columns", (("SE", "value"),), 2),
    ],
    ids=range(10),
)
def test_an_ambiguous_file_gets_a_question_whose_answer_reads_it(kind, content, option, answer, value):
    with pytest.raises(Question) as caught:
        read(kind, content)
    assert caught.value.option == option
    assert rows(kind, content, **{option: answer})[-1][-1] == value


def test_files_past_the_limits_are_refused():
    with pytest.raises(InputError, match="20 MB"):
        read("cpue", b"1" * (limits.FILE_BYTES + 1))
    with pytest.raises(InputError, match="500,000 rows"):
        read("ages", "age\n" + "3\n" * 600_000)
    with pytest.raises(InputError, match="101 fleets"):
        read("cpue", LONG + "".join(f"F{number},2000,1,5\n" for number in range(100)))


def test_a_table_too_large_for_the_methods_is_refused_as_a_file_but_not_as_saved_work():
    frame = pd.DataFrame(
        {"index": [f"I{at}" for at in range(100)] * 2, "year": [1725] * 100 + [2023] * 100, "value": 1.5}
    )
    with pytest.raises(InputError, match="100 fleets or indices over 299 years"):
        read("indices", frame.to_csv(index=False))
    assert len(from_frame("indices", frame).frame) == 200


def test_an_oversized_lowestoft_file_is_refused_before_its_values_are_parsed():
    block = "Fleet\n1750 2039\n1 1 0 1\n1 200\n" + "not yet read\n" * 289 + "1" + " 5" * 200 + "\n"
    with pytest.raises(InputError, match="more than 500,000 values"):
        read("cpue", "Title\n109\n" + block * 9)


def test_a_workbook_that_unpacks_too_large_is_refused_unopened():
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(limits.UNPACKED_BYTES + 1))
    tracemalloc.start()
    with pytest.raises(InputError, match="unpacks to more than"):
        read("cpue", file.getvalue())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < limits.UNPACKED_BYTES / 10


def test_a_file_that_is_not_there(tmp_path):
    with pytest.raises(InputError, match="Can't open"):
        read_file("cpue", tmp_path / "absent.csv")


def test_corrected_cells_get_the_same_checks():
    frame = pd.DataFrame({"year": [2000, 20044], "age": 1, "weight": 5.0})
    with pytest.raises(InputError, match=r"row 2.*20044"):
        from_frame("weights", frame)
