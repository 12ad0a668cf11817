import pytest

from tests.data.helpers import names, read


@pytest.mark.parametrize(
    ("page", "text"),
    [
        ("cp1251", "Трал"),
        ("cp1251", "Донная съёмка,ЯРУС"),
        ("koi8_r", "Донная съёмка,Ярус"),
        ("cp932", "調査"),
        ("cp932", "底びき網,マイワシ"),
        ("euc_jp", "底びき網,はえ縄"),
        ("cp936", "拖网"),
        ("cp936", "东海调查,黄海"),
        ("cp950", "拖網,延繩釣"),
        ("cp949", "저인망"),
        ("cp949", "동해 조사,남해"),
        ("cp1252", "Þórður,Þúð"),
        ("cp1252", "määrä,Sør-Trøndelag"),
        ("cp1252", "Île d’Yeu – été"),
    ],
)
def test_a_code_page_is_worked_out_and_noted(page, text):
    table = read("indices", f"year,{text}\n2000{',5' * len(text.split(','))}".encode(page))
    assert names(table) == sorted(text.split(","))
    assert page in table.notes[0]
