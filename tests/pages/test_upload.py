"""A page's own Upload, and what a page does with a stock that can't serve it."""

import re

from fishidx_core.data.stock import Stock
from fishidx_core.record import Workspace
from testbed.reference import ROOT
from tests.pages.app import checked, has_answer, labelled, open_page, open_tab, press, text_of

YEARS = range(2005, 2021)


def uploading(app, role, name, text):
    uploader = next(one for one in app.file_uploader if one.key.startswith(f"upload_{role}_"))
    return checked(uploader.set_value([(name, text.encode(), "text/plain")]).run())


def work_of(app):
    return app.session_state["workspace"]


def answering(app, pattern):
    return checked(next(one for one in app.main.button if re.search(pattern, one.label, re.I)).click().run())


def two_surveys(column, value):
    rows = (f"{name},{year},{value(at, year)}" for at, name in enumerate(("North", "South")) for year in YEARS)
    return "\n".join([f"index,year,{column}", *rows])


def lowestoft_weights(title, scale):
    rows = (" ".join(f"{scale * age * (1 + (year * age) % 7 / 50):.3f}" for age in range(1, 7)) for year in YEARS)
    return "\n".join([title, "1 3", f"{YEARS[0]} {YEARS[-1]}", "1 6", "1", *rows])


def test_a_new_file_in_a_sidebar_does_not_keep_the_last_stocks_cvs():
    app = open_page("indices")
    uploading(app, "indices", "cod.csv", two_surveys("value", lambda at, year: 50 + at + year % 9))
    uploading(app, "cvs", "cod_cv.csv", two_surveys("cv", lambda at, year: 0.05 + 0.8 * at))
    before = work_of(app)
    assert set(before.stock.tables) == {"indices", "cvs"}
    uploading(
        app, "indices", "ling.csv", two_surveys("value", lambda at, year: 900 - 20 * at * (year - 2000) + year % 5)
    )
    assert work_of(app) == before
    answering(app, "(another|new) stock")
    assert {role: table.name for role, table in work_of(app).stock.tables.items()} == {"indices": "ling.csv"}
    assert any(label.startswith(before.stock.name) for label in labelled(app.selectbox, "Stock").options[2:])


def test_another_stocks_weights_change_nothing_before_the_answer_or_after_cancelling():
    app = uploading(open_page("weights"), "catch_weights", "cw.dat", lowestoft_weights("North Sea cod", 1))
    before, (said,) = work_of(app), re.findall(r'class="answer">(.*?)</p>', text_of(app))
    uploading(app, "catch_weights", "cw.dat", lowestoft_weights("Baltic sprat", 0.002))
    assert work_of(app) == before
    assert said in text_of(app)
    assert work_of(press(app, "Cancel")) == before
    assert "Cancel" not in [button.label for button in app.button]


def test_a_page_that_the_stock_cannot_serve_says_what_it_needs_and_takes_it():
    app = open_page("weights", Workspace(stock=Stock("Our ling")))
    assert "This page needs mean catch weights" in text_of(app)
    weights = (ROOT / "sample_data" / "simulated_catch_weights.csv").read_text(encoding="utf-8")
    assert has_answer(uploading(app, "catch_weights_asked", "ours.csv", weights))
    assert work_of(app).stock.name == "Our ling"
    app.switch_page("pages/catch_curve.py").run()
    assert has_answer(press(app, "See the example"))
    assert work_of(app).stock.is_simulated


def test_the_lists_box_takes_a_file_out_of_use_and_brings_it_back():
    app = uploading(open_page("weights"), "catch_weights", "cw.dat", lowestoft_weights("Cod", 1))
    before = work_of(app).tables
    labelled(open_tab(app, "weights", "Data").selectbox, "What cw").select("Not used")
    assert not has_answer(open_tab(app, "weights", "Data"))
    checked(labelled(app.selectbox, "What cw").select("Weights in the catch").run())
    assert work_of(app).tables == before
