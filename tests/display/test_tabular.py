import pandas as pd

from fishidx_core.display import tabular


def test_tables_keep_text_as_text_and_years_as_years():
    frame = pd.DataFrame({"fleet": ["<b>x</b>", "=1+1"], "year": [1986, 1987], "=A1": [-0.5, 12345.678]})
    assert tabular.to_csv(frame).splitlines() == ["fleet,year,'=A1", "<b>x</b>,1986,-0.5", "'=1+1,1987,12345.678"]
    shown = tabular.to_html(frame)
    assert "&lt;b&gt;x&lt;/b&gt;" in shown
    assert ">1986<" in shown
