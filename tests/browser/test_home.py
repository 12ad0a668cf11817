"""Home: the drop zone and the story."""

import re
import shutil

from playwright.sync_api import expect

from fishidx_core.topics import PAGES
from testbed import reference
from testbed.browser import (
    answer,
    choose,
    click,
    drop,
    drop_folder,
    enter,
    go_to,
    listed_files,
    press_text,
    settle,
    typed_file,
    unfold_more,
    visit,
)
from testbed.reference import DATA, ROOT
from tests.browser.meeting_steps import download

UNMARKED = "year,1,2,3,4,5,6\n2010,510,720,640,510,490,400\n2011,630,690,550,520,450,410\n2012,420,660,580,530,440,390"


def line(page, topic):
    return page.locator(f".st-key-line_{topic}")


def answers(page):
    return page.locator(".lead-answer, .line-answer").all_inner_texts()


def fits_the_screen(page):
    return page.get_by_test_id("stMain").evaluate("main => main.scrollHeight <= main.clientHeight + 1")


def test_the_best_answer_leads_and_an_unclear_file_gets_one_question(page, server):
    visit(page, server)
    assert fits_the_screen(page)
    assert len(answers(page)) == len(PAGES)
    assert answers(page)[0].startswith("With simulated data: ")

    name = "<i>x**y**.csv"
    drop(page, typed_file(name, UNMARKED), typed_file("notes.txt", "Bring the otoliths."))
    expect(page.locator(".st-key-drop_question")).to_contain_text(name)
    click(page, "Age samples")
    assert listed_files(page) == {name: "Age samples", "notes.txt": "Not used"}
    assert page.locator(".st-key-drop_question").count() == 0
    expect(line(page, "weights")).to_contain_text("needs mean catch weights")
    (shown,) = answers(page)

    page.get_by_role("link", name="More on the Catch curve page").click()
    page.locator(".answer").wait_for()
    settle(page)
    assert answer(page) == shown
    unfold_more(page)
    press_text(page, "Hide the statistics")
    go_to(page, "Home")
    expect(page.locator(".st-key-home")).to_contain_text("hidden")
    assert page.locator(".st-key-story, .js-plotly-plot").count() == 0


def test_the_samples_download_gives_every_answer_and_says_whether_they_agree(page, server, tmp_path):
    visit(page, server)
    drop(page, download(page, "Download its files", tmp_path / "stock.zip"))
    assert len(before := answers(page)) == len(PAGES)
    expect(line(page, "year_class")).to_contain_text("Agrees")
    assert fits_the_screen(page)

    rows = "".join(f"\n{year};1,{year % 7}50" for year in range(2010, 2020))
    drop(page, typed_file("other.csv", f"year;biomass{rows}"))
    click(page, "Abundance indices")
    click(page, "Read the file")
    assert answers(page) == before
    page.locator(".st-key-drop_question").get_by_role("button", name=re.compile("(another|new) stock", re.I)).click()
    settle(page)
    (only,) = answers(page)
    assert only.startswith("In 2017–2019 the stock was")


def test_a_folder_names_its_stock_and_the_list_is_true_after_a_refusal_and_a_reload(page, server, tmp_path):
    (folder := tmp_path / "Bay cod").mkdir()
    for name in ("catch_weights", "maturity"):
        shutil.copy(ROOT / "sample_data" / f"simulated_{name}.csv", folder / f"{name}.csv")
    visit(page, server)
    drop_folder(page, folder)
    expect(page.locator(".stock")).to_have_text("Bay cod")
    wanted = {"Bay cod/catch_weights.csv": "Weights in the catch", "Bay cod/maturity.csv": "Maturity"}
    assert listed_files(page) == wanted

    drop(page, {"name": "advice.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.7\n\x00\x01"})
    expect(page.locator(".st-key-refusals")).to_contain_text("PDF")
    wanted["advice.pdf"] = "Not used"
    assert listed_files(page) == wanted
    enter(page, "The stock's name", "Our cod")
    page.reload()
    settle(page)
    assert listed_files(page) == wanted

    choose(page, "Stock", "New stock")
    expect(page.locator(".stock")).to_have_text("Unnamed stock")
    page.get_by_role("button", name="See the example").click()
    expect(page.locator(".stock")).to_have_text("Simulated stock")
    settle(page)
    choose(page, "Stock", "Our cod")
    assert listed_files(page) == wanted


@reference.needed
def test_an_assessed_stocks_folder_is_answered_on_one_screen_and_after_a_refresh(page, server):
    visit(page, server)
    drop_folder(page, DATA / "stocks" / "NScod")
    assert len(before := answers(page)) == len(PAGES)
    assert fits_the_screen(page)
    page.reload()
    settle(page)
    assert answers(page) == before
