import pytest

from fishidx_core import InputError
from tests.data.helpers import names, read

WESTERN = ["Þórður,Þúð", "määrä,Sør-Trøndelag", "Île d’Yeu – été", "Süd", "Tromsø", "Campaña otoño"]
ELSEWHERE = {"cp1250": "Gdańsk,Łeba", "cp1254": "Çeşme,Muğla", "cp1253": "Κρήτη", "cp1251": "Ярус", "cp932": "調査"}


def indices(text):
    return f"year,{text}\n2000{',15' * len(text.split(','))}"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_unicode_needs_no_word_from_the_user(encoding):
    for text in [*WESTERN, *ELSEWHERE.values()]:
        table = read("indices", indices(text).encode(encoding))
        assert (names(table), table.notes) == (sorted(text.split(",")), ())


@pytest.mark.parametrize("text", WESTERN)
def test_the_western_code_page_is_read_and_noted(text):
    table = read("indices", indices(text).encode("cp1252"))
    assert names(table) == sorted(text.split(","))
    assert "cp1252" in table.notes[0]


@pytest.mark.parametrize(("page", "text"), ELSEWHERE.items())
def test_another_code_page_can_be_named(page, text):
    assert names(read("indices", indices(text).encode(page), encoding=page)) == sorted(text.split(","))


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_the_first_accent_may_come_late(encoding):
    text = "source,age,count\n" + "Nord,3,1\n" * 30_000 + "Süd,3,2"
    assert names(read("ages", text.encode(encoding))) == ["Nord", "Süd"]


def test_the_end_mark_of_dos_is_not_binary_data():
    assert names(read("indices", "year,A\r\n2000,1\r\n\x1a")) == ["A"]


def test_the_wrong_encoding_is_refused_with_the_row():
    with pytest.raises(InputError, match="Row 2 is not utf-8 text"):
        read("indices", "index,year,value\nSüd,2000,1".encode("cp1252"), encoding="utf-8")
